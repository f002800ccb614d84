"""The life that is left in seals that have aged in store."""

import json
import math
from datetime import date, timedelta

import numpy as np
import pytest

import sealbench
from analysis import Climate
from tests.analysis.bent_campaigns import Family, Rubber, draw_schedule, measure
from tests.daq.importer.lab import lines, write

RUBBER = Rubber()  # lasts 20 years at 23 °C
ASKED = "--at 23C --limit set=35%"
FIGURES = ("life_years", "lower_years", "guarded_years")


def table_text(stored=None):
    rng = np.random.default_rng(3)
    series = measure(rng, RUBBER, {**draw_schedule(rng, Family(), RUBBER), **(stored or {})}, specimens=4)
    rows = zip(series.temperature_c, series.time_d, series.specimen, series.value, strict=True)
    return lines("temperature_C,time_d,specimen,compression_set", *rows)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return write(tmp_path_factory.mktemp("remaining"), table_text())


@pytest.fixture(scope="module")
def table(lab):
    return sealbench.read_table(lab, "set=35%")


def left(estimate):
    return [estimate.parameters["remaining"][0][figure] for figure in FIGURES]


def lives(estimate):
    return np.array([getattr(estimate, figure) for figure in FIGURES])


def log_of(folder, celsius_by_day):
    rows = ((date(2015, 1, 1) + timedelta(days=day), celsius) for day, celsius in celsius_by_day.items())
    return write(folder, lines("date,temperature_C", *rows), name="logger.csv")


def test_an_age_is_taken_from_each_figure(table):
    estimate = table.estimate(23, age="3 years")
    assert left(estimate) == pytest.approx(lives(estimate) - 3)


def test_a_history_gives_the_hand_calculation_and_the_true_life(table):
    estimate = table.estimate(23, history=Climate([23, 35], [730, 365]))
    slope_k = estimate.parameters["activation_energy_kj_mol"] / 8.314462e-3
    life, lower, guarded = left(estimate)
    assert life == pytest.approx(estimate.life_years - 2 - math.exp(slope_k * (1 / 296.15 - 1 / 308.15)), rel=1e-3)
    true_years = 20 * (1 - 730 * RUBBER.pace(23) - 365 * RUBBER.pace(35))
    assert life == pytest.approx(true_years, rel=0.35)
    assert 0 < guarded < lower < true_years


@pytest.mark.parametrize(("celsius", "days"), [(5, 3650), (38, 200)])
def test_no_more_is_left_than_a_fit_for_that_temperature_leaves(table, celsius, days):
    estimate = table.estimate(23, history=Climate([celsius], [days]))
    used = days / 365 / lives(table.estimate(celsius, bend_crossover=(23, 93)))
    by_refit = lives(estimate) * (1 - used)
    assert left(estimate)[0] == pytest.approx(by_refit[0], rel=1e-3)
    assert np.all((left(estimate) < 1.002 * by_refit) & (left(estimate) > 0.75 * by_refit))


def test_a_history_as_hot_as_the_ovens_leaves_the_fit_alone(table):
    estimate = table.estimate(23, history=Climate([20, 60, 90], [100, 2, 0.01]))
    assert list(lives(estimate)) == list(lives(table.estimate(23)))
    assert estimate.parameters["references_c"] == []
    assert "history-too-hot" in [warning.code for warning in estimate.warnings]


def test_a_history_is_lived_once_and_the_rest_of_the_age_in_storage(table):
    hot_month = Climate([40], [30])
    alone = np.array(left(table.estimate(23, history=hot_month)))
    assert left(table.estimate(23, history=hot_month, age=1)) == pytest.approx(alone - 335 / 365)


def test_a_gap_in_the_log_gets_no_credit_for_the_cold_before_it(table, tmp_path):
    winters = dict.fromkeys((*range(31), *range(330, 365)), 5)
    estimate = table.estimate(23, history=log_of(tmp_path, winters))
    assert left(estimate) == pytest.approx(left(table.estimate(23, history=Climate([5, 23], [65, 300]))))
    codes = [warning.code for warning in estimate.warnings]
    assert "history-gap" in codes and "short-climate" not in codes


def test_a_history_longer_than_the_age_is_refused(run, lab, tmp_path):
    status, _, err = run(f"{ASKED} --age 10d --history {log_of(tmp_path, dict.fromkeys(range(30), 20))}", lab)
    assert status == 2 and "--history covers 30 days, which is more than the --age of 10 days" in err


def test_none_left_is_said_plainly(run, lab):
    assert "NONE LEFT, even by the best estimate" in " ".join(run(f"{ASKED} --age 60y", lab)[1].split())


def test_old_seals_in_a_table_get_their_remaining_life_unasked(run, tmp_path):
    path = write(tmp_path, table_text({21: [90], 23: [8 * 365]}))
    found = json.loads(run(f"--at 25C --limit set=35% --json --report {tmp_path / 'life.html'}", path)[1])
    (remaining,) = found["parameters"]["remaining"]
    assert found["parameters"]["references_c"] == [21, 23]
    assert (remaining["source"], remaining["age_years"], remaining["history_c"]) == ("stored-seals", 8, [23, 23])
    true_years = 0.6 * RUBBER.life_d(25) / 365
    assert remaining["guarded_years"] < true_years == pytest.approx(remaining["life_years"], rel=0.3)
    page = (tmp_path / "life.html").read_text(encoding="utf-8")
    assert "for the seals measured after 8 years at 23 °C" in page and "23 °C (reference)" in page
