"""Signs that the model is wrong, which no bound covers. Each tests for one effect that the model lacks."""

import numpy as np
from scipy.special import chdtri, ndtri

from analysis._arrays import Floats
from analysis._cautions import NO_SUPERPOSITION
from analysis._degradation import DegradationData
from analysis._mixed.bound import at_oven_errors
from analysis._mixed.fit import Fit
from analysis._mixed.reml import LinearModel
from analysis._outliers import name_readings
from analysis.estimate import Caution
from analysis.messages import Message

_SIGNIFICANCE = 0.01
_UNSAFE_SIGNIFICANCE = 0.05  # a bend that overstates the life is worth more false alarms
_LEAST_OVEN_SD_K = 1.0


def check_model(fit: Fit, tolerance_k: float) -> list[Caution]:
    return [*_check_ovens(fit, max(tolerance_k, _LEAST_OVEN_SD_K)), *_check_shape(fit)]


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
    bend = design.damage(fit.path) * design.group_humidity[design.group] ** 2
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
    linear = _at_oven_sd(fit, credible_sd_k)
    bend = design.damage(path) * design.group_scaled_inverse_k[design.group] ** 2
    flatter_when_cool = path.shifts @ _curvature(design.group_scaled_inverse_k) > 0
    if linear.score_test(bend[:, None]) > chdtri(1, _UNSAFE_SIGNIFICANCE if flatter_when_cool else _SIGNIFICANCE):
        message = (
            Message("analysis.arrhenius-flattens") if flatter_when_cool else Message("analysis.arrhenius-steepens")
        )
        return [Caution.of("arrhenius-curved", message)]
    oven_sd_k = np.sqrt(fit.variance("oven")) / path.slope
    credible, fitted = at_oven_errors(fit, np.array([credible_sd_k, oven_sd_k]) * path.slope)[0]
    if oven_sd_k > credible_sd_k and 2 * (fitted - credible) > chdtri(1, 2 * _SIGNIFICANCE):
        message = Message("analysis.groups-disagree", oven_sd_k=oven_sd_k)
        return [Caution.of("groups-disagree", message)]
    return []


def _curvature(scaled_inverse_k: Floats) -> Floats:
    """Return the part of the square of scaled 1/T that no straight line explains."""
    return np.asarray(
        scaled_inverse_k**2 - np.polyval(np.polyfit(scaled_inverse_k, scaled_inverse_k**2, 1), scaled_inverse_k)
    )


def _check_shape(fit: Fit) -> list[Caution]:
    design = fit.design
    damage = design.damage(fit.path)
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
