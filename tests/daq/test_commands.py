"""Whole campaigns, through the commands."""

import signal
from contextlib import ExitStack

import pytest

from daq.services.campaign.opening import started_campaign
from daq.simulated.connection import campaign_folder
from daq.store.kinds import Action
from daq.store.records import EstimateRecord, Reading
from tests.daq.commands import Command, assert_nothing_is_missing, refused, sealbench, wait_for
from tests.daq.rehearsal import HOUR, ONE_OVEN, THREE_OVENS, cycle, small_plan, staged


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "small.toml").write_text(small_plan(THREE_OVENS, specimens=3, force=1), encoding="utf-8")
    return tmp_path / "small.toml"


def test_the_demo_ends_with_an_estimate_beside_the_truth(plan, tmp_path):
    result = sealbench("demo", plan, "--out", tmp_path / "c", "--json").json
    assert (result["state"], result["simulated"], result["readings"]) == ("finished", True, 3 * 3 * 3 * 4)
    assert result["inspections"] == {"planned": 9, "done": 9}
    estimate = result["estimate"]
    assert estimate["method"] == "mixed" and estimate["warnings"][0]["code"] == "simulated"
    assert estimate["lower_years"] < result["true_life_years"] < 3 * estimate["life_years"]
    truth = {"true_life_years": result["true_life_years"]}
    status = sealbench("status", tmp_path / "c", "--json").json
    assert {**status, **truth, "estimates": [{**estimate, **truth}]} == result
    with started_campaign(campaign_folder(tmp_path / "c")) as campaign:
        history = [record.estimate["life_years"] for record in campaign.store.where(EstimateRecord)]
        assert {reading.raw[:3] for reading in campaign.store.where(Reading, Reading.unit == "mm")} == {b"01A"}
    assert history[0] is None and history[-1] == estimate["life_years"]
    assert len(history) > 3 * 4  # one for each inspection
    assert sealbench("run", tmp_path / "c").code == 0
    assert "exists already" in refused("demo", plan, "--out", tmp_path / "c")


def test_the_seed_decides_the_readings(tmp_path):
    def values(name, seed):
        with staged(tmp_path / name, small_plan(ONE_OVEN), seed=seed) as stage:
            stage.play_until()
            return [reading.value for reading in stage.store.where(Reading)]

    assert values("a", 4) == values("b", 4) != values("c", 5)


def test_a_cycling_demo_ends_with_a_coffin_manson_estimate(tmp_path):
    swings = {"A": (-35, 50, 5), "B": (-15, 70, 5), "C": (-15, 50, 15), "D": (-35, 70, 15)}
    groups = {name: (cycle(*swing), ["4 h", "12 h", "20 h", "32 h"]) for name, swing in swings.items()}
    text = small_plan(groups).replace('"3.5 mm"', '"20 mm"')  # so that a few cycles show above the gauge's noise
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    shown = sealbench("demo", tmp_path / "plan.toml", "--out", tmp_path / "c").out
    assert "A inspection 2" in shown and "True life" in shown and "so the bound" in shown
    estimate = sealbench("status", tmp_path / "c", "--json").json["estimate"]
    assert estimate["method"] == "coffin-manson" and estimate["life_years"] > 0


def test_simulate_and_run_with_an_operator_who_is_not_there(plan, tmp_path):
    folder = tmp_path / "c"
    with Command("simulate", folder, "--plan", plan, "--speed", 20000, "--operator", "auto") as simulator:
        simulator.expect("ready")
        assert sealbench("status", folder, "--json").json["state"] == "not-started"
        assert "simulator at work already" in refused("simulate", folder)
        run = sealbench("run", folder)
        assert simulator.kill(signal.SIGTERM) == 0
    assert run.code == 0 and "[SIMULATED] small: finished" in run.out
    assert_nothing_is_missing(folder, inspections=9, readings_in_each=9, groups=3)


def test_a_stopped_campaign_and_its_simulator_go_on_where_they_were(tmp_path):
    folder, plan = tmp_path / "c", tmp_path / "plan.toml"
    plan.write_text(small_plan(ONE_OVEN), encoding="utf-8")
    with Command("simulate", folder, "--plan", plan, "--speed", 20000) as simulator:
        simulator.expect("ready")
        with Command("run", folder) as runner:
            runner.expect("stable for group 70C")
            assert "runner at work already" in refused("run", folder)
            typed = sealbench("console", folder, "--operator", "Ana", typing=["y", "y", "", "", "3,51"])
            assert "Stored 70C-1 thickness point 2: 3.51 mm (typed)" in typed.out
            assert wait_for(lambda: sealbench("status", folder, "--json").json["state"] == "running")
            assert runner.kill(signal.SIGINT) == 130
    status = sealbench("status", folder, "--json").json
    assert (status["state"], status["readings"]) == ("stopped", 2)
    assert "simulator is not running" in refused("run", folder)

    (folder / "plan.toml").write_text(small_plan(ONE_OVEN).replace("70 °C", "90 °C"), encoding="utf-8")
    assert '+temperature = "90 °C"' in sealbench("status", folder).out
    with Command("simulate", folder, "--speed", 20000, "--operator", "auto") as simulator:
        simulator.expect("ready")
        run = sealbench("run", folder)
    assert run.code == 0 and "NOT in force" in run.out and "setting 90" not in run.out
    assert_nothing_is_missing(folder, inspections=2, readings_in_each=4, groups=1)


def test_two_consoles_under_one_login_are_two_operators(tmp_path):
    with staged(tmp_path, small_plan(ONE_OVEN)) as stage:
        stage.play_until(lambda timeline: timeline.time_of("70C", 0, Action.UNCLAMP))
        stage.pass_time(HOUR)
        with ExitStack() as stack:
            for name, specimen in (("Ana", "70C-1"), ("Ana (2)", "70C-2")):
                console = stack.enter_context(Command("console", tmp_path, "--operator", "Ana"))
                console.expect(f"Operator: {name}.")
                console.type("")
                console.expect(f"{specimen}, point 1")


def test_init_writes_files_that_pass_and_overwrites_none(tmp_path):
    folder = tmp_path / "密封 1"
    assert sealbench("init", folder, "--plan", "nbr-seasons").code == 0
    assert "in order" in sealbench("check", folder).out
    status = sealbench("status", folder, "--json").json
    assert (status["state"], status["simulated"], status["estimate"]["life_years"]) == ("not-started", False, None)
    assert "exists already" in refused("init", folder, "--plan", "nbr-cycling")
    assert "has not started" in refused("console", folder)
    assert not (folder / "campaign.db").exists()


def test_a_wrong_plan_is_refused_before_anything_is_started(tmp_path):
    sealbench("init", tmp_path, "--plan", "nbr-two-parameter")
    plan = tmp_path / "plan.toml"
    plan.write_text(plan.read_text("utf-8").replace('"80 °C"', '"180 °C"').replace('"1 h"', "1"), "utf-8")
    for command in ("check", "run"):
        assert refused(command, tmp_path).startswith("2 errors")
    assert not (tmp_path / "campaign.db").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["status", "{}"], "holds no plan.toml"),
        (["run", "{}/nowhere"], "holds no plan.toml"),
        (["demo", "nbr-season"], 'did you mean "nbr-seasons"'),
        (["simulate", "{}/c"], "Add --plan"),
        (["simulate", "{}/c", "--plan", "nbr-seasons", "--speed", "nan"], "give a number above 0"),
        (["amend", "add", "A", "10", "{}", "--why", "x"], "has no unit"),
        (["amend", "end", "A", "{}", "--why", " "], "--why"),
        (["restore", "{}"], "holds no plan.toml"),
    ],
)
def test_bad_input_gets_one_clear_message(tmp_path, arguments, words):
    assert words in refused(*(argument.format(tmp_path) for argument in arguments))
