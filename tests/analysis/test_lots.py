import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import block_diag

from analysis import estimate_life
from analysis._pooling import analyse_covariance
from analysis.lots import estimate_lots
from analysis.readings import Humidity
from tests.analysis.campaigns import rows_of
from tests.analysis.chambers import FIVE_CHAMBERS, FOUR_OVENS, Ageing, Chambers, limits_of
from tests.analysis.results import FAIL_ON_WARNINGS, details
from tests.shared_data import DATA, needs_shared_data

pytestmark = FAIL_ON_WARNINGS
SET = Ageing(exponent=1.0)
HARDNESS = replace(SET, name="hardness")
LIMITS = limits_of([SET])


def aged(*lots, sampling="fresh", settings=FOUR_OVENS):
    """Every lot gets the same random draws, so only a true difference can part them."""
    chambers = Chambers.draw(np.random.default_rng(1), settings)
    return {f"L{index}": chambers.age(np.random.default_rng(2), lot, sampling) for index, lot in enumerate(lots, 1)}


@needs_shared_data
@pytest.mark.parametrize(
    ("lots", "slope_f", "level_f", "passes"),
    [
        (("b2", "b5", "b7"), 0.229, 0.436, (True, True)),
        (("b3", "b4", "b5"), 0.183, 21.738, (True, False)),
        (("b4", "b5", "b8"), 1.955, 72.124, (False, False)),
    ],
)
def test_straight_lines_give_the_reference_analysis_of_covariance(lots, slope_f, level_f, passes):
    lines = (DATA / "public" / "lots_potency.csv").read_text(encoding="utf-8").splitlines()
    tables = [np.array([line.split(",")[1:] for line in lines if line.startswith(lot)], dtype=float) for lot in lots]
    designs = [np.vander(table[:, 0], 2, increasing=True) for table in tables]
    fits = [np.linalg.lstsq(design, table[:, 1]) for design, table in zip(designs, tables, strict=True)]
    dof = sum(len(table) - 2 for table in tables)
    variance = sum(fit[1][0] for fit in fits) / dof
    covariance = variance * block_diag(*(np.linalg.inv(design.T @ design) for design in designs))
    test = analyse_covariance("potency", np.array([fit[0] for fit in fits]), covariance, dof)
    assert (test.slope_f, test.level_f) == approx((slope_f, level_f), abs=5e-4)
    assert (test.slope_p > 0.25, test.level_p > 0.25) == passes


@pytest.mark.parametrize("sampling", ["fresh", "repeated", "means"])
def test_like_lots_are_pooled_without_counting_their_ovens_twice(sampling):
    series = aged([SET], [SET], sampling=sampling)
    found = estimate_lots(series, LIMITS, 25)
    alone = found.by_lot["L1"]
    assert (found.lot, found.reason.code) == (None, "lots-pooled")
    assert found.estimate == estimate_life(found.series, LIMITS, 25)
    assert details(found.estimate)["readings"] == 2 * details(alone)["readings"]
    assert details(found.estimate)["design"] == details(alone)["design"]
    assert len(details(found.estimate)["groups"]) == 4
    assert found.estimate.life_years == approx(alone.life_years, rel=0.1)


@pytest.mark.parametrize("worse", [replace(SET, days=30), replace(SET, energy_kj=70)])
def test_the_worst_of_lots_that_age_differently_governs(worse):
    series = aged([SET], [worse], [SET])
    found = estimate_lots(series, LIMITS, 25)
    assert (found.lot, found.reason.code) == ("L2", "lots-differ")
    assert "rate at which set changes" in found.reason.message
    assert found.estimate == estimate_life(series["L2"], LIMITS, 25)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["tests"][0]["slope_p"] < 0.25


def test_lots_that_differ_only_in_the_level_of_one_property_are_not_pooled():
    series = aged([SET, HARDNESS], [SET, replace(HARDNESS, start=3)])
    found = estimate_lots(series, {"set": 0.3, "hardness": 78}, 25)
    assert found.lot == "L2"
    assert "level of hardness" in found.reason.message
    assert [(test.slope_p > 0.25, test.level_p > 0.25) for test in found.tests] == [(True, True), (True, False)]


def test_lots_that_differ_only_in_damp_are_not_pooled():
    series = aged([SET], [replace(SET, exponent=1.5)], settings=FIVE_CHAMBERS)
    found = estimate_lots(series, LIMITS, 25, humidity=Humidity(80, "peck"))
    assert (found.lot, found.reason.code) == ("L2", "lots-differ")


def test_means_are_not_pooled_with_specimens():
    series = {**aged([SET]), "means": aged([SET], sampling="means")["L1"]}
    assert estimate_lots(series, LIMITS, 25).reason.code == "lots-not-comparable"


def test_a_lot_that_names_no_ovens_is_not_pooled_with_one_that_does():
    series = aged([SET], [SET])
    series["L2"] = [replace(each, oven=None) for each in series["L2"]]
    assert estimate_lots(series, LIMITS, 25).reason.code == "lots-not-comparable"


def test_there_is_no_life_until_every_lot_has_one():
    series = aged([SET])
    found = estimate_lots({**series, "late": [rows_of(series["L1"][0], slice(9))]}, LIMITS, 25)
    assert (found.estimate.life_years, found.lot, found.reason.code) == (None, "late", "not-yet")
    assert found.by_lot["L1"].life_years > 0


def test_one_lot_is_refused():
    with pytest.raises(ValueError, match="at least two lots"):
        estimate_lots(aged([SET]), LIMITS, 25)
