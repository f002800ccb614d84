"""A campaign whose runner and console are killed again and again, amid instrument faults, and then audited."""

import random
import re
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from daq.store.kinds import Action
from daq.store.records import Reading, Retraction, Step
from simulators import faults
from tests.daq.commands import Command
from tests.daq.rehearsal import count_true_cycles, cycle, small_plan, staged

CONSTANT = small_plan(
    {"A": ("80 °C", ["1 h", "2 h"]), "B": ("90 °C", ["1 h", "2 h"])}, specimens=3, thickness=4, force=2
)
CYCLING = small_plan({name: (cycle(), ["8 h", "20 h"]) for name in "ABC"}, specimens=2, thickness=4)

_SHOWN = re.compile(r"Stored (\S+) (\w+) point (\d+): ([\d.]+)")
_FAULTS = [faults.silence, faults.unplug, faults.cut_short, faults.split, faults.noise, faults.late(0.3)]
_GIVE_UP_S = 600


@dataclass
class Audit:
    kills: int = 0
    faults: int = 0
    acknowledged: int = 0
    lost: int = 0  # shown to the operator, or planned, and not in the database
    doubled: int = 0
    steps_repeated: int = 0
    profiles_restarted: int = 0
    cycles_miscounted: int = 0


class _Operator:
    """Answers the plain console as a person would, by what it shows."""

    def __init__(self, folder):
        self.command, self._answered = Command("console", folder), 0

    def attend(self):
        shown = self.command.out
        if shown.endswith("> ") and len(shown) > self._answered:
            self._answered, question = len(shown), shown.rpartition("\n")[2]
            with suppress(BrokenPipeError):
                self.command.type("y" if "Type y" in question else "k looks right" if "Type m" in question else "")


def torture(folder, plan, seed, most_kills, audit):
    rng, quick = random.Random(seed), lambda bench: bench.replace('pause = "0 s"', 'pause = "0 s"\ntimeout = "0.2 s"')
    with staged(folder, plan, seed=seed, speed=3000, edit_bench=quick) as stage:
        cycling = [group.name for group in stage.timeline.plan.groups if group.cycle]
        true_cycles = {name: count_true_cycles(stage.lab, name) for name in cycling}
        for chamber in stage.lab.state.chambers.values():
            _watch_for_restarts(chamber, audit)
        wires = [wire for heading, wire in stage.simulation.wires.items() if heading != "simulation"]
        runner, operator, shown = Command("run", folder), _Operator(folder), ""
        kills, next_blow, deadline = 0, time.monotonic() + 0.5, time.monotonic() + _GIVE_UP_S
        try:
            while runner.process.is_alive():
                assert time.monotonic() < deadline, f"the campaign is stuck:\n{runner.out}\n{operator.command.out}"
                operator.attend()
                time.sleep(0.003)
                if time.monotonic() < next_blow or kills >= most_kills:
                    continue
                if rng.random() < 0.5:
                    rng.choice(wires).faults.append(rng.choice(_FAULTS))
                    audit.faults += 1
                if rng.random() < 0.5:
                    kills += runner.kill() == -9
                    runner = Command("run", folder)
                else:
                    kills += operator.command.kill() == -9
                    shown, operator = shown + operator.command.out + "\n", _Operator(folder)
                next_blow = time.monotonic() + rng.uniform(0.05, 0.9)
            assert runner.wait() == 0, runner.out + runner.err
        finally:
            runner.kill()
            operator.command.kill()
        audit.kills += kills
        _audit(stage, shown + operator.command.out, true_cycles, audit)


def _watch_for_restarts(chamber, audit):
    start = chamber.start_profile

    def watched(*arguments):
        audit.profiles_restarted += chamber.run is not None
        start(*arguments)

    chamber.start_profile = watched


def _audit(stage, shown, true_cycles, audit):
    timeline, retracted = stage.timeline, {each.reading_id for each in stage.store.where(Retraction)}
    standing = [each for each in stage.store.where(Reading) if each.id not in retracted]
    acknowledged = Counter(
        (name, quantity, int(point), float(value)) for name, quantity, point, value in _SHOWN.findall(shown)
    )
    stored = Counter((each.specimen, each.quantity, each.point, each.value) for each in standing)
    points = Counter((each.specimen, each.inspection, each.quantity, each.point) for each in standing)
    audit.acknowledged += acknowledged.total()
    audit.lost += (acknowledged - stored).total() + timeline.plan.planned_readings - len(points)
    audit.doubled += len(standing) - len(points)
    done = re.findall(r"Group \S+, [\w ]+: [a-z ]+(?=, at )", shown)
    opened = Counter((step.group_name, step.inspection) for step in stage.store.where(Step, Step.action == Action.OPEN))
    audit.steps_repeated += len(done) - len(set(done)) + opened.total() - len(opened)
    for name, cycles in true_cycles.items():
        audit.cycles_miscounted += abs(sum(stay.counted_cycles for stay in timeline.stays[name]) - len(cycles))
