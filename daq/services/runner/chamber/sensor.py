"""Checking what a chamber's sensor shows, before it counts."""

from datetime import datetime, timedelta

from sqlalchemy import select

from config.bench import Chamber
from config.plan import Plan
from daq.rules.plausibility import ChamberSample, Plausibility, SensorDoubt
from daq.services.runner.chamber.liveness import Liveness
from daq.store.records import Event, Temperature
from daq.store.store import Store
from daq.text.message import Message
from drivers.roles import ChamberState

_STOP_AFTER = timedelta(minutes=3)  # so that one wild reading stops no chamber
_TRIAL_AFTER_A_RELEASE = timedelta(minutes=15)


class SensorCheck:
    """Says whether the sensor is believed, and whether the chamber may go on heating. It needs no database."""

    def __init__(self, table: Chamber, plan: Plan) -> None:
        self._plausibility = Plausibility(table, plan)
        self.liveness = Liveness()
        self._stop_at: datetime | None = None
        self._was_stopped = False

    @property
    def doubt(self) -> SensorDoubt | None:
        return self._plausibility.doubt

    @property
    def last(self) -> ChamberSample | None:
        return self._plausibility.last

    def resume(self, store: Store, chamber: str, recorded: Event | None) -> None:
        """Goes on from the log, and from the doubt on record, so that a restart forgets nothing."""
        ours = Temperature.chamber == chamber, Temperature.operator.is_(None)
        last = store.latest(Temperature, *ours)
        if last is None:
            return
        other = store.latest(Temperature, *ours, Temperature.temperature_c != last.temperature_c)
        run = select(Temperature).where(*ours, Temperature.id > (other.id if other else 0))
        (first,) = store.records(Temperature, run.order_by(Temperature.id).limit(1))
        for row in filter(None, (other, first)):
            self.liveness.begin_run(_logged_sample(row))
        self._plausibility.last = _logged_sample(last)
        if recorded:
            self._plausibility.distrust(
                SensorDoubt(recorded.since or recorded.at, last.temperature_c, recorded.details)
            )

    def check(self, sample: ChamberSample, *, stopped: bool) -> Message | None:
        """Takes in a reading. Gives why the chamber must be stopped, if it must."""
        if self._was_stopped and not stopped:
            self.liveness.interrupt()
        self._was_stopped = stopped
        self._plausibility.weigh(sample)
        stuck = self.liveness.check(sample, stopped=stopped)
        if stuck and self.doubt is None:
            self._plausibility.distrust(stuck)
            self._stop_at = sample.at
        if self.doubt is None:
            self._stop_at = None
            return None
        if stopped:  # a repaired sensor can show that it works only once the chamber heats again
            self._stop_at = None
            return None
        if self._stop_at is None:
            is_new = self.doubt.since == sample.at
            self._stop_at = sample.at + (_STOP_AFTER if is_new else _TRIAL_AFTER_A_RELEASE)
        return Message("stop-reason.sensor-doubted", why=self.doubt.why) if sample.at >= self._stop_at else None


def sample_of(state: ChamberState, at: datetime, planned_c: float) -> ChamberSample:
    """Makes a sample of what a chamber has just answered. A paused profile controls, but does not cycle."""
    return ChamberSample(
        at,
        state.temperature_c,
        state.setpoint_c,
        planned_c,
        controlling=state.constant or state.profile is not None,
        cycling=state.profile is not None and not state.profile.paused,
    )


def _logged_sample(row: Temperature) -> ChamberSample:
    return ChamberSample(row.at, row.temperature_c, row.setpoint_c, planned_c=row.setpoint_c)
