"""Stopping a chamber with a broken sensor, no runner, no database or no room on the disk."""

import sys

import pytest

from daq.services.chambers.requests import ask_of_chamber
from daq.store.kinds import AlarmType, EventType
from tests.daq.commands import Command, refused, sealbench, wait_for
from tests.daq.rehearsal import HOUR, MINUTE, by_hand, cycle, logged_every, small_plan, staged

OVEN = "oven-A"
PLAN = small_plan({"A": ("100 °C", ["500 h"])})
needs_limits = pytest.mark.skipif(sys.platform != "linux", reason="limits another process's writing")


def stop(folder):
    return sealbench("chamber", "stop", OVEN, folder, "--why", "it smells")


def setpoint(stage):
    return stage.lab.state.chambers[OVEN].setpoint_c


def allow_writing(command, size):
    import resource

    resource.prlimit(command.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


@pytest.fixture
def stage(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("1 min")) as opened:
        opened.play_until_in("A")
        yield opened


@pytest.fixture
def fast(stage):
    """Its clock runs, for a runner that is a program of its own."""
    stage.let_the_clock_run(300)
    return stage


def test_the_runner_stops_a_chamber_whose_sensor_is_broken(fast, tmp_path):
    fast.fault(OVEN, "sensor-open")
    with Command("run", tmp_path) as runner:
        runner.expect("sensor fault")
        outcome = stop(tmp_path)
        assert (outcome.code, setpoint(fast)) == (0, 23) and "has confirmed the stop" in outcome.out
        wait_for(lambda: "has confirmed it" in fast.alarms().get(AlarmType.STOPPED, ""))


def test_with_no_runner_the_stop_goes_straight_to_the_wire(stage, tmp_path):
    stage.fault(OVEN, "sensor-open")
    assert (stop(tmp_path).code, setpoint(stage)) == (0, 23)
    assert "STOPPED by" in (shown := sealbench("status", tmp_path).out) and "has confirmed the stop" in shown
    stage.fault(OVEN, "none")
    with stage.running():
        stage.pass_time(5 * MINUTE)
    assert setpoint(stage) == 23


def test_a_stop_that_does_not_get_through_says_so_and_is_sent_again(stage, tmp_path):
    stage.fault(OVEN, "cable-out")
    outcome = stop(tmp_path)
    assert outcome.code == 1 and "NOT confirmed" in outcome.out and "BY HAND" in outcome.out
    with stage.running():
        assert "NOT confirmed" in stage.alarms()[AlarmType.STOPPED] and setpoint(stage) == 100
        stage.fault(OVEN, "none")
        stage.pass_time(2 * MINUTE)
        assert "has confirmed it" in stage.alarms()[AlarmType.STOPPED] and setpoint(stage) == 23


def test_a_chamber_that_was_too_hot_when_its_sensor_broke_is_stopped(stage):
    with stage.running():
        stage.fault(OVEN, "sensor-shows", "115", lasting=MINUTE)
        stage.fault(OVEN, "sensor-open")
        assert setpoint(stage) == 100
        stage.pass_time(MINUTE)
        assert setpoint(stage) == 23


def air_c(stage):
    with stage.chamber(OVEN) as oven:
        return oven.sensor_c


@pytest.mark.parametrize("shown", ["15", "20", "22.4", "24"])
def test_no_stop_leaves_the_heat_on_for_a_sensor_that_is_stuck_near_standby(stage, tmp_path, shown):
    stage.fault(OVEN, "sensor-shows", shown)
    for _ in range(2):
        assert stop(tmp_path).code == 0 and setpoint(stage) == int(float(shown)) - 2
    with stage.running():
        stage.pass_time(20 * MINUTE)
    assert setpoint(stage) == int(float(shown)) - 2 and air_c(stage) < 90


def test_a_stop_during_the_warming_up_goes_below_a_sensor_that_is_not_yet_doubted(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("1 min")) as stage:
        stage.fault(OVEN, "sensor-shows", "20")
        with stage.running():
            stage.pass_time(5 * MINUTE)
            ask_of_chamber(stage.campaign, OVEN, EventType.SHUT_DOWN, "Ana", "it smells")
            stage.pass_time(MINUTE)
            assert setpoint(stage) == 18


def test_a_sensor_that_sticks_just_below_standby_after_a_stop_is_found(stage, tmp_path):
    stop(tmp_path)
    stage.pass_time(8 * HOUR)
    with stage.running():
        stage.fault(OVEN, "sensor-shows", "20")
        stage.pass_time(20 * MINUTE)
        assert setpoint(stage) == 18 and "stood still at 20" in stage.alarms()[AlarmType.SENSOR]


def test_a_cycling_chamber_that_is_stopped_in_the_cold_comes_back_to_standby(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["8 h"])})) as stage:
        stage.play_until_in("A")
        stage.pass_time(3.8 * HOUR)
        assert air_c(stage) < -30
        for _ in range(2):
            assert (stop(tmp_path).code, setpoint(stage)) == (0, 23)


def test_a_stop_needs_no_database_and_outlasts_its_return(stage, tmp_path):
    database = stage.folder.database
    database.rename(tmp_path / "elsewhere")
    outcome = stop(tmp_path)
    assert (outcome.code, setpoint(stage)) == (0, 23) and "as soon as that is possible" in outcome.out
    (tmp_path / "elsewhere").rename(database)
    assert "not on record yet" in sealbench("status", tmp_path).out
    with stage.running():
        stage.pass_time(5 * MINUTE)
    (recorded,) = stage.events(EventType.SHUT_DOWN)
    assert setpoint(stage) == 23 and recorded.detail.endswith("asked for it: it smells")
    assert not list(tmp_path.glob("stop-*"))


def test_what_cannot_be_stopped_is_refused(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=by_hand) as stage:
        stage.play_until_in("A")
        assert "Switch it off by hand" in refused("chamber", "stop", OVEN, tmp_path, "--why", "x")
        assert 'did you mean "oven-A"' in refused("chamber", "stop", "oven", tmp_path, "--why", "x")


@needs_limits
def test_on_a_full_disk_a_stop_gets_through_and_status_shows_no_old_temperature(fast, tmp_path):
    with Command("run", tmp_path) as runner:
        runner.expect("Running")
        wait_for(lambda: fast.status().runner_alive)
        allow_writing(runner, 0)
        wait_for(lambda: fast.status().temperatures[OVEN].is_old)
        shown = sealbench("status", tmp_path).out
        assert "NOT KNOWN" in shown and "stable" not in shown and "100.0 °C" not in shown
        with Command("chamber", "stop", OVEN, tmp_path, "--why", "it smells", file_size_limit=0) as command:
            assert (command.wait(), setpoint(fast)) == (0, 23)
        assert "as soon as that is possible" in command.out
        allow_writing(runner, -1)
        wait_for(lambda: fast.events(EventType.STOP_CONFIRMED))


@needs_limits
def test_a_runner_that_starts_on_a_full_disk_guards_until_there_is_room(fast, tmp_path):
    fast.fault(OVEN, "sensor-shows", "120")
    with Command("run", tmp_path, file_size_limit=0) as runner:
        runner.expect("guarded, but not logged")
        runner.expect("above its limit of 110 °C")
        assert setpoint(fast) == 23 and "STORES NOTHING" in wait_for(
            lambda: "STORES NOTHING" in (shown := sealbench("status", tmp_path).out) and shown
        )
        fast.fault(OVEN, "none")
        allow_writing(runner, -1)
        runner.expect("Running")
        wait_for(lambda: fast.events(EventType.STOP_CONFIRMED))
        assert setpoint(fast) == 23


def test_a_refusal_to_start_is_logged(stage, tmp_path):
    stage.folder.bench.write_text("this is no bench", encoding="utf-8")
    message = refused("run", tmp_path)
    (log,) = stage.folder.logs.glob("run-*.log")
    assert message.strip() in log.read_text("utf-8")


def test_an_old_temperature_is_not_shown_as_the_present_one(stage):
    assert stage.status().to_dict()["chambers"][0]["temperature_c"] == pytest.approx(100, abs=0.3)
    stage.pass_time(HOUR)
    assert stage.status().to_dict()["chambers"][0]["temperature_c"] is None
