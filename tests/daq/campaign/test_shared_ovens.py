"""Groups that take turns in an oven share its error, and the campaign's bound must allow for that."""

import csv
import random
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from analysis import estimate_life
from daq.faces.export.results import results_table
from daq.rules.forecast import forecast
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Timeline
from daq.services.analyse.estimate import estimate_study
from daq.services.analyse.options import parse_question
from daq.services.campaign.measurements import Measurements
from daq.services.corrections.amend import amend
from daq.services.estimation import life
from daq.services.estimation import stopping as adviser
from daq.services.estimation.life import data_of
from daq.services.estimation.series import oven_before, results
from daq.services.importer.hints import Hints
from daq.services.importer.limits import parse_limit
from daq.services.importer.study import read_study
from daq.simulated.trial import ANY_START, Trial, assume
from tests.benchmarks.shared_ovens import CYCLES, PLANS, bound_ratios, plan_of, plan_text
from tests.daq.rehearsal import staged


def played(plan):
    """A timeline at the plan's end, with thicknesses that follow the Arrhenius law."""
    timeline, rng, values = Timeline(plan), random.Random(1), {}
    forecast(timeline, ANY_START)
    for group in plan.groups:
        for specimen in plan.specimens_of(group):
            rate = 0.03 * 2 ** ((group.high_c - 60) / 20) * rng.gauss(1, 0.03)
            for inspection, age in enumerate([timedelta(), *group.inspections]):
                kept = np.exp(-rate * (age / timedelta(days=1)) ** 0.5)
                values[MeasurementKey(specimen, inspection, "thickness")] = 2.45 + 1.05 * kept + rng.gauss(0, 0.002)
    return timeline, values


def fit_of(estimate):
    return estimate.parameters["properties"]["set"]


@pytest.mark.parametrize("name", ["three-groups-an-oven", "cool-and-hot-oven-of-four"])
def test_the_bound_holds_when_groups_take_turns(name):
    ratios = bound_ratios(plan_of(PLANS[name], specimens=3, thickness=1), 80)
    assert ratios.min() > 0
    assert np.mean(ratios <= 1) >= 0.95


def test_more_groups_in_the_same_ovens_buy_less_than_more_ovens():
    in_turn, apart = plan_of([[60] * 3, [75] * 3, [90] * 3]), plan_of([[60], [75], [90]] * 3)
    shared, own = (life.findings_of(*played(plan)).estimate for plan in (in_turn, apart))
    assert (len(fit_of(shared)["groups"]), len(fit_of(own)["groups"])) == (3, 9)
    # A third as many ovens leave about √3 times the error.
    assert np.log(shared.life_years / shared.lower_years) > 1.5 * np.log(own.life_years / own.lower_years)


def test_one_oven_for_every_temperature_is_not_taken_as_exact():
    one, four = (
        life.findings_of(*played(plan_of(ovens))).estimate for ovens in ([[60, 70, 80, 90]], [[60], [70], [80], [90]])
    )
    assert one.lower_years == pytest.approx(four.lower_years)


def test_a_moved_group_keeps_its_specimens_and_joins_the_ovens_it_was_in():
    timeline, values = played(plan_of([[60], [60], [75], [90]]))
    before = life.findings_of(timeline, values).estimate
    for stay in timeline.stays["2.0"][2:]:
        stay.chamber = "spare"
    assert life.findings_of(timeline, values).estimate.lower_years == pytest.approx(before.lower_years)
    for stay in timeline.stays["0.0"][2:]:
        stay.chamber = "oven-1"
    joined = life.findings_of(timeline, values).estimate
    assert (len(fit_of(before)["groups"]), len(fit_of(joined)["groups"])) == (4, 3)
    assert joined.lower_years < before.lower_years
    by_specimen = estimate_life(data_of(timeline, values, "NBR").series, {"set": 0.31}, 25, method="pseudo-life")
    assert len(fit_of(by_specimen)["specimens"]) == 16


def test_groups_that_repeat_a_cycle_in_one_chamber_are_one_point_of_the_law():
    plan = plan_of([[each] * 2 for each in CYCLES], specimens=2)
    assert len(fit_of(Trial(plan, assume(plan)).run(1, 0))["groups"]) == len(CYCLES)


def test_the_advice_counts_each_oven_once(monkeypatch):
    plan = plan_of([[60] * 3, [75] * 3, [90] * 3], more='[estimate]\nrequired_life = "1 year"')
    asked, take_look = [], adviser.take_look

    def watched(series, **question):
        asked.append(question["ovens_c"])
        return take_look(series, **question)

    monkeypatch.setattr(adviser, "take_look", watched)
    timeline, values = played(plan)
    advice = adviser.advise(timeline, values, plan, None)
    assert asked == [[60, 75, 90]]
    assert 0 < advice.lower_years < life.findings_of(timeline, values).estimate.lower_years


def test_the_means_of_groups_in_one_oven_do_not_pass_for_specimens():
    (series,) = data_of(*played(plan_of([[60] * 2, [75] * 2, [90] * 2], specimens=1)), "NBR").series
    estimate = estimate_life([replace(series, specimen=None)], {"set": 0.31}, 25, reliability=0.9)
    assert [warning.code for warning in estimate.warnings] == ["no-scatter"]


@pytest.fixture
def analysed(tmp_path):
    def analyse(headers, rows):
        with (tmp_path / "table.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([headers, *rows])
        study = read_study(tmp_path / "table.csv", [parse_limit("set=31%")], Hints())
        return estimate_study(study, parse_question(Hints(), at=25)).to_dicts()[0]

    return analyse


@pytest.mark.parametrize("header", ["Oven", "chamber no", "Oven ID", "Test chamber", "烘箱编号"])
def test_a_labs_table_with_groups_and_ovens(analysed, header):
    timeline, values = played(plan_of([[60] * 2, [75] * 2, [90] * 2]))
    for stay in timeline.stays["0.0"][2:]:
        stay.chamber = "spare"
    # Each group numbers its specimens from 1, and their baselines name no oven.
    rows = [
        [
            group.name,
            oven,
            specimen[-1],
            group.high_c,
            age.days,
            values[MeasurementKey(specimen, inspection, "thickness")],
            2.45,
        ]
        for group in timeline.plan.groups
        for specimen in timeline.plan.specimens_of(group)
        for inspection, age in enumerate([timedelta(), *group.inspections])
        for oven in [oven_before(timeline, group, inspection) if inspection else ""]
    ]
    found = analysed(["group", header, "specimen", "temperature_C", "time_d", "thickness_mm", "spacer_mm"], rows)
    assert found["lower_years"] == pytest.approx(life.findings_of(timeline, values).estimate.lower_years)


def test_groups_of_one_name_in_different_ovens_stay_apart(analysed):
    timeline, values = played(plan_of([[60], [75], [90]] * 2))
    rows = [
        ["A", row.group.chamber, row.specimen[-1], row.group.high_c, row.ageing_time.days, row.value]
        for row in results(timeline, values, "thickness", "NBR")
    ]
    found = analysed(["group", "oven", "specimen", "temperature_C", "time_d", "compression_set"], rows)
    assert found["lower_years"] == pytest.approx(life.findings_of(timeline, values).estimate.lower_years)


def test_an_export_names_the_ovens_and_one_without_them_claims_no_more(tmp_path, analysed):
    text = plan_text([[80, 80], [80], [90], [100]], days=["2 h", "5 h", "10 h"], specimens=2, thickness=1)
    with staged(tmp_path / "campaign", text) as stage:
        stage.play_until(lambda timeline: len(timeline.stays["0.1"]) == 1)
        amend(stage.campaign, "Li", "repair", lambda amender: amender.move_group("0.1", "oven-3"))
        stage.play_until()
        own = life.findings_of(stage.timeline, Measurements(stage.store, stage.timeline.plan).values).estimate
        table = results_table(stage.campaign)
    at = table.headers.index("oven")
    assert [row[at] for row in table.rows if row[1] == "0.1-1"] == ["oven-0", "oven-3", "oven-3"]
    new = analysed(table.headers, table.rows)
    assert new["lower_years"] == pytest.approx(own.lower_years)
    assert len(new["parameters"]["properties"]["set"]["groups"]) == 4

    headers, *rows = ([*row[:at], *row[at + 1 :]] for row in (table.headers, *table.rows))
    old = analysed(headers, rows)
    assert len(old["parameters"]["properties"]["set"]["groups"]) == 3
    assert old["lower_years"] > 0
    assert [each["warnings"][-1]["code"] == "ovens-unknown" for each in (new, old)] == [False, True]
