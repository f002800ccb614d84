"""A plan simulated many times, beside the changes that might tighten its bound."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from analysis import Estimate
from config.errors import InputError
from config.plan import Plan
from daq.services.estimation import life
from daq.services.estimation.stored import warning_message
from daq.services.planning.assumptions import Assumptions, describe
from daq.services.planning.bounds import Bounds, median
from daq.services.planning.changes import MORE_SPECIMENS, Cost, PlanChange, changes_to, cost_of
from daq.services.planning.thinning import runs_for, thinned
from daq.text.message import Message

Progress = Callable[[int, int], None]  # takes how much is done, and of how much


@dataclass(frozen=True)
class Option:
    """A change to the plan, with the bounds that it gave and its cost."""

    change: PlanChange
    bounds: Bounds
    helps: bool  # by more than chance, and by enough to matter
    cost: Cost


@dataclass(frozen=True)
class Rehearsal:
    """The bounds that a plan gave in many simulated runs, and what each change to it would gain."""

    plan: Plan
    simulated: Plan  # smaller than `plan`, if that is large
    assumptions: Assumptions
    seed: int
    bounds: Bounds
    why_no_bound: Message | None  # the commonest reason
    cost: Cost
    options: list[Option]
    best: Option | None  # only if it beats all the others by more than chance

    @property
    def runs(self) -> int:
        return len(self.bounds.lower)

    @property
    def bound_ratio(self) -> float:
        return median(self.bounds.lower)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.plan.name,
            "simulated": True,
            "method": life.method_of(self.plan),
            **self.bounds.to_dict(),
            "runs": self.runs,
            "seed": self.seed,
            "thinned": self.simulated != self.plan,
            "assumptions": describe(self.assumptions, self.plan),
            "cost": asdict(self.cost),
            "changes": [
                {
                    "change": option.change.code,
                    "description": str(option.change.description),
                    **option.bounds.to_dict(),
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
    on_run: Progress = lambda done, runs: None,
) -> Rehearsal:
    """Simulates the plan and each change to it, on the same random numbers. `on_run` is called after each run."""
    small = thinned(plan)
    changes = changes_to(plan)
    if has_fewer_specimens(small, plan):
        # Doubling a few of the specimens says nothing of doubling them all.
        changes = [each for each in changes if each.code != MORE_SPECIMENS]
    plans = [small, *(change.apply(small) for change in changes)]
    estimates = play(plans, assumptions, seed, runs or runs_for(plans), on_run)
    own, *changed = (Bounds.of(plan, each, assumptions.true_life_years) for each in estimates)
    options = [
        Option(change, bounds, bounds.beats(own), cost_of(change.apply(plan)))
        for change, bounds in zip(changes, changed, strict=True)
    ]
    best = next((each for each in options if each.helps and _beats_the_rest(each, options)), None)
    reasons = Counter(warning_message(e.warnings[0]) for e in estimates[0] if e.warnings and not e.lower_years)
    why = reasons.most_common(1)[0][0] if reasons else None
    return Rehearsal(plan, small, assumptions, seed, own, why, cost_of(plan), options, best)


def play(plans: Sequence[Plan], assumed: Assumptions, seed: int, runs: int, on_run: Progress) -> list[list[Estimate]]:
    """Gives each plan's estimates, run by run, on the same random numbers."""
    trials = [assumed.trial(plan) for plan in plans]
    estimates: list[list[Estimate]] = [[] for _ in plans]
    for run in range(runs):
        for trial, found in zip(trials, estimates, strict=True):
            found.append(trial(seed, run))
        on_run(run + 1, runs)
    return estimates


def has_fewer_specimens(small: Plan, plan: Plan) -> bool:
    return any(small.number_at_inspection(g) < plan.number_at_inspection(plan.group(g.name)) for g in small.groups)


def _beats_the_rest(option: Option, options: Sequence[Option]) -> bool:
    return all(option.bounds.beats(other.bounds) for other in options if other is not option)
