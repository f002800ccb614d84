"""A PC whose clock is wrong, or is set."""

import csv
from datetime import UTC, datetime, timedelta

import pytest

from daq.rules import procedure
from daq.services.campaign.opening import open_campaign
from daq.services.campaign.time_sources import ComputerClock
from daq.services.corrections.clock import correct_clock
from daq.simulated.connection import campaign_folder
from daq.store.kinds import Action, AlarmType, EventType
from daq.store.records import Reading, Temperature
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import HOUR, MINUTE, by_hand, count_true_cycles, cycle, logged_every, small_plan, staged

PLAN = small_plan({"A": ("70 °C", ["4 h", "12 h"])})


@pytest.fixture
def stage(tmp_path):
    with staged(tmp_path, PLAN, edit_bench=logged_every("10 min")) as opened:
        yield opened


def due_in(stage):
    timeline = stage.timeline
    return procedure.next_step(timeline, timeline.plan.groups[0]).due_at - stage.campaign.clock.now()


def assert_dated_truly(stage):
    assert stage.campaign.clock.now() == stage.clock.now() and AlarmType.CLOCK not in stage.alarms()
    for kind in (Temperature, Reading):
        times = [record.at for record in stage.store.where(kind)]
        assert times == sorted(times) and stage.clock.now() - 40 * HOUR < times[0] and times[-1] <= stage.clock.now()


@pytest.mark.parametrize("bench", [logged_every("10 min"), by_hand], ids=["wired", "by hand"])
@pytest.mark.parametrize("step", [("behind", "1 year"), ("ahead", "1 year"), ("ahead", "5 h")], ids=" ".join)
def test_a_clock_that_is_set_while_running_moves_nothing(tmp_path, step, bench):
    with staged(tmp_path, PLAN, edit_bench=bench) as stage, stage.running():
        stage.play_until_in("A")
        stage.pass_time(2.5 * HOUR)
        stage.fault("clock", *step)
        stage.pass_time(0 * HOUR)
        assert abs(due_in(stage) - 90 * MINUTE) < MINUTE and stage.hours_aged("A") == pytest.approx(2.5, abs=0.01)
        assert step[0] in stage.alarms()[AlarmType.CLOCK] and len(stage.events(EventType.CLOCK_STEPPED)) == 1
        assert stage.status().to_dict()["groups"][0]["aged_days"] == pytest.approx(2.5 / 24, abs=0.001)
        stage.play_until_in("A", stay=1)
        stage.fault("clock", "none")
        stage.pass_time(0 * HOUR)
        assert_dated_truly(stage)
        assert stage.alarms() == {} and stage.events(EventType.GAP) == []


def test_a_rest_is_not_cut_short_by_the_clock(stage):
    with stage.running():
        stage.play_until(lambda timeline: timeline.last_step("A") == (1, Action.UNCLAMP))
        stage.fault("clock", "ahead", "8 h")
        assert stage.player.recorder.snapshot().agenda().prompts == [] and 9 * MINUTE < due_in(stage) <= 10 * MINUTE


@pytest.mark.parametrize("way", ["ahead", "behind"])
@pytest.mark.parametrize("repaired", ["while it runs", "while it is stopped"])
def test_a_start_with_the_clock_a_year_out_is_doubted_and_corrects_itself(stage, way, repaired):
    stage.play_until_in("A")
    stage.pass_time(HOUR)
    stage.fault("clock", way, "1 year")
    with stage.running():
        stage.pass_time(HOUR)
        assert stage.alarms().keys() == {AlarmType.CLOCK, AlarmType.AGEING_UNCERTAIN}
        assert stage.hours_aged("A") == pytest.approx(1, abs=0.05)  # without the hour that nobody saw
        if repaired == "while it runs":
            stage.fault("clock", "none")
            stage.pass_time(MINUTE)
    stage.fault("clock", "none")
    with stage.running():
        assert_dated_truly(stage)
        assert stage.hours_aged("A") == pytest.approx(2, abs=0.05)
        stage.play_until()
    assert stage.hours_aged("A") == pytest.approx(stage.true_hours("A"), abs=0.1)


def test_a_clock_that_is_set_right_while_the_runner_is_down_adds_no_ageing(stage):
    with stage.running():
        stage.play_until_in("A")
        stage.fault("clock", "behind", "3 d")
        stage.pass_time(HOUR)
    stage.fault("clock", "none")
    with stage.running():
        stage.pass_time(MINUTE)
        assert_dated_truly(stage)
        assert stage.hours_aged("A") == pytest.approx(1, abs=0.05)
        assert stage.alarms()[AlarmType.AGEING_UNCERTAIN].count("taken to have been set right") == 1


def test_a_long_absence_counts_once_someone_says_that_the_clock_is_right(stage, tmp_path):
    stage.play_until_in("A")
    assert "agrees with this computer's clock" in refused("amend", "clock", tmp_path, "--why", "x")
    stage.pass_time(timedelta(days=20))
    assert "amend clock" in sealbench("status", tmp_path).out
    with stage.running():
        stage.pass_time(HOUR)
        assert stage.hours_aged("A") < 1.1
        said = sealbench("amend", "clock", tmp_path, "--why", "the lab was shut").out
        assert "are dated 20 d later" in said and "has now aged 20 d 1 h" in said
        stage.pass_time(HOUR)
        assert stage.hours_aged("A") == pytest.approx(482, abs=0.1) and AlarmType.CLOCK not in stage.alarms()
    assert "cannot be undone" in refused("amend", "undo", tmp_path, "--why", "x")


def test_a_start_with_the_clock_hours_ahead_is_doubted_and_can_be_taken_back(stage):
    stage.play_until_in("A")
    stage.pass_time(MINUTE)
    stage.fault("clock", "ahead", "8 h")
    with stage.running():
        stage.pass_time(HOUR)
        assert "a wrong clock" in stage.alarms()[AlarmType.AGEING_UNCERTAIN] and stage.timeline.last_step("A")[0] == 1
        stage.fault("clock", "none")
        stage.pass_time(0 * HOUR)
        stage.amend(correct_clock)
        assert stage.hours_aged("A") == pytest.approx(1.02, abs=0.02)
        assert stage.timeline.last_step("A") == (0, Action.PUT_IN)  # it opened too soon, and is closed again
        stage.play_until()
        assert_dated_truly(stage)
    assert stage.hours_aged("A") == pytest.approx(stage.true_hours("A"), abs=0.1)


def test_a_clock_that_was_wrong_from_the_start_has_every_record_dated_anew(stage, tmp_path):
    stage.fault("clock", "ahead", "1 year")
    with stage.running():
        stage.play_until_in("A")
        stage.pass_time(HOUR)
        stage.fault("clock", "none")
        stage.pass_time(0 * HOUR)
        assert sealbench("amend", "clock", tmp_path, "--since", "start", "--why", "a new PC").code == 0
        stage.pass_time(HOUR)
        assert_dated_truly(stage)
        assert stage.hours_aged("A") == pytest.approx(2, abs=0.02) and stage.alarms() == {}
    assert sealbench("export", tmp_path, "--out", tmp_path / "e.csv").code == sealbench("report", tmp_path).code == 0
    for table in ("readings", "temperatures"):
        with (tmp_path / f"e-{table}.csv").open(encoding="utf-8-sig") as file:
            assert max(row["time_utc"] for row in csv.DictReader(file)) <= f"{stage.clock.now():%Y-%m-%d %H:%M:%S}"


def test_a_clock_a_year_ahead_adds_no_cycles(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["12 h"])})) as stage:
        truth = count_true_cycles(stage.lab, "A")
        with stage.running():
            stage.play_until_in("A")
            stage.pass_time(HOUR)
        stage.fault("clock", "ahead", "1 year")
        stage.play_until()
        assert stage.timeline.stays["A"][0].counted_cycles == len(truth) == 3


def test_on_a_server_every_pc_goes_by_the_servers_clock(tmp_path, postgres_url, monkeypatch):
    with staged(tmp_path / "model", PLAN, edit_bench=by_hand) as stage:
        before, _, after = stage.folder.bench.read_text("utf-8").partition("[simulation]")
    (tmp_path / "plan.toml").write_text(PLAN, "utf-8")
    (tmp_path / "bench.toml").write_text(f'database = "{postgres_url}"\n{before}{after[after.index("[") :]}', "utf-8")
    monkeypatch.setattr(ComputerClock, "read", lambda _: (datetime(2001, 1, 1, tzinfo=UTC), 0.0))
    with open_campaign(campaign_folder(tmp_path), as_runner=True) as campaign:
        assert abs(campaign.clock.now() - campaign.store.server_time()) < MINUTE
