"""How often a campaign's own 95 % bounds and intervals hold, on the simulator's rubbers, for the shipped designs.

    OPENBLAS_NUM_THREADS=1 python -m tests.benchmarks.example_coverage [--runs N] [PLAN ...]

Each run has new specimens, gauge noise and chamber errors, as a run of `rehearse` has.
"""

import argparse

import numpy as np

from config.examples import find_plan
from config.setup import check_plan
from daq.services.estimation.life import findings_of
from daq.simulated.trial import Trial, assume

MIN_HELD = 0.94
EXAMPLES = ("two-compounds", "damp-heat", "manual-lab")


def measure(name, runs):
    plan = check_plan(find_plan(name))
    assumed = assume(plan)
    truth = assumed.true_lives_years
    trial = Trial(plan, assumed)
    found = [findings_of(trial.timeline, trial.values(1, run)) for run in range(runs)]
    for material, true_years in truth.items():
        estimates = [each.estimates[material] for each in found if each.estimates[material].lower_years]
        bounds, lives = np.array([(each.lower_years, each.life_years) for each in estimates]).T / true_years
        yield f"{name}, {material}", len(estimates), np.mean(bounds <= 1), np.median(bounds), np.median(lives)
    if ratios := [ratio for each in found for ratio in each.ratios if ratio.ratio]:
        rows = [np.array([r.lower, r.ratio, r.upper]) * truth[r.second] / truth[r.first] for r in ratios]
        lower, middle, upper = np.array(rows).T
        yield f"{name}, ratio", len(ratios), np.mean((lower <= 1) & (upper >= 1)), np.median(lower), np.median(middle)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", default=EXAMPLES)
    parser.add_argument("--runs", type=int, default=400)
    arguments = parser.parse_args()
    print("| Example | No bound | Held | Lower / true | Estimate / true |\n" + "|---" * 5 + "|")
    missed = False
    for name in arguments.plans:
        for label, count, held, bound, life in measure(name, arguments.runs):
            without = 100 * (1 - count / arguments.runs)
            print(f"| {label} | {without:.1f} % | {100 * held:.1f} % | {bound:.2f} | {life:.2f} |", flush=True)
            missed |= held < MIN_HELD
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
