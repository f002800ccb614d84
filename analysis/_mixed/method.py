"""The `mixed` method for one property."""

import math
from functools import partial
from typing import Any

import numpy as np

from analysis import _cautions
from analysis._arrays import Floats, count
from analysis._arrhenius import (
    BOLTZMANN_EV,
    THERMAL_INDEX_D,
    ZERO_C_K,
    band_temperatures_c,
    describe_band,
    inverse_kelvin,
    temperature_law,
)
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding, Survival, survival_scores
from analysis._mixed.bound import LifeModel, Targets, lives_d
from analysis._mixed.checks import check_model, check_readings
from analysis._mixed.fit import ALPHA_HIGH, ALPHA_LOW, Fit, fit_model
from analysis._mixed.laws import across_laws
from analysis._mixed.model import ALPHA, HUMIDITY, SLOPE, HumidityStress, MixedDesign
from analysis._request import EstimateRequest
from analysis._screening import no_acceleration, require_scatter
from analysis.messages import Message
from analysis.readings import FailureLimit

_WIDEST_BOUND = 100.0
_VAGUEST_ALPHA = 0.5  # its standard error over itself; past this, ln(life) is too far from linear for the bound
_SPARE_INSPECTIONS = 4  # beyond the parameters of the path, to tell how well it fits
_INDEX_STEPS_K = np.array([0.0, -2, -5, -10, -20, -40, -70, -120])


def mixed(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    if data.humidity_percent is None:
        return _find(data, levels, request, None)
    return across_laws(data, request, partial(_find, data, levels, request))


def _find(
    data: DegradationData, levels: list[FailureLimit], request: EstimateRequest, stress: HumidityStress | None
) -> PropertyFinding:
    initial = (request.initial or {}).get(data.name)
    start = None if initial is None else float(data.transform.level(initial))
    if initial is not None and not math.isfinite(data.transform.level(initial)):
        raise ValueError(Message("analysis.initial-level-impossible", name=data.name, initial=initial))
    design = MixedDesign(data, alpha_free=request.alpha is None, start_free=start is None, stress=stress)
    missing = int(design.free.sum()) + _SPARE_INSPECTIONS - count(data.inspection)
    if missing > 0:
        raise NoLifeError("not-yet", Message("analysis.needs-more-inspections", missing=missing))
    if request.reliability != 0.5:
        require_scatter(data)
    fit = fit_model(design, request.alpha, start, request.tolerance_k)
    path = fit.path
    if not path.slope > 0:
        raise no_acceleration()
    if fit.errors[ALPHA] > _VAGUEST_ALPHA * path.alpha:
        message = Message("analysis.shape-unknown")
        raise NoLifeError("not-yet", message)

    rooms = _cautions.headrooms(data, [data.transform.threshold(limit, path.start) for limit in levels], path.start)
    by_start = np.array([data.transform.room_by_start(limit, path.start) for limit in levels])
    slope_k = path.slope / design.centre_inverse_k**2
    spells = request.spells
    equivalent_k, weighted_k = spells.equivalent(slope_k)
    scores = survival_scores(request.score) if design.scatter_dof else np.array([request.score])
    band_c = band_temperatures_c(spells, design.group_c[design.group_tested_d > 0])
    log_centre_life = design.centre_log_time + (math.log(rooms[0]) - _log_median_damage(fit)) / path.alpha
    log_humidity_factor = path.humidity_slope * design.storage_humidity
    law = temperature_law(log_centre_life - log_humidity_factor - slope_k * design.centre_inverse_k, slope_k)
    index_c = np.maximum((law["thermal_index_c"] or 0) + _INDEX_STEPS_K, 1 - ZERO_C_K)

    # Every life is bounded in one pass. Each part is: room, its derivative, score, 1/T, and 1/T averaged by damage.
    parts = [
        np.broadcast_arrays(rooms, by_start, request.score, equivalent_k, weighted_k),
        np.broadcast_arrays(rooms[0], by_start[0], scores, equivalent_k, weighted_k),
        np.broadcast_arrays(rooms[0], by_start[0], request.score, inverse_kelvin(band_c), inverse_kelvin(band_c)),
        np.broadcast_arrays(rooms[0], by_start[0], 0.0, inverse_kelvin(index_c), inverse_kelvin(index_c)),
    ]
    room, room_by_start, score, inverse_k, damage_inverse_k = np.concatenate(parts, axis=1)
    targets = Targets(
        room, room_by_start, score, design.scaled_inverse_k(inverse_k), design.scaled_inverse_k(damage_inverse_k)
    )
    both = np.array(lives_d(fit, targets, request.confidence, request.tolerance_k))
    table, by_score, band, index = np.split(both, np.cumsum([len(part[0]) for part in parts[:-1]]), axis=1)
    spell_rates = np.exp(slope_k * (equivalent_k - spells.inverse_k))
    table = spells.calendar_d(table, spell_rates)
    by_score = spells.calendar_d(by_score, spell_rates)

    tested = design.group_tested_d > 0
    to_limit_d = np.exp(log_centre_life - design.log_acceleration(path) - path.shifts)
    cautions = [
        *check_model(fit, request.tolerance_k),
        *check_readings(fit, data),
        *_cautions.check_time_reach(to_limit_d[tested], design.group_tested_d[tested]),
    ]
    if request.alpha is None:
        cautions += _cautions.check_alpha(path.alpha, ALPHA_LOW * 1.01, ALPHA_HIGH * 0.99)
    parameters = {
        **_describe(fit, data, to_limit_d),
        **_describe_humidity(fit, to_limit_d),
        **law,
        "thermal_index_lower_c": _lower_index_c(index_c, index[1]) if law["thermal_index_c"] is not None else None,
        "band": describe_band(band_c, *band),
    }
    survival = Survival(scores, *by_score) if design.scatter_dof else None
    model = LifeModel(data, fit, Targets(*(values[:1] for values in vars(targets).values())))
    return PropertyFinding(
        table[0], table[1], parameters, cautions, survival, widest_bound=_WIDEST_BOUND, models=(model,)
    )


def _log_median_damage(fit: Fit) -> float:
    return fit.path.log_damage - math.log1p(fit.variance("rate")) / 2


def _lower_index_c(temperatures_c: Floats, lower_d: Floats) -> float:
    """Return the temperature at which the bound on the median life is 100,000 h."""
    log_lower = np.maximum.accumulate(np.log(lower_d))
    return (
        float(1 / np.interp(math.log(THERMAL_INDEX_D), log_lower, inverse_kelvin(temperatures_c), right=np.nan))
        - ZERO_C_K
    )


def _describe(fit: Fit, data: DegradationData, to_limit_d: Floats) -> dict[str, Any]:
    design = fit.design
    path = fit.path
    slope_k = path.slope / design.centre_inverse_k**2
    log_centre_rate = path.log_damage - path.alpha * design.centre_log_time
    rates = np.exp(log_centre_rate + path.alpha * (design.log_acceleration(path) + path.shifts))
    log_stored_rate = log_centre_rate + path.alpha * path.humidity_slope * design.storage_humidity
    sds = dict(zip(design.term_names, np.sqrt(fit.variances), strict=True))
    sds["oven_k"] = sds.pop("oven") / path.slope
    sds.pop("humidity", None)  # given, not estimated
    return {
        "alpha": path.alpha,
        "alpha_error": fit.errors[ALPHA],
        **data.transform.describe(path.start),
        "activation_energy_error_ev": fit.errors[SLOPE] / path.slope * slope_k * BOLTZMANN_EV,
        "rate_activation_energy_ev": path.alpha * slope_k * BOLTZMANN_EV,
        "ln_k_line": {
            "intercept": log_stored_rate + path.alpha * slope_k * design.centre_inverse_k,
            "slope_k": -path.alpha * slope_k,
        },
        "sd": sds,
        "groups": [
            {
                "temperature_c": design.group_c[group],
                **({} if design.group_percent is None else {"humidity_percent": design.group_percent[group]}),
                "K": rates[group],
                "oven_offset_k": path.shifts[group] / design.oven_loading[group] / path.slope,
                "life_d": to_limit_d[group],
            }
            for group in np.flatnonzero(design.group_tested_d)
        ],
    }


def _describe_humidity(fit: Fit, to_limit_d: Floats) -> dict[str, Any]:
    design = fit.design
    if design.stress is None:
        return {}
    tested = design.group_tested_d > 0
    # The Arrhenius line is that of the storage humidity, so each group's life is carried there to be plotted.
    carried_d = to_limit_d * np.exp(fit.path.humidity_slope * (design.group_humidity - design.storage_humidity))
    return {
        "humidity_law": design.stress.law.name,
        "humidity_exponent": fit.path.humidity_slope,
        "humidity_exponent_error": fit.errors[HUMIDITY],
        "storage_humidity_percent": design.stress.humidity.storage_percent,
        "tested": {"temperature_c": design.group_c[tested], "life_d": carried_d[tested]},
    }
