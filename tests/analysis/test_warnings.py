"""Each warning comes when it should, stays away from clean data, and is in the manual."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import analysis
from analysis import METHODS, Lives, StorageCycle, estimate_from_lives, estimate_life
from analysis.readings import Humidity
from tests.analysis.campaigns import NBR_SCHEDULE, Bench, Material, campaign, cycled, exact, rows_of
from tests.analysis.chambers import FIVE_CHAMBERS, TWO_HUMIDITIES, Ageing, Chambers
from tests.analysis.results import codes, details
from tests.analysis.test_unaged_readings import BY_OVEN, SUDDEN, elongation, estimate

MATERIAL = Material(anchor_d=2.5)
QUIET = Bench(noise=0.002, step=0.001)
CYCLES = [(50, 85, 4), (70, 85, 4), (50, 65, 4), (70, 105, 4), (60, 85, 2), (60, 65, 8)]
CONSTANT_METHODS = [method for method in METHODS if method != "coffin-manson"]
WITH_REFERENCE = {25: (7, 28, 90), **NBR_SCHEDULE}
LONG_SCHEDULE = dict.fromkeys(NBR_SCHEDULE, (0.5, 1, 2, 4, 6, 9, 12, 16))


def seals(seed=1, **changes):
    return campaign(np.random.default_rng(seed), **{"material": MATERIAL, "bench": QUIET, **changes})


def ask(series=None, limit=0.31, storage=25, **options):
    series = series or seals()
    return estimate_life([series], {series.name: limit}, storage, **options)


def only(condition):
    series = seals()
    return rows_of(series, condition(series))


def with_slip(series, row, slip):
    value = series.value.copy()
    value[row] += slip
    return replace(series, value=value)


def shaped(shape, schedule=NBR_SCHEDULE):
    """Noiseless set, as `shape` gives it from the temperature and the share of life used."""
    return exact(schedule, lambda celsius, days: shape(celsius, days / MATERIAL.median_d(celsius)), "set", "loss")


def of_two_shapes():
    return shaped(lambda celsius, age: 1 - np.exp(-0.37 * age ** (0.3 if celsius < 65 else 0.8)))


def levelling():
    return shaped(lambda _, age: 0.4 * (1 - np.exp(-2 * age)), LONG_SCHEDULE)


def ask_cycled(beta=0.5, energy_k=4000, cycles=CYCLES, change=lambda series: series):
    lives = {
        cycle: 150 * (cycle[1] / 85) ** -beta * np.exp(energy_k / (cycle[0] + 273.15) - energy_k / 333)
        for cycle in cycles
    }
    return ask(change(cycled(lives)), 0.5, StorageCycle(25, 10), method="coffin-manson")


def ask_lives(spreads=(0.1, 0.1, 0.1, 0.1), pattern=(-1.4, -0.8, -0.4, -0.1, 0.1, 0.4, 0.8, 1.4)):
    temperature_c = np.repeat(list(NBR_SCHEDULE), len(pattern))
    life_d = MATERIAL.median_d(temperature_c) * np.exp(np.outer(spreads, pattern).ravel())
    return estimate_from_lives([Lives("set", temperature_c, life_d)], 25)


def ask_damp(settings=FIVE_CHAMBERS, storage_percent=50, law=None, exponent=2.0):
    (series,) = Chambers(settings, settings).age(np.random.default_rng(1), [Ageing(exponent=exponent)], "fresh", 3)
    return ask(series, humidity=Humidity(storage_percent, law))


def wide_scatter_of_new_seals():
    series = seals(bench=Bench(baseline_sd=0.15))
    return ask(replace(series, scale="raw", value=1 - series.value), 0.69, reliability=0.9999)


REFUSALS = [
    ("not-yet", lambda: ask(only(lambda series: series.temperature_c < 65))),
    ("not-yet", lambda: ask(only(lambda series: series.time_d <= 1))),
    ("not-yet", lambda: ask_cycled(cycles=CYCLES[:2])),
    ("one-temperature", lambda: ask(only(lambda series: series.temperature_c == 70))),
    *[("no-trend", lambda m=m: ask(seals(material=Material(anchor_d=1e12)), method=m)) for m in CONSTANT_METHODS],
    *[
        ("no-acceleration", lambda m=m: ask(seals(material=Material(energy_ev=-0.2, anchor_d=20)), method=m))
        for m in CONSTANT_METHODS
    ],
    ("no-scatter", lambda: ask(seals(design="means"), reliability=0.9)),
    ("saturating", lambda: ask(levelling())),
    ("limit-passed-at-start", lambda: ask(limit=0.005)),
    ("limit-not-crossed", lambda: ask(limit=0.005, method="pseudo-life")),
    ("no-life-at-reliability", wide_scatter_of_new_seals),
    ("no-fit", lambda: ask(replace(seals(), temperature_c=70 + seals().temperature_c * 1e-10))),
    ("beyond-reach", lambda: ask(storage=-50)),
    ("wrong-method", lambda: ask(seals(design="means"), method="pseudo-life")),
    ("wrong-method", lambda: ask(method="coffin-manson")),
    ("wrong-method", lambda: ask(cycled(dict.fromkeys(CYCLES, 100)))),
    (
        "property-missing",
        lambda: estimate_life([seals(), rows_of(seals(name="force"), slice(9))], {"set": 0.31, "force": 0.8}, 25),
    ),
]
WARNINGS = [
    ("arrhenius-curved", lambda: ask(seals(oven_errors_k=[9, 2, 0, 0]))),
    ("oxygen-starved", lambda: ask(seals(oven_errors_k=[0, 0, 0, -9]))),
    (
        "reference-disagrees",
        lambda: ask(seals(schedule=WITH_REFERENCE, oven_errors_k=[-9, 0, 0, 0, 0])),
    ),
    ("reference-not-used", lambda: ask(seals(schedule=WITH_REFERENCE), method="kinetic")),
    ("groups-disagree", lambda: ask(seals(oven_errors_k=[1, -3, 3, -1]))),
    ("arrhenius-poor-fit", lambda: ask(seals(oven_errors_k=[1, -3, 3, -1]), method="kinetic")),
    ("few-degrees-of-freedom", lambda: ask(only(lambda series: series.temperature_c < 75), method="kinetic")),
    *[("far-in-temperature", lambda m=m: ask(storage=15, method=m)) for m in CONSTANT_METHODS],
    *[("far-in-time", lambda m=m: ask(limit=0.7, method=m)) for m in CONSTANT_METHODS],
    ("no-superposition", lambda: ask(of_two_shapes())),
    ("no-superposition", lambda: ask(of_two_shapes(), method="superposition")),
    ("poor-curve-fit", lambda: ask(shaped(lambda _, age: 0.1 * age**0.2 + 0.15 * age**1.5))),
    ("poor-curve-fit", lambda: ask_cycled(change=lambda series: with_slip(series, 3, -0.25))),
    ("unaged-off-curve", lambda: estimate(SUDDEN + BY_OVEN, elongation, 200, "mixed", named=False)),
    ("saturating", lambda: ask(levelling(), method="superposition")),
    ("alpha-at-boundary", lambda: ask(seals(material=replace(MATERIAL, alpha=1.3)), method="kinetic")),
    ("outlier", lambda: ask(with_slip(seals(), 100, 0.15), method="kinetic")),
    ("outlier", lambda: ask(with_slip(seals(specimens=3), 40, 0.03))),
    ("readings-left-out", lambda: ask(with_slip(seals(), 100, 1.0))),
    ("group-left-out", lambda: ask(only(lambda each: (each.temperature_c > 50) | (each.time_d < 3)), method="kinetic")),
    ("median-only", lambda: ask(method="kinetic", reliability=0.9)),
    ("wide-bound", lambda: ask(tolerance_k=12)),
    ("implausible-life", lambda: ask(storage=-15)),
    ("ovens-taken-as-exact", lambda: ask(method="pseudo-life")),
    ("scatter-extrapolated", lambda: ask_lives(spreads=(0.05, 0.08, 0.12, 0.18))),
    ("scatter-differs", lambda: ask_lives(spreads=(0.05, 0.4, 0.4, 0.05))),
    ("distribution-rejected", lambda: ask_lives(pattern=(-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 4))),
    ("power-law-fallback", lambda: ask(shaped(lambda _, age: 1 - np.exp(-0.2 * age**2)), method="power-law")),
    ("master-curve-extended", lambda: ask(limit=0.5, method="superposition")),
    (
        "no-overlap",
        lambda: ask(
            shaped(lambda _, age: 0.3 * age**0.5, dict.fromkeys((50, 65, 80), (2, 3, 4, 5))), method="superposition"
        ),
    ),
    ("frequency-exponent-assumed", lambda: ask_cycled(cycles=CYCLES[:4])),
    ("swing-exponent-assumed", lambda: ask_cycled(cycles=[(celsius, 85, 4) for celsius in (50, 60, 70, 80)])),
    ("negative-activation-energy", lambda: ask_cycled(energy_k=-1000)),
    ("negative-swing-exponent", lambda: ask_cycled(beta=-0.5)),
    ("humidity-not-tested", lambda: ask(humidity=Humidity(50))),
    ("far-in-humidity", lambda: ask_damp(storage_percent=95, law="peck")),
    ("humidity-law-unknown", lambda: ask_damp(TWO_HUMIDITIES)),
    ("humidity-law-misfit", lambda: ask_damp((*TWO_HUMIDITIES, (80, 10)), law="logit", exponent=3)),
    ("negative-humidity-exponent", lambda: ask_damp(law="peck", exponent=-1)),
]
# These come with a ratio or with lots, and test_materials.py and test_lots.py raise them.
OF_COMPARISONS = {"ovens-not-shared", "energies-differ", "lots-pooled", "lots-differ", "lots-not-comparable"}


@pytest.mark.parametrize(("code", "estimate_it"), REFUSALS)
def test_a_refusal_gives_its_reason_and_no_number(code, estimate_it):
    estimate = estimate_it()
    assert code in codes(estimate)
    assert (estimate.life_years, estimate.lower_years) == (None, None)


@pytest.mark.parametrize(("code", "estimate_it"), WARNINGS)
def test_a_warning_comes_with_the_life(code, estimate_it):
    estimate = estimate_it()
    assert code in codes(estimate)
    assert estimate.life_years > 0
    assert all(str(warning.source) == warning.message for warning in estimate.warnings)


@pytest.mark.parametrize("method", CONSTANT_METHODS)
def test_clean_readings_raise_no_doubt(method):
    assert codes(ask(method=method)) == ({"ovens-taken-as-exact"} if method == "pseudo-life" else set())


def test_clean_cycles_and_lives_raise_no_doubt():
    assert codes(ask_cycled()) == set()
    assert codes(ask_lives()) == {"ovens-taken-as-exact"}


def test_a_plot_that_flattens_toward_storage_is_called_unsafe():
    flatter, steeper = (ask(seals(oven_errors_k=errors_k)).warnings[0] for errors_k in ([6, 0, 0, 6], [-6, 0, 0, 0]))
    assert "true life may lie well below the bound" in flatter.message
    assert "understated" in steeper.message


def test_an_energy_that_halves_in_the_cooler_ovens_is_mostly_seen():
    rng = np.random.default_rng(1)
    halved_below_65_c = np.array([7.5, 2.5, 0, 0])
    estimates = [ask(campaign(rng, oven_errors_k=halved_below_65_c + rng.normal(0, 0.6, 4))) for _ in range(30)]
    assert sum("arrhenius-curved" in codes(estimate) for estimate in estimates) >= 20


def test_not_yet_says_what_is_there_and_what_it_takes():
    (warning,) = ask(only(lambda series: series.time_d <= 0.3)).warnings
    assert "3 temperatures with 2 inspections each" in warning.message
    assert "1 at 60 °C, 1 at 70 °C, 1 at 80 °C" in warning.message


def test_grubbs_test_flags_from_its_tabulated_value_and_deletes_nothing():
    def flagged(statistic):
        series = seals()
        rows = np.flatnonzero((series.temperature_c == 70) & (series.time_d == 5 / 24))
        others = series.value[rows[1:]]
        # Where the first of eight must lie for its distance from the mean to be `statistic` standard deviations.
        distance = others.std(ddof=1) * np.sqrt(6 * statistic**2 / (7 * (7 / 8) ** 2 - 7 / 8 * statistic**2))
        found = details(
            ask(with_slip(series, rows[0], others.mean() + distance - series.value[rows[0]]), method="kinetic")
        )
        assert found["readings"] == len(series.value)
        return ("70-0", 5 / 24) in [(each["specimen"], each["time_d"]) for each in found["outliers"]]

    assert not flagged(2.12)  # the two-sided 5 % value for eight is 2.127
    assert flagged(2.13)


def test_the_manual_and_these_tests_list_every_code():
    package = Path(analysis.__file__).parent
    source = "".join(file.read_text(encoding="utf-8") for file in package.rglob("*.py"))
    in_source = set(re.findall(r'(?:Caution\.of|NoLifeError)\(\s*"([a-z-]+)"', source))
    manual = (Path(__file__).parents[2] / "docs" / "methods.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `([a-z-]+)` \|", manual.partition("## Warning codes")[2], re.M)) == in_source
    assert {code for code, _ in REFUSALS + WARNINGS} | OF_COMPARISONS == in_source
