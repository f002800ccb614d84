"""Load cells fixed in a rig, read on schedule with no operator."""

from datetime import UTC, datetime, timedelta
from itertools import groupby
from statistics import fmean

from config.group import Group
from daq.rules import procedure
from daq.rules.procedure import NextStep
from daq.services.alarms.board import AlarmBoard
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.measurements import MeasurementKey, Measurements
from daq.services.inspection.prompts import Measure
from daq.services.inspection.values import range_error, reading_of
from daq.services.runner.rig_checks import force_has_risen, uncertainties_at_baseline
from daq.store.kinds import PROGRAM, AlarmType, NoteType
from daq.store.records import Note, Reading
from drivers.errors import InstrumentError, Refused

_OPERATOR = "runner"
_PATIENCE = timedelta(minutes=10)  # for a cell that does not answer, before the others are stored without it
_TRIAL_EVERY = timedelta(minutes=10)
_RETRY = timedelta(minutes=1)
_RISEN_FOR = timedelta(minutes=20)  # in trials, of which there are so many that one may be chance
_CURE = "See whether cables are swapped. `sealbench amend void` sets a wrong reading aside."


class RigReader:
    def __init__(self, campaign: Campaign, timeline: LiveTimeline, instruments: Instruments, board: AlarmBoard) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._board = board
        plan = timeline.plan
        self._cells = {name: instruments.load_cell(name) for group in plan.groups for name in plan.specimens_of(group)}
        self._measurements = Measurements(campaign.store, plan)
        self._first_tries: dict[tuple[str, int], datetime] = {}
        self._next_trials: dict[str, datetime] = {}

    def tick(self) -> datetime | None:
        self._timeline.refresh()
        self._measurements.refresh()
        unfinished = False
        for step in procedure.next_steps(self._timeline):
            if step.follows_measuring:
                unfinished |= not self._inspect(step)
            elif self._campaign.clock.now() >= self._next_trials.get(step.group.name, datetime.min.replace(tzinfo=UTC)):
                # So that a dead cell is known, and can be mended, before its reading is due.
                self._weigh(self._read_cells(step.group, step.inspection)[0], hold=_RISEN_FOR)
                self._next_trials[step.group.name] = self._campaign.clock.now() + _TRIAL_EVERY
        return self._campaign.clock.now() + _RETRY if unfinished else None

    def _inspect(self, step: NextStep) -> bool:
        """Stores a group's readings together with the step, so that all belong to the same ageing time."""
        now = self._campaign.clock.now()
        first_try = self._first_tries.setdefault((step.group.name, step.inspection), now)
        readings, whole = self._read_cells(step.group, step.inspection)
        if not whole and (now - first_try < _PATIENCE or not readings):
            return False
        notes = self._weigh(readings, hold=timedelta())
        with self._campaign.recording(self._timeline) as (writer, now):
            current = procedure.next_step(self._timeline, self._timeline.plan.group(step.group.name))
            if current and current.follows_measuring:
                doubts = uncertainties_at_baseline(self._campaign, self._timeline, current, now)
                writer.append(*readings, *notes, current.done(now), *doubts)
        self._timeline.refresh()
        return True

    def _weigh(self, readings: list[Reading], hold: timedelta) -> list[Note]:
        """Raises an alarm for each cell that is not believed. Gives the notes to store with its readings."""
        notes = []
        for specimen, its_own in groupby(readings, key=lambda reading: reading.specimen):
            points = list(its_own)
            last = points[-1]
            force_n = fmean(point.value for point in points)
            risen = force_has_risen(self._measurements, MeasurementKey(specimen, last.inspection, "force"), force_n)
            trouble = risen and f"The load cell of {risen[0]}. {_CURE}"
            self._board.report(AlarmType.SENSOR, specimen, last.at, trouble, hold=hold)
            if risen:
                note = Note(
                    at=last.at, note_type=NoteType.OUT_OF_LINE, quantity="force", operator=PROGRAM, doubt=risen[0]
                )
                note.group_name = last.group_name
                note.specimen = specimen
                note.inspection = last.inspection
                note.text = "there is nobody to ask"
                note.facts = {"against": [last.group_name, risen[1]]}
                notes.append(note)
        return notes

    def _read_cells(self, group: Group, inspection: int) -> tuple[list[Reading], bool]:
        readings = []
        whole = True
        for specimen in self._timeline.plan.specimens_of(group):
            trouble = None
            try:
                if specimen not in self._timeline.withdrawn:
                    readings += self._read_cell(group, MeasurementKey(specimen, inspection, "force"))
            except InstrumentError as error:
                trouble = f"The load cell of {specimen} gives no reading. {error}"
                whole = False
            self._board.report(AlarmType.LOST_LINK, specimen, self._campaign.clock.now(), trouble)
        return readings, whole

    def _read_cell(self, group: Group, key: MeasurementKey) -> list[Reading]:
        plan = self._timeline.plan
        cell = self._cells[key.specimen]
        table = self._campaign.bench.load_cells[key.specimen]
        readings = []
        for point in range(1, plan.points["force"] + 1):
            prompt = Measure(group, key.inspection, key.specimen, "force", point, attempt=1)
            measurement = cell.read()
            if flaw := range_error(plan, prompt, measurement.value):
                raise Refused(f"{flaw}.")
            readings.append(reading_of(prompt, measurement, cell, table, self._campaign.clock.now(), _OPERATOR))
        return readings
