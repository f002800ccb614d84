"""A fit carried to other temperatures: the life, its lower bound and its guarded bound."""

from typing import NamedTuple

import numpy as np

from analysis._arrays import Floats
from analysis._mixed.alternatives import Alternatives
from analysis._mixed.bends import TemperatureLaws
from analysis._mixed.bound import log_bounds
from analysis._mixed.fit import Fit
from analysis._mixed.lives import Targets, log_lives, scatter_margin
from analysis._mixed.posterior import Mixture, Posterior
from analysis._request import EstimateRequest


class Bounded(NamedTuple):
    """Days, with one entry a target in each array."""

    life: Floats
    lower: Floats
    guarded: Floats

    def heeding(self, other: "Bounded") -> "Bounded":
        """Return these lives, with bounds that hold for the other's model too."""
        return Bounded(self.life, np.fmin(self.lower, other.lower), np.fmin(self.guarded, other.guarded))


class Weighing:
    """The straight line weighed against the other laws of temperature, for one fit."""

    def __init__(self, fit: Fit, request: EstimateRequest) -> None:
        self.fit = fit
        self.laws = TemperatureLaws(fit, request.bend_prior, request.spells)
        self._request = request
        self.posterior = Posterior(Alternatives(fit, self.laws, request.tolerance_k))
        posteriors = [self.posterior]
        if (shared := fit.design.shared_errors) is not None:
            # An oven may be off by as much at each of its settings, or not. The bounds have to hold either way.
            posteriors.append(Posterior(Alternatives(fit, self.laws, request.tolerance_k, shared)))
        self.likely = self.posterior.likely()
        self._wary = [each.wary() for each in posteriors]
        self._guarded = [[(1.0, each.guarded(request.bend_prior.chance))] for each in posteriors]

    def lives_d(self, targets: Targets, offsets: Floats) -> Bounded:
        """`offsets` has a row for each target, and a column for each of `laws`."""
        confidence = self._request.confidence
        life, gradient = log_lives(self.fit, targets, offsets[:, self.likely.law] @ self.likely.weights)
        life += gradient @ self.mean_move
        scatter = scatter_margin(self.fit, targets, confidence)

        def blended(parts: list[tuple[float, Mixture]]) -> Floats:
            bounds = [log_bounds(self.fit, mixture, targets, offsets, scatter, confidence) for _, mixture in parts]
            return np.asarray(np.average(bounds, axis=0, weights=[share for share, _ in parts]))

        lower, guarded = (list(map(blended, each)) for each in (self._wary, self._guarded))
        return Bounded(*np.exp([life, np.min([life, *lower], axis=0), np.min([life, *lower, *guarded], axis=0)]))

    @property
    def mean_move(self) -> Floats:
        """How far the fixed effects lie from the fit's, once starved ovens and reference groups have had their say."""
        return np.asarray(self.likely.weights @ self.likely.moves - self.posterior.plain_move)

    @property
    def bend_weight_in_bound(self) -> float:
        return sum(share * mixture.bend_weight for share, mixture in self._wary[0])

    @property
    def bend_spread(self) -> float:
        """How far the laws behind the lower bound may move ln(life) in storage from the line: their 95th percentile."""
        offsets = self.laws.in_storage
        return sum(
            share * float(np.quantile(offsets[mixture.law], 0.95, weights=mixture.weights, method="inverted_cdf"))
            for share, mixture in self._wary[0]
        )
