import re
import shlex
import signal
from contextlib import ExitStack
from pathlib import Path

import pytest

from config.bench import Bench
from config.examples import find_plan
from config.plan import Plan
from config.setup import check_plan
from daq.store.kinds import AlarmType
from tests.daq.commands import Command, assert_nothing_is_missing, sealbench

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_tutorial_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```console\n(.*?)```", text_of("tutorial.md"), re.DOTALL)
    windows = {}
    with ExitStack() as stack:
        for _, command, *arguments in (shlex.split(line) for block in blocks for line in block.splitlines()):
            if command in ("simulate", "run"):
                again = command in windows
                assert not again or windows[command].kill(signal.SIGINT) == 0
                windows[command] = stack.enter_context(Command(command, *arguments))
                windows[command].expect("ready" if command == "simulate" else "baseline is due")
                assert not again or windows["run"].wait() == 0
            else:
                outcome = sealbench(command, *arguments, typing=["y"] if command == "console" else [])
                assert outcome.code == 0, outcome
            if command == "init":
                with (tmp_path / "practice" / "plan.toml").open("a", encoding="utf-8") as plan_file:
                    plan_file.write(re.search(r"```toml(.*?)```", text_of("tutorial.md"), re.DOTALL)[1])
    plan = check_plan(find_plan("nbr-seasons"))
    assert_nothing_is_missing(
        tmp_path / "trial", inspections=26, readings_in_each=plan.readings_at(plan.groups[0], 1), groups=5
    )
    assert (tmp_path / "trial" / "report.html").exists() and (tmp_path / "trial.xlsx").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def keys_of(schema):
    tables = [schema, *schema["$defs"].values()]
    return {key for table in tables for key in table.get("properties", {})}


@pytest.mark.parametrize("model", [Plan, Bench])
def test_every_key_is_in_the_manual(model):
    manual = "".join(map(text_of, ["reference.md", "unattended.md", "connecting.md", "planning.md"]))
    quoted = " ".join(re.findall(r"```.*?```|`[^`]+`", manual, re.DOTALL))
    assert keys_of(model.model_json_schema()) - set(re.findall(r"\w+", quoted)) == set()


def test_every_alarm_is_in_the_manual():
    assert [alarm_type for alarm_type in AlarmType if f"`{alarm_type}`" not in text_of("unattended.md")] == []
