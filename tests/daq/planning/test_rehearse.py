import json
from datetime import timedelta

import numpy as np
import pytest
from typer.testing import CliRunner

from config.document import Document
from config.errors import InputError
from config.examples import example_names, find_plan
from config.setup import check_plan
from daq.cli import app
from daq.faces.terminal.rehearsal import rehearsal_view
from daq.services.planning.bounds import Bounds, beats
from daq.services.planning.changes import changes_to, cost_of
from daq.services.planning.rehearsal import Option, Rehearsal
from daq.services.planning.thinning import thinned
from daq.services.status import read_status
from daq.simulated.trial import Trial, assume
from tests.daq.rehearsal import ONE_OVEN, finished_campaign, small_plan
from tests.daq.test_rounding import printed

OVENS = {f"{c}C": (f"{c} °C", [f"{hours * n} h" for n in (1, 3, 8)]) for c, hours in ((70, 4), (80, 2), (90, 1))}


def plan_of(text):
    return check_plan(Document("plan", text))


def rehearse(tmp_path, text, *options):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    result = CliRunner().invoke(app, ["rehearse", str(tmp_path), "--runs", "20", *options], catch_exceptions=False)
    assert result.exit_code == 0
    return json.loads(result.stdout) if "--json" in options else " ".join(result.stdout.split())


def test_a_cooler_oven_helps_a_plan_of_three_hot_ones_and_a_reference_group_helps_most(tmp_path):
    found = rehearse(tmp_path, small_plan(OVENS, specimens=6, thickness=4), "--json", "--scatter", "3%")
    _, cooler, _, room = found["changes"]
    assert 0.1 < found["bound_ratio"] < cooler["bound_ratio"] < 1
    assert (cooler["helps"], cooler["description"]) == (True, "another group at 60 °C")
    assert (cooler["cost"]["chambers"], cooler["cost"]["specimens"]) == (4, 24)
    assert 0 < found["guarded_ratio"] < found["bound_ratio"]
    assert found["best_change"] == room["change"] == "reference-group"
    assert room["guarded_ratio"] > 2 * found["guarded_ratio"]
    assert (room["cost"]["chambers"], room["cost"]["specimens"], round(room["cost"]["days"])) == (3, 24, 28)


def test_runs_with_no_bound_count_as_zero_and_say_why(tmp_path):
    found = rehearse(tmp_path, small_plan(ONE_OVEN), "--json")
    assert (found["bound_ratio"], found["no_bound"], found["best_change"]) == (0, 1, None)
    said = rehearse(tmp_path, small_plan(ONE_OVEN))
    assert "Expect no useful lower bound" in said and "it takes 3 temperatures" in said


def test_the_assumptions_are_stated_as_given(tmp_path):
    options = "--life", "12 years", "--energy", "1 eV", "--scatter", "25 %", "--oven-error", "2K"
    options += "--bend", "0,6 @ 122°F", "--relaxation", "1%"
    assumed = rehearse(tmp_path, small_plan(ONE_OVEN), "--json", *options)["assumptions"]
    assert (assumed["bend"], assumed["relaxation"]) == ({"energy_ratio": 0.6, "crossover_c": 50}, 0.01)
    assert assumed["true_life_years"] == pytest.approx(12)
    assert assumed["activation_energy_kj_mol"]["set"] == pytest.approx(96.485, abs=1e-3)
    assert (assumed["scatter"], assumed["oven_error_k"]) == (0.25, 2)


def test_the_estimate_finds_the_assumed_rubber_and_repeats_with_its_seed():
    plan = check_plan(find_plan("nbr-seasons"))
    trial = Trial(plan, assume(plan, life_years=3, energy_kj_per_mol=90, scatter=0.01, oven_error_k=0))
    estimates = [trial.run(1, run) for run in range(20)]
    assert np.median([each.life_years for each in estimates]) == pytest.approx(3, rel=0.1)
    assert np.median([each.parameters["activation_energy_kj_mol"] for each in estimates]) == pytest.approx(90, rel=0.03)
    assert trial.run(1, 0).life_years == estimates[0].life_years != trial.run(2, 0).life_years


@pytest.mark.parametrize("text", [small_plan(OVENS, specimens=5), small_plan(OVENS, specimens=5, rig=True)])
def test_trials_age_their_seals_as_a_whole_simulated_campaign_does(tmp_path, text):
    def hottest_life_d(estimate):
        (found,) = estimate.parameters["properties"].values()
        return found["groups"][-1]["life_d"]

    plan = plan_of(text)
    trial = Trial(plan, assume(plan))
    rehearsed = [hottest_life_d(trial.run(1, run)) for run in range(20)]
    assert min(rehearsed) < hottest_life_d(read_status(finished_campaign(tmp_path, text)).estimate) < max(rehearsed)


def test_trials_of_cycles_find_the_true_life():
    # A limit within the readings, since beyond them the method's path and the simulator's curve part.
    plan = plan_of(find_plan("nbr-cycling").text.replace('"50 %"', '"15 %"'))
    assumed = assume(plan, oven_error_k=0, scatter=0.01)
    trial = Trial(plan, assumed)
    lives = [trial.run(1, run).life_years for run in range(20)]
    assert np.median(lives) == pytest.approx(assumed.true_life_years, rel=0.1)


def test_noise_names_no_winner():
    rng = np.random.default_rng(2)
    pairs = rng.normal(0.5, 0.15, (60, 1, 30)) + rng.normal(0, 0.08, (60, 2, 30))
    assert sum(beats(one, other) for one, other in pairs) <= 2
    assert sum(beats(one + 0.15, other) for one, other in pairs) >= 50


def test_plans_are_judged_by_the_guarded_bound_and_one_above_the_true_life_is_no_gain():
    def bounds(lower, guarded):
        return Bounds(np.full(20, lower), guarded and np.full(20, guarded))

    assert bounds(0.7, 0.6).beats(bounds(0.8, 0.3)) and bounds(0.8, None).beats(bounds(0.7, None))
    assert bounds(0.8, 0.8).beats(bounds(2.0, 1.2)) and not bounds(2.0, 1.2).beats(bounds(0.8, 0.8))


def test_a_change_that_makes_the_lower_bound_hold_is_named_though_it_shortens_it():
    plan = plan_of(small_plan())
    unsafe, safe = (Bounds(np.full(20, lower), np.full(20, 0.8)) for lower in (1.6, 0.8))
    options = [
        Option(c, safe if c.code == "reference-group" else unsafe, False, cost_of(plan)) for c in changes_to(plan)
    ]
    rehearsal = Rehearsal(plan, plan, assume(plan), 1, unsafe, None, cost_of(plan), options, None)
    said = " ".join(printed(rehearsal_view(rehearsal)).split())
    assert "the lower bound was ABOVE" in said and "the guarded bound was ABOVE" not in said
    assert "make the lower bound hold: a reference group, kept in the room for 28 d." in said


def test_only_a_plan_that_can_use_a_reference_group_is_offered_one():
    texts = [small_plan(), small_plan(rig=True), small_plan(more='[estimate]\nmethod = "kinetic"')]
    plans = [*map(plan_of, texts), *(check_plan(find_plan(name)) for name in ("nbr-cycling", "nbr-reference"))]
    offered = ["reference-group" in [change.code for change in changes_to(plan)] for plan in plans]
    assert offered == [True, False, False, False, False]


@pytest.mark.parametrize(
    ("temperatures", "added"), [((70, 85, 100), "55 °C"), ((35, 45, 75), "60 °C"), ((80,), "70 °C"), ((30,), "40 °C")]
)
def test_the_added_temperature_lies_between_storage_and_the_hottest(temperatures, added):
    plan = plan_of(small_plan({f"G{c}": (f"{c} °C", ["1 d"]) for c in temperatures}))
    assert changes_to(plan)[1].apply(plan).groups[-1].condition == added


def test_in_one_chamber_another_group_costs_days_and_no_chamber():
    plan = plan_of(small_plan(OVENS, chamber="oven"))
    before, after = cost_of(plan), cost_of(changes_to(plan)[1].apply(plan))
    assert after.chambers == 1
    assert after.days - before.days == pytest.approx(34 / 24, abs=0.1)


def test_a_large_plan_is_thinned_within_its_span_and_the_examples_are_not():
    groups = {f"G{c}": (f"{c} °C", [f"{n} d" for n in range(1, 101)]) for c in range(50, 110)}
    small = thinned(plan_of(small_plan(groups, specimens=8, thickness=32)))
    assert small.planned_readings < 10_000
    assert (small.groups[0].high_c, small.groups[-1].high_c) == (50, 109)
    assert {group.inspections[-1] for group in small.groups} == {timedelta(days=100)}
    assert all(thinned(plan) == plan for plan in map(check_plan, map(find_plan, example_names())))


@pytest.mark.parametrize(
    ("text", "options", "cure"),
    [
        (small_plan(), ["--life", "10"], "--life: 10 has no unit"),
        (small_plan(), ["--energy", "9000 kJ/mol"], "--energy: .* give 20 kJ/mol to 300"),
        (small_plan().replace('"31 %"', '"2 %"'), [], "laxer"),
        (small_plan(), ["--bend", "6@50C"], "like --bend 0.6@50C"),
        (small_plan(), ["--bend", "0.6@50"], "--bend: 50 has no unit"),
        (small_plan(), ["--deadline", "90 d"], "--deadline is for --optimise"),
        (find_plan("nbr-cycling").text, ["--relaxation", "1%"], "this plan has cycles"),
    ],
)
def test_bad_input_is_refused_with_its_cure(tmp_path, text, options, cure):
    with pytest.raises(InputError, match=cure):
        rehearse(tmp_path, text, *options)
