import numpy as np
import pytest
from pytest import approx

from analysis import estimate_life
from analysis._power_curve import fit_four, fit_three
from analysis._power_law import tolerance_factor
from analysis._request import EstimateRequest
from tests.analysis import published
from tests.analysis.campaigns import Material, campaign, exact, rows_of, true_life_years
from tests.analysis.results import by_group, codes, details, rounds_to
from tests.shared_data import needs_shared_data

DAYS = np.array([1.0, 2, 4, 7, 12, 20, 30, 45])


def curve_of(data, celsius):
    series = data()
    series = rows_of(series, series.temperature_c == celsius)
    return series.time_d, np.log(1 - series.value if series.scale == "loss" else series.value)


def power_law(series, limit, storage, **options):
    return estimate_life([series], {series.name: limit}, storage, method="power-law", **options)


@pytest.mark.parametrize(
    ("specimens", "freedom", "reliability", "factor"), [(8, 7, 0.9, 2.5819), (5, 20, 0.99, 3.5252), (3, 2, 0.9, 6.1553)]
)
def test_tolerance_factors_are_exact(specimens, freedom, reliability, factor):
    assert tolerance_factor(specimens, freedom, EstimateRequest(20, reliability).score, 0.95) == rounds_to(factor, 4)


@needs_shared_data
@pytest.mark.parametrize(
    ("data", "celsius", "y0", "k", "b"),
    [
        (published.nbr, 60, -0.0687, -0.0935, 0.546),
        (published.nbr, 50, -0.0459, -0.0507, 0.4905),
        (published.silicone, 110, -0.0264, -0.0061, 0.852),
    ],
)
def test_fits_to_all_points(data, celsius, y0, k, b):
    groups = details(power_law(data(), 0.5, 25))["groups"]
    (fit,) = (group for group in groups if group["temperature_c"] == celsius)
    assert (fit["y0"], fit["K"]) == rounds_to((y0, k), 4)
    assert (fit["b"], fit["fit"]) == (rounds_to(b, 3), "3-parameter")


@needs_shared_data
@pytest.mark.parametrize(
    ("data", "celsius", "at_the_end"),
    [
        (published.nbr, 60, rounds_to(0.5594, 4)),
        (published.nbr, 50, rounds_to(0.7525, 4)),
        (published.silicone, 110, rounds_to(0.8438, 4)),
        (published.silicone, 100, rounds_to(0.005, 3)),
    ],
)
def test_what_the_first_four_points_predict(data, celsius, at_the_end):
    days, level = curve_of(data, celsius)
    fit = fit_three(days[:4], level[:4])
    assert np.exp(fit.y0 + fit.K * days[-1] ** fit.b) == at_the_end


@needs_shared_data
@pytest.mark.parametrize(
    ("data", "celsius"), [(published.silicone, 100), (published.silicone, 120), (published.nbr, 80)]
)
def test_without_a_local_minimum_bounded_least_squares_stands_in(data, celsius):
    assert fit_three(*curve_of(data, celsius)) is None
    estimate = power_law(data(), 0.5, 25)
    assert dict(zip(by_group(estimate, "temperature_c"), by_group(estimate, "fit"), strict=True))[celsius] == "bounded"
    assert "power-law-fallback" in codes(estimate)


@needs_shared_data
def test_the_guard_throws_out_a_fit_that_runs_away():
    series = published.silicone()
    early = rows_of(series, (series.temperature_c != 100) | (series.time_d <= 16))
    fit = details(power_law(early, 0.5, 25))["groups"][1]
    assert fit["rejected"]["b"] == rounds_to(4.7, 1)
    assert fit["fit"] == "bounded"
    assert fit["b"] <= 1.5


@pytest.mark.parametrize(("y0", "k", "b"), [(-0.02, -0.05, 0.6), (-0.5, 0.4, -0.3)])
def test_three_parameters_are_recovered_from_a_start_or_toward_a_floor(y0, k, b):
    fit = fit_three(DAYS, y0 + k * DAYS**b)
    assert (fit.y0, fit.K, fit.b) == approx((y0, k, b), rel=1e-3)


def test_four_parameters_are_recovered():
    fit = fit_four(DAYS, -0.6 + 0.8 * (DAYS + 2) ** -0.4)
    assert (fit.y0, fit.K, fit.b, fit.x0) == approx((-0.6, 0.8, -0.4, -2), rel=1e-2)


def test_a_rising_quantity_that_relaxes_takes_four_parameters():
    material = Material(anchor_d=5)
    series = exact(
        dict.fromkeys((60, 70, 80), DAYS),
        lambda celsius, days: 10 - 10 * (1 + days / material.median_d(celsius)) ** -0.5,
        scale="raw",
    )
    estimate = power_law(series, 5, 30, power_parameters=4)
    assert by_group(estimate, "fit") == ["4-parameter"] * 3
    assert estimate.life_years * 365 == approx(3 * material.median_d(30), rel=0.05)


@pytest.mark.parametrize(("design", "pooled", "freedom"), [("repeated", False, 7), ("destructive", True, 42)])
def test_tolerance_curves_pool_their_scatter_only_for_independent_readings(design, pooled, freedom):
    series = campaign(np.random.default_rng(3), Material(rate_sd=0.01), design=design)
    estimate = power_law(series, 0.31, 30, reliability=0.9)
    group = details(estimate)["groups"][-1]
    assert group["tolerance"]["pooled"] == pooled
    assert group["tolerance"]["factors"] == approx(tolerance_factor(np.full(6, 8), freedom, 1.2815516, 0.95))
    assert group["tolerance"]["lives_d"][0] < group["lives_d"][0]
    assert estimate.lower_years < true_life_years([Material(rate_sd=0.01)], 30, 0.9)
