"""Numbers as they are typed into cells, with either decimal mark and perhaps a unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from daq.services.importer.cells.sheet import Cell, Number, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, dimension_of, is_unit

# Not Unicode normalisation, which would turn the footnote in "0.97¹" into a digit.
_PLAIN_SIGNS = str.maketrans(
    dict(zip("０１２３４５６７８９．，＋", "0123456789.,+", strict=True))
    | dict.fromkeys("−–‐‑－", "-")
    | dict.fromkeys("\xa0\u202f\u2009\u3000", " ")
    | {"’": "'"}
)
_DIGITS = (
    r"[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?"
    r"|[1-9]\d{0,2}(?:,\d{3})+\.\d+|[1-9]\d{0,2}(?:\.\d{3})+,\d+"
    r"|[1-9]\d{0,2}(?:(?:,\d{3}){2,}|(?:\.\d{3}){2,})"
    r"|(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d\d?\d?)?"
)
_NUMBER = re.compile(rf"(?:'|=\"|第)?([+-]?(?:{_DIGITS})) *(\D*?)\"?", re.ASCII)
_UNIT_FIRST = re.compile(r"(day|week|month|hour) ?(\d+)", re.ASCII | re.IGNORECASE)
_UNIT_INITIALS = "dwmhDWMH第"  # the only letters that a number may start with
_HOURS_AND_MINUTES = re.compile(r"(\d+):([0-5]\d):([0-5]\d)", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_TOLERANCE = r"(?:±|\+/?-) ?\d[\d.,]*"
# Before the unit, as in (70 ± 2) °C, or after it with a unit of its own, as in 70 °C ± 2 K.
_TOLERANCES = re.compile(
    rf"\(([\d.,]+) ?{_TOLERANCE}\)|(?<=\d) ?{_TOLERANCE}|(?<![\d ]) ?{_TOLERANCE}(?: ?(?:°[CF]|[℃℉%]|[KCh]\b))?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?", re.ASCII)
# The scatter or count behind a number, as in "2.67 (0.3)" or "2.67 [n = 3]".
_ASIDE = re.compile(r"(?<=[\d%]) ?[(\[（](?:(?:n|s|sd|σ) ?[=:]? ?|±|\+/?-)?\d[\d.,;~% -]*[)\]）]$", re.IGNORECASE)
_BETWEEN_NUMBERS = re.compile(r"\s*[/;；、|]\s*|[,，]?\s+(?![%\s])|(?<=\.\d),|(?<=\.\d\d),|(?<=\.\d{3}),")
_SLASHED_DATE = re.compile(r"(?:(?:19|20)\d\d/\d\d?/\d\d?|\d\d?/\d\d?/(?:19|20)\d\d)(?![\d/.,])")
_LONGEST = 40
_LONGEST_LIST = 200
FOOTNOTE_SIGNS = "*†‡"
OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True, slots=True)
class Written:
    """A number as a cell spells it, before its decimal mark is settled."""

    digits: str
    unit: str

    @property
    def ambiguous_mark(self) -> str | None:
        """Gives the mark in a number such as 1,234, which may be a little over one or over a thousand."""
        return self.digits[-4] if _EITHER_WAY.fullmatch(self.digits) else None

    @property
    def decimal_mark(self) -> str | None:
        """Gives the decimal mark that this number proves to be in use, if it proves one."""
        last = max(self.digits.rfind("."), self.digits.rfind(","))
        if last < 0 or self.ambiguous_mark:
            return None
        mark = self.digits[last]
        return mark if self.digits.count(mark) == 1 else OTHER_MARK[mark]

    def value(self, mark_if_ambiguous: str = ".") -> float:
        mark = self.decimal_mark or mark_if_ambiguous
        return float(self.digits.replace(OTHER_MARK[mark], "").replace(mark, ".").replace(" ", "").replace("'", ""))


def without_tolerance(text: str) -> str:
    return _TOLERANCES.sub(r"\1", text) if "±" in text or "+" in text else text


@lru_cache(maxsize=65536)
def split_number(text: str) -> Written | None:
    """Gives the digits and the unit, if `text` is one number and nothing else."""
    if len(text) > _LONGEST or (text[:1].isalpha() and text[0] not in _UNIT_INITIALS):
        return None
    if _PLAIN.fullmatch(text):
        return Written(text, "")
    text = without_tolerance(_ASIDE.sub("", text.translate(_PLAIN_SIGNS))).rstrip(FOOTNOTE_SIGNS)
    if found := _NUMBER.fullmatch(text):
        return Written(found[1], found[2]) if not found[2] or is_unit(found[2]) else None
    if found := _UNIT_FIRST.fullmatch(text):
        return Written(found[2], found[1])
    if found := _HOURS_AND_MINUTES.fullmatch(text):
        return Written(str(int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3])), "s")
    return None


def as_number(cell: Cell) -> Number | Written | None:
    return cell if isinstance(cell, Number) else split_number(cell)


def is_number(cell: Cell) -> bool:
    return as_number(cell) is not None


def split_list(cell: Cell) -> list[str]:
    """Gives the numbers of a cell that holds several, as in "2.6 / 2.7 / 2.8", and nothing for any other cell."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_LIST or cell[:1].isalpha() or is_number(cell):
        return []
    pieces = [] if _SLASHED_DATE.match(cell) else _BETWEEN_NUMBERS.split(cell)
    are_numbers = all(_is_one_reading(piece) or is_blank(piece) for piece in pieces)
    return pieces if are_numbers and sum(map(is_number, pieces)) > 1 else []


def is_reading(cell: Cell) -> bool:
    """Whether a cell holds numbers other than a temperature or a time with its unit, which may be a label."""
    return _is_one_reading(cell) or bool(split_list(cell))


def holds_numbers(cell: Cell) -> bool:
    return is_number(cell) or bool(split_list(cell))


def _is_one_reading(cell: Cell) -> bool:
    number = as_number(cell)
    return number is not None and dimension_of(number.unit) not in (TEMPERATURE_C, DURATION_S)


def rough_value(cell: Cell) -> float | None:
    """Gives a cell's number as it is written, for comparing it with its neighbours. 1,234 is a little over one."""
    number = as_number(cell)
    if isinstance(number, Written):
        return number.value(number.ambiguous_mark or ".")
    return number.value if number else None


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    numbers = map(as_number, set(cells))
    return {mark for number in numbers if isinstance(number, Written) and (mark := number.decimal_mark)}
