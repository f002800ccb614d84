"""From a life at each test temperature to the life in storage, by an Arrhenius line and its prediction limit."""

from dataclasses import replace

import numpy as np

from analysis import _cautions
from analysis._arrays import Floats
from analysis._arrhenius import band_temperatures_c, describe_band, describe_line, inverse_kelvin, temperature_law
from analysis._degradation import Curve, DegradationData
from analysis._finding import PropertyFinding
from analysis._regression import Regression, fit_lines, regress
from analysis._request import EstimateRequest
from analysis._screening import MIN_TEMPERATURES, no_acceleration, no_trend, require_inspections
from analysis.estimate import Caution
from analysis.messages import Message, listed


def falling_curves(data: DegradationData, inspections: int) -> tuple[list[Curve], list[Caution]]:
    """Return the mean curves that can be fitted one at a time, and a warning about the others."""
    require_inspections(data, inspections)
    usable = []
    left_out = []
    for curve in data.curves:
        aged = curve.time_d > 0
        if curve.inspections >= inspections and fit_lines(np.sqrt(curve.time_d[aged]), curve.level[aged])[1] < -1e-12:
            usable.append(curve)
        else:
            left_out.append(f"{curve.temperature_c:g} °C")
    if len(usable) < MIN_TEMPERATURES:
        raise no_trend()
    if not left_out:
        return usable, []
    message = Message("analysis.temperatures-left-out", temperatures=listed(left_out))
    return usable, [Caution.of("group-left-out", message)]


def extrapolate(curves: list[Curve], lives_d: Floats, request: EstimateRequest) -> PropertyFinding:
    """Carry the lives in the ovens to storage along an Arrhenius line.

    `lives_d` has a row for the limit and for each level of the table, and a column for each curve.
    """
    tested_c = np.array([curve.temperature_c for curve in curves])
    lines = [regress(inverse_kelvin(tested_c), log_lives) for log_lives in np.log(lives_d)]
    line = lines[0]
    if not line.slope > 0:
        raise no_acceleration()

    def with_bound_d(line: Regression, inverse_k: Floats) -> tuple[Floats, Floats]:
        log_life = line.at(inverse_k)
        return np.exp(log_life), np.exp(log_life - line.prediction_margin(inverse_k, request.confidence))

    spells = request.spells
    life_d, lower_d = np.array([[*map(spells.life_d, with_bound_d(each, spells.inverse_k))] for each in lines]).T
    band_c = band_temperatures_c(spells, tested_c)
    parameters = {
        **temperature_law(line.intercept, line.slope),
        "ln_life_line": {**describe_line(line), "critical_r": _cautions.critical_r(len(curves))},
        "band": describe_band(band_c, *with_bound_d(line, inverse_kelvin(band_c))),
        "tested": {"temperature_c": tested_c, "life_d": lives_d[0]},
    }
    tested_d = np.array([curve.time_d[-1] for curve in curves])
    cautions = [*_cautions.check_line(line), *_cautions.check_time_reach(lives_d[0], tested_d)]
    return PropertyFinding(life_d, lower_d, parameters, cautions)


def with_band_bound(finding: PropertyFinding, lower_years: Floats) -> PropertyFinding:
    """Replace the plotted bound, so that the plot shows no more confidence than the method's result."""
    band = {**finding.parameters["band"], "lower_years": lower_years}
    return replace(finding, parameters={**finding.parameters, "band": band})
