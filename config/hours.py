"""When a lab is staffed, by the clock on its wall."""

import re
import unicodedata
from datetime import time, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from config.fields import Day, Table
from config.messages import Message, listed

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_SHORT_DAY_NAMES = (
    Message("config.monday"),
    Message("config.tuesday"),
    Message("config.wednesday"),
    Message("config.thursday"),
    Message("config.friday"),
    Message("config.saturday"),
    Message("config.sunday"),
)
_CHINESE_DAYS = "一二三四五六日"
_THROUGH = r"\s*(?:[-–—~至到]|\bto\b)\s*"
_CLOCK = re.compile(r"(\d\d?)(?:[:.h](\d\d)(?::00)?)? ?(?:([ap])\.?m\.?)?", re.ASCII)


def fold(written: object) -> str:
    """Returns the text in lower case, with ordinary characters and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", str(written)).lower().split())


def weekday(written: str) -> int | None:
    """Returns the number of a day's name, from 0 for Monday, or None if it is not one."""
    name = fold(written).rstrip(".")
    if chinese := re.fullmatch(f"(?:周|星期)([{_CHINESE_DAYS}])", name):
        return _CHINESE_DAYS.index(chinese[1])
    return next((n for n, day in enumerate(DAY_NAMES) if len(name) > 1 and day.lower().startswith(name)), None)


def time_of_day(written: object) -> timedelta:
    """Returns a written time of day as the time since midnight, or raises a ValueError."""
    found = _CLOCK.fullmatch(fold(written)) if isinstance(written, str | time) else None
    if found and (found[2] or found[3]):
        hours = int(found[1])
        minutes = int(found[2] or 0)
        half = found[3]  # "a" or "p" on the 12-hour clock
        if minutes < 60 and half and 0 < hours <= 12:
            return timedelta(hours=hours % 12 + 12 * (half == "p"), minutes=minutes)
        if minutes < 60 and not half and hours * 60 + minutes <= 24 * 60:
            return timedelta(hours=hours, minutes=minutes)
    raise ValueError(Message("config.needs-time-of-day"))


def _days(written: Any) -> tuple[int, ...]:
    text = ",".join(map(str, written)) if isinstance(written, list) else str(written)
    days: set[int] = set()
    for part in filter(None, re.split(r"[,;、\s]+", re.sub(_THROUGH, "-", fold(text)))):
        ends = [weekday(name) for name in part.split("-")]
        first = ends[0]
        last = ends[-1]
        if first is None or last is None or len(ends) > 2:
            raise ValueError(Message("config.not-a-weekday", text=part[:40]))
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    if not days:
        raise ValueError(Message("config.needs-a-day"))
    return tuple(sorted(days))


_TimeOfDay = Annotated[timedelta, BeforeValidator(time_of_day)]


class WorkingHours(Table):
    """The days and hours at which someone is at the bench."""

    days: Annotated[tuple[int, ...], BeforeValidator(_days)] = (0, 1, 2, 3, 4)
    opens: _TimeOfDay = Field(default=timedelta(hours=8), alias="from")
    closes: _TimeOfDay = Field(default="17:00", alias="to", validate_default=True)
    holidays: tuple[Day, ...] = Field(default=(), max_length=2000)

    @field_validator("closes")
    @classmethod
    def _after_opening(cls, closes: timedelta, info: ValidationInfo) -> timedelta:
        # "5:00" for 17:00 is far likelier than a night shift, and would hide every clash with the night.
        if closes <= info.data.get("opens", timedelta.min):
            raise ValueError(Message("config.closes-before-opening"))
        return closes

    @property
    def message(self) -> Message:
        """The days and hours for people to read, such as "Mon to Fri, 08:00 to 17:00"."""
        names = [_SHORT_DAY_NAMES[day] for day in self.days]
        unbroken = len(names) > 2 and self.days[-1] - self.days[0] == len(names) - 1
        days = Message("config.day-range", first=names[0], last=names[-1]) if unbroken else listed(names)
        return Message(
            "config.working-hours", days=days, opens=_on_the_clock(self.opens), closes=_on_the_clock(self.closes)
        )

    def __str__(self) -> str:
        return str(self.message)


def _on_the_clock(since_midnight: timedelta) -> str:
    hours, minutes = divmod(since_midnight // timedelta(minutes=1), 60)
    return f"{hours:02}:{minutes:02}"
