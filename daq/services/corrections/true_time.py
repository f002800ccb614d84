"""Giving a step the time at which it was really done."""

from datetime import datetime, timedelta

from config.errors import InputError
from daq.rules import descriptions
from daq.rules.timeline import Timeline
from daq.rules.undone import facts_about, is_true_time_of, key_of, target_of
from daq.services.corrections.added_time import weigh_added_time
from daq.services.corrections.amend import Amender
from daq.store.kinds import Action, AmendmentType
from daq.store.records import Amendment, Reading, Step
from daq.store.seconds import duration_of
from daq.text import formats

_TYPED_TO_THE = timedelta(minutes=1)
_ROUNDING = timedelta(milliseconds=1)
_LONGEST_HEAD_START = timedelta(days=30)  # of conditioning, before the runner is first started


def find_step(amender: Amender, name: str, action: Action, inspection: int | None) -> Step:
    """The group's step of this kind in that inspection, or else its latest."""
    steps = amender.timeline.steps_of(amender.group(name).name)
    found = [step for step in steps if step.action is action and inspection in (None, step.inspection)]
    if not found or found[-1].operator is None:
        stage = "" if inspection is None else f" in its {descriptions.inspection_name(inspection)}"
        raise InputError(f'Group {name} has no step "{action}" on record{stage}. Confirm it at the console first.')
    return found[-1]


def give_true_time(amender: Amender, step: Step, true_at: datetime, *, as_confirmed: bool = False) -> None:
    """`as_confirmed` is for a time that was given with the step itself, and is undone with it."""
    timeline = amender.timeline
    if timeline.plan.rig:
        raise InputError("The steps of a rig are the runner's own, and have their true times.")
    if key_of(step) in timeline.undone:
        raise InputError(f'"{descriptions.describe_record(step)}" has just been undone.')
    by = _fitted_in(amender, step, true_at) - _time_of(timeline, step)
    facts = facts_about(step) | {"as_confirmed": as_confirmed}
    amender.make(AmendmentType.RETIME, timeline.plan.group(step.group_name), step.inspection, by, facts=facts)
    _weigh_the_shift(amender, step, by)


def go_back_to_earlier_time(amender: Amender, true_time: Amendment) -> None:
    """Prepares the undoing of a true time. Refuses unless its step can have again the time that it had before."""
    timeline = amender.timeline
    step = next(each for each in timeline.steps_of(true_time.group_name) if key_of(each) == target_of(true_time))
    if any(each.id > true_time.id and is_true_time_of(each, step) for each in timeline.amendments):
        raise InputError("That step has been given another time since. Undo that first.")
    before = _time_of(timeline, step) - duration_of(true_time.seconds)
    _fitted_in(amender, step, before, slack=_ROUNDING)
    _weigh_the_shift(amender, step, -duration_of(true_time.seconds))


def _weigh_the_shift(amender: Amender, step: Step, by: timedelta) -> None:
    """A later taking out or an earlier putting in lengthens a stay."""
    timeline = amender.timeline
    stay_number = facts_about(step)["stay"]
    if stay_number is not None and (by > timedelta()) == (step.action is Action.TAKE_OUT):
        start, end = sorted((_time_of(timeline, step), _time_of(timeline, step) + by))
        weigh_added_time(amender, timeline.stays[step.group_name][stay_number], start, end)


def _fitted_in(amender: Amender, step: Step, true_at: datetime, slack: timedelta = _TYPED_TO_THE) -> datetime:
    """Refuses a time that does not lie between what came before the step and what came after it."""
    earlier, later = _landmarks(amender, step)
    low, before = max(earlier)
    high, after = min(later)
    if true_at < low - slack:
        raise InputError(f"{formats.local_date_and_time(true_at)} {before}")
    if true_at > high + slack:
        raise InputError(f"{formats.local_date_and_time(true_at)} {after}")
    return min(max(true_at, low), high)


def _landmarks(amender: Amender, step: Step) -> tuple[list[tuple[datetime, str]], list[tuple[datetime, str]]]:
    """The times that the step must follow and those that it must precede, each with what to say if it does not."""
    timeline = amender.timeline
    before, after = _neighbours(timeline, step)
    earlier = [((timeline.started_at or step.at) - _LONGEST_HEAD_START, "lies long before the campaign began.")]
    earlier += [_landmark(timeline, each, "before") for each in before]
    later = [(amender.now, "is still to come."), *(_landmark(timeline, each, "after") for each in after)]
    if step.action is Action.UNCLAMP:
        its_own = Reading.group_name == step.group_name, Reading.inspection == step.inspection
        readings = amender.campaign.store.where(Reading, *its_own)
        if first := next((each for each in readings if amender.measurements.key_of_reading(each.id)), None):
            later.append((first.at, f"lies after its first reading, at {formats.local_date_and_time(first.at)}."))
    return earlier, later


def _landmark(timeline: Timeline, step: Step, side: str) -> tuple[datetime, str]:
    at = _time_of(timeline, step)
    when = formats.local_date_and_time(at)
    return (
        at,
        f'lies {side} "{descriptions.describe_record(step)}", at {when}. If that time is wrong too, correct it first.',
    )


def _neighbours(timeline: Timeline, step: Step) -> tuple[list[Step], list[Step]]:
    """The steps that must come before it, and those that must come after. A chamber holds one group at a time."""
    own = [each for each in timeline.steps_of(step.group_name) if each.operator]
    place = [each.id for each in own].index(step.id)
    before = own[:place][-1:]
    after = own[place + 1 :][:1]
    if step.action in (Action.PUT_IN, Action.TAKE_OUT):
        stay = timeline.stays[step.group_name][step.inspection - (step.action is Action.TAKE_OUT)]
        stays = timeline.stays_in[stay.chamber]
        turn = [id(each) for each in stays].index(id(stay))
        before += [timeline.steps[each.group_name, each.number + 1, Action.TAKE_OUT] for each in stays[:turn][-1:]]
        after += [timeline.steps[each.group_name, each.number, Action.PUT_IN] for each in stays[turn + 1 :][:1]]
    return before, after


def _time_of(timeline: Timeline, step: Step) -> datetime:
    return timeline.time_of(step.group_name, step.inspection, step.action) or step.at
