"""Keeping a rehearsal short. It goes by the plan's size and not by the clock, so every computer gives one answer."""

from typing import TypeVar

import numpy as np

from config.plan import Plan

Item = TypeVar("Item")

_MOST_VALUES = 800
_MOST_POINTS = 8  # a value is one property of one specimen at one inspection
_FEWEST_INSPECTIONS = 6
_FEWEST_SPECIMENS = 3
_MOST_GROUPS = 16
_FEWEST_RUNS = 20
_MOST_RUNS = 200
# Work, in readings simulated.
_BUDGET = 700_000
_WORK_OF_A_FIT = 4_000
_WORK_OF_A_VALUE = 15


def thinned(plan: Plan) -> Plan:
    """Gives the plan itself or, if it is large, a smaller one that spans the same times and temperatures."""
    if len(plan.groups) > _MOST_GROUPS:
        by_temperature = tuple(sorted(plan.groups, key=lambda group: group.high_c))
        plan = plan.model_copy(update={"groups": _spread(by_temperature, _MOST_GROUPS)})
    if _values(plan) * max(*plan.points.values(), _MOST_POINTS) <= _MOST_VALUES * _MOST_POINTS:
        return plan
    properties = {
        name: each.model_copy(update={"points": min(each.points, _MOST_POINTS)})
        for name, each in plan.properties.items()
    }
    plan = plan.model_copy(update={"properties": properties})
    while _values(plan) > _MOST_VALUES and (smaller := _smaller(plan)):
        plan = smaller
    return plan


def runs_for(plan: Plan) -> int:
    """Gives the number of runs that fit into a fixed budget of work."""
    fits = sum(len(plan.limits_of(material)) for material in plan.materials)
    work = plan.planned_readings + _WORK_OF_A_VALUE * _values(plan) + _WORK_OF_A_FIT * fits
    return min(max(_BUDGET // work // 10 * 10, _FEWEST_RUNS), _MOST_RUNS)


def _values(plan: Plan) -> int:
    limits = max(len(plan.limits_of(material)) for material in plan.materials)
    return limits * sum(len(group.inspections) * plan.number_at_inspection(group) for group in plan.groups)


def _smaller(plan: Plan) -> Plan | None:
    inspections = max(len(group.inspections) for group in plan.groups)
    specimens = plan.specimens.number
    if inspections > max(_FEWEST_INSPECTIONS, specimens):
        kept = max(inspections * 4 // 5, _FEWEST_INSPECTIONS)
        groups = (group.model_copy(update={"inspections": _spread(group.inspections, kept)}) for group in plan.groups)
        return plan.model_copy(update={"groups": tuple(groups)})
    if specimens > _FEWEST_SPECIMENS:
        fewer = plan.specimens.with_number(max(specimens * 4 // 5, _FEWEST_SPECIMENS))
        return plan.model_copy(update={"specimens": fewer})
    return None


def _spread(items: tuple[Item, ...], most: int) -> tuple[Item, ...]:
    """Picks at most `most` evenly spaced items, among them the first and the last."""
    return tuple(items[at] for at in np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int))
