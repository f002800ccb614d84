"""What the temperature log shows of a group's cycles."""

from dataclasses import dataclass, fields
from statistics import median

from config.group import Group
from daq.rules.timeline import Timeline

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
    cycles = [cycle for stay in timeline.stays[group.name] for cycle in stay.cycles]
    columns = ([getattr(cycle, field.name) for cycle in cycles] for field in fields(Achieved))
    seen = ([figure for figure in column if figure is not None] for column in columns)
    return Achieved(*(median(figures) if figures else None for figures in seen))


def shortfalls(timeline: Timeline, group: Group) -> list[str]:
    """Where the chamber did not make the planned cycle."""
    assert group.cycle
    cycle = group.cycle
    made = achieved(timeline, group)
    tolerance_k = timeline.plan.stability.tolerance_k
    found = [
        f"{verb} at {rate:.1f} K/min, not {cycle.ramp_k_per_min:g}"
        for verb, rate in (("heats", made.up_k_per_min), ("cools", made.down_k_per_min))
        if rate is not None and rate < _SLOW * cycle.ramp_k_per_min
    ]
    return found + [
        f"reaches {reached_c:.1f} °C, not {planned_c:g}"
        for reached_c, planned_c in ((made.high_c, cycle.high_c), (made.low_c, cycle.low_c))
        if reached_c is not None and abs(reached_c - planned_c) > tolerance_k
    ]
