import pytest

from daq.rules.ageing import age_at
from daq.services.corrections.readings import void
from daq.store.kinds import AlarmType
from daq.store.records import Reading, Step
from tests.daq.commands import Command, assert_nothing_is_missing, sealbench
from tests.daq.rehearsal import HOUR, ONE_OVEN, logged_every, small_plan, staged


def test_a_rig_runs_to_its_estimate_with_no_operator(tmp_path):
    # Seconds apart at this speed, so that a busy machine does not have them merged.
    groups = {f"{celsius}C": (f"{celsius} °C", ["12 h", "24 h", "48 h"]) for celsius in (80, 90, 100)}
    (tmp_path / "rig.toml").write_text(small_plan(groups, rig=True, force=2, specimens=3), encoding="utf-8")
    with Command("simulate", tmp_path / "c", "--plan", tmp_path / "rig.toml", "--speed", 15000) as simulator:
        simulator.expect("ready")
        assert sealbench("run", tmp_path / "c").code == 0
    assert_nothing_is_missing(tmp_path / "c", inspections=9, readings_in_each=3 * 2, groups=3)
    assert sealbench("status", tmp_path / "c", "--json").json["estimate"]["life_years"] > 0


def test_a_late_reading_counts_the_time_that_really_passed(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN, rig=True)) as stage:
        stage.play_until_in("70C")
        stage.pass_time(7 * HOUR)
        stage.play_until()
        timeline = stage.timeline
        assert {step.action.value for step in stage.store.where(Step)} == {"open", "read", "put-away"}
    assert [age_at(timeline, timeline.plan.groups[0], n) / HOUR for n in (1, 2)] == pytest.approx([7, 12], abs=0.1)


def test_a_dead_cell_raises_an_alarm_and_the_others_go_on(tmp_path, monkeypatch):
    monkeypatch.setattr("daq.services.runner.rig._RETRY", HOUR / 6)
    with staged(tmp_path, small_plan(ONE_OVEN, rig=True)) as stage, stage.running():
        stage.play_until_in("70C")
        emulator = stage.simulation.wires["load_cells.70C-1"].emulator
        emulator.answer = lambda request: b"*10\r\n"
        stage.play_until_in("70C", stay=1)
        del emulator.answer
        stage.play_until()
        read = [(reading.specimen, reading.inspection) for reading in stage.store.where(Reading)]
        assert stage.alarm_changes(AlarmType.LOST_LINK) == ["raised", "cleared"]
    assert read == [("70C-1", 0), ("70C-2", 0), ("70C-2", 1), ("70C-1", 2), ("70C-2", 2)]


def test_a_force_that_rises_is_an_alarm_and_a_warning_until_it_is_voided(tmp_path):
    plan = small_plan({"A": ("110 °C", ["30 h", "31 h", "32 h"]), "B": ("50 °C", ["40 h"])}, rig=True)
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until_in("A", stay=1)
        stage.fault("A-1", "swap", "B-1")
        stage.play_until_in("A", stay=2)
        assert "A-1 shows more force" in stage.alarms()[AlarmType.SENSOR]
        stage.fault("A-1", "none")
        stage.pass_time(0 * HOUR)
        assert "A-1 at inspection 2" in str(stage.status().estimate.warnings)
        stage.amend(lambda amender: void(amender, "A-1", 2))
        stage.play_until_in("A", stay=2)
        stage.pass_time(HOUR / 2)
        assert stage.alarms() == {} and "out-of-line" not in str(stage.status().estimate.warnings)


@pytest.mark.parametrize(
    ("fault", "why"), [(("sensor-shows", "20"), "not believed"), (("hunting", "4"), "longer than")]
)
def test_heat_before_the_baseline_makes_the_ageing_time_uncertain(tmp_path, fault, why):
    with staged(tmp_path, small_plan(ONE_OVEN, rig=True), edit_bench=logged_every("5 min")) as stage, stage.running():
        stage.fault("oven-70C", *fault, lasting=8 * HOUR)
        sealbench("chamber", "release", "oven-70C", tmp_path, "--why", "repaired")
        stage.pass_time(0 * HOUR)
        stage.play_until_in("70C")
        assert why in stage.alarms()[AlarmType.AGEING_UNCERTAIN].partition("before the baseline")[0]
