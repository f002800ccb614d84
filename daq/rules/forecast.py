"""The calendar: the rest of a campaign played through with a punctual operator."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from config.group import Group
from daq.rules import procedure
from daq.rules.ageing import cycles_left, schedule_age_at
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.timeline import Timeline
from daq.store.kinds import BEFORE_MEASURING, ENDS_AN_INSPECTION, Action

ANY_START = datetime(2001, 1, 1, tzinfo=UTC)  # for a calendar whose dates do not matter
TIME_PER_POINT = timedelta(seconds=10)
TIME_TO_HANDLE = timedelta(minutes=5)  # at each visit, besides measuring
MEASURE = "measure"

_TIME_TO_CHANGE_SETPOINT = timedelta(minutes=45)
_BY_HAND = (
    *(Action.CONDITION, Action.TAKE_OUT, Action.TAKE_BATCH, Action.UNCLAMP, Action.LAY_OUT),
    *(Action.CLAMP, Action.RACK, Action.SET_ASIDE, Action.PUT_IN, Action.PUT_AWAY),
)


class Visit(NamedTuple):
    """An unbroken stretch of work at the bench. Between two visits the specimens cool or rest."""

    begins: datetime
    ends: datetime
    tasks: tuple[str, ...]  # actions, and MEASURE
    done: bool


@dataclass(frozen=True)
class Appointment:
    """One inspection of one group in the calendar."""

    group: Group
    inspection: int
    begins: datetime
    measuring_from: datetime
    ends: datetime
    done: bool
    visits: tuple[Visit, ...]  # none in a rig

    @property
    def visits_to_come(self) -> list[Visit]:
        return [visit for visit in self.visits if not visit.done]

    @property
    def hands_on(self) -> timedelta:
        """What is still to come of it."""
        return sum((visit.ends - visit.begins for visit in self.visits_to_come), timedelta())

    def again(self, inspection: int, by: timedelta) -> "Appointment":
        visits = tuple(Visit(begins + by, ends + by, tasks, done) for begins, ends, tasks, done in self.visits)
        times = self.begins + by, self.measuring_from + by, self.ends + by
        return Appointment(self.group, inspection, *times, self.done, visits)


def forecast(timeline: Timeline, now: datetime) -> list[Appointment]:
    """Gives every inspection, past and to come, but for imported ones, which have no date.

    The steps to come are added to `timeline`, so give it one of its own.
    """
    openings: dict[str, datetime] = {}
    # Turn after turn, since a group waits only for those before it.
    queues = [*timeline.plan.queues.values(), timeline.plan.reference_groups]
    groups = [group for queue in queues for group in queue if group.inspections]
    appointments = [each for group in groups for each in _play(timeline, group, now, openings)]
    places = {group.name: place for place, group in enumerate(timeline.plan.groups)}
    return sorted(appointments, key=lambda appointment: (appointment.begins, places[appointment.group.name]))


def end_of(timeline: Timeline, group: Group, inspection: int) -> datetime | None:
    return timeline.time_of_any(group.name, inspection, ENDS_AN_INSPECTION)


def _play(timeline: Timeline, group: Group, now: datetime, openings: dict[str, datetime]) -> Iterator[Appointment]:
    """`openings` holds when the baseline begins, for each group that takes a later turn."""
    if group.name in openings:
        timeline.add(NextStep(group, BASELINE, Action.OPEN, None).done(max(openings[group.name], now)))
    model: Appointment | None = None
    for number in range(timeline.imported.get(group.name, -1) + 1, len(group.inspections) + 1):
        if number != BASELINE:
            _note_next_turn(timeline, group, number, openings)
        if model and number < len(group.inspections):
            model = _repeat(timeline, model)
            yield model
            continue
        untouched = timeline.time_of(group.name, number, Action.OPEN) is None
        appointment = _play_inspection(timeline, group, number, now)
        on_time = number != BASELINE and schedule_age_at(timeline, group, number) == group.inspections[number - 1]
        if untouched and on_time:
            model = appointment
        yield appointment


def _note_next_turn(timeline: Timeline, group: Group, number: int, openings: dict[str, datetime]) -> None:
    """The next group's baseline overlaps this group's last days, and can be timed only while those are to come."""
    plan = timeline.plan
    if group.inspections[-1] - group.inspections[number - 1] > plan.timing.conditioning + plan.timing.baseline_rest:
        return
    for follower in plan.queue(group.chamber):
        is_waiting = follower.name not in openings and timeline.last_step(follower.name)[1] is None
        if is_waiting and group in procedure.predecessors(plan, follower):
            step = procedure.next_step(timeline, follower)
            if step and step.due_at:
                openings[follower.name] = step.due_at


def _repeat(timeline: Timeline, last: Appointment) -> Appointment:
    """Once a group is on time, each inspection goes like the last. Playing thousands step by step would be slow."""
    group = last.group
    number = last.inspection + 1
    stay = group.inspections[number - 1] - group.inspections[number - 2]
    if group.cycle:
        timeline.stays[group.name][-1].counted_cycles = round(stay / group.cycle.period)
        stay += timeline.plan.stability.stable_for
    if timeline.plan.fresh:  # the others age on while a batch is measured
        appointment = last.again(number, stay)
        steps = {Action.TAKE_BATCH: appointment.begins, Action.SET_ASIDE: appointment.ends}
    else:
        appointment = last.again(number, last.ends + stay - last.begins)
        in_a_rig = {Action.READ: appointment.ends}
        steps = (
            in_a_rig if timeline.plan.rig else {Action.TAKE_OUT: appointment.begins, Action.PUT_IN: appointment.ends}
        )
    for action, at in steps.items():
        timeline.add(NextStep(group, number, action, at).done(at))
    return appointment


def _play_inspection(timeline: Timeline, group: Group, number: int, now: datetime) -> Appointment:
    to_come: set[str] = set()
    measuring_from = None
    while end_of(timeline, group, number) is None and (step := procedure.next_step(timeline, group)):
        at = _expected_at(timeline, step, now)
        if group.cycle and step.action is Action.OPEN and number != BASELINE:
            stay = timeline.stays[group.name][-1]
            stay.counted_cycles += cycles_left(timeline, group, stay)
        if step.follows_measuring:
            measuring_from = max(step.due_at or now, now)
            to_come.add(MEASURE)
        to_come.add(step.action)
        timeline.add(step.done(at))

    begins = timeline.time_of(group.name, number, Action.OPEN)
    ends = end_of(timeline, group, number)
    assert begins and ends
    unclamped = timeline.time_of_any(group.name, number, BEFORE_MEASURING) or begins
    measuring_from = measuring_from or min(unclamped + procedure.rest_before(timeline.plan, number), ends)
    visits = () if timeline.plan.rig else _visits(timeline, group, number, measuring_from, to_come)
    return Appointment(group, number, begins, measuring_from, ends, not to_come, visits)


def _visits(
    timeline: Timeline, group: Group, number: int, measuring_from: datetime, to_come: set[str]
) -> tuple[Visit, ...]:
    tasks = [(at, at, str(action)) for action in _BY_HAND if (at := timeline.time_of(group.name, number, action))]
    tasks.append((measuring_from, measuring_from + _time_to_measure(timeline, group, number), MEASURE))
    visits: list[Visit] = []
    for begins, ends, task in sorted(tasks, key=lambda task: task[:2]):
        visit = Visit(begins, ends + TIME_TO_HANDLE, (task,), task not in to_come)
        if visits and begins <= visits[-1].ends and visit.done == visits[-1].done:
            last = visits.pop()
            visit = Visit(last.begins, max(last.ends, visit.ends), (*last.tasks, task), visit.done)
        visits.append(visit)
    return tuple(visits)


def _time_to_measure(timeline: Timeline, group: Group, inspection: int) -> timedelta:
    return timeline.plan.readings_at(group, inspection) * TIME_PER_POINT


def _expected_at(timeline: Timeline, step: NextStep, now: datetime) -> datetime:
    plan = timeline.plan
    at = max(step.due_at or now, now)
    warming = _TIME_TO_CHANGE_SETPOINT + plan.stability.stable_for
    if plan.rig:
        return at + warming + plan.rig.settling if step.waits_for_turn else at
    if step.waits_for_cycles:
        at += plan.stability.stable_for
    if step.follows_measuring:
        at += _time_to_measure(timeline, step.group, step.inspection)
    for before in procedure.predecessors(plan, step.group) if step.needs_chamber else ():
        if vacated := procedure.left_chamber_at(timeline, before):
            at = max(at, vacated + warming)
    return at
