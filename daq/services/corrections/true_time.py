"""Giving a step the time at which it was really done."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from config.errors import InputError
from daq.rules import descriptions
from daq.rules.timeline import Timeline
from daq.rules.undone import facts_about, is_true_time_of, key_of, stays_bounded_by, target_of
from daq.services.corrections.added_time import check_added_time
from daq.services.corrections.amend import Amender
from daq.store.kinds import BEFORE_MEASURING, BEGINS_A_STAY, ENDS_A_STAY, Action, AmendmentType
from daq.store.records import Amendment, Reading, Step
from daq.store.seconds import duration_of
from daq.text.message import Message

_TYPED_TO_THE = timedelta(minutes=1)
_ROUNDING = timedelta(milliseconds=1)
_LONGEST_HEAD_START = timedelta(days=30)  # of conditioning, before the runner is first started


class _Bound(NamedTuple):
    """A time that a step cannot be moved past, and what to say to whoever tries."""

    at: datetime
    refusal: Message


def find_step(amender: Amender, name: str, action: Action, inspection: int | None) -> Step:
    """Returns the group's step of this kind in that inspection, or else its latest."""
    steps = amender.timeline.steps_of(amender.group(name).name)
    found = [step for step in steps if step.action is action and inspection in (None, step.inspection)]
    if not found or found[-1].operator is None:
        if inspection is None:
            raise InputError(Message("amend.no-such-step", group=name, step=action.value))
        stage = descriptions.inspection_name(inspection)
        raise InputError(Message("amend.no-such-step-in", group=name, step=action.value, stage=stage))
    return found[-1]


def give_true_time(amender: Amender, step: Step, true_at: datetime, *, as_confirmed: bool = False) -> None:
    """Records when a step was really done.

    `as_confirmed` is for a time that was given with the step itself, and is undone with it.
    """
    timeline = amender.timeline
    if timeline.plan.rig:
        raise InputError(Message("amend.rig-times-true"))
    if key_of(step) in timeline.undone:
        raise InputError(Message("amend.step-just-undone", step=descriptions.describe_step(step)))
    by = _fitted_in(amender, step, true_at) - _time_of(timeline, step)
    facts = facts_about(step) | {"as_confirmed": as_confirmed}
    amender.make(AmendmentType.RETIME, timeline.plan.group(step.group_name), step.inspection, by, facts=facts)
    _check_the_shift(amender, step, by)


def go_back_to_earlier_time(amender: Amender, true_time: Amendment) -> None:
    """Prepares the undoing of a true time. Refuses unless its step can have again the time that it had before."""
    timeline = amender.timeline
    step = next(each for each in timeline.steps_of(true_time.group_name) if key_of(each) == target_of(true_time))
    if any(each.id > true_time.id and is_true_time_of(each, step) for each in timeline.amendments):
        raise InputError(Message("amend.retimed-since"))
    before = _time_of(timeline, step) - duration_of(true_time.seconds)
    _fitted_in(amender, step, before, slack=_ROUNDING)
    _check_the_shift(amender, step, -duration_of(true_time.seconds))


def _check_the_shift(amender: Amender, step: Step, by: timedelta) -> None:
    """Checks the time that a later taking out, or an earlier putting in, adds to a stay."""
    timeline = amender.timeline
    longer = step.inspection - 1 if by > timedelta() else step.inspection
    if longer in stays_bounded_by(step):
        start, end = sorted((_time_of(timeline, step), _time_of(timeline, step) + by))
        check_added_time(amender, timeline.stays[step.group_name][longer], start, end)


def _fitted_in(amender: Amender, step: Step, true_at: datetime, slack: timedelta = _TYPED_TO_THE) -> datetime:
    """Returns the time, moved by at most `slack` to lie between what came before the step and what came after it."""
    low = max(_lower_bounds(amender.timeline, step, true_at), key=lambda bound: bound.at)
    high = min(_upper_bounds(amender, step, true_at), key=lambda bound: bound.at)
    if true_at < low.at - slack:
        raise InputError(low.refusal)
    if true_at > high.at + slack:
        raise InputError(high.refusal)
    return min(max(true_at, low.at), high.at)


def _lower_bounds(timeline: Timeline, step: Step, true_at: datetime) -> Iterator[_Bound]:
    yield _Bound((timeline.started_at or step.at) - _LONGEST_HEAD_START, Message("amend.before-campaign", time=true_at))
    before, _ = _neighbours(timeline, step)
    for other in before:
        at = _time_of(timeline, other)
        yield _Bound(at, Message("amend.before-step", time=true_at, step=descriptions.describe_step(other), at=at))


def _upper_bounds(amender: Amender, step: Step, true_at: datetime) -> Iterator[_Bound]:
    yield _Bound(amender.now, Message("amend.still-to-come", time=true_at))
    _, after = _neighbours(amender.timeline, step)
    for other in after:
        at = _time_of(amender.timeline, other)
        yield _Bound(at, Message("amend.after-step", time=true_at, step=descriptions.describe_step(other), at=at))
    if step.action in BEFORE_MEASURING:
        its_own = Reading.group_name == step.group_name, Reading.inspection == step.inspection
        readings = amender.campaign.store.where(Reading, *its_own)
        if first := next((each for each in readings if amender.measurements.key_of_reading(each.id)), None):
            yield _Bound(first.at, Message("amend.after-reading", time=true_at, at=first.at))


def _neighbours(timeline: Timeline, step: Step) -> tuple[list[Step], list[Step]]:
    """Returns the steps that must come before this one, and those that must come after.

    A chamber holds one condition at a time.
    """
    own = [each for each in timeline.steps_of(step.group_name) if each.operator]
    place = [each.id for each in own].index(step.id)
    before = own[:place][-1:]
    after = own[place + 1 :][:1]
    for number in stays_bounded_by(step):
        earlier, later = timeline.rivals_of(timeline.stays[step.group_name][number])
        before += filter(
            None, (timeline.step_of_any(each.group_name, each.number + 1, ENDS_A_STAY) for each in earlier)
        )
        after += filter(None, (timeline.step_of_any(each.group_name, each.number, BEGINS_A_STAY) for each in later))
    return before, after


def _time_of(timeline: Timeline, step: Step) -> datetime:
    return timeline.time_of(step.group_name, step.inspection, step.action) or step.at
