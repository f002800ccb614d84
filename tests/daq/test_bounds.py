"""What users see of the guarded bound: which to use, its prior, the model, a required life, and other methods."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import sealbench
from analysis import BendPrior, Estimate, estimate_life
from config.bend_prior import parse_crossover, parse_slope_ratio
from daq.faces.report.verdict import verdict_of
from daq.faces.terminal.estimate import estimate_view
from daq.faces.wording.bounds import which_bound
from daq.faces.wording.model import model_facts
from daq.services.estimation.disagreement import disagreement
from tests.analysis.bent_campaigns import FIVE_OVENS, Family, Rubber, draw_schedule, measure
from tests.daq.importer.lab import EACH, lines, write
from tests.daq.test_rounding import VIEWS, printed
from tests.shared_data import DATA, needs_shared_data

ASKED = "--at 25C --limit set=30%"
ROW = {"limit": 0.3, "life_years": 7.999, "lower_years": 4.999, "guarded_years": 2.999}
ESTIMATE = Estimate("mixed", 7.999, 4.999, {"properties": {"set": {**ROW, "table": [ROW]}}}, guarded_years=2.999)


@pytest.fixture
def lab(tmp_path):
    return write(tmp_path, lines("temperature_C,time_d,specimen,compression_set", *EACH))


def found(run, options, path):
    status, out, err = run(f"--json {options}", path)
    assert (status, err) == (0, "")
    return json.loads(out)


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_has_both_bounds_rounded_down(view):
    text = printed(VIEWS[view](ESTIMATE))
    assert "4.99 years" in text and "2.99 years" in text
    assert "3.00" not in text


def test_the_report_puts_the_guarded_bound_first():
    assert verdict_of(ESTIMATE, 25, {}).figures[0][:2] == ("Guarded bound", "2.99 years")


@pytest.mark.parametrize(
    ("parameters", "guarded_years", "words"),
    [
        ({}, 3, "only if you know that this compound's Arrhenius line stays straight"),
        ({"model": {"temperature_law": "two-processes"}}, 3, "line bends no further"),
        ({}, 4.9, "makes little difference"),
        ({"bend_prior": {"chance": 0}}, 4.999, "either bound holds only if"),
        ({"references_c": [23]}, 4.9, "the two bounds agree"),
        ({"references_c": [23]}, 3, "more time for the reference group"),
    ],
)
def test_the_sentence_on_which_to_use_fits_the_case(parameters, guarded_years, words):
    assert words in which_bound(replace(ESTIMATE, parameters=parameters, guarded_years=guarded_years))


def test_a_guarded_bound_of_next_to_nothing_sets_no_interval():
    hopeless = replace(ESTIMATE, guarded_years=0.001)
    assert not verdict_of(hopeless, 25, {}).sound
    assert "no interval can be set" in printed(estimate_view(hopeless))


def test_another_method_says_that_it_has_no_guarded_bound(run, lab):
    text = " ".join(run(f"{ASKED} --method superposition", lab)[1].split())
    assert "Guarded bound none; only the method mixed gives one" in text
    assert "Back-test at 70 °C" in text and "Prior" not in text


def test_a_bend_that_is_seen_is_named_and_explains_the_other_methods():
    rubber = Rubber(high_kj=120, ratio=0.4, crossover_c=80, stored_d=1500)
    rng = np.random.default_rng(1)
    series = measure(rng, rubber, draw_schedule(rng, Family(ovens_c=FIVE_OVENS), rubber), specimens=4)
    estimate = estimate_life([series], {"set": 0.35}, 23)
    facts = model_facts(estimate)
    assert facts["Model"].startswith("two processes, of about 1")
    assert facts["Back-test"].endswith("shorter than error explains")
    straight = Estimate("kinetic", 10 * estimate.life_years, 9 * estimate.life_years)
    assert disagreement([estimate, straight]) is None
    assert disagreement([replace(estimate, parameters={}), straight]).code == "methods-disagree"


@pytest.mark.parametrize(
    ("odds", "in_bound", "words"),
    [(0.1, 0, "(odds 10:1 over two processes)"), (0.5, 0, "cannot tell"), (1.5, 0.6, "only the bounds heed")],
)
def test_a_straight_line_is_given_with_how_clearly_it_won(odds, in_bound, words):
    model = {"temperature_law": "line", "bend_odds": odds, "bend_weight": 0, "bend_weight_in_bound": in_bound}
    model |= {"starved_c": [], "shapes": {"relaxation": {"odds": 0.4, "fitted": True, "per_decade": 0.001}}}
    text = model_facts(replace(ESTIMATE, parameters={"model": model}))["Model"]
    assert words in text and "relaxation is allowed for" in text


def test_the_prior_is_stated_and_its_options_reach_the_fit(run, lab):
    options = f"{ASKED} --bend-chance 50% --bend-slope-ratio 0.6..0.9 --bend-crossover 30C..60C"
    table = sealbench.read_table(lab, "set=30%")
    direct = estimate_life(table.series, table.limits, 25, bend_prior=BendPrior(0.5, (0.6, 0.9), (30, 60)))
    from_python = table.estimate(25, bend_chance=0.5, bend_slope_ratio=(0.6, 0.9), bend_crossover=(30, 60))
    assert found(run, options, lab)["guarded_years"] == from_python.guarded_years == direct.guarded_years
    assert direct.guarded_years > table.estimate(25).guarded_years
    words = "chance of 50 %, a second process with 60 % to 90 % of the slope takes over at 30 °C to 60 °C"
    assert words in printed(estimate_view(direct))


@pytest.mark.parametrize("written", ["0.4..0.85", "40%-85%", "40 % to 85 %", "0,4 – 0,85", [0.85, "40 %"]])
def test_a_range_is_read_as_people_write_it(written):
    assert parse_slope_ratio(written) == pytest.approx((0.4, 0.85))


def test_a_range_keeps_its_signs():
    assert parse_crossover("-20C..-5C") == parse_crossover("-20 °C to -5 °C") == (-20, -5)


@pytest.mark.parametrize(
    "option",
    [
        "--bend-chance 80",
        "--bend-chance nan",
        "--bend-slope-ratio 1..2..3",
        "--bend-crossover 30..90",
        "--required-life 5",
    ],
)
def test_a_wrong_option_is_named(run, lab, option):
    status, out, err = run(f"{ASKED} {option}", lab)
    assert (status, out) == (2, "") and err.startswith(option.split()[0])


def test_the_slopes_reserve_is_that_of_a_hand_calculation(run, lab):
    plain = found(run, ASKED, lab)
    between = math.sqrt(plain["lower_years"] * plain["guarded_years"])
    required = found(run, f"{ASKED} --required-life {between}y", lab)["parameters"]["required_life"]
    slowing = plain["parameters"]["activation_energy_kj_mol"] / 8.314462e-3 * (1 / 298.15 - 1 / 343.15)
    share = math.log(plain["lower_years"] / between) / slowing
    assert (required["lower_meets"], required["guarded_meets"]) == (True, False)
    assert required["slope_reserve"] == {"share": pytest.approx(share, rel=0.01), "below_c": 70}
    text = " ".join(run(f"{ASKED} --required-life {between}y", lab)[1].split())
    assert f"guarded bound does NOT. Below 70 °C the slope could fall by {int(100 * share)} %" in text


@needs_shared_data
def test_the_methods_disagree_on_the_silicone(run):
    warnings = found(run, "--at 25C --limit set=50%", DATA / "papers" / "silicone-retention.csv")["warnings"]
    (message,) = (each["message"] for each in warnings if each["code"] == "methods-disagree")
    assert "superposition gives 103 years" in message


def test_only_like_lives_beyond_their_bounds_disagree():
    short = Estimate("mixed", 10, 8)
    assert disagreement([short, Estimate("kinetic", 30, 24)])
    assert not disagreement([short, Estimate("kinetic", 30, 9)])
    assert not disagreement([replace(short, reliability=0.9), Estimate("kinetic", 30, 24)])
    assert not disagreement([replace(short, parameters={"references_c": [23]}), Estimate("kinetic", 30, 24)])
