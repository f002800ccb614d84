"""Refusing more readings than can be fitted, if possible before the slow work of reading them."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from pathlib import Path

from config.errors import InputError
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.keys import first_cells, specimen_columns, temperature_columns, time_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import SUMMARY, Role
from daq.services.importer.readings.properties import Property
from daq.text.message import Message

MAX_READINGS = 50_000  # of one material's property, as in `analysis`
_ALLOWANCE = 2  # for what only the checks can tell from readings, such as a mean without a label


def refuse_too_many(path: Path, readings: int) -> None:
    if readings > MAX_READINGS:
        raise InputError(Message("import.too-many-to-fit", path=path, most=MAX_READINGS))


def refuse_far_too_many(wanted: Property) -> None:
    """Counts each material's different specimens and times, and stops as soon as they are far past the limit."""
    first_table = wanted.columns[0][0]
    hints = first_table.hints
    cells = sum(len(table.rows) * len(columns) for table, columns in wanted.columns)
    if cells <= _ALLOWANCE * MAX_READINGS or hints.rows or hints.missing or hints.parallel or hints.materials:
        return  # those options leave out readings, or divide them
    readings: dict[Hashable, set[Hashable]] = defaultdict(set)
    for table, columns in wanted.columns:
        for material, reading in _readings(table, columns):
            readings[material].add(reading)
            refuse_too_many(first_table.sheet.path, len(readings[material]) // _ALLOWANCE)


def _readings(table: Table, columns: list[Column]) -> Iterator[tuple[Hashable, Hashable]]:
    """Gives each number's material, and a key that it shares with any that it may be averaged with."""
    materials = [column.index for column in table.having(Role.MATERIAL, Role.LOT)]
    keys = [column.index for column in (*temperature_columns(table), *time_columns(table), *specimen_columns(table))]
    may_be_points = _may_have_points(table, columns)
    singles = [(column, column.block) for column in columns if not column.heading.statistic]
    for section in table.sections:
        titled = section.labels.get(Role.MATERIAL), section.labels.get(Role.LOT), table.sheet.name
        condition = section.temperature and section.temperature.temperature_c, section.time_d
        for row in (row for row in section.rows if not _is_summary(row, keys)):
            material = titled, *map(row.cell, materials)
            line = tuple(map(row.cell, keys)) if may_be_points else row.number
            for column, block in singles:
                if (column.only_rows is None or row.number in column.only_rows) and is_number(row.cell(column.index)):
                    yield (material, column.heading.names), (condition, line, block)


def _may_have_points(table: Table, columns: list[Column]) -> bool:
    """Whether anything names a specimen or a point, so that several rows may make one reading."""
    labels = (first_cells(table, column)[:1] for column in table.columns)
    return (
        bool(table.having(Role.SPECIMEN, Role.POINT))
        or any(Role.SPECIMEN in section.labels or Role.POINT in section.labels for section in table.sections)
        or any(column.label.is_label and column.label.rest for column in columns)
        or any(part.is_point for first in labels for cell in first for part in taken_apart(str(cell)))
    )


def _is_summary(row: Row, keys: list[int]) -> bool:
    labels = row.cells[: max(keys, default=0) + 2]
    return any(isinstance(cell, str) and not cell[:1].isdigit() and SUMMARY.fullmatch(cell.lower()) for cell in labels)
