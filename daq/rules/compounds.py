"""How a plan's materials stand to one another: as lots of one compound, in one chamber, or under unlike terms."""

from itertools import combinations

from config.plan import Plan
from daq.text.message import Message

_LEAST_TEMPERATURES = 3
_SAME_SQUEEZE = 0.02


def lots_by_compound(plan: Plan) -> dict[str, tuple[str, ...]]:
    """Gives the names of the materials of each compound that has several."""
    lots: dict[str, tuple[str, ...]] = {}
    for name, material in plan.materials.items():
        compound = material.compound or name
        lots[compound] = (*lots.get(compound, ()), name)
    return {compound: names for compound, names in lots.items() if len(names) > 1}


def unlike_compounds_notice(plan: Plan) -> Message | None:
    """Warns of the chambers that hold unlike compounds at the same time, if there are any."""
    mixed = [chamber for chamber in plan.queues if _mixes_compounds(plan, chamber)]
    return Message("materials.unlike-compounds", chambers=mixed) if mixed else None


def queueing_notice(plan: Plan) -> Message | None:
    """Points out groups of a plan in format 1 that wait for one another, though they could age side by side."""
    if plan.format > 1 or plan.cycles:
        return None
    for chamber, queue in plan.queues.items():
        for one, other in combinations(queue, 2):
            if other.alongside is None and one.has_condition_of(other):
                return Message("materials.groups-take-turns", groups=[one.name, other.name], chamber=chamber)
    return None


def too_few_temperatures_notice(plan: Plan) -> Message | None:
    """Names the materials that can get no life at constant temperatures, if there are any."""
    groups = [group for group in plan.groups if group.inspections]
    lacking = [
        material
        for material in plan.materials
        if len({group.high_c for group in groups if material in plan.materials_of(group)}) < _LEAST_TEMPERATURES
    ]
    return Message("materials.too-few-temperatures", materials=lacking) if lacking and not plan.cycles else None


def why_unlike(plan: Plan, one: str, other: str) -> Message | None:
    """Says what else than their rubber sets the lives of two materials apart, if anything does."""
    if plan.limits_of(one) != plan.limits_of(other):
        return Message("materials.unlike-limits")
    first, second = (each.spacer_mm / (each.cord_mm or 1) for each in (plan.materials[one], plan.materials[other]))
    return Message("materials.unlike-squeeze") if abs(first - second) > _SAME_SQUEEZE else None


def _mixes_compounds(plan: Plan, chamber: str) -> bool:
    return any(
        len({plan.materials[name].compound for group in turn for name in plan.materials_of(group)}) > 1
        for turn in plan.turns(chamber)
    )
