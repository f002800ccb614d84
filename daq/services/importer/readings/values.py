"""The numbers in one column, in a known unit. Whatever could be read in two ways is refused."""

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
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.text.message import Message

_UNIT_CHOICES = {
    TEMPERATURE_C.noun: ("C", "K", "F"),
    DURATION_S.noun: ("h", "d", "min", "weeks", "months"),
    LENGTH_MM.noun: ("mm", "um", "in"),
    FORCE_N.noun: ("N", "kgf", "lbf"),
    SHARE.noun: ("%", "fraction"),
}
_LARGEST = 1e15


@dataclass(frozen=True)
class Values:
    """The numbers in a column, converted, and the units that they were written in."""

    numbers: list[float | None]  # one a row, None where blank
    units: Sequence[Message | str] = ()
    in_per_cent: bool = False


def read_numbers(table: Table, column: Column, rows: Sequence[Row]) -> list[Number | None]:
    """Reads each cell's number with the unit written beside it, if any."""
    cells = [row.cell(column.index) for row in rows]
    known: dict[Cell, Number | None] = {}
    mark = None
    for row, cell in zip(rows, cells, strict=True):
        if cell in known:
            continue
        number = as_number(cell)
        if isinstance(number, Written):
            if number.ambiguous_mark:
                mark = mark or _decimal_mark(table, column, cells, row, number)
            number = Number(number.value(mark or "."), number.unit)
        if (number is None and not is_blank(cell)) or (number and not abs(number.value) <= _LARGEST):
            raise _not_a_number(table.sheet.place(row.number, column.header), cell)
        known[cell] = number
    return [known[cell] for cell in cells]


def _not_a_number(place: Message, cell: Cell) -> InputError:
    if str(cell).startswith("="):
        return InputError(Message("import.formula-without-result", place=place))
    answers = [Answer(Message("import.it-is-no-reading"), f'--missing "{cell}"')] if can_be_typed(str(cell)) else []
    return Question(Message("import.not-a-number", place=place, cell=quoted(cell)), *answers)


def _decimal_mark(table: Table, column: Column, cells: list[Cell], row: Row, ambiguous: Written) -> str:
    """Settles which mark is the decimal one, for a number such as 1,234: by the column, the table or the user."""
    if table.hints.decimal_mark:
        return table.hints.decimal_mark
    marks = decimal_marks(cells) or table.decimal_marks
    if len(marks) == 1:
        return next(iter(marks))
    mark = ambiguous.ambiguous_mark
    delimiter = table.sheet.delimiter
    if mark == "." and delimiter in (",", "") and not marks:
        return "."
    # Gauges give every reading to a thousandth, but times do run to thousands.
    all_alike = all(
        isinstance(n := as_number(c), Written) and n.ambiguous_mark == mark for c in cells if not is_blank(c)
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
        Message(
            "import.ambiguous-decimal-mark",
            place=table.sheet.place(row.number, column.header),
            cell=quoted(ambiguous.digits),
            with_comma=ambiguous.value(","),
            with_point=ambiguous.value("."),
        )
    )


def hinted_unit(table: Table, column: Column | None, name: str) -> str:
    """Gives the unit that the user gave for this column, by its header or by `name`."""
    units = table.hints.units
    by_header = (unit for header, unit in units.items() if column and column.answers_to(header))
    return next(by_header, units.get(name, ""))


def unit_options(name: str, dimension: Dimension) -> Message:
    first, *others = _UNIT_CHOICES[dimension.noun]
    return Message("import.unit-options", name=name, first=first, others=others)


def stated_unit(table: Table, column: Column, dimension: Dimension, name: str) -> str:
    """Gives the column's unit by its header or the user, or "" if neither gives one."""
    place = table.sheet.place(table.header.number, column.header)
    written = column.heading.unit
    given = hinted_unit(table, column, name)
    if given and not dimension.conversion(given):
        raise InputError(
            Message(
                "import.wrong-unit-given",
                place=place,
                unit=quoted(given),
                dimension=dimension.noun,
                options=unit_options(name, dimension),
            )
        )
    if not dimension.conversion(written):
        if any(map(str.isdigit, written)) and dimension is not SHARE:
            raise InputError(Message("import.scaled-unit", place=place, unit=quoted(written)))
        if written and not given:
            raise InputError(
                Message(
                    "import.unknown-unit",
                    place=place,
                    unit=quoted(written),
                    dimension=dimension.noun,
                    options=unit_options(name, dimension),
                )
            )
        return given
    # Fractions under a "%" header are common enough for the user to overrule it.
    if given and dimension is not SHARE and dimension.conversion(given) != dimension.conversion(written):
        raise InputError(Message("import.units-disagree", place=place, written=written, given=given))
    return given or written


def convert(
    table: Table, column: Column, rows: Sequence[Row], numbers: list[Number | None], dimension: Dimension, name: str
) -> Values:
    """Brings the numbers to the dimension's own unit. A unit in a cell overrules the column's."""
    unit = stated_unit(table, column, dimension, name)
    conversions = {own: dimension.conversion(own or unit) for own in {number.unit for number in numbers if number}}
    for row, number in zip(rows, numbers, strict=True):
        if number and number.unit and not conversions[number.unit]:
            place = table.sheet.place(row.number, column.header)
            raise InputError(
                Message("import.wrong-unit-in-cell", place=place, cell=quoted(number), dimension=dimension.noun)
            )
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
                Message(
                    "import.cell-without-unit",
                    place=table.sheet.place(row.number, column.header),
                    cell=str(number),
                    options=unit_options(name, dimension),
                )
            )
        else:
            raise InputError(
                Message(
                    "import.column-without-unit",
                    place=table.sheet.place(header=column.header),
                    options=unit_options(name, dimension),
                )
            )
    units = (spoken(own or unit, dimension) for own in sorted(conversions) if own or unit)
    return Values(values, list(dict.fromkeys(units)))


def read_quantity(table: Table, column: Column, rows: Sequence[Row], dimension: Dimension, name: str) -> Values:
    return convert(table, column, rows, read_numbers(table, column, rows), dimension, name)


def check_range(
    table: Table, column: Column, rows: Sequence[Row], values: Values, low: float, high: float, allowed: Message
) -> None:
    """Refuses the first value outside `low` to `high`. `allowed` explains that range."""
    unit = listed(values.units) if values.units else Message("import.plain-number")
    for row, value in zip(rows, values.numbers, strict=True):
        if value is not None and not low <= value <= high:
            raise InputError(
                Message(
                    "import.out-of-range",
                    place=table.sheet.place(row.number, column.header),
                    cell=quoted(row.cell(column.index)),
                    unit=unit,
                    allowed=allowed,
                )
            )
