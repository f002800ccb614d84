"""`sealbench analyse`, from the command line to what it prints."""

import json
import subprocess
import sys

import pytest
from rich.console import Console

from analysis import Caution, Estimate
from daq.faces.terminal.estimate import estimate_view
from daq.faces.wording.estimate import headline
from tests.daq.importer.lab import EACH, lines, write
from tests.daq.importer.test_baselines import TABLES as RAW_TABLES
from tests.daq.importer.test_layouts import SPECIMEN_TABLES
from tests.shared_data import DATA, needs_shared_data

PAPERS = DATA / "papers"
PUBLIC = DATA / "public"
ASKED = "--at 25C --limit set=30%"


@pytest.fixture
def estimate(run):
    def estimate(options, *paths):
        status, out, err = run("--json " + options, *paths)
        assert (status, err) == (0, "")
        return json.loads(out)

    return estimate


@pytest.fixture
def lab(tmp_path):
    return write(tmp_path, SPECIMEN_TABLES["long"])


def codes(estimate):
    return {warning["code"] for warning in estimate["warnings"]}


def test_the_default_finds_the_life_that_the_readings_were_made_from(estimate, lab):
    found = estimate("--at 70C --limit set=30%", lab)
    assert found["method"] == "mixed"
    assert found["life_years"] == pytest.approx((0.356675 / 0.02) ** 2 / 365, rel=0.05)
    assert 0 < found["lower_years"] < found["life_years"]


@pytest.mark.parametrize("text", [SPECIMEN_TABLES["two header rows"], RAW_TABLES["point columns"]], ids=["wide", "raw"])
def test_another_form_gives_the_same_life(estimate, lab, tmp_path, text):
    clean = estimate(ASKED, lab)
    other = estimate("--at 77F --limit retention=70% --spacer 1,85mm", write(tmp_path, text, "utf-16", "other.txt"))
    assert [other["life_years"], other["lower_years"]] == pytest.approx(
        [clean["life_years"], clean["lower_years"]], rel=1e-4
    )


def test_the_screen_shows_the_reading_the_limits_and_the_other_methods(run, lab):
    status, out, _ = run(ASKED + " --limit set=20% --reliability 90%", lab)
    assert status == 0
    for expected in (
        'column "temp_C", in °C',
        "36 of 9 specimens",
        "90 % of the seals",
        "set 20 %",
        "set 30 %",
        "kinetic",
    ):
        assert expected in out
    assert max(map(len, out.splitlines())) <= 80


def test_one_bad_file_does_not_hide_the_others(run, lab, tmp_path):
    status, out, err = run(ASKED + " --json", lab, tmp_path / "missing.csv", lab)
    assert status == 2
    assert [json.loads(line)["file"] for line in out.splitlines()] == [str(lab)] * 2
    assert "missing.csv" in err and err.count("\n") == 1


def test_too_little_data_is_a_result(run, estimate, tmp_path):
    path = write(tmp_path, lines("temp_C,time_d,specimen,set", *(row for row in EACH if row[1] == 7)))
    found = estimate(ASKED, path)
    assert (found["life_years"], found["lower_years"]) == (None, None)
    assert "not-yet" in codes(found)
    assert "not yet" in run(ASKED, path)[1]


def test_warnings_about_the_files_go_with_the_estimate(estimate, lab, tmp_path):
    climate = write(tmp_path, "temp_C,duration_d\n25,30\n", name="june.csv")
    found = estimate("--limit set=30% --climate", climate, lab)
    assert found["life_years"] == pytest.approx(estimate(ASKED, lab)["life_years"])
    assert "short-climate" in codes(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--limit set=30%", "--at 25C or --climate"),
        ("--at 25C", "--limit set=30%"),
        ("--at 25 --limit set=30%", "--at: 25 has no unit"),
        ("--at 25K --limit set=30%", "cannot be right"),
        (ASKED + " --climate x.csv", "not both"),
        (ASKED + " --method best", "kinetic"),
        (ASKED + " --reliability 90", "0.9 or 90%"),
        (ASKED + " --confidence 0.2", "confidence must lie"),
        (ASKED + " --alpha nan", "alpha must lie"),
        (ASKED + " --alpha-rule mine", "pooled, separate"),
        (ASKED + " --cord 2mm --spacer 3mm", "thinner"),
        (ASKED + " --swing 10K", "--swing is for cycles"),
        (ASKED + " --method coffin-manson", "is at constant temperatures"),
        (ASKED + " --unit h", "--unit time=h"),
        (ASKED + " --column age=time_d", "is not one of"),
    ],
)
def test_a_wrong_option_gets_one_message(run, lab, options, message):
    status, out, err = run(options, lab)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_help_imports_no_numerics():
    code = "import sys, daq.cli; sys.exit('numpy' in sys.modules or 'openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_users_text_is_not_markup():
    parameters = {"properties": {"[red]x[/]": {"limit": 2.0, "life_years": 3.0, "lower_years": None}}}
    shown = Estimate("mixed", 3.0, None, parameters, (Caution("outlier", "specimen [/b]"),))
    console = Console(width=80, record=True)
    console.print(estimate_view(shown))
    text = console.export_text()
    assert "[red]x[/] 2" in text and "specimen [/b]" in text
    assert headline(shown) == "Life 3.00 years, no lower bound (mixed)"


@needs_shared_data
def test_the_silicone_table(run):
    limits = " ".join(f"--limit set={level}%" for level in (50, 40, 30, 20, 10))
    status, out, _ = run(f"--method kinetic --alpha 0.75 --at 25C {limits}", PAPERS / "silicone-retention.csv")
    rows = [line.split() for line in out.splitlines() if line.startswith("set ")]
    assert status == 0
    assert [row[3] for row in rows] == ["2.63", "7.69", "14.71", "24.03", "36.35"]
    assert [row[5] for row in rows] == ["1.82", "5.34", "10.23", "16.71", "25.29"]


@needs_shared_data
def test_nbr_in_a_warehouse(estimate):
    options = "--method kinetic --alpha-rule separate --limit set=31% --climate"
    found = estimate(options, PAPERS / "warehouse-seasons.csv", PAPERS / "nbr-compression-set.csv")
    assert (found["parameters"]["alpha"], round(found["life_years"], 1)) == (0.43, 7.8)


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "options", "years"),
    [
        ("pseudo-lives", "", 8.655),
        ("pseudo-lives", "--limit set=31%", 8.695),
        ("pseudo-lives", "--limit force=80% --distribution lognormal", 6.32),
        ("two-parameter-reconstructed", "--method pseudo-life --limit set=31% --limit force=80%", 8.67),
    ],
)
def test_pseudo_lives(estimate, name, options, years):
    found = estimate(f"--at 20C --reliability 0.9 {options}", PAPERS / f"nbr-{name}.csv")
    assert (found["method"], found["life_years"]) == ("pseudo-life", pytest.approx(years, abs=0.006))


@needs_shared_data
def test_cycles_default_to_coffin_manson(run, estimate):
    options = "--at 25C --swing 10K --limit set=50% --cord 2.5mm --spacer 1.85mm --control"
    files = PAPERS / "nbr-cycling-constant-control.csv", PAPERS / "nbr-cycling.csv"
    assert "-35 to 50 °C, 4 h 560 0.35 1.10 times as fast" in " ".join(run(options, *files)[1].split())
    found = estimate(options, *files)
    assert (found["method"], round(found["life_years"], 1)) == ("coffin-manson", 7.7)


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "options", "reference_h"),
    [
        ("adhesive_bond_b", "--at 25C --limit strength_n=70%", 110_359),
        ("seal_strength", "--at 100C --limit strength=70%", 23_434),
        ("connector_stress_relaxation", "--at 40C --limit stress_loss_pct=30", 117_387),
    ],
)
def test_public_sets_come_near_their_reference_lives(estimate, name, options, reference_h):
    found = estimate(options, PUBLIC / f"{name}.csv")
    assert found["lower_years"] < reference_h / 8760
    assert found["life_years"] == pytest.approx(reference_h / 8760, rel=0.3)


@needs_shared_data
def test_one_temperature_gives_no_life(estimate):
    found = estimate("--at 25C --limit current_increase_pct=10%", PUBLIC / "gaas_laser.csv")
    assert found["life_years"] is None
    assert "one-temperature" in codes(found)


@needs_shared_data
@pytest.mark.parametrize(
    ("name", "options", "shown"),
    [
        (
            "silicone-retention",
            "--method kinetic --alpha 0.75 --limit set=50%",
            ["36.35 years", "25.29 years", "0.01240"],
        ),
        (
            "nbr-compression-set",
            "--method kinetic --alpha 0.43 --limit set=31%",
            ["0.9619", "16.683 -6244/T, r = -0.9894"],
        ),
        ("nbr-pseudo-lives", "", ["50 °C 28.534 5.484 0.924", "80 °C 0.234 0.032 0.969"]),
        ("nbr-compression-set", "--method power-law --limit set=31%", ["60 °C -0.0687 -0.0935 0.546"]),
        ("nbr-cycling", "--swing 10K --limit set=50% --cord 2.5mm --spacer 1.85mm", ["of thickness", "β = 0.268"]),
    ],
)
def test_the_published_figures_are_on_the_screen(run, name, options, shown):
    out = " ".join(run(f"--at 25C {options}", PAPERS / f"{name}.csv")[1].split())
    assert [figures for figures in shown if figures not in out] == []


@needs_shared_data
def test_alpha_of_cycles_is_the_frequency_exponent(estimate):
    asked = "--at 25C --swing 10K --limit set=50% --alpha"
    none, third = (estimate(f"{asked} {alpha}", PAPERS / "nbr-cycling.csv") for alpha in (0, 0.33))
    assert third["parameters"]["alpha"] == 0.33
    # A storage cycle of 24 h against test cycles of 4 h.
    assert third["life_years"] / none["life_years"] == pytest.approx(6**0.33)
