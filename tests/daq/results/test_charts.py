"""What is drawn is what was estimated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import METHODS, Series, StorageCycle, estimate_life
from analysis.curves import fitted_curves, lives_in_test, reliability_at
from daq.faces.report.axes import arrhenius_axis, linear_axis, log_axis
from daq.faces.report.chart import Chart, Pen
from tests.daq.importer.lab import EACH, true_set

CELSIUS, DAYS, SPECIMEN, SET = np.array(EACH).T
NOISE = np.random.default_rng(1).normal(0, 0.002, len(SET))
FORMS = {"loss": lambda lost: lost, "retention": lambda lost: 1 - lost, "raw": lambda lost: 40 + 25 * lost}


def series(scale, name="set", **more):
    return Series(name, scale, CELSIUS, DAYS, FORMS[scale](SET + NOISE), specimen=list(map(str, SPECIMEN)), **more)


def estimated(method, scale="loss", limit=0.3, path="exponential"):
    more, storage, options = {}, 25, {}
    if method == "coffin-manson":
        more, storage = {"low_c": -20, "period_h": 4}, StorageCycle(25, 10)
        options = {"cord_mm": 2.5, "spacer_mm": 1.85, "frequency_exponent": 0.3, "path": path}
    return estimate_life([series(scale, **more)], {"set": FORMS[scale](limit)}, storage, method=method, **options)


@pytest.mark.parametrize("scale", FORMS)
@pytest.mark.parametrize("method", [method for method in METHODS if method != "coffin-manson"])
def test_fitted_curves_pass_through_the_readings(method, scale):
    curves, days = fitted_curves(estimated(method, scale), "set", scale), np.array([14.0, 28.0])
    assert [curve.condition.temperature_c for curve in curves] == [70, 85, 100]
    for curve in curves:
        lost = np.array([true_set(curve.condition.temperature_c, day) for day in days])
        assert curve.at(days) == pytest.approx(FORMS[scale](lost), abs=0.015 * (25 if scale == "raw" else 1))


@pytest.mark.parametrize("scale", FORMS)
@pytest.mark.parametrize("path", ["exponential", "logarithmic", "linear"])
def test_a_cycled_groups_curve_meets_the_limit_at_its_cycles_to_failure(path, scale):
    estimate = estimated("coffin-manson", scale, path=path)
    groups = estimate.parameters["properties"]["set"]["groups"]
    curves = zip(fitted_curves(estimate, "set", scale), groups, strict=True)
    met = [curve.at(np.array([group["cycles_to_failure"] / 6]))[0] for curve, group in curves]
    assert met == pytest.approx([FORMS[scale](0.3)] * 3)


@pytest.mark.parametrize("method", METHODS)
def test_the_arrhenius_band_ends_at_the_life_and_its_bound(method):
    estimate = estimated(method, limit=0.5)  # beyond the readings, where some methods tighten their bound
    band = estimate.parameters["properties"]["set"]["band"]
    assert band["temperature_c"][0] == 25
    assert (band["life_years"][0], band["lower_years"][0]) == pytest.approx((estimate.life_years, estimate.lower_years))
    tested_c, tested_years = lives_in_test(estimate, "set")
    assert np.median(tested_years[tested_c == 100]) == pytest.approx(band["life_years"][-1], rel=0.15)


@pytest.mark.parametrize("method", ["mixed", "pseudo-life"])
def test_the_reliability_curves_pass_through_the_result(method):
    both = [series("loss"), series("retention", "force")]
    estimate = estimate_life(both, {"set": 0.3, "force": 0.71}, 25, method=method, reliability=0.9)
    best, lower = reliability_at(estimate, np.array([estimate.life_years, estimate.lower_years]))
    assert (best[0], lower[1]) == pytest.approx((0.9, 0.9), abs=1e-3)
    assert reliability_at(estimated("kinetic"), np.ones(1)) is None


@given(st.lists(st.floats(1e-12, 1e12), min_size=1, max_size=3), st.sampled_from([linear_axis, log_axis]))
def test_an_axis_holds_its_values_and_has_a_few_distinct_labels(values, kind):
    axis = kind("", values)
    shares = axis.share([*values, *(tick for tick, _ in axis.ticks)])
    assert np.all((shares > -1e-6) & (shares < 1 + 1e-6))
    assert 1 <= len({label for _, label in axis.ticks}) == len(axis.ticks) <= 9


def test_an_arrhenius_axis_is_even_in_inverse_temperature():
    ends_and_middle = [20, 2 / (1 / 293.15 + 1 / 393.15) - 273.15, 120]
    left, middle, right = arrhenius_axis("", [20, 120]).share(ends_and_middle)
    assert middle - left == pytest.approx(right - middle) and left < right


def test_points_land_where_the_axes_say_and_a_missing_one_breaks_the_line():
    chart = Chart("", linear_axis("", 0, 10), linear_axis("", 0, 100))
    chart.line([0, 5, 6, 7, 10], [0, 25, np.nan, 50, 100], "red")
    chart.marks([5, 11], [25, 25], Pen("red"))
    assert chart.traces[0].path == "M0 2000 1000 1500M1400 1000 2000 0"
    assert [marker[:2] for marker in chart.markers] == [(50, 75)]
