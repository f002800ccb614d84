"""One date or time of day, as loggers, spreadsheets and people write it."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from daq.services.importer.cells.sheet import Cell, Number
from daq.services.importer.dates.words import MONTHS, WEEKDAY
from daq.services.importer.layout.headings import fold

ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = date(1970, 1, 1).toordinal()
_SERIAL_OF_EPOCH = 25569
_YEARS = range(1850, 2100)
_FIRST_OF_LAST_CENTURY = 60
_LONGEST = 60

_BEFORE_NOON = "am|a\\.m\\.|上午|午前|오전"
_AFTER_NOON = "pm|p\\.m\\.|下午|午後|오후"
_HALF = f"{_BEFORE_NOON}|{_AFTER_NOON}"
_CLOCK_START = re.compile(
    r"(?:(?:[上下]午|午[前後]|오[전후]) ?)?(?<!\d)\d\d?(?:[:：时時点시]|h\d| ?[ap]m\b)|(?<=\d )\d\d?\.\d\d(?:\.\d\d)?$",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    rf"(?P<before>{_HALF})? ?(?P<hour>\d\d?)"
    r"(?:[:.h时点시] ?(?:(?P<minute>[0-5]?\d)(?:[:.分분] ?(?:(?P<second>[0-5]?\d(?:[.,]\d+)?)[秒초]?)?)?)?)?"
    rf" ?(?P<after>{_HALF})? ?(?P<zone>z|uhr|h|[a-z]{{1,3}}[tcz])?"
    r" ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
_SUMMER_ZONE = re.compile("[a-z]+dt|[cew]est|bst|mesz")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T _]?(\d\d)(\d\d)?(\d\d)?Z?)?", re.ASCII)
_SERIAL = re.compile(r"[2-6]\d{4}(?:[.,]\d+)?", re.ASCII)  # a spreadsheet's count of days
_UNIX = re.compile(r"(1[0-8]\d{8})(?:\d{3}|[.,]\d+)?", re.ASCII)
_MARKED = re.compile(r"(?:(\d{4}|\d\d) ?[年년] ?)?(\d\d?) ?[月월] ?(?:(\d\d?) ?[日号일]?)?", re.ASCII)
_ERA = re.compile(r"(令和|平成)(\d\d?|元)(?=年)")
_YEAR_BEFORE_ERA = {"令和": 2018, "平成": 1988}
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|at)\b|(?<=\d)t$")


class Day(NamedTuple):
    """A day of the calendar, or a whole month."""

    year: int | None
    month: int
    day: int | None

    def since_1970(self, year_if_none: int = 2000) -> int:
        return date(self.year or year_if_none, self.month, self.day or 1).toordinal() - _EPOCH


class Clock(NamedTuple):
    """A time of day, and how far its zone is ahead of UTC, both in days."""

    time: float
    zone: float | None = None


def text_of(cell: Cell) -> str:
    return f"{cell.value:.15g} {cell.unit}".strip() if isinstance(cell, Number) else cell


def split_stamp(text: str) -> tuple[str, Clock | None]:
    """Parts the date from the time of day. Where that cannot be read, it stays with the date and spoils it."""
    if text[:5].isdigit() and (counted := _from_digits(text)):
        return counted
    found = _CLOCK_START.search(text) if len(text) <= _LONGEST else None
    if not found:
        return text, None
    day, rest = text[: found.start()], text[found.start() :]
    if not day:
        rest, _, day = rest.rpartition(" ")
    elif rest[-5:-4] == " " and rest[-4:].isdigit():  # Thu Jan 5 14:00:00 2023
        day, rest = day + rest[-4:], rest[:-5]
    clock = read_clock(rest)
    return (day, clock) if clock else (text, None)


def _from_digits(text: str) -> tuple[str, Clock | None] | None:
    if found := _COMPACT.fullmatch(text):
        clock = found[4] and read_clock(":".join(found.groups("00")[3:]))
        return None if clock is None and found[4] else ("-".join(found.groups()[:3]), clock or None)
    if _SERIAL.fullmatch(text):
        days, seconds = divmod(round((float(text.replace(",", ".")) - _SERIAL_OF_EPOCH) * 86400), 86400)
    elif found := _UNIX.fullmatch(text):
        days, seconds = divmod(int(found[1]), 86400)
    else:
        return None
    return date.fromordinal(days + _EPOCH).isoformat(), Clock(seconds / 86400)


@lru_cache(maxsize=4096)
def read_clock(text: str) -> Clock | None:
    found = _CLOCK.fullmatch(fold(text[:_LONGEST]))
    if not found:
        return None
    hour = int(found["hour"])
    half = found["before"] or found["after"]
    if half and hour <= 12:
        hour = hour % 12 + 12 * bool(re.fullmatch(_AFTER_NOON, half))
    elif not half and found["minute"] is None and not re.search("[时時点시]", text):
        return None
    seconds = hour * 3600 + int(found["minute"] or 0) * 60 + float((found["second"] or "0").replace(",", "."))
    zone = None
    if found["sign"]:
        zone = int(found["sign"] + "1") * (int(found["hours"]) + int(found["minutes"] or 0) / 60) / 24
    elif found["zone"]:
        zone = bool(_SUMMER_ZONE.fullmatch(found["zone"])) / 24  # only a change of zone matters
    return Clock(seconds / 86400, zone) if seconds <= 86400 else None


@lru_cache(maxsize=4096)
def days_meant(text: str) -> dict[str, Day]:
    """Gives the day that a date means in each order in which it is one. A form with one meaning has it in all."""
    if len(text) > _LONGEST or not any(map(str.isdigit, text)):
        return {}
    text = _ERA.sub(lambda era: str(_YEAR_BEFORE_ERA[era[1]] + int(era[2].replace("元", "1"))), fold(text))
    text = _FILLER.sub(" ", WEEKDAY.sub("", text)).strip(" ,'-")
    if marked := _MARKED.fullmatch(text):
        spelt = dict.fromkeys(ORDERS, marked.groups("")) if marked[1] or marked[3] else {}
    elif re.fullmatch(r"[-/.,' 0-9a-z]+", text):
        spelt = _arrangements(text)
    else:
        return {}
    return {order: day for order, parts in spelt.items() if (day := _day(*parts))}


def _arrangements(text: str) -> dict[str, tuple[str, ...]]:
    """Gives the year, month and day as written, for each order."""
    if re.fullmatch(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])", text):
        return dict.fromkeys(ORDERS, (text[:4], text[4:], ""))
    if re.fullmatch(r"\d{6}|\d{8}", text):
        text = f"{text[:2]}-{text[2:4]}-{text[4:]}"
    match re.findall(r"\d+|[a-z]+", text):
        case [year, month, day] if len(year) == 4 and year.isdigit():
            return dict.fromkeys(ORDERS, (year, month, day))
        case [month, day, year] if month.isalpha():
            return dict.fromkeys(ORDERS, (year, month, day))
        case [day, month, year] if month.isalpha() and len(year) == 4:
            return dict.fromkeys(ORDERS, (year, month, day))
        case [first, second, third]:
            return {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
        case [year, day] if len(year) == 4 and len(day) == 3 and (year + day).isdigit():
            return dict.fromkeys(ORDERS, (year, "", day)) if "-" in text else {}
        case [year, month] if len(year) == 4 and year.isdigit():
            return dict.fromkeys(ORDERS, (year, month, ""))
        case [month, year] if len(year) == 4 and year.isdigit():
            return dict.fromkeys(ORDERS, (year, month, ""))
        case [first, second] if first.isalpha() or second.isalpha():
            return dict.fromkeys(ORDERS, ("", first, second) if first.isalpha() else ("", second, first))
        case [first, second] if not re.fullmatch(r"\d+[.,]\d+", text):
            return {"dmy": ("", second, first), "mdy": ("", first, second)}
    return {}


def _day(year: str, month: str, day: str) -> Day | None:
    try:
        full = int(year) if year else None
        if full is not None and len(year) == 2:
            full += 1900 if full >= _FIRST_OF_LAST_CENTURY else 2000
        if full is not None and full not in _YEARS:
            return None
        if full and not month:
            counted = date.fromordinal(date(full, 1, 1).toordinal() + int(day) - 1)
            return Day(full, counted.month, counted.day) if counted.year == full else None
        found = Day(full, MONTHS.get(month) or int(month), int(day) if day else None)
        found.since_1970()
    except (ValueError, OverflowError):
        return None
    return None if found.day == 0 else found


def is_date(text: str) -> bool:
    return bool(days_meant(split_stamp(text)[0]))
