"""Corrections and amendments where specimens are fresh, or groups share a chamber."""

from contextlib import ExitStack
from functools import partial

import pytest

from config.errors import InputError
from daq.rules.ageing import age_at
from daq.rules.results import MeasurementKey
from daq.services.campaign.measurements import Measurements
from daq.services.corrections import readings
from daq.services.corrections.amend import Amender
from daq.services.corrections.true_time import find_step, give_true_time
from daq.services.inspection.instructions import instruction
from daq.store.kinds import Action, AmendmentType
from tests.daq.console.operator import Operator
from tests.daq.designs import ONE_OVEN, buttons, dumb_bells, group_table, rings
from tests.daq.rehearsal import HOUR, MINUTE, staged

SIDE_BY_SIDE = rings(ONE_OVEN, more=group_table("80C-late", ["6 h", "15 h"]))


def at_step(group, inspection, action):
    return lambda timeline: timeline.last_step(group) == (inspection, action)


def undo_last(stage):
    recorder = stage.player.recorder
    recorder.undo(recorder.last_done(), "a slip")
    stage.pass_time(0 * HOUR)


def values(stage):
    return Measurements(stage.store, stage.timeline.plan).values


def ages_h(stage, group):
    timeline = stage.timeline
    own = timeline.plan.group(group)
    return [age_at(timeline, own, number + 1) / HOUR for number in range(len(own.inspections))]


@pytest.mark.parametrize("plan", [buttons(ONE_OVEN, each=1), dumb_bells(ONE_OVEN, each=1)])
def test_everything_back_to_the_start_can_be_undone_and_done_again(tmp_path, plan):
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.SET_ASIDE))
        while stage.timeline.last_step("80C") != (0, Action.OPEN):
            undo_last(stage)
        assert not values(stage)
        stage.play_until()
        assert stage.status().readings == stage.timeline.plan.planned_readings
        assert ages_h(stage, "80C") == pytest.approx([4, 10, 20], rel=0.02)


def test_a_batch_that_was_not_taken_out_after_all_has_aged_on(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.TAKE_BATCH))
        stage.pass_time(2 * HOUR)
        undo_last(stage)
        stage.play_until()
        assert ages_h(stage, "80C") == pytest.approx([6, 10, 20], rel=0.02)
        assert stage.true_hours("80C") == pytest.approx(20, rel=0.02)


def test_the_true_time_of_a_batch_moves_its_own_age_and_not_that_of_the_rest(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.OPEN))
        stage.pass_time(HOUR)
        stage.play_until(at_step("80C", 1, Action.SET_ASIDE))
        stage.pass_time(HOUR)
        rest_h = stage.hours_aged("80C")

        def earlier(amender):
            step = find_step(amender, "80C", Action.TAKE_BATCH, None)
            give_true_time(amender, step, step.at - 45 * MINUTE)

        stage.amend(earlier)
        assert ages_h(stage, "80C")[0] == pytest.approx(4.25, abs=0.05)
        assert stage.hours_aged("80C") == pytest.approx(rest_h, abs=0.02)


def test_a_take_out_is_undone_though_a_group_beside_it_has_gone_in_since(tmp_path):
    with staged(tmp_path, SIDE_BY_SIDE) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.TAKE_OUT))
        assert stage.timeline.stays_in["oven-80"][-1].group_name == "80C-late"
        undo_last(stage)
        stage.play_until()
        assert stage.true_hours("80C") == pytest.approx(20, rel=0.02)


def test_a_true_time_is_not_bound_by_the_group_beside_it(tmp_path):
    with staged(tmp_path, SIDE_BY_SIDE) as stage, stage.running():
        stage.play_until_in("80C-late")
        stage.pass_time(HOUR)
        before_h = stage.hours_aged("80C")

        def later(amender):
            step = find_step(amender, "80C", Action.PUT_IN, None)
            give_true_time(amender, step, step.at + 30 * MINUTE)

        stage.amend(later)
        assert stage.hours_aged("80C") == pytest.approx(before_h - 0.5, abs=0.02)


def test_a_group_moves_in_beside_one_of_its_condition_and_no_other(tmp_path):
    plan = rings({"80C": ["4 h", "10 h"], "90C": ["12 h"]}, more=group_table("80C-b", ["12 h"], chamber="spare"))
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until(lambda timeline: all(timeline.stays[name] for name in ("80C", "90C", "80C-b")))
        with pytest.raises(InputError, match="is taken by group 90C"):
            stage.amend(partial(Amender.move_group, name="80C", chamber="oven-90"))
        stage.amend(partial(Amender.move_group, name="80C", chamber="spare"))
        stage.play_until()
        assert [stay.chamber for stay in stage.timeline.stays["80C"]] == ["oven-80", "spare"]
        assert (stage.true_hours("80C"), stage.true_hours("80C-b")) == pytest.approx((10, 12), rel=0.02)


def test_the_rest_of_a_fresh_group_moves_as_a_batch_comes_out(tmp_path):
    plan = buttons(ONE_OVEN) + group_table("80C-b", ["22 h"], chamber="spare")
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until_in("80C-b")
        stage.amend(partial(Amender.move_group, name="80C", chamber="spare"))
        stage.play_until()
        assert [stay.chamber for stay in stage.timeline.stays["80C"]] == ["oven-80", "spare", "spare"]
        assert stage.true_hours("80C") == pytest.approx(20, rel=0.02)


def test_an_inspection_is_added_only_while_a_batch_is_spare(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN, in_groups="batches = 4")) as stage, stage.running():
        stage.play_until_in("80C")
        stage.amend(partial(Amender.add_inspection, name="80C", age=2 * HOUR))
        with pytest.raises(InputError, match="no specimens to spare"):
            stage.amend(partial(Amender.add_inspection, name="80C", age=15 * HOUR))
        stage.play_until()
        assert ages_h(stage, "80C") == pytest.approx([2, 4, 10, 20], rel=0.03)
        assert stage.status().readings == stage.timeline.plan.planned_readings


def test_a_group_ended_while_a_batch_is_on_the_bench_has_its_other_specimens_taken_out(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.UNCLAMP))
        stage.amend(partial(Amender.end_group, name="80C"))
        tasks = []
        while not stage.player.runner.finished.is_set():
            prompts = stage.player.recorder.snapshot().agenda().prompts
            tasks += [str(instruction(stage.timeline, each)) for each in prompts if hasattr(each, "action")]
            stage.player.step()
        assert 'Take its other specimens out of chamber "oven-80"' in tasks[-1]
        assert stage.lab.state.fixtures["80C"].chamber is None


def test_a_very_late_batch_stands_for_the_next_but_the_last_still_comes_out(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage, stage.running():
        stage.play_until_in("80C")
        stage.pass_time(21 * HOUR)
        stage.play_until()
        timeline = stage.timeline
        assert [each.name for each in timeline.amendments if each.change is AmendmentType.MERGE] == ["10 h"]
        assert timeline.last_step("80C") == (2, Action.PUT_AWAY)
        assert (("80C", 2, Action.TAKE_OUT) in timeline.steps) and stage.status().state == "finished"


def test_two_batches_that_were_mixed_up_change_places_and_unlike_ones_cannot(tmp_path):
    plan = buttons({"80C": ["4 h", "9 h"], "90C": ["4 h", "9 h"]}) + group_table("70C", ["4 h"], more="specimens = 1")
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until_in("70C")
        stage.pass_time(5 * HOUR)
        stage.play_until(lambda timeline: all((g, 1, Action.SET_ASIDE) in timeline.steps for g in ("80C", "90C")))
        before = values(stage)
        swap = partial(readings.reassign, name="80C", inspection=1, other_inspection=1)
        with pytest.raises(InputError, match="do not have the same number"):
            stage.amend(partial(swap, other="70C"))
        stage.amend(partial(swap, other="90C"))
        one, other = (MeasurementKey(f"{group}-new-2", 1, "thickness") for group in ("80C", "90C"))
        assert before[one] != before[other]
        assert (values(stage)[one], values(stage)[other]) == (before[other], before[one])


def test_a_specimen_is_measured_again_while_its_batch_is_laid_out(tmp_path):
    with staged(tmp_path, dumb_bells(ONE_OVEN)) as stage, stage.running():
        key = MeasurementKey("80C-1", 1, "elongation")
        stage.play_until(lambda _: key in values(stage))
        with pytest.raises(InputError, match="tensile_strength or elongation"):
            stage.amend(partial(readings.measure_again, name="80C-1"))
        with ExitStack() as stack:
            assert "On record" in Operator(stage, stack).types("again 80C-1 Elongation", "a slip of the finger")
        assert key not in values(stage) and key._replace(quantity="tensile_strength") in values(stage)
        stage.play_until(at_step("80C", 1, Action.SET_ASIDE))
        assert key in values(stage)
        with pytest.raises(InputError, match="undo the step since"):
            stage.amend(partial(readings.measure_again, name="80C-1"))


def test_a_button_of_a_later_batch_that_came_out_changes_names_with_the_due_one(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.SET_ASIDE))
        before = values(stage)
        swap = partial(readings.reassign, name="80C-old-1", other="80C-old-5", other_inspection=None)
        with pytest.raises(InputError, match="reassign them at inspection 0"):
            stage.amend(partial(swap, inspection=None))
        stage.amend(partial(swap, inspection=0))
        assert values(stage)["80C-old-1", 0, "hardness"] == before["80C-old-5", 0, "hardness"]
        assert values(stage)["80C-old-1", 1, "hardness"] == before["80C-old-1", 1, "hardness"]


def test_specimens_of_two_sizes_cannot_have_been_mixed_up(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN).replace("6.3 mm", "12.5 mm", 1)) as stage, stage.running():
        stage.play_until(at_step("80C", 1, Action.SET_ASIDE))
        with pytest.raises(InputError, match="which it cannot have"):
            stage.amend(
                partial(readings.reassign, name="80C-old-1", other="80C-new-1", inspection=1, other_inspection=1)
            )
