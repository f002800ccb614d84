import math
from dataclasses import replace

import numpy as np
import pytest

from analysis import Humidity, Relative, Series, estimate_life
from analysis.outlook import Outlook, PlannedGroup
from tests.analysis.campaigns import Material, campaign

STORAGE_C = 23
RUBBER = Material(anchor_d=8)
HOT = {70: (1, 3, 8, 16), 80: (1, 2, 4, 8), 90: (0.5, 1, 2, 4)}
WIDE = {50: (2, 7, 20, 45), 60: (2, 7, 14, 28), 70: (1, 3, 8, 16), 80: (1, 2, 4, 8)}
WITH_A_ROOM = {STORAGE_C: (1, 7, 30, 90), **WIDE}
DESIGNS = ("repeated", "destructive", "means", "raw", "humid")


def conditions(design, schedule):
    """Each as its temperature, humidity and times. With humidity, the two hottest have a damp twin."""
    if design != "humid":
        return [(celsius, None, times) for celsius, times in schedule.items()]
    damp = [(celsius, 85.0, schedule[celsius]) for celsius in sorted(schedule)[-2:]]
    return [(celsius, 50.0, times) for celsius, times in schedule.items()] + damp


def readings(design, schedule, seed, specimens=6):
    """The arguments of `estimate_life` and `Outlook.of`."""
    rng = np.random.default_rng(seed)
    rows = []
    for celsius, humidity, times in conditions(design, schedule):
        rubber = replace(RUBBER, anchor_d=RUBBER.anchor_d * math.exp(-0.02 * ((humidity or 50) - 50)))
        kind = {"raw": "destructive", "humid": "repeated"}.get(design, design)
        one = campaign(rng, rubber, {celsius: times}, specimens, design=kind, name="kept")
        names = [f"{humidity} {name}" for name in one.specimen or one.time_d]
        rows += [(celsius, *row, humidity) for row in zip(one.time_d, one.value, names, strict=True)]
        if design == "raw":
            rows += [(celsius, 0, rng.normal(RUBBER.b, 0.005), "", None) for _ in range(specimens)]
    celsius, time_d, kept, names, humidity = zip(*rows, strict=True)
    series = Series("kept", "retention", celsius, time_d, kept, names if design in ("repeated", "humid") else None)
    limit, options = RUBBER.fails_at, {"tolerance_k": 1.0}
    if design == "raw":
        series, limit = replace(series, scale="raw", value=15 * np.array(kept)), Relative(limit / RUBBER.b)
    if design == "humid":
        series, options = replace(series, humidity_percent=humidity), {**options, "humidity": Humidity(50)}
    return ([series], {"kept": limit}, STORAGE_C), options


def outlook_of(design, schedule):
    arguments, options = readings(design, schedule, seed=0)
    return Outlook.of(*arguments, **options)


def planned(design, schedule, specimens=6):
    return [
        PlannedGroup(f"{celsius} {humidity}", f"oven {celsius} {humidity}", celsius, times, specimens, humidity)
        for celsius, humidity, times in conditions(design, schedule)
    ]


@pytest.mark.parametrize("design", DESIGNS)
def test_one_pilot_foretells_the_bounds_of_other_plans(design):
    outlook = outlook_of(design, WIDE)
    for schedule in (HOT, WITH_A_ROOM):
        campaigns = (readings(design, schedule, seed) for seed in (1, 2, 3))
        estimates = [estimate_life(*arguments, **options) for arguments, options in campaigns]
        # An outlook leaves out bad luck, which only ever widens a bound.
        luckiest = np.max([np.divide((e.lower_years, e.guarded_years), e.life_years) for e in estimates], axis=0)
        assert list(outlook.expected(planned(design, schedule))) == pytest.approx(list(luckiest), rel=0.15)
    assert outlook.days_to_limit(80, 50) == pytest.approx(RUBBER.anchor_d, rel=0.1)


def test_humidity_hastens_the_limit():
    outlook = outlook_of("humid", WIDE)
    assert outlook.days_to_limit(80, 50) / outlook.days_to_limit(80, 85) == pytest.approx(math.exp(0.7), rel=0.15)


def test_a_plan_that_could_give_no_bound_is_expected_to_give_none():
    outlook = outlook_of("repeated", WIDE)
    two_each = dict.fromkeys(range(50, 100, 10), (2, 8))
    two_ovens = {70: WIDE[70], 80: WIDE[80]}
    too_close = dict.fromkeys((79, 80, 81), (1, 2, 4, 8))
    for schedule in (two_each, two_ovens, too_close):
        arguments, options = readings("repeated", schedule, seed=1)
        assert estimate_life(*arguments, **options).lower_years is None
        assert outlook.expected(planned("repeated", schedule)) == (0, 0)
    assert outlook.expected([]) == (0, 0)
    assert outlook_of("repeated", two_ovens) is None
