"""Campaigns with several materials, fresh specimens, any property or humidity, through the real drivers."""

import re
from contextlib import ExitStack
from statistics import median

import pytest

from daq.rules.ageing import age_at, humidity_at
from daq.rules.results import MeasurementKey
from daq.services.campaign.measurements import Measurements
from daq.services.inspection.instructions import instruction
from daq.services.inspection.prompts import SuspectReading, Task
from daq.services.runner.estimator import Estimator
from daq.store.kinds import Action, AlarmType, EventType
from daq.store.records import EstimateRecord, Reading, Temperature
from tests.daq.commands import sealbench
from tests.daq.console.operator import Operator
from tests.daq.designs import ONE_OVEN, buttons, dumb_bells, group_table, humid, rings, weighed
from tests.daq.rehearsal import HOUR, logged_every, staged

ONE_CHAMBER = "climate-3"
DAMP = "80C-85"


def tasks_to_the_end(stage):
    """Plays the campaign, and gives each task with its words."""
    tasks = []
    while not stage.player.runner.finished.is_set():
        first = next(iter(stage.player.recorder.snapshot().agenda().prompts), None)
        if isinstance(first, Task):
            tasks.append((first.inspection, first.action, str(instruction(stage.timeline, first))))
        stage.player.step()
    return tasks


def warning_codes(stage):
    return {warning.code for warning in stage.status().estimate.warnings}


def test_only_the_due_buttons_come_out_and_the_others_age_on(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage, stage.running():
        tasks = tasks_to_the_end(stage)
        timeline = stage.timeline
        assert [action for number, action, _ in tasks if number == 0] == [Action.LAY_OUT, Action.CLAMP, Action.PUT_IN]
        taking, releasing, _ = [words for number, _, words in tasks if number == 2]
        assert "Take only 80C-old-3 to 80C-old-4" in taking.replace(" and 80C-old", " to 80C-old")
        assert "while hot" in taking and "80C-old-1" not in releasing
        assert all(
            one.ended == next_one.began
            for one, next_one in zip(*[timeline.stays["80C"][i:] for i in (0, 1)], strict=False)
        )
        ages = [age_at(timeline, timeline.plan.group("80C"), number) / HOUR for number in (1, 2, 3)]
        assert ages == pytest.approx([4, 10, 20], rel=0.02)
        readings = stage.store.where(Reading, Reading.specimen == "80C-new-3", Reading.quantity == "thickness")
        assert [reading.inspection for reading in readings] == [0, 2]
        assert readings[0].at < timeline.time_of("80C", 0, Action.CLAMP)


def test_a_buttons_set_is_by_its_own_spacer_and_its_hardness_the_median_of_its_points(tmp_path):
    plan = buttons(ONE_OVEN).replace("[properties.hardness]", "[properties.hardness]\npoints = 3")
    with staged(tmp_path, plan.replace("[specimens]", '[specimens]\naverage = "median"')) as stage:
        stage.play_until(lambda timeline: ("80C", 1, Action.SET_ASIDE) in timeline.steps)
        measurements = Measurements(stage.store, stage.timeline.plan)
        readings = stage.store.where(Reading, Reading.specimen == "80C-new-1")
    new, spacer, aged = (each.value for each in readings if each.unit == "mm")
    assert spacer != 4.725
    assert measurements.change(MeasurementKey("80C-new-1", 1, "thickness")) == (new - aged) / (new - spacer)
    points = [each.value for each in readings if (each.quantity, each.inspection) == ("hardness", 1)]
    assert len(points) == 3 and measurements.values["80C-new-1", 1, "hardness"] == median(points)


def test_buttons_released_cooled_stay_clamped_for_the_cooling(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN, each=1).replace('"hot"', '"cooled"\ncooling = "2 h"')) as stage:
        stage.play_until(lambda timeline: ("80C", 1, Action.UNCLAMP) in timeline.steps)
        out, released = (stage.timeline.time_of("80C", 1, each) for each in (Action.TAKE_BATCH, Action.UNCLAMP))
    assert (released - out) / HOUR == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("plan", [dumb_bells(ONE_OVEN), weighed(ONE_OVEN)], ids=["dumb-bells", "weighed"])
def test_specimens_that_are_not_compressed_are_never_clamped(tmp_path, plan):
    with staged(tmp_path, plan) as stage, stage.running():
        tasks = tasks_to_the_end(stage)
        assert not any("clamp" in words.lower() for *_, words in tasks)
        assert stage.status().readings == stage.timeline.plan.planned_readings
        assert all(reading.instrument.startswith("generic-text") for reading in stage.store.where(Reading))


def test_two_groups_of_one_condition_age_in_one_chamber_at_once(tmp_path):
    with staged(tmp_path, rings(ONE_OVEN, more=group_table("80C-b", ["6 h", "15 h"]))) as stage:
        start = stage.clock.now()
        stage.play_until()
        assert (stage.true_hours("80C"), stage.true_hours("80C-b")) == pytest.approx((20, 15), rel=0.02)
        assert stage.clock.now() - start < 26 * HOUR
        assert (len(stage.events(EventType.SET)), len(stage.events(EventType.STANDBY))) == (1, 1)


def test_the_estimate_is_made_again_with_each_specimens_value(tmp_path):
    with staged(tmp_path, rings(ONE_OVEN, each=3)) as stage, stage.running():
        stage.play_until(lambda timeline: timeline.last_step("80C") == (1, Action.UNCLAMP))
        estimator = Estimator(stage.campaign)
        estimator.update()
        before = len(stage.store.where(EstimateRecord))
        while stage.timeline.last_step("80C") == (1, Action.UNCLAMP) and stage.status().readings < 12:
            stage.player.step()
            estimator.update()
        assert len(stage.store.where(EstimateRecord)) - before == 3


@pytest.mark.parametrize(("typed", "stored"), [("14,5", 14.5), ("14.5 MPa", 14.5), ("0", None), ("14.5 mm", None)])
def test_a_property_is_typed_in_its_own_unit(tmp_path, typed, stored):
    with staged(tmp_path, dumb_bells(ONE_OVEN)) as stage, stage.running(), ExitStack() as stack:
        stage.play_until(lambda timeline: timeline.last_step("80C") == (0, Action.LAY_OUT))
        ana = Operator(stage, stack)
        assert "tensile strength" in ana.instruction
        ana.types(typed)
        assert Measurements(stage.store, stage.timeline.plan).values.get(("80C-U1", 0, "tensile_strength")) == stored


def test_humidity_is_set_logged_and_switched_off_at_the_end(tmp_path):
    with staged(tmp_path, humid()) as stage:
        stage.play_until_in(DAMP, stay=1)
        with stage.chamber(ONE_CHAMBER) as chamber:
            assert chamber.humidity.setpoint_percent == 85
        assert stage.store.latest(Temperature, Temperature.chamber == ONE_CHAMBER).humidity_percent == 85
        assert {each["humidity_percent"] for each in stage.status().to_dict()["chambers"]} == {50, 85}
        stage.play_until()
        assert [chamber.humidity.setpoint_percent for chamber in stage.lab.state.chambers.values()] == [None] * 4
        assert AlarmType.HUMIDITY not in stage.alarms() and "humidity-not-held" not in warning_codes(stage)


def test_specimens_wait_for_the_humidity_as_they_do_for_the_heat(tmp_path):
    with staged(tmp_path, humid()) as stage, stage.running():
        stage.fault(ONE_CHAMBER, "no-water")
        stage.play_until_in("80C-50", stay=2)
        assert not stage.timeline.stays[DAMP]
        assert stage.alarms()
        stage.fault(ONE_CHAMBER, "none")
        stage.play_until_in(DAMP)
        assert stage.timeline.stays[DAMP]


def test_a_chamber_that_runs_dry_raises_an_alarm_and_counts_at_the_humidity_that_it_had(tmp_path):
    with staged(tmp_path, humid(), edit_bench=logged_every("10 min")) as stage, stage.running():
        stage.play_until_in(DAMP, stay=2)
        stage.fault(ONE_CHAMBER, "no-water")
        stage.pass_time(5 * HOUR)
        assert "85" in stage.alarms()[AlarmType.HUMIDITY]
        stage.fault(ONE_CHAMBER, "none")
        stage.play_until()
        timeline = stage.timeline
        dry_percent = 3
        assert humidity_at(timeline, timeline.plan.group(DAMP), 2) == 85
        assert humidity_at(timeline, timeline.plan.group(DAMP), 3) == pytest.approx(
            (15 * 85 + 5 * dry_percent) / 20, abs=2
        )
        assert "humidity-not-held" in warning_codes(stage)


def test_a_wrong_first_baseline_is_questioned_once_the_others_are_in(tmp_path):
    plan = weighed(ONE_OVEN).replace("per_group = 2", "per_group = 4").replace("points = 2", "")
    with staged(tmp_path, plan) as stage, stage.running(), ExitStack() as stack:
        stage.play_until(lambda timeline: timeline.last_step("80C") == (0, Action.LAY_OUT))
        ana = Operator(stage, stack)
        ana.types("5.2", "2.51", "2.5", "2.52")
        assert "80C-1 is 5.20 cm3, unlike the others" in ana.instruction
        ana.types("m", "2.5")
        assert Measurements(stage.store, stage.timeline.plan).values["80C-1", 0, "swell"] == 2.5
        assert not isinstance(ana.prompt, SuspectReading)


def test_a_manual_chamber_that_is_too_dry_is_not_said_to_be_at_the_wrong_temperature(tmp_path):
    def by_hand(bench):
        return re.sub(r'driver = "espec"\ntcp = .*\npause = .*', 'driver = "manual"', bench)

    with staged(tmp_path, humid(), edit_bench=by_hand) as stage, stage.running() as player:
        stage.play_until(lambda timeline: timeline.last_step(DAMP) == (1, Action.OPEN))
        player.recorder.read_oven(player.recorder.snapshot().oven_prompt(ONE_CHAMBER), 80, 15)
        stage.pass_time(0 * HOUR)
        assert "its humidity was read as 15 %" in stage.alarms()[AlarmType.OUT_OF_TOLERANCE]


def test_a_ratio_says_when_the_limits_differ_and_check_when_a_material_can_get_no_life(tmp_path):
    plan = buttons().replace("[materials.new]", '[materials.new]\nlimits = { set = "40 %" }')
    with staged(tmp_path, plan.replace('name = "80C"', 'name = "80C"\nmaterials = ["old"]')) as stage:
        assert stage.status().findings.ratios[0].warnings[0].code == "unlike-terms"
        checked = sealbench("check", tmp_path)
    assert "The plan has fewer for new" in checked.out + checked.err
    assert "set 40 % or hardness +15 Shore A for new" in checked.out
