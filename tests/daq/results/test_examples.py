"""The examples with several materials, humidity and a manual bench, through each command."""

import json
import shlex
import tomllib
from statistics import median

import pytest

from config.examples import find_plan
from config.setup import check_plan
from daq.faces.terminal.rehearsal import rehearsal_view
from daq.services.planning.rehearsal import rehearse
from daq.simulated.trial import assume
from sealbench import open_campaign
from tests.daq.results.pages import page_in
from tests.daq.test_rounding import printed

EXAMPLES = ["two-compounds", "damp-heat", "manual-lab"]
IN_THE_REPORT = {
    "two-compounds": ["candidate lasts", "Unlike compounds share", "hardness", "Shore A"],
    "damp-heat": ["65 °C, 85 % RH", "Peck", "The room is not controlled"],
    "manual-lab": ["tensile strength", "elongation", "Typed readings"],
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_demo_finds_the_true_lives_and_report_and_export_agree_with_it(name, tmp_path, sealbench):
    folder = tmp_path / "demo"
    result = sealbench("demo", name, "--out", folder, "--json").json
    assert result["state"] == "finished" and not result["alarms"]
    for estimate in result["estimates"]:
        assert estimate["lower_years"] < estimate["true_life_years"] < 2 * estimate["life_years"]
    assert result["estimate"]["lower_years"] == min(each["lower_years"] for each in result["estimates"])
    for ratio in result["ratios"]:
        truth = {each["material"]: each["true_life_years"] for each in result["estimates"]}
        assert ratio["lower"] < truth[ratio["first"]] / truth[ratio["second"]] < ratio["upper"]
    assert len(result["ratios"]) == len(result["estimates"]) - 1

    text = " ".join(page_in(folder / "report.html").text.split())
    assert [words for words in IN_THE_REPORT[name] if words not in text] == []

    if name == "two-compounds":
        rows = open_campaign(folder).results()
        batch = [row for row in rows if (row["group"], row["inspection"], row["material"]) == ("90C", 2, "candidate")]
        assert f"90C 7 d {median(row['compression_set_pct'] for row in batch):.1f} % (3)" in text

    for suffix in (".csv", ".xlsx"):
        advice = sealbench("export", folder, "--out", tmp_path / f"results{suffix}").out.splitlines()[-1]
        lines = sealbench(*shlex.split(advice)[1:], "--json").out.splitlines()
        for again, own in zip(map(json.loads, lines), result["estimates"], strict=True):
            assert (again["life_years"], again["lower_years"]) == pytest.approx((own["life_years"], own["lower_years"]))


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_new_folder_passes_its_check_and_is_rehearsed(name, tmp_path, sealbench):
    assert sealbench("init", tmp_path / "c", "--plan", name).code == 0
    bench = tomllib.loads((tmp_path / "c" / "bench.toml").read_text(encoding="utf-8"))
    drivers = {table["driver"] for kind in ("chambers", "gauges") for table in bench[kind].values()}
    assert (drivers == {"manual"}) == (name == "manual-lab")
    checked = sealbench("check", tmp_path / "c")
    assert "are in order" in checked.out
    assert ("Unlike compounds" in checked.out + checked.err) == (name == "two-compounds")
    plan = check_plan(find_plan(name))
    assumed = assume(plan)
    rehearsal = rehearse(plan, assumed, seed=1, runs=4)
    assert 0.15 < rehearsal.to_dict()["bound_ratio"] < 0.9
    assert len(rehearsal.options) == (3 if plan.reference_groups else 4)
    assert "Expect a lower bound" in printed(rehearsal_view(rehearsal))
