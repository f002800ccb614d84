"""From what was found for each property to one estimate: the life until the first limit is passed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from scipy.special import ndtr

from analysis._arrays import Floats
from analysis._arrhenius import DAYS_A_YEAR
from analysis._correlation import RateCorrelation, correlate_rates, share_surviving
from analysis._finding import NoLifeError, PropertyFinding, Survival
from analysis._request import EstimateRequest
from analysis.estimate import Caution, Estimate, json_safe
from analysis.messages import Message, listed
from analysis.readings import Change, FailureLimit, Relative

_LONGEST_YEARS = 10_000.0
_CREDIBLE_YEARS = 100.0
_WIDE_BOUND = 5.0
_YEARS = ("life_years", "lower_years", "guarded_years")
_HEADLINE = (
    "alpha",
    "activation_energy_of",
    "activation_energy_ev",
    "activation_energy_kj_mol",
    "rate_activation_energy_ev",
    "humidity_law",
    "humidity_exponent",
    "model",
    "back_tests",
    "bend_prior",
    "references_c",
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
    life_years = lower_years = guarded_years = None
    if len(findings) == len(results):
        governing = min(findings, key=lambda name: findings[name].life_d[0])
        parameters = {**_headline(findings, governing), **parameters}
        if reliability != 0.5 and any(finding.median_only for finding in findings.values()):
            message = Message("analysis.median-only", percent=reliability * 100)
            cautions.insert(0, Caution.of("median-only", message))
            reliability = 0.5
        names = sorted(findings, key=lambda name: findings[name].life_d[0])
        correlation = _correlation([findings[name] for name in names], request.confidence)
        if correlation:
            parameters["rate_correlation"] = {"properties": names[:2], **correlation._asdict()}
        life_d, lower_d, guarded_d = _first_failure([findings[name] for name in names], reliability, correlation)
        reason = _reason_to_withhold(life_d, lower_d, findings[governing].widest_bound)
        if reason:
            cautions.insert(0, reason)
        else:
            life_years, lower_years, guarded_years = _years(life_d, lower_d, guarded_d)
            cautions += _check_life(life_d, lower_d)
    elif findings:
        found: list[Message | str] = list(findings)
        others = reduce(lambda earlier, last: Message("analysis.both", earlier=earlier, last=last), found)
        message = Message("analysis.property-missing", others=others)
        cautions.append(Caution.of("property-missing", message))
    parameters = json_safe(parameters)
    return Estimate(
        method, life_years, lower_years, parameters, tuple(cautions), reliability, request.confidence, guarded_years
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
        return {**dict.fromkeys(_YEARS), **finding.parameters}
    rows = []
    for index, limit in enumerate(outcome.levels or [math.nan]):
        life_d = finding.life_d[index]
        lower_d = finding.lower_d[index]
        withheld = _reason_to_withhold(life_d, lower_d, finding.widest_bound)
        years = (None, None, None) if withheld else _years(life_d, lower_d, _guarded_d(finding, index))
        rows.append({**_describe_limit(limit), **dict(zip(_YEARS, years, strict=True))})
    described = {**rows[0], **finding.parameters, "table": rows[1:]}
    survival = finding.survival
    if survival:
        shown = survival.scores <= 3.5
        described["survival"] = {
            "reliability": ndtr(survival.scores[shown]),
            "life_years": survival.life_d[shown] / DAYS_A_YEAR,
            "lower_years": survival.lower_d[shown] / DAYS_A_YEAR,
        }
        if survival.guarded_d is not None:
            described["survival"]["guarded_years"] = survival.guarded_d[shown] / DAYS_A_YEAR
    return described


def _describe_limit(limit: FailureLimit) -> dict[str, Any]:
    if isinstance(limit, Change):
        return {"limit": limit.amount, "relative": False, "change": True}
    if isinstance(limit, Relative):
        return {"limit": limit.fraction, "relative": True}
    return {"limit": limit, "relative": False}


def _guarded_d(finding: PropertyFinding, index: int) -> float:
    return float(finding.guarded_d[index]) if len(finding.guarded_d) else math.nan


def _years(life_d: float, lower_d: float, guarded_d: float) -> tuple[float, float | None, float | None]:
    """Return the life and its two bounds, none above the one before it."""
    life, *bounds = (np.minimum.accumulate([life_d, lower_d, guarded_d]) / DAYS_A_YEAR).tolist()
    lower, guarded = (None if math.isnan(each) else each for each in bounds)
    return life, lower, guarded


def _correlation(findings: list[PropertyFinding], confidence: float) -> RateCorrelation | None:
    """Return how the rates of the first two properties go together, where their fits can tell."""
    if len(findings) < 2 or not all(finding.models and finding.survival for finding in findings[:2]):
        return None
    with np.errstate(all="ignore"):
        return correlate_rates(findings[0].models[0], findings[1].models[0], confidence)


def _first_failure(
    findings: list[PropertyFinding], reliability: float, correlation: RateCorrelation | None
) -> tuple[float, float, float]:
    """Return the life and its two bounds. The bounds take the least correlation that the readings allow."""
    life_d, lower_d, guarded_d = np.min(
        [(each.life_d[0], each.lower_d[0], _guarded_d(each, 0)) for each in findings], 0
    )
    survivals: list[Survival] = [finding.survival for finding in findings if finding.survival]
    if len(survivals) < 2:
        return life_d, lower_d, guarded_d
    usual, least = correlation[:2] if correlation else (0.0, 0.0)
    guarded = [(each.guarded_d, each.scores) for each in survivals if each.guarded_d is not None]
    return (
        _joint_life_d([(each.life_d, each.scores) for each in survivals], life_d, reliability, usual),
        _joint_life_d([(each.lower_d, each.scores) for each in survivals], lower_d, reliability, least),
        _joint_life_d(guarded, guarded_d, reliability, least),
    )


def _joint_life_d(
    curves: list[tuple[Floats, Floats]], longest_d: float, reliability: float, correlation: float
) -> float:
    """Return the time at which the share of seals within every limit falls to the one asked for."""
    if not 0 < longest_d < math.inf:
        return longest_d
    low_d = 0.0
    high_d = longest_d
    for _ in range(4):
        days = np.linspace(low_d, high_d, 65)
        joint = share_surviving([np.interp(days, life_d[::-1], scores[::-1]) for life_d, scores in curves], correlation)
        failed = np.flatnonzero(joint < reliability)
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
