"""Departures from a power of time, and two properties of the same seals."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

from analysis import estimate_life
from analysis._correlation import share_surviving
from analysis.curves import fitted_curves, guarded_reliability_at, reliability_at
from tests.analysis.bent_campaigns import STORAGE_C, Rubber
from tests.analysis.results import details
from tests.analysis.test_bends import ask, readings

PLAIN = Rubber(stored_d=2000)


def fitted_shapes(estimate):
    return {name: shape for name, shape in estimate.parameters["model"]["shapes"].items() if shape["fitted"]}


def test_plain_readings_ask_for_no_more():
    shapes = ask(readings(PLAIN)).parameters["model"]["shapes"]
    assert list(shapes) == ["relaxation", "speed_up", "increments"]
    assert all(shape["odds"] < 3 and not shape["fitted"] for shape in shapes.values())


@pytest.mark.parametrize(
    ("rubber", "shape"), [(replace(PLAIN, relaxation=0.025), "relaxation"), (replace(PLAIN, speed_up=0.6), "speed_up")]
)
def test_a_departure_is_named_and_the_life_and_curves_follow_it(rubber, shape):
    estimate = ask(readings(rubber, specimens=30))
    assert list(fitted_shapes(estimate)) == [shape]
    assert fitted_shapes(estimate)[shape]["odds"] > 100
    assert estimate.life_years == approx(rubber.life_years, rel=0.1)
    for curve in fitted_curves(estimate, "set", "loss"):
        celsius = curve.condition.temperature_c
        days = rubber.life_d(celsius) * np.array([0.03, 0.3, 0.9])
        assert curve.at(days) == approx(1 - rubber.kept(celsius, days), abs=0.008)


def test_relaxation_is_measured_and_goes_on_in_storage():
    relaxing = replace(PLAIN, relaxation=0.025)
    estimate = ask(readings(relaxing, reference=True, specimens=30))
    assert fitted_shapes(estimate)["relaxation"]["per_decade"] == approx(0.025, rel=0.15)
    assert estimate.life_years == approx(relaxing.life_years, rel=0.1)
    assert estimate.life_years < 0.7 * PLAIN.life_years
    assert relaxing.life_d(details(estimate)["thermal_index_c"]) * 24 == approx(100_000, rel=0.15)


def test_a_speed_up_shortens_a_life_that_lies_beyond_the_readings():
    rubber = replace(PLAIN, speed_up=0.6)
    series = readings(rubber, specimens=30)
    beyond = estimate_life([series], {"set": 1 - rubber.kept(STORAGE_C, 2200)}, STORAGE_C)
    assert beyond.life_years * 365 == approx(2200, rel=0.15)


def test_random_increments_are_told_from_noise_and_widen_the_scatter_of_lives():
    steady, walking = (ask(readings(PLAIN, specimens=30, increments=sd), reliability=0.95) for sd in (0, 0.05))
    at_the_limit = fitted_shapes(walking)["increments"]["variance"] * PLAIN.damage(1.0)
    assert np.sqrt(at_the_limit) == approx(0.05, rel=0.15)
    assert walking.life_years < 0.85 * steady.life_years
    sd_of_log_life = np.hypot(PLAIN.scatter, 0.05 / PLAIN.damage(1.0) / PLAIN.alpha)
    assert walking.life_years == approx(PLAIN.life_years * np.exp(-1.645 * sd_of_log_life), rel=0.12)


@pytest.mark.parametrize(("correlation", "share"), [(-0.5, 0.8007), (0, 0.81), (0.5, 0.8324), (0.95, 0.8779)])
def test_the_share_within_two_limits_is_the_bivariate_normal_one(correlation, share):
    assert share_surviving([ndtri(0.9), ndtri(0.9)], correlation) == approx(share, abs=1e-4)


def two_properties(correlation, specimens=40):
    """Set and a second property of like life, and ln of their paces in very many seals."""
    rubber = replace(PLAIN, scatter=0.4)
    layout = readings(rubber, specimens=specimens)
    rng = np.random.default_rng(5)
    seal = np.unique(layout.specimen, return_inverse=True)[1]
    paces = rng.multivariate_normal([0, 0], 0.16 * np.array([[1, correlation], [correlation, 1]]), 100_000)
    series = [
        replace(layout, name=name, value=1 - rubber.kept(layout.temperature_c, layout.time_d, np.exp(pace[seal])))
        for name, pace in zip(("set", "other"), paces.T, strict=True)
    ]
    series = [replace(each, value=each.value + rng.normal(0, 0.004, len(seal))) for each in series]
    return series, paces


@pytest.mark.parametrize("correlation", [-0.7, 0, 0.9])
def test_the_rates_of_two_properties_are_correlated_as_the_specimens_show(correlation):
    series, paces = two_properties(correlation)
    estimate = estimate_life(series, {"set": 0.35, "other": 0.35}, STORAGE_C)
    found = estimate.parameters["rate_correlation"]
    assert found["lower"] < found["estimate"] == approx(correlation, abs=0.15)
    assert found["specimens"] == 160
    alone = [each["life_years"] for each in estimate.parameters["properties"].values()]
    assert estimate.life_years == approx(np.median(np.min(alone * np.exp(-paces), axis=1)), rel=0.03)
    best, lower = reliability_at(estimate, np.array([estimate.life_years, estimate.lower_years]))
    guarded = guarded_reliability_at(estimate, np.array([estimate.guarded_years]))
    assert [best[0], lower[1], guarded[0]] == approx([0.5] * 3, abs=0.005)


def test_properties_of_different_specimens_are_taken_as_independent():
    (one, other), _ = two_properties(0.9, specimens=6)
    other = replace(other, specimen=[f"another {name}" for name in other.specimen])
    assert "rate_correlation" not in estimate_life([one, other], {"set": 0.35, "other": 0.35}, STORAGE_C).parameters
