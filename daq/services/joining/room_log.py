"""Adding a logger's file of the room in which the reference groups age."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import fmean

from config.bench import ROOM
from config.errors import InputError
from daq.rules import room
from daq.rules.timeline import Timeline
from daq.services.corrections.amend import Amender
from daq.services.importer.climate import read_dated_log
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.store.kinds import AmendmentType
from daq.text.message import Message

_MOST_SAMPLES = 5000  # they are read with the campaign's other amendments, by every command
_HOUR_S = 3600.0
_MARGIN = timedelta(hours=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class RoomLog:
    """The part of a logger's file that concerns the reference groups, as means over an hour or more."""

    path: Path
    samples: list[list[float]]  # seconds since 1970, and °C
    log: ImportLog


def read_room_log(path: Path, hints: Hints, timeline: Timeline, now: datetime) -> RoomLog:
    """Reads the file, whose times are taken as local. Refuses one that is of another time, or cannot be the room's."""
    stays = timeline.stays_in[ROOM]
    if not stays:
        raise InputError(Message("room.log-without-group"))
    began = min(stay.began for stay in stays)
    ended = max(stay.ended or now for stay in stays)
    rows, log = read_dated_log(path, hints)
    # Only those near enough are made into times, since Windows knows no local time before 1970.
    since_d, until_d = (began - _EPOCH) / _DAY - 1, (ended - _EPOCH) / _DAY + 1
    near = [(_as_local(days), celsius) for days, celsius in rows if since_d <= days <= until_d]
    wanted = [(at, celsius) for at, celsius in near if began - _MARGIN <= at <= min(ended + _MARGIN, now)]
    if not wanted:
        first, last = (f"{_EPOCH + rows[end][0] * _DAY:%Y-%m-%d}" for end in (0, -1))
        raise InputError(Message("room.log-elsewhen", path=path, first=first, last=last, began=began, ended=ended))
    for at, celsius in wanted:
        if not room.is_believed(timeline.plan, celsius):
            nominal_c = room.nominal_c(timeline.plan)
            most = room.BELIEVED_WITHIN_K
            raise InputError(
                Message("room.log-not-the-room", path=path, celsius=celsius, at=at, most=most, nominal_c=nominal_c)
            )
    return RoomLog(path, _means([(at.timestamp(), celsius) for at, celsius in wanted]), log)


def add_room_log(amender: Amender, found: RoomLog) -> None:
    if any((each.facts or {})["samples"] == found.samples for each in room.imported_logs(amender.timeline)):
        raise InputError(Message("room.log-twice", path=found.path))
    amender.make(AmendmentType.ROOM_LOG, None, name=found.path.name, facts={"samples": found.samples})


def _as_local(days: float) -> datetime:
    return (_EPOCH + days * _DAY).replace(tzinfo=None).astimezone(UTC)


def _means(samples: list[tuple[float, float]]) -> list[list[float]]:
    width_s = max(_HOUR_S, (samples[-1][0] - samples[0][0]) / _MOST_SAMPLES)
    stretches = defaultdict[float, list[tuple[float, float]]](list)
    for seconds, celsius in samples:
        stretches[seconds // width_s].append((seconds, celsius))
    return [
        [round(fmean(seconds for seconds, _ in own)), round(fmean(celsius for _, celsius in own), 2)]
        for _, own in sorted(stretches.items())
    ]
