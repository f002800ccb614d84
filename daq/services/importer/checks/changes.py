"""How far each reading has moved from new, and whether labels or gaps divide those at one temperature and time."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.records import Record

_Floats = NDArray[np.float64]
_Codes = NDArray[np.intp]
_Halves = tuple[float, float, float, int, int]
_CROSSED = 0.7  # the share of inspections at which every level was measured
_INSPECTIONS_LOOKED_AT = 300
_READINGS_LOOKED_AT = 5000


class Contrast(NamedTuple):
    """How the levels of a label differ."""

    ratio: float  # of the change at the fastest level to that at the slowest
    chance: float  # of so large a difference between like specimens
    in_ovens: float  # the usual ratio within one oven, whichever level is the faster there
    is_crossed: bool  # the levels are measured side by side, as those of a planned comparison are


class Split(NamedTuple):
    """The best division of parallel readings into a higher and a lower set."""

    ratio: float
    separation: float  # the gap, in standard deviations within the sets
    smaller: float  # how many readings the smaller set usually has
    example: tuple[Record, Record]


def codes_of(keys: Iterable[Hashable]) -> _Codes:
    known: dict[Hashable, int] = {}
    return np.array([known.setdefault(key, len(known)) for key in keys], dtype=np.intp)


@dataclass
class Changes:
    """The aged records of one property, each with its change from new on a scale that suits all of them."""

    everything: list[Record]
    role: Role | None

    @cached_property
    def records(self) -> list[Record]:
        return [record for record in self.everything if record.time_d > 0]

    @cached_property
    def ovens(self) -> _Codes:
        return codes_of((*record.condition[:3], record.factors) for record in self.records)

    @cached_property
    def inspections(self) -> _Codes:
        return codes_of(zip(self.ovens.tolist(), (record.time_d for record in self.records), strict=True))

    def forget(self) -> None:
        """Groups the records afresh, now that they have other materials."""
        for name in ("ovens", "inspections"):
            self.__dict__.pop(name, None)

    def sizes(self, levels: Sequence[Hashable] | None = None) -> _Floats:
        """Gives each change. A raw reading's baseline is looked for under its own level, if `levels` gives them all."""
        values = np.array([record.value for record in self.records])
        if self.role is Role.SET:
            return values
        if self.role in (Role.RETENTION, Role.FORCE_RETENTION):
            return np.asarray(1 - values)
        if self.role is None:
            start = self._common_start(values)
            return np.asarray((values - start) * (1.0 if np.median(values) >= start else -1.0))
        unaged: dict[Hashable, list[float]] = defaultdict(list)
        pairs = list(zip(self.everything, levels or [None] * len(self.everything), strict=True))
        for record, level in pairs:
            if not record.time_d:
                for key in _baseline_keys(record, level):
                    unaged[key].append(record.value)
        means = {key: fmean(own) for key, own in unaged.items()}
        common = self._common_start(values)
        starts = np.array(
            [
                record.first or next((means[key] for key in _baseline_keys(record, level) if key in means), common)
                for record, level in pairs
                if record.time_d > 0
            ]
        )
        floors = np.array([record.spacer_mm or 0.0 for record in self.records])
        return np.asarray((starts - values) / np.where(starts == floors, 1.0, starts - floors))

    def _common_start(self, values: _Floats) -> float:
        if unaged := [record.value for record in self.everything if not record.time_d]:
            return median(unaged)
        roots = np.sqrt([record.time_d for record in self.records])
        ovens = (self.ovens == oven for oven in range(min(self.ovens.max() + 1, 50)))
        starts = [np.polyfit(roots[own], values[own], 1)[1] for own in ovens if np.ptp(roots[own]) > 0]
        return float(np.median(starts)) if starts else 0.0

    def contrast(self, levels: Sequence[Hashable]) -> Contrast | None:
        """Compares the levels of a label, one for each of all the records. Gives None if no oven has two of them."""
        level = codes_of(each for each, record in zip(levels, self.everything, strict=True) if record.time_d > 0)
        in_oven = _count_different(self.ovens, level)[self.ovens]
        if in_oven.max(initial=0) < 2:
            return None
        in_inspection = _count_different(self.inspections, level)[self.inspections]
        is_crossed = float(np.mean((in_inspection == in_oven)[in_oven > 1])) >= _CROSSED
        sizes = self.sizes(levels)
        if np.mean(in_inspection[in_oven > 1] > 1) > 0.3:
            used = in_inspection > 1
            expected = (np.bincount(self.inspections, sizes) / np.bincount(self.inspections))[self.inspections]
        else:
            used = in_oven > 1
            expected = self._smoothed(sizes)
        used &= np.bincount(level, used)[level] >= 3
        if not used.any():
            return None
        units = codes_of(
            zip(self.ovens.tolist(), level.tolist(), (each.specimen for each in self.records), strict=True)
        )
        return Contrast(*_analyse(sizes[used], expected[used], units[used], level[used], self.ovens[used]), is_crossed)

    def _smoothed(self, sizes: _Floats) -> _Floats:
        roots = np.sqrt([record.time_d for record in self.records])
        smooth = sizes.copy()
        for own in (self.ovens == oven for oven in range(min(self.ovens.max() + 1, 50))):
            if len(set(roots[own])) > 3:
                smooth[own] = np.polyval(np.polyfit(roots[own], sizes[own], 2), roots[own])
        return smooth

    def split(self) -> Split | None:
        """Divides each inspection's specimens at its widest gap. Gives None if there are too few to tell."""
        if not self.records:
            return None
        found: dict[int, dict[Hashable, list[tuple[float, Record]]]] = defaultdict(lambda: defaultdict(list))
        last = int(self.inspections.max(initial=0))
        every = max(last // _INSPECTIONS_LOOKED_AT, min(len(self.records) // _READINGS_LOOKED_AT, last // 12)) + 1
        for record, inspection, size in zip(
            self.records, self.inspections.tolist(), self.sizes().tolist(), strict=True
        ):
            if inspection % every == 0:
                specimen = self._specimen_of(record)
                found[inspection][specimen].append((size, record))
        lines = [
            sorted(
                ((fmean(size for size, _ in own), own[0][1]) for own in specimens.values()), key=lambda pair: pair[0]
            )
            for specimens in found.values()
            if len(specimens) > 1
        ]
        if len(lines) < 6:
            return None
        halves = [_halves(np.array([size for size, _ in line])) for line in lines]
        low, high, _, lower_count, count = (np.array(each) for each in zip(*halves, strict=True))
        if low.sum() <= 0:
            return None
        # The hottest oven's large changes would outweigh the others, so the usual oven has to agree.
        by_oven: dict[Hashable, list[_Halves]] = defaultdict(list)
        for line, own_halves in zip(lines, halves, strict=True):
            by_oven[line[0][1].condition].append(own_halves)
        separations = [_separation(own) for own in by_oven.values() if len(own) > 2] or [math.inf]
        separation = min(_separation(halves), median(separations))
        widest = lines[int(np.argmax(high - low))]
        smaller = float(np.median(np.minimum(lower_count, count - lower_count)))
        usual_gap = float(np.median((high - low) / np.maximum(np.abs(low), 1e-9)))
        ratio = min(high.sum() / low.sum(), 1 + 1.5 * usual_gap)  # so that one mistyped reading makes no set
        return Split(ratio, separation, smaller, (widest[0][1], widest[-1][1]))

    def _specimen_of(self, record: Record) -> Hashable:
        """Gives what is equal for the points on one specimen, which raw readings may have without saying so."""
        if record.specimen and (record.is_point or self.role in (Role.THICKNESS, Role.FORCE)):
            return record.condition, record.specimen
        return record.row if record.is_point else record


def _baseline_keys(record: Record, level: Hashable) -> tuple[Hashable, ...]:
    own = record.factors, level
    return (*own, record.specimen, record.condition), (*own, record.specimen), (record.specimen, record.condition), own


def _count_different(groups: _Codes, levels: _Codes) -> _Codes:
    width = levels.max(initial=0) + 1
    return np.bincount(np.unique(groups * width + levels) // width)


def _analyse(
    sizes: _Floats, expected: _Floats, units: _Codes, levels: _Codes, ovens: _Codes
) -> tuple[float, float, float]:
    """Gives the ratio and its chance by an analysis of variance, in which a followed specimen counts once."""
    from scipy.special import fdtrc

    totals = np.bincount(units, expected)
    _, first = np.unique(units, return_index=True)
    first = first[totals[units[first]] > 0]
    _, level = np.unique(levels[first], return_inverse=True)
    if level.max(initial=0) < 1:
        return 1.0, 1.0, 1.0
    offsets = np.log(np.maximum(np.bincount(units, sizes)[units[first]] / totals[units[first]], 0.05))
    counts = np.bincount(level)
    means = np.bincount(level, offsets) / counts
    freedom = len(first) - len(counts) - len(set(ovens[first])) + 1
    between = counts @ (means - offsets.mean()) ** 2 / (len(counts) - 1)
    within = np.sum((offsets - means[level]) ** 2) / max(freedom, 1)
    chance = float(fdtrc(len(counts) - 1, freedom, between / max(within, 1e-12))) if freedom > 0 else 1.0
    spans = []
    for own in (ovens[first] == oven for oven in np.unique(ovens[first])[:50]):
        _, own_level = np.unique(level[own], return_inverse=True)
        spans.append(np.ptp(np.bincount(own_level, offsets[own]) / np.bincount(own_level)))
    return math.exp(np.ptp(means)), chance, math.exp(math.sqrt(np.mean(np.square(spans))))


def _separation(halves: list[_Halves]) -> float:
    """Gives the gap between the two sets, in standard deviations within them."""
    low, high, within, lower_count, count = (np.array(each) for each in zip(*halves, strict=True))
    mean = (low * lower_count + high * (count - lower_count)) / count
    if mean.sum() <= 0:
        return 0.0
    gap = (high - low).sum() / mean.sum()
    weights = lower_count * (count - lower_count) / count
    squares = within.sum() + weights @ (high - low - gap * mean) ** 2
    return float(gap / max(math.sqrt(squares / (count.sum() - len(halves) - 1) / np.mean(mean**2)), 1e-9))


def _halves(ascending: _Floats) -> _Halves:
    """Gives the means of the two sets, the sum of squares within them, the size of the lower, and that of both."""
    count = len(ascending)
    lower = np.arange(1, count)
    sums = np.cumsum(ascending)[:-1]
    low, high = sums / lower, (ascending.sum() - sums) / (count - lower)
    between = lower * (count - lower) / count * (high - low) ** 2
    best = int(np.argmax(between))
    return low[best], high[best], max(count * ascending.var() - between[best], 0.0), best + 1, count
