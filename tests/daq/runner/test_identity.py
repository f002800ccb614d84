"""Cables that lead to the wrong chamber."""

from contextlib import ExitStack

import pytest

from daq.store.kinds import AlarmType, EventType
from daq.store.records import Temperature
from drivers.chambers.watlow_f4 import WatlowF4
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import HOUR, MINUTE, logged_every, small_plan, staged

PLAN = small_plan({"A": ("70 °C", ["20 h"]), "B": ("80 °C", ["20 h"])})


@pytest.fixture
def stage(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("5 min")) as opened:
        yield opened


def setpoints(stage):
    return [chamber.setpoint_c for chamber in stage.lab.state.chambers.values()]


@pytest.mark.parametrize("tells_who_it_is", [True, False])
@pytest.mark.parametrize("over_a_restart", [True, False])
def test_swapped_cables_change_no_setpoint_and_log_nothing(stage, monkeypatch, tells_who_it_is, over_a_restart):
    if not tells_who_it_is:
        monkeypatch.setattr(WatlowF4, "identify", lambda _: None)
    with ExitStack() as runner:
        runner.enter_context(stage.running())
        stage.play_until_in("B")
        if over_a_restart:
            runner.close()
        stage.fault("oven-A", "swap", "oven-B")
        if over_a_restart:
            runner.enter_context(stage.running())
        stage.pass_time(HOUR / 2)
        assert setpoints(stage) == [70, 80] and stage.alarm_changes(AlarmType.WRONG_CHAMBER) == ["raised"] * 2
        assert stage.store.where(Temperature, Temperature.chamber == "oven-A", Temperature.temperature_c > 71) == []
        stage.fault("oven-A", "none")
        stage.pass_time(2 * MINUTE)
        assert stage.alarms().keys() == {AlarmType.AGEING_UNCERTAIN} and setpoints(stage) == [70, 80]


def test_a_stop_is_not_sent_to_another_chamber(stage, tmp_path):
    stage.play_until_in("B")
    stage.fault("oven-A", "swap", "oven-B")
    outcome = sealbench("chamber", "stop", "oven-A", tmp_path, "--why", "smoke")
    assert outcome.code == 1 and 'leads to chamber "oven-B"' in outcome.out
    with stage.running():
        assert setpoints(stage) == [70, 80] and "accept" not in stage.alarms()[AlarmType.WRONG_CHAMBER]
        assert "Correct the cables" in refused("chamber", "accept", "oven-B", tmp_path, "--why", "it looks right")
        stage.fault("oven-A", "none")
        stage.pass_time(2 * MINUTE)
    assert setpoints(stage) == [23, 80]


def test_a_new_controller_is_set_once_someone_vouches_for_it(stage, tmp_path):
    stage.play_until_in("B")
    assert "not in doubt" in refused("chamber", "accept", "oven-A", tmp_path, "--why", "new")
    emulator = stage.simulation.wires["chambers.oven-A"].emulator
    emulator.read = lambda register: 99 if register == 2 else type(emulator).read(emulator, register)
    emulator.chamber.setpoint_c = 23
    with stage.running():
        assert "serial number 12-99" in stage.alarms()[AlarmType.WRONG_CHAMBER] and setpoints(stage) == [23, 80]
        assert sealbench("chamber", "accept", "oven-A", tmp_path, "--why", "new").code == 0
        stage.pass_time(2 * MINUTE)
        assert stage.alarms() == {} and setpoints(stage) == [70, 80]
    assert "12-99" in stage.events(EventType.IDENTIFIED)[-1].detail


def test_without_a_serial_number_only_a_setpoint_changed_a_moment_ago_is_put_back(stage, monkeypatch):
    monkeypatch.setattr(WatlowF4, "identify", lambda _: None)
    oven = stage.lab.state.chambers["oven-A"]
    with stage.running():
        stage.play_until_in("B")
        oven.setpoint_c = 40
        stage.pass_time(HOUR / 2)
        assert oven.setpoint_c == 70 and stage.alarms() == {}
    oven.setpoint_c = 100
    stage.pass_time(HOUR)
    with stage.running():
        assert oven.setpoint_c == 100 and "is there already" in stage.alarms()[AlarmType.WRONG_CHAMBER]
