"""Set and retention, which labs write as fractions or in per cent."""

from collections import defaultdict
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


def read_shares(
    sources: Sequence[tuple[Table, Column, Sequence[Row]]], name: str, *, is_lost: bool, sign: int = 1
) -> list[Values]:
    """Reads each column as fractions. Without a unit, the numbers must be possible in only one of the two ways."""
    numbers = [read_numbers(*source) for source in sources]
    if sign < 0:
        numbers = [[number and Number(-number.value, number.unit) for number in own] for own in numbers]
    # An early block of per cent may well stay below 1, so all that are headed alike are judged together.
    by_unit: dict[str, list[float]] = defaultdict(list)
    for (_, column, _), own in zip(sources, numbers, strict=True):
        by_unit[column.heading.unit] += (abs(n.value) for n in own if n and n.value and not n.unit)
    for sizes in by_unit.values():
        sizes.sort()
    result = []
    for (table, column, rows), own in zip(sources, numbers, strict=True):
        unit = stated_unit(table, column, SHARE, name)
        bare = by_unit[column.heading.unit]
        is_inferred = False
        has_bare = any(number and number.value and not number.unit for number in own)
        if has_bare and not hinted_unit(table, column, name):
            if not unit and not any(number and number.unit for number in own):
                unit = _only_possible_unit(table, column, bare, name, is_lost)
                is_inferred = unit == "%"
            if is_per_cent(unit):
                _refuse_fractions(table, column, rows, own, bare, name, is_lost)
        values = convert(table, replace(column, heading=replace(column.heading, unit=unit)), rows, own, SHARE, name)
        in_per_cent = values.units == ["%"] if values.units else is_per_cent(unit)
        read_as = Message("import.per-cent") if in_per_cent else Message("import.fractions")
        allowed = Message("import.share-range", name=name)
        check_range(table, column, rows, Values(values.numbers, [read_as]), LOWEST, HIGHEST, allowed)
        if is_inferred:
            read_as = Message("import.per-cent-inferred")
        result.append(Values(values.numbers, [read_as], in_per_cent))
    return result


def _only_possible_unit(table: Table, column: Column, bare: list[float], name: str, is_lost: bool) -> str:
    if _middle(bare) > HIGHEST:
        return "%"
    if is_lost and len(bare) > 1 and bare[-2] > _HIGHEST_SET:
        raise InputError(
            Message("import.fractions-or-per-cent", place=table.sheet.place(header=column.header), name=name)
        )
    return "fraction"


def _refuse_fractions(
    table: Table,
    column: Column,
    rows: Sequence[Row],
    numbers: list[Number | None],
    bare: list[float],
    name: str,
    is_lost: bool,
) -> None:
    """Refuses what looks like fractions under per cent, which would give a life that is far too long."""
    if bare[-1] <= (1 if is_lost else HIGHEST):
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
        if not is_lost and typical > 50 and number and not number.unit and 0 < number.value <= HIGHEST:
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
