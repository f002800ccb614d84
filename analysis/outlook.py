"""The bounds to expect of inspections that have yet to be made, for choosing between plans.

A pilot fit gives the rubber and its scatter. The planned readings are then taken to lie exactly on its curves, so one
solution of the equations stands in for many simulated campaigns. That leaves out bad luck, which real bounds meet, so
these ratios run a little high. They are for ranking plans, and a rehearsal is for quoting.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Self, Unpack

import numpy as np

from analysis._arrays import Floats
from analysis._arrhenius import inverse_kelvin
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._mixed.bound import LifeModel
from analysis._mixed.describe import weighed_line
from analysis._mixed.fit import Fit, at_variances
from analysis._mixed.lives import median_days
from analysis._mixed.method import in_storage, require_known_shape, require_spare_inspections
from analysis._mixed.model import MixedDesign
from analysis._mixed.path import ALPHA, START, MeanPath, Shape
from analysis._mixed.weighing import Weighing
from analysis._preparing import prepare
from analysis._request import EstimateRequest, Options
from analysis._screening import require_inspections
from analysis.life import fit_properties
from analysis.readings import Climate, FailureLimit, Humidity, Series

_FEWEST_FOR_A_CURVE = 3  # inspections


class PlannedGroup(NamedTuple):
    """A group with all its inspections, done or not. Groups of one `oven` and temperature share that oven's error."""

    name: str
    oven: str
    temperature_c: float
    times_d: Sequence[float]
    specimens: int  # that are read at each inspection
    humidity_percent: float | None = None


class Expected(NamedTuple):
    """The bounds as shares of the life. Both are 0 where the plan would give none."""

    lower_ratio: float
    guarded_ratio: float


class Outlook:
    """What `mixed` would make of other plans, on the rubber that some readings show."""

    def __init__(self, findings: Sequence[PropertyFinding], request: EstimateRequest) -> None:
        self._widest_bound = min(finding.widest_bound for finding in findings)
        with np.errstate(all="ignore"):
            self._pilots = [_Pilot(_of_its_law(finding), request) for finding in findings]

    @classmethod
    def of(
        cls,
        series: Sequence[Series],
        limits: Mapping[str, FailureLimit],
        storage: float | Climate,
        *,
        humidity: Humidity | None = None,
        **options: Unpack[Options],
    ) -> Self | None:
        """Fit the pilot readings, which are as `estimate_life` takes them. Return None if they give no life."""
        request = EstimateRequest(storage, humidity=humidity, **options)
        results = [outcome.result for outcome in fit_properties(series, limits, "mixed", request).values()]
        findings = [each for each in results if isinstance(each, PropertyFinding)]
        if len(findings) < len(results):
            return None
        return cls(findings, request)

    def days_to_limit(self, temperature_c: float, humidity_percent: float | None = None) -> float:
        """Return the time in which the median seal reaches the first of its limits."""
        with np.errstate(all="ignore"):
            return min(pilot.days_to_limit(temperature_c, humidity_percent) for pilot in self._pilots)

    def expected(self, groups: Sequence[PlannedGroup]) -> Expected:
        groups = [group for group in groups if group.specimens and len(group.times_d)]
        if max((len(group.times_d) for group in groups), default=0) < _FEWEST_FOR_A_CURVE:
            return Expected(0.0, 0.0)
        try:
            with np.errstate(all="ignore"):
                life, lower, guarded = np.min([pilot.lives_d(groups) for pilot in self._pilots], axis=0)
        except (NoLifeError, np.linalg.LinAlgError):
            return Expected(0.0, 0.0)
        if not 0 < life <= lower * self._widest_bound < math.inf:
            return Expected(0.0, 0.0)
        return Expected(*np.nan_to_num([lower / life, guarded / life]).tolist())


def _of_its_law(finding: PropertyFinding) -> LifeModel:
    law = finding.parameters.get("humidity_law")
    return next(each for each in finding.models if not (stress := each.fit.design.stress) or stress.law.name == law)


class _Pilot:
    """One property's fit, carried to other plans."""

    def __init__(self, model: LifeModel, request: EstimateRequest) -> None:
        self._model = model
        self._request = request
        self._weighing = Weighing(model.fit, request)
        self._line = replace(weighed_line(self._weighing), lag=0.0)

    def days_to_limit(self, temperature_c: float, humidity_percent: float | None) -> float:
        design = self._model.fit.design
        acceleration = self._log_acceleration(np.array([temperature_c]))
        if design.stress and humidity_percent is not None:
            stress = design.stress.law.stress
            damper = stress(humidity_percent) - stress(design.stress.humidity.storage_percent)
            acceleration += self._line.humidity_slope * damper
        return float(
            median_days(replace(self._model.fit, path=self._line), self._model.target.room[0], acceleration)[0]
        )

    def lives_d(self, groups: Sequence[PlannedGroup]) -> Floats:
        """Return the life and its two bounds."""
        fit = self._exact_fit(self._planned(groups))
        require_known_shape(fit)
        weighing = Weighing(fit, self._request)
        asked = self._model.target
        target = in_storage(fit, self._request, asked.room, asked.room_by_start, asked.score)
        return np.array(weighing.lives_d(target, weighing.laws.in_storage[None]))[:, 0]

    def _log_acceleration(self, temperature_c: Floats) -> Floats:
        """Return ln of the pace at the storage humidity, over that at the pilot's centre, with any bend that it saw."""
        design = self._model.fit.design
        heat = design.scaled_inverse_k(inverse_kelvin(temperature_c))
        likely = self._weighing.likely
        bend = likely.weights @ self._weighing.laws.offsets(heat)[likely.law]
        return np.asarray(self._line.slope * heat + bend + self._line.humidity_slope * design.storage_humidity)

    def _planned(self, groups: Sequence[PlannedGroup]) -> DegradationData:
        """Return readings laid out as the pilot's are, with values that stand for nothing."""
        pilot = self._model.data
        design = self._model.fit.design
        baseline = [0.0] if not design.aged.all() else []
        rows = []
        for group in groups:
            for seal in range(1 if design.sampling == "means" else group.specimens):
                if design.sampling == "destructive":
                    lots = [[time_d] for time_d in (*baseline, *group.times_d)]
                elif design.is_aged_once:
                    lots = [[*baseline, time_d] for time_d in group.times_d]
                else:
                    lots = [[*baseline, *group.times_d]]
                rows += [(group, f"{seal} {lot}", time_d) for lot, times_d in enumerate(lots) for time_d in times_d]
        series = Series(
            pilot.name,
            "retention",
            [group.temperature_c for group, _, _ in rows],
            [time_d for _, _, time_d in rows],
            np.ones(len(rows)),
            specimen=None if design.sampling == "means" else [name for _, name, _ in rows],
            group=[group.name for group, _, _ in rows],
            oven=[group.oven for group, _, _ in rows],
            humidity_percent=[group.humidity_percent or 0.0 for group, _, _ in rows] if design.stress else None,
        )
        data = prepare(series, [])
        data = replace(data, transform=pilot.transform, value=np.full(len(rows), pilot.value[0]))
        return data.with_reference_groups(self._request.spells.effective_c)

    def _exact_fit(self, data: DegradationData) -> Fit:
        pilot = self._model.fit
        require_inspections(data, 2)
        design = MixedDesign(data, bool(pilot.design.free[ALPHA]), bool(pilot.design.free[START]), pilot.design.stress)
        require_spare_inspections(design, data)
        relaxes = design.can_relax and design.is_reference.any()
        for shape in {*pilot.design.shapes, *([Shape.RELAXATION] if relaxes else [])}:
            design = design.with_shape(shape)
        path = self._path_in(design)
        design.take_levels(design.mean_level(path))
        variances = np.array([pilot.variance(name) for name in design.term_names])
        return at_variances(design, path, variances, self._request.tolerance_k)

    def _path_in(self, design: MixedDesign) -> MeanPath:
        """Return the pilot's path about the centre of another design."""
        paces = self._log_acceleration(design.group_c) - self._line.humidity_slope * design.storage_humidity
        heat = design.group_scaled_inverse_k
        slope, level = np.polyfit(heat[design.is_oven], paces[design.is_oven], 1)
        if not math.isfinite(slope):
            raise np.linalg.LinAlgError
        later = design.centre_log_time - self._model.fit.design.centre_log_time
        log_damage = self._line.log_damage + self._line.alpha * (later + level)
        return replace(self._line, log_damage=log_damage, slope=slope, shifts=paces - level - slope * heat)
