"""A sensor that lies."""

import csv

import pytest

from daq.rules.cycles import achieved
from daq.services.chambers.requests import ask_of_chamber
from daq.store.kinds import Action, AlarmType, EventType
from daq.store.records import AlarmRecord, Temperature
from tests.daq.commands import sealbench
from tests.daq.rehearsal import HOUR, MINUTE, count_true_cycles, cycle, logged_every, small_plan, staged

OVEN = "oven-A"
PLAN = small_plan({"A": ("70 °C", ["20 h"])})


@pytest.fixture
def stage(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("1 min")) as opened, opened.running():
        opened.play_until_in("A")
        opened.pass_time(10 * MINUTE)
        yield opened


def oven_of(stage):
    with stage.chamber(OVEN) as oven:
        return oven


def release(stage):
    ask_of_chamber(stage.campaign, OVEN, EventType.RELEASED, "Ana", "it is repaired")
    stage.pass_time(0 * HOUR)


@pytest.mark.parametrize("shown", [900, 250, 150])
def test_a_wild_reading_is_stored_and_doubted_but_does_not_age(stage, shown):
    stage.fault(OVEN, "sensor-shows", str(shown), lasting=5 * MINUTE)
    assert {AlarmType.SENSOR, AlarmType.AGEING_UNCERTAIN, AlarmType.STOPPED} <= stage.alarms().keys()
    assert stage.status().to_dict()["chambers"] == [{"name": OVEN, "temperature_c": None}]
    stage.pass_time(20 * MINUTE)
    assert len(stage.store.where(Temperature, Temperature.temperature_c == shown)) == 5
    assert 0.15 < stage.hours_aged("A") < stage.true_hours("A") + 0.09  # its record lags by up to five minutes
    assert AlarmType.SENSOR not in stage.alarms()


def test_every_command_reports_a_wild_reading(stage, tmp_path):
    stage.fault(OVEN, "sensor-shows", "900", lasting=5 * MINUTE)
    assert "900.0 °C, DOUBTED" in sealbench("status", tmp_path).out
    assert "is not believed" in sealbench("console", tmp_path).out
    assert sealbench("report", tmp_path).code == sealbench("export", tmp_path, "--out", tmp_path / "e.csv").code == 0
    assert "Times when a sensor was not believed" in (tmp_path / "report.html").read_text("utf-8")
    with (tmp_path / "e-temperatures.csv").open(encoding="utf-8-sig") as file:
        assert [row["temperature_C"] for row in csv.DictReader(file) if row["doubted"] == "yes"] == ["900.0"] * 5
    assert sealbench("amend", "end", "A", tmp_path, "--why", "enough").code == 0


@pytest.mark.parametrize(("shown", "within_min"), [(23, 5), (5, 5), (55, 20), (66, 20)])
def test_a_sensor_stuck_low_has_the_heat_taken_off_soon(stage, shown, within_min):
    stage.fault(OVEN, "sensor-shows", str(shown))
    stage.pass_time(within_min * MINUTE)
    oven = oven_of(stage)
    assert oven.setpoint_c < shown and 70 < oven.sensor_c < 70 + within_min
    stage.pass_time(35 * MINUTE)
    assert "has confirmed it" in stage.alarms()[AlarmType.STOPPED] and AlarmType.SENSOR in stage.alarms()


def test_a_stop_that_cannot_get_below_the_sensor_is_not_called_confirmed(stage):
    stage.fault(OVEN, "sensor-shows", "-250")
    stage.pass_time(2 * MINUTE)
    assert "Switch it off by hand" in stage.alarms()[AlarmType.STOPPED]


def test_a_chamber_that_is_released_with_its_sensor_still_stuck_is_stopped_again(stage):
    stage.fault(OVEN, "sensor-shows", "23")
    stage.pass_time(5 * MINUTE)
    release(stage)
    assert oven_of(stage).setpoint_c == 70
    stage.pass_time(17 * MINUTE)
    assert len(stage.events(EventType.SHUT_DOWN)) == 2
    stage.fault(OVEN, "none")
    stage.pass_time(40 * MINUTE)
    release(stage)
    stage.pass_time(30 * MINUTE)
    assert stage.alarms().keys() == {AlarmType.AGEING_UNCERTAIN} and oven_of(stage).setpoint_c == 70


@pytest.mark.parametrize(("really", "decimals", "found_within_h"), [("25", 1, 1.2), ("110", 1, 1.2), ("25", 0, 3)])
def test_a_frozen_sensor_fails_its_test_and_its_time_is_left_out(tmp_path, really, decimals, found_within_h):
    with staged(tmp_path, PLAN, edit_bench=logged_every("2 min")) as stage:
        stage.simulation.wires[f"chambers.{OVEN}"].emulator.decimals = decimals
        stage.play_until_in("A")
        stage.fault(OVEN, "sensor-frozen", really)
        for _ in range(2):  # a restart forgets nothing
            with stage.running():
                stage.pass_time(found_within_h * HOUR * (0.4 if _ == 0 else 0.6))
        assert "stood still" in stage.alarms()[AlarmType.SENSOR] and oven_of(stage).setpoint_c == 23
        assert stage.hours_aged("A") < 0.1


@pytest.mark.parametrize("decimals", [0, 1])
def test_a_steady_oven_passes_its_tests_which_become_rare(tmp_path, decimals):
    with staged(tmp_path, PLAN, edit_bench=logged_every("10 min")) as stage:
        stage.steady_the_sensors()
        stage.simulation.wires[f"chambers.{OVEN}"].emulator.decimals = decimals
        stage.play_until()
        assert stage.store.where(AlarmRecord) == [] and 1 <= len(stage.events(EventType.SENSOR_TEST_BEGUN)) <= 5
        (stay,) = stage.timeline.stays["A"]
        assert (
            min(each.temperature_c for each in stage.store.where(Temperature) if stay.began < each.at < stay.ended)
            >= 69
        )
        assert stage.true_hours("A") == pytest.approx(20, rel=0.005)


def test_a_sensor_that_froze_just_before_the_end_is_found_before_its_chamber_is_let_go(tmp_path):
    with (
        staged(tmp_path, small_plan({"A": ("70 °C", ["1 h"])}), edit_bench=logged_every("1 min")) as stage,
        stage.running(),
    ):
        stage.play_until_in("A")
        stage.pass_time(40 * MINUTE)
        stage.fault(OVEN, "sensor-frozen", "25")
        stage.play_until(lambda timeline: timeline.last_step("A")[1] is Action.PUT_AWAY)
        stage.pass_time(10 * MINUTE)
        assert stage.timeline.finished_at is None and AlarmType.AGEING_UNCERTAIN in stage.alarms()
        assert stage.hours_aged("A") == pytest.approx(40 / 60, abs=0.1)


def test_a_frozen_sensor_that_comes_back_with_a_leap_makes_the_ageing_time_uncertain(stage):
    stage.fault(OVEN, "sensor-frozen", "25", lasting=25 * MINUTE)
    stage.pass_time(2 * MINUTE)
    assert "its sensor was frozen" in stage.alarms()[AlarmType.AGEING_UNCERTAIN]


def test_an_opened_door_is_believed(stage):
    for _ in range(4):
        oven_of(stage).sensor_c -= 12
        stage.pass_time(MINUTE)
    stage.pass_time(28 * MINUTE)
    assert stage.store.where(AlarmRecord) == []


def test_a_wild_reading_is_no_part_of_a_cycle(tmp_path):
    with (
        staged(tmp_path, small_plan({"A": (cycle(), ["8 h"])}), edit_bench=logged_every("5 min")) as stage,
        stage.running(),
    ):
        truth = count_true_cycles(stage.lab, "A")
        stage.play_until_in("A")
        stage.pass_time(HOUR)
        stage.fault(OVEN, "sensor-shows", "900", lasting=10 * MINUTE)
        stage.pass_time(20 * MINUTE)
        release(stage)
        stage.play_until()
        timeline = stage.timeline
        assert timeline.stays["A"][0].counted_cycles == len(truth) == 2
        assert achieved(timeline, timeline.plan.groups[0]).high_c == pytest.approx(70, abs=0.3)
