"""What can be asked of the operator now, and what has to wait."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from config.bench import Bench
from config.group import Group
from config.plan import Quantity
from daq.rules import procedure
from daq.rules.procedure import NextStep
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import Measurements, Point
from daq.services.inspection.prompts import Awaiting, Check, Late, Measure, Prompt, ReadOven, ReadRoom, Task, Wait
from daq.services.inspection.room_readings import room_prompt
from daq.services.inspection.suspect_groups import suspect_group
from daq.services.inspection.suspect_readings import suspect_reading
from daq.store.kinds import Action, EventType, NoteType

_READ_OVEN_EVERY = timedelta(days=1)


@dataclass(frozen=True)
class Agenda:
    """The prompts that can be answered now, and the waits of the groups that have none."""

    now: datetime
    prompts: list[Prompt]  # most pressing first
    waits: list[Wait]

    @property
    def all_done(self) -> bool:
        return not self.prompts and not self.waits

    @property
    def next_due(self) -> datetime | None:
        times = (wait.step.due_at for wait in self.waits if not wait.step.waits_for_cycles)
        return min((time for time in times if time and time > self.now), default=None)


@dataclass(frozen=True)
class InspectionState:
    """The records as one operator sees them. With no operator, checks and suspect values are left out."""

    timeline: Timeline
    measurements: Measurements
    bench: Bench
    now: datetime
    operator: str | None = None
    in_hand: str | None = None  # the specimen to go on with
    with_colleagues: Collection[str] = ()

    def agenda(self) -> Agenda:
        items = [item for group in self.timeline.plan.groups if (item := self.item_for(group))]
        prompts = [item for item in items if not isinstance(item, Wait)]
        # A task takes a minute and starts or stops a clock. Measuring takes many, so what was begun is finished first.
        if len(prompts) > 1:
            prompts.sort(key=lambda p: (0, 0) if isinstance(p, Task | ReadRoom) else (1, -self._readings_taken(p)))
        ovens = [prompt for name in self.bench.chambers if (prompt := self.oven_prompt(name))]
        # An oven that is still warming up must not stand in the way of other work.
        read_now = [oven for oven in ovens if not oven.unset]
        set_up = [oven for oven in ovens if oven.unset]
        return Agenda(self.now, [*read_now, *prompts, *set_up], [item for item in items if isinstance(item, Wait)])

    def item_for(self, group: Group) -> Prompt | Wait | None:
        """Returns a group's open prompt or its wait, or None if the group is finished."""
        step = procedure.next_step(self.timeline, group)
        if step is None:
            return None
        if step.action is Action.OPEN or self.timeline.plan.rig or not step.is_due(self.now):
            return Wait(step, Awaiting.TIME)
        if step.follows_measuring and (measuring := self._measuring(step)):
            return measuring
        if step.needs_chamber and not procedure.chamber_is_ready(self.timeline, group):
            return Wait(step, Awaiting.CHAMBER)
        return room_prompt(self.timeline, self.bench, step) or Task(step)

    def oven_prompt(self, name: str) -> ReadOven | None:
        """Returns the prompt for a manual oven, if it is due to be set or read."""
        table = self.bench.chambers[name]
        timeline = self.timeline
        if not table.by_hand:
            return None
        group = procedure.assigned_group(timeline, name)
        last = timeline.phases.get(name)
        if group is None:
            done = last is None or last.event_type is EventType.STANDBY
            return None if done else ReadOven(name, None, table.standby_c, unset=True)
        if last is None or procedure.phase_for(timeline, name, group) is not EventType.STABLE:
            return ReadOven(name, group, group.high_c, unset=True)
        stale = self.now - last.at >= _READ_OVEN_EVERY or any(at > last.at for at in self._openings_in(name))
        return ReadOven(name, group, group.high_c, unset=False) if stale else None

    def _openings_in(self, chamber: str) -> Iterator[datetime]:
        """Yields when each inspection opened that now waits for this chamber's door."""
        for stay in self.timeline.recent_stays(chamber):
            inspection, action = self.timeline.last_step(stay.group_name)
            opened = self.timeline.time_of(stay.group_name, inspection, Action.OPEN)
            if stay.ended is None and action is Action.OPEN and opened:
                yield opened

    def progress(self, group: Group, inspection: int) -> tuple[int, int]:
        """Counts the readings that an inspection has, and those that it needs in all."""
        taken = self.measurements.points
        points = self.timeline.plan.points
        wanted = list(self._wanted(group, inspection))
        return sum(len(taken[key]) for key, _ in wanted), sum(points[quantity] for _, quantity in wanted)

    def _readings_taken(self, prompt: Prompt) -> int:
        return 0 if isinstance(prompt, ReadOven) else self.progress(prompt.group, prompt.inspection)[0]

    def _measuring(self, step: NextStep) -> Prompt | Wait | None:
        timeline = self.timeline
        measurements = self.measurements
        points = self.timeline.plan.points
        if self.operator and (suspect := suspect_reading(timeline, measurements, step, self.operator)):
            return suspect
        wanted = self._wanted(step.group, step.inspection)
        left = [(key, quantity) for key, quantity in wanted if len(measurements.points[key]) < points[quantity]]
        between_specimens = not any(
            measurements.points[key] for key, _ in left if key.specimen not in self.with_colleagues
        )
        if self.operator and between_specimens and (out_of_line := suspect_group(timeline, measurements, step)):
            return out_of_line
        free = [(key, quantity) for key, quantity in left if key.specimen not in self.with_colleagues]
        if not free:
            return Wait(step, Awaiting.COLLEAGUE) if left else None
        key, quantity = next((each for each in free if each[0].specimen == self.in_hand), free[0])
        waiting_since = max(filter(None, (step.due_at, measurements.last_at.get((step.group.name, step.inspection)))))
        if self.operator and self._is_far_overdue(step, waiting_since):
            return Late(step.group, step.inspection, waiting_since)
        if self.operator and (check := next(self._open_checks(step, quantity), None)):
            return check
        number = next(number for number in range(1, points[quantity] + 1) if number not in measurements.points[key])
        attempt = measurements.attempts[Point(key, number)] + 1
        return Measure(step.group, step.inspection, key.specimen, quantity, number, attempt, waiting_since)

    def _is_far_overdue(self, step: NextStep, waiting_since: datetime) -> bool:
        allowed = max(procedure.rest_before(self.timeline.plan, step.inspection), self.bench.alarms.overdue_after)
        explained = (step.group.name, step.inspection, NoteType.LATE, None) in self.timeline.explanations
        return self.now - waiting_since > allowed and not explained

    def _wanted(self, group: Group, inspection: int) -> Iterator[tuple[MeasurementKey, Quantity]]:
        return (
            (MeasurementKey(name, inspection, measured.name), measured.name)
            for name, measured in self.timeline.plan.measured_at(group, inspection)
            if name not in self.timeline.withdrawn
        )

    def _open_checks(self, step: NextStep, quantity: Quantity) -> Iterator[Check]:
        room = self.timeline.plan.room
        measured = self.timeline.plan.properties[quantity]
        gauge = self.bench.gauge_for(measured)
        tolerance = gauge.tolerance(measured)
        wanted = []
        if room.temperature:
            wanted.append((NoteType.ROOM, "temperature", *room.temperature, "°C"))
        if room.humidity:
            wanted.append(
                (NoteType.ROOM, "humidity", round(room.humidity[0] * 100, 6), round(room.humidity[1] * 100, 6), "%")
            )
        for note_type, value in (
            (NoteType.ZERO, 0.0 if gauge.check_zero else None),
            (NoteType.REFERENCE, gauge.reference_value(measured)),
        ):
            if value is not None:
                wanted.append((note_type, measured.gauge, value - tolerance, value + tolerance, measured.unit))
        for note_type, what, low, high, its_unit in wanted:
            last = self.timeline.checks.get((step.group.name, step.inspection, note_type, what, self.operator))
            if last is None or (last.doubt and not last.text):
                yield Check(
                    step.group, step.inspection, note_type, what, low, high, its_unit, last.value if last else None
                )
