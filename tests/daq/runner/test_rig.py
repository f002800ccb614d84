import pytest

from daq.campaign.ageing import age_at
from daq.store.kinds import Danger
from daq.store.records import Reading, Step
from tests.daq.commands import Command, assert_nothing_is_missing, sealbench
from tests.daq.rehearsal import HOUR, ONE_OVEN, small_plan, staged


def test_a_rig_runs_to_its_estimate_with_no_operator(tmp_path):
    (tmp_path / "rig.toml").write_text(small_plan(rig=True, force=2, specimens=3), encoding="utf-8")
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
    monkeypatch.setattr("daq.runner.rig._RETRY", HOUR / 6)
    with staged(tmp_path, small_plan(ONE_OVEN, rig=True)) as stage, stage.running():
        stage.play_until_in("70C")
        front = stage.simulation.wires["load_cells.70C-1"].front
        front.answer = lambda request: b"*10\r\n"
        stage.play_until_in("70C", stay=1)
        del front.answer
        stage.play_until()
        read = [(reading.specimen, reading.inspection) for reading in stage.store.where(Reading)]
        assert stage.alarm_changes(Danger.LOST_LINK) == ["raised", "cleared"]
    assert read == [("70C-1", 0), ("70C-2", 0), ("70C-2", 1), ("70C-1", 2), ("70C-2", 2)]
