"""Bent Arrhenius lines, the guarded bound, starved ovens, reference groups and back-tests."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import METHODS, BendPrior, Climate, Estimate, Series, compare_materials, estimate_life, estimate_lots
from analysis.reserve import slope_reserve
from analysis.stopping import Verdict, take_look
from tests.analysis.bent_campaigns import (
    FIVE_OVENS,
    FOUR_OVENS,
    STORAGE_C,
    Family,
    Rubber,
    draw_campaign,
    draw_schedule,
    measure,
)
from tests.analysis.campaigns import rows_of
from tests.analysis.results import codes, details

LIMITS = {"set": 0.35}
STRAIGHT = Rubber()
BENT_AMONG = Rubber(high_kj=120, ratio=0.45, crossover_c=75)
BENT_BELOW = Rubber(high_kj=100, ratio=0.55, crossover_c=40)


def readings(rubber, ovens_c=FOUR_OVENS, reference=False, specimens=12, seed=1, **changes):
    rng = np.random.default_rng(seed)
    schedule = draw_schedule(rng, Family(ovens_c=ovens_c, reference=reference), rubber)
    return measure(rng, rubber, schedule, specimens, **changes)


def ask(series, storage=STORAGE_C, **options):
    return estimate_life([series], LIMITS, storage, **options)


def test_the_life_and_its_bound_follow_a_bend_that_the_ovens_show():
    estimate = ask(readings(BENT_AMONG, FIVE_OVENS))
    model = estimate.parameters["model"]
    assert (model["temperature_law"], codes(estimate)) == ("two-processes", {"arrhenius-curved"})
    assert model["bend_odds"] > 10
    assert model["bend"] == approx({"crossover_c": 75, "high_kj_mol": 120, "low_kj_mol": 54}, rel=0.2)
    assert estimate.life_years == approx(BENT_AMONG.life_years, rel=0.3)
    assert 0.45 * BENT_AMONG.life_years < estimate.lower_years < BENT_AMONG.life_years
    # The straight line through the same ovens would have been far out.
    assert ask(readings(BENT_AMONG, FIVE_OVENS), method="kinetic").life_years > 2 * BENT_AMONG.life_years


def test_a_straight_line_wins_where_it_is_true_and_the_life_follows_from_the_printed_fit():
    estimate = ask(readings(STRAIGHT, FIVE_OVENS, seed=3))
    found = details(estimate)
    assert (found["model"]["temperature_law"], found["model"]["bend"]) == ("line", None)
    assert found["model"]["bend_odds"] < 0.5
    rate = np.exp(found["ln_k_line"]["intercept"] + found["ln_k_line"]["slope_k"] / (STORAGE_C + 273.15))
    median_rate = rate / np.sqrt(1 + found["sd"]["rate"] ** 2)
    assert estimate.life_years * 365 == approx((np.log(found["B"] / 0.65) / median_rate) ** (1 / found["alpha"]), 1e-3)


def test_a_bend_below_the_ovens_fools_the_lower_bound_but_not_the_guarded_one():
    estimate = ask(readings(BENT_BELOW))
    assert not codes(estimate)
    assert 0.5 * BENT_BELOW.life_years < estimate.guarded_years < BENT_BELOW.life_years < estimate.lower_years


def test_the_guard_costs_less_the_nearer_the_ovens_are_to_storage():
    series = readings(STRAIGHT)
    gaps = [each.guarded_years / each.lower_years for each in (ask(series, celsius) for celsius in (10, 23, 40, 60))]
    assert gaps == sorted(gaps)
    assert gaps[0] < 0.5 < 0.95 < gaps[-1] <= 1


def test_the_prior_moves_the_guarded_bound_and_nothing_else():
    series = readings(STRAIGHT)
    priors = [BendPrior(1, (0.2, 0.4)), BendPrior(), BendPrior(crossover_c=(100, 150)), BendPrior(chance=0)]
    harsh, usual, remote, trusting = estimates = [ask(series, bend_prior=prior) for prior in priors]
    assert len({(each.life_years, each.lower_years) for each in estimates}) == 1
    assert harsh.guarded_years < 0.8 * usual.guarded_years < 0.7 * remote.guarded_years
    assert trusting.guarded_years == approx(trusting.lower_years, rel=0.02)
    assert usual.parameters["bend_prior"] == {"chance": 0.8, "slope_ratio": [0.4, 0.85], "crossover_c": [23, 93]}


@pytest.mark.parametrize(
    ("prior", "words"),
    [
        ({"chance": 80}, "between 0 and 1"),
        ({"chance": float("nan")}, "between 0 and 1"),
        ({"slope_ratio": (0.85, 0.4)}, "the lower first"),
        ({"crossover_c": (50,)}, "two temperatures"),
    ],
)
def test_a_prior_that_means_nothing_is_refused(prior, words):
    with pytest.raises(ValueError, match=words):
        BendPrior(**prior)


def test_a_prior_that_the_readings_contradict_still_gives_a_bound():
    estimate = ask(readings(STRAIGHT, FIVE_OVENS, specimens=40), bend_prior=BendPrior(1, (0, 0), (80, 80)))
    assert 0 < estimate.guarded_years <= estimate.lower_years


def test_every_figure_has_its_guarded_bound_and_only_mixed_gives_one():
    series = readings(STRAIGHT)
    estimate = ask(series, table={"set": [0.2]}, reliability=0.9)
    found = details(estimate)
    for figures in (found, found["table"][0], found["band"], found["survival"]):
        assert np.all(np.array(figures["guarded_years"]) <= figures["lower_years"])
    alone = estimate_life([series], {"set": 0.2}, STORAGE_C, reliability=0.9)
    assert found["table"][0]["guarded_years"] == approx(alone.guarded_years)
    assert Estimate.from_dict(estimate.to_dict()) == estimate
    assert ask(series, method="kinetic").guarded_years is None


def test_a_logged_climate_is_guarded_like_its_seasons():
    series = readings(STRAIGHT)
    seasons = ask(series, Climate([10, 30], [1, 1]))
    logged = ask(series, Climate([*np.linspace(9.9, 10.1, 50), *np.linspace(29.9, 30.1, 50)], [0.02] * 100))
    assert logged.guarded_years == approx(seasons.guarded_years, rel=0.01)
    assert ask(series, 30).guarded_years < seasons.guarded_years < 2 * ask(series, 30).guarded_years


@pytest.mark.parametrize(
    ("ovens_c", "slowed"), [(FOUR_OVENS, {80: 0.4}), (FIVE_OVENS, {110: 0.5}), (FIVE_OVENS, {95: 0.6, 110: 0.25})]
)
def test_ovens_starved_of_oxygen_do_not_bend_the_cool_end(ovens_c, slowed):
    series = readings(STRAIGHT, ovens_c, slowed=slowed)
    estimate = ask(series)
    without = ask(rows_of(series, series.temperature_c < min(slowed)))
    assert (codes(estimate), estimate.parameters["model"]["starved_c"]) == ({"oxygen-starved"}, list(slowed))
    assert estimate.life_years == approx(without.life_years, rel=0.12)
    assert estimate.parameters["activation_energy_kj_mol"] == approx(100, rel=0.06)
    assert 0.7 * without.lower_years < estimate.lower_years < STRAIGHT.life_years


@pytest.mark.parametrize("rubber", [STRAIGHT, BENT_BELOW, replace(BENT_BELOW, relaxation=0.02, onset_d=0.5)])
def test_a_reference_group_closes_the_gap(rubber):
    estimate = ask(readings(rubber, reference=True, seed=3))
    assert estimate.parameters["references_c"] == [STORAGE_C]
    assert estimate.life_years == approx(rubber.life_years, rel=0.2)
    assert 0.7 * rubber.life_years < estimate.guarded_years < rubber.life_years
    assert estimate.guarded_years > 0.9 * estimate.lower_years


def test_a_reference_group_that_has_barely_begun_closes_nothing():
    series = readings(STRAIGHT, reference=True)
    begun = ask(rows_of(series, (series.temperature_c > STORAGE_C) | (series.time_d <= 1)))
    assert begun.guarded_years < 0.75 * ask(series).guarded_years


def test_a_reference_group_without_the_first_set_that_heat_brings_is_not_taken_for_slow():
    series = readings(replace(BENT_BELOW, start=0.98), reference=True)
    cool = series.temperature_c == STORAGE_C
    estimate = ask(replace(series, value=np.where(cool, 1 - (1 - series.value) / 0.98, series.value)))
    assert estimate.life_years == approx(BENT_BELOW.life_years, rel=0.35)
    assert estimate.guarded_years < BENT_BELOW.life_years


@pytest.mark.parametrize("share", [0, -0.2, 0.2, 0.5])
def test_a_reference_group_that_hardly_ages_is_left_out_and_lengthens_no_life(share):
    series = readings(STRAIGHT, reference=True)
    cool = series.temperature_c == STORAGE_C
    estimate = ask(replace(series, value=np.where(cool, share * series.value, series.value)))
    without = ask(rows_of(series, ~cool))
    assert (codes(estimate), estimate.parameters["references_c"]) == ({"reference-disagrees"}, [])
    assert (estimate.life_years, estimate.guarded_years) == approx((without.life_years, without.guarded_years))


def test_one_slow_reference_group_does_not_take_a_sound_one_with_it():
    sound = readings(BENT_BELOW, reference=True)
    idle = rows_of(sound, sound.temperature_c == STORAGE_C)
    both = Series(
        "set",
        "loss",
        *(np.append(getattr(sound, key), getattr(idle, key)) for key in ("temperature_c", "time_d")),
        np.append(sound.value, np.random.default_rng(1).normal(0, 0.004, len(idle.value))),
        [*sound.specimen, *idle.specimen],
        ["clamped"] * len(sound.value) + ["loose"] * len(idle.value),
    )
    assert "reference-disagrees" in codes(ask(both))
    assert ask(both).guarded_years == approx(ask(sound).guarded_years)


def test_a_young_reference_group_does_not_outvote_seals_that_failed_in_store():
    rng = np.random.default_rng(1)
    schedule = {25: (8 * 365,), **draw_schedule(rng, Family(reference=True), STRAIGHT)}
    series = measure(rng, STRAIGHT, schedule, slowed={25: 2.6})
    assert series.value[series.temperature_c == 25].mean() > LIMITS["set"]
    estimate = ask(series, 25)
    assert (estimate.parameters["references_c"], "reference-disagrees" in codes(estimate)) == ([25], True)
    assert estimate.guarded_years < estimate.life_years < 8


def test_reference_groups_that_agree_are_all_kept():
    rng = np.random.default_rng(1)
    schedule = {10: (8 * 365,), 30: (3 * 365,), **draw_schedule(rng, Family(reference=True), BENT_AMONG)}
    assert ask(measure(rng, BENT_AMONG, schedule)).parameters["references_c"] == [10, 23, 30]


def test_a_reference_group_far_faster_than_any_bend_is_kept_and_warned_of():
    estimate = ask(readings(STRAIGHT, reference=True, slowed={STORAGE_C: 40}))
    assert {"arrhenius-curved", "reference-disagrees"} <= codes(estimate)
    assert estimate.parameters["references_c"] == [STORAGE_C]


def test_a_brief_peak_in_storage_makes_no_oven_a_reference_group():
    assert ask(readings(STRAIGHT), Climate([15, 50], [365, 0.001])).parameters["references_c"] == []


def test_no_bound_jumps_as_a_bend_comes_into_view():
    series = readings(STRAIGHT)
    hastened = (np.where(series.temperature_c == 50, share, 1) * series.time_d for share in np.geomspace(1, 0.6, 26))
    lower = np.log([ask(replace(series, time_d=time_d)).lower_years for time_d in hastened])
    assert lower[0] - lower[-1] > 1
    assert np.abs(np.diff(lower)).max() < 0.3


def test_the_guarded_bound_of_unlike_lots_is_the_lowest_of_theirs():
    rubbers = {"flat": replace(STRAIGHT, high_kj=60, stored_d=5000), "steep": replace(STRAIGHT, high_kj=130)}
    lots = estimate_lots({lot: [readings(rubber)] for lot, rubber in rubbers.items()}, LIMITS, STORAGE_C)
    assert lots.lot == "flat"
    assert lots.estimate.guarded_years == lots.by_lot["steep"].guarded_years < lots.by_lot["flat"].guarded_years


def test_seals_from_the_store_enter_as_a_reference_group():
    rng = np.random.default_rng(1)
    schedule = {STORAGE_C: (6 * 365,), **draw_schedule(rng, Family(), BENT_BELOW)}
    estimate = ask(measure(rng, BENT_BELOW, schedule))
    assert 0.65 * BENT_BELOW.life_years < estimate.guarded_years < BENT_BELOW.life_years


@pytest.mark.parametrize(("storage_c", "reference_c"), [(10, [23]), (23, [23]), (60, [23])])
def test_seals_kept_in_a_room_are_a_reference_group_whatever_the_storage(storage_c, reference_c):
    assert ask(readings(STRAIGHT, reference=True), storage_c).parameters["references_c"] == reference_c


@pytest.mark.parametrize(("storage_c", "reference_c"), [(51, [50]), (45, []), (60, [])])
def test_the_coolest_oven_is_one_if_it_is_as_warm_as_storage(storage_c, reference_c):
    assert ask(readings(STRAIGHT), storage_c).parameters["references_c"] == reference_c


@pytest.mark.parametrize("method", [each for each in METHODS if each != "coffin-manson"])
def test_the_back_test_finds_a_coolest_oven_that_ages_faster_than_foretold(method):
    quick = replace(STRAIGHT, stored_d=1500)
    (test,) = ask(readings(quick, slowed={50: 1.6}), method=method).parameters["back_tests"]
    assert (test["temperature_c"], test["reference"]) == (50, False)
    assert test["predicted_d"] == approx(quick.life_d(50), rel=0.2)
    assert test["predicted_d"] / test["measured_d"] == approx(1.6, rel=0.2)
    assert test["low_d"] is None or test["measured_d"] < test["low_d"] < test["predicted_d"] < test["high_d"]


def test_the_ovens_are_back_tested_on_the_reference_group_too():
    stored, coolest = ask(readings(BENT_BELOW, reference=True)).parameters["back_tests"]
    assert (stored["reference"], coolest["temperature_c"]) == (True, 50)
    assert stored["measured_d"] == approx(BENT_BELOW.life_d(), rel=0.2)
    assert stored["predicted_d"] > 1.4 * stored["measured_d"]


def test_a_slope_that_falls_by_its_reserve_just_meets_the_required_life():
    estimate = ask(readings(STRAIGHT))
    share, below_c = slope_reserve(estimate, 6)
    energy = estimate.parameters["activation_energy_kj_mol"]
    kinked = Rubber(high_kj=energy, ratio=1 - share, crossover_c=below_c, kinked=True)
    shortening = replace(kinked, ratio=1).pace(below_c) / kinked.pace(below_c)
    assert (below_c, estimate.lower_years / shortening) == (50, approx(6, rel=1e-3))
    assert slope_reserve(estimate, 1.01 * estimate.lower_years) is None
    assert slope_reserve(ask(readings(STRAIGHT), 60), 0.01) is None


def test_a_ratio_of_lives_allows_for_a_bend_in_one_material():
    series = {"bent": [readings(BENT_AMONG, FIVE_OVENS)], "straight": [readings(STRAIGHT, FIVE_OVENS, seed=2)]}
    (ratio,) = compare_materials(series, dict.fromkeys(series, LIMITS), STORAGE_C).ratios
    assert ratio.lower < 0.75 * BENT_AMONG.life_years / STRAIGHT.life_years
    assert ratio.lower < ratio.ratio < ratio.upper


def test_with_a_reference_group_the_advice_rests_on_the_guarded_bound_and_a_bend_is_no_obstacle():
    series = readings(BENT_AMONG, reference=True)
    look = take_look([series], LIMITS, STORAGE_C, inspections=35, ovens_c=[STORAGE_C, *FOUR_OVENS])
    assert "arrhenius-curved" in codes(look.estimate)
    assert (look.is_guarded, look.bound_years) == (True, look.estimate.guarded_years)
    assert look.verdict(BENT_AMONG.life_years / 2) is Verdict.SHOWN
    assert look.verdict(BENT_AMONG.life_years) is not Verdict.SHOWN


@pytest.mark.parametrize(
    ("family", "bound", "least_ratio"),
    [
        (Family((65, 95), FIVE_OVENS), "lower_years", 0.45),
        (Family((30, 75), relaxes=True), "guarded_years", 0.45),
        (Family((30, 75), relaxes=True, reference=True), "guarded_years", 0.7),
    ],
)
def test_the_bounds_hold_on_bent_rubbers(family, bound, least_ratio):
    """A coarse guard. tests/benchmarks/bent_lines.py measures it properly."""
    campaigns = [draw_campaign(np.random.default_rng([7, run]), family) for run in range(25)]
    ratios = [getattr(estimate_life(series, limits, STORAGE_C), bound) / truth for series, limits, truth in campaigns]
    assert np.mean(np.array(ratios) <= 1) >= 0.8
    assert np.median(ratios) > least_ratio
