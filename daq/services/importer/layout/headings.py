"""What one label says, be it a header, a title or a word at the start of a row."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from math import isclose

from config.quantities import Dimension
from daq.services.importer.cells.numbers import OTHER_MARK, split_number, without_tolerance
from daq.services.importer.cells.units import (
    DURATION_S,
    FORCE_N,
    LENGTH_MM,
    SECONDS_A_DAY,
    SHARE,
    TEMPERATURE_C,
    dimension_of,
    is_unit,
    looks_like_unit,
)
from daq.services.importer.layout.vocabulary import (
    AVERAGE,
    BASELINE,
    FILLER,
    MEAN_SIGN,
    MEASURES,
    MEDIAN,
    NAMINGS,
    NOT_AN_AGE,
    POLYMER,
    RECOVERY,
    STANDARD,
    STATISTIC,
    SUMMARY,
    Role,
    Statistic,
    role_named,
)

_QUANTITY = re.compile(
    r"(?<![\d.,])((?:(?<![^\s(=:])-)?\d+(?:[.,]\d+)*) ?((?:° ?|deg ?)[cf](?![a-z])|[a-z]+|[\u4e00-\u9fff]{1,3})"
)
_TEMPERATURE_BAND = re.compile(r"(?<![\w.,])(\d{2,3}) ?[-–~] ?(\d{2,3})(?= ?°?[cf]\b)")
_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_WORD = re.compile(r"°[cf](?![a-z])|[%‰]|[a-z]+|[^\W\da-z_]+")
_COUNTED = re.compile(r"(天|日|小时|分钟|周|个月)数$")
_SYMBOLS = {"1-ε": Role.RETENTION, "1-cs": Role.RETENTION, "1-set": Role.RETENTION, "p": Role.RETENTION}
_SYMBOLS |= {"h0": Role.FIRST_THICKNESS, "f0": Role.FIRST_FORCE, "hs": Role.SPACER}
_FORCE_RATIO = re.compile(r"\bf ?(?:t|\(t\))? ?/ ?f ?(?:0|\(0\))")
_BASELINES = {Role.THICKNESS: Role.FIRST_THICKNESS, Role.FORCE: Role.FIRST_FORCE}
# A letter that means one thing or another by its unit: T (°C) and t (h).
_LETTERS: list[tuple[tuple[str, ...], Dimension, Role]] = [
    (("t",), TEMPERATURE_C, Role.TEMPERATURE),
    (("t", "τ"), DURATION_S, Role.TIME),
    (("cycle",), DURATION_S, Role.PERIOD),
    (("h", "ht", "hr", "t", "ti", "tf"), LENGTH_MM, Role.THICKNESS),
    (("ts", "tn"), LENGTH_MM, Role.SPACER),
    (("f", "ft"), FORCE_N, Role.FORCE),
]
_LONE_UNIT = re.compile(r"(?:[(\[/] ?|\bin )(°?[^\W\d]+)(?![\w/])|(?<!\d)(?<!\d )(%|°[cf])")
_SCALED_UNIT = re.compile(r"(?:[×*]|\bx) ?10|\b10 ?\^|\b1e[+-]?\d|(?:(?<=time)|(?<=时间)) ?[(\[/] ?10")
_PLAINER = str.maketrans(
    "−溫時間壓縮變數試樣驗鐘週號編點測圧験値標準応緩後過変復規ヶ箇個",
    "-温时间压缩变数试样验钟周号编点测压验值标准应缓后过变复规个个个",
)
# Words that are units only beside a number or in brackets.
_HOURS = re.compile(r"(?<=\d) ?时间|(?<=[(\[])时间(?=[)\]])|(?<=时间[/_ ])时间$")
_MONTHS = re.compile(r"(?<=[(\[/])月(?!\w)|(?<!个)月(?=数)|か月|(?<=°C . \d)月|(?<=°C . \d\d)月|(?<=\d)月(?=\W*\d+°C)")
_HUMIDITY = re.compile(r"(\d+(?:[.,]\d)?) ?% ?r\.? ?[hf]\b\.?|(?:\brh|湿度)[ :=]*(\d+(?:[.,]\d)?) ?%")
_WITH_SCATTER = re.compile(r"(?:±|\+/-) ?(?:sd|s|σ|sem?)\b|(?<=mean) ?\((?:sd|s|σ|sem?)\)")
# What numbers one of a series: "3", "B" and "IV", but not "25 %".
_SERIAL = re.compile(r"(?<![\d.])\d++(?! ?(?:%|°|mm\b|min\b|[hd]\b))|(?<![\w/°])(?:[a-z]|[ivx]{2,4})(?![\w/])")
_BARE_LETTERS = {"t": Role.TIME, "T": Role.TEMPERATURE}
_ROMAN_NUMERALS = ("ii", "iii", "iv", "vi", "vii", "viii", "ix")
_LONGEST = 200


@dataclass(frozen=True)
class Heading:
    """A label, parsed."""

    text: str = ""
    name: str = ""  # its words without unit, numbers and filler, run together
    role: Role | None = None
    unit: str = ""  # as written, and perhaps not one that we know
    temperature_c: float | None = None
    time_d: float | None = None
    number: str = ""  # if the cell is a number and nothing else
    statistic: Statistic | None = None
    humidity_percent: float | None = None
    names: tuple[tuple[Role, str], ...] = ()  # of the material or lot that it mentions
    rest: str = ""  # the text, folded, without the conditions and names that it states
    is_room_assumed: bool = False  # its temperature is only a word for the room

    @property
    def is_average(self) -> bool:
        return self.statistic is Statistic.MEAN

    @property
    def states_condition(self) -> bool:
        return self.temperature_c is not None or self.time_d is not None

    @property
    def dimension(self) -> Dimension | None:
        return dimension_of(self.unit)

    @property
    def is_unit(self) -> bool:
        """Whether it is a unit and nothing else."""
        written = self.rest.strip("()[]/ ") or self.unit
        return not self.name and self.unit != "-" and looks_like_unit(written) and not self.states_condition

    @property
    def is_label(self) -> bool:
        """Whether it only tells a column from its neighbours ("90 °C", "#2", "B", "Point 3"), naming no quantity."""
        if self.role in (Role.SPECIMEN, Role.POINT):
            return bool(re.search(r"\d|(?<![a-z/])[a-z]$", self.rest) or self.names)
        if self.role in (Role.TEMPERATURE, Role.GROUP):
            return self.temperature_c is not None or (self.role is Role.GROUP and self.rest[-1:].isdigit())
        if self.role is Role.TIME:
            return self.time_d is not None
        is_letter = (_is_letter(self.name) and self.text.lower() not in ("n°", "nº")) or bool(
            self.statistic and SUMMARY.fullmatch(self.rest)
        )
        is_numbered = self.name in ("no", "nr", "号", "run") and bool(re.search(r"\d", self.rest))
        is_numbered = is_numbered or self.name in _ROMAN_NUMERALS
        return self.role is None and (is_letter or is_numbered or (not self.name and self.rest != "#"))


def fold(text: str) -> str:
    """Gives the text in lower case, with plain signs, no accents and its words apart."""
    text = unicodedata.normalize(
        "NFKD", re.sub("[º˚]", "°", text.replace("x̄", "ø").replace("X̄", "ø")).translate(_PLAINER)
    )
    text = unicodedata.normalize("NFC", re.sub(r"(?<=[A-Za-z])[\u0300-\u036f]", "", text))
    text = _MONTHS.sub("个月", _HOURS.sub("小时", text))
    return " ".join(re.sub(r"(?<=[a-z]{3})(?=[A-Z])|_", " ", text).lower().split())


def same_header(one: str, other: str) -> bool:
    return fold(one).replace(" ", "") == fold(other).replace(" ", "")


@lru_cache(maxsize=4096)
def shape_of(label: str) -> str:
    """Gives a label without its serial numbers. Labels of one shape, such as "S1" and "S2", number like things."""
    numbered = _SERIAL.sub(lambda serial: "#" if serial[0].isdigit() else "@", fold(label).replace("#", " "))
    return re.sub(r"[^\w#@%]*([#@])[^\w#@%]*", r"\1", numbered)


def quantities_in(text: str, dimension: Dimension) -> list[tuple[str, float]]:
    """Finds each quantity of one dimension in folded text, as written and in the dimension's own unit."""
    found = []
    for match in _QUANTITY.finditer(text):
        number = split_number(match[1])
        letters = match[2]
        # Chinese puts no space after a unit.
        units = [letters] if letters < "\u4e00" else [letters[:size] for size in (3, 2, 1)]
        unit = next((unit for unit in units if dimension.conversion(unit)), None)
        is_specimen = dimension is TEMPERATURE_C and len(match[1] + letters) == 2  # "1C", after 1A and 1B
        if number and unit and not is_specimen and (conversion := dimension.conversion(unit)):
            # Hours pass a thousand and are never given to a thousandth; 1,095 d could be either.
            ambiguous = number.ambiguous_mark
            if ambiguous and not (dimension is DURATION_S and conversion[0] < SECONDS_A_DAY):
                continue
            value = round(number.value(OTHER_MARK[ambiguous or ","]) * conversion[0] + conversion[1], 9)
            found.append((text[match.start() : match.start(2) + len(unit)], value))
    return found


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    text = " ".join(text.split())
    if (number := split_number(text.rstrip("°度 ")) or split_number(text)) and not number.unit:
        return Heading(text, number=number.digits, rest=number.digits)
    if text in _BARE_LETTERS:
        return Heading(text, name="t", role=_BARE_LETTERS[text], rest="t")
    # A corner cell names both axes, as in "time (h) \ temperature (°C)"; the first is its own column's.
    rest = fold(f"{number.digits} {number.unit}" if number else text[:_LONGEST].partition("\\")[0])
    rest = STANDARD.sub(" ", _TEMPERATURE_BAND.sub(_middle_of_band, without_tolerance(rest)))
    if BASELINE.fullmatch(rest):
        return Heading(text, time_d=0.0)
    if (scaled := _SCALED_UNIT.search(rest)) and not quantities_in(rest, TEMPERATURE_C):
        # Reported later as a unit that is not known.
        return replace(_name_and_unit(rest[: scaled.start()]), text=text, unit=rest[scaled.start() :].strip("()[]/ "))
    humidity = _HUMIDITY.search(rest)
    rest = _HUMIDITY.sub(" ", _WITH_SCATTER.sub(" ", rest))
    if (
        RECOVERY.match(rest)
        and _name_and_unit(RECOVERY.sub(" ", rest)).role in (Role.TIME, None)
        and quantities_in(rest, DURATION_S)
    ):
        celsius = quantities_in(rest, TEMPERATURE_C)  # "Recovery time 30 min" is no age
        rest = rest.replace(celsius[0][0], "").strip() if celsius else rest
        return Heading(text, name=rest, temperature_c=celsius[0][1] if celsius else None, rest=rest)
    fixed: list[float | None] = []
    for dimension, scale in ((TEMPERATURE_C, 1), (DURATION_S, SECONDS_A_DAY)):
        found = quantities_in(rest, dimension)
        # "70 °C (158 °F)" is one temperature.
        is_one = bool(found) and all(isclose(value, found[0][1], rel_tol=0.01) for _, value in found)
        fixed.append(found[0][1] / scale if is_one else None)
        for written, _ in found if is_one else ():
            rest = rest.replace(written, " ", 1)
    rest, names = _without_names(rest, text)
    if fixed[1] is not None and _name_and_unit(rest).role not in MEASURES:
        rest = RECOVERY.sub(" ", rest)  # "Set, 30 min recovery"
    rest = re.sub(r"[(\[]\s*[)\]]", " ", rest)
    rest = " ".join(rest.replace("+/-", "±").split()).strip(" .,;:/@×-")
    statistic = _statistic(rest)
    heading = Heading(name=rest) if statistic is Statistic.OTHER else _name_and_unit(rest)
    return replace(
        heading,
        text=text,
        temperature_c=fixed[0],
        time_d=0.0 if fixed[1] is None and BASELINE.fullmatch(rest) else fixed[1],
        statistic=statistic,
        humidity_percent=float((humidity[1] or humidity[2]).replace(",", ".")) if humidity else None,
        names=names,
        rest=rest,
    )


def _without_names(folded: str, text: str) -> tuple[str, tuple[tuple[Role, str], ...]]:
    """Takes out the material and the lot, and gives each as `text` spells it."""
    names = {}
    for role, pattern in NAMINGS.items():
        if found := pattern.search(folded):
            names[role] = (found["free"] or found["code"]).strip(" .-/")
            folded = folded.replace(found[0], " ")
    if len(polymers := POLYMER.findall(folded)) == 1:
        names[Role.MATERIAL] = f"{polymers[0]} {names.get(Role.MATERIAL, '')}".strip()
        folded = folded.replace(polymers[0], " ")
    spelt = {role: re.search(re.escape(name) + r"(?![a-z])", text, re.IGNORECASE) for role, name in names.items()}
    return folded, tuple((role, found[0] if found else names[role].upper()) for role, found in spelt.items())


def _statistic(text: str) -> Statistic | None:
    """Gives the statistic that a label names. Beside a quantity's name, only a mean or a median counts."""
    other = STATISTIC.search(text) or re.search(r"\bmin\b", text)
    for statistic, pattern in ((Statistic.MEAN, AVERAGE), (Statistic.MEDIAN, MEDIAN)):
        if (found := pattern.search(text)) and not (other and other.start() < found.start()):
            return statistic
    if SUMMARY.fullmatch(text):
        return Statistic.MEAN if MEAN_SIGN.match(text) else Statistic.OTHER
    return None


def _middle_of_band(band: re.Match[str]) -> str:
    """Replaces a narrow band by its middle: "68-72 °C" is 70 °C, but "12-70C" is specimen 12."""
    low = int(band[1])
    high = int(band[2])
    return f"{(low + high) / 2:g}" if 0 < high - low <= 10 else band[0]


def _name_and_unit(text: str) -> Heading:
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
        return Heading(name="".join(words), unit=unit, role=Role.IGNORED)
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
    return Heading(name=name, role=role, unit=unit)


def _unit_position(words: list[str]) -> int | None:
    """Finds the unit, which stands last ("time h") or is too long to be anything else ("days aged", "% set")."""
    if words and is_unit(words[-1]) and (len(words) > 1 or not _is_letter(words[0])):
        return len(words) - 1
    return next((at for at, word in enumerate(words) if is_unit(word) and (len(word) > 3 or word[0] in "%°")), None)


def _is_letter(word: str) -> bool:
    return len(word) == 1 and word.isascii() and word.isalpha()


def _role(name: str, unit: str, words: list[str], alone: bool) -> Role | None:
    dimension = dimension_of(unit)
    for letters, wanted, meaning in _LETTERS:
        if name in letters and dimension is wanted:
            return meaning
    if not dimension and role_named("".join(words)) is Role.GROUP:
        return Role.GROUP  # "oven ID" without its filler would name specimens
    if not name:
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


def unit_mentioned(texts: Iterable[str], dimension: Dimension) -> str:
    """Finds a unit that stands by itself in a title or a header, as in "Set (%)" but not in "30 % squeeze"."""
    for text in texts:
        for found in _LONE_UNIT.finditer(fold(text[:_LONGEST])):
            if is_unit(unit := "".join(found.groups(""))) and dimension.conversion(unit):
                return unit
    return ""
