"""One record for each number in a table, whether the table is long or wide."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from config.errors import InputError
from config.group import WARMEST_ROOM_C
from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import beside, key_columns, labels, specimen_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.conditions import (
    Condition,
    assumed_rooms,
    conditions_of,
    times_of,
    what_header_fixes,
)
from daq.services.importer.readings.factors import Factors, factors_of
from daq.services.importer.readings.omissions import warn_of_unread_columns, warn_of_unread_labels
from daq.services.importer.readings.ovens import ovens_of
from daq.services.importer.readings.rows import usable_rows
from daq.services.importer.readings.shares import read_shares
from daq.services.importer.readings.values import RAW_DIMENSIONS, Values, hinted_unit, read_numbers, read_quantity
from daq.text.message import Message

BASELINE_COLUMNS = {Role.THICKNESS: Role.FIRST_THICKNESS, Role.FORCE: Role.FIRST_FORCE}
_SHARE_NAMES = {Role.SET: "set", Role.RETENTION: "retention", Role.FORCE_RETENTION: "force"}


class Record(NamedTuple):
    """One number from a table, with all that is known about it."""

    condition: Condition
    specimen: str  # "" where the table names none
    time_d: float
    value: float
    is_point: bool  # one of several places on a specimen
    first: float | None  # the baseline, where the row gives one
    spacer_mm: float | None
    table: Table
    column: Column
    row: int
    section: int  # the row at which this run of readings starts
    oven: str  # "" where the table names none
    factors: Factors
    is_room_assumed: bool  # its temperature is only a word for the room

    def place(self) -> Message:
        return self.table.sheet.place(self.row, self.column.header)

    def row_place(self) -> Message:
        return self.table.sheet.place(self.row)


def read_records(table: Table, columns: list[Column], role: Role | None, log: ImportLog) -> list[Record]:
    """Reads the readings in `columns`, which all hold one quantity."""
    rows = usable_rows(table, columns, log)
    records = []
    fixed = {column.index: what_header_fixes(table, column) for column in columns}
    repeats = {key: [column for column in columns if fixed[column.index] == key] for key in set(fixed.values())}
    sections = {}
    start = table.header.number
    for row in table.rows:
        if row.number in table.remarks:
            start = row.number
        sections[row.number] = start
    all_values = _read_values(table, columns, rows, role, log)
    for column, values in zip(columns, all_values, strict=True):
        kept = [(row, value) for row, value in zip(rows, values.numbers, strict=True) if value is not None]
        own = [row for row, _ in kept]
        if len(own) < len(rows):
            log.note(Topic.LEFT_OUT, Message("import.blanks", count=len(rows) - len(own), header=quoted(column.header)))
        if not own:
            continue
        conditions = conditions_of(table, column, own, log)
        rooms = assumed_rooms(table, column, own)
        ovens = ovens_of(table, column, own, log)
        factors = factors_of(table, column, own)
        times = times_of(table, column, own, log)
        specimens, is_point = _specimens(table, column, repeats[fixed[column.index]], own, log)
        if not is_point:
            warn_of_unread_labels(table, own, list(zip(conditions, ovens, specimens, times, factors, strict=True)), log)
        spacers = _companion(table, own, Role.SPACER if role is Role.THICKNESS else None, role, log)
        firsts = _companion(table, own, BASELINE_COLUMNS.get(role) if role else None, role, log)
        for at, (row, value) in enumerate(kept):
            time_d = _complete(table, row, conditions[at], times[at])
            if specimens[at] is None:
                raise InputError(Message("import.reading-without-specimen", place=table.sheet.place(row.number)))
            record = Record(
                *(conditions[at], specimens[at] or "", time_d, value, is_point, firsts[at], spacers[at]),
                *(table, column, row.number, sections[row.number], ovens[at], factors[at], rooms[at]),
            )
            records.append(record)
            if (first := firsts[at]) is not None and record.specimen:
                records.append(record._replace(time_d=0.0, value=first))
    if role is Role.SET and any(values.in_per_cent for values in all_values):
        _refuse_group_in_fractions(records)
    warn_of_unread_columns(table, columns, log)
    return records


def _refuse_group_in_fractions(records: list[Record]) -> None:
    groups: dict[Condition, list[Record]] = defaultdict(list)
    for record in records:
        groups[record.condition].append(record)
    peaks = [max(own, key=lambda record: record.value) for own in groups.values() if len(own) > 2]
    highest = max((peak.value for peak in peaks), default=0)
    for peak in peaks:
        if (peak.condition.temperature_c or 0) <= WARMEST_ROOM_C and peak.time_d > 0:
            continue  # a reference group may well take so little
        if 0 < peak.value <= min(0.01, highest / 20) and not hinted_unit(peak.table, peak.column, "set"):
            raise InputError(Message("import.group-in-fractions", place=peak.place()))


def _read_values(
    table: Table, columns: list[Column], rows: list[Row], role: Role | None, log: ImportLog
) -> list[Values]:
    if role in _SHARE_NAMES:
        values = read_shares(table, columns, rows, _SHARE_NAMES[role])
    elif role in RAW_DIMENSIONS:
        values = [read_quantity(table, column, rows, RAW_DIMENSIONS[role], role) for column in columns]
    else:
        values = [_as_written(table, column, rows) for column in columns]
    for column in columns:
        log.use(column.header)
    topic = Topic(role.partition("-")[0]) if role else Topic.PROPERTY
    units = [unit for own in values if any(own.numbers) for unit in own.units]
    headers = listed(quoted(column.header) for column in columns)
    if units:
        log.note(topic, Message("import.columns-in-units", count=len(columns), headers=headers, units=listed(units)))
    else:
        log.note(topic, Message("import.columns", count=len(columns), headers=headers))
    return values


def _as_written(table: Table, column: Column, rows: list[Row]) -> Values:
    numbers = read_numbers(table, column, rows)
    units = {number.unit or column.heading.unit for number in numbers if number and number.value}
    if len({unit.lower().replace("pct", "%") for unit in units}) > 1:
        raise InputError(Message("import.cells-differ-in-unit", place=table.sheet.place(header=column.header)))
    return Values([number.value if number else None for number in numbers])


def _complete(table: Table, row: Row, condition: Condition, time_d: float | None) -> float:
    """Gives the row's time, or refuses a row that lacks something an aged reading needs."""
    if time_d is None:
        raise InputError(Message("import.reading-without-time", place=table.sheet.place(row.number)))
    if time_d > 0 and condition.temperature_c is None:
        raise InputError(Message("import.reading-without-temperature", place=table.sheet.place(row.number)))
    if time_d > 0 and key_columns(table, Role.LOW) and None in (condition.low_c, condition.period_h):
        raise InputError(Message("import.reading-without-cycle", place=table.sheet.place(row.number)))
    return time_d


def _specimens(
    table: Table, column: Column, alike: list[Column], rows: list[Row], log: ImportLog
) -> tuple[Sequence[str | None], bool]:
    """Gives each row's specimen (None where it was forgotten), and whether the column is a point on that specimen."""
    keys = beside(table, specimen_columns(table), column)
    points = key_columns(table, Role.POINT)
    for key in (*keys, *points):
        log.use(key.header)
    is_point = bool(points) or any(
        part.role is Role.POINT or re.fullmatch(r"[Pp] ?\d+", part.text) for part in column.parts
    )
    if keys:
        log.note(Topic.SPECIMEN, Message("import.column", header=listed(quoted(key.header) for key in keys)))
    names: list[str | None] = [name or None for name in labels(table, rows, keys)] if keys else [""] * len(rows)
    names_specimen = any(part.role is Role.SPECIMEN for part in column.parts)
    if len(alike) > 1 and not any(part.is_label or re.search(r"\d", part.text) for part in column.parts):
        other = next(other for other in alike if other is not column)
        raise InputError(
            Message(
                "import.duplicate-columns", place=table.place(), first=quoted(column.header), other=quoted(other.header)
            )
        )
    if len(alike) > 1 and not keys and (names_specimen or not is_point):
        log.note(Topic.SPECIMEN, Message("import.specimen-in-each-column"))
        return [str(alike.index(column) + 1)] * len(rows), is_point
    return names, is_point or len(alike) > 1


def _companion(
    table: Table, rows: list[Row], wanted: Role | None, role: Role | None, log: ImportLog
) -> Sequence[float | None]:
    """Reads a column that goes with raw readings: their baseline, or the spacer."""
    columns = table.having(wanted) if wanted else []
    if not columns or role is None:
        return [None] * len(rows)
    if len(columns) > 1:
        raise InputError(Message("import.several-companion-columns", place=table.place(), role=wanted))
    values = read_quantity(table, columns[0], rows, RAW_DIMENSIONS[role], role)
    log.use(columns[0].header)
    topic = Topic.SPACER if wanted is Role.SPACER else Topic.BASELINE
    log.note(topic, Message("import.column-in-unit", header=quoted(columns[0].header), unit=listed(values.units)))
    return values.numbers
