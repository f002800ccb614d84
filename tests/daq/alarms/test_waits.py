"""Nothing stalls in silence, and an alarm says what is so now."""

import shutil
import time

import pytest

from daq.services.alarms.acknowledge import acknowledge
from daq.services.campaign.opening import open_campaign
from daq.store.kinds import Action, AlarmType
from tests.daq.alarms.servers import web_server
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import (
    HOUR,
    MINUTE,
    by_hand,
    count_true_cycles,
    cycle,
    logged_every,
    quickly,
    small_plan,
    staged,
)

OVEN = "oven-A"
PLAN = small_plan({"A": ("70 °C", ["100 h", "110 h", "120 h"])})


def cut_the_power(stage, lasting):
    """With the PC off too."""
    stage.fault(OVEN, "power-cut", lasting=lasting)


def test_an_empty_oven_that_hunts_is_an_alarm(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.chamber.loop._CLOSE_WATCH", 3 * MINUTE)
    with staged(tmp_path, PLAN) as stage, stage.running():
        stage.fault(OVEN, "hunting")
        stage.play_until(lambda timeline: timeline.last_step("A") == (0, Action.UNCLAMP))
        stage.pass_time(5.5 * HOUR)
        stage.pass_time(MINUTE)
        assert "hunts" in stage.alarms()[AlarmType.WAITING] and not stage.timeline.stays["A"]
        stage.fault(OVEN, "none")
        stage.play_until_in("A")
        assert stage.alarms() == {}


def test_an_occupied_oven_that_hunts_is_one_alarm(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("1 min")) as stage, stage.running():
        stage.play_until_in("A")
        stage.fault(OVEN, "hunting", lasting=3 * HOUR)
        assert stage.alarm_changes(AlarmType.OUT_OF_TOLERANCE)[0] == "raised"
        assert {"raised", "cleared"}.isdisjoint(stage.alarm_changes(AlarmType.OUT_OF_TOLERANCE)[1:])


def test_work_that_nobody_begins_is_an_alarm(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=by_hand) as stage, stage.running():
        for expected in (set(), {AlarmType.OVERDUE, AlarmType.WAITING}):
            stage.pass_time(13 * HOUR)
            stage.pass_time(MINUTE)
            assert stage.alarms().keys() == expected


def test_a_profile_that_stands_still_is_an_alarm(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["400 h"])})) as stage, stage.running():
        stage.play_until_in("A")
        stage.pass_time(HOUR)
        with stage.chamber(OVEN) as chamber:
            chamber.run.paused = True
        stage.pass_time(5.5 * HOUR)
        stage.pass_time(MINUTE)
        assert "to run its cycles" in stage.alarms()[AlarmType.WAITING]


def test_a_program_that_goes_back_has_run_no_cycle(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["400 h"])})) as stage, stage.running():
        stage.play_until_in("A")
        stage.pass_time(2 * HOUR)
        with stage.chamber(OVEN) as chamber:
            chamber.run.index, chamber.run.elapsed_s = 0, 0.0
        stage.pass_time(HOUR)
        assert "went back" in stage.alarms()[AlarmType.AGEING_UNCERTAIN] and not stage.timeline.stays["A"][0].cycles


def test_each_power_cut_is_reported_and_only_what_was_shown_is_acknowledged(tmp_path):
    with staged(tmp_path, PLAN) as stage:
        stage.play_until_in("A")
        cut_the_power(stage, 4 * HOUR)
        with stage.running():
            stage.pass_time(HOUR)
        first = stage.timeline.alarms[AlarmType.AGEING_UNCERTAIN, "oven-A"].raised.details
        cut_the_power(stage, 60 * HOUR)
        with stage.running():
            assert stage.alarm_changes(AlarmType.AGEING_UNCERTAIN) == ["raised", "raised"]
            assert acknowledge(stage.campaign, "Ana", shown=[first]) == 0
            second = stage.timeline.alarms[AlarmType.AGEING_UNCERTAIN, "oven-A"].raised.details
            assert "gap of 4.0 h" in str(second) and "gap of 60." in str(second)
            assert acknowledge(stage.campaign, "Ana", shown=[second]) == 1
            stage.pass_time(0 * HOUR)
            assert AlarmType.AGEING_UNCERTAIN not in stage.alarms()


def test_a_power_cut_that_takes_the_pc_and_a_cycling_chamber_is_an_alarm(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["8 h"])}), edit_bench=quickly) as stage:
        truth = count_true_cycles(stage.lab, "A")
        stage.lab.state.chambers[OVEN].profile_survives_power_cut = False
        with stage.running():
            stage.play_until_in("A")
            stage.pass_time(4.5 * HOUR)
        cut_the_power(stage, 5 * HOUR)
        stage.play_until()
        assert len(truth) == 1 and "ended during a gap" in stage.alarms()[AlarmType.AGEING_UNCERTAIN]
        assert "ageing-doubted" in [warning.code for warning in stage.status().estimate.warnings]


def test_an_occupied_oven_that_left_the_bench_is_an_alarm_and_its_inspection_opens(tmp_path):
    plan = small_plan({"A": ("70 °C", ["10 h", "12 h"]), "B": ("70 °C", ["1 h"])})
    with staged(tmp_path, plan) as stage:
        stage.play_until(lambda timeline: timeline.last_step("B")[1] is Action.PUT_AWAY)
        stage.amend(lambda amender: amender.move_group("A", "oven-B"))
        bench = stage.folder.bench.read_text("utf-8")
        start = bench.index("[chambers.oven-A]")
        stage.folder.bench.write_text(bench[:start] + bench[bench.index("[", start + 1) :], "utf-8")
        assert 'has no chamber "oven-A"' in refused("check", tmp_path)
        with open_campaign(stage.folder, clock=stage.clock, as_runner=True) as stage.campaign, stage.running():
            assert stage.alarms().keys() == {AlarmType.CHAMBER_MISSING, AlarmType.AGEING_UNCERTAIN}
            stage.play_until(lambda timeline: timeline.last_step("A")[1] is Action.PUT_AWAY)
            assert "chamber retire" in stage.alarms()[AlarmType.CHAMBER_MISSING]
            assert sealbench("chamber", "retire", OVEN, tmp_path, "--why", "scrapped").code == 0
            stage.pass_time(5 * MINUTE)
            assert stage.timeline.finished_at


def test_the_alarm_for_measuring_ends_when_the_measuring_is_done(tmp_path):
    with staged(tmp_path, PLAN) as stage, stage.running():
        stage.play_until(lambda timeline: timeline.last_step("A") == (0, Action.UNCLAMP))
        stage.pass_time(3 * HOUR)
        assert "measure" in stage.alarms()[AlarmType.OVERDUE]
        stage.play_until(lambda timeline: timeline.last_step("A") == (0, Action.CLAMP))
        assert stage.alarms() == {}
        stage.pass_time(3 * HOUR)
        assert '"put in"' in stage.alarms()[AlarmType.OVERDUE]


def test_an_alarms_figures_are_kept_up_to_date_without_a_new_alarm(tmp_path, monkeypatch):
    with staged(tmp_path, PLAN) as stage, stage.running():
        usage = shutil.disk_usage(tmp_path)
        for free_mb in (400, 400, 20):
            monkeypatch.setattr("shutil.disk_usage", lambda _, free=free_mb * 1e6: usage._replace(free=free))
            acknowledge(stage.campaign, "Ana")
            stage.clock.skip_to(stage.clock.now() + HOUR)
            stage.player.wake([job for job in stage.player.runner.schedule.jobs if job.name == "alarms"])
        alarm = stage.timeline.alarms[AlarmType.LOW_DISK, "disk"]
        assert "only 20 MB" in alarm.raised.detail and alarm.acknowledged_by == "Ana"


def test_the_inspection_after_a_skipped_one_gets_its_own_reminder(tmp_path, monkeypatch):
    with web_server() as web:
        monkeypatch.setenv("HOOK", f"json://{web.address}/")
        plan = small_plan({"A": ("70 °C", ["3 h", "6 h"])})
        with (
            staged(tmp_path, plan, edit_bench=lambda b: f'{b}\n[notify]\nchannels = ["HOOK"]') as stage,
            stage.running(),
        ):
            stage.play_until_in("A")
            stage.pass_time(2.5 * HOUR)
            stage.amend(lambda amender: amender.skip_inspection("A", 3 * HOUR))
            stage.pass_time(3 * HOUR)
    assert sum("reminder" in post["title"] for post in web.posts) == 2


@pytest.mark.parametrize("channels", ['["HOOK"]', "[]"], ids=["mail is down", "there is no channel"])
def test_the_heartbeat_stops_while_an_alarm_has_reached_nobody(tmp_path, monkeypatch, channels):
    monkeypatch.setattr("daq.services.alarms.outbox._FIRST_RETRY_S", 0)
    with web_server() as mail, web_server() as monitor:
        monkeypatch.setenv("HOOK", f"json://{mail.address}/")
        monkeypatch.setenv("BEAT", f"http://{monitor.address}/")
        notify = f'\n[notify]\nchannels = {channels}\nheartbeat = "BEAT"'
        with (
            staged(tmp_path, PLAN, edit_bench=lambda bench: logged_every("1 min")(bench) + notify) as stage,
            stage.running(),
        ):
            jobs = {job.name: job for job in stage.player.runner.schedule.jobs}

            def beats():
                before, jobs["heartbeat"].work.__self__._next_s = len(monitor.gets), time.monotonic()
                for name in ("alarms", "messages", "heartbeat"):
                    if name in jobs:
                        jobs[name].run()
                return len(monitor.gets) > before

            stage.play_until_in("A")
            mail.status = 503
            assert beats()
            stage.fault(OVEN, "sensor-shows", "85")
            for _ in range(3):
                stage.player.wait(None)
            assert AlarmType.OVER_TEMPERATURE in stage.alarms() and not beats()
            mail.status = 200
            assert beats() == (channels != "[]")
            acknowledge(stage.campaign, "Ana")
            stage.player.wait(None)
            assert beats()
