"""Which columns say where a reading belongs (its temperature, time and specimen), and which hold readings."""

import re
from collections.abc import Sequence

from config.quantities import Dimension
from daq.services.importer.cells.numbers import as_number
from daq.services.importer.cells.sheet import Row, is_blank, printable, quoted
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, is_unit
from daq.services.importer.import_log import listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import MEASURES, Role
from daq.text.message import Message


def value_columns(table: Table) -> list[Column]:
    return [c for c in table.columns if c.heading.text and (c.role in (*MEASURES, None) or c.heading.is_label)]


def key_columns(table: Table, *roles: Role) -> list[Column]:
    """Gives the columns with the first of `roles` that any has."""
    found = ([c for c in table.having(role) if not c.heading.is_label] for role in roles)
    return next((columns for columns in found if columns), [])


def time_columns(table: Table) -> list[Column]:
    clocks = clock_columns(table) if table.having(Role.DATE) else []
    found = (
        [c for c in key_columns(table, role) if c not in clocks] for role in (Role.TIME, Role.DURATION, Role.CYCLES)
    )
    return next((columns for columns in found if columns), []) or _by_unit_alone(table, DURATION_S)


def clock_columns(table: Table) -> list[Column]:
    """Finds the columns of times of day. Beside a date, 09:30:00 is one of these and not an age."""
    unitless = (column for column in table.columns if column.role in (Role.TIME, None) and not column.heading.unit)
    return [column for column in unitless if re.match(r"\d\d?:\d\d", str(table.rows[0].cell(column.index)))]


def temperature_columns(table: Table) -> list[Column]:
    if any(column.heading.temperature_c is not None for column in table.columns):
        return key_columns(table, Role.TEMPERATURE)
    return key_columns(table, Role.TEMPERATURE) or _by_unit_alone(table, TEMPERATURE_C)


def _by_unit_alone(table: Table, dimension: Dimension) -> list[Column]:
    """Finds the only column with such a unit, in a header such as "Tiempo (h)" or in unheaded cells such as "8 d"."""
    found = [c for c in table.columns if c.role is None and c.heading.name and c.heading.dimension is dimension]
    first = (as_number(table.rows[0].cell(column.index)) for column in table.columns)
    found += [
        column
        for column, number in zip(table.columns, first, strict=True)
        if not column.heading.text and number and dimension.conversion(number.unit)
    ]
    headers_give_it = dimension is DURATION_S and any(c.heading.time_d is not None for c in table.columns)
    return found if len(found) == 1 and not headers_give_it else []


def specimen_columns(table: Table) -> list[Column]:
    def holds_units(column: Column) -> bool:
        cells = (str(row.cell(column.index)) for row in table.rows)
        return column.heading.name == "unit" and all(is_unit(cell) for cell in cells if cell)

    columns = [column for column in key_columns(table, Role.SPECIMEN) if not holds_units(column)]
    # Beside a column of specimens, a bare "ID" numbers the rows.
    return [column for column in columns if column.heading.name not in ("id", "编号")] or columns


def beside(table: Table, keys: list[Column], column: Column) -> list[Column]:
    """Gives those of `keys` that belong to `column`, where a table repeats them for each temperature."""
    left = [key for key in keys if key.index < column.index]
    if not left:
        return keys
    before = [c.index for c in value_columns(table) if c.index < left[-1].index and (c.role or c.heading.is_label)]
    return [key for key in left if key.index > max(before, default=-1)]


def labels(table: Table, rows: Sequence[Row], columns: Sequence[Column]) -> list[str]:
    """Gives each row's name in `columns`, as first spelt. Case and spacing do not make another specimen."""
    if not columns:
        return [""] * len(rows)
    spellings: dict[str, str] = {}

    def name_in(row: Row) -> str:
        cells = (row.cell(column.index) for column in columns)
        name = printable(" ".join(str(cell) for cell in cells if not is_blank(cell)))
        return spellings.setdefault(name.casefold().replace(" ", ""), name)

    for row in table.rows:
        name_in(row)
    return [name_in(row) for row in rows]


def headers(table: Table) -> Message:
    return listed(quoted(column.header) for column in table.columns if column.heading.text)
