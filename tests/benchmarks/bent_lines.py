"""How often each bound holds on rubbers whose Arrhenius line bends, and how near it is.

    python -m tests.benchmarks.bent_lines [--harder] [--runs N] [--seed N] [--only TEXT]

Each run draws a new rubber, schedule, specimens and oven errors. `--harder` takes cases that have no target: rubbers
unlike any law that the analysis knows, and thinner designs.
"""

import argparse
import sys
from dataclasses import dataclass, replace

import numpy as np

from analysis import estimate_life
from tests.analysis.bent_campaigns import FIVE_OVENS, STORAGE_C, Family, draw_campaign


@dataclass(frozen=True)
class Case:
    name: str
    family: Family
    bound: str | None = None  # the one that is judged
    least_held: float = 0.0
    least_ratio: float = 0.0


BENDS = {"bend below the ovens": (30, 45), "bend at the coolest oven": (50, 50), "bend among the ovens": (55, 75)}
ANY_BEND = Family((30, 75))


def with_and_without_relaxation(*cases):
    return [
        replace(case, name=case.name + ", relaxing" * relaxes, family=replace(case.family, relaxes=relaxes))
        for case in cases
        for relaxes in (False, True)
    ]


CASES = with_and_without_relaxation(
    Case("straight", Family(), "guarded", 0.95, 0.35),
    Case("five ovens, straight", Family(ovens_c=FIVE_OVENS), "lower", 0.94),
    Case("five ovens, bend among them", Family((65, 95), FIVE_OVENS), "lower", 0.90, 0.55),
    *(Case(name, Family(crossover_c), "guarded", 0.90, 0.5) for name, crossover_c in BENDS.items()),
    *(
        Case(f"reference group, {name}", Family(crossover_c, reference=True), "guarded", 0.92, 0.70)
        for name, crossover_c in {"straight": None, **BENDS}.items()
    ),
)
_REFERENCED = replace(ANY_BEND, reference=True, relaxes=True)
HARDER = [
    Case("five ovens only 10 K apart, bend among them", Family((60, 80), (50, 60, 70, 80, 90))),
    Case("ovens from 70 °C, any bend", Family((30, 95), (70, 80, 90, 100))),
    Case("slope halves at the coolest oven", Family((50, 50), ratio=(0.5, 0.5))),
    Case("a kink", replace(ANY_BEND, kinked=True)),
    Case("a kink, reference group", replace(_REFERENCED, kinked=True)),
    Case("slope falls to 0.2–0.4, reference group", replace(_REFERENCED, ratio=(0.2, 0.4))),
    Case("relaxation that comes to rest, any bend", replace(ANY_BEND, relaxes=True, settles=True)),
    Case("the same, reference group", replace(_REFERENCED, settles=True)),
    Case("relaxation from 1 to 3 days on, reference group", replace(_REFERENCED, onset_d=(1, 3))),
    Case("reference group, ovens and room of sd 1 K", replace(_REFERENCED, oven_sd_k=1.0)),
    Case("reference group, fresh specimens", replace(_REFERENCED, design="destructive")),
    Case("reference group, group means", replace(_REFERENCED, design="means")),
    Case("straight, late speed-up", Family(speeds_up=True)),
    Case("straight, random increments", Family(increments=True)),
    Case("straight, hottest of four starved", Family(starved=True)),
    Case("straight, hottest of five starved", Family(ovens_c=FIVE_OVENS, starved=True)),
    Case("hottest of five starved, bend among them", Family((65, 95), FIVE_OVENS, starved=True)),
]


def measure(case, runs, seed):
    """For each run that gave a life: it and its two bounds over the true life, and whether a bend was warned of."""
    rows = []
    for run in range(runs):
        rng = np.random.default_rng([seed, [*CASES, *HARDER].index(case), run])
        series, limits, truth = draw_campaign(rng, case.family)
        estimate = estimate_life(series, limits, STORAGE_C)
        if estimate.life_years is not None:
            ratios = np.array([estimate.life_years, estimate.lower_years, estimate.guarded_years]) / truth
            rows.append([*ratios, any(warning.code == "arrhenius-curved" for warning in estimate.warnings)])
    return np.array(rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--harder", action="store_true")
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="run the cases whose name holds this")
    arguments = parser.parse_args()
    print("| Case | Bend warned of | Life / true | Lower held | Lower / true | Guarded held | Guarded / true |", end="")
    print("\n" + "|---" * 7 + "|" if arguments.harder else " Target |\n" + "|---" * 8 + "|")
    misses = unanswered = 0
    for case in (case for case in (HARDER if arguments.harder else CASES) if arguments.only in case.name):
        life, lower, guarded, warned = measure(case, arguments.runs, arguments.seed).T
        unanswered += arguments.runs - len(life)
        cells = [case.name, f"{warned.mean():.0%}", f"{np.median(life):.2f}"]
        for bound in (lower, guarded):
            cells += [f"{np.mean(bound <= 1):.1%}", f"{np.median(bound):.2f}"]
        if case.bound:
            judged = lower if case.bound == "lower" else guarded
            is_met = np.mean(judged <= 1) >= case.least_held and np.median(judged) >= case.least_ratio
            target = f"{case.bound} {case.least_held:.0%}" + (f", {case.least_ratio:.2f}" if case.least_ratio else "")
            cells.append(target if is_met else f"**{target}, a miss**")
            misses += not is_met
        print(f"| {' | '.join(cells)} |".replace("%", " %"), flush=True)
    print(f"\n{unanswered} runs gave no life.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
