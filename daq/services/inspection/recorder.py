"""Where an operator's answers become records. Each is committed before it is returned."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from daq.rules import procedure
from daq.rules.after_restore import doubt_of_putting_in
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.simulated_lab import SpecimenHandler
from daq.services.corrections.amend import Draft, amend
from daq.services.corrections.history import Entry, history
from daq.services.corrections.undo import undo
from daq.services.inspection.agenda import InspectionState
from daq.services.inspection.gauges import HandGauges
from daq.services.inspection.manual_ovens import oven_records
from daq.services.inspection.mirror import LabMirror
from daq.services.inspection.prompts import (
    Check,
    Late,
    Measure,
    Prompt,
    ReadOven,
    ReadRoom,
    SuspectGroup,
    SuspectReading,
    Task,
    Wait,
)
from daq.services.inspection.ranges import range_error
from daq.services.inspection.room_readings import room_records
from daq.services.inspection.specimen_lock import OperatorLock
from daq.services.inspection.values import NotAccepted, reading_of
from daq.store.kinds import PROGRAM, Action, NoteType
from daq.store.records import Note, Reading, Record, Retraction, SetupRecord, Step
from daq.store.store import StoreError, Writer
from daq.text.message import Message
from drivers.roles import Measurement

_MAX_TEXT = 2000


class MeasuredAlready(NotAccepted):
    """The specimen that was asked for has all its points."""


class InspectionRecorder:
    """Records one operator's answers, each only if its question is still open."""

    def __init__(self, campaign: Campaign, operator: str, handler: SpecimenHandler | None = None) -> None:
        self.campaign = campaign
        self.operator = operator
        self.timeline = campaign.timeline()
        self.measurements = Measurements(campaign.store, campaign.setup.plan)
        self.mirror = LabMirror(campaign, handler)
        self.gauges = HandGauges(campaign, self.mirror)
        self.lock = OperatorLock(campaign.store, operator)
        # Still theirs after a crash, so that they go on with the specimen in their hand.
        self.in_hand = self.lock.last_on_record()
        self._plan_is_binding = False

    def close(self) -> None:
        self.release_specimen_and_gauges()
        self.mirror.close()

    def release_specimen_and_gauges(self) -> None:
        """Unlocks the specimen and closes the gauges' ports, until measuring goes on."""
        self.lock.release()
        self.gauges.release()

    def snapshot(self) -> InspectionState:
        """Reads the records that are new, and returns the state as this operator sees it."""
        self.timeline.refresh()
        return self._state()

    def _state(self) -> InspectionState:
        self.measurements.refresh()
        others = self.lock.locked_by_others()
        now = self.campaign.clock.now()
        return InspectionState(
            self.timeline, self.measurements, self.campaign.bench, now, self.operator, self.in_hand, others
        )

    def lock_specimen(self, prompt: Measure) -> None:
        """Locks the prompt's specimen, so that no other operator is asked for it, from before its first point."""
        if self.lock.specimen != prompt.specimen:
            with self._answering(prompt) as (writer, _):
                self._take_in_hand(writer, prompt.specimen)

    def go_to(self, specimen: str) -> Prompt:
        """Makes this the specimen to go on with, and returns the prompt that is then open for its group."""
        plan = self.timeline.plan
        group = plan.group(plan.specimen(specimen).group_name)
        before = self.in_hand
        self.in_hand = specimen
        state = self.snapshot()
        item = state.item_for(group)
        if isinstance(item, Check | SuspectReading | SuspectGroup | Late) or (
            isinstance(item, Measure) and item.specimen == specimen
        ):
            return item
        self.in_hand = before
        if specimen in self.timeline.withdrawn:
            raise NotAccepted(Message("answer.withdrawn", specimen=specimen))
        if specimen in state.with_colleagues:
            raise NotAccepted(Message("answer.locked", specimen=specimen))
        step = procedure.next_step(self.timeline, group)
        is_measuring = step and step.follows_measuring and step.is_due(state.now)
        if step and is_measuring and any(name == specimen for name, _ in plan.measured_at(group, step.inspection)):
            raise MeasuredAlready(Message("answer.measured-already", specimen=specimen))
        raise NotAccepted(Message("answer.not-due", specimen=specimen))

    def confirm(self, task: Task) -> Step:
        """Records that a task was done just now."""
        with self._answering(task) as (writer, state):
            step = task.step.done(state.now, self.operator)
            self.mirror.step(self.timeline, step)
            writer.append(step, *doubt_of_putting_in(self.timeline, step))
            self.lock.release_in(writer)
        return step

    def store(self, prompt: Measure, measurement: Measurement, *, typed: bool = False) -> Reading:
        """Stores a reading. One that cannot be a seal's is stored, retracted at once, and refused."""
        gauge = self.gauges.of(prompt.quantity)
        table = self.gauges.table(prompt.quantity)
        unit = self.timeline.plan.properties[prompt.quantity].unit
        with self._answering(prompt) as (writer, state):
            error = range_error(self.timeline.plan, self.measurements.values, prompt.key, measurement.value)
            reading = reading_of(prompt, measurement, unit, gauge, table, state.now, self.operator, typed=typed)
            writer.append(reading)
            if error:
                writer.append(Retraction(at=state.now, reading_id=reading.id, operator=PROGRAM, message=error))
            self._take_in_hand(writer, prompt.specimen)
        if error:
            raise NotAccepted(Message("answer.out-of-range", why=error))
        if len(self.measurements.points[prompt.key]) + 1 == self.timeline.plan.points[prompt.quantity]:
            self.in_hand = None
            with suppress(StoreError):  # the reading is stored, whatever happens now
                self.measurements.refresh()
        return reading

    def check(self, check: Check, value: float, reason: str = "") -> bool:
        """Records a check, and returns whether it passed. With a reason, measuring goes on although it failed."""
        passed = check.low - 1e-9 <= value <= check.high + 1e-9
        failure = (
            None if passed else Message("inspection.check-failed", low=check.low, high=check.high, unit=check.unit)
        )
        with self._answering(check) as (writer, state):
            writer.append(
                self._note(state, check.note_type, check, reason, quantity=check.quantity, value=value, message=failure)
            )
        return passed

    def override(self, check: Check, reason: str) -> None:
        """Records why measuring goes on although a check has failed."""
        assert check.failed_at is not None
        self.check(check, check.failed_at, _required(reason))

    def keep(self, suspect: SuspectReading, reason: str) -> None:
        """Records why a suspect reading is kept."""
        with self._answering(suspect) as (writer, state):
            facts = {"specimen": suspect.key.specimen, "quantity": suspect.key.quantity, "message": suspect.message}
            writer.append(
                self._note(
                    state, NoteType.OVERRIDE, suspect, _required(reason), reading_id=suspect.reading_ids[-1], **facts
                )
            )

    def measure_again(self, suspect: SuspectReading) -> None:
        """Retracts a suspect reading, so that it is asked for again."""
        with self._answering(suspect) as (writer, state):
            for reading_id in suspect.reading_ids:
                writer.append(
                    Retraction(at=state.now, reading_id=reading_id, operator=self.operator, message=suspect.message)
                )
        self.in_hand = suspect.key.specimen

    def read_oven(self, prompt: ReadOven, temperature_c: float, humidity_percent: float | None = None) -> bool:
        """Records what a manual oven shows, and returns whether the oven is stable or in standby."""
        with self._answering(prompt) as (writer, state):
            shown = temperature_c, humidity_percent
            records, in_order = oven_records(self.timeline, prompt, *shown, state.now, self.operator)
            self.mirror.set_oven(prompt)
            writer.append(*records)
        return in_order

    def read_room(self, prompt: ReadRoom, temperature_c: float | None, humidity_percent: float | None = None) -> None:
        """Records the room's temperature, or with None that it could not be read."""
        with self._answering(prompt) as (writer, state):
            writer.append(*room_records(prompt, temperature_c, humidity_percent, state.now, self.operator))

    def skip_wait(self, wait: Wait, reason: str) -> None:
        """Cuts short a conditioning, a cooling or a rest."""
        with self._answering(wait) as (writer, state):
            assert wait.step.due_at
            short_s = (wait.step.due_at - state.now).total_seconds()
            skipped = (
                Message("inspection.rest-skipped")
                if wait.step.follows_measuring
                else Message("inspection.wait-skipped")
            )
            writer.append(
                self._note(state, NoteType.WAIT_SKIPPED, wait.step, _required(reason), value=short_s, message=skipped)
            )

    def write_note(self, text: str, about: Prompt | None) -> None:
        specimen = about.specimen if isinstance(about, Measure) else None
        stage = None if isinstance(about, ReadOven) else about
        with self.campaign.recording(self.timeline) as (writer, _):
            writer.append(self._note(self._state(), NoteType.NOTE, stage, _required(text), specimen=specimen))

    def explain(self, prompt: Late | SuspectGroup, reason: str) -> None:
        """Puts on record why measuring is so late, or why a group's values are kept."""
        with self._answering(prompt) as (writer, state):
            if isinstance(prompt, Late):
                note = self._note(
                    state, NoteType.LATE, prompt, _required(reason), message=Message("inspection.measured-late")
                )
                note.value = (state.now - prompt.waiting_since).total_seconds()
            else:
                note = self._note(state, NoteType.OUT_OF_LINE, prompt, _required(reason), message=prompt.message)
                note.quantity = prompt.quantity
                note.facts = {"against": list(prompt.against)}
            writer.append(note)

    def last_done(self) -> Entry:
        """Returns the last thing that this operator did, of all that still counts."""
        state = self.snapshot()
        entry = next(iter(history(self.campaign.store, self.timeline, self.measurements, self.operator)), None)
        if entry is None:
            raise NotAccepted(Message("answer.nothing-to-undo"))
        if isinstance(entry.first, Reading) and entry.first.specimen in state.with_colleagues:
            raise NotAccepted(Message("answer.locked", specimen=entry.first.specimen))
        return entry

    def undo(self, entry: Entry, reason: str | Message) -> None:
        self.correct(partial(undo, entry=entry), reason)
        if isinstance(entry.first, Reading):
            self.in_hand = entry.first.specimen
        elif isinstance(entry.first, Step):
            self.mirror.catch_up(self.snapshot().timeline, entry.first.group_name)

    def correct(self, draft: Draft, reason: str | Message) -> list[Record]:
        """Makes an amendment from the bench. The reason is the operator's own words, or the program's."""
        return amend(self.campaign, self.operator, _required(str(reason))[:_MAX_TEXT], draft)

    def _take_in_hand(self, writer: Writer, specimen: str) -> None:
        self.in_hand = specimen
        self.lock.acquire(writer, specimen)

    def _note(self, state: InspectionState, note_type: NoteType, stage: Any, text: str, **facts: Any) -> Note:
        where = {"group_name": stage.group.name, "inspection": stage.inspection} if stage else {}
        return Note(at=state.now, note_type=note_type, text=text[:_MAX_TEXT], operator=self.operator, **where, **facts)

    @contextmanager
    def _answering(self, prompt: Prompt | Wait) -> Iterator[tuple[Writer, InspectionState]]:
        """Opens a transaction for an answer, and refuses the answer if its prompt is no longer the open one."""
        with self.campaign.recording(self.timeline) as (writer, _):
            state = self._state()
            self._refuse_if_replanned()
            if isinstance(prompt, ReadOven):
                still_open: object = state.oven_prompt(prompt.chamber)
            else:
                still_open = state.item_for(self.timeline.plan.group(prompt.group.name))
            if still_open != prompt:
                raise NotAccepted(Message("answer.stale"))
            yield writer, state

    def _refuse_if_replanned(self) -> None:
        """Refuses an answer if the runner has taken up an edited plan, as it does until the first step is done."""
        if not self._plan_is_binding:
            setup = self.campaign.store.latest(SetupRecord, SetupRecord.by_runner.is_(True))
            if setup and setup.plan != self.campaign.setup.plan_text:
                raise NotAccepted(Message("answer.plan-changed"))
            self._plan_is_binding = self.campaign.store.latest(Step, Step.action != Action.OPEN) is not None


def _required(text: str) -> str:
    if not text.strip():
        raise NotAccepted(Message("answer.no-words"))
    return text.strip()
