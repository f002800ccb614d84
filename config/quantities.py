"""Quantities as people type them ("90 °C", "8 d", "1,85 mm"), turned into one unit for each dimension."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import timedelta

from config.messages import Coded, Message, Parameter, alternatives

_NUMBER_AND_UNIT = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d{1,3})?)(.*)")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "º": "°", "˚": "°"})
_MAX_LENGTH = 64


def fold(text: str) -> str:
    """Returns typed text in lower case, with full-width and look-alike signs made plain."""
    return unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).strip().lower()


@dataclass(frozen=True)
class Dimension:
    """The units of one kind of quantity, each as (factor, offset) to the first."""

    noun: Coded | str
    example: str
    units: dict[str, tuple[float, float]]
    usual_units: Parameter

    def conversion(self, unit: str) -> tuple[float, float] | None:
        """Returns the factor and offset from `unit` to this dimension's own, or None for a unit that it lacks."""
        return self.units.get("".join(fold(unit).split()))

    def parse(self, written: object) -> float:
        """Returns the value in this dimension's own unit, or raises a ValueError that says what to write instead."""
        if isinstance(written, bool) or not isinstance(written, str | int | float):
            raise ValueError(Message("config.quantity-not-text", noun=self.noun, example=self.example))
        text = str(written)
        match = _NUMBER_AND_UNIT.fullmatch(fold(text)) if len(text) <= _MAX_LENGTH else None
        if not match:
            raise ValueError(
                Message("config.quantity-unreadable", text=text[:_MAX_LENGTH], noun=self.noun, example=self.example)
            )
        number, unit = match.groups()
        if not unit:
            raise ValueError(
                Message("config.quantity-without-unit", text=text, example=self.example, units=self.usual_units)
            )
        if _MAYBE_THOUSANDS.fullmatch(number):
            thousands = number.replace(",", "")
            decimal = number.replace(",", ".")
            raise ValueError(Message("config.quantity-ambiguous", text=text, thousands=thousands, decimal=decimal))
        conversion = self.conversion(unit)
        if conversion is None:
            raise ValueError(Message("config.quantity-wrong-unit", text=text, noun=self.noun, units=self.usual_units))
        value = float(number.replace(",", ".")) * conversion[0] + conversion[1]
        if not math.isfinite(value):
            raise ValueError(Message("config.quantity-too-large", text=text, example=self.example))
        # Rounded so that "194 °F" and "90 °C" are the same number.
        return round(value, 9)


def _units(*rows: tuple[str, float] | tuple[str, float, float]) -> dict[str, tuple[float, float]]:
    return {name: (row[1], row[2] if len(row) == 3 else 0.0) for row in rows for name in row[0].split()}


TEMPERATURE_C = Dimension(
    Message("config.dimension-temperature"),
    "90 °C",
    _units(
        ("°c c oc degc celsius 摄氏度", 1), ("k kelvin", 1, -273.15), ("°f f degf fahrenheit 华氏度", 5 / 9, -160 / 9)
    ),
    alternatives("°C", "K", "°F"),
)
DIFFERENCE_K = Dimension(
    Message("config.dimension-temperature-difference"),
    "2 K",
    _units(("k °c c degc", 1), ("°f f degf", 5 / 9)),
    alternatives("K", "°C", "°F"),
)
DURATION_S = Dimension(
    Message("config.dimension-time"),
    "8 d",
    _units(
        ("s sec second seconds 秒", 1),
        ("ms", 0.001),
        ("min mins minute minutes 分钟", 60),
        ("h hr hrs hour hours 小时", 3600),
        ("d day days 天", 86400),
        ("w wk wks week weeks 周", 7 * 86400),
        ("y yr year years 年", 365 * 86400),
    ),
    alternatives("s", "min", "h", "d", "weeks", "years"),
)
LENGTH_MM = Dimension(
    Message("config.dimension-length"),
    "2.5 mm",
    _units(("mm 毫米", 1), ("μm um", 0.001), ("cm", 10), ("in inch inches", 25.4)),
    alternatives("mm", "µm", "cm", "in"),
)
FORCE_N = Dimension(
    Message("config.dimension-force"),
    "25 N",
    _units(("n newton newtons 牛", 1), ("kn", 1000), ("kgf", 9.80665), ("gf", 0.00980665), ("lbf", 4.4482216152605)),
    alternatives("N", "kN", "kgf", "gf", "lbf"),
)
RATE_K_PER_MIN = Dimension(
    Message("config.dimension-ramp-rate"),
    "5 K/min",
    _units(("k/min °c/min c/min", 1), ("k/h °c/h c/h", 1 / 60), ("°f/min f/min", 5 / 9)),
    alternatives("K/min", "K/h"),
)
ENERGY_KJ_PER_MOL = Dimension(
    Message("config.dimension-molar-energy"),
    "90 kJ/mol",
    _units(("kj/mol", 1), ("kcal/mol", 4.184), ("ev", 96.485332)),
    alternatives("kJ/mol", "eV"),
)
SIZE_MB = Dimension(
    Message("config.dimension-size"), "500 MB", _units(("mb", 1), ("gb", 1000), ("tb", 1e6)), alternatives("MB", "GB")
)
FRACTION = Dimension(Message("config.dimension-percentage"), "30 %", _units(("% pct percent", 0.01)), "%")


def single_unit(noun: str, unit: str) -> Dimension:
    """Returns the dimension of a user's own property, which has one unit and converts from no other."""
    return Dimension(noun, f"50 {unit}", {"".join(fold(unit).split()): (1, 0)}, unit)


def format_duration(duration: timedelta) -> str:
    """Returns a planned time as a plan would give it, in the largest unit that keeps it whole."""
    seconds = round(duration.total_seconds())
    for unit, size in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds and seconds % size == 0:
            return f"{seconds // size} {unit}"
    return f"{seconds} s" if seconds < 120 else f"{seconds / 60:.1f} min"
