"""What comes next for a group, and when: a function of the plan and the records alone."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from config.group import Group
from config.plan import Plan
from daq.rules.ageing import cycles_left, when_aged
from daq.rules.timeline import Timeline
from daq.store.kinds import Action, EventType
from daq.store.records import Step

BASELINE = 0
_AT_ONCE = timedelta()
_ENDS_AN_INSPECTION = (Action.PUT_IN, Action.READ, Action.PUT_AWAY)


@dataclass(frozen=True)
class NextStep:
    group: Group
    inspection: int
    action: Action
    due_at: datetime | None  # None: as soon as the campaign starts
    waits_for_turn: bool = False
    waits_for_cycles: bool = False  # `due_at` is then only expected
    waits_for_link: bool = False  # a silent chamber may be a dead one, so the time since does not yet count
    attempt: int = 1

    @property
    def follows_measuring(self) -> bool:
        return self.action in (Action.CLAMP, Action.READ, Action.PUT_AWAY)

    @property
    def needs_chamber(self) -> bool:
        # After the baseline the wait may be long, and specimens should spend it unclamped.
        return self.action is Action.PUT_IN or (self.action is Action.CLAMP and self.inspection == BASELINE)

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
    """None once the group is finished."""
    step = _next_step(timeline, group)
    undone = timeline.undone_steps[group.name, step.inspection, step.action] if step else 0
    return replace(step, attempt=undone + 1) if step and undone else step


def _next_step(timeline: Timeline, group: Group) -> NextStep | None:
    (inspection, action) = timeline.last_step(group.name)
    timing = timeline.plan.timing
    if not group.inspections:
        return None
    if action is None:
        return _baseline_opening(timeline, group)
    if action is Action.PUT_AWAY:
        return None
    if action in _ENDS_AN_INSPECTION:
        return _opening(timeline, group, inspection + 1)
    is_last = inspection == len(group.inspections)
    following, wait = {
        Action.OPEN: (Action.CONDITION if inspection == BASELINE else Action.TAKE_OUT, _AT_ONCE),
        Action.CONDITION: (Action.UNCLAMP, timing.conditioning),
        Action.TAKE_OUT: (Action.UNCLAMP, timing.cooling),
        Action.UNCLAMP: (Action.PUT_AWAY if is_last else Action.CLAMP, rest_before(timeline.plan, inspection)),
        Action.CLAMP: (Action.PUT_AWAY if is_last else Action.PUT_IN, _AT_ONCE),
    }[action]
    if timeline.plan.rig:
        following = Action.PUT_AWAY if is_last else Action.READ
    done_at = timeline.time_of(group.name, inspection, action)
    assert done_at is not None
    wait_skipped_at = timeline.wait_skipped_at.get(group.name)
    due_at = wait_skipped_at if wait_skipped_at and done_at < wait_skipped_at < done_at + wait else done_at + wait
    return NextStep(group, inspection, following, due_at)


def next_steps(timeline: Timeline) -> list[NextStep]:
    return [step for group in timeline.plan.groups if (step := next_step(timeline, group))]


def inspections_done(timeline: Timeline, group: Group) -> int:
    """Not counting the baseline."""
    inspection, action = timeline.last_step(group.name)
    return inspection if action in _ENDS_AN_INSPECTION else max(inspection - 1, 0)


def left_chamber_at(timeline: Timeline, group: Group) -> datetime | None:
    """When it was taken out for the last time."""
    last_action = Action.PUT_AWAY if timeline.plan.rig else Action.TAKE_OUT
    return timeline.time_of(group.name, len(group.inspections), last_action)


def assigned_group(timeline: Timeline, chamber: str) -> Group | None:
    """The group that is in this chamber or whose turn it is. None after the last."""
    if stay := timeline.present_stay(chamber):
        return timeline.plan.group(stay.group_name)
    queue = timeline.plan.queue(chamber)
    return next((group for group in queue if group.inspections and not left_chamber_at(timeline, group)), None)


def current_chamber(timeline: Timeline, group: Group) -> str:
    """The chamber that it is in, which after a move is not yet its own; or else the one that it goes into next."""
    return next((stay.chamber for stay in timeline.stays[group.name][-1:] if stay.ended is None), group.chamber)


def chambers_needed(timeline: Timeline) -> list[str]:
    """Those that hold a group, that one still waits for, or that have not been brought to standby."""
    named = dict.fromkeys([*timeline.plan.queues, *list(timeline.phases), *list(timeline.stays_in)])
    return [chamber for chamber in named if not is_free(timeline, chamber)]


def is_free(timeline: Timeline, chamber: str) -> bool:
    phase = timeline.phases.get(chamber)
    idle = phase is None or phase.event_type is EventType.STANDBY
    return idle and assigned_group(timeline, chamber) is None


def specimens_left(timeline: Timeline, group: Group) -> list[str]:
    return [name for name in timeline.plan.specimens_of(group) if name not in timeline.withdrawn]


def phase_for(timeline: Timeline, chamber: str, group: Group | None) -> EventType | None:
    """How far the chamber has come on this group's behalf, or on its way to standby."""
    phase = timeline.phases.get(chamber)
    return phase.event_type if phase and phase.group_name == (group.name if group else None) else None


def is_shut_down(timeline: Timeline, chamber: str) -> bool:
    return chamber in timeline.phases and timeline.phases[chamber].event_type is EventType.SHUT_DOWN


def chamber_is_ready(timeline: Timeline, group: Group) -> bool:
    return phase_for(timeline, group.chamber, group) is EventType.STABLE and group.chamber not in timeline.faults


def predecessor(plan: Plan, group: Group) -> Group | None:
    queue = [other for other in plan.queue(group.chamber) if other.inspections]
    turn = [other.name for other in queue].index(group.name)
    return queue[turn - 1] if turn else None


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
    before = predecessor(plan, group)
    if before is None or left_chamber_at(timeline, before):
        return NextStep(group, BASELINE, Action.OPEN, None)
    start_at_age = before.inspections[-1] - plan.timing.conditioning - plan.timing.baseline_rest
    number = next(number for number, age in enumerate(before.inspections) if age >= start_at_age)
    stays = timeline.stays[before.name]
    if len(stays) <= number:
        return waiting
    return NextStep(group, BASELINE, Action.OPEN, when_aged(timeline, before, stays[number], start_at_age))
