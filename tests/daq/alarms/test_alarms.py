from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from daq.services.campaign.clock import CampaignClock
from daq.services.runner.runner import Runner
from daq.store.kinds import AlarmType, EventType
from daq.store.records import AlarmRecord, Reading, Temperature
from daq.store.store import StoreError
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import HOUR, cycle, small_plan, staged

MINUTE = timedelta(minutes=1)
PLAN = small_plan({"A": ("70 °C", ["10 h", "20 h"]), "B": ("80 °C", ["20 h"])})
ON_AND_OFF = ["raised", "cleared"]


def with_alarms(text=""):
    return lambda bench: bench.replace('"60 min"', '"5 min"').replace("[simulation]", f"{text}\n[simulation]")


@pytest.fixture
def stage(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=with_alarms()) as opened, opened.running():
        opened.play_until_in("B")
        yield opened


def show_more(stage, kelvin, chamber="oven-A"):
    """As if the chamber were this much hotter than its controller can help."""
    emulator = stage.simulation.wires[f"chambers.{chamber}"].emulator
    emulator.read = lambda register: type(emulator).read(emulator, register) + round(10 * kelvin) * (register == 100)


def setpoints(stage):
    return [chamber.setpoint_c for chamber in stage.lab.state.chambers.values()]


def test_out_of_tolerance_has_a_delay_and_a_tighter_clear_level(stage, monkeypatch):
    stage.steady_the_sensors()
    monkeypatch.setattr("daq.services.runner.chamber.liveness._SAMPLES_TO_TEST", 1000)
    for kelvin, minutes, expected in [
        (-3, 25, []),  # a door left open
        (0, 10, []),
        (-3, 40, ["raised"]),
        (-0.9, 60, ["raised"]),
        (-0.5, 10, ON_AND_OFF),
    ]:
        show_more(stage, kelvin)
        stage.pass_time(minutes * MINUTE)
        assert stage.alarm_changes(AlarmType.OUT_OF_TOLERANCE) == expected


def test_over_temperature_stops_that_chamber_alone_until_it_is_released(stage, tmp_path):
    show_more(stage, 9.5)
    stage.pass_time(10 * MINUTE)
    assert setpoints(stage) == [70, 80]
    show_more(stage, 60)
    stage.pass_time(2 * MINUTE)
    assert setpoints(stage) == [23, 80]
    assert "still too hot" in refused("chamber", "release", "oven-A", tmp_path, "--why", "x")

    show_more(stage, 0)
    assert "Acknowledged by Ana" in sealbench("alarms", tmp_path, "--ack", "--operator", "Ana").out
    stage.pass_time(20 * MINUTE)
    assert stage.alarm_changes(AlarmType.OVER_TEMPERATURE) == ["raised", "acknowledged", "cleared"]
    with stage.chamber("oven-A") as oven:
        oven.setpoint_c = 70  # on the panel
    stage.pass_time(2 * MINUTE)
    assert setpoints(stage) == [23, 80]

    assert sealbench("chamber", "release", "oven-A", tmp_path, "--why", "relay replaced").code == 0
    stage.pass_time(5 * MINUTE)
    assert setpoints(stage) == [70, 80] and stage.alarm_changes(AlarmType.STOPPED)[-1] == "cleared"


def test_one_wild_sample_does_not_stop_a_chamber(stage):
    stage.pass_time(4 * MINUTE)
    show_more(stage, 60)
    while not stage.events(EventType.UNSTABLE):
        stage.player.wait(None)
    show_more(stage, 0)
    stage.pass_time(10 * MINUTE)
    assert setpoints(stage) == [70, 80] and stage.alarm_changes(AlarmType.OVER_TEMPERATURE) == []


def test_a_stopped_chamber_stays_stopped_after_a_restart(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["12 h"])}), edit_bench=with_alarms()) as stage:
        with stage.running():
            stage.play_until_in("A")
            show_more(stage, 15)
            stage.pass_time(20 * MINUTE)
        show_more(stage, 0)
        with stage.running():
            stage.pass_time(HOUR)
        assert stage.lab.state.chambers["oven-A"].run is None and setpoints(stage) == [23]
        assert [alarm["code"] for alarm in stage.status().to_dict()["alarms"]] == ["chamber-stopped"]


def test_a_chamber_is_stopped_even_while_nothing_can_be_stored(stage, monkeypatch):
    def refuse(*_):
        raise StoreError("the disk is full")

    show_more(stage, 60)
    show_more(stage, -5, "oven-B")
    with monkeypatch.context() as patch:
        patch.setattr("daq.store.store.Writer.append", refuse)
        for _ in range(8):
            stage.clock.skip_to(stage.clock.now() + 5 * MINUTE)
            for job in stage.player.runner.schedule.jobs[:2]:
                with pytest.raises(StoreError):
                    stage.player.runner.schedule.run_now([job])
        assert setpoints(stage) == [23, 80]
        assert (AlarmType.OUT_OF_TOLERANCE, "oven-B") in stage.player.runner.board.active
    show_more(stage, 0)
    stage.pass_time(10 * MINUTE)
    assert setpoints(stage) == [23, 80] and len(stage.events(EventType.SHUT_DOWN)) == 1
    assert stage.alarm_changes(AlarmType.OVER_TEMPERATURE) == ON_AND_OFF and stage.events(EventType.GAP) == []


def test_an_operator_can_stop_a_chamber(stage, tmp_path):
    assert sealbench("chamber", "stop", "oven-B", tmp_path, "--why", "it smells").code == 0
    stage.pass_time(5 * MINUTE)
    assert (
        setpoints(stage) == [70, 23] and "it smells" in stage.timeline.alarms[AlarmType.STOPPED, "oven-B"].raised.detail
    )


@pytest.mark.parametrize(("watched", "switched_on_again"), [(True, False), (False, True)])
def test_a_chamber_found_off_is_switched_on_again_only_if_a_power_cut_may_have_done_it(
    tmp_path, watched, switched_on_again
):
    def with_a_switch(bench):
        return bench.replace('"watlow-f4"', '"watlow-f4"\nrun_event = 1')

    with staged(tmp_path, PLAN, edit_bench=with_a_switch) as stage, ExitStack() as runner:
        stage.simulation.wires["chambers.oven-A"].emulator.run_event = 1
        runner.enter_context(stage.running())
        stage.play_until_in("B")
        if not watched:
            runner.close()
        with stage.chamber("oven-A") as oven:
            oven.switched_on = False
        if not watched:
            runner.enter_context(stage.running())
        stage.pass_time(1.2 * HOUR)
        assert oven.switched_on == switched_on_again
        assert bool(stage.alarm_changes(AlarmType.STOPPED)) != switched_on_again


def test_a_rarely_logged_chamber_is_still_read_each_minute(tmp_path):
    with staged(tmp_path, PLAN) as stage:
        stage.play_until_in("B")
        at_real_speed = CampaignClock(SimpleNamespace(read=stage.clock.read, speed=1), stage.store)
        stage.campaign = replace(stage.campaign, clock=at_real_speed)
        runner = Runner(stage.campaign)
        for minute in range(20):
            show_more(stage, 60 * (minute >= 17))
            stage.clock.skip_to(stage.clock.now() + MINUTE)
            runner.schedule.jobs[0].run()
            if minute == 16:
                assert stage.clock.now() - stage.store.latest(Temperature).at > 10 * MINUTE
        assert setpoints(stage) == [23, 80]


def test_cooling_down_for_the_next_group_is_no_over_temperature(tmp_path):
    groups = {"hot": ("120 °C", ["1 h"]), "cool": ("50 °C", ["1 h"])}
    with staged(tmp_path, small_plan(groups, chamber="oven")) as stage:
        stage.play_until()
        assert stage.store.where(AlarmRecord) == []


def test_a_lost_link_is_an_alarm_after_its_delay_and_then_a_gap(stage):
    emulator = stage.simulation.wires["chambers.oven-A"].emulator
    for minutes, expected in ((3, []), (30, ON_AND_OFF)):
        emulator.sensor_broken = True
        while not stage.timeline.faults:
            stage.player.wait(None)
        stage.pass_time(minutes * MINUTE)
        emulator.sensor_broken = False
        stage.pass_time(12 * MINUTE)
        assert stage.alarm_changes(AlarmType.LOST_LINK) == expected
    assert [gap.chamber for gap in stage.events(EventType.GAP)] == ["oven-A"]
    assert len(stage.events(EventType.FAULT)) == len(stage.events(EventType.FAULT_CLEARED)) == 2


def test_a_controllers_own_alarm_is_passed_on(tmp_path):
    with staged(tmp_path, small_plan({name: (cycle(), ["4 h"]) for name in "AB"})) as stage, stage.running():
        stage.simulation.wires["chambers.oven-B"].emulator.alarm = True
        stage.pass_time(5 * MINUTE)
        assert list(stage.timeline.alarms) == [(AlarmType.CONTROLLER, "oven-B")]


def test_an_inspection_is_overdue_after_two_hours(stage):
    stage.pass_time(11.5 * HOUR)
    assert stage.alarm_changes(AlarmType.OVERDUE) == []
    stage.pass_time(HOUR)
    assert stage.alarm_changes(AlarmType.OVERDUE) == ["raised"]
    stage.play_until_in("A", stay=1)
    assert stage.alarm_changes(AlarmType.OVERDUE) == ON_AND_OFF


def test_calibration_goes_with_each_reading_and_is_announced_before_and_after_it_runs_out(tmp_path):
    due = datetime.now().astimezone().date() + timedelta(days=35)

    def calibrated(bench):
        return bench + f'serial = "G-17"\ncalibrated = 2020-02-01\ncalibration_due = {due}\n'

    with staged(tmp_path, PLAN, edit_bench=calibrated) as stage:
        stage.play_until_in("A")
        assert stage.alarm_changes(AlarmType.CALIBRATION) == []
        assert {(each.serial, str(each.calibrated_on)) for each in stage.store.where(Reading)} == {
            ("G-17", "2020-02-01")
        }
        for words in (f"runs out on {due}", f"runs out on {due}", f"ran out on {due}"):
            stage.pass_time(timedelta(days=13))
            with stage.running():
                assert words in stage.timeline.alarms[AlarmType.CALIBRATION, "gauges.thickness"].raised.detail
        assert stage.alarm_changes(AlarmType.CALIBRATION) == ["raised", "raised"]


def test_low_disk_clears_only_with_room_to_spare(stage, monkeypatch):
    for free_mb, expected in ((400, ["raised"]), (550, ["raised"]), (700, ON_AND_OFF)):
        monkeypatch.setattr("shutil.disk_usage", lambda _, free=free_mb * 1e6: SimpleNamespace(free=free))
        stage.pass_time(MINUTE)
        stage.pass_time(MINUTE)
        assert stage.alarm_changes(AlarmType.LOW_DISK) == expected
