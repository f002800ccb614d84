from datetime import timedelta

import pytest

from config.errors import InputError
from daq.rules.ageing import age_at
from daq.rules.forecast import forecast
from daq.services.campaign.opening import open_campaign
from daq.store.kinds import Action, EventType
from daq.store.records import EstimateRecord, Step, Temperature
from tests.daq.rehearsal import HOUR, ONE_OVEN, small_plan, staged

MINUTE = timedelta(minutes=1)


def test_an_inspection_has_its_steps_in_order_with_their_waits(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        stage.play_until()
        steps, timeline = stage.store.where(Step), stage.timeline
    assert [step.action.value for step in steps] == [
        *("open", "condition", "unclamp", "clamp", "put-in"),
        *("open", "take-out", "unclamp", "clamp", "put-in"),
        *("open", "take-out", "unclamp", "put-away"),
    ]
    taken_out, unclamped = (timeline.time_of("70C", 1, action) for action in (Action.TAKE_OUT, Action.UNCLAMP))
    assert unclamped - taken_out == 20 * MINUTE
    assert timeline.time_of("70C", 1, Action.CLAMP) - unclamped > 10 * MINUTE


def test_time_on_the_bench_does_not_count_and_lateness_does(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage, stage.running():
        stage.play_until_in("70C")
        stage.pass_time(7 * HOUR)
        stage.play_until(lambda timeline: timeline.last_step("70C") == (1, Action.UNCLAMP))
        stage.pass_time(30 * HOUR)
        stage.play_until()
        timeline = stage.timeline
    ages = [age_at(timeline, timeline.plan.groups[0], inspection) / HOUR for inspection in (1, 2)]
    assert ages == pytest.approx([7, 12], abs=0.02)


def test_groups_take_turns_and_go_in_only_when_it_is_stable(tmp_path):
    groups = {"hot": ("90 °C", ["3 h"]), "cool": ("60 °C", ["3 h"])}
    with staged(tmp_path, small_plan(groups, chamber="oven")) as stage:
        foreseen = forecast(stage.timeline, stage.clock.now())
        stage.play_until()
        hot, cool = stage.timeline.stays_in["oven"]
        log = stage.store.where(Temperature)
        with stage.chamber("oven") as oven:
            assert oven.setpoint_c == 23
        assert [event.value for event in stage.events(EventType.SETTING)] == [90, 60, 23]
    assert hot.ended < cool.began
    for stay, celsius in ((hot, 90), (cool, 60)):
        around = [sample.temperature_c for sample in log if stay.began - 10 * MINUTE <= sample.at <= stay.ended]
        assert len(around) > 2 and all(abs(each - celsius) <= 1 for each in around)
    assert abs(foreseen[-1].begins - cool.ended) < HOUR


def test_looking_ahead_does_not_change_where_a_campaign_stands(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        stage.play_until_in("70C")
        status = stage.status()
        assert status.expected_end - stage.clock.now() > 12 * HOUR
    assert status.inspections_done == 0 and status.timeline.present_stay("oven-70C").number == 0


def test_a_setpoint_is_written_once_however_often_the_runner_starts(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        stage.play_until_in("70C")
        stage.play_until_in("70C", stay=1)
        assert len(stage.events(EventType.RUNNER_STARTED)) == 2
        assert len(stage.events(EventType.SETTING)) == 1
        with stage.chamber("oven-70C") as oven:
            assert oven.setpoint_c == 70  # stopping the runner leaves it


def test_a_setpoint_changed_on_the_panel_is_put_back_on_the_record(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage, stage.running():
        stage.play_until_in("70C")
        with stage.chamber("oven-70C") as oven:
            oven.setpoint_c = 40
        stage.pass_time(2 * HOUR)
        assert oven.setpoint_c == 70
        assert stage.events(EventType.SETTING)[-1].detail == "it was found at a setpoint of 40 °C"


def test_a_setpoint_that_is_not_taken_is_not_written_every_minute(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        emulator, writes = stage.simulation.wires["chambers.oven-70C"].emulator, []
        emulator.write = lambda register, value: writes.append(register)
        with stage.running():
            stage.pass_time(2 * HOUR)
            assert writes.count(300) == 8 and "did not" in stage.timeline.faults["oven-70C"].detail
            del emulator.write
            stage.pass_time(HOUR / 2)
            assert stage.timeline.faults == {}


def test_a_failed_fit_is_recorded_and_stops_nothing(tmp_path, monkeypatch):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        monkeypatch.setattr("daq.services.estimation.life.findings_of", lambda *_: 1 / 0)
        stage.play_until()
        assert stage.timeline.finished_at
        assert stage.store.latest(EstimateRecord).estimate["warnings"][-1]["code"] == "fit-failed"
        assert stage.status().readings == 12


def test_a_simulated_campaign_cannot_become_a_real_one(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        before, _, after = stage.folder.bench.read_text(encoding="utf-8").partition("[simulation]")
        stage.folder.bench.write_text(before + after[after.index("[") :], encoding="utf-8")
        with pytest.raises(InputError, match="is simulated and stays so"):
            open_campaign(stage.folder, as_runner=True)
        assert stage.status().simulated
