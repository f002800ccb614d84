"""Set and retention, which labs write as fractions or in per cent."""

from collections.abc import Sequence
from dataclasses import replace

from config.errors import InputError
from daq.services.importer.cells.sheet import Number, Row, quoted
from daq.services.importer.cells.units import SHARE, is_per_cent
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.table import Table
from daq.services.importer.readings.values import Values, check_range, convert, hinted_unit, read_numbers, stated_unit

# Gauge noise takes a reading a little past 0 or 100 %, and a seal may stiffen before it relaxes.
LOWEST = -0.3
HIGHEST = 1.5
PER_CENT = "per cent"
_HIGHEST_SET = 1.05


def read_shares(table: Table, columns: Sequence[Column], rows: Sequence[Row], name: str) -> list[Values]:
    """Each column as fractions. Without a unit, the numbers must be possible in only one of the two ways."""
    numbers = [read_numbers(table, column, rows) for column in columns]
    bare = sorted(abs(n.value) for own in numbers for n in own if n and n.value and not n.unit)
    result = []
    for column, own in zip(columns, numbers, strict=True):
        unit = stated_unit(table, column, SHARE, name)
        reason = ""
        has_bare = any(number and number.value and not number.unit for number in own)
        if has_bare and not hinted_unit(table, column, name):
            if not unit and not any(number and number.unit for number in own):
                unit = _only_possible_unit(table, column, bare, name)
                reason = " (no unit is given, but the numbers are too large for fractions)" if unit == "%" else ""
            if is_per_cent(unit):
                _refuse_fractions(table, column, rows, own, bare, name)
        values = convert(table, replace(column, heading=replace(column.heading, unit=unit)), rows, own, SHARE, name)
        values = Values(values.numbers, PER_CENT if is_per_cent(values.unit or unit) else "fractions")
        check_range(table, column, rows, values, LOWEST, HIGHEST, f"{name} runs from 0 to about 100 %")
        result.append(Values(values.numbers, values.unit + reason))
    return result


def _only_possible_unit(table: Table, column: Column, bare: list[float], name: str) -> str:
    if _middle(bare) > HIGHEST:
        return "%"
    if name == "set" and len(bare) > 1 and bare[-2] > _HIGHEST_SET:
        raise InputError(
            f"{table.sheet.place(header=column.header)}: has no unit, and could be fractions or per cent. "
            f"Write it in the header, or give --unit {name}=% or --unit {name}=fraction."
        )
    return "fraction"


def _refuse_fractions(
    table: Table, column: Column, rows: Sequence[Row], numbers: list[Number | None], bare: list[float], name: str
) -> None:
    """Fractions taken for per cent would give a life that is far too long."""
    if bare[-1] <= (1 if name == "set" else HIGHEST):
        raise InputError(
            f"{table.sheet.place(header=column.header)}: is marked as per cent, but its largest value is "
            f"{bare[-1]:g}, like a fraction. Say which it is, with --unit {name}=fraction or --unit {name}=%."
        )
    typical = _middle(bare)
    for row, number in zip(rows, numbers, strict=True):
        if name != "set" and typical > 50 and number and not number.unit and 0 < number.value <= HIGHEST:
            raise InputError(
                f"{table.sheet.place(row.number, column.header)}: {quoted(number)} looks like a fraction among per "
                f"cent. Correct it, or confirm it with --unit {name}=%."
            )


def _middle(ascending: list[float]) -> float:
    return ascending[len(ascending) // 2]
