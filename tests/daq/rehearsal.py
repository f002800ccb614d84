"""Small simulated campaigns, played through the real drivers, scheduler and store on a clock that jumps."""

import json
import time
from contextlib import contextmanager
from datetime import timedelta

from config.document import Document
from daq.rules.ageing import age_now
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.campaign.opening import open_campaign
from daq.services.corrections.amend import amend
from daq.services.status import read_status
from daq.simulated.bench import simulated_campaign
from daq.simulated.connection import campaign_folder
from daq.simulated.demo import DemoPlayer
from daq.store.records import AlarmRecord, Event

HOUR = timedelta(hours=1)
MINUTE = timedelta(minutes=1)
THREE_OVENS = {"80C": ("80 °C", ["4 h", "10 h", "20 h"]), "90C": ("90 °C", ["2 h", "5 h", "10 h"])} | {
    "100C": ("100 °C", ["1 h", "2 h", "4 h"])
}
ONE_OVEN = {"70C": ("70 °C", ["4 h", "12 h"])}


def cycle(low=-35, high=70, ramp=15):
    return f'{{ low = "{low} °C", high = "{high} °C", ramp = "{ramp} K/min", cold_hold = "60 min", period = "4 h" }}'


def small_plan(
    groups=THREE_OVENS, *, specimens=2, thickness=2, force=0, chamber=None, rig=False, more="", name="small"
):
    """`groups` maps a name to its temperature or `cycle(...)` and its inspections. `chamber` puts all in one."""
    cycling = any(condition.startswith("{") for condition, _ in groups.values())
    waits = 'conditioning = "1 h"\nbaseline_rest = "30 min"\ncooling = "20 min"\nrest = "10 min"'
    text = f"""\
name = {json.dumps(name, ensure_ascii=False)}
[seal]
material = "NBR"
cord = "3.5 mm"
squeeze = "30 %"
[specimens]
per_group = {specimens}
thickness_points = {0 if rig else thickness}
force_points = {force or int(rig)}
{"[rig]" if rig else "[timing]"}
{'settling = "10 min"' if rig else waits}
[stability]
tolerance = "{2 if cycling else 1} K"
stable_for = "10 min"
[limits]
{'set = "31 %"' if thickness and not rig else ""}
{'force = "80 %"' if force or rig else ""}
[storage]
temperature = "25 °C"
{'swing = "10 K"' if cycling else ""}
{more}
"""
    for group, (condition, inspections) in groups.items():
        held = f"cycle = {condition}" if cycling else f'temperature = "{condition}"'
        names = (json.dumps(each, ensure_ascii=False) for each in (group, chamber or f"oven-{group}"))
        text += "[[groups]]\nname = {}\nchamber = {}\n".format(*names)
        text += f"{held}\ninspections = {json.dumps(inspections)}\n"
    return text


class Stage:
    """A simulated lab with its campaign. Outside `running`, the runner is down and the lab goes on."""

    def __init__(self, folder, simulation, campaign):
        self.folder, self.simulation, self.campaign = folder, simulation, campaign
        self.lab, self.clock, self.store = simulation.lab, simulation.lab.clock, campaign.store
        self.player = None

    @contextmanager
    def running(self):
        self.campaign.clock.resume()  # as a program that has just started must
        with DemoPlayer(self.campaign, self.lab).running() as self.player:
            yield self.player
        self.player = None

    @property
    def timeline(self):
        return self.campaign.timeline()

    def play_until(self, reached=lambda timeline: False):
        """Or to the end."""
        if self.player is None:
            with self.running():
                return self.play_until(reached)
        for _ in range(50_000):
            self.player.recorder.timeline.refresh()
            if self.player.runner.finished.is_set() or reached(self.player.recorder.timeline):
                return None
            self.player.step()
        raise AssertionError("the campaign gets no further")

    def play_until_in(self, group, stay=0):
        self.play_until(lambda timeline: len(timeline.stays[group]) > stay)

    def pass_time(self, duration):
        """With nobody at the console."""
        until = self.clock.now() + duration
        while self.player and self.clock.now() < until:
            self.player.wait(self.campaign.clock.now() + (until - self.clock.now()))
        self.clock.skip_to(until)
        if self.player:
            self.player.wake(self.player.runner.schedule.jobs)

    @contextmanager
    def chamber(self, name):
        """The physical chamber, brought up to the present."""
        with self.lab.present():
            yield self.lab.state.chambers[name]

    def let_the_clock_run(self, speed):
        vars(self.clock).update(speed=speed, _real_start=time.monotonic())

    def fault(self, instrument, kind, value=None, *, lasting=None):
        self.simulation.set_fault(instrument, kind, value)
        if lasting is not None:
            self.pass_time(lasting)
            self.simulation.set_fault(instrument, "none")

    def hours_aged(self, group):
        timeline = self.timeline
        return age_now(timeline, timeline.plan.group(group), self.campaign.clock.now()) / HOUR

    def true_hours(self, group):
        with self.lab.present():
            return self.lab.true_ageing_s(group) / 3600

    def alarms(self):
        """The text of each that is on, by its kind."""
        return {alarm.raised.alarm_type: alarm.raised.detail for alarm in alarms_on(self.timeline).values()}

    def amend(self, draft):
        made = amend(self.campaign, "Ana", "a reason", draft)
        self.pass_time(0 * HOUR)
        return made

    def steady_the_sensors(self):
        """For a test of an exact level."""
        for chamber in self.lab.state.chambers.values():
            chamber.flicker_k = 0.0

    def events(self, event_type):
        return self.store.where(Event, Event.event_type == event_type)

    def alarm_changes(self, alarm_type):
        return [record.change.value for record in self.store.where(AlarmRecord, AlarmRecord.alarm_type == alarm_type)]

    def status(self):
        return read_status(self.folder)


@contextmanager
def staged(path, plan_text=None, *, edit_bench=lambda text: text, seed=1, speed=0, database=None):
    folder, plan = campaign_folder(path), Document("plan", plan_text or small_plan())
    with simulated_campaign(folder, plan, seed, speed, database) as (simulation, _):
        folder.bench.write_text(edit_bench(folder.bench.read_text(encoding="utf-8")), encoding="utf-8")
        with open_campaign(folder, clock=simulation.lab.clock, as_runner=True) as campaign:
            yield Stage(folder, simulation, campaign)


def finished_campaign(path, plan_text=None, seed=1):
    with staged(path, plan_text, seed=seed) as stage:
        stage.play_until()
    return stage.folder


def count_true_cycles(lab, group):
    """A list that grows by one whenever the group's simulated specimens have been through both heat and cold."""
    fixture, cycles, hot = lab.state.fixtures[group], [], False
    expose = fixture.expose

    def watch(material, seconds, temperature_c, *humidity):
        nonlocal hot
        if hot and temperature_c < -5:
            cycles.append(temperature_c)
        hot = temperature_c > 45 or (hot and temperature_c >= -5)
        expose(material, seconds, temperature_c, *humidity)

    fixture.expose = watch
    return cycles


def quickly(bench):
    """For an instrument that will be silent."""
    return bench.replace('pause = "0 s"', 'pause = "0 s"\ntimeout = "0.4 s"')


def logged_every(pace):
    return lambda bench: bench.replace('"60 min"', f'"{pace}"')


def by_hand(bench):
    """For a bench with one oven, which loses its cable."""
    start = bench.index('driver = "watlow-f4"')
    return f'{bench[:start]}driver = "manual"\n{bench[bench.index("min_temperature") :]}'
