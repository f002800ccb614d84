"""`kinetic`: an ageing curve at each temperature, then an Arrhenius line through the rates.

Pu et al. (2022), doi:10.7643/issn.1672-9242.2022.06.008; Ye et al. (2016), doi:10.7643/issn.1672-9242.2016.02.022.
"""

from dataclasses import replace

import numpy as np

from analysis import _cautions
from analysis._arrays import Floats
from analysis._arrhenius import BOLTZMANN_EV, describe_line, inverse_kelvin
from analysis._degradation import Curve, DegradationData
from analysis._finding import PropertyFinding
from analysis._life_line import extrapolate, falling_curves
from analysis._regression import fit_lines, regress
from analysis._request import EstimateRequest
from analysis._screening import no_trend
from analysis.readings import FailureLimit

ALPHA_STEPS = np.arange(1, 101) / 100


def kinetic(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    curves, cautions = falling_curves(data, 2)
    alpha = request.alpha
    if alpha is None:
        alpha = _best_alpha(data, curves, request.alpha_rule)
        cautions += _cautions.check_alpha(alpha, ALPHA_STEPS[0], ALPHA_STEPS[-1])
    fits = [regress(curve.time_d**alpha, curve.level) for curve in curves]
    rates = np.array([-fit.slope for fit in fits])
    if not np.all(rates > 0):
        raise no_trend()
    line = regress(inverse_kelvin([curve.temperature_c for curve in curves]), np.log(rates))
    start = float(_mean_start(data, np.array([fit.intercept for fit in fits])))
    initial = start if data.fits_unaged or data.measured_start is None else data.measured_start
    rooms = _cautions.headrooms(data, [data.transform.threshold(limit, initial) for limit in levels], start)
    parameters = {
        "alpha": alpha,
        "alpha_rule": request.alpha_rule if request.alpha is None else "given",
        **data.transform.describe(start),
        "rate_activation_energy_ev": -line.slope * BOLTZMANN_EV,
        "ln_k_line": describe_line(line),
        "groups": [
            {
                "temperature_c": curve.temperature_c,
                "B": data.transform.describe(fit.intercept)["B"],
                "K": -fit.slope,
                "r": fit.r,
            }
            for curve, fit in zip(curves, fits, strict=True)
        ],
    }
    # ln(life) is linear in ln K, so the prediction limit of the lives is the papers' limit on the rate.
    finding = extrapolate(curves, (rooms[:, None] / rates) ** (1 / alpha), request)
    return replace(finding.with_more(parameters, cautions), median_only=True)


def _mean_start(data: DegradationData, starts: Floats) -> Floats:
    """Return the level of B̄, which is the mean of B and not of ln B."""
    if data.transform.step is not None:
        return np.asarray(starts.mean(axis=-1))
    return np.asarray(np.log(np.exp(starts).mean(axis=-1)))


def _best_alpha(data: DegradationData, curves: list[Curve], rule: str) -> float:
    ages = [curve.time_d ** ALPHA_STEPS[:, None] for curve in curves]
    lines = [fit_lines(age, curve.level) for age, curve in zip(ages, curves, strict=True)]
    starts = np.column_stack([line[0] for line in lines])
    rates = -np.column_stack([line[1] for line in lines])
    if rule == "pooled":
        inverse_k = inverse_kelvin([curve.temperature_c for curve in curves])
        intercepts, slopes, _ = fit_lines(inverse_k, np.log(rates))
        rates = np.exp(intercepts[:, None] + slopes[:, None] * inverse_k)
        starts = np.broadcast_to(_mean_start(data, starts)[:, None], rates.shape)
    errors = np.zeros(len(ALPHA_STEPS))
    for index, (age, curve) in enumerate(zip(ages, curves, strict=True)):
        predicted = data.transform.value(starts[:, index, None] - rates[:, index, None] * age)
        errors += np.sum((predicted - data.transform.value(curve.level)) ** 2, axis=1)
    if not np.isfinite(errors).any():
        raise no_trend()
    return float(ALPHA_STEPS[np.nanargmin(errors)])
