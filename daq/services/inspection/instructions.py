"""What the operator is to do, now or next."""

from collections import defaultdict
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from functools import partial

from config.group import Group
from config.plan import Plan
from config.specimens import UNAGED
from daq.rules.descriptions import inspection_name
from daq.rules.procedure import BASELINE, NextStep, current_chamber, rest_before
from daq.rules.timeline import Timeline
from daq.services.inspection.prompts import Awaiting, Late, Measure, Prompt, ReadOven, ReadRoom, Task, Wait
from daq.store.kinds import BEFORE_MEASURING, BEFORE_PUTTING_IN, TAKES_OUT, Action
from daq.text.message import Message, verbatim

_TO_DO = {
    Action.CONDITION: Message("to-do.condition"),
    Action.TAKE_OUT: Message("to-do.take-out"),
    Action.UNCLAMP: Message("to-do.unclamp"),
    Action.CLAMP: Message("to-do.clamp"),
    Action.PUT_IN: Message("to-do.put-in"),
    Action.PUT_AWAY: Message("to-do.put-away"),
    Action.LAY_OUT: Message("to-do.lay-out"),
    Action.RACK: Message("to-do.rack"),
    Action.TAKE_BATCH: Message("to-do.take-batch"),
    Action.SET_ASIDE: Message("to-do.set-aside"),
}
_TO_DO_IN_THE_ROOM = (
    _TO_DO | dict.fromkeys(TAKES_OUT, Message("room.to-do-fetch")) | {Action.PUT_IN: Message("room.to-do-shelve")}
)
_LATE_AFTER = timedelta(minutes=15)


def instruction(timeline: Timeline, task: Task) -> Message:
    """Says in full what to do for a task, and how long the wait after it is."""
    plan = timeline.plan
    what = _what_to_do(timeline, task)
    rest = rest_before(plan, task.inspection)
    if task.action is Action.CONDITION and plan.timing.conditioning:
        return Message("task.then-conditioning", task=what, wait=plan.timing.conditioning)
    if task.action in TAKES_OUT and task.group.reference:
        return what
    if task.action in TAKES_OUT and plan.timing.cooling and plan.clamps:
        return Message("task.then-cooling", task=what, wait=plan.timing.cooling)
    if task.action in TAKES_OUT and plan.timing.cooling:
        return Message("task.then-cooling-in-rack", task=what, wait=plan.timing.cooling)
    if task.action in TAKES_OUT and plan.timing.release == "hot":
        return Message("task.then-release", task=what)
    if task.action in BEFORE_MEASURING and rest:
        return Message("task.then-rest", task=what, wait=rest)
    if task.action in BEFORE_PUTTING_IN and plan.fresh and task.group.batches > 1:
        return Message("task.then-batches", task=what, first=_specimens(timeline, task.group, lambda batch: batch == 1))
    return what


def _what_to_do(timeline: Timeline, task: Task) -> Message:
    group = task.group
    specimens = _specimens(timeline, group, partial(_handles, task))
    chamber = current_chamber(timeline, group)
    condition = group.condition_message
    if group.reference and (in_the_room := _in_the_room(timeline, task, specimens)):
        return in_the_room
    match task.action:
        case Action.CONDITION:
            return Message("task.condition", specimens=specimens, spacers=_spacers(timeline.plan, group))
        case Action.LAY_OUT if task.inspection == BASELINE:
            return Message("task.label", specimens=specimens)
        case Action.CLAMP if task.inspection == BASELINE and timeline.plan.fresh:
            return Message("task.clamp-first", specimens=specimens, spacers=_spacers(timeline.plan, group))
        case Action.CLAMP:
            return Message("task.clamp", specimens=specimens, spacers=_spacers(timeline.plan, group))
        case Action.TAKE_BATCH if task.step.moves_the_rest:
            return Message("task.take-batch-and-move", specimens=specimens, chamber=chamber, to=group.chamber)
        case Action.PUT_AWAY if _is_still_ageing(timeline, group):
            return Message("task.put-away-the-rest", specimens=specimens, chamber=chamber)
    return {
        Action.TAKE_OUT: Message("task.take-out", specimens=specimens, chamber=chamber, condition=condition),
        Action.TAKE_BATCH: Message("task.take-batch", specimens=specimens, chamber=chamber, condition=condition),
        Action.UNCLAMP: Message("task.unclamp", specimens=specimens),
        Action.LAY_OUT: Message("task.lay-out", specimens=specimens),
        Action.RACK: Message("task.rack", specimens=specimens),
        Action.PUT_IN: Message("task.put-in", specimens=specimens, chamber=chamber, condition=condition),
        Action.SET_ASIDE: Message("task.set-aside", specimens=specimens),
        Action.PUT_AWAY: Message("task.put-away", specimens=specimens),
    }[task.action]


def _in_the_room(timeline: Timeline, task: Task, specimens: Message) -> Message | None:
    """Words the tasks of a reference group that would otherwise speak of a chamber."""
    if task.action is Action.PUT_AWAY and _is_still_ageing(timeline, task.group):
        return Message("room.put-away-the-rest", specimens=specimens)
    return {
        Action.TAKE_OUT: Message("room.take-out", specimens=specimens),
        Action.TAKE_BATCH: Message("room.take-batch", specimens=specimens),
        Action.PUT_IN: Message("room.put-in", specimens=specimens, condition=task.group.condition_message),
        Action.SET_ASIDE: Message("room.set-aside", specimens=specimens),
    }.get(task.action)


def _is_still_ageing(timeline: Timeline, group: Group) -> bool:
    return any(stay.ended is None for stay in timeline.stays[group.name][-1:])


def _handles(task: Task, batch: int | None) -> bool:
    """Whether a task concerns the specimens of this batch."""
    if batch is None:
        return True
    if task.inspection == BASELINE:
        return batch != UNAGED or task.action is Action.LAY_OUT
    return batch >= task.inspection if task.action is Action.TAKE_OUT else batch == task.inspection


def _spacers(plan: Plan, group: Group) -> Message:
    gaps_mm = {name: plan.materials[name].spacer_mm for name in plan.materials_of(group)}
    if len(set(gaps_mm.values())) == 1:
        gap_mm = next(iter(gaps_mm.values()))
        if plan.specimens.own_spacers:
            return Message("task.own-spacers", spacer_mm=gap_mm)
        return Message("task.spacer", spacer_mm=gap_mm)
    gaps = [Message("task.spacer-of", material=name, spacer_mm=gap_mm) for name, gap_mm in gaps_mm.items()]
    if plan.specimens.own_spacers:
        return Message("task.own-spacers-by-material", gaps=gaps)
    return Message("task.spacers-by-material", gaps=gaps)


def _specimens(timeline: Timeline, group: Group, wanted: Callable[[int | None], bool]) -> Message:
    """Names the specimens of the wanted batches, as runs of consecutive numbers."""
    runs = defaultdict[tuple[str, bool], list[str]](list)
    for each in timeline.plan.specimens_in(group).values():
        if wanted(each.batch):
            runs[each.material, each.batch == UNAGED].append(each.name)
    named = [run for names in runs.values() if (run := _run(names, timeline.withdrawn))]
    return Message("task.runs", runs=named) if named else Message("task.no-specimens")


def _run(names: list[str], withdrawn: Collection[str]) -> Message | None:
    left = [name for name in names if name not in withdrawn]
    if len(left) < 2:
        return verbatim(left[0]) if left else None
    missing = [name for name in names[names.index(left[0]) : names.index(left[-1])] if name in withdrawn]
    if missing:
        return Message("task.specimens-without", first=left[0], last=left[-1], missing=missing)
    return Message("task.specimens", first=left[0], last=left[-1])


def to_do(step: NextStep) -> Message:
    """Names a step, with the measuring that comes before it."""
    if step.action is Action.READ:
        return Message("to-do.read")
    if step.follows_measuring:
        return Message("to-do.after-measuring", step=_name_of(step))
    return _name_of(step)


def _name_of(step: NextStep) -> Message:
    return (_TO_DO_IN_THE_ROOM if step.group.reference else _TO_DO)[step.action]


def outlook(item: Prompt | Wait, now: datetime) -> Message:
    """Says in a few words what is due for a group, or what it waits for."""
    match item:
        case Wait():
            return _describe_wait(item, now)
        case ReadOven(unset=True):
            return Message("outlook.set-oven", chamber=item.chamber)
        case ReadOven():
            return Message("outlook.read-oven", chamber=item.chamber)
        case ReadRoom():
            return _describe_due(Message("room.to-do-read"), item.inspection, None, now)
        case Task():
            due_at = None if item.step.follows_measuring else item.step.due_at
            return _describe_due(_name_of(item.step), item.inspection, due_at, now)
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
    if step.action is Action.LAY_OUT:
        return Message("outlook.cooling-in-rack", wait=left, at=step.due_at)
    return Message("outlook.cooling", wait=left, at=step.due_at)
