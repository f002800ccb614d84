"""What comes next for a group, and when: a function of the plan and the records alone."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain

from config.bench import ROOM
from config.group import Group
from config.plan import Plan
from daq.rules.ageing import cycles_left, when_aged
from daq.rules.timeline import Timeline
from daq.store.kinds import (
    AFTER_MEASURING,
    BEFORE_MEASURING,
    BEFORE_PUTTING_IN,
    ENDS_AN_INSPECTION,
    TAKES_OUT,
    Action,
    EventType,
)
from daq.store.records import Step

BASELINE = 0
_AT_ONCE = timedelta()


@dataclass(frozen=True)
class NextStep:
    """What a group has to do next, and what that waits for."""

    group: Group
    inspection: int
    action: Action
    due_at: datetime | None  # None: as soon as the campaign starts
    waits_for_turn: bool = False
    waits_for_cycles: bool = False  # `due_at` is then only expected
    waits_for_link: bool = False  # a silent chamber may be a dead one, so the time since does not yet count
    attempt: int = 1
    moves_the_rest: bool = False  # as a batch comes out, the others go to the chamber that the group was moved to

    @property
    def follows_measuring(self) -> bool:
        return self.action in AFTER_MEASURING

    @property
    def needs_chamber(self) -> bool:
        # After the baseline the wait may be long, and specimens should spend it unclamped.
        is_first_loading = self.action in BEFORE_PUTTING_IN and self.inspection == BASELINE
        return not self.group.reference and (self.action is Action.PUT_IN or is_first_loading or self.moves_the_rest)

    def is_due(self, now: datetime) -> bool:
        waits = self.waits_for_turn or self.waits_for_cycles or self.waits_for_link
        return not waits and (self.due_at is None or self.due_at <= now)

    def done(self, at: datetime, operator: str | None = None) -> Step:
        return Step(
            at=at,
            group_name=self.group.name,
            inspection=self.inspection,
            action=self.action,
            chamber=self.group.chamber,
            attempt=self.attempt,
            due_at=self.due_at,
            operator=operator,
        )


def rest_before(plan: Plan, inspection: int) -> timedelta:
    return plan.timing.baseline_rest if inspection == BASELINE else plan.timing.rest


def next_step(timeline: Timeline, group: Group) -> NextStep | None:
    """Gives the group's next step, or None once it is finished."""
    step = _next_step(timeline, group)
    undone = timeline.undone_steps[group.name, step.inspection, step.action] if step else 0
    return replace(step, attempt=undone + 1) if step and undone else step


def _next_step(timeline: Timeline, group: Group) -> NextStep | None:
    inspection, action = timeline.last_step(group.name)
    if not group.inspections:
        return None
    if action is None:
        return _baseline_opening(timeline, group)
    if action is Action.PUT_AWAY:
        return None
    if action in ENDS_AN_INSPECTION:
        return _opening(timeline, group, inspection + 1)
    following, wait = _step_after(timeline.plan, group, action, inspection)
    done_at = timeline.time_of(group.name, inspection, action)
    assert done_at is not None
    due_at = done_at + wait
    skipped_at = timeline.wait_skipped_at.get(group.name)
    if skipped_at and done_at < skipped_at < due_at:
        due_at = skipped_at
    moves = following is Action.TAKE_BATCH and current_chamber(timeline, group) != group.chamber
    return NextStep(group, inspection, following, due_at, moves_the_rest=moves)


def _step_after(plan: Plan, group: Group, action: Action, inspection: int) -> tuple[Action, timedelta]:
    """Gives the step that follows another within an inspection, and the wait between the two."""
    is_last = inspection == len(group.inspections)
    if plan.rig:
        return (Action.PUT_AWAY if is_last else Action.READ), _AT_ONCE
    if action is Action.OPEN and inspection == BASELINE:
        # Fresh specimens give their original thickness before they have ever been clamped.
        return (Action.CONDITION if plan.clamps and not plan.fresh else Action.LAY_OUT), _AT_ONCE
    if action is Action.OPEN:
        return (Action.TAKE_BATCH if plan.fresh and not is_last else Action.TAKE_OUT), _AT_ONCE
    if action is Action.CONDITION:
        return Action.UNCLAMP, plan.timing.conditioning
    if action in TAKES_OUT:
        return (Action.UNCLAMP if plan.clamps else Action.LAY_OUT), plan.cooling_of(group)
    if action in BEFORE_MEASURING:
        return _step_after_measuring(plan, inspection, is_last=is_last), rest_before(plan, inspection)
    return (Action.PUT_AWAY if is_last else Action.PUT_IN), _AT_ONCE


def _step_after_measuring(plan: Plan, inspection: int, *, is_last: bool) -> Action:
    if is_last:
        return Action.PUT_AWAY
    if plan.fresh and inspection != BASELINE:
        return Action.SET_ASIDE
    return Action.CLAMP if plan.clamps else Action.RACK


def next_steps(timeline: Timeline) -> list[NextStep]:
    return [step for group in timeline.plan.groups if (step := next_step(timeline, group))]


def inspections_done(timeline: Timeline, group: Group) -> int:
    """Counts the inspections that the group has finished, without its baseline."""
    inspection, action = timeline.last_step(group.name)
    return inspection if action in ENDS_AN_INSPECTION else max(inspection - 1, 0)


def left_chamber_at(timeline: Timeline, group: Group) -> datetime | None:
    """Gives the time at which the last of its specimens came out for good, if they have."""
    return timeline.time_of_any(group.name, len(group.inspections), (Action.TAKE_OUT, Action.PUT_AWAY))


def assigned_group(timeline: Timeline, chamber: str) -> Group | None:
    """Gives a group that is in this chamber, or else one whose turn it is. It is None after the last."""
    if stay := timeline.present_stay(chamber):
        return timeline.plan.group(stay.group_name)
    queue = [group for group in timeline.plan.queue(chamber) if group.inspections]
    waiting = [group for group in queue if not left_chamber_at(timeline, group)]
    # One that is only out for an inspection keeps the chamber, even from a group that was put before it since.
    begun = (group for group in waiting if any(stay.chamber == chamber for stay in timeline.stays[group.name][-1:]))
    return next(chain(begun, waiting), None)


def has_its_turn(timeline: Timeline, group: Group) -> bool:
    """Whether the group is in its chamber, or that chamber is now set for it."""
    assigned = assigned_group(timeline, current_chamber(timeline, group))
    is_in = any(stay.ended is None for stay in timeline.stays[group.name][-1:])
    return is_in or any(other is assigned for other in timeline.plan.turn_of(group))


def current_chamber(timeline: Timeline, group: Group) -> str:
    """The chamber that it is in, which after a move is not yet its own; or else the one that it goes into next."""
    return next((stay.chamber for stay in timeline.stays[group.name][-1:] if stay.ended is None), group.chamber)


def chambers_needed(timeline: Timeline) -> list[str]:
    """Those that hold a group, that one still waits for, or that have not been brought to standby."""
    named = dict.fromkeys([*timeline.plan.queues, *list(timeline.phases), *list(timeline.stays_in)])
    return [chamber for chamber in named if chamber != ROOM and not is_free(timeline, chamber)]


def is_free(timeline: Timeline, chamber: str) -> bool:
    phase = timeline.phases.get(chamber)
    idle = phase is None or phase.event_type is EventType.STANDBY
    return idle and assigned_group(timeline, chamber) is None


def specimens_left(timeline: Timeline, group: Group, inspection: int = BASELINE) -> list[str]:
    """Gives the specimens that an inspection handles, less those that are withdrawn."""
    return [name for name in timeline.plan.specimens_at(group, inspection) if name not in timeline.withdrawn]


def phase_for(timeline: Timeline, chamber: str, group: Group | None) -> EventType | None:
    """Gives how far the chamber has come for this group and any beside it, or with no group towards standby."""
    phase = timeline.phases.get(chamber)
    if phase is None or (group is None) != (phase.group_name is None):
        return None
    if group is None or phase.group_name == group.name:
        return phase.event_type
    beside = timeline.plan.turn_of(group) if group.chamber == chamber else []
    return phase.event_type if any(other.name == phase.group_name for other in beside) else None


def is_shut_down(timeline: Timeline, chamber: str) -> bool:
    return chamber in timeline.phases and timeline.phases[chamber].event_type is EventType.SHUT_DOWN


def chamber_is_ready(timeline: Timeline, group: Group) -> bool:
    return phase_for(timeline, group.chamber, group) is EventType.STABLE and group.chamber not in timeline.faults


def predecessors(plan: Plan, group: Group) -> list[Group]:
    """Gives the groups whose turn in the chamber comes just before this one's."""
    before: list[Group] = []
    for turn in plan.turns(group.chamber):
        if any(other.name == group.name for other in turn):
            break
        before = [other for other in turn if other.inspections] or before
    return before


def predecessors_still_in(timeline: Timeline, group: Group) -> list[Group]:
    """Gives the groups that must leave the chamber before this one can go in."""
    return [other for other in predecessors(timeline.plan, group) if not left_chamber_at(timeline, other)]


def _opening(timeline: Timeline, group: Group, inspection: int) -> NextStep:
    stay = timeline.stays[group.name][inspection - 1]
    due_at = when_aged(timeline, group, stay, group.inspections[inspection - 1])
    if group.cycle is None:
        since = timeline.faulty_since.get(stay.chamber)
        unseen = since is not None and due_at > max(since, timeline.amended_at.get(group.name, since))
        return NextStep(group, inspection, Action.OPEN, due_at, waits_for_link=unseen)
    # Nobody is called to a chamber that is still at −35 °C, unless it is out of order.
    parked = phase_for(timeline, stay.chamber, group) in (EventType.STABLE, EventType.SHUT_DOWN)
    waits = cycles_left(timeline, group, stay) > 0 or not (parked or stay.chamber in timeline.faults)
    return NextStep(group, inspection, Action.OPEN, due_at, waits_for_cycles=waits)


def _baseline_opening(timeline: Timeline, group: Group) -> NextStep:
    """A group that takes a later turn begins its baseline so as to be ready when the chamber is."""
    plan = timeline.plan
    waiting = NextStep(group, BASELINE, Action.OPEN, None, waits_for_turn=True)
    if plan.rig:
        if not chamber_is_ready(timeline, group):
            return waiting
        return NextStep(group, BASELINE, Action.OPEN, timeline.phases[group.chamber].at + plan.rig.settling)
    still_in = predecessors_still_in(timeline, group)
    if not still_in:
        return NextStep(group, BASELINE, Action.OPEN, None)
    before = max(still_in, key=lambda other: other.inspections[-1])
    start_at_age = before.inspections[-1] - plan.timing.conditioning - plan.timing.baseline_rest
    number = next(number for number, age in enumerate(before.inspections) if age >= start_at_age)
    stays = timeline.stays[before.name]
    if len(stays) <= number:
        return waiting
    return NextStep(group, BASELINE, Action.OPEN, when_aged(timeline, before, stays[number], start_at_age))
