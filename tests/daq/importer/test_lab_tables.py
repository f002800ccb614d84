"""One ageing test and one store, written down in the ways that labs do, through the command line.

The files are in tables/. Their readings are converted from those of Pu et al. (2022), whom docs/methods.md credits.
"""

import json
import re
import shlex
from pathlib import Path

import pytest

TABLES = Path(__file__).parent / "tables"
METHOD = "--method kinetic --alpha 0.75 --json"
LIFE = 36.35  # in years, at 25 °C
OF_THE_ESTIMATE = {"far-in-time", "far-in-temperature"}

SET = "--at 25C --limit set=50%"
FORCE = "--at 25C --limit force=50%"
IN_A_CLIMATE = "silicone.csv --limit set=50% --climate"
# The file, the options before it, the life of each material, and the warnings about the file.
CASES = [
    ("air-first-column-a.csv", SET, [LIFE], []),
    ("baseline-points-a.xlsx", f"{SET} --spacer 1.85mm", [LIFE], []),
    ("condition-cell-a.csv", SET, [LIFE], []),
    ("dates-a.xlsx", SET, [LIFE], []),
    ("f-over-f0-wide-a.csv", FORCE, [LIFE], []),
    ("h1-is-spacer-a.csv", f"{SET} --spacer 1.85mm", [LIFE], []),
    ("hardness-rise-a.csv", '--at 25C --limit "Hardness (Shore A)=+15"', [5.11], []),
    ("interval-time-a.csv", SET, [LIFE], []),
    ("japanese-a.csv", SET, [LIFE], []),
    ("materials-as-specimens-a.csv", SET, [LIFE, 17.85], ["materials-inferred"]),
    ("month-columns-dropped-a.csv", SET, [35.50], []),  # its months are rounded
    ("months-a.csv", SET, [LIFE], []),
    ("old-workbook-a.xls", SET, [LIFE], []),
    ("pooled-with-specimen-a.csv", SET, [LIFE, 17.85], []),
    ("relaxation-a.csv", FORCE, [LIFE], []),
    ("row-pairs-a.csv", SET, [LIFE], []),
    ("second-temperature-in-title-a.xlsx", SET, [LIFE], []),
    ("several-numbers-in-cell-a.csv", SET, [LIFE], []),
    ("spacer-words-a.csv", SET, [LIFE], []),
    ("summary-rows-a.csv", SET, [LIFE], []),
    ("unaged-row-kinetic-a.csv", '--at 25C --limit "Elongation (%)=200"', [LIFE], ["unaged-off-curve"]),
    ("zero-for-missing-a.csv", SET, [LIFE], ["zeros-left-out"]),
    ("logger-channels-a.csv", f'--column "climate=Temp (°C)" {IN_A_CLIMATE}', [52.91], []),
    ("max-only-a.csv", f"--unit climate=C {IN_A_CLIMATE}", [52.91], []),
    ("split-date-a.csv", IN_A_CLIMATE, [52.91], []),
    ("yy-mm-dd-a.csv", IN_A_CLIMATE, [39.96], ["short-climate"]),
]


@pytest.fixture(autouse=True)
def among_the_tables(monkeypatch):
    monkeypatch.chdir(TABLES)
    # The other methods' lives are not looked at here, and take most of the time.
    monkeypatch.setattr("daq.services.estimation.comparing.MaterialData.by_other_methods", lambda *_: [])


def lives_and_warnings(run, options, file):
    status, out, err = run(METHOD, *shlex.split(options), file)
    assert (status, err) == (0, "")
    estimates = list(map(json.loads, out.splitlines()))
    codes = {warning["code"] for each in estimates for warning in each["warnings"]}
    return [round(each["life_years"], 2) for each in estimates], sorted(codes - OF_THE_ESTIMATE)


@pytest.mark.parametrize(("file", "options", "lives", "warnings"), CASES, ids=[case[0] for case in CASES])
def test_it_is_read_right(run, file, options, lives, warnings):
    assert lives_and_warnings(run, options, file) == (lives, warnings)


def test_two_recovery_times_are_not_pooled(run):
    status, _, err = run(f"{METHOD} {SET}", "two-recovery-times-a.csv")
    advice = re.search(r'If "[^"]*30 min[^"]*" is the one to read, give (--\w+ \w+="[^"]+")', err)
    assert status == 2 and advice
    assert lives_and_warnings(run, f"{SET} {advice[1]}", "two-recovery-times-a.csv") == ([LIFE], [])
