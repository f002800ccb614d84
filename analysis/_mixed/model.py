"""The model: level = start − damage, where ln(damage) = log_damage + α·age, plus the random terms.

`age` is ln t moved along by the Arrhenius law, by any humidity, and by the oven's own error. It is centred on the data.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis._arrays import Floats, count, first_by, label
from analysis._arrhenius import inverse_kelvin
from analysis._degradation import DegradationData
from analysis._mixed.reml import LinearModel, Term
from analysis._ovens import shared_errors
from analysis.humidity import HumidityLaw
from analysis.readings import Humidity

START, LOG_DAMAGE, ALPHA, SLOPE, HUMIDITY = range(5)  # the fixed effects; the last only where humidity was set
_MAX_INSPECTION_TERMS = 120


@dataclass(frozen=True)
class MeanPath:
    """The mean path, and how far each group's oven shifts it."""

    start: float
    log_damage: float
    alpha: float
    slope: float  # of ln(life) against `MixedDesign.scaled_inverse_k`, reversed
    shifts: Floats  # in ln t
    humidity_slope: float = 0.0  # of ln(life) against the humidity law's stress, reversed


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
        order = np.argsort(data.unit, kind="stable")
        self.order = order
        self.sampling = data.sampling
        self.is_fraction = data.transform.scale != "raw"
        self.level = data.level[order]
        self.unit = data.unit[order]
        self.group = data.group[order]
        self.inspection = data.inspection[order]
        self.starts = first_by(self.unit)
        self.stress = stress
        self.fixed = HUMIDITY + 1 if stress else HUMIDITY
        self.free = np.array([start_free, True, alpha_free, True, True][: self.fixed], dtype=np.float64)

        time_d = data.time_d[order]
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
        self.shared_errors = None if data.oven is None else shared_errors(self.group, data.oven[order], self.aged)
        self._place_humidity(data)

        # Fresh specimens may also be read before ageing. Their rate still cannot be told from proportional noise.
        self._aged_once = np.bincount(self.unit[self.aged]).max() == 1
        inspections = count(self.inspection)
        self._shared_inspections = self.sampling != "means" and inspections <= 0.75 * len(order)
        # Past the cap, neighbouring inspections share a term, so the cost stays linear in the readings.
        self._occasion = label(self.inspection // math.ceil(inspections / _MAX_INSPECTION_TERMS))
        self.oven_columns = slice(self.fixed, self.fixed + self.groups)
        self.humidity_columns = slice(self.oven_columns.stop, self.oven_columns.stop + (self.groups if stress else 0))
        self.width = self.humidity_columns.stop + (count(self._occasion) if self._shared_inspections else 0)
        ones = np.ones(len(order))
        self.term_names = list(self._terms(ones, ones, ones))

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

    def damage(self, path: MeanPath) -> Floats:
        return np.exp(path.log_damage + path.alpha * self.age(path)) * self.aged

    def linearise(self, path: MeanPath, variances: Floats) -> LinearModel:
        """Linearise the model about each group's own fitted path.

        A specimen's rate multiplies the damage, which is linear already.
        """
        damage = self.damage(path)
        by_age = -path.alpha * damage
        # A gauge's error is constant in P, so in ln P it grows as P falls.
        gauge = np.exp(np.clip(damage - path.start, -3, 3)) if self.is_fraction else np.ones(len(damage))
        terms = list(self._terms(gauge, damage, by_age).values())
        matrix = np.zeros((len(damage), self.width))
        matrix[:, START] = 1
        matrix[:, LOG_DAMAGE] = -damage
        matrix[:, ALPHA] = -damage * self.age(path)
        matrix[:, SLOPE] = by_age * self.group_scaled_inverse_k[self.group]
        if self.stress:
            matrix[:, HUMIDITY] = by_age * (self.group_humidity[self.group] + self.strayed_humidity)
        for term in terms:
            if term.columns and term.labels is not None:
                matrix[np.arange(len(damage)), term.columns.start + term.labels] = term.loading
        response = self.level - path.start + damage + by_age * path.shifts[self.group]
        return LinearModel(matrix, response, self.free, terms, variances, self.unit, self.starts)

    def _terms(self, gauge: Floats, damage: Floats, by_age: Floats) -> dict[str, Term]:
        """Return the random terms by name, with noise first and the oven last."""
        terms = {"noise": Term(gauge)}
        if self.sampling == "destructive":
            terms["rate"] = Term(damage)
        else:
            if self.sampling == "means" or not self._aged_once:
                terms["proportional_noise"] = Term(damage)
            terms["baseline"] = Term(np.ones(len(damage)), self.unit)
        if self.sampling == "repeated":
            terms["rate"] = Term(damage, self.unit)
        if self._shared_inspections:
            terms["inspection"] = Term(gauge, self._occasion, slice(self.humidity_columns.stop, self.width))
        if self.stress:
            terms["humidity"] = Term(by_age * self.humidity_loading[self.group], self.group, self.humidity_columns)
        terms["oven"] = Term(by_age * self.oven_loading[self.group], self.group, self.oven_columns)
        return terms
