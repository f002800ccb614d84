"""`sealbench export`, and analysing what it wrote."""

import csv
import shlex
from pathlib import Path

import pytest
from openpyxl import load_workbook

from daq.faces.export import workbook
from daq.services.importer.cells import files
from tests.daq.rehearsal import ONE_OVEN, small_plan, staged
from tests.daq.results.pages import CHINESE, FORMULA, page_in, records_of

ASKED = ("--at", "25C", "--limit", "set=31%", "--limit", "force=80%")


def rows_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def exported(eventful, tmp_path, sealbench):
    assert sealbench("export", eventful.path, "--out", tmp_path / "e.csv").code == 0
    return tmp_path / "e.csv"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", ["eventful", "cycled", "rig"])
def test_the_printed_command_gives_the_campaigns_own_estimate(kind, suffix, request, tmp_path, sealbench, estimate_of):
    folder = request.getfixturevalue(kind)
    before, own = records_of(folder), estimate_of(folder)
    outcome = sealbench("export", folder.path, "--out", tmp_path / f"my results{suffix}")
    assert outcome.out.startswith("[SIMULATED]") and records_of(folder) == before
    again = sealbench(*shlex.split(outcome.out.splitlines()[-1])[1:], "--json").json
    assert own["life_years"] > own["lower_years"] > 0
    for key in ("life_years", "lower_years", "reliability", "confidence"):
        assert again[key] == pytest.approx(own[key], rel=1e-6)
    assert (again["method"], again["warnings"]) == (own["method"], own["warnings"])


def test_options_outweigh_the_campaigns_settings(exported, eventful, sealbench, estimate_of):
    own = estimate_of(eventful)
    assert (
        sealbench("analyse", exported, *ASKED, "--tolerance", "0.5K", "--json").json["lower_years"] > own["lower_years"]
    )
    other = sealbench("analyse", exported, *ASKED, "--method", "pseudo-life", "--reliability", "0.8", "--json").json
    assert (other["method"], other["reliability"], other["confidence"]) == ("pseudo-life", 0.8, 0.9)


def test_an_analysed_export_still_says_simulated(exported, tmp_path, sealbench):
    out = sealbench("analyse", exported, *ASKED, "--report", tmp_path / "r.html").out
    assert out.startswith("[SIMULATED] e.csv") and "70-2 (marked as excluded)" in out
    assert "SIMULATED" in page_in(tmp_path / "r.html").text


def test_it_survives_being_sorted_and_saved_by_a_german_excel(exported, eventful, sealbench, estimate_of):
    rows = sorted(rows_in(exported), key=lambda row: row["compression_set_pct"])
    with exported.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";")
        writer.writerow(rows[0])
        writer.writerows(
            [c.replace(".", ",") if c[-1:].isdigit() and "=" not in c else c for c in r.values()] for r in rows
        )
    again, own = sealbench("analyse", exported, *ASKED, "--json").json, estimate_of(eventful)
    assert again["lower_years"] == pytest.approx(own["lower_years"], rel=1e-6) and again["warnings"] == own["warnings"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",time_h,", ",hours,", 'lost its column "time_h"'),
        ("tolerance_k=2.5", "tolerance_k=wide", '"tolerance_k=wide" is not a setting'),
        (",80.0,", ",,", "needs a number"),
    ],
)
def test_a_spoilt_export_is_refused(old, new, message, exported, sealbench):
    exported.write_bytes(exported.read_bytes().replace(old.encode(), new.encode()))
    outcome = sealbench("analyse", exported, *ASKED)
    assert outcome.code == 2 and message in outcome.err


def test_csv_holds_everything_and_no_formula(exported, tmp_path):
    results, readings, log = (rows_in(tmp_path / f"e{part}.csv") for part in ("", "-readings", "-temperatures"))
    assert exported.read_bytes().startswith(b"\xef\xbb\xbf")
    assert len(results) == 3 * 3 * 4 and {row["specimen"] for row in results if row["excluded"] == "yes"} == {"70-2"}
    assert {row["group"] for row in results} == {"70", CHINESE, "'=max"}
    first = results[0]
    new, now = float(first["baseline_thickness_mm"]), float(first["thickness_mm"])
    assert float(first["compression_set_pct"]) == pytest.approx(100 * (new - now) / (new - 2.45))
    assert len(readings) == 3 * 3 * 5 * 3 + 2
    typed = {key: readings[0][key] for key in ("raw", "typed", "retraction_reason")}
    assert typed == {"raw": '"3,47"', "typed": "yes", "retraction_reason": f"'{FORMULA}"}
    assert readings[2]["raw"].endswith('\\r"') and (readings[2]["serial"], readings[2]["retracted_by"]) == ("0042", "")
    assert {row["chamber"] for row in log} == {"oven-70", f"oven-{CHINESE}", "oven-=max"}
    assert {row["simulated"] for row in (*results, *readings, *log)} == {"yes"}


def test_a_workbook_keeps_text_as_text_and_goes_on_to_further_sheets(
    exported, eventful, tmp_path, monkeypatch, sealbench
):
    monkeypatch.setattr(workbook, "ROWS_A_SHEET", 150)
    assert sealbench("export", eventful.path, "--out", tmp_path / "e.xlsx").code == 0
    book = load_workbook(tmp_path / "e.xlsx")
    assert book.sheetnames[:4] == ["Results by specimen", "Readings", "Temperatures", "Temperatures 2"]
    cells = {cell.value: cell for sheet in book.worksheets[:2] for row in sheet.iter_rows() for cell in row}
    assert {(cells[text].data_type, cells[text].number_format) for text in ("70-1", "=max", FORMULA, "0042")} == {
        ("s", "@")
    }
    logged = [row[2] for sheet in book.worksheets[2:] for row in list(sheet.values)[1:]]
    assert logged == [float(row["temperature_C"]) for row in rows_in(tmp_path / "e-temperatures.csv")]
    assert max(sheet.max_row for sheet in book) == 151
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 100)  # as if the log were huge
    assert sealbench("analyse", tmp_path / "e.xlsx", *ASKED, "--json").json["life_years"] > 0


@pytest.mark.parametrize(("mine", "out"), [("e.csv", "e.csv"), ("e-readings.csv", "e.csv"), ("e.xlsx", "e.xlsx")])
def test_only_an_earlier_export_is_overwritten(mine, out, rig, tmp_path, sealbench):
    (tmp_path / mine).write_text("temperature_C,time_h,set\n")
    outcome = sealbench("export", rig.path, "--out", tmp_path / out)
    assert outcome.code == 2 and f"{mine}: exists, and sealbench did not write it" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["temperature_C,time_h,set\n"]
    (tmp_path / mine).unlink()
    assert [sealbench("export", rig.path, "--out", tmp_path / out).code for _ in range(2)] == [0, 0]


def test_a_file_that_excel_holds_is_left_as_it_was(exported, rig, tmp_path, monkeypatch, sealbench):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(Path, "replace", locked)
    outcome = sealbench("export", rig.path, "--out", exported)
    assert outcome.code == 2 and "open in Excel" in outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_what_cannot_be_exported_or_analysed_yet_says_why(tmp_path, sealbench):
    with staged(tmp_path / "c", small_plan(ONE_OVEN)):
        assert "ends in .csv or .xlsx" in sealbench("export", tmp_path / "c", "--out", tmp_path / "e.xls").err
        assert "0 rows" in sealbench("export", tmp_path / "c", "--out", tmp_path / "e.xlsx").out
    assert "holds no result yet" in sealbench("analyse", tmp_path / "e.xlsx", *ASKED).err
