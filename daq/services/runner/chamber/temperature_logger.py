"""One chamber's temperature log, and the records that follow from it."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from daq.rules.exposure import ExposureMeter, LogPace, gap_events, uncertain_ageing_event
from daq.rules.plausibility import SensorDoubt, sensor_event
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.recount import logged_samples
from daq.store.records import Exposure, Record, Temperature
from daq.text.message import Message
from drivers.roles import ChamberState

Derive = Callable[[Temperature | None, Temperature], list[Record]]
"""From the last sample and a new one, whatever is to be stored with the new one."""

_MOST_UNSAVED = 20_000  # two weeks at one a minute; older ones then become a gap


@dataclass
class _Unsaved:
    sample: Temperature
    doubt: SensorDoubt | None
    redated_by: timedelta  # the sum of the clock's corrections that its times allow for


class TemperatureLogger:
    """Stores a chamber's samples. Those that cannot be stored, as on a full disk, wait in memory."""

    def __init__(self, campaign: Campaign, timeline: LiveTimeline, chamber: str) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._chamber = chamber
        self._unsaved: deque[_Unsaved] = deque(maxlen=_MOST_UNSAVED)
        self._last_steady_s: float | None = None
        self._meter: ExposureMeter | None = None
        self._metered_for: object = None
        self._last: Temperature | None = None

    @property
    def pace(self) -> LogPace:
        return self._campaign.log_pace

    def add(
        self,
        at: datetime,
        steady_s: float,
        state: ChamberState,
        humidity_percent: float | None,
        position_s: float | None,
        doubt: SensorDoubt | None,
    ) -> None:
        """Keeps a sample in memory until `save`."""
        if len(self._unsaved) == _MOST_UNSAVED:
            self._unsaved[1].sample.elapsed_s = None  # its predecessor is about to be dropped
        sample = Temperature(
            at=at,
            chamber=self._chamber,
            temperature_c=state.temperature_c,
            setpoint_c=state.setpoint_c,
            elapsed_s=None if self._last_steady_s is None else steady_s - self._last_steady_s,
            position_s=position_s,
            humidity_percent=humidity_percent,
        )
        self._last_steady_s = steady_s
        self._unsaved.append(_Unsaved(sample, doubt, self._campaign.store.redating.total))

    def save(self, derive: Derive | None = None) -> None:
        """Stores each waiting sample with what follows from it. Without `derive`, that is its exposure."""
        while self._unsaved:
            self._save_doubt(self._unsaved[0])
            self._save_sample(self._unsaved[0], derive)
            self._unsaved.popleft()

    def _save_doubt(self, unsaved: _Unsaved) -> None:
        """Stores the start or end of a sensor's doubt. It goes first, so that a doubted sample is never counted."""
        timeline = self._timeline
        chamber = self._chamber
        if (unsaved.doubt is not None) == (chamber in timeline.sensor_doubts):
            return
        with self._campaign.recording(timeline) as (writer, _):
            self._redate(unsaved)
            doubt = unsaved.doubt
            at = unsaved.sample.at
            writer.append(sensor_event(chamber, at, doubt))
            if doubt and any(stay.overlaps(doubt.since, at) for stay in timeline.stays_in[chamber]):
                why = Message("uncertain-time.sensor-doubted", why=doubt.why)
                writer.append(uncertain_ageing_event(chamber, at, why))
        timeline.refresh()

    def _save_sample(self, unsaved: _Unsaved, derive: Derive | None) -> None:
        sample = unsaved.sample
        records = list[Record]()
        with self._campaign.recording(self._timeline) as (writer, _):
            self._redate(unsaved)
            meter = self._meter if self._metered_for == self._basis() else None
            # From here to the commit, a failure leaves no meter, and the next call starts again from the records.
            self._meter = None
            meter = meter or self._resume_metering(metered=derive is None)
            earlier = self._last
            # It may be stored already, though the server's answer was lost.
            if earlier is None or (earlier.id, earlier.at) != (sample.id, sample.at):
                writer.append(sample)
                if derive:
                    records += derive(earlier, sample)
                if earlier and self.pace.is_gap(earlier, sample):
                    records += gap_events(self._timeline, self._chamber, earlier, sample)
                if earlier and not derive:
                    meter.add(earlier, sample)
                    if meter.is_worth_recording(sample.at):
                        records += meter.take(sample)
                writer.append(*records)
        self._meter = meter
        self._last = sample
        if records:
            self._timeline.refresh()

    def _redate(self, unsaved: _Unsaved) -> None:
        """Moves a sample's times by any correction of the clock that was made while it waited."""
        total = self._campaign.store.redating.total
        if by := total - unsaved.redated_by:
            unsaved.sample.at += by
            unsaved.redated_by = total
            if doubt := unsaved.doubt:
                unsaved.doubt = SensorDoubt(doubt.since + by, doubt.shown_c, doubt.why)

    def _basis(self) -> object:
        """Gives what the meter's sums rest on. A correction changes it."""
        timeline = self._timeline
        restated = [(stay.number, stay.restatements) for stay in timeline.stays_in[self._chamber] if stay.restatements]
        return timeline.reloads, restated

    def _resume_metering(self, *, metered: bool) -> ExposureMeter:
        """Meters again what was logged since the last record of exposure."""
        store = self._campaign.store
        meter = ExposureMeter(self._timeline, self._chamber, self.pace)
        self._metered_for = self._basis()
        self._last = store.latest(Temperature, Temperature.chamber == self._chamber, Temperature.operator.is_(None))
        if metered:
            recorded = store.latest(Exposure, Exposure.chamber == self._chamber)
            samples = logged_samples(store, self._chamber, recorded.last_temperature_id if recorded else 0)
            for earlier, later in pairwise(samples):
                meter.add(earlier, later)
        return meter
