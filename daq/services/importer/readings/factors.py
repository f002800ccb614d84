"""Each row's material, lot and humidity, and which of them set readings apart."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from config.errors import InputError
from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.cells.units import is_per_cent
from daq.services.importer.import_log import listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import beside, key_columns, labels
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.values import Values, check_range, read_numbers
from daq.text.message import Message

_NOT_A_MATERIAL = re.compile("property|quantity")


class Factors(NamedTuple):
    """What a row says of its reading, besides temperature, time and specimen. Each is empty if it says nothing."""

    material: str = ""
    lot: str = ""
    humidity_percent: float | None = None


class MaterialName(NamedTuple):
    """What has a life of its own: a compound, or one of its lots. Both are empty in a table of one material."""

    compound: str = ""
    lot: str = ""
    own: str = ""  # a name that is not made of those two

    def __str__(self) -> str:
        return self.own or f"{self.compound} {self.lot}".strip()


def factors_of(table: Table, column: Column, rows: Sequence[Row]) -> list[Factors]:
    materials, lots, humidities = (
        beside(table, key_columns(table, role), column) for role in (Role.MATERIAL, Role.LOT, Role.HUMIDITY)
    )
    for key in materials:
        kinds = set(labels(table, rows, [key])) - {""}
        if len(kinds) > 1 and _NOT_A_MATERIAL.match(key.heading.name):
            raise InputError(
                Message(
                    "import.several-properties",
                    place=table.sheet.place(header=key.header),
                    kinds=listed(map(quoted, sorted(kinds))),
                    header=quoted(key.header),
                )
            )
    percent = _humidities(table, humidities[0], rows) if humidities else [None] * len(rows)
    return list(map(Factors, labels(table, rows, materials), labels(table, rows, lots), percent))


def _humidities(table: Table, column: Column, rows: Sequence[Row]) -> list[float | None]:
    numbers = read_numbers(table, column, rows)
    units = {column.heading.unit, *(number.unit for number in numbers if number)}
    in_per_cent = any(is_per_cent(unit) or "%" in unit for unit in units)
    are_fractions = not in_per_cent and all(number.value <= 1 for number in numbers if number)
    values = [round(number.value * (100 if are_fractions else 1), 6) if number else None for number in numbers]
    check_range(table, column, rows, Values(values), 0, 100, Message("import.humidity-range"))
    return values
