"""A plan simulated many times, beside the changes that might tighten its bound."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from analysis import Estimate
from config.errors import InputError
from config.plan import Plan
from daq.services.estimation import life
from daq.services.estimation.stored import warning_message
from daq.services.planning.changes import MORE_SPECIMENS, Cost, PlanChange, changes_to, cost_of
from daq.services.planning.thinning import runs_for, thinned
from daq.text.message import Message

_RESAMPLES = 2000
_SIGNIFICANCE = 0.01  # low, since several pairs are compared
_WORTH_HAVING = 0.02  # of the true life


class Assumptions(Protocol):
    """The rubber and the ovens that a plan is rehearsed on. `daq.simulated.trial` supplies them."""

    @property
    def true_life_years(self) -> float: ...

    @property
    def material(self) -> str:
        """The material with the shortest true life, which the figures are of."""

    @property
    def oven_error_k(self) -> float: ...

    @property
    def scatter(self) -> float: ...

    @property
    def humidity_exponent(self) -> float: ...

    def energy_kj_per_mol(self, limit_name: str) -> float: ...

    def alpha(self, limit_name: str) -> float: ...

    def trial(self, plan: Plan) -> Callable[[int, int], Estimate]:
        """Gives a function that plays the plan once, from a seed and the number of the run."""


@dataclass(frozen=True)
class Option:
    """A change to the plan, with the bound that it gave and its cost."""

    change: PlanChange
    bound_ratio: float
    helps: bool  # by more than chance, and by enough to matter
    cost: Cost


@dataclass(frozen=True)
class Rehearsal:
    """The bounds that a plan gave in many simulated runs, and what each change to it would gain."""

    plan: Plan
    simulated: Plan  # smaller than `plan`, if that is large
    assumptions: Assumptions
    seed: int
    ratios: NDArray[np.float64]  # lower bound over true life, in each run; 0 where there is no bound
    why_no_bound: Message | None  # the commonest reason
    cost: Cost
    options: list[Option]
    best: Option | None  # only if it beats all the others by more than chance

    @property
    def bound_ratio(self) -> float:
        return float(np.median(self.ratios))

    @property
    def usual_ratios(self) -> list[float]:
        """Gives the two ratios between which eight runs in ten lie."""
        return [float(each) for each in np.quantile(self.ratios, [0.1, 0.9])]

    def to_dict(self) -> dict[str, Any]:
        assumed = self.assumptions
        names = self.plan.limits_of(assumed.material)
        return {
            "name": self.plan.name,
            "simulated": True,
            "method": life.method_of(self.plan),
            "bound_ratio": self.bound_ratio,
            "bound_ratio_range": self.usual_ratios,
            "no_bound": float(np.mean(self.ratios == 0)),
            "bound_too_high": float(np.mean(self.ratios > 1)),
            "runs": len(self.ratios),
            "seed": self.seed,
            "thinned": self.simulated != self.plan,
            "assumptions": {
                "material": assumed.material,
                "true_life_years": assumed.true_life_years,
                "activation_energy_kj_mol": {name: assumed.energy_kj_per_mol(name) for name in names},
                "alpha": {name: assumed.alpha(name) for name in names},
                "scatter": assumed.scatter,
                "oven_error_k": assumed.oven_error_k,
                "humidity_exponent": assumed.humidity_exponent if self.plan.is_humid else None,
            },
            "cost": asdict(self.cost),
            "changes": [
                {
                    "change": option.change.code,
                    "description": str(option.change.description),
                    "bound_ratio": option.bound_ratio,
                    "helps": option.helps,
                    "cost": asdict(option.cost),
                }
                for option in self.options
            ],
            "best_change": self.best.change.code if self.best else None,
        }


def refuse_unrehearsable(source: str, plan: Plan, assumptions: Assumptions) -> None:
    if not assumptions.true_life_years:
        raise InputError(Message("rehearsal.limit-passed", source=source))


def rehearse(
    plan: Plan,
    assumptions: Assumptions,
    seed: int,
    runs: int | None = None,
    on_run: Callable[[int, int], None] = lambda done, runs: None,
) -> Rehearsal:
    """Simulates the plan and each change to it, on the same random numbers. `on_run` is called after each run."""
    small = thinned(plan)
    changes = changes_to(plan)
    if small.specimens.number < plan.specimens.number:
        # Doubling a few of the specimens says nothing of doubling them all.
        changes = [each for each in changes if each.code != MORE_SPECIMENS]
    runs = runs or runs_for(small)
    trials = [assumptions.trial(each) for each in (small, *(change.apply(small) for change in changes))]
    bounds = []
    reasons = Counter[Message]()
    for run in range(runs):
        estimates = [trial(seed, run) for trial in trials]
        bounds.append([estimate.lower_years or 0.0 for estimate in estimates])
        reasons.update(_why_no_bound(estimates[0]))
        on_run(run + 1, runs)
    own, *changed = np.array(bounds).T / assumptions.true_life_years
    ratios = {change.code: each for change, each in zip(changes, changed, strict=True)}
    options = [
        Option(each, float(np.median(ratios[each.code])), beats(ratios[each.code], own), cost_of(each.apply(plan)))
        for each in changes
    ]
    best = next((each for each in options if each.helps and _beats_the_rest(each.change.code, ratios)), None)
    why = reasons.most_common(1)[0][0] if reasons else None
    return Rehearsal(plan, small, assumptions, seed, own, why, cost_of(plan), options, best)


def beats(one: NDArray[np.float64], other: NDArray[np.float64]) -> bool:
    """Whether the first median is the higher by more than chance. Paired runs are resampled together."""
    firsts = 2 * np.random.default_rng(0).integers(len(one) // 2, size=(_RESAMPLES, len(one) // 2))
    picks = np.hstack([firsts, firsts + 1])
    leads = np.median(one[picks], axis=1) - np.median(other[picks], axis=1)
    return bool(np.quantile(leads, _SIGNIFICANCE) > 0 and np.median(one) - np.median(other) >= _WORTH_HAVING)


def _beats_the_rest(code: str, ratios: Mapping[str, NDArray[np.float64]]) -> bool:
    return all(beats(ratios[code], each) for other, each in ratios.items() if other != code)


def _why_no_bound(estimate: Estimate) -> list[Message]:
    return [] if estimate.lower_years else [warning_message(warning) for warning in estimate.warnings[:1]]
