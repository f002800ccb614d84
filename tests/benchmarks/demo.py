"""Time and memory of each example's demo, its report included."""

from config.examples import example_names
from tests.benchmarks.measuring import SEALBENCH, cost_of, judged, scratch


def main():
    missed = False
    for name in example_names():
        with scratch() as folder:
            costs = sorted(cost_of(*SEALBENCH, "demo", name, "--out", folder / f"{run}") for run in range(3))
        missed |= judged(f"{name}, median of three", costs[1][0], "s", 15)
        missed |= judged(f"{name}, peak memory", max(mb for _, mb in costs), "MB", 300)
    return missed


if __name__ == "__main__":
    raise SystemExit(main())
