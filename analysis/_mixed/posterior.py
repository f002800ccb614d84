"""All that the groups' paces could mean, each weighed by how well it fits.

Three or four ovens say next to nothing of how far ovens err, or of whether the line bends, yet the extrapolation
magnifies both. So no bound trusts one answer: it averages over the `Alternatives`. docs/methods.md has the reasons.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis._arrays import Floats, Labels
from analysis._mixed.alternatives import Alternatives
from analysis._mixed.bends import LINE, SEEN, UNSEEN
from analysis._mixed.path import FIXED, Shape


class _Heed(NamedTuple):
    """How a departure comes to count: not at all up to the `least` odds, and from `in_full` at its `prior` odds."""

    least: float
    in_full: float
    prior: float

    def share(self, odds: float) -> float:
        return math.log(min(odds, self.in_full) / self.least, self.in_full / self.least) if odds > self.least else 0.0


# From five ovens, as many as a bend needs, or with a reference group, the odds for a bend are taken over those that
# perfectly straight readings would give.
_STARVATION = _Heed(2.0, 20.0, 0.5)
_BEND_IN_THE_LIFE = _Heed(2.0, 10.0, 1.0)
_BEND_IN_THE_BOUND = _Heed(2.0, 5.0, 2.0)
_HINT_AMONG_OVENS = _Heed(1.25, 1.9, 15.0)
_HINT_OF_A_REFERENCE = _Heed(1.0, 3.0, 2.0)
_ENOUGH_TEMPERATURES = 5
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
            self._starved[1:] = _STARVATION.share(odds) * _STARVATION.prior / (len(line) - 1)
        self.bend_odds = float(bent @ self._starved / (line @ self._starved))

    def likely(self) -> Mixture:
        """Return what the life rests on. A bend counts only as far as the readings favour it."""
        prior = _BEND_IN_THE_LIFE.share(self._evidence) * _BEND_IN_THE_LIFE.prior
        return self._mixture(self._weights(1, SEEN, prior, self._as_fitted))

    def wary(self) -> list[tuple[float, Mixture]]:
        """Return what the lower bound rests on: the line alone, or with bends, or a share of each in between.

        Their bounds are blended and not their weights, since a quantile jumps when a distant tail gains weight.
        """
        heed = _BEND_IN_THE_BOUND
        if self._can_show_a_bend(len(self.starved_c)):
            heed = _HINT_OF_A_REFERENCE if self._all.fit.design.is_reference.any() else _HINT_AMONG_OVENS
        bent = heed.share(self._evidence)
        parts = ((1 - bent, 0.0), (bent, heed.prior))
        return [(share, self._mixture(self._weights(1, SEEN, odds, self._as_fitted))) for share, odds in parts if share]

    def guarded(self, chance: float) -> Mixture:
        """Return what the guarded bound rests on: every bend and relaxation that the readings do not rule out."""
        return self._mixture(self._weights(1 - chance, UNSEEN, chance, np.ones(len(self._as_fitted))))

    @cached_property
    def plain_move(self) -> Floats:
        """The slight mean move of a plain fit with the size of oven error, which is left out of its life."""
        if self._all.fit.design.is_reference.any() or self._as_fitted[1:].any():
            return np.zeros(FIXED)
        return self._all.move_on_the_line()

    @cached_property
    def starved_c(self) -> Floats:
        """The temperatures that are more likely starved than not."""
        shares = self._weights(1, SEEN, 1, self._as_fitted).sum(axis=(0, 2, 3))
        return self._all.starvable_c[np.cumsum(shares)[:-1] < 0.5]

    @property
    def _evidence(self) -> float:
        """The odds for a bend, over those that perfectly straight readings would give if the design can show one."""
        starved = len(self.starved_c)
        return self.bend_odds / (self._all.odds_if_straight[starved] if self._can_show_a_bend(starved) else 1.0)

    def _can_show_a_bend(self, starved: int) -> bool:
        design = self._all.fit.design
        sound = len(np.unique(design.group_c[design.is_oven])) - starved
        return sound >= _ENOUGH_TEMPERATURES or bool(design.is_reference.any())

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
