"""Times as people type them."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from config.errors import InputError
from config.hours import fold, time_of_day, weekday
from config.quantities import DURATION_S
from daq.text.message import Message

DATE = re.compile(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)(?:日|[ t,]+|$) ?(.*)", re.ASCII)
YEARS = range(2000, 2200)

_LONGEST_AGO_S = 10 * 365 * 86400


def tidied(written: str) -> str:
    return fold(written).strip("\"'")  # cmd.exe keeps single quotes


def with_its_zone(text: str) -> datetime | None:
    """Reads a time that names its zone, such as 2027-03-01T08:00+01:00. Returns None for any other text."""
    with suppress(ValueError):
        if (zoned := datetime.fromisoformat(text.upper())).tzinfo and zoned.year in YEARS:
            return zoned.astimezone(UTC)
    return None


def read_past(written: str, now: datetime) -> datetime:
    """Reads a past time: "14:30", "yesterday 14:30", "Mon 14:30", "2027-03-01 14:30" or "20 min ago"."""
    text = tidied(written)
    try:
        if zoned := with_its_zone(text):
            return zoned
        if text.endswith("ago"):
            return now - _time_ago(text.removesuffix("ago").strip())
        wall = _past_wall_time(text, now.astimezone().replace(tzinfo=None))
    except ValueError:
        raise InputError(Message("typed-time.unreadable", text=written[:60], today=now.astimezone().date())) from None
    if wall.astimezone(UTC) != wall.replace(fold=1).astimezone(UTC):
        raise InputError(Message("typed-time.clocks-changed", wall=wall))
    return wall.astimezone(UTC)


def _time_ago(text: str) -> timedelta:
    seconds = DURATION_S.parse(text)
    if not 0 <= seconds <= _LONGEST_AGO_S:
        raise ValueError(text)
    return timedelta(seconds=seconds)


def _past_wall_time(text: str, now: datetime) -> datetime:
    first, _, rest = text.partition(" ")
    if dated := DATE.fullmatch(text):
        days = [date(int(dated[1]), int(dated[2]), int(dated[3]))]
        clock = dated[4]
    elif first in ("today", "yesterday"):
        days = [now.date() - timedelta(days=first == "yesterday")]
        clock = rest
    elif (wanted := weekday(first.rstrip(","))) is not None:
        days = [now.date() - timedelta(days=(now.weekday() - wanted) % 7 + more) for more in (0, 7)]
        clock = rest
    else:
        # With no day it is today's. One that is still to come is refused, not taken for yesterday's.
        days = [now.date()]
        clock = text
    if days[0].year not in YEARS or not re.search(r"\d[:.h]\d\d|[ap]\.?m", clock):  # "20" may be minutes ago
        raise ValueError(text)
    walls = [datetime.combine(day, time()) + time_of_day(clock) for day in days]
    return walls[0] if walls[0] <= now else walls[-1]
