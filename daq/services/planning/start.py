"""A campaign's start and deadline as someone types them."""

from datetime import UTC, date, datetime, time, timedelta

from config.errors import InputError
from config.fields import parse_within
from config.hours import WorkingHours, time_of_day, weekday
from config.quantities import DURATION_S
from daq.text.message import Message
from daq.text.typed_times import DATE, YEARS, tidied, with_its_zone


def read_start(written: str, now: datetime, hours: WorkingHours) -> datetime:
    """Reads `--start` as a date, the next such weekday, or a time today or tomorrow.

    With no time of day, it is when the lab opens.
    """
    text = tidied(written)
    if zoned := with_its_zone(text):
        return zoned
    try:
        wall = _wall_time(text, now.astimezone().replace(tzinfo=None), hours)
    except ValueError:
        message = Message("check.start-unreadable", written=written[:60], today=now.astimezone().date())
        raise InputError(message) from None
    start = wall.astimezone(UTC)
    if start.astimezone().replace(tzinfo=None) != wall:
        raise InputError(Message("check.start-skipped", time=f"{wall:%Y-%m-%d %H:%M}"))
    return start


def read_deadline(written: str, start: datetime, hours: WorkingHours) -> timedelta:
    """Reads `--deadline` as a length of time, or as a date, and gives the time from the start to it.

    With no time of day, it is when the lab closes.
    """
    text = tidied(written)
    try:
        if not (dated := DATE.fullmatch(text)):
            return timedelta(seconds=parse_within(DURATION_S, text, "1 d", "5 years"))
        day = datetime.combine(date(int(dated[1]), int(dated[2]), int(dated[3])), time())
        if day.year not in YEARS:
            raise ValueError(text)
        deadline = (day + (time_of_day(dated[4]) if dated[4] else hours.closes)).astimezone(UTC)
    except ValueError:
        raise InputError(Message("optimise.deadline-unreadable", written=written[:60])) from None
    if deadline <= start:
        raise InputError(Message("optimise.deadline-passed", deadline=deadline, start=start))
    return deadline - start


def _wall_time(text: str, now: datetime, hours: WorkingHours) -> datetime:
    first, _, rest = text.partition(" ")
    if dated := DATE.fullmatch(text):
        days = [date(int(dated[1]), int(dated[2]), int(dated[3]))]
        clock = dated[4]
    elif (wanted := weekday(first.rstrip(","))) is not None:
        days = [now.date() + timedelta(days=(wanted - now.weekday()) % 7 + more) for more in (0, 7)]
        clock = rest
    else:
        days = [now.date(), now.date() + timedelta(days=1)]
        clock = text
    if not text or days[0].year not in YEARS:
        raise ValueError(text)
    walls = [datetime.combine(day, time()) + (time_of_day(clock) if clock else hours.opens) for day in days]
    return walls[0] if walls[0] >= now else walls[-1]
