"""Seeded campaigns in which mishaps strike at random, judged against the simulator's truth."""

import io
import random
import sys
import traceback
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from functools import partial
from unittest.mock import patch

from daq.cli import app
from daq.rules import procedure
from daq.rules.ageing import age_at, age_now
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.chambers.stop_signal import StopSignal
from daq.store.kinds import AlarmChange, AlarmType
from daq.store.records import AlarmRecord
from tests.daq.mishaps.mishaps import MISHAPS, never_repaired
from tests.daq.mishaps.technician import Technician
from tests.daq.mishaps.world import HOUR, MINUTE, World
from tests.daq.rehearsal import cycle, small_plan

TOLERANCE = 0.02

_TIME_TO_STOP = 3 * MINUTE  # from when the wire can carry it
_TIME_TO_LOWER = 35 * MINUTE  # below a sensor that sticks only after the stop
_CANNOT_CARRY = {"cable-out", "power-cut", "swap"}
_LONGEST = 120 * HOUR
_WATCHED_AFTER_A_LASTING_FAULT = 30 * HOUR


@dataclass
class Verdict:
    seed: int
    breaches: list[str] = field(default_factory=list)
    story: list[str] = field(default_factory=list)
    finished: bool = False
    groups: int = 0
    groups_in_doubt: int = 0
    groups_off: int = 0  # by more than the tolerance, and so marked as uncertain too
    worst_undoubted: float = 0.0
    stops: int = 0
    alarms: list[str] = field(default_factory=list)
    questions: int = 0

    def __str__(self):
        return "\n".join([f"seed {self.seed}", *self.story, *(f"BREACH: {each}" for each in self.breaches)])


def play(path, seed, *, mishaps, shared=False):
    rng, verdict = random.Random(seed), Verdict(seed)
    with closing(World(path, _shared_plan(rng) if shared else _plan(rng), seed)) as world:
        _vary_the_controllers(world, rng)
        world.start_runner()
        with closing(Technician(world, rng)) as technician:
            try:
                until = _schedule_mishaps(world, technician, rng) if mishaps else world.now + _LONGEST
                _live_through(world, technician, until, verdict)
            except Exception:
                verdict.breaches.append(f"a crash: {traceback.format_exc()}")
            verdict.questions = len(technician.questions)
        verdict.breaches += [f"a job failed: {''.join(traceback.format_exception(e))}" for e in world.job_failures[:1]]
        with world.open_campaign() as campaign:
            _judge_ages(world, campaign, verdict)
            _judge_the_end(campaign, verdict)
        world.kill_runner()
        verdict.breaches += failing_commands(world.folder)
        verdict.story = world.story
    if not mishaps and (verdict.alarms or verdict.questions or not verdict.finished):
        verdict.breaches.append(f"false alarms: {verdict.alarms}, and {verdict.questions} needless questions")
    return verdict


def _plan(rng):
    kind = rng.choices(["side by side", "in turn", "cycling", "rig"], [5, 2, 2, 1])[0]
    if kind == "cycling":
        return small_plan({"A": (cycle(low=-15, ramp=5), ["8 h", "16 h"])}, thickness=1)
    ages = rng.choice([["10 h", "14 h"], ["3 h", "6 h", "12 h"], ["12 h"]])
    groups = {name: (f"{celsius} °C", ages) for name, celsius in zip("AB", rng.choices([60, 70, 80], k=2), strict=True)}
    return small_plan(groups, thickness=1, chamber="oven" if kind == "in turn" else None, rig=kind == "rig")


def _shared_plan(rng):
    """Two groups at one temperature, in one oven or free to be moved into one, often with fresh specimens."""
    schedules = rng.sample([["10 h", "14 h"], ["6 h", "9 h", "12 h"], ["12 h"], ["7 h", "15 h"]], 2)
    groups = {name: ("70 °C", ages) for name, ages in zip("AB", schedules, strict=True)}
    text = "format = 2\n" + small_plan(groups, thickness=1, chamber=rng.choice(["oven", "oven", None]))
    if rng.random() < 0.4:
        return text
    fresh = text.replace("per_group", "per_inspection").replace('conditioning = "1 h"', "")
    return fresh.replace("inspections =", "batches = 4\ninspections =")


def _vary_the_controllers(world, rng):
    """Some show whole degrees, and some are so steady that their last digit never moves."""
    for name, chamber in world.lab.state.chambers.items():
        kind = rng.choices(["usual", "whole degrees", "steady"], [4, 1, 1])[0]
        world.tell(f"{name} is {kind}, for {[group.condition for group in world.plan.queue(name)]}")
        if kind == "whole degrees":
            world.simulation.wires[f"chambers.{name}"].emulator.decimals = 0
        elif kind == "steady":
            chamber.flicker_k = 0.0


def _schedule_mishaps(world, technician, rng):
    """Some come in clusters, so that they meet. Gives the time at which to stop watching."""
    length_h = 30 if any(len(world.plan.turns(name)) > 1 for name in world.plan.queues) else 16
    at_h = rng.uniform(0, length_h)
    for mishap in rng.choices(MISHAPS, k=rng.randint(1, 6)):
        at_h = at_h + rng.uniform(0, 0.7) if rng.random() < 0.5 else rng.uniform(0, length_h)
        world.later(at_h * HOUR, partial(mishap, world, technician, rng))
    if rng.random() > 0.06:
        return world.now + _LONGEST
    lasting_from = rng.uniform(0, length_h) * HOUR
    world.later(lasting_from, partial(never_repaired, world, technician, rng))
    return world.now + lasting_from + _WATCHED_AFTER_A_LASTING_FAULT


def _live_through(world, technician, until, verdict):
    look_at, watch = world.now, _StopWatch(world, verdict)
    while world.now < until or world.runner is None or world.disk_is_full:
        if world.runner and world.runner.finished.is_set() and not technician.owes:
            if technician.recorder.snapshot().timeline.finished_at:
                world.finish()
                verdict.finished = True
                return
            world.kill_runner()  # its end has been undone
            world.start_runner()
        if world.now >= look_at:
            look_at = technician.work()
        world.step(look_at)
        watch.check(technician.recorder.timeline if world.runner is None else world.runner._timeline)
    world.commits_until_killed = None
    for _ in range(3):
        world.clock.skip_to(world.now + MINUTE)
        world.run_jobs(all_of_them=True)


class _StopWatch:
    """Sees to it that no heater stays on after a stop that a runner could get to it."""

    def __init__(self, world, verdict):
        self._world, self._verdict = world, verdict
        self._carried_since, self._heating_since = {}, {}

    def check(self, timeline):
        world = self._world
        for name, oven in world.lab.state.chambers.items():
            stopped = procedure.is_shut_down(timeline, name) or StopSignal(world.folder, name).state
            if not (stopped and world.runner) or world.faults[name] & _CANNOT_CARRY:
                self._carried_since.pop(name, None)
                continue
            self._verdict.stops += name not in self._carried_since
            since = self._carried_since.setdefault(name, world.now)
            if world.now - since > _TIME_TO_STOP and (oven.run or oven.setpoint_c > 23.05):
                self._breach(f"{name} is still set to {oven.live_setpoint_c} °C")
            # Below a stuck sensor's reading the setpoint cannot always go, and then the alarm has to say so.
            heats = "sensor-shows" in world.faults[name] and oven.shown_c < oven.setpoint_c
            alarm = world.runner.board.active.get((AlarmType.STOPPED, name))
            if not heats or (alarm and "NOT confirmed" in alarm.detail):
                self._heating_since.pop(name, None)
            elif world.now - self._heating_since.setdefault(name, world.now) > _TIME_TO_LOWER:
                self._breach(f"{name} heats on at {oven.sensor_c:.0f} °C, though its stop is taken as confirmed")

    def _breach(self, what):
        if not self._verdict.breaches:
            self._verdict.breaches.append(f"{self._world.now:%d %H:%M} {what}")


def _judge_ages(world, campaign, verdict):
    timeline, now = campaign.timeline(), campaign.clock.now()
    raised = campaign.store.where(AlarmRecord, AlarmRecord.change == AlarmChange.RAISED)
    verdict.alarms = [f"{each.alarm_type} {each.subject}" for each in raised]
    alarms = [*raised, *(alarm.raised for alarm in alarms_on(timeline).values())]
    for group in timeline.plan.groups:
        stays = timeline.stays[group.name]
        if not stays or not (verdict.finished or stays[-1].ended):
            continue  # what is still under way is judged when it ends
        true_h, ours_h = world.true_hours(group), age_now(timeline, group, now) / HOUR
        batches = world.lab.state.batches_out.get(group.name, {}) if verdict.finished else {}
        pairs = [(each.ageing_s / 3600, age_at(timeline, group, number) / HOUR) for number, each in batches.items()]
        true_h, ours_h = max([(true_h, ours_h), *pairs], key=lambda pair: _error(*pair))
        error = _error(true_h, ours_h)
        in_doubt = any(
            alarm.alarm_type is AlarmType.AGEING_UNCERTAIN
            and alarm.subject == stay.chamber
            and alarm.at >= stay.began - HOUR
            for alarm in alarms
            for stay in stays
        )
        verdict.groups += 1
        verdict.groups_in_doubt += in_doubt
        verdict.groups_off += error > TOLERANCE
        if not in_doubt:
            verdict.worst_undoubted = max(verdict.worst_undoubted, error)
        if error > TOLERANCE and not in_doubt:
            verdict.breaches.append(f"group {group.name} aged {true_h:.2f} h, but is taken for {ours_h:.2f} h")


def _error(true_h, ours_h):
    return abs(ours_h - true_h) / max(true_h, 1e-9)


def _judge_the_end(campaign, verdict):
    if verdict.finished:
        return
    timeline, now = campaign.timeline(), campaign.clock.now()
    named = {subject for alarm_type, subject in timeline.alarms if alarm_type is not AlarmType.AGEING_UNCERTAIN}
    stuck = []
    for step in procedure.next_steps(timeline):
        group = step.group
        is_on_its_way = step.due_at and step.due_at > now - 2 * HOUR and not step.waits_for_turn
        causes = {group.name, group.chamber, procedure.current_chamber(timeline, group)}
        causes |= {other.name for other in timeline.plan.queue(group.chamber)}
        stuck += [group.name] if not (is_on_its_way or causes & named) else []
    if not procedure.next_steps(timeline) and not named & set(procedure.chambers_needed(timeline)):
        stuck = procedure.chambers_needed(timeline)
    if stuck:
        verdict.breaches.append(f"it is stuck on {stuck}, and no alarm names that: {list(timeline.alarms)}")


def failing_commands(folder):
    path, failures = str(folder.path), []
    for command in (
        ["status", path],
        ["status", path, "--json"],
        ["alarms", path, "--ack"],
        ["amend", "history", path],
        ["amend", "estimate", path, "--confidence", "90 %", "--why", "a test"],
        ["check", path],
        ["console", path],
        ["report", path],
        ["export", path, "--out", f"{path}/results.csv"],
    ):
        try:
            with (
                redirect_stdout(io.StringIO()),
                redirect_stderr(io.StringIO()),
                patch.object(sys, "stdin", None),
                patch("daq.cli.operate.log_to"),
            ):
                assert not app(command, standalone_mode=False)
        except Exception:
            failures.append(f"{command[0]} fails: {traceback.format_exc()}")
    return failures
