"""The ways in which a plan could be made to say more, and what each costs."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import timedelta
from itertools import chain, count, pairwise
from statistics import median

from config.group import WARMEST_ROOM_C, Group
from config.plan import MAX_GROUPS, Plan
from daq.rules.forecast import ANY_START, forecast
from daq.rules.timeline import Timeline
from daq.services.estimation import life
from daq.text.message import Message

MORE_SPECIMENS = "more-specimens"
LONGEST_PLAN = timedelta(days=5 * 365)  # that is ever proposed

_USUAL_STEP_K = 10.0
_ABOVE_STORAGE_K = 10.0  # an oven any nearer to storage would show no ageing
_LEAST_SWING_K = 20.0
_WEEK = timedelta(weeks=1)
_FEWEST_WEEKS = 4  # in which a group in the room takes a set that can be measured
_MOST_WEEKS = 52
_ABOVE_A_ROOM_K = 5.0
_PILOT_SPECIMENS = 8
_PILOT_INSPECTIONS = 5
_PILOT_TEMPERATURES = 4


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
    if any(group.specimens for group in plan.groups):
        more_title, more = Message("rehearsal.double-specimens-title"), Message("rehearsal.double-specimens")
    else:
        more_title = more = Message("rehearsal.more-specimens", specimens=2 * plan.specimens.number)
    changes = [
        PlanChange("longer", Message("rehearsal.longer-title"), Message("rehearsal.longer"), _twice_as_long),
        PlanChange(
            "another-temperature",
            Message("rehearsal.another-group-title", condition=condition),
            Message("rehearsal.another-group", condition=condition),
            _with_another_group,
        ),
        PlanChange(MORE_SPECIMENS, more_title, more, lambda plan: with_specimens(plan, lambda number: 2 * number)),
    ]
    if lacks_a_reference_group(plan):
        room = reference_group_for(plan, timedelta(days=cost_of(plan).days))
        title, description = (
            Message("rehearsal.reference-title"),
            Message("rehearsal.reference", age=room.inspections[-1]),
        )
        changes.append(PlanChange("reference-group", title, description, lambda plan: plan.with_group(room)))
    return changes


def has_a_guarded_bound(plan: Plan) -> bool:
    return life.method_of(plan) == "mixed"


def lacks_a_reference_group(plan: Plan) -> bool:
    """Whether it has none, though it could hold one and its method would use it."""
    has_one = any(group.inspections for group in plan.reference_groups)
    return has_a_guarded_bound(plan) and not plan.rig and not has_one and len(plan.groups) < MAX_GROUPS


def reference_group_for(plan: Plan, within: timedelta) -> Group:
    """Makes a reference group that ends within this time, if that is long enough for one."""
    return plan.new_reference_group(weekly_schedule(within), unused_name("room", [each.name for each in plan.groups]))


def weekly_schedule(within: timedelta) -> list[timedelta]:
    """Gives an inspection after a day, and three at whole weeks, so that they fall on one day of the week."""
    weeks = min(max(within // _WEEK, _FEWEST_WEEKS), _MOST_WEEKS)
    return [timedelta(days=1), *(_WEEK * each for each in (max(weeks // 6, 1), weeks // 2, weeks))]


def unused_name(wanted: str, taken: Collection[str]) -> str:
    folded = {name.casefold() for name in taken}
    names = chain([wanted], (f"{wanted}.{number}" for number in count(2)))
    return next(name for name in names if name.casefold() not in folded)


def with_inspections(group: Group, ages: Iterable[timedelta]) -> Group:
    """Gives a group that has yet to begin another schedule, with a batch for each inspection if it has batches."""
    inspections = tuple(ages)
    return group.model_copy(update={"inspections": inspections, "batches": len(inspections)})


def with_specimens(plan: Plan, change: Callable[[int], int]) -> Plan:
    """Changes the number of specimens in every group."""
    groups = tuple(g.model_copy(update={"specimens": g.specimens and change(g.specimens)}) for g in plan.groups)
    specimens = plan.specimens.with_number(change(plan.specimens.number))
    return plan.model_copy(update={"specimens": specimens, "groups": groups})


def coolest_oven_c(plan: Plan) -> float:
    """Gives the temperature below which an oven would show no more than a group in the room, or the plan's coolest."""
    useful_c = max(_above_storage_c(plan), WARMEST_ROOM_C + _ABOVE_A_ROOM_K)
    return min(useful_c, *(group.high_c for group in plan.oven_groups))


def well_spread(plan: Plan) -> Plan:
    """Gives a plan from which to learn a simulated rubber, even if this one has too few groups or inspections."""
    for _ in range(0 if plan.is_humid else _PILOT_TEMPERATURES - len({group.high_c for group in plan.oven_groups})):
        plan = _with_another_group(plan)
    shares = [(number / _PILOT_INSPECTIONS) ** 2 for number in range(1, _PILOT_INSPECTIONS + 1)]
    groups = tuple(with_inspections(group, (group.inspections[-1] * each for each in shares)) for group in plan.groups)
    # A single specimen a group is another kind of test, in which nothing tells specimens from noise.
    return with_specimens(plan.model_copy(update={"groups": groups}), lambda n: _PILOT_SPECIMENS if n > 1 else 1)


def _above_storage_c(plan: Plan) -> float:
    seasons_c = [each.temperature_c for each in plan.storage.seasons or ()]
    return max(seasons_c, default=plan.storage.temperature or 0) + _ABOVE_STORAGE_K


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
    cooler_c = max(tested_c[0] - step_k, _above_storage_c(plan))
    if cooler_c <= tested_c[0] - step_k / 2:
        return round(cooler_c, 1)
    gap_k, below_c = max(gaps, default=(2 * step_k, tested_c[0]))
    return round(below_c + gap_k / 2, 1)
