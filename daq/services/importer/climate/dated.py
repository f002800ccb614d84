"""A climate whose rows have dates: a logger's readings, daily or monthly means, or periods from one day to another."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from operator import itemgetter

import numpy as np

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Cell, Row, quoted
from daq.services.importer.climate import words
from daq.services.importer.climate.spells import DAYS_OF_MONTHS, Spells
from daq.services.importer.dates.fields import DateField, date_fields, dates_beside, filled_down, part_named
from daq.services.importer.dates.order import Dates, Days, possible_dates, regular, settle
from daq.services.importer.dates.spelling import is_date
from daq.services.importer.dates.words import TAKEN_OUT
from daq.services.importer.import_log import ImportLog, Topic, rows_listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.text.message import Message

_SAMPLE = 200
_LEAP_DAY = 0.04  # of a month


def log_dates(table: Table, temperature: Column) -> DateField | None:
    """Picks the dates of the rows: the user's, or the first that change as often as any do."""
    fields = date_fields(table)
    fields = [each for each in fields if any(map(each.main.answers_to, _named_dates(table)))] or fields
    fields = [each for each in fields if not _is_end(each)] or fields
    fields = dates_beside(table, fields, temperature)
    rows = [*table.rows[:_SAMPLE], *table.rows[_SAMPLE :: len(table.rows) // _SAMPLE + 1]]
    found = max(fields, key=lambda each: len(set(each.texts(rows))), default=None)
    return found and _with_hours(table, found, rows)


def _with_hours(table: Table, dates: DateField, rows: Sequence[Row]) -> DateField:
    """Takes whole numbers under "Hour" or "Time" for the time of day, where rows share a date."""
    if "clock" in dates.parts or "hour" in dates.parts or len(set(dates.texts(rows))) == len(rows):
        return dates
    named = {part: column for column in reversed(table.columns) for part, more in [part_named(column)] if not more}
    times = [c for c in table.having(Role.TIME) if not c.heading.dimension and c not in dates.columns]
    parts = {"hour": times[0]} if times else {}
    parts |= {part: named[part] for part in ("hour", "minute") if part in named}
    timed = replace(dates, parts=dates.parts | parts)
    return timed if "hour" in parts and 2 * sum(map(is_date, timed.texts(rows))) > len(rows) else dates


def _named_dates(table: Table) -> list[str]:
    return [name for name, role in table.hints.roles.items() if role == Role.DATE]


def _is_end(dates: DateField) -> bool:
    return bool(TAKEN_OUT.search(fold(dates.main.heading.text)))


@cache
def _names_a_statistic(label: Cell) -> bool:
    return bool(words.STATISTICS.search(fold(str(label)[:60])))


def dated_rows(table: Table, dates: DateField, temperatures: list[Column], log: ImportLog) -> list[Row]:
    """Gives the rows of the log itself, without the events in it and the statistics above, below or within it."""
    rows = filled_down(table.rows, dates)
    texts = dates.texts(rows)
    # The digits at both ends spare the reading of each date twice; `possible_dates` refuses a wrong one.
    are_dated = [(text[:1].isdigit() and text[-1].isdigit() and text[2:3] != " ") or is_date(text) for text in texts]
    first = are_dated.index(True) if True in are_dated else 0
    last = len(rows) - are_dated[::-1].index(True) if True in are_dated else len(rows)
    kept, summaries = [], []
    for at, (row, text, is_dated) in enumerate(zip(rows, texts, are_dated, strict=True)):
        label = row.cell(0) if not str(row.cell(0))[:1].isdigit() else ""
        if is_dated and not (label and _names_a_statistic(label) and label != rows[at - 1].cell(0) and len(rows) > 1):
            kept.append(row)
        elif not any(is_number(row.cell(column.index)) for column in temperatures):
            log.account.mark_row(table.sheet, row, Use(CellRole.LEFT_OUT, Message("climate.use-event")))
        elif _names_a_statistic(label) or _names_a_statistic(text) or (label and not first <= at < last):
            summaries.append(row.number)
            log.account.mark_row(table.sheet, row, Use(CellRole.SUMMARY, Message("climate.use-statistic")))
        elif text:
            kept.append(row)
        else:
            raise InputError(Message("climate.no-date", place=table.sheet.place(row.number, dates.header)))
    if summaries:
        log.note(Topic.CLIMATE, Message("climate.statistics", rows=rows_listed(summaries)))
    return kept


def read_dates(tables: Sequence[Table], dates: DateField, to_the_day: bool, log: ImportLog) -> Dates:
    """Reads the dates of all rows. Unless they are wanted `to_the_day`, orders that give the same steps are as good."""
    texts = [text for table in tables for text in dates.texts(table.rows)]

    def place(at: int) -> Message:
        for table in tables:
            if at < len(table.rows):
                break
            at -= len(table.rows)
        return table.sheet.place(table.rows[at].number, dates.header)

    def agree(one: Days, other: Days) -> bool:
        return bool((one == other).all() or (not to_the_day and np.allclose(np.diff(one), np.diff(other), _LEAP_DAY)))

    for table in tables:
        for column in dates.columns:
            log.use(column.header)
            use = Use(CellRole.CONDITION, Message("climate.use-date"))
            log.account.mark(table.sheet, (row.number for row in table.rows), column.index, use)
    possible = possible_dates(texts, place)
    return settle(possible, regular(possible), tables[0].hints.date_order, agree, place, texts, log)


def dated_spells(
    tables: Sequence[Table], field: DateField, dates: Dates, celsius: list[float], log: ImportLog
) -> Spells:
    place = tables[0].place()
    header = quoted(field.header)
    if periods := _periods(tables, field, celsius, log):
        return periods
    readings = sorted(zip(dates.days.tolist(), celsius, strict=True), key=itemgetter(0))
    if dates.are_months:
        log.note(Topic.CLIMATE, Message("climate.dated-months", count=len(celsius), header=header, span=dates.how_read))
        return _months(readings, dates, place)
    log.note(Topic.CLIMATE, Message("import.dated-log", count=len(celsius), header=header, span=dates.how_read))
    spells = Spells.of_log(readings, place)
    if repeated := len(readings) - len(spells.duration_d):
        log.note(Topic.CLIMATE, Message("climate.repeated", count=repeated))
    return replace(spells, dated=readings if dates.have_years else [])


def _months(readings: list[tuple[float, float]], dates: Dates, place: Message) -> Spells:
    """Lets each mean hold for its month, and for those after it that are missing."""
    counts = [12 * int(year) + int(month) - 1 for year, month in (dates.spelt(day).split("-") for day, _ in readings)]
    if len(set(counts)) < len(counts):
        raise InputError(Message("import.repeated-dates", place=place))
    spans = [range(month, following) for month, following in pairwise([*counts, counts[-1] + 1])]
    usual = sorted(map(len, spans))[len(spans) // 2]
    spans[-1] = range(counts[-1], counts[-1] + usual)
    days = [float(sum(DAYS_OF_MONTHS[month % 12] for month in span)) for span in spans]
    return Spells(
        [celsius for _, celsius in readings], days, [at for at, span in enumerate(spans) if len(span) > usual]
    )


def _periods(tables: Sequence[Table], field: DateField, celsius: list[float], log: ImportLog) -> Spells | None:
    """Reads rows that last from one date to another. Gives None unless the table has such."""
    table = tables[0]
    ends = [each for each in date_fields(table) if _is_end(each) and each.main.index != field.main.index]
    if len(ends) != 1 or len(tables) > 1:
        return None
    # Read as one column, so that both ends have one order.
    texts = [text for pair in zip(field.texts(table.rows), ends[0].texts(table.rows), strict=True) for text in pair]

    def place(at: int) -> Message:
        return table.sheet.place(table.rows[at // 2].number, (field, ends[0])[at % 2].header)

    possible = possible_dates(texts, place)
    forward = [dates for dates in possible if (dates.days[1::2] >= dates.days[::2]).all()]
    if not forward:
        at = int((possible[0].days[1::2] < possible[0].days[::2]).argmax())
        raise InputError(Message("climate.ends-first", place=place(2 * at + 1)))
    if forward[0].are_months:
        return None
    dates = settle(possible, regular(forward), table.hints.date_order, np.allclose, place, texts, log)
    began, ended = dates.days[::2], dates.days[1::2]
    if not (dates.days % 1).any() and not np.isin(ended[ended > began], began).any():
        ended = ended + 1  # the last day belongs to its period
    for column in ends[0].columns:
        log.use(column.header)
        use = Use(CellRole.CONDITION, Message("climate.use-date"))
        log.account.mark(table.sheet, (row.number for row in table.rows), column.index, use)
    log.note(Topic.CLIMATE, Message("climate.dated-periods", count=len(celsius), span=dates.how_read))
    order = np.argsort(began)
    return Spells.of_periods([celsius[at] for at in order], (ended - began)[order].tolist(), table.place())
