"""What the temperature log shows of a group's cycles."""

from dataclasses import dataclass, fields
from statistics import median

from config.group import Group
from daq.rules.timeline import Timeline
from daq.text.message import Message

_SLOW = 0.85  # of the planned rate; samples a fraction of a ramp apart resolve no better


@dataclass(frozen=True)
class Achieved:
    """Medians over a group's cycles. A figure is None while the log does not show it."""

    high_c: float | None
    low_c: float | None
    up_k_per_min: float | None
    down_k_per_min: float | None
    hot_s: float | None
    cold_s: float | None


def achieved(timeline: Timeline, group: Group) -> Achieved:
    """Gives the extremes, rates and holds that the group's chamber really made."""
    cycles = [cycle for stay in timeline.stays[group.name] for cycle in stay.cycles]
    columns = ([getattr(cycle, field.name) for cycle in cycles] for field in fields(Achieved))
    seen = ([figure for figure in column if figure is not None] for column in columns)
    return Achieved(*(median(figures) if figures else None for figures in seen))


def shortfalls(timeline: Timeline, group: Group) -> list[Message]:
    """Lists the ways in which the chamber did not make the planned cycle."""
    assert group.cycle
    cycle = group.cycle
    made = achieved(timeline, group)
    tolerance_k = timeline.plan.stability.tolerance_k
    planned = cycle.ramp_k_per_min
    found = []
    if made.up_k_per_min is not None and made.up_k_per_min < _SLOW * planned:
        found.append(Message("shortfall.heating", rate=made.up_k_per_min, planned=planned))
    if made.down_k_per_min is not None and made.down_k_per_min < _SLOW * planned:
        found.append(Message("shortfall.cooling", rate=made.down_k_per_min, planned=planned))
    for reached_c, planned_c in ((made.high_c, cycle.high_c), (made.low_c, cycle.low_c)):
        if reached_c is not None and abs(reached_c - planned_c) > tolerance_k:
            found.append(Message("shortfall.temperature", reached_c=reached_c, planned_c=planned_c))
    return found
