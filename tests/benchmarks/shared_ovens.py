"""How often a campaign's 95 % bound holds when groups take turns in its ovens.

    OPENBLAS_NUM_THREADS=1 python -m tests.benchmarks.shared_ovens [--runs N] [PLAN ...]

The runs are those of `rehearse`: each oven is off by up to 1 K, the same at every setting, and the estimate is the
campaign's own. A plan fails if its bound holds less often than chance explains (a binomial test at 1 %).
"""

import argparse
import sys

import numpy as np
from scipy.stats import binomtest

from config.document import Document
from config.setup import check_plan
from daq.simulated.trial import Trial, assume
from tests.daq.rehearsal import cycle, small_plan

CONFIDENCE, SIGNIFICANCE = 0.95, 0.01
DAYS = ["1 d", "2 d", "4 d", "8 d", "16 d"]
CYCLES = [cycle(-35, 60), cycle(-15, 70), cycle(-35, 80), cycle(-15, 90), cycle(-35, 100)]
# For each oven, what its groups are held at, in turn.
PLANS = {
    "one-group-an-oven": [[60], [75], [90]],
    "three-groups-an-oven": [[60] * 3, [75] * 3, [90] * 3],
    "one-oven": [[60, 70, 80, 90]],
    "cool-and-hot-oven": [[60, 70], [80, 90]],
    "cool-and-hot-oven-of-four": [[55, 60, 65, 70], [80, 85, 90, 95]],
    "alternating-ovens": [[60, 80], [70, 90]],
    "one-group-a-cycle": [[each] for each in CYCLES],
    "three-groups-a-cycle": [[each] * 3 for each in CYCLES],
}


def plan_text(ovens, days=DAYS, **options):
    groups = {
        f"{oven}.{turn}": (held if isinstance(held, str) else f"{held} °C", days)
        for oven, turns in enumerate(ovens)
        for turn, held in enumerate(turns)
    }
    text = small_plan(groups, **{"specimens": 4, **options})
    for name in groups:
        text = text.replace(f'"oven-{name}"', f'"oven-{name.partition(".")[0]}"')
    return text


def plan_of(ovens, **options):
    return check_plan(Document("plan", plan_text(ovens, **options)))


def bound_ratios(plan, runs):
    """The lower bound over the true life in each run, or 0 where there is none."""
    assumptions = assume(plan, oven_error_k=1.0)
    trial = Trial(plan, assumptions)
    # Even runs only: an odd one mirrors the ovens of the run before.
    bounds = [trial.run(1, 2 * run).lower_years or 0.0 for run in range(runs)]
    return np.array(bounds) / assumptions.true_life_years


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", default=list(PLANS))
    parser.add_argument("--runs", type=int, default=500)
    arguments = parser.parse_args()
    print("| Plan | Runs with a bound | Bound held | Median bound over true life |\n" + "|---" * 4 + "|")
    met = True
    for name in arguments.plans:
        ratios = bound_ratios(plan_of(PLANS[name]), arguments.runs)
        ratios = ratios[ratios > 0]
        held = int(np.sum(ratios <= 1))
        met &= binomtest(held, len(ratios), CONFIDENCE, alternative="less").pvalue > SIGNIFICANCE
        print(f"| {name} | {len(ratios)} | {held / len(ratios) * 100:.1f} % | {np.median(ratios):.2f} |", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
