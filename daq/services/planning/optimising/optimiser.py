"""Finding a better plan, and checking it by rehearsal against the plan as given."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from itertools import count, islice
from typing import Any

from analysis.outlook import Outlook
from config.errors import InputError
from config.plan import Plan
from daq.services.estimation import life
from daq.services.planning.assumptions import Assumptions, describe
from daq.services.planning.bounds import Bounds, median, too_high
from daq.services.planning.changes import Cost, cost_of, has_a_guarded_bound, well_spread
from daq.services.planning.expectation import assumed_outlook
from daq.services.planning.optimising.layouts import MOST_VALUES, Layouts
from daq.services.planning.optimising.means import Means
from daq.services.planning.optimising.search import Search, score
from daq.services.planning.optimising.timetable import Clashes, Timetable, clashes_of
from daq.services.planning.rehearsal import Progress, play
from daq.services.planning.thinning import runs_for, values_of, work_of_a_run
from daq.text.message import Message

# The assumed rubber may be off: its pace in the hottest oven and its activation energy, as factors.
_OTHER_RUBBERS = ((1 / 2.5, 1.15), (2.0, 0.85))
_USUAL_BEND_RATIO = 0.6
_USUAL_RELAXATION = 0.01
_FINALISTS = 8
_MOST_TIMETABLES = 24
_WORTH_A_NEW_PLAN = 1.03
_MOST_GROUPS = 16
_MOST_INSPECTIONS_KEPT = 20  # of a group of the given plan, for that plan to be fitted into the hours as it is
_FEWEST_STEPS = 40
_MOST_STEPS = 400
_TOO_OFTEN = 2.0  # times the misses that the confidence allows
_FRESH_SEEDS = 1000  # past those of the pilots
# Work, as `thinning` counts it.
_SEARCH_BUDGET = 5_000_000
_SCORE_OF_A_RUN = 0.25  # what scoring on one rubber takes, beside a simulated run
_CHECK_BUDGET = 2_800_000  # for each of the two rubbers
_MOST_WORK_OF_A_RUN = 170_000


class Verdict(StrEnum):
    """How the best plan that was found compares with the given one."""

    BETTER = "better"
    FITS = "fits"  # no better, but the given plan does not keep to the means or the working hours
    NOTHING_BETTER = "nothing-better"


@dataclass(frozen=True)
class Checked:
    """A plan with its cost, its calendar's clashes, and the bounds of its rehearsals."""

    plan: Plan
    cost: Cost
    clashes: Clashes
    straight: Bounds
    bent: Bounds

    def is_as_safe_as(self, other: "Checked") -> bool:
        """Whether on the bent rubber it gives a bound, and one that is too high no more often, but for chance."""
        usual = max(too_high(other.bent.judged), _TOO_OFTEN * (1 - self.plan.estimate.confidence))
        by_chance = 2 * math.sqrt(usual * max(1 - usual, 0) / len(self.bent.judged))
        return too_high(self.bent.judged) <= usual + by_chance and median(self.bent.judged) > 0

    def to_dict(self) -> dict[str, Any]:
        return {
            "straight": self.straight.to_dict(),
            "bent": self.bent.to_dict(),
            "cost": asdict(self.cost),
            "clashes": self.clashes._asdict(),
        }


@dataclass(frozen=True)
class Optimisation:
    """The plan as given, beside the best that was found."""

    means: Means
    assumed: Assumptions  # for the search
    straight: Assumptions
    bent: Assumptions
    seed: int
    before: Checked
    after: Checked
    verdict: Verdict
    reach: float  # of the best plan: the most that a group ages, as a multiple of its time to the limit

    @property
    def runs(self) -> int:
        return len(self.before.straight.lower)

    def to_dict(self) -> dict[str, Any]:
        plan = self.before.plan
        kept = self.before if self.verdict is Verdict.NOTHING_BETTER else self.after
        return {
            "name": plan.name,
            "simulated": True,
            "verdict": self.verdict,
            **kept.straight.to_dict(),
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
            "reaches_the_limit": self.reach >= 1,
            "means": self.means.to_dict(),
            "assumptions": describe(self.assumed, plan),
            "checked_on": {"straight": describe(self.straight, plan), "bent": describe(self.bent, plan)},
            "runs": self.runs,
            "seed": self.seed,
        }


def refuse_unoptimisable(source: str, plan: Plan) -> None:
    if plan.cycles:
        raise InputError(Message("optimise.cycles", source=source))
    if not has_a_guarded_bound(plan):
        raise InputError(Message("optimise.other-method", source=source, method=life.method_of(plan)))
    if plan.rig:
        raise InputError(Message("optimise.rig", source=source))
    if any(len(plan.materials_of(group)) < len(plan.materials) for group in plan.groups):
        raise InputError(Message("optimise.own-materials", source=source))
    if len(plan.groups) > _MOST_GROUPS or values_of(plan) > MOST_VALUES or work_of_a_run(plan) > _MOST_WORK_OF_A_RUN:
        raise InputError(Message("optimise.too-large", source=source, groups=_MOST_GROUPS, values=MOST_VALUES))


def optimise(
    plan: Plan,
    means: Means,
    assumed: Assumptions,
    seed: int,
    runs: int | None = None,
    on_step: Progress = lambda done, steps: None,
) -> Optimisation:
    """Raises InputError if no plan fits the means. `runs` goes by the plan's size, unless given."""
    outlooks = _outlooks(plan, assumed, seed)
    layouts = Layouts(plan, means, outlooks[0])
    work = work_of_a_run(plan) / len(plan.materials) * _SCORE_OF_A_RUN * len(outlooks)
    steps = min(max(int(_SEARCH_BUDGET / work), _FEWEST_STEPS), _MOST_STEPS)
    scored = count(1)

    def score_of(candidate: Plan) -> float:
        on_step(min(next(scored), steps), 2 * steps)
        return score(candidate, outlooks, assumed.material)

    best = _best_in_working_hours(plan, means, Search(layouts, score_of).ranked_plans(steps), score_of)
    plans = [plan, best]
    runs = runs or runs_for(plans, _CHECK_BUDGET)
    coolest_c = min(group.high_c for group in plan.oven_groups)
    straight = assumed.bent(None, 0.0)
    bent = assumed.bent(assumed.bend or (_USUAL_BEND_RATIO, coolest_c), assumed.relaxation or _USUAL_RELAXATION)
    bounds = []
    for half, rubber in enumerate((straight, bent)):

        def on_run(done: int, runs: int, half: int = half) -> None:
            on_step(steps + steps * (half * runs + done) // (2 * runs), 2 * steps)

        estimates = play(plans, rubber, seed + _FRESH_SEEDS, runs, on_run)
        bounds.append([Bounds.of(plan, each, rubber.true_life_years) for each in estimates])
    before, after = (
        Checked(each, cost_of(each), clashes_of(each, means), *found)
        for each, *found in zip(plans, *bounds, strict=True)
    )
    return Optimisation(
        means, assumed, straight, bent, seed, before, after, verdict_on(before, after, means), layouts.reach(best)
    )


def verdict_on(before: Checked, after: Checked, means: Means) -> Verdict:
    """A gain on the straight rubber counts only if the bound is no less safe on the bent one."""
    is_safe = after.is_as_safe_as(before)
    if is_safe and after.straight.beats(before.straight):
        return Verdict.BETTER
    if not means.allow(before.plan):
        return Verdict.FITS
    is_as_good = is_safe and not before.straight.beats(after.straight)
    return Verdict.FITS if is_as_good and before.clashes.are_avoidable else Verdict.NOTHING_BETTER


def _outlooks(plan: Plan, assumed: Assumptions, seed: int) -> list[Outlook]:
    """The assumed rubber comes first."""
    rubbers = [assumed, *(assumed.varied(*factors) for factors in _OTHER_RUBBERS)]
    outlooks = [assumed_outlook(rubber, well_spread(plan), seed) for rubber in rubbers]
    if outlooks[0] is None:
        raise InputError(Message("optimise.no-ageing"))
    return list(filter(None, outlooks))


def _best_in_working_hours(plan: Plan, means: Means, ranked: Sequence[Plan], score_of: Callable[[Plan], float]) -> Plan:
    """Fits the best plans into the working hours. The given one is fitted too, and kept unless it is clearly worse."""
    timetable = Timetable(means)
    # Neighbours in rank are much alike, so if one does not fit, it is better to try ever further down.
    places = dict.fromkeys(int(len(ranked) ** (n / (_MOST_TIMETABLES - 1))) - 1 for n in range(_MOST_TIMETABLES))
    fitted = islice(filter(None, (timetable.fitted(ranked[place]) for place in places)), _FINALISTS)
    finalists = [(score_of(each), each) for each in fitted]
    is_plain = all(len(turn) == 1 for chamber in plan.queues for turn in plan.turns(chamber))
    is_short = all(len(group.inspections) <= _MOST_INSPECTIONS_KEPT for group in plan.groups)
    if is_plain and is_short and means.allow(plan) and (own := timetable.fitted(plan)):
        finalists.append((score_of(own) * _WORTH_A_NEW_PLAN, own))
    if not finalists:
        raise InputError(Message("optimise.no-timetable", hours=means.hours.message, days=means.days))
    return max(finalists, key=lambda each: each[0])[1]
