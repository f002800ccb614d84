import pytest

from config.errors import InputError
from daq.rules.ageing import age_at
from daq.services.campaign.measurements import Measurements
from daq.services.corrections.amend import amend
from daq.services.estimation.series import results
from daq.store.kinds import Action, EventType
from daq.store.records import Amendment, Reading
from tests.daq.commands import refused, sealbench
from tests.daq.rehearsal import HOUR, cycle, finished_campaign, small_plan, staged

TWO_OVENS = {"A": ("70 °C", ["4 h", "12 h", "30 h"]), "B": ("80 °C", ["1 h"])}


@pytest.fixture
def stage(tmp_path):
    with staged(tmp_path, small_plan(TWO_OVENS)) as opened, opened.running():
        opened.play_until_in("A", stay=1)
        yield opened


def change(stage, draft):
    amend(stage.campaign, "Ana", "a reason", draft)
    if stage.player:
        stage.pass_time(0 * HOUR)


def hours_at_the_end(stage, name="A"):
    stage.play_until()
    timeline = stage.timeline
    group = timeline.plan.group(name)
    return [round(age_at(timeline, group, n + 1) / HOUR, 1) for n in range(len(timeline.stays[name]))]


def test_adding_and_skipping_inspections(stage):
    change(stage, lambda amender: amender.add_inspection("A", 8 * HOUR))
    change(stage, lambda amender: amender.add_inspection("A", 40 * HOUR))
    change(stage, lambda amender: amender.skip_inspection("A", 12 * HOUR))
    assert hours_at_the_end(stage) == [4, 8, 30, 40]
    assert stage.status().to_dict()["inspections"] == {"planned": 5, "done": 5}
    assert {(each.operator, each.reason) for each in stage.store.where(Amendment)} == {("Ana", "a reason")}


def test_ending_a_group_early_measures_it_once_more(stage):
    stage.pass_time(2 * HOUR)
    change(stage, lambda amender: amender.end_group("A"))
    assert hours_at_the_end(stage) == [4, 6]


@pytest.mark.parametrize("after", [Action.OPEN, Action.TAKE_OUT, Action.UNCLAMP, Action.CLAMP])
def test_ending_a_group_in_mid_inspection_makes_that_the_last(stage, after):
    if after is Action.OPEN:
        stage.pass_time(8.05 * HOUR)
    stage.play_until(lambda timeline: timeline.last_step("A") == (2, after))
    change(stage, lambda amender: amender.end_group("A"))
    assert hours_at_the_end(stage) == pytest.approx([4, 12], abs=0.11)
    assert stage.timeline.finished_at


def test_a_group_that_has_not_begun_is_dropped(tmp_path):
    groups = {name: ("70 °C", ["4 h"]) for name in "ABC"}
    with staged(tmp_path, small_plan(groups, chamber="oven")) as stage:
        stage.play_until_in("A")
        change(stage, lambda amender: amender.end_group("B"))
        stage.play_until()
        assert [stay.group_name for stay in stage.timeline.stays_in["oven"]] == ["A", "C"]
        assert stage.status().readings == stage.timeline.plan.planned_readings == 16


def test_a_moved_group_keeps_its_heat_until_it_is_taken_out(stage):
    change(stage, lambda amender: amender.move_group("A", "oven-B"))
    stage.pass_time(2 * HOUR)
    assert [stage.lab.state.chambers[name].setpoint_c for name in ("oven-A", "oven-B")] == [70, 70]
    assert hours_at_the_end(stage) == [4, 12, 30]
    assert [stay.chamber for stay in stage.timeline.stays["A"]] == ["oven-A", "oven-A", "oven-B"]
    assert [event.chamber for event in stage.events(EventType.STANDBY)] == ["oven-B", "oven-A", "oven-B"]


@pytest.mark.parametrize(("exclude", "counted"), [(False, [1]), (True, [])])
def test_a_withdrawn_specimen_is_not_asked_for_again(stage, exclude, counted):
    change(stage, lambda amender: amender.withdraw_specimen("A-1", exclude=exclude))
    stage.play_until()
    assert {reading.inspection for reading in stage.store.where(Reading, Reading.specimen == "A-1")} == {0, 1}
    found = results(stage.timeline, Measurements(stage.store, stage.timeline.plan).values, "thickness", "NBR")
    assert [result.inspection for result in found if result.specimen == "A-1"] == counted
    assert ("excluded" in [warning.code for warning in stage.status().estimate.warnings]) == exclude


def test_a_correction_of_ageing_moves_the_schedule(stage):
    put_in = stage.timeline.stays["A"][1].began
    stage.pass_time(5 * HOUR)
    change(stage, lambda amender: amender.correct_ageing("A", -3 * HOUR, None))
    assert hours_at_the_end(stage) == [4, 12, 30]
    assert (stage.timeline.stays["A"][1].ended - put_in) / HOUR == pytest.approx(11, abs=0.05)


def test_ending_a_cycling_group_stops_its_profile(tmp_path):
    with staged(tmp_path, small_plan({"A": (cycle(), ["2 d"])})) as stage, stage.running():
        stage.play_until_in("A")
        stage.pass_time(9 * HOUR)
        change(stage, lambda amender: amender.end_group("A"))
        assert hours_at_the_end(stage) == [8]
        assert stage.lab.state.chambers["oven-A"].run is None


def test_what_cannot_be_amended_is_refused_and_leaves_no_record(tmp_path):
    groups = {**TWO_OVENS, "C": ("90 °C", ["50 h"])}
    with staged(tmp_path, small_plan(groups)) as stage:
        stage.play_until_in("A", stay=1)
        for draft, words in [
            (lambda amender: amender.add_inspection("A", 2 * HOUR), "has aged"),
            (lambda amender: amender.add_inspection("A", 12 * HOUR), "at 12 h already"),
            (lambda amender: amender.add_inspection("B", 9 * HOUR), "is finished"),
            (lambda amender: amender.add_inspection("Z", 9 * HOUR), "no group"),
            (lambda amender: amender.skip_inspection("A", 4 * HOUR), "To come: 12 h, 30 h"),
            (lambda amender: amender.skip_inspection("C", 50 * HOUR), "only inspection left"),
            (lambda amender: amender.move_group("A", "oven-C"), "taken by group C"),
            (lambda amender: amender.move_group("A", "kiln"), "start the runner again"),
            (lambda amender: amender.withdraw_specimen("A-9", exclude=False), "no specimen"),
            (lambda amender: amender.correct_ageing("A", -5 * HOUR, 1), "aged only"),
        ]:
            with pytest.raises(InputError, match=words):
                change(stage, draft)
        assert stage.store.where(Amendment) == []


def test_excluding_a_specimen_after_the_end_gives_a_new_estimate(tmp_path):
    folder = finished_campaign(tmp_path, small_plan(specimens=3)).path
    before = sealbench("status", folder, "--json").json["estimate"]["life_years"]
    assert "left out" in sealbench("amend", "withdraw", "90C-2", folder, "--exclude", "--why", "cut").out
    assert sealbench("status", folder, "--json").json["estimate"]["life_years"] not in (None, before)
    assert "is finished" in refused("amend", "add", "90C", "now", folder, "--why", "more")
