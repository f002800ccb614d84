"""Giving a step the time at which it was really done."""

from datetime import datetime, timedelta

from config.errors import InputError
from daq.campaign.amend import Amender
from daq.campaign.timeline import Timeline
from daq.campaign.undone import facts_about
from daq.store.kinds import Action, Change
from daq.store.records import Step
from daq.views import wording

_TYPED_TO_THE = timedelta(minutes=1)


def find_step(amender: Amender, name: str, action: Action, inspection: int | None) -> Step:
    """The group's step of this kind in that inspection, or else its latest."""
    steps = amender.timeline.steps_of(amender.group(name).name)
    found = [step for step in steps if step.action is action and inspection in (None, step.inspection)]
    if not found or found[-1].operator is None:
        stage = "" if inspection is None else f" in its {wording.inspection_name(inspection)}"
        raise InputError(f'Group {name} has no step "{action}" on record{stage}. Confirm it at the console first.')
    return found[-1]


def give_true_time(amender: Amender, step: Step, true_at: datetime) -> None:
    """It has to lie between the steps before and after it."""
    timeline = amender.timeline
    if timeline.plan.rig:
        raise InputError("The steps of a rig are the runner's own, and have their true times.")
    before, after = _neighbours(timeline, step)
    earliest = max(before, key=lambda each: _time_of(timeline, each), default=None)
    latest = min(after, key=lambda each: _time_of(timeline, each), default=None)
    low = _time_of(timeline, earliest) if earliest else datetime.min.replace(tzinfo=true_at.tzinfo) + _TYPED_TO_THE
    high = _time_of(timeline, latest) if latest else amender.now
    if earliest and true_at < low - _TYPED_TO_THE:
        raise InputError(_conflict(true_at, "before", earliest, low))
    if true_at > high + _TYPED_TO_THE:
        future = f"{wording.local_date_and_time(true_at)} is still to come."
        raise InputError(_conflict(true_at, "after", latest, high) if latest else future)
    by = min(max(true_at, low), high) - _time_of(timeline, step)
    group = timeline.plan.group(step.group_name)
    amender.make(Change.RETIME, group, step.inspection, by, facts=facts_about(step))


def _neighbours(timeline: Timeline, step: Step) -> tuple[list[Step], list[Step]]:
    """The steps that must come before it, and those that must come after. A chamber holds one group at a time."""
    own = [each for each in timeline.steps_of(step.group_name) if each.operator]
    place = [each.id for each in own].index(step.id)
    before, after = own[:place][-1:], own[place + 1 :][:1]
    if step.action in (Action.PUT_IN, Action.TAKE_OUT):
        stay = timeline.stays[step.group_name][step.inspection - (step.action is Action.TAKE_OUT)]
        stays = timeline.stays_in[stay.chamber]
        turn = [id(each) for each in stays].index(id(stay))
        before += [timeline.steps[each.group_name, each.number + 1, Action.TAKE_OUT] for each in stays[:turn][-1:]]
        after += [timeline.steps[each.group_name, each.number, Action.PUT_IN] for each in stays[turn + 1 :][:1]]
    return before, after


def _time_of(timeline: Timeline, step: Step) -> datetime:
    return timeline.time_of(step.group_name, step.inspection, step.action) or step.at


def _conflict(true_at: datetime, side: str, other: Step, other_at: datetime) -> str:
    return (
        f'{wording.local_date_and_time(true_at)} lies {side} "{wording.news(other)}", at '
        f"{wording.local_date_and_time(other_at)}. If that time is wrong too, correct it first."
    )
