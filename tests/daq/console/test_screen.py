import time

from daq.faces.console.answers import DOUBLE_PRESS_S
from daq.store.kinds import Action
from daq.store.records import Note, Reading
from simulators import faults
from tests.daq.console.terminal import in_a_terminal
from tests.daq.rehearsal import HOUR, ONE_OVEN, small_plan, staged


def move_the_ring():
    time.sleep(DOUBLE_PRESS_S)


def test_an_inspection_on_the_full_screen(tmp_path):
    plan = small_plan({"七十[b]": ONE_OVEN["70C"]}, thickness=3)
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until(lambda timeline: timeline.last_step("七十[b]") == (1, Action.UNCLAMP))
        with in_a_terminal("console", tmp_path, "--operator", "Ana") as screen:
            screen.expect("resting; measure in 10 min")
            for words in ("[SIMULATED] small · Ana", "oven-七十[b] 70.0 °C", "Next step in", "not yet", "F10 Close"):
                assert words in screen.text
            assert "F6 Skip wait" in screen.text
            stage.pass_time(3 * HOUR)
            screen.expect("ALARM: Group 七十[b], inspection 1")
            screen.press("F7")
            screen.expect("Alarm, acknowledged")
            screen.expect("It has waited 2 h 50 min")
            screen.press("now that the fire drill is over", "Enter")
            screen.expect("Check the zero")
            screen.press("Enter")
            screen.expect("Specimen 七十[b]-1")
            move_the_ring()

            # A second Enter while the gauge is still answering is no answer to the next point.
            stage.simulation.wires["gauges.thickness"].faults.append(faults.late(1.2))
            screen.press("Enter", "Enter")
            screen.expect("was not taken")
            assert "1 of 6 readings" in screen.text
            screen.press("3,41", "Tab")
            screen.expect("point 2: 3.41 mm (typed)")
            screen.press("F2")
            screen.expect("Took back")
            move_the_ring()
            screen.press("3.9", "Enter")
            screen.expect("thicker than this specimen")
            screen.press("k", "Enter")
            screen.expect("Why keep it?")
            screen.press("[red]swollen", "Enter")
            screen.expect("Kept, with your reason")
            screen.press("F10")
            screen.expect("ended with 0")
        assert [each.typed for each in stage.store.where(Reading, Reading.operator == "Ana")] == [False, True, True]
        assert stage.store.latest(Note).text == "[red]swollen"


def test_the_runner_offers_the_console_in_its_own_window(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN), speed=10), in_a_terminal("run", tmp_path) as screen:
        screen.expect("baseline is due")
        screen.press("Enter")
        screen.expect("Label the specimens")
        screen.press("y", "Enter")
        screen.expect("Nothing to do now")
        screen.press("F10")
        screen.expect("The runner goes on")
        screen.press("C-c")
        screen.expect("ended with 130")


def test_plain_lines_for_a_poor_terminal(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        stage.play_until(lambda timeline: timeline.last_step("70C") == (0, Action.UNCLAMP))
        stage.pass_time(HOUR)
        with in_a_terminal("console", tmp_path, "--plain") as screen:
            screen.expect("Enter reads the gauge >")  # a key pressed any sooner is rightly dropped
            assert "Check the zero" in screen.text and "The runner is stopped" in screen.text
            screen.press("Enter")
            screen.expect("70C-1, point 1 of 2")
            move_the_ring()
            screen.press("Enter")
            screen.expect("Stored 70C-1 thickness point 1")
            screen.expect("70C-1, point 2 of 2")
            screen.press("q", "Enter")
            screen.expect("ended with 0")
