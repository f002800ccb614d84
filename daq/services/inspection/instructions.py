"""What the operator is to do, now or next."""

from collections.abc import Collection
from datetime import datetime, timedelta

from config.quantities import format_duration
from daq.rules.descriptions import inspection_name
from daq.rules.procedure import BASELINE, NextStep, rest_before
from daq.rules.timeline import Timeline
from daq.services.inspection.prompts import Awaiting, Late, Measure, Prompt, ReadOven, Task, Wait
from daq.store.kinds import Action
from daq.text.formats import local_time, span

_TO_DO = {
    Action.CONDITION: "clamp for conditioning",
    Action.TAKE_OUT: "take out",
    Action.UNCLAMP: "unclamp",
    Action.CLAMP: "clamp",
    Action.PUT_IN: "put in",
    Action.PUT_AWAY: "put away",
}


def instruction(timeline: Timeline, task: Task) -> str:
    plan = timeline.plan
    which = _specimens(plan.specimens_of(task.group), timeline.withdrawn)
    chamber = f'chamber "{task.group.chamber}" ({task.group.condition})'
    gap = f"the {plan.seal.spacer_mm:g} mm spacer"
    rest = rest_before(plan, task.inspection)

    def then(words: str, wait: timedelta) -> str:
        return f" {words} {format_duration(wait)}." if wait else ""

    return {
        Action.CONDITION: f"Label the specimens {which} and clamp them to {gap}."
        + then("They stay at room temperature for", plan.timing.conditioning),
        Action.TAKE_OUT: f"Take {which} out of {chamber}." + then("They cool, still clamped, for", plan.timing.cooling),
        Action.UNCLAMP: f"Unclamp {which}." + then("They rest for", rest),
        Action.CLAMP: f"Clamp {which} to {gap} again.",
        Action.PUT_IN: f"Put {which} into {chamber} and close the door.",
        Action.PUT_AWAY: f"That was this group's last inspection. Put {which} away.",
    }[task.action]


def _specimens(names: list[str], withdrawn: Collection[str]) -> str:
    left = [name for name in names if name not in withdrawn]
    if len(left) <= 1:
        return left[0] if left else "the empty fixture"
    missing = [name for name in names[names.index(left[0]) : names.index(left[-1])] if name in withdrawn]
    return f"{left[0]} to {left[-1]}" + (f" (without {', '.join(missing)})" if missing else "")


def to_do(step: NextStep) -> str:
    if step.action is Action.READ:
        return "read the load cells"
    return f"measure, and {_TO_DO[step.action]}" if step.follows_measuring else _TO_DO[step.action]


def outlook(item: Prompt | Wait, now: datetime) -> str:
    """What a group is at, in a few words."""
    if isinstance(item, ReadOven):
        return f'NOW: {"set" if item.unset else "read"} oven "{item.chamber}"'
    if isinstance(item, Task):
        late = "" if item.step.follows_measuring else _lateness(item.step.due_at, now)
        return f"NOW: {_TO_DO[item.action]} ({inspection_name(item.inspection)}{late})"
    if not isinstance(item, Wait):
        late = _lateness(item.waiting_since, now) if isinstance(item, Measure | Late) else ""
        return f"NOW: measure ({inspection_name(item.inspection)}{late})"
    step = item.step
    stage = inspection_name(item.step.inspection)
    if item.awaiting is Awaiting.COLLEAGUE:
        return "another operator has the last specimens"
    if item.awaiting is Awaiting.CHAMBER:
        return f'waits until chamber "{step.group.chamber}" is stable'
    if step.waits_for_turn:
        return f'waits for chamber "{step.group.chamber}"'
    if step.due_at is None or step.due_at <= now:
        if step.waits_for_link:
            return f"{stage} waits until its chamber answers again"
        return f"{stage} once the chamber has parked" if step.waits_for_cycles else f"{stage} waits for the runner"
    when = f"in {span(step.due_at - now)} ({local_time(step.due_at)})"
    if step.action is Action.OPEN:
        return f"{stage} {when}"
    if step.follows_measuring:
        return f"resting; measure {when}"
    return f"{'conditioning' if step.inspection == BASELINE else 'cooling'}; unclamp {when}"


def _lateness(due_at: datetime | None, now: datetime) -> str:
    return f", {span(now - due_at)} late" if due_at and now - due_at > timedelta(minutes=15) else ""
