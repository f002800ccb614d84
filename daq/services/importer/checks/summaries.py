"""Means, scatters and limits among the readings, known by their label or by their numbers."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from functools import cache, lru_cache
from statistics import fmean

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_reading
from daq.services.importer.checks.arithmetic import resolution_of
from daq.services.importer.checks.tracks import GUESSED, Item, reason_for, summaries_in
from daq.services.importer.dates.ages import date_columns
from daq.services.importer.import_log import ImportLog, rows_listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import first_cells, labels
from daq.services.importer.layout.table import Section
from daq.services.importer.layout.vocabulary import Role, Statistic
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field, mark, without
from daq.services.importer.readings.rows import is_remarks, note_summary_rows
from daq.text.message import Message


def without_named_means(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out each mean or median beside the readings that it is made of. Where it is alone, it is the reading."""
    if not any(record.statistic for record in records):
        return records
    if strays := _unlike_their_mean(records):
        _leave_out(strays, Message("import.is-unlike-mean"), log)
        log.warn("summary-inferred", Message("import.unlike-mean", place=strays[0].place()))
        return without_named_means(without(records, strays), log)
    rank = {None: 0, Statistic.MEAN: 1, Statistic.MEDIAN: 2, Statistic.OTHER: 3}

    def place(record: Record, with_time: bool) -> Hashable:
        names = _without_serials(record.column.heading.names), record.section.labels.get(Role.MATERIAL)
        return record.condition.temperature_c, record.factors.material, names, record.time_d if with_time else None

    best: dict[Hashable, int] = defaultdict(lambda: rank[Statistic.OTHER])
    for record in records:
        for key in (place(record, True), place(record, False)):
            best[key] = min(best[key], rank[record.statistic])

    has_readings = any(record.time_d and not _lacks_condition(record) for record in records)

    def is_summary(record: Record) -> bool:
        if _lacks_condition(record):
            return has_readings  # if all lack it, that is asked about
        is_its_own_time = Role.TIME in record.field.in_header and record.column.heading.statistic is not None
        return best[place(record, is_its_own_time and record.value != 0)] < rank[record.statistic]

    summaries = [record for record in records if record.statistic and is_summary(record)]
    _leave_out(summaries, Message("import.is-summary"), log)
    return without(records, summaries)


def _lacks_condition(record: Record) -> bool:
    return math.isnan(record.time_d) or (record.condition.temperature_c is None and record.time_d > 0)


@lru_cache(maxsize=1024)
def _without_serials(names: tuple[tuple[Role, str], ...]) -> tuple[str, ...]:
    """Makes "NBR-1" and "NBR-02", which are specimens, the material of "NBR mean"."""
    return tuple(re.sub(r"(?<=[A-Za-z]{3})[- ]?0?\d$", "", name) for _, name in names)


def _unlike_their_mean(records: list[Record]) -> list[Record]:
    """Gives the numbers beside a mean that cannot be what it is the mean of, such as its scatter under an odd word."""
    lines: dict[Hashable, tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    for record in records[:5000]:
        if record.time_d > 0 and record.statistic is not Statistic.OTHER:
            key = record.table, record.condition, record.time_d, record.factors, record.column.heading.names
            lines[key][bool(record.statistic)].append(record)
    with_singles = [line for line in lines.values() if line[0]]
    step = resolution_of(record.value for record in records[:5000])

    labelling = cache(_labelling)

    def misfits(singles: list[Record], means: list[Record]) -> bool:
        values = [each.value for each in singles]
        if all(abs(value - mean.value) > 0.3 * abs(mean.value) for value in values for mean in means):
            return True
        # Specimens are numbered. Words such as "Best" and "Worst" are believed only if the mean is theirs.
        words = {_label_of(each, labelling) for each in singles}
        are_words = len(words) == len(singles) and all(word.isalpha() and len(word) > 1 for word in words)
        is_mean = all(mean.statistic is Statistic.MEAN for mean in means)
        return are_words and is_mean and all(abs(fmean(values) - mean.value) > 1.01 * step for mean in means)

    found = [singles for singles, means in with_singles if means and misfits(singles, means)]
    is_steady = len({mean.value for _, means in with_singles for mean in means}) < 3
    if is_steady or len(found) < 3 or 2 * len(found) < len(with_singles):
        return []
    tables = {singles[0].table for singles, means in with_singles if means}
    return [record for record in records if record.table in tables and not record.statistic]


def _label_of(record: Record, labelling: Callable[[Field], list[Column]]) -> str:
    return labels([record.cells], labelling(record.field))[0] or record.column.label.rest


def _labelling(own: Field) -> list[Column]:
    """Gives the columns that could call a row a summary."""
    dates = {column.index for column in date_columns(own.table)}
    return [
        column
        for column in own.stubs.columns
        if column.role in (Role.SPECIMEN, Role.POINT)
        or (
            not column.role
            and column.index < own.column.index
            and column not in own.sources.values()
            and column.index not in dates
            and not is_remarks(column)
            and not all(map(is_reading, first_cells(own.table, column)))
        )
    ]


def without_summary_rows(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out the rows that follow from those at the same temperature and time."""
    lines: list[list[Item[Record]]] = []
    for own, rows in by_field(records).items():
        found: dict[Hashable, list[Record]] = defaultdict(list)
        key: Hashable = None
        for record in (record for record in rows if not record.statistic):
            # A row that lacks its condition may be a summary of those above it.
            if not _lacks_condition(record):
                key = record.condition, record.time_d, record.factors, record.section.labels.get(Role.MATERIAL)
            found[key].append(record)
        names = dict(zip(rows, labels((record.cells for record in rows), _labelling(own)), strict=True))
        lines += ([Item(each.value, names[each], each) for each in line] for line in found.values() if len(line) > 1)
    left_out: set[Record] = set()
    for kind, is_odd, found_records in summaries_in(lines):
        summaries = [each for each in found_records if each.row not in each.field.stubs.panel.confirmed]
        left_out.update(summaries)
        _leave_out(summaries, reason_for(kind), log)
        if summaries and (not is_odd or kind in GUESSED):
            rows_named = rows_listed(record.row for record in summaries)
            log.warn("summary-inferred", Message("import.inferred-summary-rows", rows=rows_named, why=reason_for(kind)))
    return without(records, left_out)


def without_repeated_means(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out a block, or a place in a cell, that follows from the other readings of its temperatures and times."""
    blocks = _blocks_of_means(records) if len({record.section for record in records}) > 1 else set()
    in_blocks = [record for record in records if record.section in blocks]
    _leave_out(in_blocks, Message("import.is-mean-of-others"), log)
    left_out = set(in_blocks)
    for kind, _, found in summaries_in(_cells_with_several(records)):
        left_out.update(found)
        log.warn("summary-inferred", Message("import.inferred-in-cells", place=found[0].place(), why=reason_for(kind)))
    return without(records, left_out)


def _blocks_of_means(records: list[Record]) -> set[Section]:
    lines: dict[Hashable, list[Record]] = defaultdict(list)
    for record in records:
        lines[record.condition.temperature_c, record.time_d, record.factors].append(record)
    step = resolution_of(record.value for record in records[:5000])
    hits: dict[Section, list[bool]] = defaultdict(list)
    for line in lines.values():
        for section, count in Counter(record.section for record in line).items():
            others = [record.value for record in line if record.section is not section] if count == 1 else []
            own = next(record.value for record in line if record.section is section)
            is_telling = len(set(others)) > 1 or (len(others) > 1 and own == others[0] == 0)
            hits[section].append(is_telling and abs(own - fmean(others)) <= 1.01 * step)
    unnamed = (section for section in hits if not section.labels.get(Role.SPECIMEN))
    return {section for section in unnamed if len(hits[section]) > 3 and fmean(hits[section]) >= 0.9}


def _cells_with_several(records: list[Record]) -> list[list[Item[Record]]]:
    cells: dict[Hashable, list[Item[Record]]] = defaultdict(list)
    for own, rows in by_field(records).items():
        if own.is_place_in_cell:
            for record in rows:
                cells[own.table, record.row, own.column.index].append(Item(record.value, "", record))
    return [line for line in cells.values() if len(line) > 1]


def _leave_out(records: list[Record], why: Message, log: ImportLog) -> None:
    for own, rows in by_field(records).items():
        if own.column.heading.statistic is None:
            note_summary_rows(own.table, [record.cells for record in rows], why, log)
    mark(records, Use(CellRole.SUMMARY, why), log)
