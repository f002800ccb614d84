"""Writes known readings in thousands of labs' layouts, and counts those read right, questioned or misread."""

import argparse
import shlex
import shutil
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

from tests.benchmarks.measuring import judged, scratch
from tests.daq.importer.generated.case import generate
from tests.daq.importer.generated.files import text_of
from tests.daq.importer.generated.release import analyse, other_release
from tests.daq.importer.generated.user import READ_RIGHT, Outcome, try_case

_MOST_SEEDS_LISTED = 25
_MOST_CHOICES_LISTED = 30


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--show", type=int, metavar="SEED", help="print this one file, and how it was read")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save the files that were not read right, by outcome")
    parser.add_argument("--against", type=Path, metavar="DIR", help="also read each with the release in this checkout")
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed + given.count) if given.show is None else [given.show]
    tally, other_tally, lost = Tally(), Tally(), []
    with scratch() as folder, other_release(given.against) if given.against else nullcontext() as other:
        for seed in seeds:
            case = generate(seed, folder)
            verdict = try_case(case, analyse)
            tally.add(case, verdict)
            report = described(case, verdict)
            if other:
                other_verdict = try_case(case, other)
                other_tally.add(case, other_verdict)
                report += f"\nwith {given.against}: {other_verdict.outcome}"
                if other_verdict.outcome in READ_RIGHT and verdict.outcome not in READ_RIGHT:
                    lost.append(seed)
            if given.keep and (verdict.outcome not in READ_RIGHT or given.show is not None):
                keep(case, report, given.keep / verdict.outcome.name.lower())
            if given.show is not None:
                print(as_text(case), report, sep="\n")
                return False
            case.path.unlink()
    print_outcomes({"this": tally} | ({str(given.against): other_tally} if other else {}))
    print_choices(tally)
    return any(missed_targets(tally, lost if other else None))


class Tally:
    """The seeds of each outcome, and the outcomes of each choice."""

    def __init__(self):
        self.total, self.bad_advice = 0, []
        self.seeds = {outcome: [] for outcome in Outcome}
        self.by_choice = {}

    def add(self, case, verdict):
        self.total += 1
        self.seeds[verdict.outcome].append(case.seed)
        self.bad_advice += [case.seed] * bool(verdict.bad_advice)
        for name, value in vars(case.choices).items():
            self.by_choice.setdefault(f"{name}: {value!r}", Counter())[verdict.outcome] += 1


def described(case, verdict):
    lines = [
        f"seed {case.seed}: {verdict.outcome}",
        f"choices: {case.choices.unusual}",
        f"sealbench analyse {shlex.join([case.path.name, '--at', '25C', *case.options])}",
        *verdict.story,
        *(f"bad advice: {advice}" for advice in verdict.bad_advice),
    ]
    return "\n".join(lines).replace(str(case.path), case.path.name)


def as_text(case):
    lines = []
    for name, grid in case.sheets.items():
        lines += [f"[{name}]", *(" | ".join(text_of(cell, case.choices) for cell in row) for row in grid)]
    return "\n".join(lines)


def keep(case, report, folder):
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(case.path, folder)
    (folder / f"{case.path.stem}.log").write_text(f"{report}\n\n{as_text(case)}\n", encoding="utf-8")


def print_outcomes(tallies):
    print(f"{'':24}" + "".join(f"{name:>18}" for name in tallies))
    rows = {outcome: [tally.seeds[outcome] for tally in tallies.values()] for outcome in Outcome}
    rows["(files with bad advice)"] = [tally.bad_advice for tally in tallies.values()]
    for name, columns in rows.items():
        print(f"{name:24}" + "".join(f"{len(seeds):10}{len(seeds) / tallies['this'].total:8.1%}" for seeds in columns))


def print_choices(tally):
    """Lists the choices by how many more files fail with them than at the overall rate."""
    failures = [outcome for outcome in Outcome if outcome not in READ_RIGHT]
    overall = sum(len(tally.seeds[outcome]) for outcome in failures) / tally.total

    def excess(counts):
        return sum(counts[outcome] for outcome in failures) - overall * counts.total()

    print(f"\n{'choice':44}{'files':>6}" + "".join(f"{outcome.name.lower():>16}" for outcome in failures))
    for name, counts in sorted(tally.by_choice.items(), key=lambda item: -excess(item[1]))[:_MOST_CHOICES_LISTED]:
        print(f"{name:44}{counts.total():6}" + "".join(f"{counts[outcome]:16}" for outcome in failures))
    print()


def missed_targets(tally, lost):
    never = {str(outcome): tally.seeds[outcome] for outcome in (Outcome.MISREAD, Outcome.CRASH, Outcome.DEAD_END)}
    never["bad advice"] = tally.bad_advice
    if lost is not None:
        never["read right only by the other release"] = lost
    right = sum(len(tally.seeds[outcome]) for outcome in READ_RIGHT)
    missed = [judged("not read right without an option", 100 * (tally.total - right) / tally.total, "%", 10)]
    for what, seeds in never.items():
        missed.append(judged(what, 100 * len(seeds) / tally.total, "%", 0))
        if seeds:
            print(f"  {len(seeds)} files, from seeds", *seeds[:_MOST_SEEDS_LISTED])
    return missed


if __name__ == "__main__":
    raise SystemExit(main())
