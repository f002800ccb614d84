"""How a plan's specimens are handled, in words."""

from config.plan import Plan
from config.properties import SPACER
from config.quantities import format_duration
from daq.faces.wording.materials import describe_limit


def procedure_facts(plan: Plan) -> dict[str, str]:
    """Says, by topic, which specimens are measured, for what, after which waits, and when they have failed."""
    each_material = " of each material" if len(plan.materials) > 1 else ""
    numbers = [group.specimens or plan.specimens.number for group in plan.groups]
    number = " to ".join(map(str, dict.fromkeys((min(numbers), max(numbers)))))
    if plan.fresh:
        specimens = f"{number} fresh ones{each_material} for each inspection"
    else:
        specimens = f"{number}{each_material} in each group, measured at every inspection"
    if plan.specimens.own_spacers:
        specimens += ", each on a spacer of its own"
    measured = [
        f"{each.label} in {each.unit}" + (f" ({plan.specimens.average} of {each.points} points)" * (each.points > 1))
        for each in plan.properties.values()
        if each.name != SPACER
    ]
    return {
        "Specimens": specimens,
        "Measured": ", ".join(measured),
        "After ageing": _recovery(plan),
        **_reference_facts(plan),
        "Fails at": _limits(plan),
    }


def _reference_facts(plan: Plan) -> dict[str, str]:
    groups = [group for group in plan.reference_groups if group.inspections]
    if not groups:
        return {}
    names = ", ".join(group.name for group in groups)
    uncooled = ", and not left to cool" if plan.timing.cooling else ""
    return {"Reference": f"group {names}, kept in the room at {groups[0].condition}{uncooled}"}


def _limits(plan: Plan) -> str:
    by_material = {
        material: " or ".join(
            describe_limit(plan.limited_property(name), limit) for name, limit in plan.limits_of(material).items()
        )
        for material in plan.materials
    }
    if len(set(by_material.values())) == 1:
        return next(iter(by_material.values()))
    return "; ".join(f"{limits} for {material}" for material, limits in by_material.items())


def _recovery(plan: Plan) -> str:
    timing = plan.timing
    if plan.rig:
        return "read in place, at temperature"
    steps = []
    if timing.cooling:
        steps.append(f"cooled for {format_duration(timing.cooling)}" + ", still clamped" * plan.clamps)
    elif timing.release == "hot":
        steps.append("released hot")
    if timing.rest:
        steps.append(f"rested for {format_duration(timing.rest)}")
    return ", then ".join(steps) or "measured at once"
