"""Materials aged side by side: the life of each, and the ratio of lives of each pair."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Unpack

import numpy as np

from analysis._conclusion import about, conclude
from analysis._finding import PropertyFinding
from analysis._mixed.bound import LifeModel
from analysis._mixed.lives import log_lives
from analysis._mixed.ratio import LogRatio
from analysis._request import EstimateRequest, Options
from analysis.comparisons import Comparison, LifeRatio
from analysis.estimate import Caution, Estimate
from analysis.life import fit_properties
from analysis.messages import Message, listed
from analysis.readings import FailureLimit, Humidity, Series, Storage
from analysis.stopping import MODEL_IN_DOUBT


@dataclass(frozen=True)
class _Material:
    """A material's estimate, and what was found for each property that could be the first to fail."""

    name: str
    estimate: Estimate
    contenders: list[PropertyFinding]

    @property
    def models(self) -> list[list[LifeModel]]:
        """For each contender, its fit, or one for each humidity law that suits it."""
        return [[model for model in finding.models if not model.ruled_out] for finding in self.contenders]


def compare_materials(
    series: Mapping[str, Sequence[Series]],
    limits: Mapping[str, Mapping[str, FailureLimit]],
    storage: Storage,
    *,
    humidity: Humidity | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Estimate each material's life by the `mixed` method, and the ratio of lives of each pair.

    `series` and `limits` are keyed by material, and hold for each what `estimate_life` takes. An oven counts as shared
    where the materials give it the same name in `Series.oven`, or else in `Series.group`.
    """
    request = EstimateRequest(storage, humidity=humidity, **options)
    if set(series) != set(limits):
        raise ValueError(Message("analysis.materials-unmatched", names=listed(sorted(set(series) ^ set(limits)))))
    # Checked against all materials, since each takes only the entries for its own properties.
    request.check_named_properties({name for own in limits.values() for name in own})
    materials = [_fit_material(name, series[name], limits[name], request) for name in series]
    ratios = tuple(_compare(first, second, request) for first, second in combinations(materials, 2))
    return Comparison({material.name: material.estimate for material in materials}, ratios)


def _fit_material(
    name: str, series: Sequence[Series], limits: Mapping[str, FailureLimit], request: EstimateRequest
) -> _Material:
    table = {key: levels for key, levels in (request.table or {}).items() if key in limits}
    initial = {key: level for key, level in (request.initial or {}).items() if key in limits}
    outcomes = fit_properties(series, limits, "mixed", replace(request, table=table, initial=initial))
    findings = [outcome.result for outcome in outcomes.values() if isinstance(outcome.result, PropertyFinding)]
    # A property cannot be the first to fail if its bound lies above the mirror image of another's.
    longest_d = min((each.life_d[0] ** 2 / each.lower_d[0] for each in findings if each.lower_d[0] > 0), default=0)
    contenders = [each for each in findings if not each.lower_d[0] > longest_d]
    return _Material(name, conclude("mixed", outcomes, request), contenders)


def _compare(first: _Material, second: _Material, request: EstimateRequest) -> LifeRatio:
    def without_figures(caution: Caution) -> LifeRatio:
        return LifeRatio(first.name, second.name, None, None, None, request.confidence, warnings=(caution,))

    if first.estimate.life_years is None or second.estimate.life_years is None:
        waiting = listed(each.name for each in (first, second) if each.estimate.life_years is None)
        return without_figures(Caution.of("not-yet", Message("analysis.ratio-needs-lives", materials=waiting)))
    ratio = first.estimate.life_years / second.estimate.life_years
    no_fit = Caution.of("no-fit", Message("analysis.ratio-no-fit"))
    try:
        with np.errstate(all="ignore"):
            pairs = [[_log_ratios(own, other, request) for other in second.models] for own in first.models]
            lower, upper = _interval(pairs, request.confidence)
            # Properties of like life shorten it together, and a climate stretches it. The interval grows by that.
            excess = math.log(ratio) - (_shortest_log_life(first) - _shortest_log_life(second))
            lower, upper = np.exp([lower + min(excess, 0), upper + max(excess, 0)]).tolist()
    except np.linalg.LinAlgError:
        return without_figures(no_fit)
    if not 0 < lower <= upper < math.inf:
        return without_figures(no_fit)
    every = [each for row in pairs for laws in row for each in laws]
    shared_ovens = max(each.shared_ovens for each in every)
    cautions = _cautions(first, second, shared_ovens, any(each.energies_differ() for each in every))
    return LifeRatio(first.name, second.name, ratio, lower, upper, request.confidence, shared_ovens, cautions)


def _log_ratios(own: list[LifeModel], other: list[LifeModel], request: EstimateRequest) -> list[LogRatio]:
    return [LogRatio(first, second, request.tolerance_k) for first in own for second in other]


def _interval(pairs: list[list[list[LogRatio]]], confidence: float) -> tuple[float, float]:
    """Bound ln(shortest life of the first) − ln(shortest life of the second), from the ratios of their properties.

    `pairs` is indexed by the first's property, the second's property, and the pair of humidity laws. Where a bound
    takes the best of several properties, they divide its error rate among them (Bonferroni).
    """
    tail = (1 - confidence) / 2
    lowers = np.array([[min(each.lower(1 - tail / len(row)) for each in laws) for laws in row] for row in pairs])
    uppers = np.array([[max(each.upper(1 - tail / len(pairs)) for each in laws) for laws in row] for row in pairs])
    return float(lowers.max(axis=1).min()), float(uppers.min(axis=0).max())


def _shortest_log_life(material: _Material) -> float:
    return min(float(log_lives(model.fit, model.target)[0][0]) for laws in material.models for model in laws)


def _cautions(first: _Material, second: _Material, shared_ovens: int, energies_differ: bool) -> tuple[Caution, ...]:
    cautions = []
    if not shared_ovens:
        cautions.append(Caution.of("ovens-not-shared", Message("analysis.ovens-not-shared")))
    if energies_differ:
        cautions.append(Caution.of("energies-differ", Message("analysis.energies-differ")))
    for material in (first, second):
        cautions += [about([material.name], each) for each in material.estimate.warnings if each.code in MODEL_IN_DOUBT]
    return tuple(cautions)
