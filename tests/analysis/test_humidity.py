import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from analysis import METHODS, Series, compare_methods, estimate_life
from analysis._mixed.model import MixedDesign
from analysis._mixed.reml import Term
from analysis.curves import fitted_curves, lives_in_test
from analysis.humidity import why_inseparable
from analysis.readings import Humidity
from analysis.stopping import take_look
from tests.analysis.campaigns import rows_of
from tests.analysis.chambers import FIVE_CHAMBERS, TWO_HUMIDITIES, Ageing, Chambers
from tests.analysis.results import FAIL_ON_WARNINGS, codes, details
from tests.shared_data import DATA, needs_shared_data

pytestmark = FAIL_ON_WARNINGS
AGEING = Ageing(exponent=2.0, rate_sd=0.02)
TOGETHER = ((50, 50), (60, 60), (70, 70), (80, 80))


def seals(settings=FIVE_CHAMBERS, **changes):
    (series,) = Chambers(settings, settings).age(np.random.default_rng(1), [replace(AGEING, **changes)], "fresh", 3, 0)
    return series


def ask(series, storage_percent=50, law=None, tolerance_percent=3.0, **options):
    humidity = Humidity(storage_percent, law, tolerance_percent)
    return estimate_life([series], {"set": 0.3}, 25, humidity=humidity, **options)


SERIES = seals()


@pytest.mark.parametrize(("law", "exponent"), [("peck", 2.0), ("asap", 2.0 / 50)])
def test_the_exponent_is_fitted_and_the_law_found(law, exponent):
    estimate = ask(seals(law=law), 70)
    (own,) = [each for each in details(estimate)["humidity_laws"] if each["law"] == law]
    truth = replace(AGEING, law=law).life_d(25, 70) / 365
    assert (own["exponent"], own["ruled_out"]) == (approx(exponent, rel=0.1), False)
    assert own["life_years"] == approx(truth, rel=0.2)
    assert estimate.lower_years <= own["lower_years"] < truth


@pytest.mark.parametrize(("storage_percent", "safest"), [(5, "asap"), (50, "peck"), (95, "logit")])
def test_two_humidities_give_the_shortest_life_of_the_laws(storage_percent, safest):
    estimate = ask(seals(TWO_HUMIDITIES), storage_percent)
    assert estimate.parameters["humidity_law"] == safest
    assert estimate.life_years == min(each["life_years"] for each in details(estimate)["humidity_laws"])
    assert "humidity-law-unknown" in codes(estimate)
    assert ("far-in-humidity" in codes(estimate)) == (storage_percent != 50)


def test_a_chambers_error_in_humidity_lowers_the_bound():
    assert ask(SERIES, 50, "peck", 10).lower_years < 0.8 * ask(SERIES, 50, "peck", 0).lower_years


def test_plots_show_each_chamber_and_the_line_at_the_storage_humidity():
    estimate = ask(SERIES, 70, "peck")
    conditions = [curve.condition for curve in fitted_curves(estimate, "set", "loss")]
    assert sorted((each.temperature_c, each.humidity_percent) for each in conditions) == sorted(FIVE_CHAMBERS)
    temperature_c, years = lives_in_test(estimate, "set")
    assert years * 365 == approx([AGEING.life_d(celsius, 70) for celsius in temperature_c], rel=0.15)
    assert AGEING.life_d(details(estimate)["thermal_index_c"], 70) * 24 == approx(100_000, rel=0.2)


def test_the_ageing_done_is_that_of_each_chamber():
    series = rows_of(SERIES, (SERIES.humidity_percent != 85) | (SERIES.time_d < 10))
    series = rows_of(series, (series.temperature_c < 80) | (series.humidity_percent == 20) | (series.time_d < 10))
    humidity = Humidity(50, "peck")
    look = take_look([series], {"set": 0.3}, 25, inspections=40, ovens_c=[50, 65, 65, 80, 80], humidity=humidity)
    most_used = max(series.time_d / list(map(AGEING.life_d, series.temperature_c, series.humidity_percent)))
    assert look.reach_years == approx(most_used * look.estimate.life_years, rel=0.15)


@pytest.mark.parametrize("method", [method for method in METHODS if method != "mixed"])
def test_no_other_method_passes_over_humidity(method):
    (warning,) = ask(SERIES, method=method).warnings
    assert warning.code == "wrong-method"
    assert "humidities" in warning.message


def test_no_other_method_is_offered_for_comparison():
    assert compare_methods([SERIES], {"set": 0.3}, 25, humidity=Humidity(50)) == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (TOGETHER, "change together"),
        (((50, 85), (65, 85), (80, 80)), "two humidities"),
        (((60, 40), (60, 85), (80, 40), (80, 85)), "3 temperatures"),
    ],
)
def test_chambers_that_cannot_separate_the_stresses_give_no_life(settings, words):
    assert words in str(why_inseparable(settings))
    estimate = ask(seals(settings))
    assert (estimate.life_years, codes(estimate)) == (None, {"not-yet"})
    assert words in estimate.warnings[0].message


@pytest.mark.parametrize("settings", [FIVE_CHAMBERS, TWO_HUMIDITIES, ((50, 50), (65, 100), (80, 0))])
def test_chambers_that_separate_the_stresses_pass(settings):
    assert why_inseparable(settings) is None


def test_checking_a_plan_loads_no_numpy():
    program = "import analysis.humidity, analysis.comparisons, sys; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=Path(__file__).parents[2]).strip() == b"False"


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: estimate_life([SERIES], {"set": 0.3}, 25), "humidity in storage"),
        (lambda: ask(replace(SERIES, humidity_percent=SERIES.humidity_percent / 100)), "in per cent"),
        (lambda: ask(replace(SERIES, humidity_percent=np.nan)), "needs a humidity"),
        (lambda: ask(SERIES, 0, "peck"), "peck law has no value"),
        (lambda: Humidity(101), "storage humidity"),
        (lambda: Humidity(50, "eyring"), "one of asap, peck, logit"),
        (lambda: Humidity(50, tolerance_percent=-1), "humidity tolerance"),
    ],
)
def test_a_malformed_humidity_is_refused(make, complaint):
    with pytest.raises(ValueError, match=complaint):
        make()


def ask_adhesive(humidity, **options):
    lines = (DATA / "public" / "adhesive_bond_c.csv").read_text(encoding="utf-8").splitlines()
    temperature_c, percent, time_d, strength = np.loadtxt([x for x in lines if x[0].isdigit()], delimiter=",").T
    series = Series("y", "raw", temperature_c, time_d, strength, humidity_percent=percent)
    return estimate_life([series], {"y": 2.4}, 25, humidity=humidity, **options)


@needs_shared_data
@pytest.mark.parametrize(
    ("law", "g", "days"),
    [
        ("peck", 0.31505, (229_704, 74_277, 35_928)),
        ("asap", 0.00728, (119_303, 82_906, 32_182)),
        ("logit", 0.15752, (156_676, 80_922, 24_506)),
    ],
)
def test_constant_noise_alone_gives_the_least_squares_figures(monkeypatch, law, g, days):
    def terms(design, gauge, damage, by_age):
        return {"noise": Term(gauge), "oven": Term(np.zeros(len(gauge)), design.group, design.oven_columns)}

    monkeypatch.setattr(MixedDesign, "_terms", terms)
    found = [details(ask_adhesive(Humidity(percent, law), alpha=0.5)) for percent in (5, 30, 95)]
    assert [each["life_years"] * 365 for each in found] == approx(days, rel=0.005)
    figures = (np.log(found[0]["B"]), found[0]["rate_activation_energy_ev"], found[0]["humidity_exponent"] * 0.5)
    assert figures == approx((2.07187, 0.66536, g), rel=0.002)


@needs_shared_data
def test_the_whole_model_agrees_with_least_squares():
    estimate = ask_adhesive(Humidity(30))
    assert estimate.parameters["humidity_law"] == "peck"
    # The random terms weigh the chambers otherwise, which may move the life by a small part of its margin.
    assert abs(np.log(estimate.life_years * 365 / 74_277)) < np.log(estimate.life_years / estimate.lower_years) / 5
    assert estimate.parameters["alpha"] == approx(0.50287, rel=0.05)


def test_chambers_that_ran_dry_stay_one_chamber_each_and_count_at_what_they_had():
    ageing = Ageing(exponent=1.5)
    rows = [
        (f"{celsius}/{percent}", celsius, days, percent * (min(1, 3 / days) if percent > 40 else 1), pace)
        for celsius, percent in FIVE_CHAMBERS
        for days in (2, 4, 7, 12)
        for pace in (0.97, 1.0, 1.03)
    ]
    values = [ageing.value(pace * (days / ageing.life_d(c, met)) ** ageing.alpha) for _, c, days, met, pace in rows]
    groups, celsius, days, met, _ = zip(*rows, strict=True)
    found = ask(Series("set", "loss", celsius, days, values, group=groups, humidity_percent=met), law="peck")
    assert found.life_years == approx(ageing.life_d(25, 50) / 365, rel=0.03)
    assert details(found)["humidity_exponent"] == approx(1.5, abs=0.03)
    assert len(details(found)["groups"]) == 5
