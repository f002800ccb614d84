"""The model: level = start − damage, where ln(damage) = log_damage + α·age, plus the random terms.

`age` is ln t moved along by the Arrhenius law and by the oven's own error, and centred on the data.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis._arrays import Floats, count, first_by, label
from analysis._arrhenius import inverse_kelvin
from analysis._degradation import DegradationData
from analysis._mixed.reml import LinearModel, Term
from analysis._ovens import shared_errors

START, LOG_DAMAGE, ALPHA, SLOPE = range(4)
FIXED = 4
_MAX_INSPECTION_TERMS = 120


@dataclass(frozen=True)
class MeanPath:
    """The mean path, and how far each group's oven shifts it."""

    start: float
    log_damage: float
    alpha: float
    slope: float  # of ln(life) against `MixedDesign.scaled_inverse_k`, reversed
    shifts: Floats  # in ln t


class MixedDesign:
    """What stays the same while a property is fitted: its readings, sorted by specimen, and its random terms."""

    def __init__(self, data: DegradationData, alpha_free: bool, start_free: bool) -> None:
        order = np.argsort(data.unit, kind="stable")
        self.order = order
        self.sampling = data.sampling
        self.is_fraction = data.transform.scale != "raw"
        self.level = data.level[order]
        self.unit = data.unit[order]
        self.group = data.group[order]
        self.inspection = data.inspection[order]
        self.starts = first_by(self.unit)
        self.free = np.array([start_free, True, alpha_free, True], dtype=np.float64)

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

        inspections = count(self.inspection)
        self._shared_inspections = self.sampling != "means" and inspections <= 0.75 * len(order)
        # Past the cap, neighbouring inspections share a term, so the cost stays linear in the readings.
        self._occasion = label(self.inspection // math.ceil(inspections / _MAX_INSPECTION_TERMS))
        self.oven_columns = slice(FIXED, FIXED + self.groups)
        self.width = self.oven_columns.stop + (count(self._occasion) if self._shared_inspections else 0)
        ones = np.ones(len(order))
        self.term_names = list(self._terms(ones, ones, ones))

    @property
    def scatter_dof(self) -> int:
        return 0 if self.sampling == "means" else len(self.starts) - self.groups

    def scaled_inverse_k(self, inverse_k: Floats) -> Floats:
        """Return 1/T as the fit uses it: centred, rising with temperature, and about 1 for each kelvin."""
        return (self.centre_inverse_k - inverse_k) / self.centre_inverse_k**2

    def age(self, path: MeanPath) -> Floats:
        return self.log_time + (path.slope * self.group_scaled_inverse_k + path.shifts)[self.group]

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
            terms["proportional_noise"] = Term(damage)
            terms["baseline"] = Term(np.ones(len(damage)), self.unit)
        if self.sampling == "repeated":
            terms["rate"] = Term(damage, self.unit)
        if self._shared_inspections:
            terms["inspection"] = Term(gauge, self._occasion, slice(self.oven_columns.stop, self.width))
        terms["oven"] = Term(by_age * self.oven_loading[self.group], self.group, self.oven_columns)
        return terms
