"""Ageing times from the dates in a table of readings."""

from collections.abc import Hashable, Sequence

import numpy as np

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import DITTO, Row, is_blank, quoted
from daq.services.importer.dates.bounds import Bounds, bounds_of, stated_start, which_dates
from daq.services.importer.dates.fields import DateField, date_fields, filled_down
from daq.services.importer.dates.order import Dates, Days, possible_dates, settle
from daq.services.importer.dates.stays import Stay, ages_after, fill_their_time
from daq.services.importer.dates.wrong_year import question_wrong_year
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import BASELINE, UNAGED
from daq.services.importer.questions import Answer, Question
from daq.text.message import Message

_YEAR_D = 365
_LONGEST_YEARLY_TEST_D = 12 * _YEAR_D


def date_columns(table: Table) -> list[Column]:
    """Gives the columns that hold dates, the times of day beside them, or the parts of split dates."""
    return [column for each in date_fields(table) for column in each.columns]


def ages_from_dates(
    table: Table, column: Column, rows: Sequence[Row], series: Sequence[Hashable], log: ImportLog
) -> list[float | None] | None:
    """Gives each row's ageing time in days, or None if the table has no dates that could tell.

    `series` is equal for the rows of one oven and specimen.
    """
    fields = date_fields(table)
    start = stated_start(table) if fields else ""
    bounds = bounds_of(table, column, fields, bool(start))
    if bounds is None:
        return None
    used = [each for each in (bounds.first, bounds.last) if each]
    series_of = {row.number: own for row, own in zip(rows, series, strict=True)}
    series_of |= _rows_without_readings(table, series_of, [column, *(c for each in fields for c in each.columns)])
    unaged = {row.number for row in table.rows if _is_unaged(row)}
    ends = _texts(table, bounds.last, series_of, unaged)
    if bounds.first:
        starts = _texts(table, bounds.first, series_of, unaged)
        origin: Message | str = quoted(bounds.first.header)
    elif start:
        starts = dict.fromkeys(ends, start)
        origin = Message("dates.given-start") if table.hints.start else Message("dates.titled-start")
    else:
        starts = _unaged_dates(table, bounds, ends, series_of, unaged)
        origin = Message("dates.unaged-start")
    dated = [number for number in ends if number in starts]
    ages: dict[int, float] = {}
    if dated:
        stays, dates = _read_stays(table, bounds, {n: (starts[n], ends[n]) for n in dated}, series_of, unaged, log)
        # An unaged specimen may be measured some days before the start.
        stays = [each._replace(ended=max(each.began, each.ended)) if each.row in unaged else each for each in stays]
        _refuse_backward_stays(table, stays, dates)
        last = quoted(bounds.last.header)
        log.note(Topic.TIME, Message("dates.ages", first=origin, last=last, span=dates.how_read))
        ages = ages_after(stays, table.sheet, log)
        question_wrong_year(table, used, ages, series_of, log)
    for each in (column for dates_used in used for column in dates_used.columns):
        log.use(each.header)
        log.account.mark(table.sheet, series_of, each.index, Use(CellRole.CONDITION, Message("dates.use-age")))
    return [round(ages[r.number], 9) if r.number in ages else 0.0 if r.number in unaged else None for r in rows]


def _is_unaged(row: Row) -> bool:
    labels = (fold(cell) for cell in row.cells if isinstance(cell, str) and cell[:1].isalpha())
    return any(BASELINE.fullmatch(label) or UNAGED.match(label) for label in labels)


def _texts(table: Table, dates: DateField, wanted: dict[int, Hashable], unaged: set[int]) -> dict[int, str]:
    """Gives the date of each row that has one, by the row's number."""
    texts = zip(table.rows, dates.texts(filled_down(table.rows, dates)), strict=True)
    return {
        row.number: text
        for row, text in texts
        if text and row.number in wanted and (row.number not in unaged or any(map(str.isdigit, text)))
    }


def _rows_without_readings(table: Table, series_of: dict[int, Hashable], varying: list[Column]) -> dict[int, Hashable]:
    """Finds the series of rows whose reading is missing, since their stays count towards the later ages."""
    missing = [row for row in table.rows if row.number not in series_of and is_blank(row.cell(varying[0].index))]
    if not missing:
        return {}
    labels: dict[int, tuple[object, ...]] = dict.fromkeys((row.number for row in table.rows), ())
    for column in (column for column in table.columns if column not in varying):
        cells: dict[int, object] = {}
        above: object = ""
        for row in table.rows:
            above = cells[row.number] = above if row.cell(column.index) in ("", DITTO) else row.cell(column.index)
        if len({(own, cells.get(number)) for number, own in series_of.items()}) == len(set(series_of.values())):
            labels = {number: (*label, cells[number]) for number, label in labels.items()}
    known = {labels.get(number): own for number, own in series_of.items()}
    return {row.number: known[labels[row.number]] for row in missing if labels[row.number] in known}


def _unaged_dates(
    table: Table, bounds: Bounds, dates: dict[int, str], series_of: dict[int, Hashable], unaged: set[int]
) -> dict[int, str]:
    """Gives each row the date of its series' unaged row, or the one date that all unaged rows have."""
    every = zip(table.rows, bounds.last.texts(table.rows), strict=True)
    marked = {row.number: text for row, text in every if row.number in unaged and any(map(str.isdigit, text))}
    own = {series_of[number]: text for number, text in marked.items() if number in series_of}
    common = next(iter(marked.values())) if len(set(marked.values())) == 1 else ""
    starts = {number: own.get(series_of[number], common) for number in dates}
    # A word on rows of several dates names something else, such as the compound "Original".
    if all(starts.values()) and all(own[series_of[n]] == text for n, text in marked.items() if n in series_of):
        return starts
    numbers = list(dates)
    possible = possible_dates(list(dates.values()), lambda at: table.sheet.place(numbers[at], bounds.last.header))
    possible = [each for each in possible if each.order == table.hints.date_order] or _plausible_years(possible)
    firsts = dict.fromkeys(each.spelt(each.days.min()) for each in possible)
    raise Question(
        Message("dates.no-start", place=table.sheet.place(header=bounds.last.header)),
        *(Answer(Message("dates.began-on", date=first), f"--start {first.replace(' ', 'T')}") for first in firsts),
    )


def _read_stays(
    table: Table,
    bounds: Bounds,
    pairs: dict[int, tuple[str, str]],
    series_of: dict[int, Hashable],
    unaged: set[int],
    log: ImportLog,
) -> tuple[list[Stay], Dates]:
    """Reads the dates in and out of all rows in one order of day, month and year."""
    numbers = list(pairs)
    texts = [text for pair in pairs.values() for text in pair]

    def place(at: int) -> Message:
        dates = bounds.last if at % 2 else bounds.first
        return table.sheet.place(numbers[at // 2], dates.header) if dates else table.place()

    def lengths(days: Days) -> Days:
        return days[1::2] - days[::2]

    def runs_one_way(dates: Dates) -> bool:
        aged = lengths(dates.days)[[number not in unaged for number in numbers]]
        return bool((aged > -1).all() or (not bounds.are_named and (aged < 1).all()))

    def agree(one: Days, other: Days) -> bool:
        return bool(np.allclose(lengths(one), lengths(other)))

    possible = possible_dates(texts, place)
    if possible[0].are_months or not possible[0].have_years:
        raise InputError(Message("dates.incomplete", place=place(1), cell=quoted(texts[1])))
    plausible = _plausible_years(possible)
    plausible = list(filter(runs_one_way, plausible)) or plausible[:1]
    dates = settle(possible, plausible, table.hints.date_order, agree, place, texts, log)
    began, ended = dates.days[::2], dates.days[1::2]
    if not bounds.are_named and (began >= ended).all():
        began, ended = ended, began
    if (began % 1).any() != (ended % 1).any():
        # A time of day at one end only would add or lose part of a day, and put early readings at the start.
        if (same_day := np.floor(began) == np.floor(ended)).any() and len(set((ended - began)[same_day])) > 1:
            raise InputError(Message("dates.clock-at-one-end", place=place(2 * int(same_day.argmax()) + 1)))
        began, ended = np.floor(began), np.floor(ended)
    stays = [Stay(n, series_of[n], a, b) for n, a, b in zip(numbers, began.tolist(), ended.tolist(), strict=True)]
    if bounds.first and not bounds.are_named and not (runs_one_way(dates) and fill_their_time(stays)):
        raise which_dates(table, [bounds.first, bounds.last], has_start=False)
    return stays, dates


def _refuse_backward_stays(table: Table, stays: list[Stay], dates: Dates) -> None:
    if early := next((stay for stay in stays if stay.ended < stay.began), None):
        first, last = dates.spelt(early.began), dates.spelt(early.ended)
        raise InputError(Message("dates.out-before-in", place=table.sheet.place(early.row), first=first, last=last))


def _plausible_years(possible: list[Dates]) -> list[Dates]:
    """Drops a reading that spreads over many years what another holds in one or two, as a day taken for a year does."""
    shortest = min(np.ptp(dates.days) for dates in possible)

    def is_plausible(dates: Dates) -> bool:
        span = np.ptp(dates.days)
        anniversaries = len({dates.spelt(day)[5:10] for day in np.unique(np.floor(dates.days))}) == 1
        return bool(span <= 3 * max(shortest, _YEAR_D) or (anniversaries and span <= _LONGEST_YEARLY_TEST_D))

    return list(filter(is_plausible, possible))
