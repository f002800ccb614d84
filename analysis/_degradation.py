"""The readings of one property, on the one scale that every method works on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis._arrays import Floats, Labels, count, first_by, label, mean_by
from analysis.estimate import Caution
from analysis.messages import Message
from analysis.readings import Change, FailureLimit, Relative, Scale

WARMEST_ROOM_C = 35.0
_ROOM_C = 23.0
_AS_STORED_K = 2.0
_SPENT = 0.005  # below this retention the logarithm is all gauge noise

Sampling = Literal["repeated", "destructive", "means"]


@dataclass(frozen=True)
class ScaleTransform:
    """Maps readings to a `level` that falls as start − K·t^α.

    The level is ln P for a fraction and ln(value) for a raw value that decays toward zero. Any other raw value is
    divided by `step`, whose sign makes it fall.
    """

    scale: Scale
    step: float | None = None

    def level(self, value: ArrayLike) -> Floats:
        value = np.asarray(value, dtype=np.float64)
        kept = 1 - value if self.scale == "loss" else value
        return np.asarray(np.log(kept) if self.step is None else kept / self.step)

    def value(self, level: ArrayLike) -> Floats:
        level = np.asarray(level, dtype=np.float64)
        kept = np.exp(level) if self.step is None else level * self.step
        return np.asarray(1 - kept if self.scale == "loss" else kept)

    def threshold(self, limit: FailureLimit, start: float) -> float:
        """Return the level at which a seal that began at level `start` has failed."""
        if isinstance(limit, Change):
            return float(self.level(self.value(start) + limit.amount))
        if not isinstance(limit, Relative):
            return float(self.level(limit))
        return start + math.log(limit.fraction) if self.step is None else start * limit.fraction

    def room_by_start(self, limit: FailureLimit, start: float) -> float:
        """Return the derivative of start − threshold in `start`. Only an absolute limit does not move with it."""
        if isinstance(limit, Change) and self.step is None:
            return float(limit.amount / (self.value(start) + limit.amount))
        return 1 - self.threshold(limit, 1) + self.threshold(limit, 0)

    def describe(self, start: float) -> dict[str, object]:
        """Return the parameters of a fitted curve, with K in units of `step` where there is one."""
        if self.step is not None:
            return {"curve": "B - step*K*t^alpha", "B": start * self.step, "step": self.step}
        return {"curve": f"{'1 - ' if self.scale == 'loss' else ''}B*exp(-K*t^alpha)", "B": np.exp(start)}


@dataclass(frozen=True)
class DegradationData:
    """Usable readings of one property."""

    name: str
    transform: ScaleTransform
    temperature_c: Floats
    time_d: Floats
    value: Floats
    batch: NDArray[np.generic]  # specimens that were aged together
    pool: NDArray[np.generic]  # batches that shared an oven at one setting
    oven: NDArray[np.str_] | None
    specimen: NDArray[np.str_] | None
    cycle: Floats | None  # columns: low temperature in °C, period in hours
    humidity_percent: Floats | None
    cautions: tuple[Caution, ...] = ()
    met_percent: Floats | None = None  # the humidity that each reading had, where a chamber strayed from its setting
    warmest_reference_c: float = -math.inf  # seals kept no warmer than this are a reference group
    unaged: "DegradationData | None" = None  # raw readings at time 0, whether or not they are still among the others

    def where(self, keep: NDArray[np.bool_]) -> Self:
        return replace(
            self,
            temperature_c=self.temperature_c[keep],
            time_d=self.time_d[keep],
            value=self.value[keep],
            batch=self.batch[keep],
            pool=self.pool[keep],
            oven=None if self.oven is None else self.oven[keep],
            specimen=None if self.specimen is None else self.specimen[keep],
            cycle=None if self.cycle is None else self.cycle[keep],
            humidity_percent=None if self.humidity_percent is None else self.humidity_percent[keep],
            met_percent=None if self.met_percent is None else self.met_percent[keep],
        )

    def aged(self) -> Self:
        """Drop the readings at time 0 that hold by definition, and fractions too far gone for a logarithm."""
        unaged = self.time_d == 0
        if self.transform.scale == "raw":
            return replace(self._with_one_control(unaged), unaged=self.where(unaged)) if unaged.any() else self
        spent = ~unaged & ((1 - self.value if self.transform.scale == "loss" else self.value) < _SPENT)
        usable = self.where(~unaged & ~spent)
        if not spent.any():
            return usable
        message = Message("analysis.readings-spent", readings=int(spent.sum()))
        return replace(usable, cautions=(*self.cautions, Caution.of("readings-left-out", message)))

    def _with_one_control(self, unaged: NDArray[np.bool_]) -> Self:
        """Take a single unaged value for one control, whichever ovens it was listed under."""
        if np.ptp(self.value[unaged]) > 0:
            return self
        if self.transform.step is not None:
            return self.where(~unaged)
        if self.specimen is not None or not np.isin(self.temperature_c[unaged], self.temperature_c[~unaged]).any():
            return self
        once = self.where(~unaged | (np.arange(len(unaged)) == unaged.argmax()))
        return replace(once, temperature_c=np.where(once.time_d == 0, _ROOM_C, once.temperature_c))

    @property
    def fits_unaged(self) -> bool:
        """Whether readings at time 0 are still among the others."""
        return bool(np.any(self.time_d == 0))

    @property
    def measured_start(self) -> float | None:
        """The level of the mean raw reading at time 0, if there is any."""
        return None if self.unaged is None else float(self.transform.level(self.unaged.value.mean()))

    def with_reference_groups(self, storage_c: float) -> Self:
        """Mark the seals that were kept in a room, or the coolest if they were kept as in storage."""
        aged_c = np.unique(self.temperature_c[self.time_d > 0])
        as_stored = np.abs(aged_c[:1] - storage_c) <= _AS_STORED_K
        cool_c = np.union1d(aged_c[aged_c <= WARMEST_ROOM_C], aged_c[:1][as_stored])
        # Without two ovens above them, they are the ovens.
        return replace(self, warmest_reference_c=cool_c[-1]) if 0 < len(cool_c) <= len(aged_c) - 2 else self

    @property
    def is_reference(self) -> NDArray[np.bool_]:
        return self.temperature_c <= self.warmest_reference_c

    @cached_property
    def level(self) -> Floats:
        return self.transform.level(self.value)

    @cached_property
    def setting(self) -> Labels:
        """Label the readings by their temperature, with their cycle and humidity if they have them."""
        cycle = () if self.cycle is None else self.cycle.T
        humidity = () if self.humidity_percent is None else (self.humidity_percent,)
        return label(self.temperature_c, *cycle, *humidity)

    @cached_property
    def group(self) -> Labels:
        """Label the readings by the oven and setting that they shared."""
        return label(self.temperature_c, self.pool, self.setting)

    @cached_property
    def inspection(self) -> Labels:
        """Label the readings by batch and time, in order of group and time."""
        if self.cycle is not None:  # a cycled group has one mean path, with one point at each time
            return label(self.group, self.time_d)
        return label(self.group, self.time_d, self.batch)

    @cached_property
    def unit(self) -> Labels:
        """Label the readings by specimen, or for group means by set of specimens."""
        if self.specimen is not None:
            return label(self.group, self.batch, self.specimen)
        has_replicates = count(self.inspection) <= 0.75 * len(self.value)
        return np.arange(len(self.value)) if has_replicates else label(self.group, self.batch)

    @cached_property
    def sampling(self) -> Sampling:
        # The means of several batches in one oven still hide how their specimens differ.
        sets = label(self.group, self.batch) if self.specimen is None else self.group
        if count(self.unit) == count(sets):
            return "means"
        return "destructive" if count(self.unit) == len(self.unit) else "repeated"

    @cached_property
    def curves(self) -> list["Curve"]:
        """The mean curve at each setting, coolest first. Raw readings at time 0 begin every one of them."""
        unaged = self.time_d == 0
        curves = []
        for setting in np.unique(self.setting[~unaged]):
            first = np.argmax(self.setting == setting)
            humidity = None if self.humidity_percent is None else float(self.humidity_percent[first])
            rows = np.flatnonzero(unaged | (self.setting == setting))
            point = label(self.time_d[rows])
            level = self.transform.level(mean_by(point, self.value[rows]))
            time_d = self.time_d[rows][first_by(point)]
            curves.append(Curve(float(self.temperature_c[first]), time_d, level, rows, point, humidity))
        return curves


@dataclass(frozen=True)
class Curve:
    """The mean level against time at one temperature and humidity."""

    temperature_c: float
    time_d: Floats
    level: Floats  # of the mean value
    rows: Labels  # the readings behind it
    point: Labels  # which time each of those belongs to
    humidity_percent: float | None

    @property
    def inspections(self) -> int:
        return int(np.count_nonzero(self.time_d))
