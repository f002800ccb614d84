"""Whatever the readings, the answer is a sound estimate or a reasoned refusal."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import (
    METHODS,
    Climate,
    Estimate,
    Lives,
    Relative,
    Series,
    StorageCycle,
    estimate_from_lives,
    estimate_life,
)
from tests.analysis.campaigns import cycled, rows_of
from tests.analysis.results import FAIL_ON_WARNINGS
from tests.analysis.untidy_campaigns import Kind, draw_campaign

pytestmark = FAIL_ON_WARNINGS
quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)

CONSTANT_METHODS = [method for method in METHODS if method != "coffin-manson"]
DISTRIBUTIONS = st.sampled_from(["normal", "lognormal", "weibull"])
RELIABILITIES = st.sampled_from([0.5, 0.5, 0.01, 0.9, 0.999999])
RNGS = st.integers(0, 2**32).map(np.random.default_rng)
STORAGES = st.sampled_from([25, 25, -200, 70, 1500, Climate([5, 35], [200, 165])])
OPTIONS = st.fixed_dictionaries(
    {"reliability": RELIABILITIES, "distribution": DISTRIBUTIONS},
    optional={
        "confidence": st.sampled_from([0.5, 0.9999]),
        "alpha": st.sampled_from([0.01, 0.5, 3.0]),
        "alpha_rule": st.just("separate"),
        "tolerance_k": st.sampled_from([0.0, 20.0]),
    },
)
KINDS = st.builds(
    Kind,
    name=st.just(""),
    ovens=st.integers(3, 5),
    oven_sd_k=st.sampled_from([0.0, 1.0, 5.0]),
    design=st.sampled_from(["repeated", "repeated", "destructive", "means"]),
    properties=st.sampled_from([("set",), ("force",), ("set", "force")]),
    specimens=st.just((1, 5)),
)
SPOILERS = {
    "flat": lambda rng, each: replace(each, value=np.full(len(each.value), 0.1)),
    "shuffled": lambda rng, each: replace(each, value=rng.permutation(each.value)),
    "reversed": lambda rng, each: replace(each, value=1 - each.value),
    "coarse": lambda rng, each: replace(each, value=each.value.round(1)),
    "slipped": lambda rng, each: replace(
        each, value=each.value * rng.choice([1, 10, -1], len(each.value), p=[0.96, 0.02, 0.02])
    ),
    "stepped": lambda rng, each: replace(each, value=np.where(each.time_d > np.median(each.time_d), *rng.random(2))),
    "blank": lambda rng, each: replace(each, value=np.where(rng.random(len(each.value)) < 0.6, np.nan, each.value)),
    "close ovens": lambda rng, each: replace(each, temperature_c=70 + each.temperature_c * 10 ** rng.uniform(-9, -1)),
    "swapped ovens": lambda rng, each: replace(each, temperature_c=200 - each.temperature_c),
    "close times": lambda rng, each: replace(each, time_d=5 + each.time_d * 10 ** rng.uniform(-5, -2)),
    "from time 0": lambda rng, each: replace(each, time_d=each.time_d - each.time_d.min()),
    "in a room": lambda rng, each: replace(
        each, temperature_c=np.where(each.temperature_c == each.temperature_c.min(), 23, each.temperature_c)
    ),
    "doubled": lambda rng, each: rows_of(each, np.tile(np.arange(len(each.value)), 2)),
    "raw": lambda rng, each: replace(each, scale="raw", value=each.value * 10 ** rng.uniform(-3, 3)),
}


def assert_sound(estimate):
    assert Estimate.from_dict(json.loads(json.dumps(estimate.to_dict(), allow_nan=False))) == estimate
    if estimate.life_years is None:
        assert estimate.lower_years is None
        assert estimate.warnings
    else:
        assert 0 < estimate.life_years <= 10_000
        assert estimate.lower_years is None or 0 <= estimate.lower_years <= estimate.life_years
    if estimate.method == "mixed" and estimate.life_years is not None:
        assert estimate.lower_years >= estimate.life_years / 100
        assert 0 <= estimate.guarded_years <= estimate.lower_years
    assert not {"nan", "inf"} & {word for warning in estimate.warnings for word in warning.message.split()}


@pytest.mark.parametrize("method", CONSTANT_METHODS)
@quick
@given(RNGS, KINDS, st.booleans(), STORAGES, OPTIONS)
def test_any_prefix_of_a_campaign(method, rng, kind, in_turn, storage, options):
    series, limits, _, _ = draw_campaign(rng, kind)
    share = rng.random() ** 0.5
    prefixes = []
    for each in series:
        order = np.lexsort((each.time_d, each.temperature_c) if in_turn else (each.temperature_c, each.time_d))
        prefixes.append(rows_of(each, order[: math.floor(share * len(order))]))
    assert_sound(estimate_life(prefixes, limits, storage, method=method, **options))


@pytest.mark.parametrize("method", CONSTANT_METHODS)
@quick
@given(RNGS, KINDS, st.lists(st.sampled_from(list(SPOILERS)), min_size=1, max_size=2, unique=True), STORAGES, OPTIONS)
def test_spoilt_readings(method, rng, kind, spoilers, storage, options):
    series, limits, _, _ = draw_campaign(rng, kind)
    for spoiler in sorted(spoilers, key=list(SPOILERS).index):
        series = [SPOILERS[spoiler](rng, each) for each in series]
    if "raw" in spoilers and rng.random() < 0.5:
        limits = dict.fromkeys(limits, Relative(rng.choice([0.5, 3])))
    assert_sound(estimate_life(series, limits, storage, method=method, **options))


@pytest.mark.parametrize("method", METHODS)
def test_no_readings_at_all(method):
    storage = StorageCycle(25, 10) if method == "coffin-manson" else 25
    estimate = estimate_life([Series("set", "loss", [], [], [], [])], {"set": 0.3}, storage, method=method)
    assert_sound(estimate)
    assert estimate.warnings[0].code == "not-yet"


@quick
@given(
    RNGS, st.integers(1, 7), st.sampled_from([0, 0.01, 0.3]), st.sampled_from(["exponential", "logarithmic", "linear"])
)
def test_any_cycles(rng, groups, noise, path):
    cycles = zip(*(rng.choice(each, groups) for each in ([50, 60, 70], [65, 85, 105], [4, 4, 8])), strict=True)
    series = cycled({cycle: 10 ** rng.uniform(1.5, 4) for cycle in cycles})
    series = replace(series, value=series.value + rng.normal(0, noise, len(series.value)))
    series = rows_of(series, rng.random(len(series.value)) < 0.9)
    assert_sound(estimate_life([series], {"kept": 0.5}, StorageCycle(25, 10), method="coffin-manson", path=path))


@quick
@given(RNGS, st.integers(0, 30), st.sampled_from([0, 0.1, 5]), STORAGES, RELIABILITIES, DISTRIBUTIONS)
def test_any_lives(rng, specimens, spread, storage, reliability, distribution):
    temperature_c = rng.choice([50, 60, 70, 80], specimens)
    lives = [Lives(name, temperature_c, rng.lognormal(8 - temperature_c / 10, spread)) for name in ("set", "force")]
    assert_sound(estimate_from_lives(lives, storage, reliability=reliability, distribution=distribution))
