"""How often the 95 % interval holds the true ratio of two lives, and how lots are pooled.

    OPENBLAS_NUM_THREADS=1 python -m tests.benchmarks.life_ratios [--lots] [--runs N] [--seed N] [--only TEXT]

Each run draws new compounds, specimens, oven errors and shelf temperatures. The analysis gets its default tolerances.
"""

import argparse
import math
import sys
from dataclasses import dataclass, replace

import numpy as np

from analysis.lots import estimate_lots
from analysis.materials import compare_materials
from analysis.readings import Humidity
from tests.analysis.chambers import FIVE_CHAMBERS, FOUR_OVENS, THREE_OVENS, Chambers, draw_ageing, limits_of, true_years

STORAGE_C = 25
MIN_HELD = 0.93
WIDTH_RUNS = 40  # the runs that are fitted again as if no oven were shared


@dataclass(frozen=True)
class Design:
    name: str
    settings: tuple = FOUR_OVENS
    properties: tuple = ("set",)
    sampling: str = "repeated"
    specimens: int = 4
    same_energy: bool = False
    sd_k: float = 0.6
    shelf_sd_k: float = 0.15
    reliability: float = 0.5
    storage_percent: float | None = None


DESIGNS = [
    Design("Same specimens, like energies", same_energy=True, specimens=8),
    Design("Same specimens, unlike energies"),
    Design("Fresh specimens", sampling="fresh", specimens=3),
    Design("Fresh specimens, three ovens of sd 1 K", THREE_OVENS, sampling="fresh", specimens=3, sd_k=1),
    Design("Fresh specimens, shelves of sd 0.4 K", sampling="fresh", specimens=3, shelf_sd_k=0.4),
    Design("Fresh specimens, reliability 0.9", sampling="fresh", specimens=3, reliability=0.9),
    Design("Fresh specimens, set and hardness", properties=("set", "hardness"), sampling="paired", specimens=3),
    Design("Group means", sampling="means"),
    Design("Five humidity chambers", FIVE_CHAMBERS, sampling="fresh", specimens=3, storage_percent=50),
]
LOTS = {"Three like lots": 1.0, "One of three lasts 10 % less": 0.9, "One of three lasts 25 % less": 0.75}


def held_and_narrowing(rng, design, with_width):
    """Whether the interval held (None without one), and its width in ln over that with no oven taken as shared."""
    chambers = Chambers.draw(rng, design.settings, design.sd_k)
    fixed = {"energy_kj": rng.uniform(70, 110)} if design.same_energy else {}
    compounds = {
        compound: [draw_ageing(rng, name, exponent=rng.uniform(0.5, 2.5), **fixed) for name in design.properties]
        for compound in "AB"
    }
    series = {
        compound: chambers.age(rng, properties, design.sampling, design.specimens, design.shelf_sd_k)
        for compound, properties in compounds.items()
    }
    limits = {compound: limits_of(properties) for compound, properties in compounds.items()}
    humidity = None if design.storage_percent is None else Humidity(design.storage_percent)

    def compare(series):
        return compare_materials(series, limits, STORAGE_C, humidity=humidity, reliability=design.reliability).ratios[0]

    found = compare(series)
    if found.ratio is None:
        return None, None
    lives = [true_years(each, STORAGE_C, design.storage_percent, design.reliability) for each in compounds.values()]
    held = found.lower <= lives[0] / lives[1] <= found.upper
    if not with_width:
        return held, None
    apart = compare({compound: [replace(each, oven=None) for each in own] for compound, own in series.items()})
    return held, (found.upper / found.lower, math.log(found.upper / found.lower) / math.log(apart.upper / apart.lower))


def measure_ratios(arguments):
    print("| Design | No ratio | Held | Upper / lower | Width, against unshared ovens |\n" + "|---" * 5 + "|")
    for index, design in enumerate(DESIGNS):
        if arguments.only not in design.name:
            continue
        runs = [
            held_and_narrowing(np.random.default_rng([arguments.seed, index, run]), design, run < WIDTH_RUNS)
            for run in range(arguments.runs)
        ]
        held = [held for held, _ in runs if held is not None]
        span, width = np.median([widths for _, widths in runs if widths], axis=0)
        figures = f"{100 - len(held) / len(runs) * 100:.1f} % | {np.mean(held) * 100:.1f} % | {span:.2f} | {width:.2f}"
        print(f"| {design.name} | {figures} |", flush=True)
        yield np.mean(held)


def pooled_and_bound(rng, share_of_life):
    """Whether the lots were pooled, and the bound over the true life of the worst lot."""
    chambers = Chambers.draw(rng)
    ageing = draw_ageing(rng)
    lots = {"1": ageing, "2": ageing, "3": replace(ageing, days=ageing.days * share_of_life)}
    series = {lot: chambers.age(rng, [each], "fresh", 3, shelf_sd_k=0) for lot, each in lots.items()}
    found = estimate_lots(series, limits_of([ageing]), STORAGE_C)
    return found.lot is None, (found.estimate.lower_years or math.nan) / true_years([lots["3"]], STORAGE_C)


def measure_lots(arguments):
    print("| Lots | Pooled | Bound held for the worst lot | Bound / true |\n" + "|---" * 4 + "|")
    for index, (name, share_of_life) in enumerate(LOTS.items()):
        if arguments.only not in name:
            continue
        rngs = (np.random.default_rng([arguments.seed, 100 + index, run]) for run in range(arguments.runs))
        pooled, bounds = np.array([pooled_and_bound(rng, share_of_life) for rng in rngs]).T
        bounds = bounds[~np.isnan(bounds)]
        held = np.mean(bounds <= 1)
        print(f"| {name} | {pooled.mean() * 100:.1f} % | {held * 100:.1f} % | {np.median(bounds):.2f} |", flush=True)
        yield held


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lots", action="store_true")
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="run the designs whose name holds this")
    arguments = parser.parse_args()
    measure = measure_lots if arguments.lots else measure_ratios
    return int(min(measure(arguments)) < MIN_HELD)


if __name__ == "__main__":
    sys.exit(main())
