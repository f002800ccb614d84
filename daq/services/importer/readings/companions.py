"""The baselines and spacers that stand beside raw readings."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from statistics import fmean

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import Cell, Row, is_blank, quoted
from daq.services.importer.cells.units import LENGTH_MM
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold, parse_heading, quantities_in
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.keys import beside, first_cells
from daq.services.importer.layout.quantities import RAW_DIMENSIONS
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.converting import convert_records
from daq.services.importer.readings.properties import Property
from daq.services.importer.readings.records import Record, by_field, gather, mark
from daq.services.importer.readings.values import read_quantity
from daq.text.message import Message

BASELINE_COLUMNS = {Role.THICKNESS: Role.FIRST_THICKNESS, Role.FORCE: Role.FIRST_FORCE}
_UNIT_THEN_NUMBER = re.compile(r"[(\[/] ?(\w+)[)\]]?[ :=]+(\d[\d.,]*)$")


def add_companions(records: list[Record], wanted: Property, log: ImportLog) -> list[Record]:
    """Sets each record's baseline and spacer, and gives the baselines that stand in tables of their own."""
    if wanted.role is None:  # such as "Hardness before"
        return [each for table, own in wanted.companions.items() if own for each in _as_unaged(table, own, None, log)]
    if wanted.role not in BASELINE_COLUMNS:
        return []
    fields = by_field(records)
    apart = []
    for table, columns in wanted.companions.items():
        firsts = _singles([column for column in columns if column.role is BASELINE_COLUMNS[wanted.role]])
        spacers = [column for column in columns if column.role is Role.SPACER and wanted.role is Role.THICKNESS]
        own = {each: rows for each, rows in fields.items() if each.table is table}
        if firsts and not own:
            apart += _as_unaged(table, firsts, wanted.role, log)
        for each, rows in own.items():
            alike = [other for other in own if other.fixed == each.fixed]
            for record, first in zip(rows, _beside(each, rows, firsts, alike, wanted.role, log), strict=True):
                record.first = first
            titled = _titled_spacer(table, log) if wanted.role is Role.THICKNESS else None
            for record, spacer in zip(rows, _beside(each, rows, spacers, alike, Role.THICKNESS, log), strict=True):
                record.spacer_mm = spacer or titled
    return apart


def with_baseline_records(records: list[Record]) -> list[Record]:
    """Adds a record at time 0 for each baseline that stands beside a reading of a named specimen."""
    result = []
    for record in records:
        result.append(record)
        if record.first is not None and record.specimen:
            result.append(replace(record, time_d=0.0, value=record.first))
    return result


def _singles(columns: list[Column]) -> list[Column]:
    return [column for column in columns if not column.heading.statistic] or [
        c for c in columns if c.heading.is_average
    ]


def _beside(
    own: Field, records: list[Record], columns: list[Column], alike: list[Field], role: Role, log: ImportLog
) -> list[float | None]:
    """Reads the companion of each record: in its own row, or in its own column where rows name the quantities."""
    heading = own.column.heading
    if any(column.only_rows is not None for column in columns):
        return _above(own, records, [column for column in columns if column.only_rows is not None], role, log)
    columns = [c for c in columns if c.is_within(own.column)]
    # Of several, those whose labels are this column's too; or else the one in the same place, or all of them.
    own_labels = _labels(own.column)
    shared = max((len(own_labels & _labels(c)) for c in columns), default=0)
    columns = [
        c for c in columns if len(own_labels & _labels(c)) == shared and set(c.heading.names) <= set(heading.names)
    ]
    if len(columns) == len(alike):
        columns = [columns[alike.index(own)]]
    elif len(columns) > 1 and len({c.header for c in columns}) == 1:
        columns = beside(own.table, columns, own.column)
    read = [_read(own.table, column, [record.cells for record in records], role, log) for column in columns]
    known = ([value for value in values if value is not None] for values in zip(*read, strict=True))
    return [fmean(values) if values else None for values in known] or [None] * len(records)


def _labels(column: Column) -> set[str]:
    return {part.text for part in column.parts if not names_quantity(part) and not part.is_unit}


def _above(own: Field, records: list[Record], columns: list[Column], role: Role, log: ImportLog) -> list[float | None]:
    """Finds the companion's row by the labels that it shares. It may have one number for all times."""
    keys = [
        stub.index
        for stub in own.stubs.columns
        if stub.index < own.column.index and (stub.role or not any(map(_varies_by_row, first_cells(own.table, stub))))
    ]
    found: dict[Hashable, list[float]] = defaultdict(list)
    for column in columns:
        numbers = column.only_rows or frozenset()
        panel = own.stubs.panel
        rows = [row for row in panel.rows if row.number in numbers and row.number not in panel.statistics]
        for row, value in zip(rows, _read(own.table, column, rows, role, log), strict=True):
            if value is not None:
                label = own.stubs.section_of[row.number], *map(row.cell, keys)
                for key in ((column.index, label), label, column.index, None):
                    found[key].append(value)
    values: list[float | None] = []
    for record in records:
        label = record.section, *map(record.cells.cell, keys)
        candidates = (found.get(key, []) for key in ((own.column.index, label), label, own.column.index, None))
        at_points = found.get((own.column.index, label))
        values.append(
            fmean(at_points) if at_points else next((each[0] for each in candidates if len(set(each)) == 1), None)
        )
    return values


def _varies_by_row(cell: Cell) -> bool:
    return any(names_quantity(part) or part.role is Role.POINT or part.number for part in taken_apart(str(cell)))


def _read(table: Table, column: Column, rows: list[Row], role: Role, log: ImportLog) -> list[float | None]:
    values = read_quantity(table, column, rows, RAW_DIMENSIONS[role], role)
    is_spacer = column.role is Role.SPACER
    use = Use(CellRole.CONDITION, Message("import.is-spacer")) if is_spacer else _baseline_use()
    log.account.mark(
        table.sheet, (row.number for row in rows if not is_blank(row.cell(column.index))), column.index, use
    )
    if values.units:
        log.use(column.header)
        fact = Message("import.column-in-unit", header=quoted(column.header), unit=listed(values.units))
        log.note(Topic.SPACER if is_spacer else Topic.BASELINE, fact)
    return values.numbers


def _baseline_use() -> Use:
    return Use(CellRole.READING, Message("import.is-baseline"))


def _as_unaged(table: Table, columns: list[Column], role: Role | None, log: ImportLog) -> list[Record]:
    if len(table.rows) < 3:
        return []  # a nominal size, among the notes
    unaged = [replace(column, heading=replace(column.heading, time_d=0.0)) for column in columns]
    records = [record for record in gather(table, unaged, log) if not record.statistic]
    for record in records:
        record.time_d = 0.0
    convert_records(records, role)
    mark(records, _baseline_use(), log)
    for column in columns:
        log.use(column.header)
    log.note(
        Topic.BASELINE, Message("import.columns", count=len(columns), headers=listed(quoted(c.header) for c in columns))
    )
    return list(
        {(each.condition, each.factors, each.specimen or each.row, each.value): each for each in records}.values()
    )


def _titled_spacer(table: Table, log: ImportLog) -> float | None:
    """Reads a title such as "Spacer (mm), 1.85". The option goes before it."""
    if table.hints.spacer_mm:
        return None
    for text in (text for texts in table.sections[0].contexts for text in texts):
        for clause in re.split(r"[,;](?!\d)", _UNIT_THEN_NUMBER.sub(r" \2 \1", fold(text))):
            lengths = quantities_in(re.sub(r"(\d[.,]\d{3})\b", r"\g<1>0", clause), LENGTH_MM)
            if len(lengths) == 1 and parse_heading(re.split(r"[\d:=]", clause)[0]).role is Role.SPACER:
                log.note(Topic.SPACER, Message("import.titled-spacer", spacer_mm=lengths[0][1]))
                return lengths[0][1]
    return None
