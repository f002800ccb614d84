"""The bounds that one plan gave in many simulated runs, and whether another's are better."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from analysis import Estimate
from config.plan import Plan
from daq.services.planning.changes import has_a_guarded_bound

Ratios = NDArray[np.float64]  # a bound over the true life, in each run; 0 where there is none

_RESAMPLES = 2000
_SIGNIFICANCE = 0.01  # low, since several pairs are compared
_WORTH_HAVING = 0.02  # of the true life


@dataclass(frozen=True)
class Bounds:
    """The lower and the guarded bound of each run."""

    lower: Ratios
    guarded: Ratios | None  # None if the method has none

    @classmethod
    def of(cls, plan: Plan, estimates: Sequence[Estimate], true_life_years: float) -> Self:
        years = np.array([(each.lower_years or 0.0, each.guarded_years or 0.0) for each in estimates])
        lower, guarded = years.T / true_life_years
        return cls(lower, guarded if has_a_guarded_bound(plan) else None)

    @property
    def judged(self) -> Ratios:
        """The bound that plans are compared by."""
        return self.lower if self.guarded is None else self.guarded

    def beats(self, other: "Bounds") -> bool:
        """A bound above the true life is no gain, so it counts as none."""
        return beats(*(np.where(each.judged > 1, 0.0, each.judged) for each in (self, other)))

    def to_dict(self) -> dict[str, Any]:
        guarded = self.guarded
        return {
            "bound_ratio": median(self.lower),
            "bound_ratio_range": usual_range(self.lower),
            "no_bound": float(np.mean(self.lower == 0)),
            "bound_too_high": too_high(self.lower),
            "guarded_ratio": None if guarded is None else median(guarded),
            "guarded_ratio_range": None if guarded is None else usual_range(guarded),
            "guarded_too_high": None if guarded is None else too_high(guarded),
        }


def median(ratios: Ratios) -> float:
    return float(np.median(ratios))


def usual_range(ratios: Ratios) -> list[float]:
    """Gives the two ratios between which eight runs in ten lie."""
    return [float(each) for each in np.quantile(ratios, [0.1, 0.9])]


def too_high(ratios: Ratios) -> float:
    """Gives the share of runs whose bound lay above the true life."""
    return float(np.mean(ratios > 1))


def beats(one: Ratios, other: Ratios) -> bool:
    """Whether the first median is the higher by more than chance. Paired runs are resampled together."""
    firsts = 2 * np.random.default_rng(0).integers(len(one) // 2, size=(_RESAMPLES, len(one) // 2))
    picks = np.hstack([firsts, firsts + 1])
    leads = np.median(one[picks], axis=1) - np.median(other[picks], axis=1)
    return bool(np.quantile(leads, _SIGNIFICANCE) > 0 and np.median(one) - np.median(other) >= _WORTH_HAVING)
