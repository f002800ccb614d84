"""`import sealbench`, as a user's script meets it."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
from datetime import timedelta
from importlib.metadata import version

import numpy as np
import pytest

import analysis
import sealbench
from sealbench._imports import PACKAGES
from tests import source
from tests.daq import commands
from tests.daq.importer.lab import EACH, lines, write
from tests.daq.importer.test_baselines import TABLES as RAW_TABLES
from tests.daq.rehearsal import finished_campaign, small_plan
from tests.test_releases import RELEASES, records_in

MANUAL = (source.ROOT / "docs" / "python.md").read_text(encoding="utf-8")
RESULTS_CSV = re.search(r"```csv\n(.*?)```", MANUAL, re.S)[1]

# Reaches every package's messages, the database and the simulator's clock.
USE_EVERYTHING = """
table = sealbench.read_table("results.csv", "set=30%")
assert round(table.estimate(25).life_years) == 25
assert sealbench.estimate_life(table.series, table.limits, sealbench.Climate([25], [365])).life_years > 0
for wrong, words in [({"at": "25"}, "has no unit"), ({"at": 25, "confidence": 0.2}, "confidence must lie")]:
    try:
        table.estimate(**wrong)
    except sealbench.InputError as error:
        assert words in str(error), error
    else:
        raise AssertionError(wrong)
campaign = sealbench.open_campaign("trial")
assert campaign.status()["readings"] == len(campaign.readings()) > len(campaign.results()) > 0
assert isinstance(campaign.estimate(), sealbench.Estimate)
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return finished_campaign(tmp_path_factory.mktemp("python") / "trial")


@pytest.fixture
def folder(tmp_path, finished):
    """A user's folder, with the table and the campaign of the manual."""
    write(tmp_path, RESULTS_CSV, name="results.csv")
    shutil.copytree(finished.path, tmp_path / "trial")
    return tmp_path


def run_script(folder, *parts, prints=""):
    """Runs a script in a process of its own, and checks that it succeeds and prints only what the pattern allows."""
    write(folder, "\n".join(map(textwrap.dedent, parts)), name="script.py")
    environment = os.environ | {"PYTHONPATH": str(source.ROOT), "PYTHONUTF8": "1"}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0 and re.fullmatch(prints, done.stdout + done.stderr), done.stdout + done.stderr


def test_the_manuals_examples_print_what_it_shows(folder):
    write(folder, "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL, re.S)), name="manual.txt")
    run_script(
        folder,
        """
        import doctest
        results = doctest.testfile("manual.txt", module_relative=False, encoding="utf-8")
        assert results.attempted > 20 and not results.failed
        """,
    )


def test_the_public_names_are_these_and_all_in_the_manual():
    own = {"read_table", "Table", "open_campaign", "Campaign", "InputError"}
    assert set(sealbench.__all__) == own | set(analysis.__all__)
    assert all(getattr(sealbench, name) is getattr(analysis, name) for name in analysis.__all__)
    members = [name for kind in (sealbench.Table, sealbench.Campaign) for name in vars(kind) if name[0] != "_"]
    assert [name for name in (*own, *members) if not re.search(rf"[`.]{name}\b", MANUAL)] == []
    assert sealbench.__version__ == version("sealbench")


def test_importing_loads_nothing_else(tmp_path):
    run_script(
        tmp_path,
        """
        import sys
        before = set(sys.modules)
        import sealbench
        loaded = {name for name in set(sys.modules) - before if name.partition(".")[0] not in sys.stdlib_module_names}
        assert loaded == {"sealbench", "sealbench._imports"}, loaded
        """,
    )


@pytest.mark.parametrize(
    ("file", "module", "theirs_first"),
    [
        ("{}.py", "{}", True),
        ("{}.py", "{}", False),
        ("{}/__init__.py", "{}", False),
        ("{}/errors.py", "{}.errors", False),
    ],
    ids=["files imported first", "files", "packages", "bare folders"],
)
def test_it_works_beside_the_users_modules_which_stay_theirs(folder, file, module, theirs_first):
    for package in PACKAGES:
        (folder / file.format(package)).parent.mkdir(exist_ok=True)
        write(folder, "OWNER = 'user'", name=file.format(package))
    theirs = "".join(f"import {name}\nassert {name}.OWNER == 'user'\n" for name in map(module.format, PACKAGES))
    run_script(folder, theirs if theirs_first else "", "import sealbench", USE_EVERYTHING, theirs)


def test_a_module_that_joins_the_path_later_is_the_users_too(folder):
    (folder / "lib").mkdir()
    write(folder / "lib", "OWNER = 'user'", name="config.py")
    later = """
        import sys
        sys.path.append("lib")
        import config
        assert config.OWNER == "user"
        """
    run_script(folder, "import sealbench", USE_EVERYTHING, later, USE_EVERYTHING)


def test_a_campaign_of_an_earlier_release_opens_beside_the_users_modules(tmp_path):
    shutil.copytree(RELEASES / "0.1.0" / "constant", tmp_path / "old")
    for package in PACKAGES:
        write(tmp_path, "raise AssertionError('sealbench ran a module of the user')", name=f"{package}.py")
    readings = json.loads((tmp_path / "old" / "status.json").read_text("utf-8"))["readings"]
    script = f"import sealbench\nassert sealbench.open_campaign('old').status()['readings'] == {readings}"
    run_script(tmp_path, script, prints=r".*was upgraded for this release.*\n")


@pytest.mark.parametrize("imports", ["import sealbench, analysis", "import analysis, sealbench"])
def test_there_is_one_copy_of_each_module_beside_folders_of_data(tmp_path, imports):
    for name in ("analysis", "config"):
        (tmp_path / name).mkdir()
        write(tmp_path / name, "", name="notes.toml")
    run_script(
        tmp_path,
        imports,
        """
        import importlib.util, pickle
        from analysis.readings import Series
        from config.errors import InputError
        assert sealbench.Series is analysis.Series is Series
        assert sealbench.InputError is InputError
        assert importlib.util.find_spec("analysis.nothing") is None
        for module in (b"analysis", b"sealbench._analysis"):  # as a process of either kind pickles it
            assert pickle.loads(b"c" + module + b".readings\\nSeries\\n.") is Series
        """,
    )


def test_no_module_imports_our_packages_past_the_redirection():
    assert set(PACKAGES) == set(source.PACKAGES) - {"sealbench"}
    calls = {
        (file.as_posix(), argument)
        for file, text in source.source_files().items()
        for argument in re.findall(r"\bimport_module\((.*)", text)
        if file.parts[0] != "sealbench"
    }
    assert [call for call in calls if "__name__" not in call[1] and not call[1].startswith('"alembic.')] == []


@pytest.fixture
def lab(tmp_path):
    return write(tmp_path, lines("temp_C,time_d,specimen,set", *EACH))


def test_a_table_gives_the_estimate_of_the_command(tmp_path):
    file = write(tmp_path, RAW_TABLES["point columns"])
    climate = write(tmp_path, "temp_C,duration_d\n25,30\n", name="june.csv")
    options = ["--limit", "set=30%", "--spacer", "1.85mm", "--reliability", "90%", "--tolerance", "2K"]
    printed = commands.sealbench("analyse", file, *options, "--climate", climate, "--json").json
    table = sealbench.read_table(str(file), "set=30%", spacer=1.85)
    estimate = table.estimate(climate=str(climate), reliability=0.9, tolerance=2)
    assert {"file": str(file), **estimate.to_dict()} == printed
    assert "short-climate" in [warning.code for warning in estimate.warnings]


@pytest.mark.parametrize(
    "limits", ["set=30%", ["set=40%", "retention=70%"], {"set": "30 %"}, {"set": 0.3}, {"set": np.array([0.4, 0.3])}]
)
def test_limits_as_on_the_command_line_or_as_a_dict(lab, limits):
    assert sealbench.read_table(lab, limits).limits == {"set": 0.3}


def test_storage_as_text_a_number_or_a_climate(lab):
    table = sealbench.read_table(lab, "set=30%")
    life = sealbench.estimate_life(table.series, table.limits, 25).life_years
    lives = [table.estimate(at).life_years for at in ("25 °C", "77F", 25, np.int64(25))]
    lives.append(table.estimate(climate=sealbench.Climate([25], [365])).life_years)
    assert lives == pytest.approx([life] * 5)


def test_keywords_say_what_the_file_does_not(tmp_path):
    rows = [(*row, "a", "b") for row in EACH]
    file = write(tmp_path, lines("temp_C,Tiempo,specimen,set,Batch,Lot", *rows, rows[0]))
    columns = {"time": "Tiempo", "ignore": ["Batch", "Lot"]}
    table = sealbench.read_table(file, "set=30%", columns=columns, units={"time": "d"})
    assert max(table.series[0].time_d) == 49
    assert [warning.code for warning in table.warnings] == ["repeated-rows"]
    assert "! Some specimens have several readings" in str(table)


def test_a_table_of_lives_needs_no_limit(tmp_path):
    rows = [(celsius, days * factor) for celsius, days in ((60, 240), (70, 104), (80, 47)) for factor in (0.9, 1, 1.1)]
    table = sealbench.read_table(write(tmp_path, lines("temp_C,set_life_d", *rows)))
    assert table.estimate(25).life_years == sealbench.estimate_from_lives(table.lives, 25).life_years > 0


@pytest.mark.parametrize(
    ("limits", "options", "message"),
    [
        ((), {"at": 25}, "say at what level"),
        (0.3, {"at": 25}, "write a name and the level"),
        ({"force": 0.8}, {"at": 25}, 'no column for "force"'),
        ("set=30%", {}, "Say how the seals are stored"),
        ("set=30%", {"at": float("nan")}, "--at"),
        ("set=30%", {"at": True}, "--at"),
        ("set=30%", {"at": 25, "reliability": 90}, "0.9 or 90%"),
        ("set=30%", {"at": 25, "method": "best"}, "kinetic"),
        ("set=30%", {"climate": "missing.csv"}, "missing.csv"),
    ],
)
def test_wrong_input_raises_input_error(lab, limits, options, message):
    with pytest.raises(sealbench.InputError, match=message):
        sealbench.read_table(lab, limits).estimate(**options)


def test_a_campaign_gives_what_the_commands_give_and_changes_nothing(finished, tmp_path):
    before = records_in(finished.database)
    campaign = sealbench.open_campaign(finished.path)
    status = campaign.status()
    estimate = campaign.estimate()
    results = campaign.results()
    readings = campaign.readings()
    assert records_in(finished.database) == before

    assert status == commands.sealbench("status", finished.path, "--json").json
    assert {**estimate.to_dict(), "material": "NBR"} == status["estimate"]
    assert commands.sealbench("export", finished.path, "--out", tmp_path / "out.csv").code == 0
    exported = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["specimen"], row["compression_set_pct"]) for row in results] == [
        (row["specimen"], float(row["compression_set_pct"])) for row in exported
    ]
    assert {(row["excluded"], row["simulated"]) for row in results} == {(False, True)}
    assert {(row["time_utc"].utcoffset(), row["typed"]) for row in readings} == {(timedelta(0), False)}
    assert len(readings) == status["readings"]


def test_a_folder_without_a_started_campaign_is_refused(tmp_path):
    with pytest.raises(sealbench.InputError, match="holds no campaign"):
        sealbench.open_campaign(tmp_path)
    write(tmp_path, small_plan(), name="plan.toml")
    with pytest.raises(sealbench.InputError, match="has not started"):
        sealbench.open_campaign(tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["plan.toml"]
