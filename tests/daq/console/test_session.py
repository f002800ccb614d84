"""An operator at the bench, through the conversation that both consoles share."""

from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import update

from daq.services.campaign.opening import open_campaign
from daq.services.inspection.prompts import Awaiting, Check, Measure, ReadOven, SuspectReading, Task
from daq.store.kinds import Action, AlarmType, EventType, NoteType
from daq.store.records import Note, Presence, Reading, Retraction, Temperature
from simulators import faults
from tests.daq.commands import wait_for
from tests.daq.console.operator import Operator
from tests.daq.rehearsal import HOUR, ONE_OVEN, by_hand, small_plan, staged


@pytest.fixture
def bench(tmp_path):
    """Sets up a campaign whose specimens lie rested on the bench, and gives it with its operator."""

    def at(inspection=1, edit=lambda text: text.replace("check_zero = true", ""), rested=True, database=None, **plan):
        text = small_plan(ONE_OVEN, **{"specimens": 4, "thickness": 3, **plan})
        stage = stack.enter_context(staged(tmp_path, text, edit_bench=edit, database=database))
        stack.enter_context(stage.running())
        stage.play_until(lambda timeline: timeline.last_step("70C") == (inspection, Action.UNCLAMP))
        stage.pass_time(0.5 * HOUR * rested)
        stage.colleague = lambda name: Operator(stage, stack, name)
        return stage, Operator(stage, stack)

    with ExitStack() as stack:
        yield at


def readings(stage, operator="Ana"):
    return stage.store.where(Reading, Reading.operator == operator)


def test_a_reading_is_committed_with_its_bytes_before_it_is_shown(bench):
    stage, ana = bench()
    reply = ana.types("")
    (reading,) = readings(stage)
    assert reply == f"Stored 70C-1 thickness point 1: {reading.value:.2f} mm"
    assert reading.raw == f"01A+{reading.value:08.2f}\r".encode() and not reading.typed
    assert reading.instrument.startswith("digimatic on ")


@pytest.mark.parametrize("typed", ["3.40", "3,4", "３。４", " 3.4 mm ", "3400 µm"])
def test_a_typed_value_is_marked_as_typed(bench, typed):
    stage, ana = bench()
    assert ana.types(typed).endswith("3.40 mm (typed)")
    assert [(each.value, each.typed, each.raw.decode()) for each in readings(stage)] == [(3.4, True, typed.strip())]


def test_what_is_no_value_stores_nothing_and_an_impossible_one_does_not_count(bench):
    stage, ana = bench()
    for typed in ("y", "3.4.1", "nan", "3 N"):
        assert "is not a thickness" in ana.types(typed)
    assert "has 70C-1 to 70C-4" in ana.types("70C-9")
    assert readings(stage) == []
    assert "cannot be a 3.5 mm cord" in ana.types("34")
    assert ana.point == ("70C-1", 1) and stage.store.latest(Retraction).reading_id == readings(stage)[0].id


def test_a_gauge_that_fails_stores_nothing_and_a_value_can_be_typed(bench):
    stage, ana = bench()
    stage.simulation.wires["gauges.thickness"].faults.append(faults.replaced_by(b"911\r"))
    assert ana.types("").startswith("Nothing was stored.") and readings(stage) == []
    ana.types("3.4")
    assert ana.point == ("70C-1", 2)


def test_taking_back_goes_back_point_by_point_and_keeps_the_record(bench):
    stage, ana = bench()
    ana.types("", "", "", "", "u", "u slipped")
    assert ana.point == ("70C-1", 3) and len(readings(stage)) == 4
    assert [each.reason for each in stage.store.where(Retraction)] == ["taken back by the operator", "slipped"]
    ana.types("")
    assert readings(stage)[-1].attempt == 2
    assert "nothing of yours" in ana.types("u", "u", "u", "u")


def test_enter_alone_confirms_no_step(bench):
    stage, ana = bench()
    assert ana.types(*[""] * 13) == "Type y when done."
    assert isinstance(ana.prompt, Task) and stage.timeline.last_step("70C") == (1, Action.UNCLAMP)


def test_a_barcode_jumps_to_its_specimen(bench):
    _, ana = bench()
    ana.types("70c-3", "")
    assert ana.point == ("70C-3", 2)
    ana.types("", "", "70C-3")
    assert ana.instruction == "70C-3 is measured already." and ana.types("") == "The readings of 70C-3 stand."
    assert ana.point == ("70C-1", 1)


def test_a_new_console_goes_on_at_the_next_point_of_the_specimen_in_hand(bench):
    stage, ana = bench()
    ana.types("70C-3", "")
    assert stage.colleague("Ana").point == ("70C-3", 2)


@pytest.mark.parametrize("on_a_server", [False, True])
def test_two_operators_never_have_the_same_specimen(bench, request, on_a_server):
    stage, ana = bench(specimens=2, database=request.getfixturevalue("postgres_url") if on_a_server else None)
    bo, cy = stage.colleague("Bo"), stage.colleague("Cy")
    assert (ana.point, bo.point) == (("70C-1", 1), ("70C-2", 1))
    assert [wait.awaiting for wait in cy.session.advance().agenda.waits] == [Awaiting.COLLEAGUE]
    assert bo.types("70C-1") == "Another operator has 70C-1 in hand."
    ana.types("", "p")
    assert cy.point == ("70C-1", 2)
    cy.types("", "")
    bo.types("", "", "")
    assert isinstance(bo.prompt, Task) and isinstance(cy.prompt, Task)
    bo.session.handle_input("y")
    assert "answered at another console" in cy.session.handle_input("y").text


def test_a_dead_console_keeps_no_specimen_and_a_live_one_does(bench, monkeypatch):
    stage, ana = bench(specimens=1)
    ana.types("")
    monkeypatch.setattr("daq.services.inspection.specimen_lock._RENEW_EVERY_S", 0)
    for alive in (True, False):
        with stage.store.writing() as writer:
            writer.connection.execute(update(Presence).values(at=datetime.now(UTC) - timedelta(seconds=25)))
        if alive:
            ana.session.advance()
        assert (stage.colleague("Bo").prompt is None) == alive


def test_only_another_groups_chamber_interrupts_and_only_between_specimens(tmp_path):
    plan = small_plan({"A": ("70 °C", ["1 h", "9 h"]), "B": ("70 °C", ["2 h"])}, specimens=3)
    with staged(tmp_path, plan) as stage, stage.running(), ExitStack() as stack:
        stage.play_until(lambda timeline: timeline.last_step("A") == (1, Action.UNCLAMP))
        stage.pass_time(HOUR / 4)
        ana = Operator(stage, stack)
        ana.types("", "")
        stage.pass_time(HOUR)
        assert ana.point == ("A-1", 2)
        ana.types("")
        assert (ana.prompt.group.name, ana.prompt.action) == ("B", Action.TAKE_OUT)
        ana.types("y", "")
        stage.pass_time(HOUR)  # B has cooled, and can wait
        ana.types("")
        assert ana.point == ("A-3", 1)


def test_a_pause_takes_no_reading_and_a_note_is_kept(bench):
    stage, ana = bench()
    ana.types("", "note", "=1+1 <b>crack</b>", "p", "", "3.4")
    assert len(readings(stage)) == 1
    ana.types("p")
    assert ana.point == ("70C-1", 2)
    (note,) = stage.store.where(Note, Note.note_type == NoteType.NOTE)
    assert (note.text, note.specimen, note.operator) == ("=1+1 <b>crack</b>", "70C-1", "Ana")


@pytest.mark.parametrize(
    ("typed", "words", "again_from"),
    [
        (["3.4", "3.9"], "thicker than this specimen was when new", ("70C-1", 2)),
        (["2.2"], "thinner than the 2.45 mm spacer", ("70C-1", 1)),
        (["3.40", "3.25", "3.41"], "point 2 is 3.25 mm", ("70C-1", 1)),
        ([*[""] * 6, "3.0", "3.0", "3.0"], "unlike the others", ("70C-3", 1)),
    ],
)
def test_a_likely_mistake_is_caught_with_the_specimen_in_hand(bench, typed, words, again_from):
    stage, ana = bench()
    ana.types(*typed)
    assert isinstance(ana.prompt, SuspectReading) and words in ana.instruction
    ana.types("")
    assert isinstance(stage.colleague("Ana").prompt, SuspectReading)  # neither Enter nor a restart passes it
    ana.types("m")
    assert ana.point == again_from and words in stage.store.latest(Retraction).reason


def test_an_override_needs_a_reason_and_is_recorded_with_it(bench):
    stage, ana = bench()
    assert "Nothing was recorded" in ana.types("3.9", "k", " ") and isinstance(ana.prompt, SuspectReading)
    ana.types("k", "it has swollen", "3.9", "3.9")
    assert ana.point == ("70C-2", 1)
    (note,) = stage.store.where(Note, Note.note_type == NoteType.OVERRIDE)
    assert (note.text, note.reading_id) == ("it has swollen", readings(stage)[0].id) and "thicker" in note.doubt


def test_honest_scatter_is_not_questioned(tmp_path):
    with staged(tmp_path, small_plan(specimens=6, thickness=4, force=3)) as stage:
        stage.play_until()
        assert stage.store.where(Note, Note.note_type == NoteType.OVERRIDE) == []


def test_room_zero_and_reference_are_checked_first(bench):
    room = '[room]\ntemperature = ["21 °C", "25 °C"]\nhumidity = ["45 %", "55 %"]'
    stage, ana = bench(edit=lambda text: text + 'reference = "3.000 mm"\n', more=room)
    assert ana.types("28") == "28.0 °C: outside its range." and "outside 21 to 25" in ana.instruction
    assert ana.types("k cooling is broken", "50") == "50.0 %: in order."
    assert ana.types("0.05") == "0.05 mm: outside its range." and ana.prompt.note_type is NoteType.ZERO
    assert "in order" in ana.types("") and "3 mm reference piece" in ana.instruction
    assert "outside" in ana.types("0.118") and isinstance(ana.prompt, Check)  # a gauge left in inches
    assert "in order" in ana.types("") and isinstance(ana.prompt, Measure)
    kept = [note for note in stage.store.where(Note, Note.operator == "Ana") if note.text]
    assert [(note.value, note.text) for note in kept] == [(28, "cooling is broken")] and readings(stage) == []


@pytest.mark.parametrize("command", ["now", "skip wait", "Skip  Wait"])
def test_a_rest_can_be_skipped_only_on_the_record(bench, command):
    stage, ana = bench(rested=False)
    assert ana.prompt is None and "not due" in ana.types("70C-1")
    ana.types(command, "")
    assert ana.prompt is None
    ana.types(f"{command} the building closes")
    assert ana.point == ("70C-1", 1)
    note = stage.store.latest(Note)
    assert (note.doubt, note.value) == ("the rest was cut short", pytest.approx(590, abs=11))
    assert (note.details.code, note.text) == ("inspection.rest-skipped", "the building closes")


def test_skip_asks_why_and_takes_no_specimen_for_a_reason(bench):
    stage, ana = bench(rested=False)
    ana.types("skip 70C-3")
    assert ana.prompt is None and not stage.store.where(Note, Note.note_type == NoteType.WAIT_SKIPPED)
    assert "skipped" in ana.types("skip", "the building closes")
    assert ana.point == ("70C-1", 1)


def test_the_gauges_button_takes_a_reading_but_an_earlier_press_does_not(bench):
    stage, ana = bench(edit=lambda text: text.replace("check_zero = true", 'trigger = "button"\ntimeout = "0.2 s"'))
    wire = stage.simulation.wires["gauges.thickness"]
    ana.types("")
    wire.press(b"01A+00003.11\r")
    assert ana.point == ("70C-1", 2) and ana.session.awaits_button
    assert ana.session.listen(0.05) is None
    wire.press(b"01A+00003.42\r")
    assert wait_for(lambda: ana.session.listen(0.05)).text == "Stored 70C-1 thickness point 2: 3.42 mm"


def test_an_oven_without_a_cable_is_set_and_read_by_the_operator(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN), edit_bench=by_hand) as stage, stage.running(), ExitStack() as stack:
        ana = Operator(stage, stack)
        ana.types("y")
        assert isinstance(ana.prompt, ReadOven) and "Set it to 70 °C" in ana.instruction
        assert "outside its tolerance" in ana.types("55") and ana.types("70,4") == "Recorded."
        stage.play_until_in("70C")
        stage.pass_time(4 * HOUR + timedelta(minutes=1))
        assert "before you open the door" in ana.instruction
        ana.types("64")
        stage.pass_time(timedelta(minutes=1))
        assert stage.alarm_changes(AlarmType.OUT_OF_TOLERANCE) == ["raised"] and isinstance(ana.prompt, Task)
        assert "read as 64 °C" in stage.alarms()[AlarmType.AGEING_UNCERTAIN]
        stage.play_until()
        assert stage.timeline.finished_at and stage.events(EventType.STANDBY)
        assert [each.temperature_c for each in stage.store.where(Temperature, Temperature.operator == "Ana")] == [
            55,
            70.4,
            64,
        ]
        assert "exposure-assumed" in [warning.code for warning in stage.status().estimate.warnings]


def test_an_oven_whose_controller_died_goes_on_by_hand(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        with stage.running():
            stage.play_until_in("70C")
            stage.simulation.wires["chambers.oven-70C"].emulator.sensor_broken = True
            stage.pass_time(1.2 * HOUR)
        stage.folder.bench.write_text(by_hand(stage.folder.bench.read_text("utf-8")), "utf-8")
        with open_campaign(stage.folder, clock=stage.clock, as_runner=True) as stage.campaign:
            stage.play_until()
            assert stage.timeline.finished_at and stage.alarm_changes(AlarmType.LOST_LINK) == ["raised", "cleared"]
