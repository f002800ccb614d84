import json
import tomllib
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from typer.testing import CliRunner

from config.document import Document
from config.errors import InputError
from config.examples import find_plan
from config.setup import check_plan
from daq.cli import app
from daq.rules.design import check_new_plan
from daq.services.planning.bounds import Bounds
from daq.services.planning.changes import cost_of
from daq.services.planning.expectation import assumed_outlook
from daq.services.planning.optimising import optimiser
from daq.services.planning.optimising.layouts import Layouts
from daq.services.planning.optimising.means import Wishes, means_for
from daq.services.planning.optimising.optimiser import Checked, Verdict, verdict_on
from daq.services.planning.optimising.plan_file import plan_text
from daq.services.planning.optimising.search import Search
from daq.services.planning.optimising.timetable import Clashes, Timetable, clashes_of
from daq.simulated.trial import assume
from tests.daq.planning.test_check import check, rows, write
from tests.daq.rehearsal import small_plan, staged

NOW = datetime(2027, 2, 1, tzinfo=UTC)
START = "2027-03-01 09:00"
OVENS = {f"{c}C": (f"{c} °C", [f"{days * n} d" for n in (1, 2, 4, 7)]) for c, days in ((60, 3), (70, 2), (80, 1))}
PLAN = "# Ana's rings\n" + small_plan(OVENS, specimens=6, more="# the end")


def optimise(path, *options):
    result = CliRunner().invoke(app, ["rehearse", str(path), "--optimize", *options], catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def test_a_better_plan_is_written_beside_the_users_and_fits_the_bench(tmp_path, monkeypatch):
    monkeypatch.setattr(optimiser, "_MOST_STEPS", 12)
    hours = '[working_hours]\ndays = "Mon-Thu"\nfrom = "09:00"\nto = "14:00"\nholidays = [2027-03-08]\n'
    write(tmp_path, PLAN, hours, lambda bench: bench.replace('"20 °C"', '"45 °C"').replace('"23 °C"', '"45 °C"'))
    (tmp_path / "plan-optimised.toml").write_text("mine")
    found = json.loads(optimise(tmp_path, "--json", "--runs", "20", "--start", START, "--labour", "8 h"))
    before, after = found["before"], found["after"]
    assert found["verdict"] == "better" and found["guarded_ratio"] > 2 * before["straight"]["guarded_ratio"]
    assert after["bent"]["guarded_too_high"] <= 0.1
    assert all(after["cost"][key] <= before["cost"][key] for key in ("days", "specimens", "chambers"))
    assert found["written"] == str(tmp_path / "plan-optimised-2.toml")
    assert [(tmp_path / name).read_text("utf-8") for name in ("plan.toml", "plan-optimised.toml")] == [PLAN, "mine"]

    text = (tmp_path / "plan-optimised-2.toml").replace(tmp_path / "plan.toml").read_text("utf-8")
    assert PLAN.partition("[[groups]]")[0] in text
    plan = check_new_plan(Document("", text))
    assert (min(g.high_c for g in plan.oven_groups), max(g.high_c for g in plan.oven_groups)) == (45, 80)
    assert plan.reference_groups and vars(cost_of(plan)) == pytest.approx(after["cost"])
    calendar = rows(check(tmp_path, "--start", START))
    assert len(calendar) == plan.planned_inspections + len(plan.groups)
    assert [row for row in calendar if "out of hours" in row or ("collides" in row and "baseline" not in row)] == []


def search(plan, score_of, steps, **wishes):
    means = means_for(plan, None, Wishes(start=START, **wishes), NOW)
    layouts = Layouts(plan, means, assumed_outlook(assume(plan), plan, 1))
    return means, layouts, Search(layouts, score_of).ranked_plans(steps)


def test_a_score_that_rewards_cheating_is_held_by_the_safeguards():
    def two_clusters_and_few_inspections(plan):
        temperatures = np.array([group.high_c for group in plan.oven_groups])
        return (1 + np.abs(temperatures - 60).sum()) / temperatures.max() ** 2 / plan.planned_inspections

    given = check_plan(find_plan("nbr-seasons"))
    means, layouts, plans = search(given, two_clusters_and_few_inspections, 60, coolest_c=40)
    assert len(plans) > 30 and plans == search(given, two_clusters_and_few_inspections, 60, coolest_c=40)[2]
    for plan in plans:
        gaps = np.diff(sorted(group.high_c for group in plan.oven_groups))
        assert len(gaps) == 3 and gaps.min() >= max(5, gaps.max() / 2)
        assert all(len(group.inspections) >= 4 and plan.number_at_inspection(group) >= 3 for group in plan.groups)
        assert layouts.reach(plan) >= 1
    assert all(map(means.allow, plans[::10]))


@pytest.mark.parametrize("name", ["nbr-two-parameter", "two-compounds", "damp-heat", "manual-lab"])
def test_each_kind_of_plan_is_fitted_into_working_hours_and_written_as_it_was_found(name):
    document = find_plan(name)
    given = check_plan(document)
    means, _, plans = search(given, lambda plan: plan.planned_readings, 1)
    best = Timetable(means).fitted(plans[0])
    side = SimpleNamespace(plan=best, straight=Bounds(np.ones(2), None))
    found = SimpleNamespace(means=means, before=side, after=side)
    text = plan_text(Document("", document.text.replace("\n", "\r\n").replace(" =", "\u00a0=")), found)
    written = check_new_plan(Document("", text))
    assert means.allow(written) and clashes_of(written, means)[:3] == (0, 0, 0)
    assert [(g.chamber, g.high_c, g.inspections) for g in written.groups] == [
        (g.chamber, g.high_c, g.inspections) for g in best.groups
    ]
    assert {g.humidity for g in written.oven_groups} == {g.humidity for g in given.oven_groups}
    assert {**tomllib.loads(text), "groups": None} == {**document.data, "groups": None}
    assert plan_text(Document("", text), found) == text


@pytest.mark.parametrize(
    ("straight", "bent", "out_of_hours", "days", "verdict"),
    [
        (0.7, 0.8, 0, 99, Verdict.BETTER),
        (0.7, 1.2, 3, 99, Verdict.NOTHING_BETTER),
        (0.5, 0.8, 0, 99, Verdict.NOTHING_BETTER),
        (0.5, 0.8, 3, 99, Verdict.FITS),
        (0.3, 0.8, 3, 99, Verdict.NOTHING_BETTER),
        (0.3, 0.8, 0, 10, Verdict.FITS),
    ],
)
def test_the_verdict_needs_a_gain_that_is_safe_or_a_plan_that_did_not_fit(straight, bent, out_of_hours, days, verdict):
    plan = check_plan(Document("", PLAN))

    def checked(*ratios):
        bounds = (Bounds(np.full(20, each), np.full(20, each)) for each in ratios)
        return Checked(plan, cost_of(plan), Clashes(out_of_hours, 0, 0, 0), *bounds)

    means = replace(means_for(plan, None, Wishes(), NOW), days=days)
    assert verdict_on(checked(0.5, 0.8), checked(straight, bent), means) is verdict


def test_no_wish_takes_an_oven_past_its_range():
    plan = check_plan(Document("", PLAN))
    bench = SimpleNamespace(
        working_hours=means_for(plan, None, Wishes(), NOW).hours,
        chambers={"spare": SimpleNamespace(min_c=60, max_c=200), "oven-60C": SimpleNamespace(min_c=0, max_c=70)},
    )
    assert means_for(plan, bench, Wishes(), NOW).ovens == (("oven-60C", 40, 70), ("spare", 60, 80))
    wished = means_for(plan, bench, Wishes(3, 50, 100, START, "2027-03-31 09:00"), NOW)
    assert wished.ovens == (("oven-60C", 50, 70), ("spare", 60, 100), ("oven-3", 50, 100))
    assert abs(wished.deadline - wished.start - timedelta(days=30)) <= timedelta(hours=1)  # the clocks may change


@pytest.mark.parametrize(
    ("text", "options", "cure"),
    [
        (find_plan("nbr-cycling").text, [], "this plan has cycles"),
        (small_plan(rig=True), [], "cannot change a rig"),
        (small_plan(more='[estimate]\nmethod = "kinetic"'), [], 'put method = "mixed"'),
        (find_plan("two-compounds").text + 'materials = ["current"]', [], "some groups here list their own"),
        (small_plan({f"G{c}": (f"{c} °C", ["1 d"]) for c in range(50, 70)}), [], "up to 16 groups"),
        (PLAN, ["--out", __file__], "is never replaced"),
        (PLAN, ["--hottest", "65C"], "must span at least 10 K"),
        (PLAN, ["--deadline", "1/6/2027"], "year first"),
        (PLAN, ["--deadline", "2001-01-01"], "is not after the start"),
        (PLAN, ["--start", "2027-03-06 08:00"], 'Try --start "2027-03-08 08:00"'),
        (PLAN, ["--specimens", "5"], "--specimens 9 --labour"),
        (PLAN, ["--deadline", "2 d"], "Give a later --deadline"),
    ],
    ids=lambda each: "plan" if "\n" in each else None,
)
def test_what_cannot_be_optimised_is_refused_with_its_cure_and_nothing_is_written(tmp_path, text, options, cure):
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cure):
        optimise(tmp_path / "mine.toml", *options)
    assert [each.name for each in tmp_path.iterdir()] == ["mine.toml"]


def test_a_campaign_under_way_is_left_alone(tmp_path):
    with staged(tmp_path), pytest.raises(InputError, match="this campaign has begun"):
        optimise(tmp_path)
