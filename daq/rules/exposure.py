"""From a chamber's temperature log to equivalent time at its group's nominal temperature."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from daq.rules.stay import HumiditySum, Stay
from daq.rules.timeline import Timeline
from daq.store.kinds import EventType
from daq.store.records import Event, Exposure, Record
from daq.text.message import Message

FAR_OFF_K = 10.0  # more than an opened door, or a real step between two samples, accounts for

_MISSED_SAMPLES = 3  # more make a gap
_TIME_TO_RESTART = timedelta(minutes=2)
_GAS_CONSTANT_KJ = 8.314462618e-3
_ZERO_C = 273.15
_ROOM_C = 23.0
_FLICKER_K = 0.25  # of a reading at its setpoint
_SURPLUS_WORTH_RECORDING_S = 300.0
_RECORD_AT_LEAST_EVERY = timedelta(days=1)  # which bounds the log that is read again after a restart
_SCHEDULING_SLACK_S = 2.0  # real seconds, in which a fast simulated clock goes far
_UNCERTAIN_SHARE = 0.01  # of the age at the next inspection
_LEAST_UNCERTAIN = timedelta(minutes=10)


class Sample(Protocol):
    """What is needed of a row of the temperature log."""

    @property
    def id(self) -> int: ...
    @property
    def at(self) -> datetime: ...
    @property
    def temperature_c(self) -> float: ...
    @property
    def setpoint_c(self) -> float: ...
    @property
    def elapsed_s(self) -> float | None: ...
    @property
    def humidity_percent(self) -> float | None: ...


class LoggedSample(NamedTuple):
    """A row of the temperature log, read without the cost of a record."""

    id: int
    at: datetime
    temperature_c: float
    setpoint_c: float
    elapsed_s: float | None
    humidity_percent: float | None


@dataclass(frozen=True)
class LogPace:
    """How closely a chamber is logged, and so what counts as a gap."""

    every: timedelta
    speed: float

    @property
    def longest_s(self) -> float:
        """The longest that a running runner may leave between two samples."""
        return _MISSED_SAMPLES * self.every.total_seconds() + _SCHEDULING_SLACK_S * self.speed

    @property
    def is_sparse(self) -> bool:
        """Whether it is a demo's, which samples only where something is decided. No real bench can have such a pace."""
        return self.every > timedelta(hours=1)

    def is_gap(self, earlier: Sample, later: Sample) -> bool:
        if later.elapsed_s is None:  # over a restart, only the computer's clock says how long it was
            return later.at - earlier.at > self.every + _TIME_TO_RESTART
        return later.elapsed_s > self.longest_s


def real_seconds(earlier: Sample, later: Sample) -> float:
    """Gives the time between two samples, by the clock that cannot be set where that is known."""
    return max((later.at - earlier.at).total_seconds() if later.elapsed_s is None else later.elapsed_s, 0.0)


def assumed_in_gap(earlier: Sample, later: Sample) -> float:
    """Gives the temperature that is assumed for a gap in the log.

    A chamber found cold has been off, for all we know from the start. Otherwise the colder end is taken.
    """
    if all(abs(sample.temperature_c - earlier.setpoint_c) <= _FLICKER_K for sample in (earlier, later)):
        return earlier.setpoint_c
    cooled = later.temperature_c < min(earlier.temperature_c, earlier.setpoint_c) - FAR_OFF_K
    return min(later.temperature_c, _ROOM_C if cooled else earlier.temperature_c)


def gap_events(timeline: Timeline, chamber: str, earlier: Sample, later: Sample) -> list[Record]:
    """Makes the gap's record, and one of uncertain ageing if too much of the ageing time is now assumed."""
    plan = timeline.plan
    assumed_c = None if plan.cycles else assumed_in_gap(earlier, later)
    gap = Event(at=later.at, event_type=EventType.GAP, chamber=chamber, since=earlier.at, value=assumed_c)
    if assumed_c is not None and any(timeline.is_doubted(chamber, sample.at) for sample in (earlier, later)):
        gap = replace(gap, value=None, message=Message("gap.no-ageing"))
    for stay in timeline.recent_stays(chamber):
        gap_s = _share(stay, earlier.at, later.at) * real_seconds(earlier, later)
        if gap_s and matters_to(timeline, stay, gap_s + timeline.unlogged_s.get(chamber, 0.0)):
            return [gap, uncertain_ageing_event(chamber, later.at, _assumption(timeline, stay, gap_s, gap))]
    return [gap]


def matters_to(timeline: Timeline, stay: Stay, unknown_s: float) -> bool:
    """Tells whether this much time, of which nothing is known, makes the age at the stay's end uncertain."""
    inspections = timeline.plan.group(stay.group_name).inspections
    age = inspections[min(stay.number, len(inspections) - 1)]
    return unknown_s > max(_UNCERTAIN_SHARE * age, _LEAST_UNCERTAIN).total_seconds()


def uncertain_ageing_event(chamber: str, at: datetime, why: Message, operator: str | None = None) -> Event:
    """Makes the record which says that the ageing time in this chamber rests on a large assumption."""
    return Event(at=at, event_type=EventType.AGEING_UNCERTAIN, chamber=chamber, message=why, operator=operator)


@dataclass
class _Sum:
    stay: Stay
    since: datetime
    surplus_s: float = 0.0
    logged_s: float = 0.0
    doubted_s: float = 0.0
    humidity: HumiditySum = field(default_factory=HumiditySum)


class ExposureMeter:
    """Sums a chamber's exposure in memory. All that it holds can be rebuilt from the log."""

    def __init__(self, timeline: Timeline, chamber: str, pace: LogPace) -> None:
        self._timeline = timeline
        self._chamber = chamber
        self._pace = pace
        self._sums: dict[tuple[str, int], _Sum] = {}

    def add(self, earlier: Sample, later: Sample, stays: Sequence[Stay] | None = None) -> None:
        """Adds the time between two samples to the stays that it lies in: of those given, or of the latest."""
        plan = self._timeline.plan
        real_s = real_seconds(earlier, later)
        clock_s = (later.at - earlier.at).total_seconds()
        gap = self._pace.is_gap(earlier, later)
        ends_c = self._believed_ends_c(earlier, later, gap=gap)
        for stay in self._timeline.recent_stays(self._chamber) if stays is None else stays:
            if share := _share(stay, earlier.at, later.at):
                nominal_c = plan.group(stay.group_name).high_c
                energy = plan.estimate.energy_kj_per_mol
                factor = sum(acceleration_factor(celsius, nominal_c, energy) for celsius in ends_c) / 2
                total = self._sums.setdefault((stay.group_name, stay.number), _Sum(stay, earlier.at))
                # Where the clock was stepped, the two kinds of seconds differ, and this takes the step out again.
                total.surplus_s += share * (real_s * factor - clock_s)
                total.logged_s += 0.0 if gap else share * clock_s
                total.doubted_s += share * real_s * (1 - len(ends_c) / 2)
                for percent in (earlier.humidity_percent, later.humidity_percent):
                    if percent is not None:
                        half_s = share * real_s * factor / 2
                        held = plan.stability.holds_humidity(percent, plan.group(stay.group_name).humidity_percent)
                        total.humidity += HumiditySum.of(half_s, percent, None if held else half_s)

    def is_worth_recording(self, now: datetime) -> bool:
        return any(_matters(total, now) for total in self._sums.values())

    def take(self, last: Sample) -> list[Exposure]:
        """Gives the sums so far as records, and starts again from nothing."""
        sums = self._sums
        self._sums = {}
        return [
            Exposure(
                at=last.at,
                chamber=self._chamber,
                group_name=total.stay.group_name,
                stay=total.stay.number,
                surplus_s=total.surplus_s,
                logged_s=total.logged_s,
                doubted_s=total.doubted_s,
                last_temperature_id=last.id,
                humid_s=total.humidity.known_s or None,
                humidity_percent=total.humidity.mean_percent,
                humidity_off_s=total.humidity.off_s or None,
            )
            for total in sums.values()
        ]

    def _believed_ends_c(self, earlier: Sample, later: Sample, *, gap: bool) -> list[float]:
        """Gives a temperature for each half of the interval. A half that is doubted has none, and does not age."""
        believed = [sample for sample in (earlier, later) if not self._timeline.is_doubted(self._chamber, sample.at)]
        if gap:
            return [assumed_in_gap(earlier, later)] * 2 if len(believed) == 2 else []
        # Acceleration is exponential, so one hot sample that its neighbour does not bear out would add hours.
        borne_out_c = min(earlier.temperature_c, later.temperature_c) if len(believed) == 2 else earlier.setpoint_c
        ceiling_c = max(borne_out_c, later.setpoint_c) + FAR_OFF_K
        return [min(sample.temperature_c, ceiling_c) for sample in believed]


def _assumption(timeline: Timeline, stay: Stay, gap_s: float, gap: Event) -> Message:
    """Says what is assumed for the part of a gap that lies within the stay."""
    hours = gap_s / 3600
    assumed_c = gap.value
    if gap.message:
        return Message("gap.sensor-doubted", hours=hours)
    if assumed_c is None:
        return Message("gap.cycles-unchecked", hours=hours)
    plan = timeline.plan
    factor = acceleration_factor(assumed_c, plan.group(stay.group_name).high_c, plan.estimate.energy_kj_per_mol)
    if factor < 0.9:
        return Message("gap.colder", celsius=assumed_c, hours=hours, lost_hours=hours * (1 - factor))
    return Message("gap.held", celsius=assumed_c, hours=hours)


def acceleration_factor(temperature_c: float, nominal_c: float, energy_kj_per_mol: float) -> float:
    """Gives how many times as fast a seal ages there as at the nominal temperature."""
    inverse_k = 1 / max(temperature_c + _ZERO_C, 1.0) - 1 / (nominal_c + _ZERO_C)
    return math.exp(-energy_kj_per_mol / _GAS_CONSTANT_KJ * inverse_k)


def _share(stay: Stay, start: datetime, end: datetime) -> float:
    """Gives the share of the interval that lies within the stay."""
    if end <= start:  # the clock was set back
        return float(stay.ended is None and end < start)
    return max((min(end, stay.ended or end) - max(start, stay.began)) / (end - start), 0.0)


def _matters(total: _Sum, now: datetime) -> bool:
    over = total.stay.ended is not None and total.stay.ended <= now
    return over or abs(total.surplus_s) >= _SURPLUS_WORTH_RECORDING_S or now - total.since >= _RECORD_AT_LEAST_EVERY
