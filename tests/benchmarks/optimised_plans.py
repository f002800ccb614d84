"""What `rehearse --optimise` makes of each example that it can take, and how long it needs.

    python -m tests.benchmarks.optimised_plans [--start TIME] [PLAN ...]

Each must take under a minute, fit the working hours, and cost no more than the plan as given.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from config.examples import example_names

MAX_SECONDS = 60
HEADINGS = (
    "Plan | Time (s) | CPU (s) | Runs | Verdict | Guarded, straight | Guarded, bent | Holds, bent | Days | Labour (h) "
    "| Specimens | Out of hours"
)


def optimised(plan, start, folder):
    """Gives the result, or None for a plan that is refused."""
    options = "--optimise", "--json", "--start", start, "--out", Path(folder) / f"{Path(plan).stem}.toml"
    done = subprocess.run([sys.executable, "-m", "daq", "rehearse", plan, *options], capture_output=True, text=True)
    if done.returncode == 2:
        return None
    done.check_returncode()
    return json.loads(done.stdout)


def figures(side):
    cost = side["cost"]
    return (
        f"{side['straight']['guarded_ratio']:.2f}",
        f"{side['bent']['guarded_ratio']:.2f}",
        f"{100 * (1 - side['bent']['guarded_too_high']):.0f} %",
        f"{cost['days']:.0f}",
        f"{cost['hands_on_hours']:.1f}",
        cost["specimens"],
        side["clashes"]["inspections_out_of_hours"],
    )


def keeps_to_the_means(before, after):
    clashes = after["clashes"]
    no_dearer = all(after["cost"][key] <= value + 1e-6 for key, value in before["cost"].items())
    return no_dearer and not clashes["inspections_out_of_hours"] and not clashes["inspections_colliding"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", default=example_names())
    parser.add_argument("--start", default="2027-03-01 08:00")
    arguments = parser.parse_args()
    print(f"| {HEADINGS} |\n" + "|---" * (HEADINGS.count("|") + 1) + "|")
    met = True
    refused = []
    for plan in arguments.plans:
        began, began_cpu = time.perf_counter(), sum(os.times()[2:4])
        with tempfile.TemporaryDirectory() as folder:
            found = optimised(plan, arguments.start, folder)
        seconds, cpu = time.perf_counter() - began, sum(os.times()[2:4]) - began_cpu
        if found is None:
            refused.append(plan)
            continue
        met &= seconds < MAX_SECONDS and keeps_to_the_means(found["before"], found["after"])
        pairs = " | ".join(f"{a} → {b}" for a, b in zip(figures(found["before"]), figures(found["after"]), strict=True))
        print(f"| {plan} | {seconds:.0f} | {cpu:.0f} | {found['runs']} | {found['verdict']} | {pairs} |", flush=True)
    print(f"\nRefused: {', '.join(refused) or 'none'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
