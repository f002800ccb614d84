"""Campaigns that are played once, and that the tests only look at."""

import json
import sys

import pytest

from daq.cli import main
from daq.services.corrections.amend import amend
from daq.services.corrections.history import Entry
from daq.services.inspection.prompts import Check, Measure, SuspectReading
from daq.services.runner.estimator import Estimator
from daq.store.records import Reading
from drivers.roles import Measurement
from tests.daq.commands import Outcome
from tests.daq.rehearsal import HOUR, cycle, finished_campaign, small_plan, staged
from tests.daq.results.pages import CHINESE, FORMULA, MARKUP

OVENS = {
    "70": ("80 °C", ["4 h", "10 h", "20 h", "30 h"]),
    CHINESE: ("90 °C", ["2 h", "5 h", "10 h", "16 h"]),
    "=max": ("100 °C", ["1 h", "2 h", "4 h", "8 h"]),
}
SETTINGS = '[estimate]\nreliability = "90 %"\nconfidence = "90 %"\nrequired_life = "10 d"'


def _with_calibration(bench):
    chamber, gauge = 'standby = "23 °C"', "[gauges.thickness]"
    bench = bench.replace(chamber, f'{chamber}\nserial = "OV-17"\ncalibration_due = 2999-01-01')
    return bench.replace(gauge, f'{gauge}\nserial = "0042"\ncalibrated = 2000-05-06\ncalibration_due = 2001-05-06')


def _next(stage, kind):
    while not isinstance(prompt := next(iter(stage.player.recorder.snapshot().agenda().prompts), None), kind):
        stage.player.step()
    return prompt


@pytest.fixture(scope="session")
def eventful(tmp_path_factory):
    """A finished campaign with awkward names, in which everything happened that a report must own up to."""
    plan = small_plan(OVENS, specimens=3, force=1, name=f"丁腈橡胶 {MARKUP}", more=SETTINGS).replace('"1 K"', '"2.5 K"')
    with staged(tmp_path_factory.mktemp("eventful"), plan, edit_bench=_with_calibration) as stage:
        with stage.running() as player:
            player.recorder.check(_next(stage, Check), 0.25)
            stage.pass_time(HOUR / 360)
            player.recorder.store(_next(stage, Measure), Measurement(3.47, b"3,47"), typed=True)
            player.recorder.undo(player.recorder.last_done(), FORMULA)
            player.recorder.store(_next(stage, Measure), Measurement(3.9, b"3.9"), typed=True)
            player.recorder.keep(_next(stage, SuspectReading), "a burr on the seam")
            player.recorder.undo(Entry((stage.store.latest(Reading),)), "deburred")
            player.recorder.write_note(f"门没有关好 {MARKUP}", None)
            stage.play_until_in("70", stay=2)
            with stage.chamber("oven-70") as chamber:
                chamber.sensor_c, chamber.max_ramp_k_per_min = 61.5, 0.1
            player.wake(player.runner.schedule.jobs)
            stage.play_until_in("70", stay=3)
        stage.pass_time(5 * HOUR)
        stage.play_until()

        def changes(amender):
            amender.withdraw_specimen("70-2", exclude=True)
            amender.correct_ageing(CHINESE, -HOUR, 2)

        amend(stage.campaign, "王工", "试样开裂", changes)
        Estimator(stage.campaign).update()
    return stage.folder


@pytest.fixture(scope="session")
def cycled(tmp_path_factory):
    swings = {"A": (-35, 50, 5), "B": (-15, 70, 5), "C": (-15, 51, 15), "D": (-35, 70, 15)}
    groups = {name: (cycle(*swing), ["8 h", "24 h", "48 h"]) for name, swing in swings.items()}
    more = 'period = "12 h"\n[estimate]\npath = "linear"\nfrequency_exponent = 0.3\nalpha = 0.5'
    return finished_campaign(tmp_path_factory.mktemp("cycled"), small_plan(groups, thickness=6, more=more))


@pytest.fixture(scope="session")
def rig(tmp_path_factory):
    """Stored in seasons, and estimated by another method than the usual."""
    seasons = 'seasons = [{temperature = "5 °C", duration = "200 d"}, {temperature = "30 °C", duration = "165 d"}]'
    plan = small_plan(rig=True, more='[estimate]\nmethod = "kinetic"\nalpha = 0.4')
    return finished_campaign(tmp_path_factory.mktemp("rig"), plan.replace('temperature = "25 °C"', seasons))


@pytest.fixture
def sealbench(monkeypatch, capsys):
    """Runs a command in this process, where the libraries are loaded already."""

    def run(*arguments):
        monkeypatch.setenv("COLUMNS", "200")
        monkeypatch.setattr(sys, "argv", ["sealbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def estimate_of(sealbench):
    return lambda folder: json.loads(sealbench("status", folder.path, "--json").out)["estimate"]
