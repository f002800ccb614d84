from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtri

from analysis import Climate, estimate_life
from analysis.stopping import Verdict, confidence_of_a_look, take_look
from tests.analysis.campaigns import NBR_SCHEDULE, Material, campaign, rows_of, true_life_years

LIMITS, TRUTH = {"set": 0.31}, true_life_years([Material()], 20)


def readings(**changes):
    return campaign(np.random.default_rng(3), **changes)


def look_at(series, storage=20, **plan):
    return take_look([series], LIMITS, storage, **{"inspections": 24, "ovens_c": list(NBR_SCHEDULE)} | plan)


def first_days(series, days):
    return rows_of(series, series.time_d <= days)


@pytest.mark.parametrize(("confidence", "inspections"), [(0.95, 12), (0.95, 24), (0.95, 300), (0.99, 40), (0.5, 40)])
def test_a_random_walk_crosses_the_boundary_as_often_as_allowed(confidence, inspections):
    steps = np.random.default_rng(1).standard_normal((6_000_000 // inspections, inspections))
    scores = (steps.cumsum(axis=1) / np.sqrt(np.arange(1, inspections + 1)))[:, 7:]
    crossed = np.mean(scores.max(axis=1) > ndtri(confidence_of_a_look(confidence, inspections)))
    assert crossed == pytest.approx(1 - confidence, rel=0.05)


def test_a_single_look_needs_no_allowance():
    assert confidence_of_a_look(0.95, 8) == pytest.approx(0.95, abs=2e-5)


def test_the_verdict_follows_the_requirement():
    look = look_at(first_days(readings(), 10))
    assert [look.verdict(TRUTH * share) for share in (0.3, 0.8, 4)] == ["shown", "needs-longer", "cannot-show"]


def test_the_ordinary_bound_is_not_enough():
    ordinary = estimate_life([readings()], LIMITS, 20).lower_years
    assert look_at(readings(), is_last=True).verdict(0.98 * ordinary) is Verdict.CANNOT_SHOW


def test_oven_error_can_put_a_life_out_of_reach_that_the_fit_exceeds():
    look = look_at(readings(specimens=30), tolerance_k=3)
    assert look.verdict(0.95 * look.estimate.life_years) is Verdict.CANNOT_SHOW


def test_a_bent_arrhenius_line_withholds_any_early_verdict():
    look = look_at(readings(oven_errors_k=[9, 0, 0, 4]))
    assert "bent" in str(look.objection)
    assert look.verdict(look.estimate.lower_years / 2) is look.verdict(1000 * TRUTH) is Verdict.NEEDS_LONGER


def test_nothing_is_shown_before_the_coolest_group_has_spoken():
    series = readings()
    look = look_at(rows_of(series, series.temperature_c > 50))
    assert look.verdict(look.estimate.lower_years / 2) is Verdict.NEEDS_LONGER
    assert "50 °C" in str(look.objection)


def test_a_life_far_beyond_the_ageing_done_is_not_shown():
    look = look_at(readings(material=replace(Material(), anchor_d=60), specimens=40))
    assert look.reach_years == pytest.approx(TRUTH * 88 / 24 / 4, rel=0.3)
    assert look.estimate.lower_years > 4 * look.reach_years
    assert look.verdict(2 * look.reach_years) is Verdict.SHOWN
    assert look.verdict(4 * look.reach_years) is Verdict.NEEDS_LONGER


def test_early_readings_say_go_on_unless_the_plan_can_never_give_a_bound():
    early = first_days(readings(), 0.3)
    assert look_at(early).verdict(1) is Verdict.NEEDS_LONGER
    assert look_at(early, ovens_c=[70, 80]).verdict(1) is Verdict.CANNOT_SHOW


def test_a_climate_is_judged_like_its_temperature():
    assert look_at(readings(), Climate([20], [365])).best_final_years == pytest.approx(
        look_at(readings()).best_final_years
    )
