"""`mixed` with humidity as a second stress: a fit for each law, and the safest of those that suit the readings."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis._arrhenius import DAYS_A_YEAR
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._mixed.checks import humidity_law_misfits
from analysis._mixed.model import HumidityStress
from analysis._mixed.path import HUMIDITY
from analysis._request import EstimateRequest
from analysis.estimate import Caution
from analysis.humidity import HumidityLaw, laws_covering, why_inseparable
from analysis.messages import Message
from analysis.readings import Humidity

_LAWS_DISAGREE = 1.2  # the longest of their lives over the shortest


def across_laws(
    data: DegradationData, request: EstimateRequest, find: Callable[[HumidityStress], PropertyFinding]
) -> PropertyFinding:
    """Return the finding with the lowest bound, among the laws that the readings do not rule out."""
    humidity = request.humidity
    assert humidity is not None
    conditions = [(curve.temperature_c, curve.humidity_percent or 0.0, curve.inspections) for curve in data.curves]
    reason = why_inseparable((celsius, percent) for celsius, percent, inspections in conditions if inspections >= 2)
    if reason:
        raise NoLifeError("not-yet", Message("analysis.humidity-inseparable", reason=reason))
    tested = {percent for _, percent, _ in conditions}
    met = tested if data.met_percent is None else {*tested, *data.met_percent[data.time_d > 0].tolist()}
    findings = {law.name: find(HumidityStress(law, humidity)) for law in _laws(data.name, met, humidity)}

    cautions = []
    suited = list(findings)
    if len(tested) > 2:
        suited = [law for law in suited if not humidity_law_misfits(findings[law].models[0].fit, request.tolerance_k)]
    if not suited:
        cautions.append(Caution.of("humidity-law-misfit", Message("analysis.humidity-law-misfit")))
        suited = list(findings)
    safest = min(suited, key=lambda law: findings[law].lower_d[0])
    lives_d = [findings[law].life_d[0] for law in suited]
    if max(lives_d) > _LAWS_DISAGREE * min(lives_d):
        message = Message("analysis.humidity-law-unknown", factor=max(lives_d) / min(lives_d), law=safest)
        cautions.append(Caution.of("humidity-law-unknown", message))
    cautions += _check_reach(tested, humidity)
    fit = findings[safest].models[0].fit
    if fit.path.humidity_slope < -2 * fit.errors[HUMIDITY]:
        cautions.append(Caution.of("negative-humidity-exponent", Message("analysis.negative-humidity-exponent")))

    described = [
        {
            "law": law,
            "exponent": finding.parameters["humidity_exponent"],
            "life_years": finding.life_d[0] / DAYS_A_YEAR,
            "lower_years": finding.lower_d[0] / DAYS_A_YEAR,
            "ruled_out": law not in suited,
        }
        for law, finding in findings.items()
    ]
    models = tuple(replace(finding.models[0], ruled_out=law not in suited) for law, finding in findings.items())
    guarded_d = np.min([findings[law].guarded_d for law in suited], axis=0)
    finding = findings[safest].with_more({"humidity_laws": described}, cautions)
    return replace(finding, models=models, guarded_d=guarded_d)


def _laws(name: str, tested: set[float], humidity: Humidity) -> list[HumidityLaw]:
    laws = [law for law in laws_covering({*tested, humidity.storage_percent}) if humidity.law in (None, law.name)]
    if not laws:
        raise ValueError(Message("analysis.humidity-beyond-law", name=name, law=str(humidity.law)))
    return laws


def _check_reach(tested: set[float], humidity: Humidity) -> list[Caution]:
    if min(tested) <= humidity.storage_percent <= max(tested):
        return []
    message = Message("analysis.far-in-humidity", storage=humidity.storage_percent, low=min(tested), high=max(tested))
    return [Caution.of("far-in-humidity", message)]
