"""Public degradation data, none of it rubber. docs/methods.md credits the sets and explains the differences."""

import math

import numpy as np
import pytest
from pytest import approx

from analysis import METHODS, Relative, estimate_life
from analysis._mixed.model import MixedDesign
from analysis._mixed.reml import Term
from tests.analysis.published import public
from tests.analysis.results import codes, details
from tests.shared_data import needs_shared_data

pytestmark = needs_shared_data
HOURS_A_YEAR, WEEKS_A_YEAR = 365 * 24, 365 / 7


def ask(series, limit, storage, **options):
    return estimate_life([series], {"y": limit}, storage, **options)


def adhesive():
    return public("adhesive_bond_b", "strength_n")


def rate_at(found, celsius):
    return math.exp(found["ln_k_line"]["intercept"] + found["ln_k_line"]["slope_k"] / (celsius + 273.15))


@pytest.fixture
def least_squares(monkeypatch):
    """Leaves `mixed` only its constant noise, which makes it the model of the reference fits."""

    def terms(design, gauge, damage, by_age):
        return {"noise": Term(gauge), "oven": Term(np.zeros(len(gauge)), design.group, design.oven_columns)}

    monkeypatch.setattr(MixedDesign, "_terms", terms)


@pytest.mark.usefixtures("least_squares")
@pytest.mark.parametrize(
    ("stem", "header", "storage_c", "reference"),
    [
        ("adhesive_bond_b", "strength_n", 25, (90.231, 0.60313, 0.43613, 110_359)),
        ("seal_strength", "strength", 100, (29.079, 0.35337, 1.06856, 23_434)),
    ],
)
def test_the_same_model_gives_the_reference_figures(stem, header, storage_c, reference):
    found = details(ask(public(stem, header), Relative(0.7), storage_c))
    figures = (found["B"], found["rate_activation_energy_ev"], found["alpha"], found["life_years"] * HOURS_A_YEAR)
    assert figures == approx(reference, rel=0.005)


@pytest.mark.usefixtures("least_squares")
def test_the_same_model_gives_the_reference_median_at_a_given_alpha():
    assert ask(adhesive(), 40, 25, alpha=0.5).life_years * WEEKS_A_YEAR == approx(2692.1, rel=0.005)


def test_adhesive_agrees_with_least_squares_on_the_same_curve():
    estimate = ask(adhesive(), Relative(0.7), 25)
    found = details(estimate)
    assert estimate.life_years * HOURS_A_YEAR == approx(110_359, rel=0.03)
    assert (found["B"], found["alpha"], found["rate_activation_energy_ev"]) == approx((90.231, 0.436, 0.603), rel=0.05)
    assert codes(estimate) == set()


@pytest.mark.parametrize(("fraction", "index_c", "within_k"), [(0.7, 25.63, 0.5), (0.5, 32.76, 1.5)])
def test_adhesive_thermal_index_is_near_that_of_another_curve(fraction, index_c, within_k):
    assert ask(adhesive(), Relative(fraction), 25).parameters["thermal_index_c"] == approx(index_c, abs=within_k)


@pytest.mark.parametrize(("reliability", "weeks", "within"), [(0.5, 2692.1, 0.06), (0.99, 757.1, 0.15)])
def test_adhesive_quantiles_with_a_square_root_of_time(reliability, weeks, within):
    estimate = ask(adhesive(), 40, 25, alpha=0.5, reliability=reliability)
    assert estimate.life_years * WEEKS_A_YEAR == approx(weeks, rel=within)
    assert estimate.lower_years * WEEKS_A_YEAR < weeks


def test_adhesives_unaged_readings_steady_the_start_of_its_kinetic_curves():
    fitted, given = (ask(adhesive(), Relative(0.7), 25, method="kinetic", alpha=alpha) for alpha in (None, 0.75))
    assert details(fitted)["B"] == approx(90.231, rel=0.05)
    for estimate in (fitted, given):
        assert estimate.lower_years > estimate.life_years / 10
        assert "unaged-off-curve" not in codes(estimate)


def test_seal_strength_agrees_and_has_a_very_wide_bound():
    estimate = ask(public("seal_strength", "strength"), Relative(0.7), 100)
    assert details(estimate)["alpha"] == approx(1.069, rel=0.05)
    assert estimate.life_years * HOURS_A_YEAR == approx(23_434, rel=0.2)
    assert estimate.lower_years < estimate.life_years / 4
    assert details(estimate)["sd"]["inspection"] > details(estimate)["sd"]["noise"]  # the batches


def test_insulation_agrees_at_the_reference_alpha_and_is_told_that_it_misfits():
    estimate = ask(public("insulation_breakdown", "breakdown_kv"), 2, 200, alpha=1)
    found = details(estimate)
    assert found["rate_activation_energy_ev"] == approx(1.4173, rel=0.01)
    assert math.log(found["B"]) == approx(2.588544, abs=0.01)
    assert rate_at(found, 250) / 24 == approx(6.19638e-5, rel=0.05)
    assert "no-superposition" in codes(estimate)


@pytest.mark.parametrize("initial", [None, {"y": 0}])
def test_connectors_come_out_on_the_safe_side_of_fits_on_a_log_scale(initial):
    estimate = ask(public("connector_stress_relaxation", "stress_loss_pct", "loss", 100), 0.3, 40, initial=initial)
    assert 117_387 < estimate.life_years * HOURS_A_YEAR < 218_883  # the least and greatest reference lives
    assert estimate.lower_years * HOURS_A_YEAR < 117_387
    assert 0.63957 < estimate.parameters["activation_energy_ev"] < 0.70862


def test_resistors_give_no_credible_life():
    estimate = ask(public("carbon_film_resistor", "resistance_increase_pct"), 5, 50)
    assert estimate.parameters["activation_energy_ev"] == approx(0.778, rel=0.05)
    assert {"implausible-life", "far-in-temperature"} <= codes(estimate)


@pytest.mark.parametrize("method", METHODS)
def test_lasers_at_one_temperature_give_no_life(method):
    estimate = ask(public("gaas_laser", "current_increase_pct"), 10, 40, method=method)
    assert estimate.life_years is None
    assert ("wrong-method" if method == "coffin-manson" else "one-temperature") in codes(estimate)


@pytest.mark.parametrize("method", ["mixed", "kinetic", "pseudo-life"])
def test_paths_that_saturate_are_refused(method):
    estimate = ask(public("device_b_simulated", "power_change_db"), -0.5, 80, method=method)
    assert (estimate.life_years, codes(estimate)) == (None, {"saturating"})


def test_superposition_finds_the_energy_of_paths_that_saturate():
    estimate = ask(public("device_b_simulated", "power_change_db"), -0.5, 80, method="superposition")
    assert estimate.parameters["activation_energy_ev"] == approx(0.66695, rel=0.03)
    assert "saturating" in codes(estimate)
