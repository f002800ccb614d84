"""Load cells fixed in a rig, read on schedule with no operator."""

from datetime import UTC, datetime, timedelta
from itertools import groupby
from statistics import fmean

from config.group import Group
from config.properties import FORCE
from daq.rules import procedure
from daq.rules.procedure import NextStep
from daq.rules.results import MeasurementKey
from daq.services.alarms.board import AlarmBoard
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.instruments import Instruments
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.measurements import Measurements
from daq.services.inspection.prompts import Measure
from daq.services.inspection.ranges import range_error
from daq.services.inspection.values import reading_of
from daq.services.runner.rig_checks import force_has_risen, uncertainties_at_baseline
from daq.store.kinds import PROGRAM, AlarmType, NoteType
from daq.store.records import Note, Reading
from daq.text.message import Message
from drivers.errors import InstrumentError

_OPERATOR = "runner"
_WAIT_FOR_A_CELL = timedelta(minutes=10)  # for a cell that does not answer, before the others are stored without it
_TRIAL_EVERY = timedelta(minutes=10)
_RETRY = timedelta(minutes=1)
_RISEN_FOR = timedelta(minutes=20)  # in trials, of which there are so many that one may be chance


class _OutOfRange(Exception):
    """A load cell has given a value that its specimen cannot have."""

    def __init__(self, why: Message) -> None:
        super().__init__(why)
        self.why = why


class RigReader:
    """The runner's job that reads a rig's load cells at each inspection, and tries them in between."""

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
                is_stored = self._inspect(step)
                unfinished |= not is_stored
            elif self._campaign.clock.now() >= self._next_trials.get(step.group.name, datetime.min.replace(tzinfo=UTC)):
                # So that a dead cell is known, and can be repaired, before its reading is due.
                readings, _ = self._read_cells(step.group, step.inspection)
                self._check_forces(readings, raise_after=_RISEN_FOR)
                self._next_trials[step.group.name] = self._campaign.clock.now() + _TRIAL_EVERY
        return self._campaign.clock.now() + _RETRY if unfinished else None

    def _inspect(self, step: NextStep) -> bool:
        """Stores a group's readings together with the step, so that all have one ageing time. Gives whether it did."""
        now = self._campaign.clock.now()
        first_try = self._first_tries.setdefault((step.group.name, step.inspection), now)
        readings, whole = self._read_cells(step.group, step.inspection)
        if not whole and (now - first_try < _WAIT_FOR_A_CELL or not readings):
            return False
        notes = self._check_forces(readings, raise_after=timedelta())
        with self._campaign.recording(self._timeline) as (writer, now):
            current = procedure.next_step(self._timeline, self._timeline.plan.group(step.group.name))
            if current and current.follows_measuring:
                uncertainties = uncertainties_at_baseline(self._campaign, self._timeline, current, now)
                writer.append(*readings, *notes, current.done(now), *uncertainties)
        self._timeline.refresh()
        return True

    def _check_forces(self, readings: list[Reading], raise_after: timedelta) -> list[Note]:
        """Raises an alarm for each cell that is not believed. Gives the notes to store with its readings."""
        notes = []
        for specimen, its_own in groupby(readings, key=lambda reading: reading.specimen):
            points = list(its_own)
            last = points[-1]
            force_n = fmean(point.value for point in points)
            risen = force_has_risen(self._measurements, MeasurementKey(specimen, last.inspection, FORCE), force_n)
            problem = Message("alarm.force-risen", what=risen.why) if risen else None
            self._board.report(AlarmType.SENSOR, specimen, last.at, problem, raise_after=raise_after)
            if risen:
                note = Note(
                    at=last.at,
                    note_type=NoteType.OUT_OF_LINE,
                    group_name=last.group_name,
                    inspection=last.inspection,
                    specimen=specimen,
                    quantity=FORCE,
                    message=risen.why,
                    text="there is nobody to ask",
                    operator=PROGRAM,
                    facts={"against": [last.group_name, risen.above_inspection]},
                )
                notes.append(note)
        return notes

    def _read_cells(self, group: Group, inspection: int) -> tuple[list[Reading], bool]:
        """Reads a group's cells. Gives the readings, and whether every cell gave its own."""
        readings = []
        whole = True
        for specimen in self._timeline.plan.specimens_of(group):
            problem = None
            try:
                if specimen not in self._timeline.withdrawn:
                    readings += self._read_cell(group, MeasurementKey(specimen, inspection, FORCE))
            except InstrumentError as error:
                problem = Message("alarm.load-cell-silent", specimen=specimen, why=error.message)
            except _OutOfRange as error:
                problem = Message("alarm.load-cell-out-of-range", specimen=specimen, why=error.why)
            if problem:
                whole = False
            self._board.report(AlarmType.LOST_LINK, specimen, self._campaign.clock.now(), problem)
        return readings, whole

    def _read_cell(self, group: Group, key: MeasurementKey) -> list[Reading]:
        plan = self._timeline.plan
        cell = self._cells[key.specimen]
        table = self._campaign.bench.load_cells[key.specimen]
        readings = []
        for point in range(1, plan.points[FORCE] + 1):
            prompt = Measure(group, key.inspection, key.specimen, FORCE, point, attempt=1)
            measurement = cell.read()
            if why := range_error(plan, {}, key, measurement.value):
                raise _OutOfRange(why)
            now = self._campaign.clock.now()
            readings.append(reading_of(prompt, measurement, cell.unit, cell, table, now, _OPERATOR))
        return readings
