"""The temperature log, reduced in one pass and in bounded memory. Every trusted extreme is kept."""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import String, select, type_coerce

from config.bench import ROOM
from daq.faces.report.axes import Floats
from daq.rules.timeline import Timeline
from daq.store.records import Temperature
from daq.store.redating import Redating
from daq.store.store import Store

MOST_EXCURSIONS = 30  # kept for each chamber; the rest are counted
_BINS = 1024
_CHUNK = 20_000
_ROUNDING_K = 1e-6
_ROUNDING_S = 0.001


class Envelope:
    """The lowest and highest value in each stretch of time. Stretches are joined in pairs as the log grows."""

    def __init__(self) -> None:
        self.low = np.full(_BINS, np.nan)
        self.high = np.full(_BINS, np.nan)
        self.width_s = 30.0
        self._start_s: float | None = None

    @property
    def times_s(self) -> Floats:
        return (self._start_s or 0) + (np.arange(_BINS) + 0.5) * self.width_s

    def add(self, times_s: Floats, values: Floats) -> None:
        if self._start_s is None:
            self._start_s = float(times_s.min())
        while times_s.max() - self._start_s >= _BINS * self.width_s:
            empty = np.full(_BINS // 2, np.nan)
            self.low = np.append(np.fmin(self.low[::2], self.low[1::2]), empty)
            self.high = np.append(np.fmax(self.high[::2], self.high[1::2]), empty)
            self.width_s *= 2
        bins = np.maximum((times_s - self._start_s) // self.width_s, 0).astype(np.intp)
        np.fmin.at(self.low, bins, values)
        np.fmax.at(self.high, bins, values)


@dataclass(order=True, frozen=True)
class Excursion:
    """Samples in a row that lay outside the tolerance, with specimens in the chamber."""

    off_k: float  # at its worst
    worst_c: float
    worst_s: float
    first_s: float
    last_s: float
    group: str


@dataclass
class GroupSamples:
    """The samples taken while one group was in a chamber."""

    count: int = 0
    outside: int = 0
    lowest_c: float = math.inf
    highest_c: float = -math.inf


@dataclass
class ChamberLog:
    """One chamber's samples, reduced to envelopes and its worst excursions."""

    temperature: Envelope = field(default_factory=Envelope)
    deviation: Envelope = field(default_factory=Envelope)  # from the group's temperature, with specimens inside
    humidity: Envelope = field(default_factory=Envelope)
    excursion_count: int = 0
    ongoing: Excursion | None = None
    _worst: list[Excursion] = field(default_factory=list)

    @property
    def excursions(self) -> list[Excursion]:
        """Gives the worst excursions, the worst first."""
        return heapq.nlargest(MOST_EXCURSIONS, [*self._worst, *filter(None, [self.ongoing])])

    def extend(self, excursion: Excursion) -> None:
        if earlier := self.ongoing:
            worst = max(earlier, excursion)
            excursion = Excursion(
                worst.off_k, worst.worst_c, worst.worst_s, earlier.first_s, excursion.last_s, worst.group
            )
        else:
            self.excursion_count += 1
        self.ongoing = excursion

    def end_excursion(self) -> None:
        if self.ongoing:
            heapq.heappush(self._worst, self.ongoing)
        if len(self._worst) > MOST_EXCURSIONS:
            heapq.heappop(self._worst)
        self.ongoing = None


class LogSummary:
    """A summary of the temperature log, by chamber and by group. Catching it up again reads only the new samples."""

    def __init__(self) -> None:
        self._start_over()

    def _start_over(self) -> None:
        self.chambers: defaultdict[str, ChamberLog] = defaultdict(ChamberLog)
        self.groups: defaultdict[str, GroupSamples] = defaultdict(GroupSamples)
        self._read_to: tuple[int, datetime] | None = None
        self._read_for: object = None

    def catch_up(self, store: Store, timeline: Timeline, head: Temperature | None) -> None:
        """Reads the log up to the sample `head`, which must be no newer than the timeline."""
        read_to = self._read_to
        self._read_to = None
        corrections = sum(stay.corrections for stays in timeline.stays.values() for stay in stays)
        read_for = corrections, len(timeline.undone), store.redating.total
        last_read = store.latest(Temperature, Temperature.id == read_to[0]) if read_to else None
        if not (read_to and last_read and last_read.at == read_to[1] and read_for == self._read_for):
            self._start_over()  # the past was corrected, a backup was restored, or the last pass failed half-way
            read_to = None
        self._read_for = read_for
        if head is None:
            return
        # NumPy parses times far faster than the column's own type does.
        stamp = type_coerce(Temperature.at, String)
        with_ids = [Temperature.id] if store.redating.corrections else []
        columns = select(Temperature.chamber, stamp, Temperature.temperature_c, Temperature.humidity_percent, *with_ids)
        for after in range(read_to[0] if read_to else 0, head.id, _CHUNK):
            chunk = columns.where(Temperature.id > after, Temperature.id <= min(after + _CHUNK, head.id))
            if rows := store.rows(chunk.order_by(Temperature.id)):
                names, times, celsius, percent, *ids = zip(*rows, strict=True)
                times_s = np.array(times, dtype="datetime64[ms]").astype(np.float64) / 1000
                if ids:
                    times_s = _redated(store.redating, np.array(ids[0]), times_s)
                chambers = np.array(names)
                values = np.array(celsius, dtype=np.float64)
                humidities = np.array(percent if timeline.plan.is_humid else np.nan, dtype=np.float64)
                for name in (name for name in dict.fromkeys(names) if name != ROOM):  # its samples come by other rules
                    if (humid := (chambers == name) & ~np.isnan(humidities)).any():
                        self.chambers[name].humidity.add(times_s[humid], humidities[humid])
                    own = (chambers == name) & ~_doubted(timeline, name, times_s)
                    if own.any():
                        self._add(timeline, name, times_s[own], values[own])
        self._read_to = head.id, head.at

    def _add(self, timeline: Timeline, chamber: str, times_s: Floats, celsius: Floats) -> None:
        log = self.chambers[chamber]
        plan = timeline.plan
        log.temperature.add(times_s, celsius)
        off_k = np.zeros(len(celsius))
        group_names = np.full(len(celsius), "", dtype=object)
        first_s = times_s.min()
        last_s = times_s.max()
        for stay in timeline.stays_in[chamber]:
            began_s = stay.began.timestamp()
            ended_s = stay.ended.timestamp() if stay.ended else math.inf
            if began_s > last_s or ended_s <= first_s:
                continue
            inside = (times_s >= began_s) & (times_s < ended_s)
            if not inside.any():
                continue
            group = plan.group(stay.group_name)
            own = celsius[inside]
            deviation = own - np.clip(own, group.cycle.low_c if group.cycle else group.high_c, group.high_c)
            log.deviation.add(times_s[inside], deviation)
            off_k[inside] = np.abs(deviation) * (np.abs(deviation) > plan.stability.tolerance_k + _ROUNDING_K)
            group_names[inside] = group.name
            samples = self.groups[group.name]
            samples.count += len(own)
            samples.outside += int(np.count_nonzero(off_k[inside]))
            samples.lowest_c = min(samples.lowest_c, own.min())
            samples.highest_c = max(samples.highest_c, own.max())
        if not off_k[0]:
            log.end_excursion()
        for first, end in np.flatnonzero(np.diff(off_k > 0, prepend=False, append=False)).reshape(-1, 2).tolist():
            worst = first + int(off_k[first:end].argmax())
            figures = off_k[worst], celsius[worst], times_s[worst], times_s[first], times_s[end - 1]
            log.extend(Excursion(*figures, group_names[worst]))
            if end < len(off_k):
                log.end_excursion()


def _redated(redating: Redating, ids: NDArray[np.int64], times_s: Floats) -> Floats:
    """Applies `Redating.true_time` to many samples at once."""
    for correction in redating.corrections:
        moves = ids <= correction.last_ids.get(Temperature.__tablename__, 0)
        if correction.since:
            moves &= times_s > correction.since.timestamp()
        times_s = times_s + moves * correction.by.total_seconds()
    return times_s


def _doubted(timeline: Timeline, chamber: str, times_s: Floats) -> NDArray[np.bool_]:
    doubted = np.zeros(len(times_s), dtype=np.bool_)
    for since, until in timeline.doubted_spans.get(chamber, ()):
        until_s = until.timestamp() if until else math.inf
        doubted |= (times_s >= since.timestamp() - _ROUNDING_S) & (times_s < until_s - _ROUNDING_S)
    return doubted
