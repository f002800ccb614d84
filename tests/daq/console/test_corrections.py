"""Mistakes at the bench, and their ways back."""

import re
from contextlib import ExitStack

import pytest
from rich.console import Console

from config.errors import InputError
from daq.faces.console.screen_state import screen_state_of
from daq.rules.ageing import age_at
from daq.rules.results import MeasurementKey
from daq.services.campaign.measurements import Measurements
from daq.services.corrections.undo import find_entry, undo
from daq.services.inspection.prompts import Late, Measure, SuspectGroup, Task
from daq.store.kinds import Action, AmendmentType, NoteType
from daq.store.records import Amendment, Note, Reading, Retraction
from tests.daq.commands import sealbench
from tests.daq.console.operator import Operator
from tests.daq.rehearsal import HOUR, MINUTE, by_hand, small_plan, staged

ONE = {"A": ("70 °C", ["4 h", "8 h", "12 h"])}


@pytest.fixture
def bench(tmp_path):
    """Plays a campaign up to a step of a group, and gives it with an operator at the console."""

    def at(group, inspection, action, groups=ONE, edit=lambda text: text.replace("check_zero = true", ""), thickness=1):
        stage = stack.enter_context(
            staged(tmp_path, small_plan(groups, specimens=3, thickness=thickness), edit_bench=edit)
        )
        stack.enter_context(stage.running())
        stage.play_until(lambda timeline: timeline.last_step(group) == (inspection, action))
        stage.pass_time(10 * MINUTE * (action is Action.UNCLAMP))
        return stage, Operator(stage, stack)

    with ExitStack() as stack:
        yield at


def values(stage, inspection, group="A"):
    found = Measurements(stage.store, stage.timeline.plan).values
    return [found.get(MeasurementKey(f"{group}-{number}", inspection, "thickness")) for number in (1, 2, 3)]


def with_set(stage, group, share):
    """The thicknesses to type for this compression set."""
    return [f"{new - share * (new - 2.45):.2f}" for new in values(stage, 0, group)]


def test_undo_takes_back_a_wrong_y_and_no_reading_of_another_group(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP, {"A": ("70 °C", ["4 h", "8 h"]), "B": ("70 °C", ["5 h"])})
    ana.types("")
    stage.pass_time(HOUR)
    assert (ana.prompt.group.name, ana.prompt.action) == ("B", Action.TAKE_OUT)
    ana.types("y")
    stage.pass_time(MINUTE)
    assert 'Took back the step "Group B, inspection 1: taken out"' in ana.types("u")
    assert stage.store.where(Retraction) == [] and stage.timeline.present_stay("oven-B")
    assert (ana.prompt.group.name, ana.prompt.action) == ("B", Action.TAKE_OUT)
    stage.pass_time(HOUR)
    stage.play_until()
    assert stage.hours_aged("B") == pytest.approx(stage.true_hours("B"), abs=0.1) and stage.hours_aged("B") > 6


def test_one_undo_too_many_or_of_something_old_asks_first(bench):
    stage, ana = bench("A", 1, Action.TAKE_OUT)
    stage.pass_time(20 * MINUTE)
    ana.types("y")
    stage.pass_time(10 * MINUTE)
    assert "Took back A-1 thickness point 1" in ana.types("", "u")
    assert ana.types("u") is None and 'is the step "Group A, inspection 1: unclamped"' in ana.instruction
    assert ana.types("") == "Nothing was undone." and ana.point == ("A-1", 1)
    assert "Took back the step" in ana.types("u", "y") and ana.prompt.action is Action.UNCLAMP


def test_a_typed_oven_temperature_can_be_undone_with_its_uncertain_ageing(bench):
    stage, ana = bench("A", 0, Action.PUT_IN, edit=by_hand)
    stage.pass_time(4 * HOUR + MINUTE)
    ana.types("7")
    assert stage.timeline.all_uncertain_ageing and 'typed for oven "oven-A"' in ana.types("u")
    assert ana.types("70") == "Recorded." and not stage.timeline.all_uncertain_ageing


def test_a_step_can_be_confirmed_with_its_true_time_or_be_given_it_later(bench):
    stage, ana = bench("A", 0, Action.PUT_IN)
    stage.pass_time(5 * HOUR)
    assert "Cannot read the time" in ana.types("y 20") and stage.timeline.last_step("A") == (1, Action.OPEN)
    assert "taken out 45 min earlier" in ana.types("y 45 min ago")
    assert stage.hours_aged("A") == pytest.approx(4.25, abs=0.02) and ana.prompt.action is Action.UNCLAMP
    ana.types("time 50 min ago")
    assert "5 min earlier than was on record" in ana.instruction
    ana.types("I looked at my watch")
    assert stage.hours_aged("A") == pytest.approx(4.17, abs=0.02)
    assert "NOT taken" in (said := ana.types("y 2 h ago")) and 'before "Group A, inspection 1: taken out"' in said


def test_a_second_press_within_a_moment_stores_nothing(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    replies = []
    for line, pressed_s in (("", 10.0), ("", 10.15), ("", 10.4), ("3.4", 11.0), ("3.4", 11.25), ("", 12.0)):
        ana.session.advance()
        replies.append(ana.session.handle_input(line, pressed_s).text.split()[0])
    assert replies == ["Stored", "That", "That", "Stored", "That", "Stored"]
    assert len(stage.store.where(Reading, Reading.operator == "Ana")) == 3


def test_a_measured_specimen_is_measured_again_on_request(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    ana.types("3.40", "3.41", "A-1")
    assert "no longer count" in ana.types("m") and ana.point == ("A-1", 1)
    ana.types("3.42")
    assert values(stage, 1) == [3.42, 3.41, None] and len(stage.store.where(Reading, Reading.operator == "Ana")) == 3


def test_a_lost_ring_is_withdrawn_at_the_console_and_not_asked_for_again(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    ana.types("", "c")
    assert "lost A-1" in ana.instruction
    assert "Nothing was recorded" in ana.types("lost a-2", "")
    ana.types("lost a-2", "it rolled under the bench")
    assert ana.point == ("A-3", 1)
    ana.types("")
    assert ana.instruction.startswith("Clamp A-1 to A-3 (without A-2)")
    assert stage.store.latest(Amendment).reason == "it rolled under the bench"


@pytest.mark.parametrize(
    ("lines", "why"),
    [
        (["swap A-1 A-2", "their tags", "again A-1", "a burr"], "later correction rests on it"),
        (["swap A-1 A-3", "their tags", "3.43"], "A-1 has been measured since"),
        (["again A-1", "a burr", "3.43"], "A-1 has been measured since"),
        (
            [
                "again A",
                "not cool yet",
            ],
            "since that inspection has been",
        ),
    ],
)
def test_a_correction_of_readings_is_not_undone_from_under_what_came_later(bench, lines, why):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    ana.types("3.40", "3.41", *lines[:2])
    first, unclamping = stage.store.latest(Amendment), stage.timeline.steps["A", 1, Action.UNCLAMP]
    if lines[2:]:
        ana.types(*lines[2:])
    else:
        stage.amend(lambda amender: undo(amender, find_entry(amender, f"S{unclamping.id}", None)))
    with pytest.raises(InputError, match=why):
        stage.amend(lambda amender: undo(amender, find_entry(amender, f"A{first.id}", None)))


def test_a_step_that_was_confirmed_with_its_time_is_undone_with_it(bench):
    stage, ana = bench("A", 0, Action.PUT_IN)
    stage.pass_time(5 * HOUR)
    ana.types("y 45 min ago")
    assert "taken out" in ana.types("u") and ana.prompt.action is Action.TAKE_OUT
    assert stage.hours_aged("A") == pytest.approx(5, abs=0.02)
    assert "nothing of yours" in ana.types("u")


@pytest.mark.parametrize("answer", ["n", "No", "u", "y", "3.41", ""])
def test_a_correction_takes_no_keypress_for_its_reason(bench, answer):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    assert ana.types("lost A-1", answer) == "Nothing was recorded." and not stage.timeline.withdrawn
    assert "On record" in ana.types("lost A-1", "丢")


def test_a_correction_is_made_only_as_it_was_shown(bench):
    stage, ana = bench("A", 1, Action.PUT_IN)
    ana.types("void A")
    stage.play_until_in("A", 2)
    assert "moved on" in ana.types("the wrong rack") and None not in values(stage, 1) + values(stage, 2)
    stage.pass_time(5 * HOUR)
    ana.types("y", "time 20 min ago")
    stage.amend(lambda amender: undo(amender, find_entry(amender, None, None)))
    assert "has just been undone" in ana.types("I looked at my watch")


def test_a_ring_that_turns_out_to_be_another_stays_in_hand(bench):
    _, ana = bench("A", 1, Action.UNCLAMP, thickness=2)
    ana.types("3.40", "swap A-1 A-3", "I have A-3 here")
    assert ana.point == ("A-3", 2)


def test_a_correction_is_not_taken_for_the_reason_of_a_delay(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    stage.pass_time(19 * HOUR)
    assert "no longer measured" in ana.types("lost A-2", "it tore") and isinstance(ana.prompt, Late)
    assert "You have confirmed no step" in ana.types("time 20 min ago") and isinstance(ana.prompt, Late)


def test_a_group_that_was_put_away_on_a_wrong_time_is_told_its_way_back(bench, tmp_path):
    stage, _ = bench("A", 0, Action.PUT_IN)
    stage.pass_time(13 * HOUR)
    stage.play_until()
    said = sealbench("amend", "time", "A", "take-out", "575 min ago", tmp_path, "--why", "the lab book").out
    (label,) = re.findall(r"--entry (S\d+)", said)
    assert sealbench("amend", "undo", tmp_path, "--entry", label, "--why", "it is to go on").code == 0
    assert len(stage.timeline.plan.group("A").inspections) == 3


def test_swapped_rings_change_places_and_back(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    ana.types("3.40", "3.41", "3.42")
    stage.pass_time(MINUTE)
    ana.types("swap A-1 A-3", "their tags")
    assert values(stage, 1) == [3.42, 3.41, 3.40]
    assert "change places" in ana.types("u") and values(stage, 1) == [3.40, 3.41, 3.42]
    for line, words in (
        ("swap A-1", "Name what it concerns"),
        ("swap A-1 A", "two different"),
        ("void A 7", "no readings"),
    ):
        assert words in ana.types(line)


def test_each_specimen_is_shown_beside_its_last(bench):
    stage, ana = bench("A", 2, Action.UNCLAMP)
    new, last = values(stage, 0)[0], values(stage, 1)[0]
    before, now = (f"{100 * (new - mm) / (new - 2.45):.1f}" for mm in (last, 3.33))
    assert ana.types("3.33").endswith(f"; set {now} % (last time {before} %)")
    screen = Console(record=True, width=80)
    screen.print(screen_state_of(ana.session.recorder, ana.session.advance()).specimens)
    assert f"1: {now} ({before})" in screen.export_text().replace("\N{NO-BREAK SPACE}", " ")


def test_the_wrong_rack_is_questioned_against_the_other_ovens(bench):
    stage, ana = bench("60C", 1, Action.UNCLAMP, {"60C": ("60 °C", ["8 h", "16 h"]), "80C": ("80 °C", ["6 h"])})
    ana.types(*with_set(stage, "60C", 0.43))
    assert isinstance(ana.prompt, SuspectGroup) and "though group 80C (80 °C) had" in ana.instruction
    assert "Type m" in ana.types("") and "no longer count" in ana.types("m")
    assert values(stage, 1, "60C") == [None] * 3
    ana.types("", "", "")
    assert isinstance(ana.prompt, Task)


def test_a_group_that_seems_to_heal_is_questioned_and_the_earlier_inspection_voided(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    ana.types(*with_set(stage, "A", 0.43))
    stage.play_until(lambda timeline: timeline.last_step("A") == (2, Action.UNCLAMP))
    stage.pass_time(10 * MINUTE)
    ana.types("", "", "")
    assert isinstance(ana.prompt, SuspectGroup) and "against 4" in ana.instruction
    ana.types("void A 1", "that was the wrong rack")
    assert isinstance(ana.prompt, Task) and values(stage, 1) == [None] * 3 and None not in values(stage, 2)


def test_a_group_that_is_kept_out_of_line_is_named_in_the_estimate(bench):
    stage, ana = bench("A", 2, Action.UNCLAMP)
    ana.types(*with_set(stage, "A", 0.6), "k they have gone soft")
    assert isinstance(ana.prompt, Task) and stage.store.latest(Note).note_type is NoteType.OUT_OF_LINE
    stage.pass_time(0 * HOUR)
    assert "out-of-line" in [warning.code for warning in stage.status().estimate.warnings]


def test_voiding_the_wrong_inspection_clears_the_warning_about_the_one_that_was_kept(bench):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    ana.types(*with_set(stage, "A", 0.43))
    stage.play_until(lambda timeline: timeline.last_step("A") == (2, Action.UNCLAMP))
    stage.pass_time(10 * MINUTE)
    for lines, warned in (
        (["", "", "", "k the last were wrong"], True),
        (["void A 1", "the wrong rack"], False),
        (["u"], True),
    ):
        ana.types(*lines)
        stage.pass_time(0 * HOUR)
        assert ("out-of-line" in [warning.code for warning in stage.status().estimate.warnings]) == warned


def test_a_group_that_was_kept_and_is_measured_again_is_weighed_again(bench):
    stage, ana = bench("A", 2, Action.UNCLAMP)
    ana.types(*with_set(stage, "A", 0.6), "k they have gone soft", "again A", "to be sure", *with_set(stage, "A", 0.6))
    assert isinstance(ana.prompt, SuspectGroup)


def test_a_rest_that_overran_asks_why_and_shows_by_how_much(bench, tmp_path):
    stage, ana = bench("A", 1, Action.UNCLAMP)
    stage.pass_time(19 * HOUR)
    assert "NOW: measure (inspection 1, 19 h late)" in sealbench("status", tmp_path).out
    assert isinstance(ana.prompt, Late) and "It has waited 19 h" in ana.instruction
    for meant_for_another in ("", "y", "3.4", "3,4 mm"):
        assert ana.types(meant_for_another) == "Type a few words."
    ana.types("lost my key")
    assert isinstance(ana.prompt, Measure) and stage.store.latest(Note).value == pytest.approx(19 * 3600, abs=60)
    stage.pass_time(0 * HOUR)
    assert "measured-late" in [warning.code for warning in stage.status().estimate.warnings]


def test_piped_answers_go_on_past_the_question_why(bench, tmp_path):
    stage, _ = bench("A", 1, Action.UNCLAMP)
    stage.pass_time(19 * HOUR)
    assert "Stored A-1" in sealbench("console", tmp_path, typing=[""]).out
    assert "piped" in stage.store.latest(Note).text


@pytest.mark.parametrize(("late_h", "ages_h"), [(2, [6, 8, 12]), (3.8, [7.8, 12]), (26, [30])])
def test_inspections_that_a_late_one_has_overtaken_are_merged(bench, late_h, ages_h):
    stage, _ = bench("A", 0, Action.PUT_IN)
    stage.pass_time((4 + late_h) * HOUR)
    stage.play_until()
    timeline = stage.timeline
    found_h = [age_at(timeline, timeline.plan.groups[0], n + 1) / HOUR for n in range(len(timeline.stays["A"]))]
    assert found_h == pytest.approx(ages_h, abs=0.1)
    assert [each.change for each in timeline.amendments] == [AmendmentType.MERGE] * (3 - len(ages_h))


def test_a_merge_goes_when_the_lateness_turns_out_to_be_that_of_the_y(bench):
    stage, ana = bench("A", 0, Action.PUT_IN)
    stage.pass_time(13 * HOUR)
    ana.types("y")
    stage.pass_time(MINUTE)
    assert len(stage.timeline.plan.groups[0].inspections) == 1
    ana.types("time 9 h ago", "I forgot to say so")
    stage.pass_time(MINUTE)
    assert len(stage.timeline.plan.groups[0].inspections) == 3
