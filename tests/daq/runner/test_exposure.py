import math
import time
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from statistics import median

import pytest

from daq.rules.ageing import age_at
from daq.services.alarms.acknowledge import acknowledge
from daq.services.campaign.measurements import Measurements
from daq.services.chambers.requests import ask_of_chamber
from daq.services.corrections.amend import amend
from daq.services.estimation import life
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Temperature
from tests.daq.rehearsal import HOUR, logged_every, small_plan, staged

OVEN = "oven-70C"
PLAN = small_plan({"70C": ("70 °C", ["20 h", "30 h"])})


def cut_the_power(stage, duration, chamber=OVEN):
    with stage.chamber(chamber) as oven:
        oven.switched_on = False
    stage.pass_time(duration)
    with stage.chamber(chamber) as oven:
        oven.switched_on = True


def codes(stage):
    return [warning.code for warning in stage.status().estimate.warnings]


def test_a_two_day_outage_biases_nominal_time_but_not_the_logged_exposure(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.loop._CLOSE_WATCH", timedelta(minutes=20))
    groups = {"60C": ("60 °C", ["2 d", "4 d", "7 d"]), "70C": ("70 °C", ["12 h", "1 d", "2 d"])}
    plan = small_plan({**groups, "80C": ("80 °C", ["6 h", "12 h", "1 d"])}, specimens=3, thickness=4)
    with staged(tmp_path / "steady", plan) as stage:
        stage.play_until()
        undisturbed = stage.status().estimate.life_years
    with staged(tmp_path / "outage", plan) as stage, stage.running():
        stage.play_until_in("60C", stay=1)
        with stage.chamber("oven-60C") as oven:
            oven.switched_on = False
        back_on = stage.clock.now() + 48 * HOUR
        stage.play_until(lambda _: stage.clock.now() >= back_on)
        with stage.chamber("oven-60C") as oven:
            oven.switched_on = True
        ask_of_chamber(stage.campaign, "oven-60C", EventType.RELEASED, "Ana", "its heater is repaired")
        stage.play_until()
        timeline, ours = stage.timeline, stage.status().estimate.life_years
        assert "exposure-adjusted" in codes(stage)
        stay = timeline.stays["60C"][1]
        assert (stay.ended - stay.began) / HOUR == pytest.approx(48 + 48, abs=2)  # the schedule has shifted
        stay.surplus_s = 0
        by_nominal_time = life.findings_of(
            timeline, Measurements(stage.store, timeline.plan).values
        ).estimate.life_years
    assert ours == pytest.approx(undisturbed, rel=0.15)
    assert by_nominal_time > 1.5 * undisturbed


def test_an_excursion_counts_as_equivalent_time(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("10 min")) as stage, stage.running():
        stage.play_until_in("70C")
        stage.pass_time(10 * HOUR)
        samples = stage.store.where(Temperature)
        assert stage.hours_aged("70C") == pytest.approx(10, abs=0.02)
    with staged(tmp_path / "hot", PLAN, edit_bench=logged_every("10 min")) as stage, stage.running():
        stage.play_until_in("70C")
        emulator = stage.simulation.wires[f"chambers.{OVEN}"].emulator
        true_read = emulator.read
        emulator.read = lambda register: true_read(register) + 50 * (register == 100)
        stage.pass_time(10 * HOUR)
        five_kelvin_warmer = math.exp(90 / 8.314e-3 * (1 / 343.15 - 1 / 348.15))
        assert stage.hours_aged("70C") == pytest.approx(10 * five_kelvin_warmer, abs=0.2)
    # A reading that stands still is looked at again sooner.
    intervals = [later.at - earlier.at for earlier, later in pairwise(samples[-50:])]
    assert max(intervals) == median(intervals) == timedelta(minutes=10)


def test_restarts_neither_lose_nor_double_exposure(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.loop._CLOSE_WATCH", timedelta(minutes=3))
    ages = []
    for restarts in (1, 6):
        with staged(tmp_path / f"{restarts}", PLAN, edit_bench=logged_every("3 min")) as stage:
            stage.play_until_in("70C")
            with stage.chamber(OVEN) as oven:
                oven.switched_on = False
            for _ in range(restarts):
                with stage.running():
                    stage.pass_time(0.6 * HOUR / restarts)
            ages.append(stage.hours_aged("70C"))
    assert ages[0] == pytest.approx(ages[1], abs=0.01) and 0.2 < ages[0] < 0.7


def test_a_gap_with_the_oven_unchanged_is_recorded_and_taken_as_held(tmp_path):
    with staged(tmp_path, PLAN) as stage:
        stage.play_until_in("70C")
        stage.pass_time(15 * HOUR)
        stage.play_until()
        (gap,) = stage.events(EventType.GAP)
        assert gap.value == pytest.approx(70, abs=0.3) and 15 * HOUR <= gap.at - gap.since <= 16 * HOUR
        assert "exposure-assumed" in codes(stage) and "exposure-adjusted" not in codes(stage)


def test_an_oven_found_cold_after_a_gap_is_taken_as_off_before_anything_is_opened(tmp_path):
    with staged(tmp_path, PLAN) as stage:
        stage.play_until_in("70C")
        cut_the_power(stage, 48 * HOUR)
        stage.pass_time(timedelta(minutes=10))
        with stage.running():
            assert stage.timeline.last_step("70C")[0] == 0 and stage.hours_aged("70C") < 0.5
            stage.play_until()
        assert [gap.value for gap in stage.events(EventType.GAP)] == [23]
        assert stage.alarm_changes(AlarmType.AGEING_UNCERTAIN) == ["raised"]  # and the end does not clear it
        assert acknowledge(stage.campaign, "Ana") == 1 and stage.timeline.alarms == {}
        assert age_at(stage.timeline, stage.timeline.plan.groups[0], 1) / HOUR == pytest.approx(20, abs=0.1)


def test_a_door_opened_at_the_end_of_a_gap_does_not_erase_it(tmp_path):
    with staged(tmp_path, PLAN) as stage:
        stage.play_until_in("70C")
        stage.pass_time(15 * HOUR)
        with stage.chamber(OVEN) as oven:
            oven.sensor_c = 67.5
        stage.steady_the_sensors()
        with stage.running():
            assert stage.hours_aged("70C") == pytest.approx(12, abs=0.2)
            assert acknowledge(stage.campaign, "Ana") == 1
            stage.pass_time(0 * HOUR)
            assert stage.alarm_changes(AlarmType.AGEING_UNCERTAIN) == ["raised", "acknowledged", "cleared"]


def test_one_wild_sample_adds_no_days(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("1 min")) as stage, stage.running():
        stage.play_until_in("70C")
        with stage.chamber(OVEN) as oven:
            oven.sensor_c = 200
        stage.player.wait(None)
        oven.sensor_c = 70
        stage.pass_time(HOUR / 2)
        assert max(sample.temperature_c for sample in stage.store.where(Temperature)) > 190
        assert stage.hours_aged("70C") < 0.6


def test_no_inspection_opens_on_time_that_a_silent_chamber_may_have_spent_cold(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.loop._CLOSE_WATCH", HOUR)
    with staged(tmp_path, PLAN) as stage, stage.running():
        stage.play_until_in("70C")
        emulator = stage.simulation.wires[f"chambers.{OVEN}"].emulator
        emulator.sensor_broken = True
        stage.pass_time(25 * HOUR)
        assert stage.timeline.last_step("70C")[0] == 0
        amend(stage.campaign, "Ana", "it is hot", lambda amender: amender.add_inspection("70C", None))
        stage.pass_time(0 * HOUR)
        stage.play_until(lambda timeline: timeline.stays["70C"][0].ended)
        stage.pass_time(0 * HOUR)
        assert stage.alarm_changes(AlarmType.AGEING_UNCERTAIN) == ["raised"]


@pytest.mark.parametrize("eve", [datetime(2099, 3, 28, 15, tzinfo=UTC), datetime(2099, 10, 24, 15, tzinfo=UTC)])
def test_a_change_of_daylight_saving_changes_nothing(tmp_path, in_berlin, eve):
    with staged(tmp_path, PLAN) as stage:
        stage.clock.skip_to(eve)
        stage.play_until()
        stay = stage.timeline.stays["70C"][0]
        log = [sample.at for sample in stage.store.where(Temperature) if stay.began < sample.at < stay.ended]
    assert stay.began.astimezone().utcoffset() != stay.ended.astimezone().utcoffset()
    assert (stay.ended - stay.began) / HOUR == pytest.approx(20, abs=0.05)
    assert len(log) >= 20 and max(later - earlier for earlier, later in pairwise(log)) == HOUR


@pytest.fixture
def in_berlin():
    if not hasattr(time, "tzset"):
        pytest.skip("the time zone cannot be changed here")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()
