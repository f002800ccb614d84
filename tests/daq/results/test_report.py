"""`sealbench report`, `analyse --report` and the demo's report."""

import html
import re
import subprocess
from pathlib import Path

import pytest

from analysis import METHODS, Caution, Estimate
from daq.faces.report.campaign import campaign_report
from daq.faces.report.page import html_of
from daq.faces.report.verdict import verdict_of
from daq.faces.wording.estimate import bound_years, years
from tests.daq.importer.lab import EACH, lines, write
from tests.daq.rehearsal import ONE_OVEN, small_plan, staged
from tests.daq.results.pages import CHINESE, FORMULA, MARKUP, Page, browse, page_in, program, records_of

ASKED = ("--at", "25C", "--limit", "set=30%")


@pytest.fixture(scope="module")
def written(eventful):
    return html_of(campaign_report(eventful))


@pytest.fixture(scope="module")
def page(written):
    return Page(written)


@pytest.fixture
def table(tmp_path):
    return write(tmp_path, lines("temperature_C,time_d,specimen,compression_set", *EACH))


def test_it_opens_with_the_campaigns_own_life_bound_warnings_and_advice(page, eventful, sealbench):
    status = sealbench("status", eventful.path, "--json").json
    opening, estimate = page.text.partition("Degradation")[0], status["estimate"]
    assert f"Estimated life {years(estimate['life_years'])}" in opening
    assert f"Lower bound {bound_years(estimate['lower_years'])} 90 % of the seals" in opening
    assert {"excluded", "exposure-adjusted"} <= {warning["code"] for warning in estimate["warnings"]}
    assert all(warning["message"] in opening for warning in estimate["warnings"][1:])
    assert status["advice"]["message"] in opening and "calibration had run out: Thickness gauge" in opening
    assert "SIMULATED These readings say nothing" in opening and "Interim" not in page.text


def test_it_needs_no_network_and_no_script(page):
    assert not {"script", "img", "iframe", "object"} & {tag for tag, _ in page.tags}
    assert [value for _, attrs in page.tags for key, value in attrs.items() if key in ("src", "href")] == ["data:,"]


def test_what_people_typed_stays_text(page):
    assert f"丁腈橡胶 {MARKUP}" in page.text and f"门没有关好 {MARKUP}" in page.text and f"oven-{CHINESE}" in page.text
    assert "i" not in {tag for tag, _ in page.tags}


@pytest.mark.parametrize(
    ("start", "end", "facts"),
    [
        ("From the test to storage", "Reliability against", ["life to set 31 %", "life to force 80 %", "90 % lower"]),
        ("Reliability against", "How the estimate", ["asked for: 90 %"]),
        ("Methods side by side", "Temperature record", ["kinetic (half of the seals)", "pseudo-life"]),
        ("Excursions beyond ±2.5 K", "Gaps in the log", ["oven-70 70", " K off"]),
        ("Gaps in the log", "Alarms", ["oven-70 not logged for 5 h", "80 °C is assumed"]),
        ("Alarms Raised", "Instruments", ["oven-70", "nobody"]),
        (
            "Instruments",
            "Exclusions",
            ["OV-17 not given 2999-01-01 ", "0042 2000-05-06 2001-05-06: OVERDUE", "1 failed"],
        ),
        ("Exclusions and withdrawals", "Amendments", ["70-2", "left out of the estimate 王工 试样开裂"]),
        ("Amendments to the plan", "Retracted", [f"{CHINESE} aged 1 h less"]),
        ("Retracted readings", "Typed readings", ["3.47 mm (baseline)", FORMULA]),
        ("Typed readings", "Overrides", ["2 of thickness"]),
        ("Overrides", "Failed checks", ["3.9 mm is far from the cord", "a burr on the seam"]),
        ("Failed checks", "Notes", ["zero check of thickness: 0.25 is outside"]),
        ("The plan as it was written", "Approval", ['tolerance = "2.5 K"']),
        ("Approval", "Written by", ["SIMULATED", "Lower bound", "Approved by Date Signature"]),
    ],
)
def test_each_section_tells_what_happened(page, start, end, facts):
    section = page.between(start, end)
    assert [fact for fact in facts if fact not in section] == [], section


def test_a_cycling_report_counts_the_cycles_and_gives_their_rates(cycled):
    record = Page(html_of(campaign_report(cycled))).between("Temperature record", "Alarms")
    assert "A 12 0 0 -35.0, 50.0 5.0, 5.0 (5)" in record and "oven-D: its latest logged cycle" in record


def test_the_command_writes_into_the_folder_again_and_again_and_changes_no_record(rig, sealbench):
    before = records_of(rig)
    for _ in range(2):
        outcome = sealbench("report", rig.path)
        assert outcome.out == f"[SIMULATED] The report is in {rig.path / 'report.html'}\n"
    assert "in a climate of 5 to 30 °C" in page_in(rig.path / "report.html").text
    assert records_of(rig) == before


def test_before_and_during_a_campaign_it_says_what_is_missing(tmp_path, sealbench):
    assert sealbench("init", tmp_path / "new", "--plan", "nbr-seasons").code == 0
    assert sealbench("report", tmp_path / "new").code == 0
    text = page_in(tmp_path / "new" / "report.html").text
    assert "This campaign has not started" in text and "Not yet: it takes 3 temperatures" in text
    assert "SIMULATED" not in text and not (tmp_path / "new" / "campaign.db").exists()
    with staged(tmp_path / "begun", small_plan(ONE_OVEN)) as stage:
        assert "No temperature has been logged" in html_of(campaign_report(stage.folder))
        stage.play_until_in("70C", stay=1)
        text = Page(html_of(campaign_report(stage.folder))).text
    assert "Interim report" in text and "So far: 1 at 70 °C" in text
    assert "Compression set" in text and "Method mixed-effects Arrhenius model (mixed)" in text
    assert "Arrhenius plot" not in text and "From the test to storage" not in text


@pytest.mark.parametrize(
    ("life", "lower", "code", "first", "sound"),
    [
        (10, 6, "", "10.00 years", True),
        (10, 4, "", "4.00 years", True),
        (10, 1e-7, "", "about zero", False),
        (10, None, "", "None", False),
        (10, 6, "negative-activation-energy", "6.00 years", False),
        (None, None, "not-yet", "Not yet", False),
    ],
)
def test_the_figure_to_go_by_comes_first(life, lower, code, first, sound):
    verdict = verdict_of(Estimate("mixed", life, lower, warnings=(Caution(code, "Why."),)), 25, {})
    assert (verdict.figures[0].value, verdict.sound) == (first, sound)


def test_a_method_whose_life_is_below_the_bound_is_named_among_the_warnings():
    others = [Estimate("mixed", 8, 5), Estimate("kinetic", 30, 5), Estimate("pseudo-life", 7, 5, reliability=0.9)]
    (warning,) = verdict_of(Estimate("superposition", 49, 23), 25, {}, others).warnings
    assert warning.endswith("below even this bound: mixed gives 8.00 years.")


@pytest.mark.parametrize("method", [method for method in METHODS if method != "coffin-manson"])
def test_a_labs_table_gets_the_same_report(method, table, tmp_path, sealbench):
    estimate = sealbench("analyse", table, *ASKED, "--method", method, "--json", "--report", tmp_path / "r.html").json
    page = page_in(tmp_path / "r.html")
    assert bound_years(estimate["lower_years"]) in page.between("Lower bound", "Degradation")
    assert sum(attrs.get("class") == "line" for _, attrs in page.tags) >= 4  # three fits and the Arrhenius line
    assert 'Time column "time_d", in days' in page.between("How the file was understood", "Approval")
    assert "SIMULATED" not in page.text and "nan" not in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_table_of_lives_has_a_report_without_curves(tmp_path, sealbench):
    rows = [(celsius, life * share) for celsius, life in ((60, 240), (70, 104), (80, 47)) for share in (0.9, 1, 1.15)]
    table = write(tmp_path, lines("temperature_C,set_life_d", *rows))
    outcome = sealbench("analyse", table, "--at", "25C", "--report", tmp_path / "r.html")
    text = page_in(tmp_path / "r.html").text
    assert str(tmp_path / "r.html") in outcome.out and "Arrhenius plot" in text and "Degradation" not in text


@pytest.mark.parametrize(
    ("name", "cure"),
    [("mine.html", "did not write it"), ("lab.csv", "ends in .html"), ("nowhere/r.html", "there is no folder")],
)
def test_no_other_file_is_overwritten(name, cure, table, tmp_path, rig, sealbench):
    (tmp_path / "mine.html").write_text("<p>Mine</p>")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for command in (("report", rig.path, "--out"), ("analyse", table, *ASKED, "--report")):
        outcome = sealbench(*command, tmp_path / name)
        assert (outcome.code, outcome.out) == (2, "") and cure in outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_one_report_is_for_one_table(table, tmp_path, sealbench):
    assert "one table at a time" in sealbench("analyse", table, table, *ASKED, "--report", tmp_path / "r.html").err


def test_a_campaign_on_a_server_is_reported_and_exported_alike(postgres_url, tmp_path, sealbench, estimate_of):
    with staged(tmp_path, small_plan(rig=True), database=postgres_url) as stage:
        stage.play_until()
    own = estimate_of(stage.folder)
    text = Page(html_of(campaign_report(stage.folder))).text
    assert bound_years(own["lower_years"]) in text and "How the estimate developed" in text
    assert re.search(r"80 (79\.[89]|80\.0) to 80\.[012] ", text)  # the sensor flickers
    assert sealbench("export", tmp_path, "--out", tmp_path / "e.csv").code == 0
    again = sealbench("analyse", tmp_path / "e.csv", "--at", "25C", "--limit", "force=80%", "--json").json
    assert again["lower_years"] == pytest.approx(own["lower_years"], rel=1e-6)


def test_the_demo_leaves_its_report_where_it_can_be_found(tmp_path, monkeypatch, sealbench):
    monkeypatch.chdir(tmp_path)
    Path("plan.toml").write_text(small_plan({"70C": ("70 °C", ["1 h"])}, specimens=1), encoding="utf-8")
    Path("sealbench-demo-report.html").write_text("Mine")
    assert sealbench("demo", "plan.toml", "--json").json["state"] == "finished"
    assert len(list(tmp_path.iterdir())) == 2
    assert str(tmp_path / "sealbench-demo-report-2.html") in sealbench("demo", "plan.toml").out
    assert Path("sealbench-demo-report.html").read_text() == "Mine"
    assert sealbench("demo", "plan.toml", "--out", "kept", "--json").code == 0
    for name in ("sealbench-demo-report-2.html", "kept/report.html"):
        assert "SIMULATED" in page_in(Path(name)).text


def test_every_printed_page_is_a4_and_says_simulated(written, tmp_path):
    (tmp_path / "r.html").write_text(written, encoding="utf-8")
    browse((tmp_path / "r.html").as_uri(), tmp_path / "profile", f"--print-to-pdf={tmp_path / 'r.pdf'}")
    boxes = subprocess.check_output([program("pdftotext"), "-bbox", tmp_path / "r.pdf", "-"], encoding="utf-8")
    sheets = boxes.split("<page ")[1:]
    assert 3 <= len(sheets) <= 9
    assert all(sheet.startswith('width="59') and 'height="84' in sheet[:50] for sheet in sheets)
    assert all("SIMULATED" in Page(f"<page {sheet}").text.replace(" ", "") for sheet in sheets)


def test_nothing_sticks_out_on_a_phone(written, tmp_path):
    measure = "document.body.textContent = 'width ' + this.contentDocument.documentElement.scrollWidth"
    phone = f'<meta charset="utf-8"><iframe width="360" onload="{measure}" srcdoc="{html.escape(written)}"></iframe>'
    (tmp_path / "phone.html").write_text(phone, encoding="utf-8")
    shown = browse((tmp_path / "phone.html").as_uri(), tmp_path / "profile", "--hide-scrollbars", "--dump-dom")
    assert Page(shown).text == "width 360"
