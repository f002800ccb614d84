"""The ways back that `sealbench amend` offers."""

import csv
import re
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest

from config.errors import InputError
from daq.rules import procedure
from daq.rules.results import MeasurementKey
from daq.services.campaign.measurements import Measurements
from daq.services.corrections import readings
from daq.services.corrections.true_time import find_step, give_true_time
from daq.services.corrections.undo import find_entry, undo
from daq.store.kinds import Action
from daq.text.typed_times import read_past
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import (
    HOUR,
    MINUTE,
    count_true_cycles,
    cycle,
    finished_campaign,
    logged_every,
    small_plan,
    staged,
)

IN_TURN = {"A": ("70 °C", ["2 h", "4 h"]), "B": ("70 °C", ["2 h"])}


def undo_the_last(stage, group=None, label=None):
    stage.pass_time(timedelta(seconds=1))
    return stage.amend(lambda amender: undo(amender, find_entry(amender, label, group)))


def give_time(stage, group, action, at, inspection=None):
    stage.amend(lambda amender: give_true_time(amender, find_step(amender, group, action, inspection), at))


def test_a_wrong_inspection_is_voided_after_the_end_and_brought_back(tmp_path):
    folder = finished_campaign(tmp_path, small_plan(specimens=3)).path

    def life():
        return sealbench("status", folder, "--json").json["estimate"]["life_years"]

    before = life()
    assert "no longer count" in sealbench("amend", "void", "90C", folder, "--inspection", 2, "--why", "wrong rack").out
    voided = life()
    assert sealbench("amend", "reassign", "80C-1", "80C-2", folder, "--why", "swapped").code == 0
    assert len({before, voided, life()}) == 3
    assert sealbench("export", folder, "--out", tmp_path / "e.csv").code == sealbench("report", folder).code == 0
    with (tmp_path / "e-readings.csv").open(encoding="utf-8-sig") as file:
        rows = {(row["specimen"], row["inspection"]): row for row in csv.DictReader(file)}
    counted = [rows[key]["counts_for_specimen"] for key in (("90C-1", "2"), ("80C-1", "3"), ("80C-1", "2"))]
    assert counted == ["", "80C-2", "80C-1"] and rows["90C-1", "2"]["retraction_reason"] == "wrong rack"
    assert "Readings were set aside: 90C at inspection 2." in sealbench("status", folder).out
    assert 'no group "90c"' in refused("amend", "history", folder, "--group", "90c")
    assert "wrong rack" in (folder / "report.html").read_text("utf-8")

    (label,) = re.findall(r"^(A\d+) .*no longer count", sealbench("amend", "history", folder).out, re.MULTILINE)
    assert "is undone" in sealbench("amend", "undo", folder, "--entry", label, "--why", "it was right").out
    assert "change places" in sealbench("amend", "undo", folder, "--why", "so were they").out
    assert life() == pytest.approx(before, rel=1e-9)
    assert "no entry" in refused("amend", "undo", folder, "--entry", label, "--why", "again")


def test_racks_change_places_only_if_both_were_on_the_bench(tmp_path):
    with staged(tmp_path, small_plan({"A": ("60 °C", ["2 h", "9 h"]), "B": ("90 °C", ["2 h", "5 h"])})) as stage:
        stage.play_until()
        before = Measurements(stage.store, stage.timeline.plan).values
        stage.amend(partial(readings.reassign, name="A", other="B", inspection=1, other_inspection=1))
        after = Measurements(stage.store, stage.timeline.plan).values
        for one, other in ("AB", "BA"):
            assert (
                after[MeasurementKey(f"{one}-2", 1, "thickness")]
                == before[MeasurementKey(f"{other}-2", 1, "thickness")]
            )
        with pytest.raises(InputError, match="not on the bench at the same time"):
            stage.amend(partial(readings.reassign, name="A", other="B", inspection=2, other_inspection=1))


def test_no_reading_is_given_an_ageing_time_that_its_ring_did_not_have(tmp_path):
    groups = {"A": ("70 °C", ["4 h", "30 h"]), "B": ("70 °C", ["270 min"])}
    with staged(tmp_path / "by hand", small_plan(groups)) as stage, stage.running():
        stage.play_until(lambda timeline: timeline.last_step("A") == (1, Action.CLAMP))
        stage.pass_time(10 * MINUTE)
        stage.play_until_in("A", 1)
        assert stage.timeline.last_step("B") == (1, Action.OPEN)
        stage.pass_time(5 * HOUR)
        stage.play_until(lambda timeline: timeline.last_step("B")[1] is Action.PUT_AWAY)
        for other, its_inspection, why in (
            ("B-1", 1, "same time"),
            ("A-2", 0, "one and the same"),
            ("B-1", 9, "not out"),
        ):
            with pytest.raises(InputError, match=why):
                stage.amend(
                    partial(readings.reassign, name="A-1", other=other, inspection=1, other_inspection=its_inspection)
                )
    with staged(tmp_path / "rig", small_plan(groups, rig=True)) as stage:
        stage.play_until()
        with pytest.raises(InputError, match="only its own specimens"):
            stage.amend(partial(readings.reassign, name="A", other="B", inspection=1, other_inspection=None))


def test_the_last_step_of_a_finished_campaign_can_be_undone(tmp_path):
    with staged(tmp_path, small_plan({"A": ("70 °C", ["2 h"])})) as stage:
        stage.play_until()
        assert "Start `sealbench run` again" in sealbench("amend", "undo", tmp_path, "--why", "one more look").out
        assert sealbench("amend", "again", "A-2", tmp_path, "--why", "a burr").code == 0
        assert stage.status().state == "stopped" and stage.status().readings == 6
        stage.play_until()
        assert stage.status().state == "finished" and stage.status().readings == 8


def test_a_true_time_counts_the_log_again(tmp_path):
    with (
        staged(tmp_path, small_plan({"A": ("70 °C", ["9 h"])}), edit_bench=logged_every("5 min")) as stage,
        stage.running(),
    ):
        stage.play_until_in("A")
        put_in = stage.timeline.stays["A"][0].began
        stage.fault("oven-A", "hunting", "4", lasting=2 * HOUR)
        stage.pass_time(2 * HOUR)
        assert stage.hours_aged("A") > 4.03
        give_time(stage, "A", Action.PUT_IN, put_in + 3 * HOUR)
        stage.pass_time(2 * HOUR)
        assert stage.hours_aged("A") == pytest.approx(3, abs=0.01)
        undo_the_last(stage)
        assert stage.hours_aged("A") == pytest.approx(stage.true_hours("A"), abs=0.03)
        give_time(stage, "A", Action.PUT_IN, put_in + 3 * HOUR)
        for step, when, why in (
            ("condition", "2001-01-01 10:00", "long before"),
            ("unclamp", "1 h ago", "first reading"),
        ):
            assert why in refused("amend", "time", "A", step, when, tmp_path, "--why", "x")
        assert "still to come" in refused("amend", "time", "A", "put-in", "2199-01-01 08:00", tmp_path, "--why", "x")
        assert "no step" in refused("amend", "time", "A", "take-out", "1 h ago", tmp_path, "--why", "x")
        said = sealbench("amend", "time", "A", "put-in", "5 h ago", tmp_path, "--why", "x").out
        assert "now aged 5 h 5 min, not 3 h" in said  # the hunting counts again


@pytest.mark.parametrize("upset", [False, True])
def test_time_that_comes_back_with_an_undone_true_time_is_checked(tmp_path, upset):
    with (
        staged(tmp_path, small_plan({"A": ("70 °C", ["9 h"])}), edit_bench=logged_every("5 min")) as stage,
        stage.running(),
    ):
        stage.play_until_in("A")
        put_in = stage.timeline.stays["A"][0].began
        if upset:
            stage.fault("oven-A", "hunting", "4", lasting=HOUR)
        stage.pass_time(3 * HOUR)
        give_time(stage, "A", Action.PUT_IN, put_in + 2 * HOUR)
        assert not stage.timeline.all_uncertain_ageing
        undo_the_last(stage)
        assert ["a correction adds 2 h" in doubt.detail for doubt in stage.timeline.all_uncertain_ageing] == [
            True
        ] * upset


def test_what_rests_on_a_step_keeps_it_from_being_undone_or_moved(tmp_path):
    with staged(tmp_path, small_plan(IN_TURN, chamber="oven")) as stage:
        stage.play_until_in("B")
        steps = stage.timeline.steps
        with pytest.raises(InputError, match="A later step rests on it"):
            undo_the_last(stage, label=f"S{steps['A', 1, Action.PUT_IN].id}")
        with pytest.raises(InputError, match='before "Group B, baseline: measured and clamped"'):
            give_time(stage, "B", Action.PUT_IN, stage.clock.now() - 3 * HOUR)
        give_time(stage, "B", Action.CLAMP, stage.timeline.time_of("B", 0, Action.UNCLAMP))
        with pytest.raises(InputError, match='before "Group A, inspection 2: taken out"'):
            give_time(stage, "B", Action.PUT_IN, stage.timeline.time_of("B", 0, Action.UNCLAMP) + 2 * MINUTE)


def test_cycles_that_ran_on_a_wrong_put_in_do_not_count(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["8 h"])})) as stage, stage.running():
        truth = count_true_cycles(stage.lab, "A")
        stage.play_until_in("A")
        stage.lab.handle("A", clamped=True, chamber=None)
        stage.pass_time(5 * HOUR)
        undo_the_last(stage)
        stage.play_until()
        assert stage.timeline.stays["A"][0].counted_cycles == len(truth) == 2


@pytest.mark.parametrize("by", ["undoing it", "moving it back"])
@pytest.mark.parametrize("at", [Action.PUT_IN, Action.CLAMP])
def test_a_group_whose_move_is_taken_back_keeps_its_turn(tmp_path, by, at):
    plan = small_plan({**IN_TURN, "C": ("70 °C", ["1 min"])}).replace("oven-A", "oven").replace("oven-B", "oven")
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until(lambda timeline: timeline.last_step("A") == (1, at))
        stage.amend(lambda amender: amender.move_group("A", "oven-C"))
        if by == "undoing it":
            undo_the_last(stage, "A")
        else:
            stage.amend(lambda amender: amender.move_group("A", "oven"))
        assert procedure.assigned_group(stage.timeline, "oven").name == "A"
        stage.play_until()
        assert [stay.group_name for stay in stage.timeline.stays_in["oven"]] == ["A", "A", "B"]


def test_ending_a_group_by_mistake_is_undone_with_the_inspection_that_it_opened(tmp_path):
    with staged(tmp_path, small_plan({"A": ("70 °C", ["2 h", "4 h"])})) as stage, stage.running():
        stage.play_until_in("A")
        stage.pass_time(HOUR)
        stage.amend(lambda amender: amender.end_group("A"))
        assert stage.timeline.last_step("A") == (1, Action.OPEN)
        undo_the_last(stage)
        assert stage.timeline.last_step("A") == (0, Action.PUT_IN)
        stage.play_until()
        assert stage.hours_aged("A") == pytest.approx(4, abs=0.05)


def test_the_method_can_be_changed_on_the_record(tmp_path):
    folder = finished_campaign(tmp_path, small_plan()).path
    assert "is for cycles" in refused("amend", "estimate", folder, "--method", "coffin-manson", "--why", "x")
    assert "alpha" in refused("amend", "estimate", folder, "--alpha", "0.005", "--why", "x")
    assert sealbench("amend", "estimate", folder, "--method", "kinetic", "--alpha", "0,4", "--why", "x").code == 0
    estimate = sealbench("status", folder, "--json").json["estimate"]
    assert (estimate["method"], estimate["parameters"]["alpha"]) == ("kinetic", 0.4)


NOW = datetime(2031, 5, 7, 16, 0).astimezone()  # a Wednesday


@pytest.mark.parametrize(
    ("written", "hours_ago"),
    [
        ("14:30", 1.5),
        ("１４：３０", 1.5),
        ("2:30 pm", 1.5),
        ("'yesterday 14:30'", 25.5),
        ("Mon 14:30", 49.5),
        ("wed 17:00", 167),
        ("2031/5/6 14:30", 25.5),
        ("90 min ago", 1.5),
        ("1,5 h ago", 1.5),
        ((NOW - HOUR).astimezone(UTC).isoformat(), 1),
    ],
)
def test_a_time_is_read_as_people_type_it(written, hours_ago):
    assert read_past(written, NOW) == NOW - hours_ago * HOUR


@pytest.mark.parametrize("written", ["", "20", "5 min", "2031-05-06", "06/05/2031 14:30", "25:00", "-5 min ago", "ago"])
def test_a_time_that_could_mean_several_things_is_refused(written):
    with pytest.raises(InputError, match="Write it like"):
        read_past(written, NOW)
