"""A `mixed` fit as the parameters of an estimate."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from analysis._arrays import Floats
from analysis._arrhenius import BOLTZMANN_EV, KJ_PER_MOL_PER_EV
from analysis._degradation import DegradationData
from analysis._mixed.fit import Fit
from analysis._mixed.path import ALPHA, HUMIDITY, SLOPE, MeanPath, Shape
from analysis._mixed.shapes import MOST_ODDS
from analysis._mixed.weighing import Weighing


def weighed_line(weighing: Weighing) -> MeanPath:
    """Return the fitted path with the straight line that the life rests on. Each group keeps its own curve."""
    design = weighing.fit.design
    path = weighing.fit.path
    move = weighing.mean_move
    # Moves of the curve's shape go with others of the level, so only that at the middle of the ovens is taken.
    shifts = path.shifts - move[SLOPE] * design.group_scaled_inverse_k
    sound = design.is_oven & ~np.isin(design.group_c, weighing.posterior.starved_c)
    level = shifts[sound].mean() if len(weighing.posterior.starved_c) else 0.0
    return replace(
        path, slope=path.slope + move[SLOPE], log_damage=path.log_damage + path.alpha * level, shifts=shifts - level
    )


def describe_fit(fit: Fit, path: MeanPath, data: DegradationData, to_limit_d: Floats) -> dict[str, Any]:
    design = fit.design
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
        "references_c": np.unique(design.group_c[design.is_reference]),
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
        **_describe_humidity(fit, to_limit_d),
    }


def describe_model(weighing: Weighing, shape_odds: Mapping[Shape, float], is_speed_up_heeded: bool) -> dict[str, Any]:
    """Return which law of temperature and which shape in time won, with the odds that the readings give each."""
    fit = weighing.fit
    sizes = {
        Shape.RELAXATION: {"per_decade": fit.path.relaxation, "onset_d": fit.path.onset_d},
        Shape.SPEED_UP: {"gamma": fit.path.speed_up},
        Shape.INCREMENTS: {"variance": fit.variance("increments")},
    }
    return {
        "temperature_law": "two-processes" if weighing.likely.bend_weight > 0.5 else "line",
        "bend_odds": np.clip(weighing.posterior.bend_odds, 1 / MOST_ODDS, MOST_ODDS),
        "bend_weight": weighing.likely.bend_weight,
        "bend_weight_in_bound": weighing.bend_weight_in_bound,
        "bend": _describe_bend(weighing) if weighing.likely.bend_weight else None,
        "speed_up_in_bound": is_speed_up_heeded,
        "starved_c": np.sort(weighing.posterior.starved_c),
        "shapes": {
            shape.value: {"odds": odds, "fitted": False}
            | ({"fitted": True, **sizes[shape]} if shape in fit.design.shapes else {})
            for shape, odds in shape_odds.items()
        },
    }


def _describe_bend(weighing: Weighing) -> dict[str, float]:
    """Return the means over the bends that fit. Many fit alike, so these are rough."""
    laws = weighing.laws
    mixture = weighing.likely
    weights = mixture.weights * (mixture.law > 0) / mixture.bend_weight
    steeper = 1 + mixture.moves[:, SLOPE] / weighing.fit.path.slope
    high = laws.high_slope[mixture.law] * steeper / weighing.fit.design.centre_inverse_k**2
    high *= BOLTZMANN_EV * KJ_PER_MOL_PER_EV
    return {
        "crossover_c": float(weights @ laws.crossover_c[mixture.law]),
        "high_kj_mol": float(weights @ high),
        "low_kj_mol": float(weights @ (high * laws.ratio[mixture.law])),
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
