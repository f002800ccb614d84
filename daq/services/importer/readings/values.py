"""The numbers in one column, in a known unit. Whatever could be read in two ways is refused."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from config.errors import InputError
from config.quantities import Dimension
from daq.services.importer.cells.numbers import Written, as_number, decimal_marks
from daq.services.importer.cells.sheet import Cell, Number, Row, is_blank, quoted
from daq.services.importer.cells.units import DURATION_S, FORCE_N, LENGTH_MM, SHARE, TEMPERATURE_C, spoken
from daq.services.importer.import_log import listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role

_UNIT_CHOICES = {
    TEMPERATURE_C.noun: ("C", "K", "F"),
    DURATION_S.noun: ("h", "d", "min", "weeks"),
    LENGTH_MM.noun: ("mm", "um", "in"),
    FORCE_N.noun: ("N", "kgf", "lbf"),
    SHARE.noun: ("%", "fraction"),
}
_LARGEST = 1e15
RAW_DIMENSIONS = {Role.THICKNESS: LENGTH_MM, Role.FORCE: FORCE_N}


@dataclass(frozen=True)
class Values:
    numbers: list[float | None]  # one a row, None where blank
    unit: str  # as the file or the user gave it


def read_numbers(table: Table, column: Column, rows: Sequence[Row]) -> list[Number | None]:
    """Each cell's number with the unit written beside it, if any."""
    cells = [row.cell(column.index) for row in rows]
    numbers: list[Number | None] = []
    mark = None
    for row, cell in zip(rows, cells, strict=True):
        number = as_number(cell)
        if isinstance(number, Written):
            if number.doubtful_mark:
                mark = mark or _decimal_mark(table, column, cells, row, number)
            number = Number(number.value(mark or "."), number.unit)
        if not is_blank(cell) and (number is None or not math.isfinite(number.value) or abs(number.value) > _LARGEST):
            raise InputError(f"{table.sheet.place(row.number, column.header)}: {_why_not_a_number(cell)}")
        numbers.append(number)
    return numbers


def _why_not_a_number(cell: Cell) -> str:
    if str(cell).startswith("="):
        return "holds a formula with no result. Open the file in Excel and save it again."
    return f"{quoted(cell)} is not a number that can be used. Correct it, or leave the cell empty."


def _decimal_mark(table: Table, column: Column, cells: list[Cell], row: Row, doubtful: Written) -> str:
    """Which mark is the decimal one, for a number such as 1,234: by the column, the table or the user."""
    if table.hints.decimal_mark:
        return table.hints.decimal_mark
    marks = decimal_marks(cells) or table.decimal_marks
    if len(marks) == 1:
        return next(iter(marks))
    mark = doubtful.doubtful_mark
    delimiter = table.sheet.delimiter
    if mark == "." and delimiter in (",", "") and not marks:
        return "."
    # Gauges give every reading to a thousandth, but times do run to thousands.
    all_alike = all(
        isinstance(n := as_number(c), Written) and n.doubtful_mark == mark for c in cells if not is_blank(c)
    )
    is_time = column.heading.dimension is DURATION_S or column.role in (
        Role.TIME,
        Role.DURATION,
        Role.CYCLES,
        Role.LIFE,
    )
    if mark and all_alike and not is_time and not marks and (mark == "." or delimiter != ","):
        return mark
    raise InputError(
        f"{table.sheet.place(row.number, column.header)}: {quoted(doubtful.digits)} could mean "
        f"{doubtful.value(','):g} or {doubtful.value('.'):g}. Say which mark comes before decimals, with "
        "--decimal comma or --decimal point."
    )


def hinted_unit(table: Table, column: Column | None, name: str) -> str:
    """The unit that the user gave for this column, by its header or by `name`."""
    units = table.hints.units
    by_header = (unit for header, unit in units.items() if column and column.answers_to(header))
    return next(by_header, units.get(name, ""))


def unit_options(name: str, dimension: Dimension) -> str:
    first, *others = _UNIT_CHOICES[dimension.noun]
    return f"--unit {name}={first} (or {', '.join(others)})"


def stated_unit(table: Table, column: Column, dimension: Dimension, name: str) -> str:
    """The column's unit by its header or the user, or "" if neither gives one."""
    place = table.sheet.place(table.header.number, column.header)
    written = column.heading.unit
    given = hinted_unit(table, column, name)
    if given and not dimension.conversion(given):
        raise InputError(
            f"{place}: {quoted(given)} is not a unit of {dimension.noun}. Give {unit_options(name, dimension)}."
        )
    if not dimension.conversion(written):
        if written and not given:
            raise InputError(
                f"{place}: {quoted(written)} is not a known unit of {dimension.noun}. "
                f"Correct the header, or give {unit_options(name, dimension)}."
            )
        return given
    # Fractions under a "%" header are common enough for the user to overrule it.
    if given and dimension is not SHARE and dimension.conversion(given) != dimension.conversion(written):
        raise InputError(f"{place}: the header says {written} but --unit says {given}. Correct one of them.")
    return given or written


def convert(
    table: Table, column: Column, rows: Sequence[Row], numbers: list[Number | None], dimension: Dimension, name: str
) -> Values:
    """The numbers in the dimension's own unit. A unit in a cell overrules the column's."""
    unit = stated_unit(table, column, dimension, name)
    conversions = {own: dimension.conversion(own or unit) for own in {number.unit for number in numbers if number}}
    for row, number in zip(rows, numbers, strict=True):
        if number and number.unit and not conversions[number.unit]:
            place = table.sheet.place(row.number, column.header)
            raise InputError(f"{place}: {quoted(number)} is not a {dimension.noun}. Correct the cell or its format.")
    values: list[float | None] = []
    for row, number in zip(rows, numbers, strict=True):
        if number is None:
            values.append(None)
        elif conversion := conversions[number.unit]:
            # Rounded so that 194 °F and 90 °C are the same temperature.
            values.append(round(number.value * conversion[0] + conversion[1], 9))
        elif number.value == 0 and dimension is not TEMPERATURE_C:
            values.append(0.0)
        elif len(conversions) > 1:
            raise InputError(
                f"{table.sheet.place(row.number, column.header)}: {number} has no unit, though others in the column "
                f"have. Write it in the cell, or give {unit_options(name, dimension)}."
            )
        else:
            raise InputError(
                f"{table.sheet.place(header=column.header)}: has no unit. "
                f"Write it in the header, or give {unit_options(name, dimension)}."
            )
    return Values(values, listed(spoken(own or unit, dimension) for own in sorted(conversions) if own or unit))


def read_quantity(table: Table, column: Column, rows: Sequence[Row], dimension: Dimension, name: str) -> Values:
    return convert(table, column, rows, read_numbers(table, column, rows), dimension, name)


def check_range(
    table: Table, column: Column, rows: Sequence[Row], values: Values, low: float, high: float, allowed: str
) -> None:
    for row, value in zip(rows, values.numbers, strict=True):
        if value is not None and not low <= value <= high:
            raise InputError(
                f"{table.sheet.place(row.number, column.header)}: {quoted(row.cell(column.index))} cannot be right "
                f"(read as {values.unit or 'a plain number'}; {allowed}). Correct the cell or the unit."
            )
