"""What the words of a label name, and in which unit."""

import re
from typing import NamedTuple

from config.quantities import Dimension
from daq.services.importer.cells.units import (
    DURATION_S,
    FORCE_N,
    LENGTH_MM,
    SHARE,
    TEMPERATURE_C,
    dimension_of,
    is_unit,
)
from daq.services.importer.layout.vocabulary import (
    FILLER,
    MEASURES,
    NOT_AN_AGE,
    STATISTIC,
    Role,
    role_named,
)

_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_WORD = re.compile(r"°[cf](?![a-z])|[%‰]|[a-z]+|[^\W\da-z_]+")
_COUNTED = re.compile(r"(天|日|小时|分钟|周|个月)数$")
_SYMBOLS = {"1-ε": Role.RETENTION, "1-cs": Role.RETENTION, "1-set": Role.RETENTION, "p": Role.RETENTION}
_SYMBOLS |= {"h0": Role.FIRST_THICKNESS, "f0": Role.FIRST_FORCE, "hs": Role.SPACER}
_FORCE_RATIO = re.compile(r"\b([fσ]) ?(?:t|\(t\))? ?/ ?\1 ?(?:0|o\b|\(0\))")
_BASELINES = {Role.THICKNESS: Role.FIRST_THICKNESS, Role.FORCE: Role.FIRST_FORCE}
# A letter that means one thing or another by its unit: T (°C) and t (h).
_LETTERS: list[tuple[tuple[str, ...], Dimension, Role]] = [
    (("t",), TEMPERATURE_C, Role.TEMPERATURE),
    (("t", "τ"), DURATION_S, Role.TIME),
    (("cycle",), DURATION_S, Role.PERIOD),
    (("h", "ha", "hb", "hc", "ht", "hr", "t", "ti", "tf"), LENGTH_MM, Role.THICKNESS),
    (("to", "before", "initial", "original"), LENGTH_MM, Role.FIRST_THICKNESS),
    (("ts", "tn"), LENGTH_MM, Role.SPACER),
    (("f", "ft"), FORCE_N, Role.FORCE),
]


class Named(NamedTuple):
    """The words of a label, understood."""

    name: str  # without unit, numbers and filler, run together
    role: Role | None = None
    unit: str = ""


def name_and_unit(text: str) -> Named:
    """Reads folded text from which temperatures and times have been taken."""
    text = re.sub(r"\bdeg(?:rees?)?\.? ?([cf])\b|° ([cf])\b", r"°\1\2", text).replace("per cent", "%")
    text, ratios = _FORCE_RATIO.subn(" ", re.sub(r"^s/n$", "serial", text))
    text = re.sub(r"(zeit|dauer)\W*std\b\W*", r"\1 (h)", text)  # and no standard deviation
    asides = [aside.strip(" .").removeprefix("in ") for aside in _BRACKETS.findall(text)]
    text = _BRACKETS.sub(lambda aside: aside[0] if STATISTIC.search(aside[0]) else " ", text)
    unit = next((aside for aside in asides if dimension_of(aside) and aside != "1"), "")
    words = _WORD.findall(_COUNTED.sub(r" \1", text.strip()))
    alone = len(words) == 1
    is_calendar = alone and role_named(words[0]) is Role.SEASON
    if not unit and not is_calendar and (at := _unit_position(words)) is not None:
        unit = words.pop(at)
    if dimension_of(unit) is DURATION_S and NOT_AN_AGE.search(text):
        return Named(name="".join(words), unit=unit, role=Role.IGNORED)
    symbol = re.sub(rf"[\s,/]*{re.escape(unit)}$" if unit else "$", "", text.strip()).replace(" ", "")
    name = "".join(word if word.isascii() else FILLER.sub("", word) for word in words if not FILLER.fullmatch(word))
    role = _SYMBOLS.get(symbol) or _role(name, unit, words, alone)
    if ratios and (not name or role in (Role.FORCE, Role.RETENTION, Role.FORCE_RETENTION)):
        role = Role.FORCE_RETENTION
    if role in _BASELINES and re.search(r"[hft]0", text):
        role = _BASELINES[role]
    if symbol not in _SYMBOLS and re.match(r"(?:1|100) ?%? ?- ?\D", text):
        role = None  # one minus something is not that thing
    strange = (aside for aside in asides if re.fullmatch(r"\D[^ =]*", aside) and not FILLER.fullmatch(aside))
    unit = unit or next((aside for aside in strange if not role or role_named(aside) is not role), "")
    return Named(name=name, role=role, unit=unit)


def _unit_position(words: list[str]) -> int | None:
    """Finds the unit, which stands last ("time h") or is too long to be anything else ("days aged", "% set")."""
    if words and is_unit(words[-1]) and (len(words) > 1 or not is_letter(words[0])):
        return len(words) - 1
    return next((at for at, word in enumerate(words) if is_unit(word) and (len(word) > 3 or word[0] in "%°")), None)


def is_letter(word: str) -> bool:
    return len(word) == 1 and word.isascii() and word.isalpha()


def _role(name: str, unit: str, words: list[str], alone: bool) -> Role | None:
    dimension = dimension_of(unit)
    for letters, wanted, meaning in _LETTERS:
        if name in letters and dimension is wanted:
            return meaning
    if not dimension and role_named("".join(words)) is Role.GROUP:
        return Role.GROUP  # "oven ID" without its filler would name specimens
    if not name:
        if dimension is LENGTH_MM and words[:1] == ["after"]:
            return Role.THICKNESS
        if dimension is TEMPERATURE_C:
            return Role.TEMPERATURE
        if dimension is DURATION_S and not (alone and unit in ("min", "year", "年")):
            return Role.TIME
        return role_named("".join(words))  # "oven" is filler only beside another word
    role = role_named(name) or _role_before_symbol(name) or _role_in_two_languages(name)
    if role in MEASURES and (dimension is TEMPERATURE_C or (name == "recovery" and dimension not in (None, SHARE))):
        return None  # "set (°C)" is a setpoint
    if role is Role.FORCE and dimension is SHARE:
        return Role.FORCE_RETENTION
    return role


def _role_before_symbol(name: str) -> Role | None:
    """Gives the role of a name followed by its symbol or letter, as in "ageing time t" or "set B"."""
    found = re.fullmatch(r"(.{2,}?)(?:[abtτθεph]|ff?|cs)", name)
    return role_named(found[1]) if found else None


def _role_in_two_languages(name: str) -> Role | None:
    latin = role_named(re.sub("[^a-z]", "", name))
    return latin if latin is role_named(re.sub("[a-z]", "", name)) else None
