import shlex

import pytest
from typer.testing import CliRunner

from config.document import Document
from config.examples import find_plan
from config.setup import check_plan
from daq.cli import app
from daq.rules import procedure
from daq.services.planning.next_steps import next_steps
from daq.simulated.trial import assume
from tests.daq.planning.test_check import check, words, write
from tests.daq.rehearsal import logged_every, small_plan, staged

OVENS = {f"{c}C": (f"{c} °C", [f"{hours * n} h" for n in (1, 3, 8)]) for c, hours in ((70, 4), (80, 2), (90, 1))}


def run(command):
    program, *arguments = shlex.split(command)
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert (program, result.exit_code) == ("sealbench", 0)
    return result.stdout


def test_check_gives_the_lines_that_add_a_reference_group(tmp_path):
    plan = small_plan(OVENS, specimens=4)
    said = check(write(tmp_path, plan)).stdout
    assert float(words(said).partition("guarded bound about ")[2].split()[0]) > 2
    table = said[said.index("[[groups]]") : said.index("For Outlook")]
    assert check_plan(Document("", plan + table)).reference_groups
    assert "would make" not in words(check(write(tmp_path, plan + table)).stdout)


@pytest.mark.parametrize(
    "plan", [find_plan("nbr-cycling").text, small_plan(OVENS, more='[estimate]\nmethod = "kinetic"')]
)
def test_check_offers_none_to_a_method_that_would_not_use_it(tmp_path, plan):
    assert "reference group" not in words(check(write(tmp_path, plan)).stdout)


def test_each_command_of_the_advice_works_and_following_the_best_gives_what_it_foretold(tmp_path):
    late = {**OVENS, "70C": ("70 °C", ["2 h", "4 h", "12 h", "32 h", "2 d"])}
    with staged(tmp_path / "my test", small_plan(late, specimens=6), edit_bench=logged_every("6 h")) as stage:
        folder = shlex.quote(str(stage.folder.path))
        stage.play_until_in("70C")
        assert "The readings give no life yet" in words(run(f"sealbench rehearse {folder}"))
        stage.play_until(lambda timeline: procedure.inspections_done(timeline, timeline.plan.groups[0]) == 4)
        before = stage.status().estimate
        steps = next_steps(stage.campaign, assume(stage.timeline.plan), 1)
        best, *others = steps.additions
        assert steps.from_readings and best.kind == "reference-group" and best.more_days == pytest.approx(27.5, abs=0.3)
        assert steps.guarded_ratio == pytest.approx(before.guarded_years / before.life_years, rel=0.3)
        assert best.command in run(f"sealbench rehearse {folder}")
        assert best.command in check(stage.folder.path).stdout
        assert {each.kind for each in others} == {"another-group", "later-inspection"}
        for each in others:
            inspections = stage.timeline.plan.planned_inspections
            run(each.command)
            assert stage.timeline.plan.planned_inspections > inspections
            run(f"sealbench amend undo {folder} --why trying")
        run(best.command)
        stage.play_until()
        after = stage.status().estimate
    assert after.guarded_years > 2 * before.guarded_years
    assert 0.9 < best.guarded_ratio / (after.guarded_years / after.life_years) < 1.5
