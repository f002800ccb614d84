import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import analysis
from analysis import Climate, Lives, Relative, StorageCycle, compare_methods, estimate_from_lives, estimate_life
from analysis._request import Options
from tests.analysis.campaigns import campaign
from tests.analysis.results import codes

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
SERIES = campaign(np.random.default_rng(1))


def test_the_manual_names_all_that_is_public():
    assert [name for name in (*analysis.__all__, *Options.__annotations__) if f"`{name}" not in MANUAL] == []


def test_importing_leaves_out_the_slow_parts_of_scipy():
    program = "import analysis, sys; print({'scipy.stats', 'scipy.optimize'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).strip() == "set()"


def test_other_methods_are_compared_where_they_apply():
    def others(design):
        series = campaign(np.random.default_rng(1), design=design)
        return [estimate.method for estimate in compare_methods([series], {"set": 0.31}, 25)]

    assert others("repeated") == ["kinetic", "pseudo-life", "power-law", "superposition"]
    assert others("means") == ["kinetic", "power-law", "superposition"]


def test_a_method_that_knows_only_the_median_does_not_claim_more():
    estimate = estimate_life([SERIES], {"set": 0.31}, 25, method="superposition", reliability=0.99)
    assert estimate.reliability == 0.5
    assert "median-only" in codes(estimate)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"value": SERIES.value * 100}, "not per cent"),
        ({"value": np.append(SERIES.value[1:], math.inf)}, "finite number"),
        ({"value": ["a"] * len(SERIES.value)}, "must be a number"),
        ({"time_d": SERIES.time_d[1:]}, "one time for each reading"),
        ({"time_d": -SERIES.time_d}, "each ageing time"),
        ({"temperature_c": math.nan}, "each temperature"),
        ({"temperature_c": np.linspace(50, 80, len(SERIES.value))}, "nominal temperature"),
        ({"specimen": ["1"]}, "one specimen for each reading"),
        ({"scale": "percent"}, "the scale must be"),
        ({"low_c": -35}, "both its low temperature and its period"),
        ({"low_c": 90, "period_h": 4}, "low temperature below its high one"),
        ({"name": "force"}, "readings only of: force"),
    ],
)
def test_a_malformed_series_is_refused(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        estimate_life([replace(SERIES, **changes)], {"set": 0.31}, 25)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"limits": {}}, "at least one limit"),
        ({"limits": {"set": 31}}, "between 0 and 1"),
        ({"limits": {"set": Relative(0.7)}}, "cannot be relative"),
        ({"series": [SERIES, SERIES]}, "same name"),
        ({"storage": -300}, "storage temperature"),
        ({"storage": StorageCycle(25, 10)}, "goes with the coffin-manson"),
        ({"method": "best"}, "method must be one of"),
        ({"reliability": 90}, "reliability must lie"),
        ({"confidence": math.nan}, "confidence must lie"),
        ({"alpha": 0}, "alpha must lie"),
        ({"distribution": "gamma"}, "distribution must be one of"),
        ({"cord_mm": 2.5}, "both the cord and the spacer"),
        ({"cord_mm": 2.5, "spacer_mm": 3}, "thinner than the cord"),
        ({"table": {"force": [0.8]}}, "which has no limit"),
        ({"initial": {"set": 1}}, "no ageing curve can start"),
    ],
)
def test_a_malformed_question_is_refused(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        estimate_life(**{"series": [SERIES], "limits": {"set": 0.31}, "storage": 25, **changes})


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: Climate([20, 30], [1]), "one duration for each"),
        (lambda: Climate([20], [0]), "more than zero"),
        (lambda: StorageCycle(25, 0), "above zero"),
        (lambda: Relative(1), "other than 1"),
        (lambda: estimate_from_lives([], 25), "at least one property"),
        (lambda: estimate_from_lives([Lives("set", [60], [0])], 25), "above zero"),
    ],
)
def test_other_malformed_arguments_are_refused(make, complaint):
    with pytest.raises(ValueError, match=complaint):
        make()
