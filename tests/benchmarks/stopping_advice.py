"""How often the advice on stopping is wrong, and how much test time it saves.

    python -m tests.benchmarks.stopping_advice [--runs N] [--seed N] [--only TEXT] [--plain] [--reference]

Each run draws a campaign, as `bound_coverage` does, and looks at it after every inspection. The same looks are then
judged against several required lives, each a fixed share of that run's true life. `--plain` takes the
ordinary bound at every look, to show what the allowance for repeated looks gains and costs. `--reference`
takes plans with a reference group for 90 days, and rubbers that bend and relax.
"""

import argparse
import sys
from dataclasses import dataclass, replace

import numpy as np

from analysis.stopping import Verdict, take_look
from tests.analysis import bent_campaigns
from tests.analysis.bent_campaigns import REFERENCE_D, Family
from tests.analysis.campaigns import NBR_SCHEDULE, rows_of
from tests.analysis.untidy_campaigns import STORAGE_C, Kind, draw_campaign
from tests.benchmarks.bound_coverage import SILICONE, THIN_SQUEEZE, THREE_OVENS, Plan, draw_planned

MAX_FALSE_SHOWN, MAX_WRONG_CANNOT, AIM_SAVED = 0.05, 0.05, 2 / 3
TRUE_OVER_REQUIRED = (0.5, 1, 1.5, 2, 4)
LOOKED_AT_ONCE = 8  # inspections, since fewer give no bound


@dataclass(frozen=True)
class Case:
    source: Plan | Kind | Family
    in_turn: bool = False  # one chamber, coolest group first
    title: str = ""

    @property
    def name(self):
        return self.title or self.source.name

    @property
    def reliability(self):
        return getattr(self.source, "reliability", 0.5)

    def draw(self, rng):
        """The series, their limits, the true life and the storage temperature."""
        if isinstance(self.source, Family):
            return *bent_campaigns.draw_campaign(rng, self.source), bent_campaigns.STORAGE_C
        if isinstance(self.source, Kind):
            return *draw_campaign(rng, self.source)[:3], STORAGE_C
        return *draw_planned(rng, self.source)[:3], self.source.storage_c


_NBR = Plan("NBR", NBR_SCHEDULE, 8, 0.6, 20)
CASES = [
    Case(_NBR),
    Case(replace(_NBR, oven_sd_k=1.0, reliability=0.9)),
    Case(replace(_NBR, name="NBR, set and force, in turn", with_force=True, reliability=0.9), in_turn=True),
    Case(Plan("silicone, thin squeeze", SILICONE, 3, 0.6, 25, THIN_SQUEEZE, energy_ev=(0.4, 0.8), reach=(1.0, 3.0))),
    Case(Plan("three ovens", THREE_OVENS, 3, 1.0, energy_ev=(0.6, 1.0))),
    Case(Kind("untidy", 4, 0.6)),
    Case(Kind("untidy, Weibull lives", 4, 1.0, reliability=0.9, weibull=True)),
]
WITH_REFERENCE = [
    Case(replace(_NBR, schedule={20: REFERENCE_D, **NBR_SCHEDULE})),
    Case(Family(reference=True), title="straight"),
    Case(Family((30, 75), reference=True), title="any bend"),
    Case(Family((30, 75), reference=True, relaxes=True), title="any bend, relaxing"),
]


def play(case, rng, plain=False):
    """The looks, the share of the test's time at which each comes, and the true life."""
    series, limits, truth, storage_c = case.draw(rng)
    ovens_c = np.unique(series[0].temperature_c)
    lengths_d = [series[0].time_d[series[0].temperature_c == celsius].max() for celsius in ovens_c]
    starts_d = np.cumsum([0, *lengths_d[:-1]]) * case.in_turn

    def days_of(each):
        """When each reading is taken. Of inspections on one day the coolest comes first."""
        oven = np.searchsorted(ovens_c, each.temperature_c)
        return starts_d[oven] + each.time_d + 1e-6 * oven

    days = np.unique(days_of(series[0]))
    looks = [
        take_look(
            [rows_of(each, days_of(each) <= day) for each in series],
            limits,
            storage_c,
            inspections=LOOKED_AT_ONCE if plain else len(days),
            ovens_c=ovens_c,
            is_last=day == days[-1],
            reliability=case.reliability,
        )
        for day in days
    ]
    return looks, days / days[-1], truth


def outcome(looks, shares, required_years):
    """Whether it is ever shown, whether "cannot" comes early, whether it comes before "shown", and the time saved."""
    verdicts = [look.verdict(required_years) for look in looks]
    shown = verdicts.index(Verdict.SHOWN) if Verdict.SHOWN in verdicts else None
    gives_up = Verdict.CANNOT_SHOW in verdicts[:-1]
    wrongly = gives_up and Verdict.SHOWN in verdicts[verdicts.index(Verdict.CANNOT_SHOW) :]
    return shown is not None, gives_up, wrongly, 0.0 if shown is None else 1 - shares[shown]


def measure(case, runs, seed, plain):
    """By true over required life: the means of `outcome`."""
    number = [*CASES, *WITH_REFERENCE].index(case)
    played = (play(case, np.random.default_rng([seed, number, run]), plain) for run in range(runs))
    outcomes = [[outcome(*run[:2], run[2] / ratio) for ratio in TRUE_OVER_REQUIRED] for run in played]
    return dict(zip(TRUE_OVER_REQUIRED, np.mean(outcomes, axis=0), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="run the plans whose name holds this")
    parser.add_argument("--plain", action="store_true")
    parser.add_argument("--reference", action="store_true")
    arguments = parser.parse_args()
    print("| Plan | Oven sd (K) | R | False shown | Wrong cannot | Early cannot at ½× ", end="")
    print("| Shown at 2× | Saved at 2× | Saved at 4× |\n" + "|---" * 9 + "|")
    rows = []
    for case in (case for case in (WITH_REFERENCE if arguments.reference else CASES) if arguments.only in case.name):
        found = measure(case, arguments.runs, arguments.seed, arguments.plain)
        wrong_cannot = max(each[2] for each in found.values())
        rows.append([found[1][0], wrong_cannot, found[0.5][1], found[2][0], found[2][3], found[4][3]])
        figures = " | ".join(f"{100 * share:.{1 if at < 2 else 0}f} %" for at, share in enumerate(rows[-1]))
        print(f"| {case.name} | {case.source.oven_sd_k} | {case.reliability} | {figures} |", flush=True)
    mean, worst = np.mean(rows, axis=0), np.max(rows, axis=0)
    print(f"\nFalse shown: {mean[0]:.1%}, and {worst[0]:.1%} at worst (target {MAX_FALSE_SHOWN:.0%}).")
    print(f"Wrong cannot: {mean[1]:.1%}, and {worst[1]:.1%} at worst (target {MAX_WRONG_CANNOT:.0%}).")
    print(f"Time saved at twice the requirement: {mean[4]:.0%}, and {worst[4]:.0%} at best (aim {AIM_SAVED:.0%}).")
    return 0 if worst[0] <= MAX_FALSE_SHOWN and worst[1] <= MAX_WRONG_CANNOT and mean[4] >= AIM_SAVED else 1


if __name__ == "__main__":
    sys.exit(main())
