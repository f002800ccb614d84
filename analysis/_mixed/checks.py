"""Signs that the model is wrong, which no bound covers. Each tests for one effect that the model lacks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import chdtri, ndtri

from analysis._arrays import Floats
from analysis._back_test import BackTest
from analysis._cautions import NO_SUPERPOSITION
from analysis._degradation import DegradationData
from analysis._mixed.fit import Fit
from analysis._mixed.reml import LinearModel, solve_at_scales
from analysis._outliers import name_readings
from analysis.estimate import Caution
from analysis.messages import Message, listed

_SIGNIFICANCE = 0.01
_UNSAFE_SIGNIFICANCE = 0.05  # a bend that overstates the life is worth more false alarms
_LEAST_OVEN_SD_K = 1.0
_BEYOND_ANY_BEND = 12.0  # times the pace that the ovens imply
_LARGER_ERRORS = np.geomspace(1, 30, 24)


def check_model(fit: Fit, tolerance_k: float, model: Mapping[str, Any], tests: Sequence[BackTest]) -> list[Caution]:
    """Warn of what the model took on, as `describe_model` has it, and of what it still lacks."""
    cautions = []
    if len(model["starved_c"]):
        ovens = listed(f"{celsius:g} °C" for celsius in model["starved_c"])
        cautions.append(Caution.of("oxygen-starved", Message("analysis.oxygen-starved", temperatures=ovens)))
    references = [test for test in tests if test.reference]
    if model["temperature_law"] == "two-processes":
        message = Message("analysis.two-processes-to-storage") if references else Message("analysis.two-processes")
        cautions.append(Caution.of("arrhenius-curved", message))
    elif any(test.measured_d < test.low_d for test in references):
        cautions.append(Caution.of("arrhenius-curved", Message("analysis.reference-fast")))
    else:
        sound = replace(fit, design=fit.design.without_ovens_at(model["starved_c"]))
        cautions += _check_ovens(sound, max(tolerance_k, _LEAST_OVEN_SD_K))
    if any(test.predicted_d > _BEYOND_ANY_BEND * test.measured_d for test in references):
        cautions.append(Caution.of("reference-disagrees", Message("analysis.reference-beyond-any-bend")))
    return [*cautions, *_check_shape(fit)]


def check_readings(fit: Fit, data: DegradationData) -> list[Caution]:
    """Warn of an outlier that Grubbs' test cannot find: among three specimens, or in group means."""
    surprises = np.abs(fit.linear.surprises())
    worst = surprises.argmax(axis=0, keepdims=True)
    if not surprises.max() > -ndtri(_SIGNIFICANCE / 2 / len(surprises)):
        return []
    message = Message("analysis.far-from-curve", reading=name_readings(data, fit.design.order[worst]))
    return [Caution.of("outlier", message)]


def humidity_law_misfits(fit: Fit, tolerance_k: float) -> bool:
    """Return whether ln(life) bends against the law's stress more than chamber errors explain."""
    design = fit.design
    bend = design.growth(fit.path) * design.group_humidity[design.group] ** 2
    linear = _at_oven_sd(fit, max(tolerance_k, _LEAST_OVEN_SD_K))
    return bool(linear.score_test(bend[:, None]) > chdtri(1, _SIGNIFICANCE))


def _at_oven_sd(fit: Fit, sd_k: float) -> LinearModel:
    return fit.design.linearise(fit.path, np.append(fit.variances[:-1], (sd_k * fit.path.slope) ** 2))


def _check_ovens(fit: Fit, credible_sd_k: float) -> list[Caution]:
    """Warn of a curved Arrhenius plot, or of groups that stray from the line.

    The test is made at the largest credible oven error, since the fitted one grows to absorb a bend.
    """
    design = fit.design
    path = fit.path
    if len(np.unique(design.group_c[design.is_oven])) < 3:
        return []
    linear = _at_oven_sd(fit, credible_sd_k)
    bend = design.growth(path) * (design.is_oven * design.group_scaled_inverse_k**2)[design.group]
    flatter_when_cool = path.shifts[design.is_oven] @ _curvature(design.group_scaled_inverse_k[design.is_oven]) > 0
    if linear.score_test(bend[:, None]) > chdtri(1, _UNSAFE_SIGNIFICANCE if flatter_when_cool else _SIGNIFICANCE):
        message = (
            Message("analysis.arrhenius-flattens") if flatter_when_cool else Message("analysis.arrhenius-steepens")
        )
        return [Caution.of("arrhenius-curved", message)]
    sds_k = credible_sd_k * _LARGER_ERRORS
    ovens = design.oven_columns
    scales = np.tile(linear.scales[: ovens.stop], (len(sds_k), 1))
    scales[:, ovens] = sds_k[:, None] * path.slope
    likelihoods = solve_at_scales(*linear.absorb_from(ovens.stop), scales, linear.random[: ovens.stop])[0]
    if 2 * (likelihoods.max() - likelihoods[0]) > chdtri(1, 2 * _SIGNIFICANCE):
        message = Message("analysis.groups-disagree", oven_sd_k=sds_k[likelihoods.argmax()])
        return [Caution.of("groups-disagree", message)]
    return []


def _curvature(scaled_inverse_k: Floats) -> Floats:
    """Return the part of the square of scaled 1/T that no straight line explains."""
    return np.asarray(
        scaled_inverse_k**2 - np.polyval(np.polyfit(scaled_inverse_k, scaled_inverse_k**2, 1), scaled_inverse_k)
    )


def _check_shape(fit: Fit) -> list[Caution]:
    design = fit.design
    damage = design.growth(fit.path)
    age = design.age(fit.path)
    in_group = design.group[:, None] == np.flatnonzero(design.group_tested_d)
    # A common α is a column of the fit already, so one group's own α adds nothing.
    own_alphas = (in_group * (damage * age)[:, None])[:, 1:]
    if fit.linear.score_test(own_alphas) > chdtri(own_alphas.shape[1], _SIGNIFICANCE):
        return [NO_SUPERPOSITION]
    if fit.linear.score_test((damage * age**2)[:, None]) > chdtri(1, _SIGNIFICANCE):
        message = Message("analysis.poor-curve-fit")
        return [Caution.of("poor-curve-fit", message)]
    return []
