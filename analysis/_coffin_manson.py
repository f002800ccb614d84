"""`coffin-manson`: cycles to failure in each group, then a law in swing, high temperature and frequency.

Y. Wang, Qin, Zhao and Zhu (2023), doi:10.7643/issn.1672-9242.2023.01.001.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from analysis import _cautions
from analysis._arrays import Floats, count, first_by, mean_by
from analysis._arrhenius import (
    BOLTZMANN_EV,
    KJ_PER_MOL_PER_EV,
    StorageSpells,
    band_temperatures_c,
    describe_band,
    inverse_kelvin,
)
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._preparing import prepare
from analysis._regression import Regression, regress
from analysis._request import PATHS, EstimateRequest
from analysis._screening import ONE_TEMPERATURE, no_trend
from analysis.estimate import Caution
from analysis.messages import Message
from analysis.readings import Change, FailureLimit, Relative, StorageCycle

_MIN_GROUPS = 3
_MIN_INSPECTIONS = 3
_TREND_CONFIDENCE = 0.9
_GOOD_R_SQUARED = 0.8
_HEAT, _SWING, _FREQUENCY = range(3)


@dataclass(frozen=True)
class Wear:
    """One path through the mean size (thickness, as a rule) against cycles or days."""

    path: str
    line: Regression
    r_squared: float  # of the size itself, so that paths compare

    @classmethod
    def fit(cls, path: str, cycles: Floats, size: Floats) -> "Wear":
        if path == "exponential":
            line = regress(cycles, np.log(size))
            return cls(path, line, float(1 - np.mean((size - np.exp(line.at(cycles))) ** 2) / size.var()))
        line = (
            regress(np.log10(cycles[cycles > 0]), size[cycles > 0]) if path == "logarithmic" else regress(cycles, size)
        )
        return cls(path, line, line.r_squared)

    @property
    def start(self) -> float:
        return float(np.exp(self.line.intercept)) if self.path == "exponential" else self.line.intercept

    def cycles_to(self, size: float) -> float:
        """Return the cycles until the path reaches `size`, or NaN if it starts past it."""
        x = ((np.log(size) if self.path == "exponential" else size) - self.line.intercept) / np.float64(self.line.slope)
        cycles = float(10**x if self.path == "logarithmic" else x)
        return cycles if 0 < cycles < math.inf else math.nan

    def describe(self) -> dict[str, float]:
        sigma = -self.line.slope if self.path == "exponential" else self.line.slope
        return {"X0": self.start, "sigma": sigma, "r_squared": self.r_squared}


def coffin_manson(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    if data.cycle is None and len(data.value):
        message = Message("analysis.data-are-not-cycled")
        raise NoLifeError("wrong-method", message)
    storage = request.storage
    if not isinstance(storage, StorageCycle):
        raise ValueError(Message("analysis.coffin-manson-needs-storage-cycle"))
    data, cautions = _ready_groups(data)
    assert data.cycle is not None
    first = first_by(data.group)
    high_c = data.temperature_c[first]
    low_c, period_h = data.cycle[first].T
    paths = [_fit_paths(data.where(data.group == index), 24 / hours, request) for index, hours in enumerate(period_h)]
    wears = [each[request.path] for each in paths]
    cycles = np.array([[_cycles_to(data, wear, limit, request) for wear in wears] for limit in levels])
    groups: list[dict[str, Any]] = [
        {
            "high_c": high_c[index],
            "low_c": low_c[index],
            "period_h": period_h[index],
            "cycles_to_failure": cycles[0, index],
            "paths": {name: wear.describe() for name, wear in paths[index].items()},
        }
        for index in range(len(first))
    ]
    if np.isnan(cycles[0]).any():
        message = Message("analysis.path-misses-limit")
        raise NoLifeError("limit-not-crossed", message, parameters={"groups": groups})

    tested = _stresses(high_c, high_c - low_c, period_h)
    stored = _stresses(np.array([storage.high_c]), np.array([storage.swing_k]), np.array([storage.period_h]))
    fitted = _estimable(tested, request.frequency_exponent is None)
    exponents = np.array([0.0, 0.0, request.frequency_exponent or 0.0])
    laws = [regress(tested[:, fitted], np.log(row) - tested @ exponents) for row in cycles]
    log_cycles = np.array([law.at(stored[:, fitted])[0] for law in laws]) + stored @ exponents
    margins = np.array([law.prediction_margin(stored[:, fitted], request.confidence)[0] for law in laws])
    law = laws[0]
    exponents[fitted] = law.slopes
    for group, log_tested in zip(groups, law.intercept + tested @ exponents, strict=True):
        group["acceleration_factor"] = np.exp(log_cycles[0] - log_tested)
    _compare_with_constant(data, groups, levels[0], request)

    def stored_life_d(highs_c: Floats) -> tuple[Floats, Floats]:
        """Return the life in the storage cycle at other high temperatures, and the margin of its logarithm."""
        ones = np.ones(len(highs_c))
        stresses = _stresses(highs_c, storage.swing_k * ones, storage.period_h * ones)
        lives_d = np.exp(law.intercept + stresses @ exponents) * storage.period_h / 24
        return lives_d, law.prediction_margin(stresses[:, fitted], request.confidence)

    band_c = band_temperatures_c(StorageSpells(storage.high_c), high_c)
    band_d, band_margin = stored_life_d(band_c)
    tested_d = np.array([data.time_d[data.group == index].max() for index in range(len(first))])
    cautions += _check_law(wears, fitted, exponents, request) + _cautions.check_dof(law.dof)
    cautions += _cautions.check_time_reach(cycles[0] * period_h / 24, tested_d)
    cautions += _cautions.check_temperature_reach(high_c, np.array([storage.high_c]))
    parameters = {
        "alpha": exponents[_FREQUENCY],
        "beta": exponents[_SWING],
        "A": np.exp(law.intercept),
        "activation_energy_of": "cycles to failure",
        "activation_energy_ev": exponents[_HEAT],
        "activation_energy_kj_mol": exponents[_HEAT] * KJ_PER_MOL_PER_EV,
        "storage_cycles": np.exp(log_cycles[0]),
        "path": request.path,
        "path_of": _size_name(data, request),
        "cord_mm": request.cord_mm,
        "spacer_mm": request.spacer_mm,
        "groups": groups,
        "band": describe_band(band_c, band_d, band_d * np.exp(-band_margin)),
        "tested": {"temperature_c": high_c, "life_d": stored_life_d(high_c)[0] * np.exp(law.residuals)},
    }
    life_d = np.exp(log_cycles) * storage.period_h / 24
    return PropertyFinding(life_d, life_d * np.exp(-margins), parameters, cautions, median_only=True)


def _ready_groups(data: DegradationData) -> tuple[DegradationData, list[Caution]]:
    visits = first_by(data.inspection)
    inspections = np.bincount(data.group[visits][data.time_d[visits] > 0], minlength=count(data.group))
    ready = inspections >= _MIN_INSPECTIONS
    if ready.sum() < _MIN_GROUPS:
        message = Message(
            "analysis.too-few-cycled-groups", groups=_MIN_GROUPS, needed=_MIN_INSPECTIONS, ready=int(ready.sum())
        )
        raise NoLifeError("not-yet", message)
    data = data.where(ready[data.group])
    if np.ptp(data.temperature_c) == 0:
        raise NoLifeError("not-yet", Message("analysis.one-high-temperature"), ONE_TEMPERATURE)
    message = Message("analysis.groups-left-out", left_out=int(np.sum(~ready)), groups=len(ready))
    return data, [] if ready.all() else [Caution.of("group-left-out", message)]


def _is_raw(data: DegradationData) -> bool:
    return data.transform.scale == "raw"


def _is_thickness(data: DegradationData, request: EstimateRequest) -> bool:
    return request.cord_mm is not None and data.name in ("set", "retention") and not _is_raw(data)


def _size_name(data: DegradationData, request: EstimateRequest) -> str:
    if _is_thickness(data, request):
        return "thickness_mm"
    return "raw" if _is_raw(data) else "retention"


def _size(data: DegradationData, value: Floats, request: EstimateRequest) -> Floats:
    """Return what the paths are fitted to: the thickness if it can be known, or else the retention or raw value."""
    kept = 1 - value if data.transform.scale == "loss" else value
    if request.cord_mm and request.spacer_mm and _is_thickness(data, request):
        return request.spacer_mm + (request.cord_mm - request.spacer_mm) * kept
    return kept


def _fit_paths(group: DegradationData, cycles_a_day: float, request: EstimateRequest) -> dict[str, Wear]:
    cycles = group.time_d[first_by(group.inspection)] * cycles_a_day
    size = _size(group, mean_by(group.inspection, group.value), request)
    paths = {path: Wear.fit(path, cycles, size) for path in PATHS}
    line = paths[request.path].line
    direction = -1 if group.transform.step is None or group.transform.step > 0 else 1
    if not direction * line.slope > stdtrit(line.dof, _TREND_CONFIDENCE) * line.slope_errors[0] + 1e-15:
        raise no_trend()
    return paths


def _cycles_to(data: DegradationData, wear: Wear, limit: FailureLimit, request: EstimateRequest) -> float:
    if isinstance(limit, Change):
        return wear.cycles_to(wear.start + limit.amount)
    if not isinstance(limit, Relative):
        return wear.cycles_to(float(_size(data, np.array(limit), request)))
    empty = float(_size(data, np.array(0.0), request))
    return wear.cycles_to(empty + (wear.start - empty) * limit.fraction)


def _stresses(high_c: Floats, swing_k: Floats, period_h: Floats) -> Floats:
    """Return the columns that E, β and α multiply in ln N."""
    return np.column_stack([inverse_kelvin(high_c) / BOLTZMANN_EV, -np.log(swing_k), np.log(period_h)])


def _estimable(stresses: Floats, with_frequency: bool) -> list[int]:
    """Return the stresses that the plan varied apart from those before them."""
    centred = stresses - stresses.mean(axis=0)
    fitted = [_HEAT]
    for stress in (_SWING, _FREQUENCY) if with_frequency else (_SWING,):
        explained = centred[:, fitted] @ np.linalg.lstsq(centred[:, fitted], centred[:, stress])[0]
        if np.ptp(centred[:, stress] - explained) > 0.02:
            fitted.append(stress)
    return fitted


def _compare_with_constant(
    data: DegradationData, groups: list[dict[str, Any]], limit: FailureLimit, request: EstimateRequest
) -> None:
    """Adds to each group the life of seals held at its high temperature, where the control has such."""
    for series in (each for each in request.control if each.name == data.name):
        control = prepare(series, [limit])
        for group in groups:
            held = control.where(control.temperature_c == group["high_c"])
            if len(np.unique(held.time_d[held.time_d > 0])) < _MIN_INSPECTIONS:
                continue
            try:
                life_d = _cycles_to(held, _fit_paths(held, 1.0, request)[request.path], limit, request)
            except NoLifeError:
                life_d = math.nan
            group["constant_life_d"] = life_d
            group["faster_than_constant"] = life_d / (group["cycles_to_failure"] * group["period_h"] / 24)


def _check_law(wears: list[Wear], fitted: list[int], exponents: Floats, request: EstimateRequest) -> list[Caution]:
    cautions = []
    if _FREQUENCY not in fitted:
        if request.frequency_exponent is None:
            message = Message("analysis.frequency-exponent-assumed", alpha=exponents[_FREQUENCY])
        else:
            message = Message("analysis.frequency-exponent-given", alpha=exponents[_FREQUENCY])
        cautions.append(Caution.of("frequency-exponent-assumed", message))
    if _SWING not in fitted:
        message = Message("analysis.swing-exponent-assumed")
        cautions.append(Caution.of("swing-exponent-assumed", message))
    if exponents[_HEAT] < 0:
        message = Message("analysis.negative-activation-energy")
        cautions.append(Caution.of("negative-activation-energy", message))
    if exponents[_SWING] < 0:
        message = Message("analysis.negative-swing-exponent")
        cautions.append(Caution.of("negative-swing-exponent", message))
    worst = min(wear.r_squared for wear in wears)
    if worst < _GOOD_R_SQUARED:
        message = Message("analysis.poor-path-fit", path=request.path, r_squared=worst)
        cautions.append(Caution.of("poor-curve-fit", message))
    return cautions
