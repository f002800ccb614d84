"""How often the 95 % bound holds with humidity as a second stress, with fresh specimens, and for rising hardness.

    OPENBLAS_NUM_THREADS=1 python -m tests.benchmarks.design_coverage [--runs N] [--seed N] [--only TEXT]

Each run draws a new compound, new specimens and new chamber errors. The analysis gets its default tolerances.
"""

import argparse
import sys
from dataclasses import dataclass

import numpy as np

from analysis import estimate_life
from analysis.readings import Humidity
from tests.analysis.chambers import (
    FIVE_CHAMBERS,
    FOUR_OVENS,
    THREE_OVENS,
    TWO_HUMIDITIES,
    Chambers,
    draw_ageing,
    limits_of,
    true_years,
)

STORAGE_C = 25
MIN_HELD = 0.94


@dataclass(frozen=True)
class Design:
    name: str
    settings: tuple = FOUR_OVENS
    properties: tuple = ("set",)
    sampling: str = "repeated"
    specimens: int = 4
    storage_percent: float | None = None
    law: str = "peck"
    sd_k: float = 0.6
    sd_percent: float = 1.7
    reliability: float = 0.5


DESIGNS = [
    Design("Five chambers, Peck's law", FIVE_CHAMBERS, storage_percent=50),
    Design("Five chambers, ASAP law, fresh", FIVE_CHAMBERS, sampling="fresh", storage_percent=50, law="asap"),
    Design("Five chambers, a dry and a wet rate, stored at 70 %", FIVE_CHAMBERS, storage_percent=70, law="dry and wet"),
    Design("Five chambers, errors of sd 1 K and 3 points", FIVE_CHAMBERS, storage_percent=50, sd_k=1, sd_percent=3),
    Design("Six chambers at two humidities", TWO_HUMIDITIES, storage_percent=50),
    Design("Fresh set", sampling="fresh", specimens=3),
    Design("Fresh set, three ovens of sd 1 K", THREE_OVENS, sampling="fresh", specimens=3, sd_k=1),
    Design("Fresh set, reliability 0.9", sampling="fresh", specimens=3, reliability=0.9),
    Design("Hardness +15, the same specimens", properties=("hardness",)),
    Design("Hardness +15, fresh, with unaged controls", properties=("hardness",), sampling="fresh", specimens=3),
    Design("Hardness +15, fresh, read before and after", properties=("hardness",), sampling="paired", specimens=3),
    Design("Hardness and set, read before and after", properties=("set", "hardness"), sampling="paired", specimens=3),
    Design("Hardness and set, with unaged controls", properties=("set", "hardness"), sampling="fresh", specimens=3),
    Design("Hardness, before and after, reliability 0.9", properties=("hardness",), sampling="paired", reliability=0.9),
]


def bound_and_life(rng, design):
    """Each over the true life, or None if there is no bound."""
    exponent = rng.uniform(0.5, 2.5)
    properties = [draw_ageing(rng, name, law=design.law, exponent=exponent) for name in design.properties]
    chambers = Chambers.draw(rng, design.settings, design.sd_k, design.sd_percent)
    series = chambers.age(rng, properties, design.sampling, design.specimens)
    humidity = None if design.storage_percent is None else Humidity(design.storage_percent)
    found = estimate_life(series, limits_of(properties), STORAGE_C, humidity=humidity, reliability=design.reliability)
    truth = true_years(properties, STORAGE_C, design.storage_percent, design.reliability)
    return None if found.lower_years is None else (found.lower_years / truth, found.life_years / truth)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="run the designs whose name holds this")
    arguments = parser.parse_args()
    print("| Design | No bound | Held | Bound / true | Life / true |\n" + "|---" * 5 + "|")
    missed = False
    for index, design in enumerate(DESIGNS):
        if arguments.only not in design.name:
            continue
        rngs = (np.random.default_rng([arguments.seed, index, run]) for run in range(arguments.runs))
        bounds, lives = np.array(list(filter(None, (bound_and_life(rng, design) for rng in rngs)))).T
        held = np.mean(bounds <= 1)
        missed |= held < MIN_HELD
        print(
            f"| {design.name} | {1 - len(bounds) / arguments.runs:.1%} | {held:.1%} | {np.median(bounds):.2f} "
            f"| {np.median(lives):.2f} |".replace("%", " %").replace("  %", " %"),
            flush=True,
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
