"""The ways in which a plan could be made to say more, and what each costs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from itertools import count, pairwise
from statistics import median

from config.group import Group
from config.plan import Plan
from daq.rules.forecast import ANY_START, forecast
from daq.rules.timeline import Timeline
from daq.text.message import Message

MORE_SPECIMENS = "more-specimens"

_USUAL_STEP_K = 10.0
_ABOVE_STORAGE_K = 10.0  # an oven any nearer to storage would show no ageing
_LEAST_SWING_K = 20.0


@dataclass(frozen=True)
class PlanChange:
    """A change that might tighten a plan's bound."""

    code: str
    title: Message  # to stand alone
    description: Message  # to stand in a sentence
    apply: Callable[[Plan], Plan]


@dataclass(frozen=True)
class Cost:
    """What a plan takes in time, labour and equipment."""

    days: float
    hands_on_hours: float
    specimens: int
    chambers: int


def changes_to(plan: Plan) -> list[PlanChange]:
    """Lists the changes that a rehearsal tries on this plan."""
    condition = _added_group(plan).condition_message
    more_specimens = Message("rehearsal.more-specimens", specimens=2 * plan.specimens.number)
    return [
        PlanChange("longer", Message("rehearsal.longer-title"), Message("rehearsal.longer"), _twice_as_long),
        PlanChange(
            "another-temperature",
            Message("rehearsal.another-group-title", condition=condition),
            Message("rehearsal.another-group", condition=condition),
            _with_another_group,
        ),
        PlanChange(MORE_SPECIMENS, more_specimens, more_specimens, _twice_the_specimens),
    ]


def cost_of(plan: Plan) -> Cost:
    appointments = forecast(Timeline(plan), ANY_START)
    return Cost(
        days=(max(each.ends for each in appointments) - ANY_START) / timedelta(days=1),
        hands_on_hours=sum((each.hands_on for each in appointments), timedelta()) / timedelta(hours=1),
        specimens=plan.specimen_count,
        chambers=len(plan.queues),
    )


def _twice_as_long(plan: Plan) -> Plan:
    groups = (g.model_copy(update={"inspections": tuple(2 * age for age in g.inspections)}) for g in plan.groups)
    return plan.model_copy(update={"groups": tuple(groups)})


def _twice_the_specimens(plan: Plan) -> Plan:
    groups = tuple(g.model_copy(update={"specimens": g.specimens and 2 * g.specimens}) for g in plan.groups)
    return plan.model_copy(
        update={"specimens": plan.specimens.with_number(2 * plan.specimens.number), "groups": groups}
    )


def _with_another_group(plan: Plan) -> Plan:
    return plan.model_copy(update={"groups": (*plan.groups, _added_group(plan))})


def _added_group(plan: Plan) -> Group:
    """Makes a further group on the coolest group's schedule, and in its chamber if groups take turns there."""
    coolest = min(plan.oven_groups, key=lambda group: group.high_c)
    taken = {name for group in plan.groups for name in (group.name, group.chamber)}
    name = next(f"added-{n}" for n in count(1) if f"added-{n}" not in taken)
    takes_turns = len(plan.turns(coolest.chamber)) > 1
    update: dict[str, object] = {"name": name, "chamber": coolest.chamber if takes_turns else name}
    high_c = _added_temperature_c(plan)
    if cycle := coolest.cycle:
        low_c = min(cycle.low_c, high_c - _LEAST_SWING_K)
        return coolest.model_copy(
            update=update | {"cycle": cycle.model_copy(update={"high_c": high_c, "low_c": low_c})}
        )
    return coolest.model_copy(update=update | {"temperature": high_c})


def _added_temperature_c(plan: Plan) -> float:
    """Chooses a temperature one step cooler than the plan's coolest, or else in its widest gap.

    It is never hotter: that always looks good in a simulation, whose rubber never burns.
    """
    tested_c = sorted({group.high_c for group in plan.oven_groups})
    gaps = [(hotter - cooler, cooler) for cooler, hotter in pairwise(tested_c)]
    step_k = median(gap for gap, _ in gaps) if gaps else _USUAL_STEP_K
    storage_c = max([each.temperature_c for each in plan.storage.seasons or ()], default=plan.storage.temperature or 0)
    cooler_c = max(tested_c[0] - step_k, storage_c + _ABOVE_STORAGE_K)
    if cooler_c <= tested_c[0] - step_k / 2:
        return round(cooler_c, 1)
    gap_k, below_c = max(gaps, default=(2 * step_k, tested_c[0]))
    return round(below_c + gap_k / 2, 1)
