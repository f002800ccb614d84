"""All that the groups' paces could mean, each weighed by how well it fits.

Three or four ovens say next to nothing of how far ovens err, or of whether the line bends, yet the extrapolation
magnifies both. So no bound trusts one answer: it averages over the `Alternatives`. docs/methods.md has the reasons.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis._arrays import Floats, Labels
from analysis._mixed.alternatives import Alternatives
from analysis._mixed.bends import LINE, SEEN, UNSEEN
from analysis._mixed.path import FIXED, Shape

_SEEN = 3.0  # the odds from which the life follows a bend, or starvation
_STARVATION_PRIOR = 0.5  # odds
# From five temperatures, as many as a bend needs, the lower bound heeds a mere hint of one: odds this many times those
# that perfectly straight readings would give.
_HINT = 1.5
_ENOUGH_TEMPERATURES = 5
_HINTED_PRIOR = 12.0  # odds
_NEGLIGIBLE = 1e-4  # a share of the weight


@dataclass(frozen=True)
class Mixture:
    """Normal distributions of the fixed effects, as moves from the fit, each with its weight and its law."""

    weights: Floats
    moves: Floats
    covariances: Floats
    law: Labels  # its row in `TemperatureLaws`

    @property
    def bend_weight(self) -> float:
        return float(self.weights @ (self.law >= LINE.stop))


class Posterior:
    """Three weighings of one set of alternatives: for the life, its lower bound, and its guarded bound."""

    def __init__(self, alternatives: Alternatives) -> None:
        self._all = alternatives
        self._as_fitted = np.ones(len(alternatives.weights))
        self._as_fitted[1:] = Shape.RELAXATION in alternatives.fit.design.shapes
        by_kind = np.tensordot(self._as_fitted, alternatives.weights, 1).sum(axis=1)
        line, bent = by_kind[:, LINE].sum(axis=1), by_kind[:, SEEN].mean(axis=1)
        self._starved = np.ones(len(line))
        if len(line) > 1:
            odds = (line + bent)[1:].mean() / (line + bent)[0]
            self._starved[1:] = _kept(odds, _SEEN) * _STARVATION_PRIOR / (len(line) - 1)
        self.bend_odds = float(bent @ self._starved / (line @ self._starved))

    def likely(self) -> Mixture:
        """Return what the life rests on. A bend counts only as far as the readings favour it."""
        return self._mixture(self._likely_weights)

    def wary(self) -> Mixture:
        """Return what the lower bound rests on. A bend counts once the readings hint at it."""
        design = self._all.fit.design
        starved = len(self.starved_c)
        enough = len(np.unique(design.group_c[design.group_tested_d > 0])) - starved >= _ENOUGH_TEMPERATURES
        prior = _kept(self.bend_odds, _HINT * self._all.odds_if_straight[starved] if enough else _SEEN) * _HINTED_PRIOR
        return self._mixture(self._weights(1, SEEN, prior, self._as_fitted))

    def guarded(self, chance: float) -> Mixture:
        """Return what the guarded bound rests on: every bend and relaxation that the readings do not rule out."""
        return self._mixture(self._weights(1 - chance, UNSEEN, chance, np.ones(len(self._as_fitted))))

    @cached_property
    def plain_move(self) -> Floats:
        """The slight mean move of a plain fit with the size of oven error, which is left out of its life."""
        if self._all.fit.design.is_reference.any() or self._as_fitted[1:].any():
            return np.zeros(FIXED)
        return self._all.move_on_the_line()

    @property
    def starved_c(self) -> Floats:
        """The temperatures that most of the life's weight takes as starved."""
        return self._all.starvable_c[np.cumsum(self._likely_weights.sum(axis=(0, 2, 3)))[:-1] < 0.5]

    @cached_property
    def _likely_weights(self) -> Floats:
        # With a reference group no bend goes unseen, so the odds can speak for themselves.
        least = 0 if self._all.fit.design.is_reference.any() else _SEEN
        return self._weights(1, SEEN, _kept(self.bend_odds, least), self._as_fitted)

    def _weights(self, of_the_line: float, bends: slice, of_the_bends: float, relaxation: Floats) -> Floats:
        laws = np.zeros(self._all.weights.shape[-1])
        laws[LINE] = of_the_line
        laws[bends] = of_the_bends / len(laws[bends])
        weights = self._all.weights * (np.multiply.outer(relaxation, self._starved)[..., None, None] * laws)
        return np.asarray(weights / weights.sum())

    def _mixture(self, weights: Floats) -> Mixture:
        kept = np.nonzero(weights > _NEGLIGIBLE)
        if not len(kept[0]):
            raise np.linalg.LinAlgError
        return Mixture(weights[kept] / weights[kept].sum(), *self._all.moments(kept), kept[-1])


def _kept(odds: float, least: float) -> float:
    """Return the share of its prior weight that a departure keeps: none below the `least` odds, and then ever more."""
    return 1 - least / odds if odds > least else 0.0
