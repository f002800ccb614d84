"""Set and retention, which labs write as fractions or in per cent."""

from collections.abc import Sequence
from dataclasses import replace

from config.errors import InputError
from daq.services.importer.cells.sheet import Number, Row, quoted
from daq.services.importer.cells.units import SHARE, is_per_cent
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.table import Table
from daq.services.importer.readings.values import Values, check_range, convert, hinted_unit, read_numbers, stated_unit
from daq.text.message import Message

# Gauge noise takes a reading a little past 0 or 100 %, and a seal may stiffen before it relaxes.
LOWEST = -0.3
HIGHEST = 1.5
_HIGHEST_SET = 1.05


def read_shares(table: Table, columns: Sequence[Column], rows: Sequence[Row], name: str) -> list[Values]:
    """Reads each column as fractions. Without a unit, the numbers must be possible in only one of the two ways."""
    numbers = [read_numbers(table, column, rows) for column in columns]
    bare = sorted(abs(n.value) for own in numbers for n in own if n and n.value and not n.unit)
    result = []
    for column, own in zip(columns, numbers, strict=True):
        unit = stated_unit(table, column, SHARE, name)
        is_inferred = False
        has_bare = any(number and number.value and not number.unit for number in own)
        if has_bare and not hinted_unit(table, column, name):
            if not unit and not any(number and number.unit for number in own):
                unit = _only_possible_unit(table, column, bare, name)
                is_inferred = unit == "%"
            if is_per_cent(unit):
                _refuse_fractions(table, column, rows, own, bare, name)
        values = convert(table, replace(column, heading=replace(column.heading, unit=unit)), rows, own, SHARE, name)
        in_per_cent = values.units == ["%"] if values.units else is_per_cent(unit)
        read_as = Message("import.per-cent") if in_per_cent else Message("import.fractions")
        allowed = Message("import.share-range", name=name)
        check_range(table, column, rows, Values(values.numbers, [read_as]), LOWEST, HIGHEST, allowed)
        if is_inferred:
            read_as = Message("import.per-cent-inferred")
        result.append(Values(values.numbers, [read_as], in_per_cent))
    return result


def _only_possible_unit(table: Table, column: Column, bare: list[float], name: str) -> str:
    if _middle(bare) > HIGHEST:
        return "%"
    if name == "set" and len(bare) > 1 and bare[-2] > _HIGHEST_SET:
        raise InputError(
            Message("import.fractions-or-per-cent", place=table.sheet.place(header=column.header), name=name)
        )
    return "fraction"


def _refuse_fractions(
    table: Table, column: Column, rows: Sequence[Row], numbers: list[Number | None], bare: list[float], name: str
) -> None:
    """Refuses what looks like fractions under per cent, which would give a life that is far too long."""
    if bare[-1] <= (1 if name == "set" else HIGHEST):
        raise InputError(
            Message(
                "import.fractions-marked-per-cent",
                place=table.sheet.place(header=column.header),
                largest=bare[-1],
                name=name,
            )
        )
    typical = _middle(bare)
    for row, number in zip(rows, numbers, strict=True):
        if name != "set" and typical > 50 and number and not number.unit and 0 < number.value <= HIGHEST:
            raise InputError(
                Message(
                    "import.fraction-among-per-cent",
                    place=table.sheet.place(row.number, column.header),
                    cell=quoted(number),
                    name=name,
                )
            )


def _middle(ascending: list[float]) -> float:
    return ascending[len(ascending) // 2]
