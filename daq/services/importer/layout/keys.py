"""Which columns say where a reading belongs (its temperature, time and specimen), and which hold readings."""

from collections.abc import Iterable, Sequence
from functools import cache
from weakref import WeakKeyDictionary

from config.group import WARMEST_ROOM_C
from config.quantities import Dimension
from daq.services.importer.cells.numbers import as_number, is_reading, rough_value
from daq.services.importer.cells.sheet import Cell, Row, is_blank, printable, quoted
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, looks_like_unit
from daq.services.importer.dates.ages import date_columns
from daq.services.importer.import_log import listed
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import parse_heading
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import COMPANIONS, MEASURES, NO_AGE_METER, RECOVERY, Role
from daq.text.message import Message

_CELLS_LOOKED_AT = 50
_VALUE_COLUMNS: WeakKeyDictionary[Table, list[Column]] = WeakKeyDictionary()


def first_cells(table: Table, column: Column) -> list[Cell]:
    """Gives enough of a column's filled cells to tell what kind it is."""
    cells = []
    for row in table.rows:
        if (cell := row.cell(column.index)) != "" and not is_blank(cell):
            cells.append(cell)
            if len(cells) == _CELLS_LOOKED_AT:
                break
    return cells


def value_columns(table: Table) -> list[Column]:
    """Gives the headed columns that may hold readings, of whatever quantity."""
    if table not in _VALUE_COLUMNS:
        keys = {column.index for column in (*time_columns(table), *temperature_columns(table), *date_columns(table))}
        _VALUE_COLUMNS[table] = [
            column
            for column in table.columns
            if (column.heading.text or column.role) and column.index not in keys and _may_hold_readings(table, column)
        ]
    return _VALUE_COLUMNS[table]


def _may_hold_readings(table: Table, column: Column) -> bool:
    if column.role in (*MEASURES, *COMPANIONS, Role.READING):
        return True
    is_open = column.role is None or (column.heading.is_label and column.role is not Role.IGNORED)
    return is_open and any(map(is_reading, first_cells(table, column)))


def key_columns(table: Table, *roles: Role) -> list[Column]:
    """Gives the columns with the first of `roles` that any has."""
    found = ([c for c in table.having(role) if not c.heading.is_label] for role in roles)
    return next((columns for columns in found if columns), [])


def time_columns(table: Table) -> list[Column]:
    dates = {column.index for column in date_columns(table)}
    for role in (Role.TIME, Role.DURATION, Role.CYCLES, Role.INTERVAL):
        if found := [column for column in key_columns(table, role) if column.index not in dates]:
            return found
    in_headers = {column.heading.time_d for column in table.columns} - {None}
    if len(in_headers) > 2:
        return []
    months = [
        c for c in key_columns(table, Role.SEASON) if c.index not in dates and not dates and _counts_ageing(table, c)
    ]
    # Beside the ages, a column with only "30 min" and "24 h" tells tests apart.
    timed = [
        column
        for column in _by_unit_alone(table, DURATION_S, None)
        if not (RECOVERY.search(column.label.rest) or NO_AGE_METER.search(column.label.rest))
    ]
    counts = {column: len(set(first_cells(table, column))) for column in timed}
    in_groups = (parse_heading(str(cell)) for c in table.having(Role.GROUP) for cell in first_cells(table, c)[:9])
    if in_headers or any(label.time_d for label in in_groups):
        return [column for column, count in counts.items() if count > 2]
    return [column for column, count in counts.items() if count > 2 or count == max(counts.values())] or months


def _counts_ageing(table: Table, column: Column) -> bool:
    """Tells months of ageing, which start again for each oven, from the months of a year."""
    values = [rough_value(cell) for cell in first_cells(table, column)]
    return None not in values and len(set(values)) < len(values) and set(values) != set(range(1, 13))


def temperature_columns(table: Table) -> list[Column]:
    found = key_columns(table, Role.TEMPERATURE)
    if len({column.heading.temperature_c for column in table.columns} - {None}) > 1:
        return [column for column in found if not _is_the_room(table, column)]
    if found or any(column.heading.temperature_c is not None for column in table.columns):
        return found
    unnamed = _by_unit_alone(table, TEMPERATURE_C, None)
    return [
        c for c in unnamed or _by_unit_alone(table, TEMPERATURE_C, Role.CLIMATE) if not _is_the_room(table, c)
    ] or unnamed


def _is_the_room(table: Table, column: Column) -> bool:
    values = (rough_value(row.cell(column.index)) for row in table.rows)
    is_celsius = TEMPERATURE_C.conversion(column.heading.unit or "c") == TEMPERATURE_C.conversion("c")
    known = [value for value in values if value is not None]
    return not known or (max(known) <= WARMEST_ROOM_C if is_celsius else len(set(known)) == 1)


def _by_unit_alone(table: Table, dimension: Dimension, role: Role | None) -> list[Column]:
    """Finds the columns with such a unit, in a header such as "Tiempo (h)" or in cells such as "8 d"."""

    def has_it(column: Column) -> bool:
        if column.heading.name and column.heading.dimension is dimension:
            return not column.heading.is_label
        numbers = [as_number(cell) for cell in first_cells(table, column)]
        return 2 * sum(bool(number and dimension.conversion(number.unit)) for number in numbers) > len(numbers)

    return [column for column in table.having(role) if has_it(column)]


def specimen_columns(table: Table) -> list[Column]:
    columns = [column for column in key_columns(table, Role.SPECIMEN) if not holds_units(table, column)]
    # Beside a column of specimens, a bare "ID" numbers the rows.
    return [column for column in columns if column.heading.name not in ("id", "编号")] or columns


def holds_units(table: Table, column: Column) -> bool:
    cells = first_cells(table, column)
    return bool(cells) and all(looks_like_unit(text := str(cell)) and not text.isupper() for cell in cells)


def beside(table: Table, keys: list[Column], column: Column) -> list[Column]:
    """Gives those of `keys` that belong to `column`, where a table repeats them for each block."""
    if len(keys) < 2:
        return keys
    in_block = [key for key in keys if any(key.block) and key.is_within(column)]
    keys = in_block or keys
    left = [key for key in keys if key.index < column.index]
    if not left:
        return keys
    readings = (c for c in value_columns(table) if c.heading.is_label or names_quantity(c.heading) or any(c.block))
    before = [c.index for c in readings if c.index < left[-1].index]
    return [key for key in left if key.index > max(before, default=-1)]


def labels(rows: Iterable[Row], columns: Sequence[Column]) -> list[str]:
    """Gives each row's name in `columns`, as first spelt. Case and spacing do not make another specimen."""
    spellings: dict[str, str] = {}
    indices = [column.index for column in columns]

    @cache
    def name_of(*cells: Cell) -> str:
        name = printable(" ".join(str(cell) for cell in cells if not is_blank(cell)))
        return spellings.setdefault(name.casefold().replace(" ", ""), name)

    return [name_of(*map(row.cell, indices)) if indices else "" for row in rows]


def headers(table: Table) -> Message:
    return listed(quoted(column.header) for column in table.columns if column.heading.text)
