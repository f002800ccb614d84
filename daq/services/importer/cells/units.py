"""The units that a table's headers and cells may name."""

import re
from dataclasses import replace
from functools import lru_cache

from config import quantities
from config.messages import alternatives
from config.quantities import FRACTION, Dimension
from daq.text.message import Message


def _also_spelt(dimension: Dimension, spellings: dict[str, str]) -> Dimension:
    """Adds spellings to a dimension's units, since tables are typed in more languages than plans are."""
    more = {word: dimension.units[unit] for unit, words in spellings.items() for word in words.split()}
    return replace(dimension, units=dimension.units | more)


TEMPERATURE_C = _also_spelt(quantities.TEMPERATURE_C, {"c": "°с"})  # a Cyrillic letter, which looks the same
SECONDS_A_DAY = 86400
_MONTH = {"mo": (365.25 / 12 * SECONDS_A_DAY, 0.0)}
DURATION_S = _also_spelt(
    replace(quantities.DURATION_S, units=quantities.DURATION_S.units | _MONTH),
    {
        "min": "minuten 分",
        "h": "std std. stunde stunden heure heures horas ore ч 시간",
        "d": "tage tagen j jour jours dias días giorni 日 日间 сут 일",
        "w": "woche wochen semaine semaines semanas settimane 周间 週",
        "mo": "mos month months monat monate monaten mois meses mesi 个月",
        "y": "yrs jahre jahren ans",
    },
)
LENGTH_MM = _also_spelt(quantities.LENGTH_MM, {"um": "micron microns 微米"})
FORCE_N = _also_spelt(quantities.FORCE_N, {"n": "牛顿"})
_PLAIN = dict.fromkeys(("fraction", "frac", "-", "1"), (1.0, 0.0))
SHARE = Dimension(Message("import.dimension-share"), "30 %", FRACTION.units | _PLAIN, alternatives("%", "fraction"))
_OTHER_UNITS = re.compile(
    r"-|[kmg]?pa|psi|[km]?g|shore ?[admo0]*|sh ?a|irhd.{0,2}|[a-z]+/[a-z]+[²³23]?|% ?r\.?[hf]\.?", re.I
)
_NAMES: dict[str, Message | str] = {symbol: symbol for symbol in ("°C", "K", "°F", "N", "kN", "%")} | {
    "s": Message("import.seconds"),
    "min": Message("import.minutes"),
    "h": Message("import.hours"),
    "d": Message("import.days"),
    "w": Message("import.weeks"),
    "mo": Message("import.months"),
    "y": Message("import.years"),
}


@lru_cache(maxsize=1024)
def dimension_of(unit: str) -> Dimension | None:
    dimensions = (SHARE, TEMPERATURE_C, DURATION_S, LENGTH_MM, FORCE_N)
    return next((dimension for dimension in dimensions if dimension.conversion(unit)), None)


def looks_like_unit(text: str) -> bool:
    """Whether a cell of a row of units is one, though perhaps of a property that is read in its own unit."""
    return is_unit(text) or bool(_OTHER_UNITS.fullmatch(text))


def is_unit(text: str) -> bool:
    return any(char.isalpha() or char in "%％℃℉" for char in text) and dimension_of(text) is not None


def spoken(unit: str, dimension: Dimension) -> Message | str:
    """Gives the usual name of a unit, however the file spells it."""
    conversion = dimension.conversion(unit)
    return next(
        (_NAMES[symbol] for symbol in _NAMES if conversion and dimension.conversion(symbol) == conversion), unit
    )


def is_per_cent(unit: str) -> bool:
    return FRACTION.conversion(unit) is not None
