"""What one label says, be it a header, a title or a word at the start of a row."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import isclose

from config.quantities import Dimension
from daq.services.importer.cells.numbers import OTHER_MARK, split_number, without_tolerance
from daq.services.importer.cells.units import (
    DURATION_S,
    SECONDS_A_DAY,
    TEMPERATURE_C,
    dimension_of,
    is_unit,
    looks_like_unit,
)
from daq.services.importer.layout.roles import Named, is_letter, name_and_unit
from daq.services.importer.layout.vocabulary import (
    AVERAGE,
    BASELINE,
    MEAN_SIGN,
    MEASURES,
    MEDIAN,
    NAMINGS,
    POLYMER,
    RECOVERY,
    STANDARD,
    STATISTIC,
    SUMMARY,
    Role,
    Statistic,
)

_QUANTITY = re.compile(
    r"(?<![\d.,])((?:(?<![^\s(=:])-)?\d+(?:[.,]\d+)*) ?((?:° ?|deg ?)[cf](?![a-z])|[a-z]+|[\u4e00-\u9fff]{1,3})"
)
_TEMPERATURE_BAND = re.compile(r"(?<![\w.,])(\d{2,3}) ?[-–~] ?(\d{2,3})(?= ?°?[cf]\b)")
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
_DIGITS = re.compile(r"\d+")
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
    def is_point(self) -> bool:
        """Whether it names a place on a specimen."""
        return (self.role is Role.POINT and self.is_label) or bool(re.fullmatch(r"[Pp] ?\d+", self.text))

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
        is_short = (is_letter(self.name) and self.text.lower() not in ("n°", "nº")) or bool(
            self.statistic and SUMMARY.fullmatch(self.rest)
        )
        is_numbered = self.name in ("no", "nr", "号", "run") and bool(re.search(r"\d", self.rest))
        is_numbered = is_numbered or self.name in _ROMAN_NUMERALS
        return self.role is None and (is_short or is_numbered or (not self.name and self.rest != "#"))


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


def shape_of(label: str) -> str:
    """Gives a label without its serial numbers. Labels of one shape, such as "S1" and "S2", number like things."""
    return _shape(with_plain_numbers(label))


def with_plain_numbers(label: str) -> str:
    """Makes each number in a label 1, so that thousands of specimens' names need to be understood only once."""
    return _DIGITS.sub("1", label)


@lru_cache(maxsize=4096)
def _shape(label: str) -> str:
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
            # Hours pass a thousand, and weeks and months do not; 1,095 d could be either.
            ambiguous = number.ambiguous_mark
            if ambiguous and not (dimension is DURATION_S and conversion[0] != SECONDS_A_DAY):
                continue
            mark = OTHER_MARK[ambiguous] if ambiguous and conversion[0] < SECONDS_A_DAY else ambiguous or "."
            value = round(number.value(mark) * conversion[0] + conversion[1], 9)
            value = abs(value) if dimension is DURATION_S else value  # "90C-8d"
            found.append((text[match.start() : match.start(2) + len(unit)], value))
    return found


@lru_cache(maxsize=8192)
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
        name, role, _ = name_and_unit(rest[: scaled.start()])
        return Heading(text, name, role, unit=rest[scaled.start() :].strip("()[]/ "))
    humidity = _HUMIDITY.search(rest)
    rest, celsius = _without_quantity(_HUMIDITY.sub(" ", _WITH_SCATTER.sub(" ", rest)), TEMPERATURE_C)
    without_time, seconds = _without_quantity(rest, DURATION_S)
    if seconds and _is_recovery_time(rest, without_time):
        return Heading(text, name=rest.strip(), temperature_c=celsius, rest=rest.strip())  # "Recovery 30 min" is no age
    rest, names = _without_names(without_time, text)
    if seconds is not None and name_and_unit(rest).role not in MEASURES:
        rest = RECOVERY.sub(" ", rest)  # "Set, 30 min recovery"
    rest = " ".join(re.sub(r"[(\[]\s*[)\]]", " ", rest).replace("+/-", "±").split()).strip(" .,;:/@×-")
    statistic = _statistic(rest)
    return Heading(
        text,
        *(Named(rest) if statistic is Statistic.OTHER else name_and_unit(rest)),
        temperature_c=celsius,
        time_d=seconds / SECONDS_A_DAY if seconds is not None else 0.0 if BASELINE.fullmatch(rest) else None,
        statistic=statistic,
        humidity_percent=float((humidity[1] or humidity[2]).replace(",", ".")) if humidity else None,
        names=names,
        rest=rest,
    )


def _is_recovery_time(folded: str, without_time: str) -> bool:
    if RECOVERY.match(folded):
        return name_and_unit(RECOVERY.sub(" ", without_time)).role in (Role.TIME, None)
    words = name_and_unit(without_time)
    return words.name == "recovery" and not words.unit


def _without_quantity(folded: str, dimension: Dimension) -> tuple[str, float | None]:
    """Takes out the one temperature or time that a label states. "70 °C (158 °F)" is one."""
    found = quantities_in(folded, dimension)
    if len(found) == 2 and dimension is DURATION_S and _is_compound(folded, *found):
        return folded.replace(found[0][0], " ", 1).replace(found[1][0], " ", 1), found[0][1] + found[1][1]
    if not found or not all(isclose(value, found[0][1], rel_tol=0.01) for _, value in found):
        return folded, None
    for written, _ in found:
        folded = folded.replace(written, " ", 1)
    return folded, found[0][1]


def _is_compound(folded: str, larger: tuple[str, float], smaller: tuple[str, float]) -> bool:
    """Whether two times are one, as "9 w 1 d" is, and "7 d (168 h)" and "30 min 24 h" are not."""
    units = [DURATION_S.conversion(written.lstrip("0123456789., ")) or (0.0,) for written, _ in (larger, smaller)]
    is_adjacent = re.search(rf"{re.escape(larger[0])} ?\+? ?{re.escape(smaller[0])}", folded)
    return bool(is_adjacent) and units[0][0] > units[1][0] and smaller[1] <= units[0][0]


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


def unit_mentioned(texts: Iterable[str], dimension: Dimension) -> str:
    """Finds a unit that stands by itself in a title or a header, as in "Set (%)" but not in "30 % squeeze"."""
    for text in texts:
        for found in _LONE_UNIT.finditer(fold(text[:_LONGEST])):
            if is_unit(unit := "".join(found.groups(""))) and dimension.conversion(unit):
                return unit
    return ""
