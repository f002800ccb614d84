"""Failure limits as typed (set=31%), brought to the scale of the series that they apply to."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from analysis import Change, Relative, Series
from analysis.readings import FailureLimit
from config.errors import InputError
from daq.services.importer.cells.numbers import split_number
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.cells.units import LENGTH_MM, is_per_cent
from daq.services.importer.hints import Hints
from daq.services.importer.layout.headings import fold, same_header
from daq.services.importer.layout.vocabulary import CHANGE, Role
from daq.services.importer.readings.properties import SOURCES, Property
from daq.services.importer.readings.series import rises
from daq.text.message import Message

_WITH_ANY_UNIT = re.compile(r"([-+\d.,]+) *([^\W\d][^=]{0,15})")  # such as Shore A, which its column must then have


@dataclass(frozen=True)
class TypedLimit:
    """A limit as the user gave it, before the table says what it means."""

    name: str
    number: float
    unit: str
    is_signed: bool = False

    def __str__(self) -> str:
        return f"{self.name}={self.number:{'+' if self.is_signed else ''}g}{self.unit}"

    def refusal(self, cure: Message) -> InputError:
        return InputError(Message("import.bad-limit", limit=str(self), cure=cure))


def parse_limit(text: str) -> TypedLimit:
    name, _, level = (part.strip() for part in text.replace("＝", "=").rpartition("="))
    number = split_number(level)
    if number is None and (own_unit := _WITH_ANY_UNIT.fullmatch(level)) and (number := split_number(own_unit[1])):
        number = replace(number, unit=own_unit[2])
    if not name or not number or not math.isfinite(number.value()):
        raise InputError(Message("import.unreadable-limit", limit=quoted(text)))
    if number.ambiguous_mark == ",":
        raise InputError(
            Message("import.ambiguous-limit", limit=text, with_point=number.value("."), with_comma=number.value(","))
        )
    return TypedLimit(name, number.value(), number.unit, is_signed=fold(level).startswith(("+", "-")))


def level_of(
    limit: TypedLimit, wanted: Property, series: Series, factor: float, hints: Hints
) -> tuple[FailureLimit, Message]:
    """Gives the limit in the series' scale, and its name for the user."""
    if series.scale == "raw":
        return _raw_level(limit, wanted, series)
    name = fold(limit.name)
    if limit.unit and not is_per_cent(limit.unit) and wanted.name in ("set", "retention"):
        share = _set_at_thickness(limit, hints)
        name = "set"
        words = Message(
            "import.thickness-level", name=limit.name, thickness=limit.number, unit=limit.unit, per_cent=share * 100
        )
    else:
        share = _share(limit, wanted, factor)
        words = Message("import.share-level", name=limit.name, per_cent=math.copysign(share, factor) * 100)
    if not 0 < share < 1:
        raise limit.refusal(Message("import.level-range", most=math.copysign(100, factor)))
    is_other_way = {name, wanted.name} == {"set", "retention"}
    return round(1 - share if is_other_way else share, 12), words


def _share(limit: TypedLimit, wanted: Property, factor: float) -> float:
    is_thickness = wanted.role is Role.THICKNESS and fold(limit.name) not in ("set", "retention")
    if is_thickness or fold(limit.name) == "thickness":
        raise limit.refusal(Message("import.thickness-needs-unit"))
    if is_per_cent(limit.unit):
        return limit.number / math.copysign(100, factor)
    if wanted.role is None and not limit.unit:
        return limit.number * factor
    in_per_cent = fold(limit.name) not in SOURCES and is_per_cent(wanted.first_column.heading.unit)
    if limit.unit or limit.number == 1 or (wanted.role is Role.FORCE and limit.number > 1):
        raise limit.refusal(
            Message("import.level-in-per-cent", name=limit.name, example=70 if wanted.name != "set" else 30)
        )
    return limit.number / 100 if in_per_cent or limit.number > 1 else limit.number


def _set_at_thickness(limit: TypedLimit, hints: Hints) -> float:
    conversion = LENGTH_MM.conversion(limit.unit)
    if not conversion or fold(limit.name) in ("set", "retention"):
        raise limit.refusal(Message("import.level-in-per-cent", name="set", example=30))
    if not hints.cord_mm or not hints.spacer_mm:
        raise limit.refusal(Message("import.thickness-needs-cord"))
    return (hints.cord_mm - limit.number * conversion[0]) / (hints.cord_mm - hints.spacer_mm)


def _raw_level(limit: TypedLimit, wanted: Property, series: Series) -> tuple[FailureLimit, Message]:
    # In a column that itself holds changes, or goes below zero, a sign is that of a level.
    holds_changes = re.search(CHANGE, fold(wanted.first_column.header)) or np.min(series.value, initial=1) <= 0
    is_change = limit.is_signed and not holds_changes
    if is_per_cent(limit.unit):
        per_cent = limit.number + (100 if is_change else 0)
        if per_cent <= 0 or per_cent == 100:
            raise limit.refusal(Message("import.relative-level-range"))
        return Relative(per_cent / 100), Message("import.relative-level", name=limit.name, per_cent=per_cent)
    column = wanted.first_column
    in_brackets = column.header.partition("(")[2].rstrip(") ")
    if limit.unit and fold(limit.unit) != column.heading.unit and not same_header(limit.unit, in_brackets):
        raise limit.refusal(Message("import.level-in-own-unit"))
    if is_change and limit.number:
        return Change(limit.number), Message("import.change-level", name=limit.name, change=limit.number)
    level = f"{limit.number:g} {limit.unit}".strip()
    return limit.number, Message("import.raw-level", name=limit.name, level=level)


def strictest_first(levels: list[FailureLimit], series: Series) -> list[FailureLimit]:
    """Sorts levels in the order in which an ageing seal reaches them."""
    if len({(isinstance(level, Relative), isinstance(level, Change)) for level in levels}) > 1:
        raise InputError(Message("import.mixed-levels", name=series.name))
    rising = series.scale == "loss"
    if series.scale == "raw":
        rising = rises(series.temperature_c, series.time_d, series.value)
    return sorted(dict.fromkeys(levels), key=level_number, reverse=not rising)


def level_number(level: FailureLimit) -> float:
    if isinstance(level, Change):
        return level.amount
    return level.fraction if isinstance(level, Relative) else level
