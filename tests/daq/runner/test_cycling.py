from contextlib import ExitStack

import pytest

from daq.rules.cycles import achieved, shortfalls
from daq.services.chambers.requests import ask_of_chamber
from daq.services.corrections.amend import amend
from daq.services.estimation.series import extremes_of
from daq.store.kinds import Action, AlarmType, EventType
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import HOUR, count_true_cycles, cycle, quickly, small_plan, staged

ONE = small_plan({"A": (cycle(), ["12 h", "28 h"])})
EACH_CONTROLLER = small_plan({name: (cycle(low=-15, high=50), ["12 h", "20 h"]) for name in "ABC"})


def counted(stage, group="A"):
    return [stay.counted_cycles for stay in stage.timeline.stays[group]]


def starts(stage):
    return [event.value for event in stage.events(EventType.STARTING_CYCLES)]


@pytest.mark.parametrize("repeats_are_extra", [True, False])
def test_the_count_is_right_whatever_a_repeat_count_means(tmp_path, repeats_are_extra):
    with staged(tmp_path, EACH_CONTROLLER) as stage:
        assert {table.driver for table in stage.campaign.bench.chambers.values()} == {
            "watlow-f4",
            "watlow-f4t",
            "espec",
        }
        truth = {group: count_true_cycles(stage.lab, group) for group in "ABC"}
        for chamber in stage.lab.state.chambers.values():
            chamber.repeats_are_extra = repeats_are_extra
        stage.play_until()
        assert [(counted(stage, group), len(truth[group])) for group in "ABC"] == [([3, 2], 5)] * 3
        timeline = stage.timeline
        made = [achieved(timeline, group) for group in timeline.plan.groups]
    # The Espec takes whole minutes: 65 K in 4 of them.
    assert [each.down_k_per_min for each in made] == pytest.approx([15, 16.25, 15], abs=0.3)
    assert [each.cold_s / 60 for each in made] == pytest.approx([60] * 3, abs=3)
    assert [each.hot_s / 60 for each in made] == pytest.approx([171.5] * 3, abs=3)
    assert [shortfalls(timeline, group) for group in timeline.plan.groups] == [[], [], []]


def test_the_operator_is_called_only_when_the_chamber_has_parked(tmp_path):
    with staged(tmp_path, ONE) as stage:
        stage.play_until(lambda timeline: timeline.time_of("A", 1, Action.OPEN))
        with stage.chamber("oven-A") as chamber:
            assert chamber.run is None and chamber.sensor_c == pytest.approx(23, abs=1)


@pytest.mark.parametrize("away_h", [0.1, 1, 3.5, 4, 7.3])
def test_it_goes_on_with_the_pc_off_and_is_not_started_again(tmp_path, away_h):
    with staged(tmp_path, ONE) as stage:
        truth = count_true_cycles(stage.lab, "A")
        with stage.running():
            stage.play_until_in("A")
            stage.pass_time(2 * HOUR)
        stage.pass_time(away_h * HOUR)
        stage.play_until()
        assert (counted(stage), len(truth), starts(stage)) == ([3, 4], 7, [3, 4])
        assumed = "exposure-assumed" in [warning.code for warning in stage.status().estimate.warnings]
        assert assumed == (away_h > 2)


@pytest.mark.parametrize("repeats_are_extra", [True, False])
def test_a_profile_that_ends_unseen_is_counted_as_that_controller_was_seen_to_count(tmp_path, repeats_are_extra):
    with staged(tmp_path, ONE) as stage:
        truth = count_true_cycles(stage.lab, "A")
        stage.lab.state.chambers["oven-A"].repeats_are_extra = repeats_are_extra
        stage.play_until_in("A", stay=1)
        stage.pass_time(40 * HOUR)
        stage.play_until()
        assert (counted(stage), len(truth)) == ([3, 4], 7)


def test_a_first_profile_that_ends_unseen_is_never_counted_too_high(tmp_path):
    with staged(tmp_path, ONE) as stage:
        truth = count_true_cycles(stage.lab, "A")
        stage.lab.state.chambers["oven-A"].repeats_are_extra = False
        stage.play_until_in("A")
        stage.pass_time(40 * HOUR)
        stage.play_until()
        assert (counted(stage), len(truth)) == ([3, 4], 7)


@pytest.mark.parametrize("survives", [True, False])
@pytest.mark.parametrize("runner_is_up", [True, False])
def test_no_cycle_is_counted_for_a_power_cut(tmp_path, monkeypatch, survives, runner_is_up):
    monkeypatch.setattr("daq.services.runner.chamber.loop._CLOSE_WATCH", 3 * HOUR)
    plan = small_plan({"A": (cycle(), ["24 h"])})
    with staged(tmp_path, plan, edit_bench=quickly) as stage, ExitStack() as runner:
        truth = count_true_cycles(stage.lab, "A")
        runner.enter_context(stage.running())
        stage.play_until_in("A")
        stage.pass_time(5 * HOUR)
        if not runner_is_up:
            runner.close()
        with stage.chamber("oven-A") as chamber:
            chamber.profile_survives_power_cut, chamber.powered = survives, False
        stage.pass_time(9 * HOUR)
        with stage.chamber("oven-A") as chamber:
            chamber.powered = True
        stage.play_until()
        assert stage.alarm_changes(AlarmType.AGEING_UNCERTAIN)[0] == "raised"
        # With the PC off too, a profile that was lost looks like one that ran on. The alarm is all there is.
        assert (counted(stage), len(truth)) == ([6], 6 if survives or runner_is_up else 4)


def test_a_profile_ended_on_the_panel_is_not_started_again_unasked(tmp_path):
    with staged(tmp_path, ONE) as stage, stage.running():
        truth = count_true_cycles(stage.lab, "A")
        stage.play_until_in("A")
        stage.pass_time(5 * HOUR)
        with stage.chamber("oven-A") as chamber:
            chamber.stop_profile()
        stage.pass_time(1.5 * HOUR)
        assert chamber.run is None and stage.alarm_changes(AlarmType.STOPPED) == ["raised"]
        ask_of_chamber(stage.campaign, "oven-A", EventType.RELEASED, "Ana", "it was me")
        stage.pass_time(0 * HOUR)
        stage.play_until()
        assert (counted(stage), len(truth), starts(stage)) == ([3, 4], 7, [3, 2, 4])


def test_a_campaign_with_a_dead_controller_can_still_finish(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.loop._CLOSE_WATCH", HOUR)
    with staged(tmp_path, ONE) as stage, stage.running():
        stage.play_until_in("A")
        stage.pass_time(5 * HOUR)
        stage.simulation.wires["chambers.oven-A"].emulator.sensor_broken = True
        stage.pass_time(2 * HOUR)
        assert "still needed by group A" in refused("chamber", "retire", "oven-A", tmp_path, "--why", "dead")
        amend(stage.campaign, "Ana", "dead", lambda amender: amender.end_group("A"))
        stage.pass_time(0 * HOUR)
        stage.play_until(lambda timeline: timeline.last_step("A")[1] is Action.PUT_AWAY)
        assert sealbench("chamber", "retire", "oven-A", tmp_path, "--why", "dead").code == 0
        stage.pass_time(0 * HOUR)
        assert stage.timeline.finished_at and counted(stage) == [1]


def test_a_chamber_that_cannot_make_its_ramp_shows_as_such(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["12 h"])})) as stage:
        stage.lab.state.chambers["oven-A"].max_ramp_k_per_min = 6
        stage.play_until()
        warnings = {warning.code: warning.message for warning in stage.status().estimate.warnings}
        assert achieved(stage.timeline, stage.timeline.plan.groups[0]).cold_s / 60 == pytest.approx(50, abs=3)
    assert "cools at 6.0 K/min, not 15" in warnings["cycle-not-met"]
    assert "6.0, 6.0 (15)" in sealbench("status", tmp_path).out


def test_the_estimate_takes_the_temperatures_that_were_reached(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.cycling._SAMPLES_IN_A_RAMP", 2)
    with staged(tmp_path, small_plan({"A": (cycle(), ["8 h"])})) as stage:
        stage.lab.state.chambers["oven-A"].max_ramp_k_per_min = 1.4
        stage.play_until()
        assert extremes_of(stage.timeline, stage.timeline.plan.groups[0]) == pytest.approx((-22, 70), abs=3)


def test_a_chamber_that_does_not_follow_is_stopped_and_counts_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.cycling._SAMPLES_IN_A_RAMP", 1)
    with staged(tmp_path, ONE) as stage, stage.running():
        stage.play_until_in("A")
        stage.lab.state.chambers["oven-A"].max_ramp_k_per_min = 0.2
        stage.pass_time(8.5 * HOUR)
        assert counted(stage) == [0] and stage.lab.state.chambers["oven-A"].run is None
        assert stage.alarm_changes(AlarmType.STOPPED) == ["raised"]
        stage.lab.state.chambers["oven-A"].max_ramp_k_per_min = 18
        ask_of_chamber(stage.campaign, "oven-A", EventType.RELEASED, "Ana", "compressor repaired")
        stage.pass_time(0 * HOUR)
        stage.play_until()
        assert counted(stage) == [3, 4]


def test_a_pause_holds_the_profile_and_adds_no_cycles(tmp_path):
    with staged(tmp_path, ONE) as stage, stage.running():
        truth = count_true_cycles(stage.lab, "A")
        stage.play_until_in("A")
        stage.pass_time(HOUR)
        assert sealbench("chamber", "pause", "oven-A", tmp_path, "--why", "door").code == 0
        stage.pass_time(0 * HOUR)
        stage.pass_time(HOUR / 10)
        stage.clock.skip_to(stage.clock.now() + 8 * HOUR)  # the PC sleeps
        stage.pass_time(HOUR / 10)
        assert stage.lab.state.chambers["oven-A"].run.paused and counted(stage) == [0]
        assert stage.alarm_changes(AlarmType.CONTROLLER) == ["raised"]
        assert sealbench("chamber", "resume", "oven-A", tmp_path, "--why", "shut").code == 0
        stage.pass_time(0 * HOUR)
        stage.play_until()
        assert (counted(stage), len(truth), starts(stage)) == ([3, 4], 7, [3, 4])
