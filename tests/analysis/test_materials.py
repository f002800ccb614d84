import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis import Climate, Series, StorageCycle, estimate_life
from analysis.comparisons import LifeRatio
from analysis.materials import compare_materials
from analysis.readings import Humidity
from tests.analysis.campaigns import cycled, rows_of
from tests.analysis.chambers import FIVE_CHAMBERS, FOUR_OVENS, Ageing, Chambers, limits_of, true_years
from tests.analysis.results import FAIL_ON_WARNINGS, codes

pytestmark = FAIL_ON_WARNINGS
SHORT = Ageing(days=30, rate_sd=0.03)
LONG = replace(SHORT, days=60)
# The coolest oven is 1 K too cool and the hottest 1 K too hot, which stretches every extrapolated life.
TILTED = Chambers(FOUR_OVENS, ((59, None), (69.7, None), (80.3, None), (91, None)))


def aged(compounds, chambers=TILTED, sampling="fresh"):
    rng = np.random.default_rng(1)
    series = {name: chambers.age(rng, each, sampling, shelf_sd_k=0) for name, each in compounds.items()}
    return series, {name: limits_of(each) for name, each in compounds.items()}


def changed(series, **changes):
    return {name: [replace(each, **changes) for each in own] for name, own in series.items()}


def width(ratio):
    return math.log(ratio.upper / ratio.lower)


SERIES, LIMITS = aged({"A": [LONG], "B": [SHORT]})


@pytest.mark.parametrize("sampling", ["fresh", "repeated", "means"])
def test_the_interval_holds_the_true_ratio_though_the_ovens_are_off(sampling):
    series, limits = aged({"A": [LONG], "B": [SHORT]}, sampling=sampling)
    found = compare_materials(series, limits, 25)
    (ratio,) = found.ratios
    assert found.estimates["B"] == estimate_life(series["B"], limits["B"], 25)
    assert ratio.ratio == found.estimates["A"].life_years / found.estimates["B"].life_years
    assert ratio.lower < 2 < ratio.upper
    assert (ratio.first, ratio.second, ratio.shared_ovens, ratio.warnings) == ("A", "B", 4, ())
    assert LifeRatio.from_dict(json.loads(json.dumps(ratio.to_dict(), allow_nan=False))) == ratio


def test_only_ovens_of_the_same_name_cancel():
    def ratio_of(series):
        return compare_materials(series, LIMITS, 25).ratios[0]

    shared = ratio_of(SERIES)
    unnamed = ratio_of(changed(SERIES, oven=None))
    by_group = ratio_of(changed(SERIES, oven=None, group=SERIES["A"][0].oven))
    elsewhere = ratio_of({**SERIES, "B": [replace(each, oven=np.char.add(each.oven, "b")) for each in SERIES["B"]]})
    assert width(shared) < 0.7 * width(unnamed)
    assert width(by_group) == approx(width(shared))
    assert width(elsewhere) == approx(width(unnamed))
    assert codes(unnamed) == codes(elsewhere) == {"ovens-not-shared"}


def test_oven_error_cancels_only_as_far_as_the_energies_agree():
    def widening(second):
        series, limits = aged({"A": [LONG], "B": [second]})
        loose, tight = (compare_materials(series, limits, 25, tolerance_k=k).ratios[0] for k in (4, 0.1))
        return width(loose) ** 2 - width(tight) ** 2, codes(tight)

    like, like_codes = widening(SHORT)
    unlike, unlike_codes = widening(replace(SHORT, energy_kj=130))
    assert unlike > 2 * like
    assert (like_codes, unlike_codes) == (set(), {"energies-differ"})


def test_the_order_of_a_pair_inverts_its_ratio():
    forward = compare_materials(SERIES, LIMITS, 25).ratios[0]
    back = compare_materials(dict(reversed(SERIES.items())), LIMITS, 25).ratios[0]
    assert (back.ratio, back.lower, back.upper) == approx((1 / forward.ratio, 1 / forward.upper, 1 / forward.lower))


def test_each_material_fails_at_the_first_of_its_own_limits():
    compounds = {"A": [LONG, replace(SHORT, name="hardness", days=15)], "B": [SHORT]}
    series, limits = aged(compounds, sampling="paired")
    found = compare_materials(series, limits, Climate([15, 30], [200, 165]), initial={"hardness": 65})
    assert found.estimates["A"].parameters["governing"] == "hardness"
    assert found.ratios[0].lower < 0.5 < found.ratios[0].upper < 1


def test_a_second_property_of_like_life_widens_the_interval():
    twins = {name: [own[0], replace(own[0], name="twin")] for name, own in SERIES.items()}
    both = compare_materials(twins, {name: {"set": 0.3, "twin": 0.3} for name in twins}, 25).ratios[0]
    assert width(both) > 1.1 * width(compare_materials(SERIES, LIMITS, 25).ratios[0])


def test_materials_are_compared_at_the_storage_humidity():
    compounds = {"A": [replace(LONG, exponent=2)], "B": [replace(SHORT, exponent=0.5)]}
    series, limits = aged(compounds, Chambers(FIVE_CHAMBERS, FIVE_CHAMBERS))
    (ratio,) = compare_materials(series, limits, 25, humidity=Humidity(80, "peck")).ratios
    assert ratio.lower < true_years(compounds["A"], 25, 80) / true_years(compounds["B"], 25, 80) < ratio.upper < 2


def test_a_material_with_too_few_readings_holds_up_only_its_own_ratios():
    series = {**SERIES, "C": [rows_of(SERIES["A"][0], slice(9))], "D": [Series("set", "loss", [], [], [])]}
    ratios = compare_materials(series, dict.fromkeys(series, LIMITS["A"]), 25).ratios
    assert [each.first + each.second for each in ratios] == ["AB", "AC", "AD", "BC", "BD", "CD"]
    assert [codes(each) for each in ratios] == [set()] + [{"not-yet"}] * 5
    assert (ratios[-1].ratio, ratios[-1].lower, ratios[-1].upper) == (None, None, None)
    assert "none for C, D" in ratios[-1].warnings[0].message


def test_cycled_materials_get_no_ratio():
    series = dict.fromkeys("AB", (cycled({(celsius, 85, 4): 100 for celsius in (50, 60, 70)}),))
    found = compare_materials(series, {name: {"kept": 0.5} for name in series}, StorageCycle(25, 10))
    assert (codes(found.estimates["A"]), found.ratios[0].ratio) == ({"wrong-method"}, None)


def test_doubt_about_one_model_comes_with_the_ratio():
    bent = Chambers(FOUR_OVENS, ((68, None), (70, None), (80, None), (96, None)))
    series = {**SERIES, "B": aged({"B": [SHORT]}, bent)[0]["B"]}
    warnings = compare_materials(series, LIMITS, 25).ratios[0].warnings
    assert [each.message[:3] for each in warnings if each.code == "arrhenius-curved"] == ["B: "]


def test_every_material_needs_limits():
    with pytest.raises(ValueError, match="only one of them: B"):
        compare_materials(SERIES, {"A": LIMITS["A"]}, 25)
