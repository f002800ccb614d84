"""What the operator is to do, now or next."""

from collections.abc import Collection
from datetime import datetime, timedelta

from daq.rules.descriptions import inspection_name
from daq.rules.procedure import BASELINE, NextStep, rest_before
from daq.rules.timeline import Timeline
from daq.services.inspection.prompts import Awaiting, Late, Measure, Prompt, ReadOven, Task, Wait
from daq.store.kinds import Action
from daq.text.message import Message, verbatim

_TO_DO = {
    Action.CONDITION: Message("to-do.condition"),
    Action.TAKE_OUT: Message("to-do.take-out"),
    Action.UNCLAMP: Message("to-do.unclamp"),
    Action.CLAMP: Message("to-do.clamp"),
    Action.PUT_IN: Message("to-do.put-in"),
    Action.PUT_AWAY: Message("to-do.put-away"),
}
_LATE_AFTER = timedelta(minutes=15)


def instruction(timeline: Timeline, task: Task) -> Message:
    """Says in full what to do for a task, and how long the wait after it is."""
    plan = timeline.plan
    specimens = _specimens(plan.specimens_of(task.group), timeline.withdrawn)
    chamber = task.group.chamber
    condition = task.group.condition_message
    spacer_mm = next(iter(plan.materials.values())).spacer_mm
    what = {
        Action.CONDITION: Message("task.condition", specimens=specimens, spacer_mm=spacer_mm),
        Action.TAKE_OUT: Message("task.take-out", specimens=specimens, chamber=chamber, condition=condition),
        Action.UNCLAMP: Message("task.unclamp", specimens=specimens),
        Action.CLAMP: Message("task.clamp", specimens=specimens, spacer_mm=spacer_mm),
        Action.PUT_IN: Message("task.put-in", specimens=specimens, chamber=chamber, condition=condition),
        Action.PUT_AWAY: Message("task.put-away", specimens=specimens),
    }[task.action]
    rest = rest_before(plan, task.inspection)
    match task.action:
        case Action.CONDITION if plan.timing.conditioning:
            return Message("task.then-conditioning", task=what, wait=plan.timing.conditioning)
        case Action.TAKE_OUT if plan.timing.cooling:
            return Message("task.then-cooling", task=what, wait=plan.timing.cooling)
        case Action.UNCLAMP if rest:
            return Message("task.then-rest", task=what, wait=rest)
    return what


def _specimens(names: list[str], withdrawn: Collection[str]) -> Message:
    left = [name for name in names if name not in withdrawn]
    if not left:
        return Message("task.no-specimens")
    if len(left) == 1:
        return verbatim(left[0])
    missing = [name for name in names[names.index(left[0]) : names.index(left[-1])] if name in withdrawn]
    if missing:
        return Message("task.specimens-without", first=left[0], last=left[-1], missing=missing)
    return Message("task.specimens", first=left[0], last=left[-1])


def to_do(step: NextStep) -> Message:
    """Names a step, with the measuring that comes before it."""
    if step.action is Action.READ:
        return Message("to-do.read")
    if step.follows_measuring:
        return Message("to-do.after-measuring", step=_TO_DO[step.action])
    return _TO_DO[step.action]


def outlook(item: Prompt | Wait, now: datetime) -> Message:
    """Says in a few words what is due for a group, or what it waits for."""
    match item:
        case Wait():
            return _describe_wait(item, now)
        case ReadOven(unset=True):
            return Message("outlook.set-oven", chamber=item.chamber)
        case ReadOven():
            return Message("outlook.read-oven", chamber=item.chamber)
        case Task():
            due_at = None if item.step.follows_measuring else item.step.due_at
            return _describe_due(_TO_DO[item.action], item.inspection, due_at, now)
    due_at = item.waiting_since if isinstance(item, Measure | Late) else None
    return _describe_due(Message("to-do.measure"), item.inspection, due_at, now)


def _describe_due(step: Message, inspection: int, due_at: datetime | None, now: datetime) -> Message:
    stage = inspection_name(inspection)
    if due_at and now - due_at > _LATE_AFTER:
        return Message("outlook.late", step=step, stage=stage, late=now - due_at)
    return Message("outlook.due", step=step, stage=stage)


def _describe_wait(wait: Wait, now: datetime) -> Message:
    step = wait.step
    stage = inspection_name(step.inspection)
    if wait.awaiting is Awaiting.COLLEAGUE:
        return Message("outlook.colleague")
    if wait.awaiting is Awaiting.CHAMBER:
        return Message("outlook.chamber-unstable", chamber=step.group.chamber)
    if step.waits_for_turn:
        return Message("outlook.chamber-in-use", chamber=step.group.chamber)
    if step.due_at is None or step.due_at <= now:
        if step.waits_for_link:
            return Message("outlook.chamber-silent", stage=stage)
        if step.waits_for_cycles:
            return Message("outlook.cycling", stage=stage)
        return Message("outlook.runner", stage=stage)
    left = step.due_at - now
    if step.action is Action.OPEN:
        return Message("outlook.ageing", stage=stage, wait=left, at=step.due_at)
    if step.follows_measuring:
        return Message("outlook.resting", wait=left, at=step.due_at)
    if step.inspection == BASELINE:
        return Message("outlook.conditioning", wait=left, at=step.due_at)
    return Message("outlook.cooling", wait=left, at=step.due_at)
