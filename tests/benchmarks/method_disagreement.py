"""How often the warning methods-disagree is a false alarm, on rubbers that follow a straight line and a plain power.

OPENBLAS_NUM_THREADS=1 python -m tests.benchmarks.method_disagreement [--runs N] [--seed N]
"""

import argparse
import sys

import numpy as np

from analysis import compare_methods, estimate_life
from daq.services.estimation.disagreement import disagreement
from tests.analysis.bent_campaigns import STORAGE_C, Family, draw_campaign
from tests.analysis.campaigns import campaign

MOST_FALSE = 0.05


def plain(rng, **design):
    return [campaign(rng, oven_errors_k=rng.normal(0, 0.6, 4), **design)], {"set": 0.31}


CASES = {
    "the NBR schedule": (plain, 0.5),
    "the same at 90 % reliability": (plain, 0.9),
    "group means": (lambda rng: plain(rng, design="means"), 0.5),
    "drawn rubbers and schedules": (lambda rng: draw_campaign(rng, Family())[:2], 0.5),
}


def warns(series, limits, reliability):
    question = {"storage": STORAGE_C, "reliability": reliability}
    estimates = [estimate_life(series, limits, **question), *compare_methods(series, limits, **question)]
    return disagreement(estimates) is not None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    shares = []
    for name, (draw, reliability) in CASES.items():
        rng = np.random.default_rng(options.seed)
        shares.append(np.mean([warns(*draw(rng), reliability) for _ in range(options.runs)]))
        print(f"{name:32} {shares[-1]:.1%} of {options.runs}")
    return int(max(shares) > MOST_FALSE)


if __name__ == "__main__":
    sys.exit(main())
