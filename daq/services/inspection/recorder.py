"""Where an operator's answers become records. Each is committed before it is returned."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from daq.rules import procedure
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.simulated_lab import SpecimenHandler
from daq.services.corrections.amend import Draft, amend
from daq.services.corrections.history import Entry, history
from daq.services.corrections.undo import undo
from daq.services.inspection.agenda import InspectionState
from daq.services.inspection.gauges import HandGauges
from daq.services.inspection.prompts import (
    Check,
    Late,
    Measure,
    Prompt,
    ReadOven,
    SuspectGroup,
    SuspectReading,
    Task,
    Wait,
)
from daq.services.inspection.values import NotAccepted, oven_records, range_error, reading_of
from daq.store import presence
from daq.store.kinds import PROGRAM, Action, NoteType
from daq.store.records import Note, Reading, Record, Retraction, SetupRecord, Step
from daq.store.store import StoreError, Writer
from drivers.roles import Measurement

_RENEW_HOLD_S = presence.HEARTBEAT_S / 2
_LET_GO_AFTER_S = 600.0  # so that a console left open over lunch does not keep its specimen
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
        self.gauges = HandGauges(campaign, handler)
        self._locks = presence.SpecimenLocks(campaign.store)
        # Still theirs after a crash, so that they go on with the specimen in their hand.
        self.in_hand = self._locks.of(self.operator)
        self._held: tuple[str, float] | None = None
        self._last_used_s = 0.0
        self._plan_is_binding = False

    def close(self) -> None:
        self.put_down()
        self.gauges.close()

    def snapshot(self) -> InspectionState:
        self.timeline.refresh()
        return self._view()

    def _view(self) -> InspectionState:
        self.measurements.refresh()
        others = self._locks.of_all_but(self.operator)
        now = self.campaign.clock.now()
        return InspectionState(
            self.timeline, self.measurements, self.campaign.bench, now, self.operator, self.in_hand, others
        )

    def pick_up(self, prompt: Measure) -> None:
        """Keeps other operators off the specimen, from before its first point."""
        if self._held is None or self._held[0] != prompt.specimen:
            with self._answering(prompt) as (writer, _):
                self._hold(writer, prompt.specimen)

    def renew_lock(self) -> None:
        """To be called every few seconds."""
        now_s = time.monotonic()
        if self._held and now_s - self._held[1] > _RENEW_HOLD_S and now_s - self._last_used_s < _LET_GO_AFTER_S:
            with suppress(StoreError), self.campaign.store.writing() as writer:
                if self._held[0] not in self._locks.of_all_but(self.operator):
                    presence.hold(writer, self.operator, self._held[0])
                self._held = self._held[0], now_s

    def put_down(self) -> None:
        if self._held:
            with suppress(StoreError), self.campaign.store.writing() as writer:
                presence.let_go(writer, self.operator)
            self._held = None

    def go_to(self, specimen: str) -> Prompt:
        plan = self.timeline.plan
        group = next(group for group in plan.groups if specimen in plan.specimens_of(group))
        before = self.in_hand
        self.in_hand = specimen
        view = self.snapshot()
        item = view.item_for(group)
        if isinstance(item, Check | SuspectReading | SuspectGroup | Late) or (
            isinstance(item, Measure) and item.specimen == specimen
        ):
            return item
        self.in_hand = before
        if specimen in self.timeline.withdrawn:
            raise NotAccepted(f"{specimen} is withdrawn.")
        if specimen in view.with_colleagues:
            raise NotAccepted(f"Another operator has {specimen} in hand.")
        step = procedure.next_step(self.timeline, group)
        if step and step.follows_measuring and step.is_due(view.now):
            raise MeasuredAlready(f"{specimen} is measured already.")
        raise NotAccepted(f"{specimen} is not due for measuring now.")

    def confirm(self, task: Task) -> Step:
        with self._answering(task) as (writer, view):
            step = task.step.done(view.now, self.operator)
            self.gauges.mirror(step)
            writer.append(step)
            presence.let_go(writer, self.operator)
        self._held = None
        return step

    def store(self, prompt: Measure, measurement: Measurement, *, typed: bool = False) -> Reading:
        gauge = self.gauges.of(prompt.quantity)
        table = self.gauges.table(prompt.quantity)
        flaw = range_error(self.timeline.plan, prompt, measurement.value)
        with self._answering(prompt) as (writer, view):
            reading = reading_of(prompt, measurement, gauge, table, view.now, self.operator, typed=typed)
            writer.append(reading)
            if flaw:
                writer.append(Retraction(at=view.now, reading_id=reading.id, operator=PROGRAM, message=flaw))
            self._hold(writer, prompt.specimen)
        if flaw:
            raise NotAccepted(f"{flaw}, then measure again.")
        if len(self.measurements.points[prompt.key]) + 1 == self.timeline.plan.points[prompt.quantity]:
            self.in_hand = None
            with suppress(StoreError):  # the reading is stored, whatever happens now
                self.measurements.refresh()
        return reading

    def check(self, check: Check, value: float, reason: str = "") -> bool:
        """Whether the value is within its range. With a reason, measuring goes on although it is not."""
        passed = check.low - 1e-9 <= value <= check.high + 1e-9
        doubt = None if passed else f"outside {check.low:g} to {check.high:g} {check.unit}"
        with self._answering(check) as (writer, view):
            writer.append(
                self._note(view, check.note_type, check, reason, quantity=check.quantity, value=value, doubt=doubt)
            )
        return passed

    def override(self, check: Check, reason: str) -> None:
        assert check.failed_at is not None
        self.check(check, check.failed_at, _required(reason))

    def keep(self, doubt: SuspectReading, reason: str) -> None:
        with self._answering(doubt) as (writer, view):
            facts = {"specimen": doubt.key.specimen, "quantity": doubt.key.quantity, "doubt": doubt.message}
            writer.append(
                self._note(view, NoteType.OVERRIDE, doubt, _required(reason), reading_id=doubt.reading_ids[-1], **facts)
            )

    def measure_again(self, doubt: SuspectReading) -> None:
        with self._answering(doubt) as (writer, view):
            for reading_id in doubt.reading_ids:
                writer.append(
                    Retraction(at=view.now, reading_id=reading_id, operator=self.operator, reason=doubt.message)
                )
        self.in_hand = doubt.key.specimen

    def read_oven(self, prompt: ReadOven, temperature_c: float) -> bool:
        """Whether the oven is as it should be."""
        with self._answering(prompt) as (writer, view):
            records, in_order = oven_records(self.timeline, prompt, temperature_c, view.now, self.operator)
            writer.append(*records)
        return in_order

    def skip_wait(self, wait: Wait, reason: str) -> None:
        """Cuts short a conditioning, a cooling or a rest."""
        with self._answering(wait) as (writer, view):
            assert wait.step.due_at
            short_s = (wait.step.due_at - view.now).total_seconds()
            doubt = "the rest was cut short" if wait.step.follows_measuring else "the wait was cut short"
            writer.append(
                self._note(view, NoteType.WAIT_SKIPPED, wait.step, _required(reason), value=short_s, doubt=doubt)
            )

    def write_note(self, text: str, about: Prompt | None) -> None:
        specimen = about.specimen if isinstance(about, Measure) else None
        stage = None if isinstance(about, ReadOven) else about
        with self.campaign.recording(self.timeline) as (writer, _):
            writer.append(self._note(self._view(), NoteType.NOTE, stage, _required(text), specimen=specimen))

    def explain(self, prompt: Late | SuspectGroup, reason: str) -> None:
        """Puts on record why measuring is so late, or why a group's values are kept."""
        with self._answering(prompt) as (writer, view):
            if isinstance(prompt, Late):
                note = self._note(view, NoteType.LATE, prompt, _required(reason), doubt="measuring was late")
                note.value = (view.now - prompt.waiting_since).total_seconds()
            else:
                note = self._note(view, NoteType.OUT_OF_LINE, prompt, _required(reason), doubt=prompt.message)
                note.quantity = prompt.quantity
                note.facts = {"against": list(prompt.against)}
            writer.append(note)

    def last_done(self) -> Entry:
        """The last thing that this operator did, of all that still counts."""
        view = self.snapshot()
        entry = next(iter(history(self.campaign.store, self.timeline, self.measurements, self.operator)), None)
        if entry is None:
            raise NotAccepted("There is nothing of yours to undo.")
        if isinstance(entry.first, Reading) and entry.first.specimen in view.with_colleagues:
            raise NotAccepted(f"Another operator has {entry.first.specimen} in hand.")
        return entry

    def undo(self, entry: Entry, reason: str) -> None:
        self.correct(partial(undo, entry=entry), reason)
        if isinstance(entry.first, Reading):
            self.in_hand = entry.first.specimen
        elif isinstance(entry.first, Step):
            self.gauges.mirror_undo(self.snapshot().timeline, entry.first.group_name)

    def correct(self, draft: Draft, reason: str) -> list[Record]:
        """Makes an amendment from the bench."""
        return amend(self.campaign, self.operator, _required(reason)[:_MAX_TEXT], draft)

    def _hold(self, writer: Writer, specimen: str) -> None:
        self.in_hand = specimen
        self._last_used_s = time.monotonic()
        if self._held is None or self._held[0] != specimen or time.monotonic() - self._held[1] > _RENEW_HOLD_S:
            presence.hold(writer, self.operator, specimen)
            self._held = specimen, time.monotonic()

    def _note(self, view: InspectionState, note_type: NoteType, stage: Any, text: str, **facts: Any) -> Note:
        where = {"group_name": stage.group.name, "inspection": stage.inspection} if stage else {}
        return Note(at=view.now, note_type=note_type, text=text[:_MAX_TEXT], operator=self.operator, **where, **facts)

    @contextmanager
    def _answering(self, prompt: Prompt | Wait) -> Iterator[tuple[Writer, InspectionState]]:
        with self.campaign.recording(self.timeline) as (writer, _):
            view = self._view()
            self._refuse_if_replanned()
            if isinstance(prompt, ReadOven):
                still_open: object = view.oven_prompt(prompt.chamber)
            else:
                still_open = view.item_for(self.timeline.plan.group(prompt.group.name))
            if still_open != prompt:
                raise NotAccepted("Not recorded: that was answered at another console, or is no longer due.")
            yield writer, view

    def _refuse_if_replanned(self) -> None:
        """The runner takes up an edited plan until the first step is done."""
        if not self._plan_is_binding:
            setup = self.campaign.store.latest(SetupRecord, SetupRecord.by_runner.is_(True))
            if setup and setup.plan != self.campaign.setup.plan_text:
                raise NotAccepted("The plan has changed since this console was opened. Close it and open it again.")
            self._plan_is_binding = self.campaign.store.latest(Step, Step.action != Action.OPEN) is not None


def _required(text: str) -> str:
    if not text.strip():
        raise NotAccepted("Nothing was recorded, since no words were given.")
    return text.strip()
