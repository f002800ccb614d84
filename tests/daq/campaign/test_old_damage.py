"""Campaigns that release 0.1.0 itself damaged. Each had one group in for 4 h, and then for just over one more."""

import gzip
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

from daq.services.campaign.opening import open_campaign
from daq.services.corrections.clock import correct_clock
from daq.simulated.bench import simulated_campaign
from daq.simulated.connection import campaign_folder
from daq.store.kinds import Action, AlarmType
from tests.daq.commands import sealbench
from tests.daq.rehearsal import Stage


def unpacked(name, tmp_path):
    folder = campaign_folder(shutil.copytree(Path(__file__).parent / "damaged" / name, tmp_path / "campaign"))
    folder.database.write_bytes(gzip.decompress((folder.path / "campaign.db.gz").read_bytes()))
    return folder


@contextmanager
def resumed(folder, clock_error=None):
    with simulated_campaign(folder, None, seed=1, speed=0) as (simulation, _):
        if clock_error:
            simulation.set_fault("clock", *clock_error)
        with open_campaign(folder, clock=simulation.lab.clock, as_runner=True) as campaign:
            yield Stage(folder, simulation, campaign)


@pytest.mark.parametrize("name", ["sensor-900", "sensor-250-corrected"])
def test_days_that_a_wild_sensor_added_are_taken_out_with_an_alarm(name, tmp_path):
    folder = unpacked(name, tmp_path)
    assert "was upgraded" in sealbench("status", folder.path).err
    for _ in range(2):
        status = sealbench("status", folder.path, "--json").json
        assert status["groups"][0]["aged_days"] * 24 == pytest.approx(5.1, abs=0.1)
        (doubt,) = (alarm["message"] for alarm in status["alarms"] if alarm["code"] == "ageing-uncertain")
        assert doubt.count("cannot be true") == 1 and ("by hand is undone" in doubt) == ("corrected" in name)
    assert sealbench("report", folder.path).code == 0
    with resumed(folder) as stage:
        assert stage.timeline.last_step("A") == (1, Action.PUT_IN)
        with stage.running():
            stage.pass_time(10 * (stage.campaign.bench.log_every))
        assert sealbench("chamber", "release", "oven-A", folder.path, "--why", "repaired").code == 0
        stage.play_until()
        assert stage.hours_aged("A") == pytest.approx(12, abs=0.1) and stage.status().inspections_done == 3


def test_a_year_that_a_wrong_clock_added_is_taken_out_by_one_command(tmp_path):
    with resumed(unpacked("clock-ahead", tmp_path)) as stage, stage.running():
        assert {AlarmType.CLOCK, AlarmType.AGEING_UNCERTAIN} <= stage.alarms().keys()
        assert stage.hours_aged("A") > 365 * 24
        stage.amend(correct_clock)
        assert stage.hours_aged("A") == pytest.approx(6.2, abs=0.1) and AlarmType.CLOCK not in stage.alarms()
        stage.play_until()
        assert stage.hours_aged("A") == pytest.approx(12, abs=0.1) and stage.status().inspections_done == 3


@pytest.mark.parametrize("clock_error", [None, ("behind", "1 year")], ids=["repaired", "still behind"])
def test_a_clock_that_was_set_back_a_year_holds_up_no_inspection(tmp_path, clock_error):
    with resumed(unpacked("clock-set-back", tmp_path), clock_error) as stage, stage.running():
        started = stage.clock.now()
        assert stage.hours_aged("A") == pytest.approx(6.2, abs=0.1)
        stage.play_until()
        assert stage.hours_aged("A") == pytest.approx(12, abs=0.1) and (stage.clock.now() - started).days == 0
