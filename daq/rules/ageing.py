"""Ageing time: what the log shows of the time in the chamber, as equivalent time at the nominal temperature."""

from datetime import datetime, timedelta

from config.group import Group
from daq.rules.stay import HumiditySum, Stay
from daq.rules.timeline import Timeline

LONGEST_AGE = timedelta(days=100 * 365)  # so that whatever is stored, an age and a date can be made of it

_LEAST_HUMIDITY_CHANGE = 0.5  # points; a controller may show whole per cent only
_NONE = timedelta()
_LONGEST_S = LONGEST_AGE.total_seconds()


def age_at(timeline: Timeline, group: Group, inspection: int) -> timedelta:
    """The group's age when it was taken out for this inspection."""
    stays = timeline.stays[group.name][:inspection]
    return _duration(sum(max(_gain_s(group, stay, stay.ended), 0.0) for stay in stays if stay.ended))


def humidity_until(timeline: Timeline, group: Group, inspection: int) -> HumiditySum:
    """Gives what the log shows of the group's humidity, up to its taking out for this inspection."""
    return sum((stay.humidity for stay in timeline.stays[group.name][:inspection]), HumiditySum())


def humidity_at(timeline: Timeline, group: Group, inspection: int) -> float | None:
    """Gives the humidity at which the group has aged: as planned, unless the log's mean is another."""
    logged = humidity_until(timeline, group, inspection).mean_percent
    planned = group.humidity_percent
    if logged is None or planned is None or abs(logged - planned) < _LEAST_HUMIDITY_CHANGE:
        return planned
    return max(round(logged, 1), _LEAST_HUMIDITY_CHANGE)


def age_now(timeline: Timeline, group: Group, now: datetime) -> timedelta:
    return _duration(sum(max(_gain_s(group, stay, stay.ended or now), 0.0) for stay in timeline.stays[group.name]))


def schedule_age_at(timeline: Timeline, group: Group, inspection: int) -> timedelta:
    """Gives `age_at` as the group's schedule counts it."""
    return age_at(timeline, group, inspection) - _unscheduled(group, timeline.stays[group.name][:inspection])


def schedule_age_now(timeline: Timeline, group: Group, now: datetime) -> timedelta:
    """Gives `age_now` as the group's schedule counts it."""
    return age_now(timeline, group, now) - _unscheduled(group, timeline.stays[group.name])


def _unscheduled(group: Group, stays: list[Stay]) -> timedelta:
    """A reference group is inspected by the clock. Else a cool winter would put its dates off by months."""
    return _duration(sum(stay.surplus_s for stay in stays)) if group.reference else _NONE


def when_aged(timeline: Timeline, group: Group, stay: Stay, age: timedelta) -> datetime:
    """When the group reaches `age` in this stay, if all goes as planned from here on."""
    since = stay.cycles[-1].at if stay.cycles else stay.began
    gained = _duration(_gain_s(group, stay, since)) - _unscheduled(group, [stay])
    to_go = age - schedule_age_at(timeline, group, stay.number) - gained
    # Release 0.1.0 followed a clock that was set back, which leaves a stay's beginning in the future.
    earliest = min(stay.began, stay.metered_at or stay.began)
    return max(since + to_go, earliest)


def cycles_left(timeline: Timeline, group: Group, stay: Stay) -> int:
    """How many cycles are still to run before the next inspection."""
    assert group.cycle
    aged = age_at(timeline, group, stay.number) + max(_duration(_gain_s(group, stay, stay.began)), _NONE)
    return max(round((group.inspections[stay.number] - aged) / group.cycle.period), 0)


def _gain_s(group: Group, stay: Stay, until: datetime) -> float:
    if group.cycle:
        gain_s = stay.counted_cycles * group.cycle.period.total_seconds() + stay.corrected_s
    else:
        gain_s = (until - stay.began).total_seconds() + stay.surplus_s + stay.corrected_s + stay.imported_s
    return gain_s if abs(gain_s) < _LONGEST_S else _LONGEST_S  # NaN too


def _duration(seconds: float) -> timedelta:
    return timedelta(seconds=min(seconds, _LONGEST_S))
