"""Merging an inspection into a late one that has overtaken it."""

from datetime import datetime, timedelta

from config.group import Group
from config.quantities import format_duration
from daq.rules.ageing import schedule_age_at, schedule_age_now
from daq.rules.procedure import BASELINE
from daq.rules.timeline import Timeline
from daq.store.kinds import ENDS_AN_INSPECTION, PROGRAM, AmendmentType
from daq.store.records import Amendment
from daq.text.message import Message

_ALL_BUT_REACHED = 0.1  # of the planned time between the two


def next_merge(timeline: Timeline, group: Group, now: datetime) -> Amendment | None:
    """Makes the amendment that drops the group's next inspection, if that would follow its latest at once."""
    inspection, action = timeline.last_step(group.name)
    to_come = group.inspections[inspection:]
    if not to_come or not has_overtaken(timeline, group, to_come[0], now):
        return None
    if len(to_come) == 1 and (action in ENDS_AN_INSPECTION or timeline.plan.fresh):
        return None  # the group has to come out once more in any case
    # Time that nobody saw may turn out to have been cold, and an inspection that was dropped cannot be made up.
    if timeline.stays[group.name][inspection - 1].chamber in timeline.faults:
        return None
    return Amendment(
        at=now,
        change=AmendmentType.MERGE,
        group_name=group.name,
        inspection=inspection + 1,
        name=format_duration(to_come[0]),
        facts={"age_s": to_come[0].total_seconds()},
        operator=PROGRAM,
        message=Message("runner.merged", inspection=inspection),
    )


def has_overtaken(timeline: Timeline, group: Group, age: timedelta, now: datetime) -> bool:
    """Tells whether the group had all but reached this later age at its latest inspection."""
    inspection, _ = timeline.last_step(group.name)
    if inspection == BASELINE:
        return False
    if timeline.stays[group.name][inspection - 1].ended:
        aged = schedule_age_at(timeline, group, inspection)
    elif timeline.plan.rig:  # it is read where it is, any moment now
        aged = schedule_age_now(timeline, group, now)
    else:
        return False
    return has_all_but_reached(aged, age, planned_before=group.inspections[inspection - 1])


def has_all_but_reached(aged: timedelta, age: timedelta, *, planned_before: timedelta) -> bool:
    """Tells whether an inspection at the ageing time `aged` can stand for the one planned at `age`."""
    return aged >= age - _ALL_BUT_REACHED * (age - planned_before)
