"""The `mixed` method for one property."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from analysis import _cautions
from analysis._arrays import Floats, count
from analysis._arrhenius import (
    DAYS_A_YEAR,
    THERMAL_INDEX_D,
    ZERO_C_K,
    band_temperatures_c,
    describe_band,
    inverse_kelvin,
    temperature_law,
)
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding, Survival, survival_scores
from analysis._mixed.back_test import back_tests
from analysis._mixed.bends import crossovers_c
from analysis._mixed.bound import LifeModel
from analysis._mixed.checks import check_model, check_readings
from analysis._mixed.describe import describe_fit, describe_model, weighed_line
from analysis._mixed.fit import ALPHA_HIGH, ALPHA_LOW, Fit
from analysis._mixed.humidity_laws import across_laws
from analysis._mixed.lives import Targets, median_days
from analysis._mixed.model import HumidityStress, MixedDesign
from analysis._mixed.reference import require_credible_references, require_moving_references, without_slow_references
from analysis._mixed.shapes import ShapedFit, fit_shapes
from analysis._mixed.unaged import with_or_without_unaged
from analysis._mixed.weighing import Bounded, Weighing
from analysis._request import EstimateRequest
from analysis._screening import no_acceleration, require_scatter
from analysis.messages import Message
from analysis.readings import FailureLimit

_WIDEST_BOUND = 100.0
_SPARE_INSPECTIONS = 4  # beyond the parameters of the path, to tell how well it fits
_INDEX_STEPS_K = np.array([30.0, 8, 0, -2, -5, -10, -20, -40, -70, -120])


class _Lives(NamedTuple):
    """All the lives that are asked of one fit."""

    by_level: Bounded  # in storage
    by_score: Bounded
    band: Bounded  # by temperature
    near_index: Bounded  # the median, about the thermal index
    coolest_oven: Bounded


def mixed(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    def find(readings: DegradationData, limits: list[FailureLimit]) -> PropertyFinding:
        if readings.humidity_percent is None:
            return _find(readings, limits, request, None)
        return across_laws(readings, request, partial(_find, readings, limits, request))

    return without_slow_references(
        data, request.spells.temperature_c, lambda readings: with_or_without_unaged(readings, levels, find)
    )


def _find(
    data: DegradationData, levels: list[FailureLimit], request: EstimateRequest, stress: HumidityStress | None
) -> PropertyFinding:
    fit, shape_odds, sped_up = _fit(data, request, stress)
    design = fit.design
    path = fit.path
    weighing = Weighing(fit, request)
    require_credible_references(fit, request.tolerance_k, weighing.posterior.starved_c)
    stored = _to_the_limits(fit, data, levels, request)
    target = Targets(*(values[:1] for values in vars(stored).values()))
    tests = back_tests(fit, replace(target, score=np.zeros(1)), request.tolerance_k, weighing.posterior.starved_c)
    line = weighed_line(weighing)
    if not line.slope > 0:
        raise no_acceleration()

    rooms = stored.room
    scores = survival_scores(request.score) if design.scatter_dof else np.array([request.score])
    band_c = band_temperatures_c(request.spells, design.group_c[design.group_tested_d > 0])
    law = _straight_law(replace(fit, path=line), rooms[0])
    index_c = np.maximum((law["thermal_index_c"] or 0) + _INDEX_STEPS_K, 1 - ZERO_C_K)
    lives = _lives(weighing, request, stored, scores, band_c, index_c)
    if sped_up:
        hinted = _to_the_limits(sped_up, data, levels, request)
        others = _lives(Weighing(sped_up, request), request, hinted, scores, band_c, index_c)
        lives = _Lives(*map(Bounded.heeding, lives, others))
    if law["thermal_index_c"] is not None:
        law["thermal_index_c"] = _index_c(index_c, lives.near_index.life)
        law["thermal_index_lower_c"] = _index_c(index_c, lives.near_index.lower)

    tested = design.group_tested_d > 0
    to_limit_d = median_days(fit, rooms[0], design.log_acceleration(path) + path.shifts)
    model = describe_model(weighing, shape_odds, is_speed_up_heeded=sped_up is not None)
    cautions = [
        *check_model(fit, request.tolerance_k, model, tests),
        *check_readings(fit, data),
        *_cautions.check_time_reach(to_limit_d[tested], design.group_tested_d[tested]),
    ]
    if request.alpha is None:
        cautions += _cautions.check_alpha(path.alpha, ALPHA_LOW * 1.01, ALPHA_HIGH * 0.99)
    parameters = {
        **describe_fit(fit, line, data, to_limit_d),
        "thermal_index_lower_c": None,
        **law,
        "model": model,
        "back_tests": [each._asdict() for each in tests],
        "bend_prior": {**vars(request.bend_prior), "crossover_c": crossovers_c(request.bend_prior, request.spells)},
        "coolest_oven_c": design.group_c[design.is_oven].min(),
        "slowing_below_ovens": lives.by_level.life[0] / lives.coolest_oven.life[0],
        "band": {**describe_band(band_c, *lives.band[:2]), "guarded_years": lives.band.guarded / DAYS_A_YEAR},
    }
    life_d, lower_d, guarded_d = lives.by_level
    return PropertyFinding(
        life_d,
        lower_d,
        parameters,
        cautions,
        Survival(scores, *lives.by_score) if design.scatter_dof else None,
        widest_bound=_WIDEST_BOUND,
        models=(LifeModel(data, fit, target, weighing.bend_spread),),
        guarded_d=guarded_d,
    )


def _fit(data: DegradationData, request: EstimateRequest, stress: HumidityStress | None) -> ShapedFit:
    initial = (request.initial or {}).get(data.name)
    start = None if initial is None else float(data.transform.level(initial))
    if initial is not None and not math.isfinite(data.transform.level(initial)):
        raise ValueError(Message("analysis.initial-level-impossible", name=data.name, initial=initial))
    design = MixedDesign(data, alpha_free=request.alpha is None, start_free=start is None, stress=stress)
    require_spare_inspections(design, data)
    if request.reliability != 0.5:
        require_scatter(data)
    shaped = fit_shapes(design, request.alpha, start, request.tolerance_k)
    if not shaped.fit.path.slope > 0:
        raise no_acceleration()
    require_moving_references(shaped.fit)
    require_known_shape(shaped.fit)
    return shaped


def require_spare_inspections(design: MixedDesign, data: DegradationData) -> None:
    missing = int(design.free.sum()) + _SPARE_INSPECTIONS - count(data.inspection)
    if missing > 0:
        raise NoLifeError("not-yet", Message("analysis.needs-more-inspections", missing=missing))


def require_known_shape(fit: Fit) -> None:
    if not fit.knows_alpha:
        raise NoLifeError("not-yet", Message("analysis.shape-unknown"))


def _to_the_limits(fit: Fit, data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> Targets:
    start = fit.path.start
    rooms = _cautions.headrooms(data, [data.transform.threshold(limit, start) for limit in levels], start)
    by_start = np.array([data.transform.room_by_start(limit, start) for limit in levels])
    return in_storage(fit, request, rooms, by_start, request.score)


def in_storage(fit: Fit, request: EstimateRequest, room: Floats, by_start: Floats, score: Floats | float) -> Targets:
    """Return the targets for lives in storage, at the constant temperature that ages a seal as fast."""
    design = fit.design
    heats = design.scaled_inverse_k(np.array(request.spells.equivalent(fit.path.slope / design.centre_inverse_k**2)))
    return Targets(*np.broadcast_arrays(room, by_start, score, *heats))


def _lives(
    weighing: Weighing, request: EstimateRequest, stored: Targets, scores: Floats, band_c: Floats, index_c: Floats
) -> _Lives:
    """Bound every life in one pass."""
    fit = weighing.fit
    design = fit.design
    spells = request.spells
    room, by_start = stored.room[:1], stored.room_by_start[:1]

    def at(temperatures_c: Floats, score: float) -> Targets:
        heat = design.scaled_inverse_k(inverse_kelvin(temperatures_c))
        return Targets(*np.broadcast_arrays(room, by_start, score, heat, heat))

    coolest_c = np.sort(design.group_c[design.is_oven])[:1]
    parts = [stored, in_storage(fit, request, room, by_start, scores)]
    parts += [at(band_c, request.score), at(index_c, 0.0), at(coolest_c, request.score)]
    targets = Targets(*np.concatenate([list(vars(part).values()) for part in parts], axis=1))
    ends = np.cumsum([len(part.room) for part in parts])
    offsets = weighing.laws.offsets(targets.scaled_inverse_k).T
    offsets[: ends[1]] = weighing.laws.in_storage
    days = np.array(weighing.lives_d(targets, offsets))

    slope_k = fit.path.slope / design.centre_inverse_k**2
    spell_rates = np.exp(slope_k * (spells.equivalent(slope_k)[0] - spells.inverse_k))
    days[:, : ends[1]] = spells.calendar_d(days[:, : ends[1]], spell_rates)
    return _Lives(*(Bounded(*part) for part in np.split(days, ends[:-1], axis=1)))


def _straight_law(fit: Fit, room: float) -> dict[str, Any]:
    """Return the activation energy and thermal index of the straight line through the ovens."""
    design = fit.design
    slope_k = fit.path.slope / design.centre_inverse_k**2
    at_the_centre = median_days(fit, room, np.array([fit.path.humidity_slope * design.storage_humidity]))[0]
    return temperature_law(np.log(at_the_centre) - slope_k * design.centre_inverse_k, slope_k)


def _index_c(temperatures_c: Floats, days: Floats) -> float:
    """Return the temperature at which these days, which are for falling temperatures, reach 100,000 h."""
    log_days = np.maximum.accumulate(np.log(days))
    inverse_k = np.interp(math.log(THERMAL_INDEX_D), log_days, inverse_kelvin(temperatures_c), np.nan, np.nan)
    return float(1 / inverse_k) - ZERO_C_K
