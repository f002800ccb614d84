"""Means, scatters and limits among the readings, known by their label or by their numbers."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from statistics import fmean
from typing import Generic, NamedTuple, TypeVar

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_reading, rough_value
from daq.services.importer.cells.sheet import is_blank, quoted
from daq.services.importer.checks.arithmetic import Kind, Place, resolution_of, summary_kind
from daq.services.importer.import_log import ImportLog, Topic, listed, rows_listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import shape_of
from daq.services.importer.layout.keys import first_cells, labels, value_columns
from daq.services.importer.layout.quantities import is_unexplained
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.vocabulary import FACTOR, POLYMER, Role, Statistic
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field, mark
from daq.services.importer.readings.rows import is_remarks, note_summary_rows
from daq.text.message import Message

_LINES_LOOKED_AT = 60
_ITEMS_LOOKED_AT = 1000
_LAST_PLACES = 6
_GUESSED = (Kind.SMALL, Kind.UNLIKE)
_NAMED = re.compile(f"[#@]$|^#|{POLYMER.pattern}|{FACTOR.pattern}")
_Subject = TypeVar("_Subject")


class _Item(NamedTuple, Generic[_Subject]):
    value: float
    label: str
    subject: _Subject


def without_named_means(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out each mean or median beside the readings that it is made of. Where it is alone, it is the reading."""
    if not any(record.statistic for record in records):
        return records
    rank = {None: 0, Statistic.MEAN: 1, Statistic.MEDIAN: 2, Statistic.OTHER: 3}

    def place(record: Record, with_time: bool) -> Hashable:
        names = record.column.heading.names, record.section.labels.get(Role.MATERIAL)
        return record.condition.temperature_c, record.factors.material, names, record.time_d if with_time else None

    best: dict[Hashable, int] = defaultdict(lambda: rank[Statistic.OTHER])
    for record in records:
        for key in (place(record, True), place(record, False)):
            best[key] = min(best[key], rank[record.statistic])

    def is_summary(record: Record) -> bool:
        if math.isnan(record.time_d) or (record.condition.temperature_c is None and record.time_d > 0):
            return True
        is_its_own_time = Role.TIME in record.field.in_header and record.column.heading.statistic is not None
        return best[place(record, is_its_own_time and record.value != 0)] < rank[record.statistic]

    if strays := _unlike_their_mean(records):
        _leave_out(strays, Message("import.is-unlike-mean"), log)
        log.warn("summary-inferred", Message("import.unlike-mean", place=strays[0].place()))
        left_out = set(strays)
        return without_named_means([record for record in records if record not in left_out], log)
    summaries = [record for record in records if record.statistic and is_summary(record)]
    _leave_out(summaries, Message("import.is-summary"), log)
    left_out = set(summaries)
    return [record for record in records if record not in left_out]


def _unlike_their_mean(records: list[Record]) -> list[Record]:
    """Gives the numbers beside a mean that cannot be what it is the mean of, such as its scatter under an odd word."""
    lines: dict[Hashable, tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    for record in records[:5000]:
        if record.time_d > 0 and record.statistic is not Statistic.OTHER:
            key = record.table, record.condition, record.time_d, record.factors, record.column.heading.names
            lines[key][bool(record.statistic)].append(record)
    with_singles = [line for line in lines.values() if line[0]]
    step = resolution_of(record.value for record in records[:5000])

    def misfits(singles: list[Record], means: list[Record]) -> bool:
        values = [each.value for each in singles]
        if all(abs(value - mean.value) > 0.3 * abs(mean.value) for value in values for mean in means):
            return True
        # Specimens are numbered. Words such as "Best" and "Worst" are believed only if the mean is theirs.
        words = {_label_of(each) for each in singles}
        are_words = len(words) == len(singles) and all(word.isalpha() and len(word) > 1 for word in words)
        is_mean = all(mean.statistic is Statistic.MEAN for mean in means)
        return are_words and is_mean and all(abs(fmean(values) - mean.value) > 1.01 * step for mean in means)

    found = [singles for singles, means in with_singles if means and misfits(singles, means)]
    is_steady = len({mean.value for _, means in with_singles for mean in means}) < 3
    if is_steady or len(found) < 3 or 2 * len(found) < len(with_singles):
        return []
    tables = {each.table for singles in found for each in singles} | {
        singles[0].table for singles, means in with_singles if means
    }
    return [record for record in records if record.table in tables and not record.statistic]


def _label_of(record: Record) -> str:
    return labels([record.cells], _labelling(record.field))[0] or record.column.label.rest


def _labelling(own: Field) -> list[Column]:
    """Gives the columns that could call a row a summary."""
    return [
        column
        for column in own.stubs.columns
        if column.role in (Role.SPECIMEN, Role.POINT)
        or (
            not column.role
            and column.index < own.column.index
            and column not in own.sources.values()
            and not is_remarks(column)
            and not all(map(is_reading, first_cells(own.table, column)))
        )
    ]


def without_summary_rows(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out the rows that follow from those at the same temperature and time."""
    lines: list[list[_Item[Record]]] = []
    for own, rows in by_field(records).items():
        found: dict[Hashable, list[Record]] = defaultdict(list)
        key: Hashable = None
        for record in (record for record in rows if not record.statistic):
            # A row that lacks its condition may be a summary of those above it.
            if not math.isnan(record.time_d) and (record.condition.temperature_c is not None or not record.time_d):
                key = record.condition, record.time_d, record.factors, record.section.labels.get(Role.MATERIAL)
            found[key].append(record)
        names = dict(zip(rows, labels((record.cells for record in rows), _labelling(own)), strict=True))
        lines += ([_Item(each.value, names[each], each) for each in line] for line in found.values() if len(line) > 1)
    left_out: set[Record] = set()
    for kind, is_odd, found_records in _summaries(lines):
        summaries = [each for each in found_records if each.row not in each.field.stubs.panel.confirmed]
        left_out.update(summaries)
        _leave_out(summaries, _reason(kind), log)
        if summaries and (not is_odd or kind in _GUESSED):
            rows_named = rows_listed(record.row for record in summaries)
            log.warn("summary-inferred", Message("import.inferred-summary-rows", rows=rows_named, why=_reason(kind)))
    return [record for record in records if record not in left_out] if left_out else records


def without_repeated_means(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out a block, or a place in a cell, that follows from the other readings of its temperatures and times."""
    lines: dict[Hashable, list[Record]] = defaultdict(list)
    if len({record.section for record in records}) > 1 or any(
        own.column.label.text == "#2" for own in by_field(records)
    ):
        for record in records:
            lines[record.condition.temperature_c, record.time_d, record.factors].append(record)
    step = resolution_of(record.value for record in records[:5000])
    hits: dict[Section, list[bool]] = defaultdict(list)
    for line in lines.values():
        for section, count in Counter(record.section for record in line).items():
            others = [record.value for record in line if record.section is not section]
            own = next(record.value for record in line if record.section is section)
            hits[section].append(
                (count == 1 and len(set(others)) > 1 and abs(own - fmean(others)) <= 1.01 * step)
                or (count == 1 and own == 0 and not any(others) and len(others) > 1)
            )
    means = {
        section
        for section, own in hits.items()
        if len(own) > 3 and fmean(own) >= 0.9 and not section.labels.get(Role.SPECIMEN)
    }
    in_blocks = [record for record in records if record.section in means]
    cells = [
        [_Item(each.value, "", each) for each in line if each.row == row and each.table is table]
        for line in lines.values()
        for table, row in dict.fromkeys(
            (each.table, each.row)
            for each in line
            if each.column.label.text == "#2" and each.column.parts != each.table.columns[each.column.index].parts
        )
    ]
    _leave_out(in_blocks, Message("import.is-mean-of-others"), log)
    left_out = set(in_blocks)
    for kind, _, found in _summaries(cells):
        left_out.update(found)
        log.warn("summary-inferred", Message("import.inferred-in-cells", place=found[0].place(), why=_reason(kind)))
    return [record for record in records if record not in left_out] if left_out else records


def without_summary_columns(table: Table, columns: list[Column], log: ImportLog) -> list[Column]:
    """Leaves out the columns that follow from those beside them. Columns that nothing explains are tried too."""
    wanted = {column.index: column for column in columns if not column.heading.statistic}
    known = {
        column.index for column in value_columns(table) if not is_unexplained(column) and not column.heading.is_label
    }
    groups: dict[Hashable, list[Column]] = defaultdict(list)
    key: Hashable = None
    for column in table.columns[min(wanted, default=len(table.columns)) :]:
        heading = column.heading
        if column.index in wanted:
            key = heading.temperature_c, heading.time_d, heading.names
            groups[key].append(column)
        elif (
            not heading.role
            and not heading.statistic
            and column.index not in known
            and any(map(is_reading, first_cells(table, column)))
        ):
            groups[key].append(column)
    lines = [
        [
            _Item(value, column.label.rest, column)
            for column in own
            if (value := rough_value(row.cell(column.index))) is not None
        ]
        for own in groups.values()
        if len(own) > 1
        for row in table.rows[:_LINES_LOOKED_AT]
    ]
    left_out: set[int] = set()
    of_rows = _of_runs_of_rows(table, list(groups.values()))
    for kind, is_odd, found in (*_summaries([line for line in lines if len(line) > 1]), *of_rows):
        # A column that is not read anyway is called a summary only for a formula. Otherwise it may be asked about.
        summaries = {
            c.index: c
            for c in found
            if table.columns[c.index].role is not Role.READING
            and (
                kind not in _GUESSED
                or (
                    (c.index in wanted and c.label.rest[-1:] not in "0123456789" + "")
                    or (kind is Kind.SMALL and not c.label.rest)
                )
            )
        }
        left_out |= summaries.keys()
        for at in summaries:
            rows = (row.number for row in table.rows if not is_blank(row.cell(at)))
            log.account.mark(table.sheet, rows, at, Use(CellRole.SUMMARY, _reason(kind)))
        headers = listed(quoted(column.header) for column in summaries.values())
        if summaries:
            log.note(Topic.LEFT_OUT, Message("import.summary-columns", headers=headers, why=_reason(kind)))
        if (not is_odd or kind in _GUESSED) and not wanted.keys().isdisjoint(summaries):
            log.warn("summary-inferred", Message("import.inferred-summary-columns", headers=headers, why=_reason(kind)))
    return [column for column in columns if column.index not in left_out]


def _of_runs_of_rows(table: Table, groups: list[list[Column]]) -> Iterator[tuple[Kind, bool, list[Column]]]:
    """Finds the columns that have one number for each run of rows, beside its first or its last row."""
    rows = table.rows[: 10 * _LINES_LOOKED_AT]
    places: dict[tuple[int, bool], list[Place]] = defaultdict(list)
    columns: dict[int, list[Column]] = defaultdict(list)
    for first, *others in groups:
        readings = [rough_value(row.cell(first.index)) for row in rows] if others else []
        for column in others[-_LAST_PLACES:]:
            own = {
                at: value for at, row in enumerate(rows) if (value := rough_value(row.cell(column.index))) is not None
            }
            if len(own) <= 0.6 * sum(value is not None for value in readings):
                offset = column.index - first.index
                columns[offset].append(column)
                for is_first, bounds in ((True, [*own, len(rows)]), (False, [0, *(at + 1 for at in own)])):
                    runs = (
                        [each for each in readings[start:end] if each is not None] for start, end in pairwise(bounds)
                    )
                    places[offset, is_first] += (
                        Place([*run, own[at]], len(run)) for run, at in zip(runs, own, strict=True) if run
                    )
    for (offset, _), found in places.items():
        if len(found) > 2 and offset in columns and (kind := summary_kind(found, is_odd=True, may_be_constant=True)):
            yield kind, True, columns.pop(offset)


def _summaries(lines: Sequence[Sequence[_Item[_Subject]]]) -> Iterator[tuple[Kind, bool, list[_Subject]]]:
    """Follows each odd label, and each of the last places, through the lines."""
    places: dict[str | int, list[Place]] = defaultdict(list)
    may_be_constant = {}
    every = max(len(lines) // _LINES_LOOKED_AT, min(sum(map(len, lines)) // _ITEMS_LOOKED_AT, len(lines) // 8)) + 1
    for line in lines[::every]:
        values = [item.value for item in line]
        for track, at, stands_alone in _tracks(line):
            places[track].append(Place(values, at))
            may_be_constant[track] = stands_alone
    for track, own in places.items():
        is_odd = isinstance(track, str)
        kind = summary_kind(own, is_odd=is_odd, may_be_constant=may_be_constant[track]) if len(own) > 2 else None
        # Another material, or a specimen with a name of its own, may behave unlike the rest too.
        is_named = is_odd and (len(own) < 0.6 * len(lines[::every]) or _NAMED.search(str(track).rpartition(" ")[0]))
        if kind and not (kind in _GUESSED and is_named):
            yield kind, is_odd, [line[at].subject for line in lines for each, at, _ in _tracks(line) if each == track]


def _tracks(line: Sequence[_Item[_Subject]]) -> Iterator[tuple[str | int, int, bool]]:
    """Gives the items that may be summaries: each with its odd label or its place from the end, and its index."""
    shapes = [shape_of(item.label) for item in line]
    counts = Counter(shapes)
    usual, count = max(counts.items(), key=lambda pair: (bool(pair[0]) and pair[1] > 1, pair[1]))
    for at, shape in enumerate(shapes):
        if shape != usual and (count > 1 or len(line) == 2):
            yield f"{shape} {shapes[:at].count(shape)}", at, True
        elif len(line) - at <= _LAST_PLACES and at:
            yield len(line) - at, at, not shape or count == 1


def _leave_out(records: list[Record], why: Message, log: ImportLog) -> None:
    for own, rows in by_field(records).items():
        if own.column.heading.statistic is None:
            note_summary_rows(own.table, [record.cells for record in rows], why, log)
    mark(records, Use(CellRole.SUMMARY, why), log)


def _reason(kind: Kind) -> Message:
    return {
        Kind.MEAN: Message("import.is-mean"),
        Kind.MEDIAN: Message("import.is-median"),
        Kind.SCATTER: Message("import.is-scatter"),
        Kind.EXTREME: Message("import.is-extreme"),
        Kind.SUM: Message("import.is-sum"),
        Kind.SMALL: Message("import.is-too-small"),
        Kind.UNLIKE: Message("import.is-unlike-specimen"),
        Kind.CONSTANT: Message("import.is-constant"),
    }[kind]
