"""The part of a bench that guards a campaign: alarms, who is told, and where its records are kept."""

import re
from datetime import timedelta
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field

from config import quantities
from config.fields import Table, count, lasting, within
from config.messages import Message

_Hold = Annotated[timedelta, lasting("0 s", "7 d")]


def _variable_name(written: object) -> str:
    # What was written is never repeated, since it may be the secret itself.
    if not isinstance(written, str) or not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,63}", written.strip()):
        raise ValueError(Message("config.needs-variable-name"))
    return written.strip()


def database_url(written: object) -> str:
    """Returns a PostgreSQL URL, or raises a ValueError if it is incomplete or holds a password."""
    url = str(written).strip()
    try:
        parts = urlsplit(url)
        whole = re.fullmatch(r"postgres(ql)?(\+psycopg2?)?", parts.scheme) and parts.path[1:] and parts.port != 0
    except ValueError:
        whole = False
    if not whole:
        raise ValueError(Message("config.needs-database-url"))
    if parts.password is not None or "password" in parts.query.lower():
        raise ValueError(Message("config.password-in-url"))
    return url


Variable = Annotated[str, BeforeValidator(_variable_name)]
DatabaseUrl = Annotated[str, BeforeValidator(database_url)]


class Alarms(Table):
    """The thresholds of the alarms, and how long each condition must last to raise one."""

    over_temperature_k: Annotated[float, within(quantities.DIFFERENCE_K, "1 K", "50 K")] = Field(
        default=10.0, alias="over_temperature"
    )
    over_temperature_for: Annotated[timedelta, lasting("0 s", "30 min")] = timedelta(minutes=1)
    out_of_tolerance_for: _Hold = timedelta(minutes=30)
    controller_alarm_for: _Hold = timedelta(minutes=1)
    lost_link_for: _Hold = timedelta(minutes=5)
    overdue_after: _Hold = timedelta(hours=2)
    calibration_notice: Annotated[timedelta, lasting("0 d", "1 year")] = timedelta(days=30)
    low_disk_mb: Annotated[float, within(quantities.SIZE_MB, "1 MB", "100 TB")] = Field(default=500.0, alias="low_disk")


class Notify(Table):
    """Where notifications and the heartbeat are sent."""

    channels: tuple[Variable, ...] = Field(default=(), max_length=20)  # each holds an Apprise URL
    remind_before: _Hold = timedelta(hours=1)
    heartbeat: Variable | None = None  # holds a URL that is fetched while all is well
    heartbeat_every: Annotated[timedelta, lasting("1 s", "1 d")] = timedelta(minutes=5)


class Backup(Table):
    """Where and how often the database is backed up, and how many copies are kept."""

    folder: str = Field(default="backups", min_length=1, max_length=260, pattern=r"^[^\x00-\x1f]+$")
    every: Annotated[timedelta, lasting("1 s", "30 d")] = timedelta(days=1)
    keep: Annotated[int, count(2, 1000)] = 7
