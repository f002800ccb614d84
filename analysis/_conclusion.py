"""From what was found for each property to one estimate: the life until the first limit is passed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr

from analysis._arrays import Floats
from analysis._arrhenius import DAYS_A_YEAR
from analysis._finding import NoLifeError, PropertyFinding, Survival
from analysis._request import EstimateRequest
from analysis.estimate import Caution, Estimate, json_safe
from analysis.messages import Message, listed
from analysis.readings import Change, FailureLimit, Relative

_LONGEST_YEARS = 10_000.0
_CREDIBLE_YEARS = 100.0
_WIDE_BOUND = 5.0
_HEADLINE = (
    "alpha",
    "activation_energy_of",
    "activation_energy_ev",
    "activation_energy_kj_mol",
    "rate_activation_energy_ev",
    "humidity_law",
    "humidity_exponent",
)


@dataclass(frozen=True)
class Outcome:
    """The limits asked about for one property, and what the method made of them."""

    levels: Sequence[FailureLimit]
    result: PropertyFinding | NoLifeError


def conclude(method: str, outcomes: Mapping[str, Outcome], request: EstimateRequest) -> Estimate:
    results = {name: outcome.result for name, outcome in outcomes.items()}
    findings = {name: result for name, result in results.items() if isinstance(result, PropertyFinding)}
    cautions = _gather_cautions(results)
    parameters: dict[str, Any] = {"properties": {name: _describe(outcome) for name, outcome in outcomes.items()}}
    reliability = request.reliability
    life_years = None
    lower_years = None
    if len(findings) == len(results):
        governing = min(findings, key=lambda name: findings[name].life_d[0])
        parameters = {**_headline(findings, governing), **parameters}
        if reliability != 0.5 and any(finding.median_only for finding in findings.values()):
            message = Message("analysis.median-only", percent=reliability * 100)
            cautions.insert(0, Caution.of("median-only", message))
            reliability = 0.5
        life_d, lower_d = _first_failure(list(findings.values()), reliability)
        reason = _reason_to_withhold(life_d, lower_d, findings[governing].widest_bound)
        if reason:
            cautions.insert(0, reason)
        else:
            life_years, lower_years = _years(life_d, lower_d)
            cautions += _check_life(life_d, lower_d)
    elif findings:
        names: list[Message | str] = list(findings)
        others = reduce(lambda earlier, last: Message("analysis.both", earlier=earlier, last=last), names)
        message = Message("analysis.property-missing", others=others)
        cautions.append(Caution.of("property-missing", message))
    return Estimate(
        method, life_years, lower_years, json_safe(parameters), tuple(cautions), reliability, request.confidence
    )


def _gather_cautions(results: Mapping[str, PropertyFinding | NoLifeError]) -> list[Caution]:
    """List each warning once, refusals first, naming its properties unless it holds for all of them."""
    holders: dict[Caution, list[str]] = {}
    for name in sorted(results, key=lambda name: isinstance(results[name], PropertyFinding)):
        for caution in results[name].cautions:
            holders.setdefault(caution, []).append(name)
    return [caution if len(names) == len(results) else about(names, caution) for caution, names in holders.items()]


def about(names: Sequence[str], caution: Caution) -> Caution:
    """Return the warning with the names of the properties or materials that it concerns before it."""
    return Caution.of(
        caution.code, Message("analysis.about", names=listed(names), message=caution.source or caution.message)
    )


def _headline(findings: Mapping[str, PropertyFinding], governing: str) -> dict[str, Any]:
    leading = findings[governing].parameters
    headline = {"governing": governing, **{key: leading[key] for key in _HEADLINE if key in leading}}
    if "thermal_index_c" in leading:
        indices = [finding.parameters["thermal_index_c"] for finding in findings.values()]
        headline["thermal_index_c"] = min((index for index in indices if index is not None), default=None)
    return headline


def _describe(outcome: Outcome) -> dict[str, Any]:
    finding = outcome.result
    if isinstance(finding, NoLifeError):
        return {"life_years": None, "lower_years": None, **finding.parameters}
    rows = []
    for index, limit in enumerate(outcome.levels or [math.nan]):
        life_d = finding.life_d[index]
        lower_d = finding.lower_d[index]
        withheld = _reason_to_withhold(life_d, lower_d, finding.widest_bound)
        life_years, lower_years = (None, None) if withheld else _years(life_d, lower_d)
        rows.append({**_describe_limit(limit), "life_years": life_years, "lower_years": lower_years})
    described = {**rows[0], **finding.parameters, "table": rows[1:]}
    survival = finding.survival
    if survival:
        shown = survival.scores <= 3.5
        described["survival"] = {
            "reliability": ndtr(survival.scores[shown]),
            "life_years": survival.life_d[shown] / DAYS_A_YEAR,
            "lower_years": survival.lower_d[shown] / DAYS_A_YEAR,
        }
    return described


def _describe_limit(limit: FailureLimit) -> dict[str, Any]:
    if isinstance(limit, Change):
        return {"limit": limit.amount, "relative": False, "change": True}
    if isinstance(limit, Relative):
        return {"limit": limit.fraction, "relative": True}
    return {"limit": limit, "relative": False}


def _years(life_d: float, lower_d: float) -> tuple[float, float | None]:
    return float(life_d) / DAYS_A_YEAR, None if math.isnan(lower_d) else float(min(lower_d, life_d)) / DAYS_A_YEAR


def _first_failure(findings: list[PropertyFinding], reliability: float) -> tuple[float, float]:
    life_d = float(np.min([finding.life_d[0] for finding in findings]))
    lower_d = float(np.min([finding.lower_d[0] for finding in findings]))
    survivals: list[Survival] = [finding.survival for finding in findings if finding.survival]
    if len(survivals) < 2:
        return life_d, lower_d
    return (
        _joint_life_d([(each.life_d, each.scores) for each in survivals], life_d, reliability),
        _joint_life_d([(each.lower_d, each.scores) for each in survivals], lower_d, reliability),
    )


def _joint_life_d(curves: list[tuple[Floats, Floats]], longest_d: float, reliability: float) -> float:
    """Return the time at which the product of independent reliabilities falls to the one asked for."""
    if not 0 < longest_d < math.inf:
        return longest_d
    low_d = 0.0
    high_d = longest_d
    for _ in range(4):
        days = np.linspace(low_d, high_d, 65)
        joint = np.sum([log_ndtr(np.interp(days, life_d[::-1], scores[::-1])) for life_d, scores in curves], axis=0)
        failed = np.flatnonzero(joint < math.log(reliability))
        if not len(failed):
            return high_d
        low_d = float(days[max(failed[0] - 1, 0)])
        high_d = float(days[failed[0]])
    return low_d


def _reason_to_withhold(life_d: float, lower_d: float, widest_bound: float) -> Caution | None:
    life_d = float(life_d)
    lower_d = float(lower_d)
    if not life_d > 0:
        message = Message("analysis.no-life-at-reliability")
        return Caution.of("no-life-at-reliability", message)
    if life_d / widest_bound > lower_d:
        message = Message("analysis.bound-too-wide", factor=widest_bound)
        return Caution.of("not-yet", message)
    if life_d > _LONGEST_YEARS * DAYS_A_YEAR:
        message = Message("analysis.beyond-reach", years=_LONGEST_YEARS)
        return Caution.of("beyond-reach", message)
    return None


def _check_life(life_d: float, lower_d: float) -> list[Caution]:
    cautions = []
    if life_d > _WIDE_BOUND * lower_d:
        message = Message("analysis.wide-bound", factor=_WIDE_BOUND)
        cautions.append(Caution.of("wide-bound", message))
    if life_d > _CREDIBLE_YEARS * DAYS_A_YEAR:
        message = Message("analysis.implausible-life", years=_CREDIBLE_YEARS)
        cautions.append(Caution.of("implausible-life", message))
    return cautions
