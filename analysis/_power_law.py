"""`power-law`: a power curve at each temperature, with tolerance curves for reliability and confidence.

Fu, Wen and Wei (2019), doi:10.13224/j.cnki.jasp.2019.09.003.
"""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from scipy.special import nctdtrit

from analysis._arrays import Floats, sd_by
from analysis._cautions import headrooms
from analysis._degradation import Curve, DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._life_line import extrapolate, falling_curves, with_band_bound
from analysis._power_curve import BOUNDED_EXPONENTS, PowerCurve, fit_bounded, fit_four, fit_three, initial_level
from analysis._request import EstimateRequest
from analysis._screening import require_scatter, scatter_differs
from analysis.estimate import Caution
from analysis.messages import Message, listed
from analysis.readings import FailureLimit

_STEEPEST_APPROACH = -5.0


def power_law(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    if request.reliability != 0.5:
        require_scatter(data)
    curves, cautions = falling_curves(data, request.power_parameters + 1)
    start = initial_level(data, curves[0])
    thresholds = np.array([data.transform.threshold(limit, start) for limit in levels])
    headrooms(data, list(thresholds), max(start, data.level.max()))
    groups = [_fit_group(data, curve, thresholds, request) for curve in curves]
    parameters = {"y": "value/step" if data.transform.step else "ln", "step": data.transform.step, "groups": groups}
    lives_d = np.array([group["lives_d"] for group in groups]).T
    if np.isnan(lives_d[0]).any():
        celsius = curves[int(np.argmax(np.isnan(lives_d[0])))].temperature_c
        message = Message("analysis.curve-misses-limit", temperature_c=celsius)
        raise NoLifeError("limit-not-crossed", message, parameters=parameters)
    finding = extrapolate(curves, lives_d, request).with_more(parameters, [*cautions, *_check_fits(groups, request)])
    if not all("tolerance" in group for group in groups):
        return finding

    # The bound takes in both uncertainties: where each curve lies, and where the line through their lives lies.
    tolerance_d = np.array([group["tolerance"]["lives_d"] for group in groups]).T
    own_band = finding.parameters["band"]["lower_years"]
    try:
        tolerated = extrapolate(curves, tolerance_d, request)
        lower_d = tolerated.lower_d
        band = tolerated.parameters["band"]["lower_years"]
    except NoLifeError:
        lower_d = np.where(np.isnan(finding.lower_d), np.nan, 0.0)
        band = 0.0
    finding = with_band_bound(finding, np.minimum(own_band, band))
    return replace(finding, lower_d=np.minimum(finding.lower_d, lower_d))


def tolerance_factor(specimens: Floats, dof: Floats, score: float, confidence: float) -> Floats:
    """Return the exact one-sided factor, from the noncentral t."""
    return np.asarray(nctdtrit(dof, score * np.sqrt(specimens), confidence) / np.sqrt(specimens))


def _fit_group(data: DegradationData, curve: Curve, thresholds: Floats, request: EstimateRequest) -> dict[str, Any]:
    aged = curve.time_d > 0

    def fit(level: Floats) -> dict[str, Any]:
        chosen, how, rejected = _guarded_fit(curve.time_d[aged], level[aged], thresholds[0], request.power_parameters)
        lives_d = chosen.time_to(thresholds) if chosen.K * chosen.b < 0 else np.full(len(thresholds), np.nan)
        return {**asdict(chosen), "fit": how, "rejected": rejected and asdict(rejected), "lives_d": lives_d}

    specimens = np.bincount(curve.point).astype(np.float64)
    if specimens[aged].max() < 2:
        if request.reliability != 0.5:
            raise NoLifeError("no-scatter", Message("analysis.one-specimen", temperature_c=curve.temperature_c))
        return {"temperature_c": curve.temperature_c, **fit(curve.level)}
    sd = sd_by(curve.point, data.level[curve.rows])
    dof = specimens - 1
    pooled = data.sampling == "destructive" and not scatter_differs(sd, dof, 0.05)
    borrows = pooled | (dof == 0)
    sd = np.where(borrows, np.sqrt(np.sum(dof * sd**2) / dof.sum()), sd)
    factors = tolerance_factor(specimens, np.where(borrows, dof.sum(), dof), request.score, request.confidence)
    return {
        "temperature_c": curve.temperature_c,
        **fit(curve.level - request.score * sd),
        "tolerance": {**fit(curve.level - factors * sd), "factors": factors[aged], "pooled": pooled},
    }


def _guarded_fit(x: Floats, y: Floats, threshold: float, parameters: int) -> tuple[PowerCurve, str, PowerCurve | None]:
    """Return the published fit if it is sane or else a simpler one, how it was found, and any rejected fit."""
    rejected = None
    for count, method in ((4, fit_four), (3, fit_three)):
        curve = method(x, y) if count <= parameters else None
        if curve:
            crosses = curve.b > 0 or curve.y0 < threshold
            if crosses and _STEEPEST_APPROACH <= curve.b <= BOUNDED_EXPONENTS[-1]:
                return curve, f"{count}-parameter", rejected
            rejected = curve
    if rejected and rejected.b < 0 and rejected.y0 >= threshold:
        return rejected, "levels-off", None
    return fit_bounded(x, y), "bounded", rejected


def _check_fits(groups: list[dict[str, Any]], request: EstimateRequest) -> list[Caution]:
    asked = f"{request.power_parameters}-parameter"
    places = [f"{group['temperature_c']:g} °C" for group in groups if group["fit"] != asked]
    if not places:
        return []
    message = Message("analysis.power-law-fallback", temperatures=listed(places), parameters=request.power_parameters)
    return [Caution.of("power-law-fallback", message)]
