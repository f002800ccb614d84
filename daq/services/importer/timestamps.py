"""Dates and times as loggers and spreadsheets write them."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.layout.headings import fold
from daq.text.message import Message

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_GERMAN_AND_FRENCH = {"fev": 2, "avr": 4, "mai": 5, "juin": 6, "juil": 7, "aou": 8, "okt": 10, "dez": 12}
_MONTH_NUMBERS = {name: number for number, name in enumerate(MONTHS, 1)} | _GERMAN_AND_FRENCH
_STAMP = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-/. 年]+(\d{1,2}|[a-z]{3,9})[-/., 月]+(\d{1,4})日?"
    r"(?:[ t,]+(上午|下午)? ?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(am|pm)?)?",
    re.ASCII,
)
_SERIAL = re.compile(r"[3-6]\d{4}(?:[.,]\d+)?", re.ASCII)  # a spreadsheet's count of days, shown without a date format
_SERIAL_OF_EPOCH = 25569
_UNIX_SECONDS = re.compile(r"1\d{9}", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def month_number(text: str) -> int:
    """Gives 1 for "Jan", "1", "1月" or "2024-01", and so on; 0 if the text names no month."""
    if found := re.fullmatch(r"(?:\d{4}[-/年])?(\d\d?)月?", text):
        return int(found[1])
    name = fold(text)
    return _MONTH_NUMBERS.get(name[:4]) or _MONTH_NUMBERS.get(name[:3], 0)


def looks_like_date(text: str, under_date_header: bool) -> bool:
    if _SERIAL.fullmatch(text) or _UNIX_SECONDS.fullmatch(text):
        return under_date_header
    return any(_moment(text, day_first) is not None for day_first in (True, False))


def read_timestamps(texts: Sequence[str], place: Callable[[int], Message]) -> list[float]:
    """Reads each text as days since 1970. The whole column must settle whether 01/02 is in January or February."""
    readings: list[list[float]] = []
    furthest = 0
    for day_first in (True, False):
        moments = []
        for text in texts:
            if (moment := _moment(text, day_first)) is None:
                break
            moments.append(moment)
        furthest = max(furthest, len(moments))
        if len(moments) == len(texts) and moments not in readings:
            readings.append(moments)
    if not readings:
        raise InputError(Message("import.not-a-date", place=place(furthest), cell=quoted(texts[furthest])))
    in_order = [moments for moments in readings if _is_ordered(moments)]
    if len(readings) > 1 and len(in_order) != 1:
        at = next(at for at, (one, other) in enumerate(zip(*readings, strict=True)) if one != other)
        raise InputError(Message("import.ambiguous-date", place=place(at), cell=quoted(texts[at])))
    return (in_order or readings)[0]


def _is_ordered(moments: list[float]) -> bool:
    """Says whether the times run forwards or backwards, but for the hour that a clock is put back."""
    steps = [later - earlier for earlier, later in pairwise(moments)]
    return all(step > -0.05 for step in steps) or all(step < 0.05 for step in steps)


def _moment(text: str, day_first: bool) -> float | None:
    if _SERIAL.fullmatch(text):
        return float(text.replace(",", ".")) - _SERIAL_OF_EPOCH
    if _UNIX_SECONDS.fullmatch(text):
        return timedelta(seconds=int(text)) / timedelta(days=1)
    try:
        moment = datetime.fromisoformat(text) if text[4:5] == "-" and len(text) > 9 else None
    except ValueError:
        moment = None
    try:
        moment = moment or _local_form(text.lower(), day_first)
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) / timedelta(days=1)


def _local_form(text: str, day_first: bool) -> datetime:
    found = _STAMP.fullmatch(text)
    if not found:
        raise ValueError(text)
    first, second, third, half_before, hour, minute, seconds, half_after = found.groups("")
    if len(first) == 4 and first.isdigit():
        year = first
        month = second
        day = third
    elif second.isalpha() or (day_first and first.isdigit()):
        day = first
        month = second
        year = third
    else:
        month = first
        day = second
        year = third
    hours = int(hour or 0)
    if half := half_before or half_after:
        hours = hours % 12 + 12 * (half in ("pm", "下午"))
    number = int(month) if month.isdigit() else month_number(month)
    year_number = int(year) + 2000 * (len(year) <= 2)
    return datetime(year_number, number, int(day), hours, int(minute or 0), int(seconds or 0), tzinfo=UTC)
