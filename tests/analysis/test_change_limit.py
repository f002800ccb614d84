from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import METHODS, StorageCycle, estimate_life
from analysis.readings import Change
from tests.analysis.campaigns import cycled, exact
from tests.analysis.chambers import DAYS, FOUR_OVENS, Ageing, Chambers, limits_of, true_years
from tests.analysis.results import by_limit, codes, details

HARDNESS = Ageing("hardness", days=25)
SCHEDULE = {celsius: DAYS for celsius, _ in FOUR_OVENS}
RISING = exact(SCHEDULE, lambda celsius, days: HARDNESS.value((days / HARDNESS.life_d(celsius)) ** 0.55), "y", "raw")


@pytest.mark.parametrize("method", [each for each in METHODS if each not in ("pseudo-life", "coffin-manson")])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_change_is_counted_from_the_initial_level(method, sign):
    series = replace(RISING, value=200 + sign * RISING.value)
    estimate = estimate_life([series], {"y": Change(sign * 15)}, 40, method=method)
    assert estimate.life_years == approx(HARDNESS.life_d(40) / 365, rel=0.05)
    assert (details(estimate)["limit"], details(estimate)["change"]) == (sign * 15, True)


def test_a_change_goes_in_the_table_of_a_falling_value():
    series = replace(RISING, value=50 * np.exp(-(RISING.value - 65) / 30))
    estimate = estimate_life([series], {"y": 30}, 40, table={"y": [Change(-20), Change(-60), Change(5)]})
    assert by_limit(estimate, "life_years") == [approx(estimate.life_years, rel=0.01), None, None]


def test_cycles_take_a_change_too():
    kept = cycled({(50, 85, 4): 400, (60, 85, 4): 220, (70, 85, 4): 100})
    series = replace(kept, scale="raw", value=80 * kept.value)
    lives = [
        estimate_life([series], {"kept": limit}, StorageCycle(25, 10), method="coffin-manson").life_years
        for limit in (Change(-30), 50)
    ]
    assert lives[0] == approx(lives[1])


def test_readings_that_move_away_from_the_limit_give_no_life():
    assert codes(estimate_life([RISING], {"y": Change(-15)}, 40)) == {"no-trend"}


def test_fresh_specimens_read_before_and_after_keep_a_useful_bound_beside_another_property():
    properties = [Ageing(), replace(HARDNESS, days=40)]
    series = Chambers(FOUR_OVENS, FOUR_OVENS).age(np.random.default_rng(1), properties, "paired", 3)
    estimate = estimate_life(series, limits_of(properties), 25, reliability=0.9)
    assert 0.3 < estimate.lower_years / true_years(properties, 25, reliability=0.9) < 1


def test_a_malformed_change_is_refused():
    with pytest.raises(ValueError, match="other than 0"):
        Change(0)
    with pytest.raises(ValueError, match="goes with raw values"):
        estimate_life([replace(RISING, scale="loss")], {"y": Change(0.3)}, 25)
