"""Keeping a rehearsal short. It goes by the plan's size and not by the clock, so every computer gives one answer."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from config.plan import Plan
from daq.services.planning.changes import with_inspections, with_specimens

Item = TypeVar("Item")

_MOST_VALUES = 800
_MOST_POINTS = 8  # a value is one property of one specimen at one inspection
_FEWEST_INSPECTIONS = 6
_FEWEST_SPECIMENS = 3
_MOST_GROUPS = 16
_FEWEST_RUNS = 20
_MOST_RUNS = 200
# Work, in readings simulated.
_BUDGET = 2_800_000
_WORK_OF_A_FIT = 12_000
_FITS_WITH_HUMIDITY = 3  # since more than one law is tried
_WORK_OF_A_VALUE = 15


def thinned(plan: Plan) -> Plan:
    """Gives the plan itself or, if it is large, a smaller one that spans the same times and temperatures."""
    if len(plan.groups) > _MOST_GROUPS:
        by_temperature = tuple(sorted(plan.groups, key=lambda group: group.high_c))
        plan = plan.model_copy(update={"groups": _spread(by_temperature, _MOST_GROUPS)})
    if values_of(plan) * max(*plan.points.values(), _MOST_POINTS) <= _MOST_VALUES * _MOST_POINTS:
        return plan
    properties = {
        name: each.model_copy(update={"points": min(each.points, _MOST_POINTS)})
        for name, each in plan.properties.items()
    }
    plan = plan.model_copy(update={"properties": properties})
    while values_of(plan) > _MOST_VALUES and (smaller := _smaller(plan)):
        plan = smaller
    return plan


def runs_for(plans: Sequence[Plan], budget: int = _BUDGET) -> int:
    """Gives the number of runs of all these plans that fit into a budget of work."""
    return min(max(budget // sum(map(work_of_a_run, plans)) // 10 * 10, _FEWEST_RUNS), _MOST_RUNS)


def work_of_a_run(plan: Plan) -> int:
    fits = sum(len(plan.limits_of(material)) for material in plan.materials)
    fits *= _FITS_WITH_HUMIDITY if plan.is_humid else 1
    return plan.planned_readings + _WORK_OF_A_VALUE * values_of(plan) + _WORK_OF_A_FIT * fits


def values_of(plan: Plan) -> int:
    limits = max(len(plan.limits_of(material)) for material in plan.materials)
    return limits * sum(len(group.inspections) * plan.number_at_inspection(group) for group in plan.groups)


def _smaller(plan: Plan) -> Plan | None:
    inspections = max(len(group.inspections) for group in plan.groups)
    specimens = max(group.specimens or plan.specimens.number for group in plan.groups)
    if inspections > max(_FEWEST_INSPECTIONS, specimens):
        kept = max(inspections * 4 // 5, _FEWEST_INSPECTIONS)
        groups = (with_inspections(group, _spread(group.inspections, kept)) for group in plan.groups)
        return plan.model_copy(update={"groups": tuple(groups)})
    if specimens > _FEWEST_SPECIMENS:
        return with_specimens(plan, lambda number: max(number * 4 // 5, min(number, _FEWEST_SPECIMENS)))
    return None


def _spread(items: tuple[Item, ...], most: int) -> tuple[Item, ...]:
    """Picks at most `most` evenly spaced items, among them the first and the last."""
    return tuple(items[at] for at in np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int))
