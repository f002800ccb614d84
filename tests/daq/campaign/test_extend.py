"""Adding a group, an oven or specimens to a campaign under way."""

from contextlib import closing
from functools import partial

import pytest

from config.errors import InputError
from daq.rules import procedure
from daq.services.campaign.opening import open_campaign
from daq.services.corrections.extend import add_group, add_specimens
from daq.services.corrections.undo import find_entry, undo
from daq.services.runner.starting import _emergency_watch
from daq.simulated.bench import simulated_campaign
from daq.store.kinds import Action, EventType
from daq.text.message import Message
from tests.daq.commands import refused, sealbench
from tests.daq.designs import ONE_OVEN, buttons, humid, rings
from tests.daq.rehearsal import HOUR, Stage, cycle, small_plan, staged

COOLER = {"name": "70C", "chamber": "oven-80", "temperature": "70 °C", "inspections": ["3 h", "6 h"]}


def adding(like=None, **written):
    return partial(add_group, written=written, like=like)


def undo_last(amender):
    undo(amender, find_entry(amender, None, None))


@pytest.mark.parametrize("plan", [rings(ONE_OVEN), buttons(ONE_OVEN), small_plan({"80C": ("80 °C", ["4 h", "20 h"])})])
def test_more_specimens_go_in_beside_their_group_and_age_from_zero(tmp_path, plan):
    with staged(tmp_path, plan) as stage, stage.running():
        stage.play_until_in("80C", stay=1)
        stage.amend(partial(add_specimens, like="80C", written={"specimens": 1, "inspections": ["2 h", "5 h"]}))
        stage.play_until_in("80C.2")
        assert stage.timeline.stays["80C"][-1].ended is None
        stage.play_until()
        for name, hours in (("80C", 20), ("80C.2", 5)):
            assert stage.hours_aged(name) == pytest.approx(hours, rel=0.03)
            assert stage.true_hours(name) == pytest.approx(hours, rel=0.03)
        assert len(stage.events(EventType.STANDBY)) == 1
        assert stage.status().readings == stage.timeline.plan.planned_readings


def test_a_group_at_another_temperature_waits_for_its_turn(tmp_path):
    with staged(tmp_path, rings(ONE_OVEN)) as stage, stage.running():
        stage.play_until_in("80C")
        stage.amend(adding(**COOLER))
        stage.play_until()
        timeline = stage.timeline
        assert timeline.stays["70C"][0].began > timeline.stays["80C"][-1].ended
        assert stage.true_hours("70C") == pytest.approx(6, rel=0.03)


def test_a_group_is_added_to_a_finished_campaign_which_then_goes_on(tmp_path):
    with staged(tmp_path, rings(ONE_OVEN)) as stage:
        stage.play_until()
        stage.amend(adding("80C", name="again", inspections=["2 h"]))
        assert stage.timeline.finished_at is None
        stage.play_until()
        assert stage.status().state == "finished"
        assert stage.true_hours("again") == pytest.approx(2, rel=0.05)


def test_a_new_oven_is_used_once_the_runner_has_started_with_it_and_outlasts_the_simulator(tmp_path):
    new_oven = adding(**{**COOLER, "chamber": "spare"})
    with staged(tmp_path, rings(ONE_OVEN)) as stage:
        stage.play_until_in("80C")
        with pytest.raises(InputError, match=r"Add it to bench.toml and start the runner again"):
            stage.amend(new_oven)
        with stage.folder.bench.open("a", encoding="utf-8") as bench:
            bench.write('[chambers.spare]\ndriver = "manual"\n')
            bench.write('min_temperature = "20 °C"\nmax_temperature = "150 °C"\nstandby = "23 °C"\n')
        with open_campaign(stage.folder, clock=stage.clock, as_runner=True) as stage.campaign:
            stage.amend(new_oven)
            stage.play_until_in("70C")
            assert stage.timeline.stays["80C"][-1].ended is None
    with simulated_campaign(stage.folder, None, seed=1, speed=0) as (simulation, campaign):
        later = Stage(stage.folder, simulation, campaign)
        later.play_until()
        assert later.true_hours("70C") == pytest.approx(6, rel=0.03)
        assert later.status().readings == later.timeline.plan.planned_readings


def test_a_runner_that_cannot_store_knows_how_hot_an_added_group_may_be(tmp_path):
    with staged(tmp_path, rings({"80C": ["1 h"]})) as stage:
        stage.amend(adding("80C", name="110C", temperature="110 °C"))
        stage.play_until_in("110C")
        said = []
        with closing(_emergency_watch(stage.folder, said.append)) as watch:
            for _ in range(3):
                stage.pass_time(HOUR / 60)
                watch.check(Message("stop-reason.asked"))
        assert [message.code for message in said] == ["alarm.emergency-watch"]
        assert stage.lab.state.chambers["oven-80"].setpoint_c == 110


def test_a_cycle_is_taken_from_another_group(tmp_path):
    with staged(tmp_path, small_plan({"wide": (cycle(), ["4 h"])})) as stage, stage.running():
        with pytest.raises(InputError, match="--like wide"):
            stage.amend(adding(**COOLER))
        stage.amend(adding("wide", name="second", inspections=["8 h"]))
        stage.play_until()
        assert stage.timeline.plan.group("second").cycle == stage.timeline.plan.group("wide").cycle
        assert stage.hours_aged("second") == 8


def test_an_added_group_is_undone_until_its_specimens_are_handled(tmp_path):
    with staged(tmp_path, rings(ONE_OVEN)) as stage, stage.running():
        stage.play_until_in("80C")
        stage.amend(adding("80C", name="typo"))
        assert stage.timeline.last_step("typo") == (0, Action.OPEN)
        stage.amend(undo_last)
        assert procedure.next_step(stage.timeline, stage.timeline.plan.group("typo")) is None
        (added,) = stage.amend(adding("80C", name="meant", inspections=["2 h"]))
        stage.play_until_in("meant")
        with pytest.raises(InputError, match="A later step rests on it"):
            stage.amend(lambda amender: undo(amender, find_entry(amender, f"A{added.id}", None)))
        stage.play_until()
        assert (stage.status().state, stage.hours_aged("typo")) == ("finished", 0)


@pytest.mark.parametrize(
    ("plan", "written", "why"),
    [
        (rings(ONE_OVEN), {"name": "80c"}, 'The name "80c" has been used'),
        (rings(ONE_OVEN), {"name": "80C-1"}, "two things would be called 80C-1"),
        (rings(ONE_OVEN), {"temperature": "70"}, "--temperature: "),
        (rings(ONE_OVEN), {"temperature": "300 °C"}, "cannot hold 300 °C"),
        (rings(ONE_OVEN), {"inspections": ["6 h", "3 h"]}, "--inspections: .*3 h"),
        (rings(ONE_OVEN), {"specimens": 0}, "--specimens: "),
        (rings(ONE_OVEN), {"humidity": "50 %"}, "cannot hold a humidity"),
        (buttons(ONE_OVEN), {"materials": ["nwe"]}, "--material: .*new"),
        (humid(), {"chamber": "climate-1"}, "--humidity: "),
        (small_plan(rig=True), {}, "A rig is loaded before"),
    ],
)
def test_a_group_that_cannot_be_run_is_refused(tmp_path, plan, written, why):
    with staged(tmp_path, plan) as stage:
        with pytest.raises(InputError, match=why):
            stage.amend(adding(**{**COOLER, **written}))
        assert not stage.timeline.amendments


def test_the_commands_say_what_was_added(tmp_path):
    with staged(tmp_path, buttons(ONE_OVEN)) as stage:
        stage.play_until_in("80C")
        stage.pass_time(HOUR)
        more = sealbench("amend", "specimens", "80C", 1, tmp_path, "--material", "new", "--why", "a third lot")
        assert 'group 80C.2 is added, at 80 °C in chamber "oven-80"' in more.out
        assert "3 new specimens: 80C.2-new-1 to 80C.2-new-3" in more.out
        options = "--chamber", "oven-80", "--temperature", "70C", "--why", "cooler"
        assert "Give --inspections, or" in refused("amend", "group", "70C", tmp_path, *options)
        cooler = sealbench("amend", "group", "70C", tmp_path, *options, "--inspections", "1,5 d, 3d,7 d")
        assert "It waits for its turn in that chamber, after 80C, 80C.2" in cooler.out
        assert [age / HOUR for age in stage.timeline.plan.group("70C").inspections] == [36, 72, 168]
        for command in (["status"], ["check"], ["report"], ["export", "--out", tmp_path / "all.xlsx"]):
            assert sealbench(command[0], tmp_path, *command[1:]).code == 0
