"""The room in which reference groups age: which of its temperatures count, and the exposure that they give."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from config.bench import ROOM
from config.plan import Plan
from daq.rules.exposure import ExposureMeter, LoggedSample, LogPace
from daq.rules.stay import Stay
from daq.rules.timeline import Timeline
from daq.store.kinds import AmendmentType
from daq.store.records import Amendment, Exposure
from daq.text.message import Message

BELIEVED_WITHIN_K = 15.0  # of the nominal, for a thermometer or a logger: beyond, it is broken or somewhere else

_PACE = LogPace(every=timedelta(days=1), speed=0)  # readings further apart have a gap, in which the colder counts
_WORTH_RESTATING_S = 60.0
_SLIGHT_CONDITIONING = 0.05**2  # of the group's time: a set that grows as its root is then 5 % short


def nominal_c(plan: Plan) -> float:
    """Gives the room's planned temperature. The plan must have a reference group."""
    groups = plan.reference_groups
    return next((group for group in groups if group.inspections), groups[-1]).high_c


def is_believed(plan: Plan, temperature_c: float) -> bool:
    return abs(temperature_c - nominal_c(plan)) <= BELIEVED_WITHIN_K


def long_conditioning_notice(plan: Plan) -> Message | None:
    """Warns that conditioning ages a reference group much as its own time does, and that the baseline hides this."""
    longest = max((age for group in plan.reference_groups for age in group.inspections), default=None)
    if longest is None or plan.timing.conditioning <= _SLIGHT_CONDITIONING * longest:
        return None
    return Message("room.long-conditioning", conditioning=plan.timing.conditioning, longest=longest)


def typed_temperatures_c(timeline: Timeline) -> list[float]:
    return [event.value for event in timeline.room_readings if event.value is not None]


def imported_logs(timeline: Timeline) -> list[Amendment]:
    return [each for each in timeline.amendments if each.change is AmendmentType.ROOM_LOG]


def imported_samples(timeline: Timeline) -> Iterator[LoggedSample]:
    """Yields what the loggers' files have added. An amendment keeps each as seconds since 1970, and °C."""
    for amendment in imported_logs(timeline):
        for seconds, celsius in (amendment.facts or {})["samples"]:
            yield LoggedSample(0, datetime.fromtimestamp(seconds, UTC), celsius, celsius, None, None)


def restatements(timeline: Timeline, samples: Sequence[LoggedSample]) -> list[Exposure]:
    """Gives the exposure of each finished stay in the room, where the one on record is another.

    `samples` are all that count, in the order of time.
    """
    found = ((stay, _exposure(timeline, stay, stay.ended, samples)) for stay in timeline.stays_in[ROOM] if stay.ended)
    return [replace(exposure, restates=stay.corrections) for stay, exposure in found if _differs(stay, exposure)]


def _exposure(timeline: Timeline, stay: Stay, ended: datetime, samples: Sequence[LoggedSample]) -> Exposure:
    nothing = Exposure(
        at=ended,
        chamber=ROOM,
        group_name=stay.group_name,
        stay=stay.number,
        surplus_s=0.0,
        logged_s=0.0,
        last_temperature_id=0,
    )
    first = max(bisect_right(samples, stay.began, key=lambda sample: sample.at) - 1, 0)
    around = list(samples[first : bisect_left(samples, ended, key=lambda sample: sample.at) + 1])
    if not around or ended <= stay.began:
        return nothing
    # Before the first reading and after the last, the nearest one holds.
    if around[0].at > stay.began:
        around.insert(0, around[0]._replace(at=stay.began))
    if around[-1].at < ended:
        around.append(around[-1]._replace(at=ended))
    meter = ExposureMeter(timeline, ROOM, _PACE)
    for earlier, later in pairwise(around):
        meter.add(earlier, later, [stay])
    return replace(next(iter(meter.take(around[-1])), nothing), at=ended)


def _differs(stay: Stay, exposure: Exposure) -> bool:
    percent_s = (exposure.humid_s or 0.0) * (exposure.humidity_percent or 0.0)
    changes_s = (
        exposure.surplus_s - stay.surplus_s,
        exposure.logged_s - stay.logged_s,
        (percent_s - stay.humidity.percent_s) / 100,
    )
    return max(map(abs, changes_s)) > _WORTH_RESTATING_S
