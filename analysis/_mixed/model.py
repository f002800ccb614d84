"""The readings of one property laid out for a fit: the mean `path` of each group, plus the random terms.

Times, temperatures and humidities are centred on the data.
"""

import math
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis._arrays import Floats, count, first_by, label, mean_by
from analysis._arrhenius import inverse_kelvin
from analysis._degradation import DegradationData
from analysis._mixed.blocks import Blocks
from analysis._mixed.path import (
    ALPHA,
    FIXED,
    HUMIDITY,
    LAG,
    LOG_DAMAGE,
    ONSET,
    RELAXATION,
    SLOPE,
    SPEED_UP,
    START,
    MeanPath,
    Shape,
)
from analysis._mixed.reml import LinearModel
from analysis._mixed.terms import Term, Walk
from analysis._ovens import shared_errors
from analysis.humidity import HumidityLaw
from analysis.readings import Humidity

# Standard deviations of normal priors about 0, all but the onset's cut off there.
RELAXATION_SD = 0.025  # a decade
ONSET_SD = 2.0
_LAG_SD = 0.015
_SPEED_UP_SD = 0.5  # of the damage, at the most that was seen
# A reference group is left to find its own pace, which `posterior` then weighs against the ovens'.
_LOOSENESS = 20.0
_MAX_INSPECTION_TERMS = 120


@dataclass(frozen=True)
class HumidityStress:
    """The law by which humidity enters a fit, with the storage humidity and the chambers' tolerance."""

    law: HumidityLaw
    humidity: Humidity


class MixedDesign:
    """What stays the same while a property is fitted: its readings, sorted by specimen, and its random terms."""

    def __init__(
        self, data: DegradationData, alpha_free: bool, start_free: bool, stress: HumidityStress | None = None
    ) -> None:
        order = np.lexsort((data.time_d, data.unit))
        self.order = order
        self.sampling = data.sampling
        self.is_fraction = data.transform.scale != "raw"
        self.unit = data.unit[order]
        self.group = data.group[order]
        self.inspection = data.inspection[order]
        self.starts = first_by(self.unit)
        self.stress = stress
        self.free = np.array([start_free, True, alpha_free, True, stress is not None, 0, 0, 0, 0], dtype=np.float64)
        self.shapes: frozenset[Shape] = frozenset()
        self.can_relax = data.transform.step is None
        self.take_levels(data.level[order])

        self.time_d = time_d = data.time_d[order]
        self.aged = time_d > 0
        self.groups = count(self.group)
        self.group_c = data.temperature_c[first_by(data.group)]
        self.group_tested_d = np.zeros(self.groups)
        np.maximum.at(self.group_tested_d, self.group, time_d)
        log_time = np.log(np.where(self.aged, time_d, 1.0))
        self.centre_log_time = float(log_time[self.aged].mean())
        self.log_time = log_time - self.centre_log_time
        group_inverse_k = inverse_kelvin(self.group_c)
        self.centre_inverse_k = float(group_inverse_k[self.group][self.aged].mean())
        self.group_scaled_inverse_k = self.scaled_inverse_k(group_inverse_k)
        # A kelvin shifts a cool oven's ageing further than a hot one's.
        self.oven_loading = (group_inverse_k / self.centre_inverse_k) ** 2
        self.is_reference = data.is_reference[first_by(data.group)] & (self.group_tested_d > 0)
        self.is_oven = ~self.is_reference & (self.group_tested_d > 0)
        self._lags = self.is_reference[self.group] & self.aged
        self.looseness = np.where(self.is_reference, _LOOSENESS, 1.0)
        self.shared_errors = None if data.oven is None else shared_errors(self.group, data.oven[order], self.aged)
        self._place_humidity(data)

        # Fresh specimens may also be read before ageing. Their rate still cannot be told from proportional noise.
        self.is_aged_once = np.bincount(self.unit[self.aged]).max() == 1
        inspections = count(self.inspection)
        self._shared_inspections = self.sampling != "means" and inspections <= 0.75 * len(order)
        # Past the cap, neighbouring inspections share a term, so the cost stays linear in the readings.
        self._occasion = label(self.inspection // math.ceil(inspections / _MAX_INSPECTION_TERMS))
        self.oven_columns = slice(FIXED, FIXED + self.groups)
        self.humidity_columns = slice(self.oven_columns.stop, self.oven_columns.stop + (self.groups if stress else 0))
        self.width = self.humidity_columns.stop + (count(self._occasion) if self._shared_inspections else 0)
        self._name_terms()
        ones = np.ones(len(order))
        self._blocks = Blocks.of(self.group, FIXED, self._terms(ones, ones, ones).values(), self.width)

    def take_levels(self, level: Floats) -> None:
        self.level = level
        self.fall = max(float(np.ptp(mean_by(self.inspection, level))), 1e-6)

    def with_shape(self, shape: Shape) -> Self:
        """Return the design with one more departure from the power of time."""
        design = copy(self)
        design.shapes = self.shapes | {shape}
        design._name_terms()
        return design

    def without_ovens_at(self, temperatures_c: Floats) -> Self:
        """Return the design with the groups at these temperatures left to find their own pace."""
        design = copy(self)
        design.is_oven = self.is_oven & ~np.isin(self.group_c, temperatures_c)
        design.looseness = np.where(design.is_oven, 1.0, _LOOSENESS)
        return design

    def _name_terms(self) -> None:
        ones = np.ones(len(self.level))
        self.term_names = list(self._terms(ones, ones, ones))

    @property
    def can_walk(self) -> bool:
        """Whether specimens were read often enough to tell random increments from noise."""
        return self.sampling == "repeated" and bool(np.bincount(self.unit[self.aged]).max() >= 3)

    @property
    def speed_up_sd(self) -> float:
        return _SPEED_UP_SD / self.fall**2

    @property
    def scales(self) -> Floats:
        """For each fixed effect: 1 if it is free, the sd of its prior if it has one, and 0 if it is pinned."""
        scales = self.free.copy()
        if Shape.RELAXATION in self.shapes:
            scales[[RELAXATION, ONSET]] = RELAXATION_SD, ONSET_SD
            scales[LAG] = _LAG_SD * self.is_reference.any()
        if Shape.SPEED_UP in self.shapes:
            scales[SPEED_UP] = self.speed_up_sd
        return scales

    def _place_humidity(self, data: DegradationData) -> None:
        """Put the groups and storage on the humidity law's scale, centred on the data. Without humidity, all is 0."""
        self.group_percent = None if data.humidity_percent is None else data.humidity_percent[first_by(data.group)]
        self.group_humidity = np.zeros(self.groups)
        self.strayed_humidity = np.zeros(len(self.group))  # of each reading, from that of its group
        self.storage_humidity = 0.0
        self.humidity_loading = np.zeros(self.groups)  # the stress of one point of relative humidity
        if self.stress is None or self.group_percent is None:
            return
        law = self.stress.law
        storage_percent = self.stress.humidity.storage_percent
        percents = np.where(self.group_tested_d > 0, self.group_percent, storage_percent)
        stresses = np.array([law.stress(percent) for percent in percents])
        centre = float(stresses[self.group][self.aged].mean())
        self.group_humidity = stresses - centre
        if data.met_percent is not None:
            met = np.where(self.aged, data.met_percent[self.order], percents[self.group])
            self.strayed_humidity = np.array([law.stress(percent) for percent in met]) - stresses[self.group]
        self.storage_humidity = law.stress(storage_percent) - centre
        self.humidity_loading = np.array([law.derivative(percent) for percent in percents])

    @property
    def scatter_dof(self) -> int:
        return 0 if self.sampling == "means" else len(self.starts) - self.groups

    def scaled_inverse_k(self, inverse_k: Floats) -> Floats:
        """Return 1/T as the fit uses it: centred, rising with temperature, and about 1 for each kelvin."""
        return (self.centre_inverse_k - inverse_k) / self.centre_inverse_k**2

    def log_acceleration(self, path: MeanPath) -> Floats:
        """Return ln of how much faster each group's setting ages a seal than the centre of the data does."""
        return path.slope * self.group_scaled_inverse_k + path.humidity_slope * self.group_humidity

    def age(self, path: MeanPath) -> Floats:
        by_group = (self.log_acceleration(path) + path.shifts)[self.group]
        return self.log_time + by_group + path.humidity_slope * self.strayed_humidity

    def power(self, path: MeanPath) -> Floats:
        """Return each reading's damage before any speed-up."""
        return np.exp(path.log_damage + path.alpha * self.age(path)) * self.aged

    def growth(self, path: MeanPath) -> Floats:
        """Return how each reading's damage grows with ln of its rate. Without a speed-up, that is the damage."""
        return path.sped_up(self.power(path))[1]

    def mean_level(self, path: MeanPath) -> Floats:
        return path.start + path.lag * self._lags - path.relaxed(self.time_d)[0] - path.sped_up(self.power(path))[0]

    def linearise(self, path: MeanPath, variances: Floats) -> LinearModel:
        """Linearise the model about each group's own fitted path.

        A specimen's rate multiplies the damage, which is linear already.
        """
        power = self.power(path)
        damage, growth = path.sped_up(power)
        relaxed, by_relaxation, by_log_time = path.relaxed(self.time_d)
        level = path.start + path.lag * self._lags - relaxed - damage
        by_age = -path.alpha * growth
        # A gauge's error is constant in P, so in ln P it grows as P falls.
        gauge = np.exp(np.clip(-level, -3, 3)) if self.is_fraction else np.ones(len(damage))
        terms = list(self._terms(gauge, growth, by_age).values())
        matrix = np.zeros((len(damage), self._blocks.packed_width), order="F")  # sums run down the columns
        matrix[:, START] = 1
        matrix[:, LOG_DAMAGE] = -growth
        matrix[:, ALPHA] = -growth * self.age(path)
        matrix[:, SLOPE] = by_age * self.group_scaled_inverse_k[self.group]
        matrix[:, HUMIDITY] = by_age * (self.group_humidity[self.group] + self.strayed_humidity)
        matrix[:, RELAXATION] = -by_relaxation
        matrix[:, ONSET] = by_log_time
        matrix[:, SPEED_UP] = -(power**3)
        matrix[:, LAG] = self._lags
        self._blocks.fill(matrix, terms)
        response = self.level - level + by_age * path.shifts[self.group] + matrix[:, :FIXED] @ path.with_priors
        return LinearModel(
            self._blocks,
            matrix,
            response,
            self.scales,
            1 - self.free,
            terms,
            variances,
            self.unit,
            self.starts,
        )

    def _terms(self, gauge: Floats, damage: Floats, by_age: Floats) -> dict[str, Term | Walk]:
        """Return the random terms by name, with noise first and the oven last."""
        terms: dict[str, Term | Walk] = {"noise": Term(gauge)}
        if self.sampling == "destructive":
            terms["rate"] = Term(damage)
        else:
            if self.sampling == "means" or not self.is_aged_once:
                terms["proportional_noise"] = Term(damage)
            terms["baseline"] = Term(np.ones(len(damage)), self.unit)
        if self.sampling == "repeated":
            terms["rate"] = Term(damage, self.unit)
        if Shape.INCREMENTS in self.shapes:
            steps = np.diff(damage, prepend=0.0)
            steps[self.starts] = damage[self.starts]
            terms["increments"] = Walk(np.maximum(steps, 0), self.starts[self.unit])
        if self._shared_inspections:
            terms["inspection"] = Term(gauge, self._occasion, slice(self.humidity_columns.stop, self.width))
        if self.stress:
            terms["humidity"] = Term(by_age * self.humidity_loading[self.group], self.group, self.humidity_columns)
        loading = self.oven_loading * self.looseness
        terms["oven"] = Term(by_age * loading[self.group], self.group, self.oven_columns)
        return terms
