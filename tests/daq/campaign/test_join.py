"""Taking over a campaign from a lab's own table, and adding seals aged in store."""

import csv
import math
import shutil
from datetime import timedelta

import pytest

from config.errors import InputError
from daq.rules.ageing import age_at, age_now
from daq.rules.results import MeasurementKey
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.opening import started_campaign
from daq.services.corrections.undo import find_entry, undo
from daq.services.importer.hints import Hints
from daq.services.joining.lab_table import LabTable
from daq.services.joining.take_over import ages_by_now, read_groups, take_over
from daq.simulated.connection import campaign_folder
from daq.store.kinds import Action
from daq.store.records import Reading
from tests.daq.commands import refused, sealbench
from tests.daq.designs import buttons, dumb_bells, group_table, rings
from tests.daq.rehearsal import HOUR, cycle, small_plan, staged

DAY = timedelta(days=1)
WEEKS = {"80C": ["7 d", "14 d", "28 d"], "90C": ["7 d", "14 d", "28 d"], "100C": ["3 d", "7 d"]}
DONE = {80: (7, 14), 90: (7, 14), 100: (3, 7)}
NEW_MM = {"A": 3.52, "B": 3.48}


def true_set(celsius, days):
    return 1 - math.exp(-0.04 * math.sqrt(days * math.exp(10_000 * (1 / 353.15 - 1 / (celsius + 273.15)))))


def thickness(new_mm, spacer_mm, celsius, days):
    return round(new_mm - (new_mm - spacer_mm) * true_set(celsius, days), 3)


def ring_rows():
    return [
        f"{celsius},{label},{days},{thickness(new_mm, 2.5, celsius, days)}"
        for celsius, times in DONE.items()
        for label, new_mm in NEW_MM.items()
        for days in (0, *times)
    ]


RINGS = "\n".join(["Temperature (°C),Specimen,Time (d),Thickness (mm)", *ring_rows()])
RINGS_WITH_A_BASELINE_COLUMN = "\n".join(
    ["Temperature (°C);Specimen;Time (h);Initial thickness (mm);Thickness (mm)"]
    + [
        f"{celsius};{label};{24 * days};{new_mm};{thickness(new_mm, 2.5, celsius, days)}".replace(".", ",")
        for celsius, times in DONE.items()
        for days in times
        for label, new_mm in NEW_MM.items()
    ]
)
RINGS_BY_THE_PLANS_NAMES = "\n".join(
    ["Specimen,Temperature (°C),Time (d),Thickness (mm)"]
    + [
        f"{celsius}C-{number},{celsius if days else ''},{days},{thickness(new_mm, 2.5, celsius, days)}"
        for days in (0, 3, 7, 14)
        for celsius, times in DONE.items()
        for number, new_mm in ((2, NEW_MM["B"]), (1, NEW_MM["A"]))
        if days in (0, *times)
    ]
)
BUTTONS = "\n".join(
    ["Material,Temperature (°C),Time (d),Button,Initial thickness (mm),Spacer (mm),Thickness (mm)"]
    + [
        f"{material},80,{days},{material[0]}{days}{letter},6.3{days // 7},4.7{days // 7},"
        + (str(thickness(6.3, 4.72, 80, days)) if days < 28 else "")
        for material in ("old", "new")
        for days in (7, 14, 28)
        for letter in "ab"
    ]
)
DUMB_BELLS = "\n".join(
    ["Temperature (°C),Time (d),Tensile strength (MPa),Elongation (%)", ",0,15.1,420", ",0,14.9,410"]
    + [f"80,{days},{15 - days / 7 + step},{415 - 4 * days + 10 * step}" for days in (7, 14) for step in (-0.1, 0.1)]
)
ONLY_SET = buttons({"80C": WEEKS["80C"]}).replace("[properties.hardness]\n", "").replace('hardness = "+15"\n', "")


@pytest.fixture
def lab(tmp_path):
    """Makes a real campaign's folder with manual ovens, and a table beside it."""

    def make(table, plan=None):
        folder = tmp_path / "campaign"
        shutil.rmtree(folder, ignore_errors=True)
        (tmp_path / "plan.toml").write_text(plan or rings(WEEKS), encoding="utf-8")
        assert sealbench("init", folder, "--plan", tmp_path / "plan.toml", "--manual").code == 0
        (tmp_path / "so far.csv").write_text(table, encoding="utf-8")
        return tmp_path / "so far.csv", folder

    return make


def opened(folder):
    return started_campaign(campaign_folder(folder))


def values_in(folder):
    with opened(folder) as campaign:
        return Measurements(campaign.store, campaign.setup.plan).values


def importing(stage, path, aged):
    table = LabTable(path, stage.timeline.plan, Hints())
    groups = read_groups(table)
    ages = ages_by_now(table, groups, aged)
    stage.amend(lambda amender: take_over(amender, table, groups, ages))
    for each in groups:
        stage.lab.handle(each.group.name, clamped=True, chamber=each.group.chamber if each.group.name in ages else None)


@pytest.mark.parametrize("table", [RINGS, RINGS_WITH_A_BASELINE_COLUMN, RINGS_BY_THE_PLANS_NAMES])
def test_a_campaign_taken_over_has_the_tables_readings_and_ages(lab, table):
    path, folder = lab(table)
    outcome = sealbench("import", path, folder, "--aged", "20 d", "--aged", "90C=21 d", "--yes")
    assert outcome.code == 0, outcome
    assert "group 80C is taken over from so far.csv, with 2 inspections done" in outcome.out
    values = values_in(folder)
    assert len(values) == 18
    assert values[MeasurementKey("90C-2", 0, "thickness")] == 3.48
    assert values[MeasurementKey("100C-1", 2, "thickness")] == thickness(3.52, 2.5, 100, 7)
    with opened(folder) as campaign:
        timeline = campaign.timeline()
        ages = [age_now(timeline, group, campaign.clock.now()) / DAY for group in timeline.plan.groups]
        assert ages == pytest.approx([20, 21, 7], abs=0.01)
        assert all(each.source.startswith("so far.csv") for each in campaign.store.where(Reading))
    status = sealbench("status", folder, "--json").json
    assert status["inspections"] == {"planned": 8, "done": 6}
    assert "18 of 26 readings" in sealbench("status", folder).out
    assert [each["code"] for each in status["estimate"]["warnings"] if "import" in each["code"]] == ["imported"]


def test_nothing_is_stored_until_the_user_has_seen_it_and_agreed(lab):
    path, folder = lab(RINGS)
    declined = sealbench("import", path, folder, "--aged", "20 d", typing=["n"])
    assert declined.code == 1
    assert "A = 80C-1, B = 80C-2" in declined.out
    assert "7 d, 14 d; to come: 28 d" in declined.out
    assert sealbench("import", path, folder, "--aged", "20 d").code == 1
    assert not (folder / "campaign.db").exists()
    assert sealbench("import", path, folder, "--aged", "20 d", typing=["y"]).code == 0
    assert "has begun in this campaign" in sealbench("import", path, folder, "--aged", "20 d", "--yes").err


def test_a_campaign_taken_over_goes_on_to_its_end(tmp_path):
    (tmp_path / "rings.csv").write_text(RINGS, encoding="utf-8")
    plan = rings(WEEKS, more=group_table("70C", ["2 d"]))
    with staged(tmp_path / "campaign", plan) as stage:
        importing(stage, tmp_path / "rings.csv", {"": 27 * DAY})
        assert stage.status().expected_end < stage.clock.now() + 3 * DAY
        stage.play_until()
        timeline = stage.timeline
        assert not stage.alarms()
        assert timeline.last_step("80C") == (3, Action.PUT_AWAY)
        assert age_at(timeline, timeline.plan.group("80C"), 3) / DAY == pytest.approx(28, abs=0.05)
        assert stage.true_hours("80C") + 27 * 24 == pytest.approx(stage.hours_aged("80C"), abs=0.2)
        assert "oven-100" not in timeline.phases
    out = tmp_path / "all.csv"
    assert sealbench("export", stage.folder.path, "--out", out).code == 0
    with next(tmp_path.glob("all*readings.csv")).open(encoding="utf-8-sig") as file:
        sources = {(row["group"], row["inspection"]): row["imported_from"] for row in csv.DictReader(file)}
    assert (sources["80C", "2"], sources["80C", "3"]) == ('rings.csv, row 7, column "Thickness (mm)"', "")
    assert sealbench("report", stage.folder.path, "--out", tmp_path / "report.html").code == 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "were taken over from a table" in report and "Specimens renamed at the import" in report


def test_an_import_is_undone_as_a_whole_and_can_be_made_again(tmp_path):
    (tmp_path / "rings.csv").write_text(RINGS, encoding="utf-8")
    with staged(tmp_path / "campaign", rings(WEEKS)) as stage, stage.running():
        importing(stage, tmp_path / "rings.csv", {"": 16 * DAY})
        stage.pass_time(3 * HOUR)
        stage.amend(lambda amender: undo(amender, find_entry(amender, None, None)))
        assert not values_in(stage.folder.path)
        assert stage.timeline.plan == stage.campaign.setup.plan
        assert stage.hours_aged("80C") == 0
        importing(stage, tmp_path / "rings.csv", {"": 26 * DAY})
        stage.pass_time(3 * HOUR)
        assert len(values_in(stage.folder.path)) == 18
        assert stage.hours_aged("80C") == pytest.approx(26 * 24 + 3, abs=0.1)


def test_fresh_buttons_that_are_still_in_the_oven_keep_their_own_originals_and_spacers(lab):
    path, folder = lab(BUTTONS, ONLY_SET)
    outcome = sealbench("import", path, folder, "--aged", "15 d", "--yes")
    assert "n28b = 80C-new-6" in outcome.out, outcome
    values = values_in(folder)
    assert [values["80C-new-6", 0, quantity] for quantity in ("thickness", "spacer")] == [6.34, 4.74]
    assert values["80C-old-3", 2, "thickness"] == thickness(6.3, 4.72, 80, 14)
    assert len(values) == 2 * 12 + 8


def test_unlabelled_buttons_in_the_oven_are_named_by_their_rows(lab):
    path, folder = lab(BUTTONS.replace("Button", "Remark"), ONLY_SET)
    assert "row 6 = 80C-old-5, row 7 = 80C-old-6" in sealbench("import", path, folder, "--aged", "15 d", "--yes").out


@pytest.mark.parametrize("in_reverse", [False, True])
def test_a_lost_button_and_those_to_come_keep_the_batches_that_their_rows_plan(lab, in_reverse):
    planned = dict(zip("abcdefgh", (7, 7, 14, 14, 28, 28, 42, 42), strict=True))
    rows = [f"80,0,{label},6.3{number}" for number, label in enumerate(planned)][:: -1 if in_reverse else 1]
    rows += [f"80,{days},{label},{6.1 if label in 'abc' else ''}" for label, days in planned.items()]
    plan = buttons({"80C": ["7 d", "14 d", "28 d", "42 d"]}, materials=["old"], own_spacers=False)
    plan = plan.replace("[properties.hardness]\n", "").replace('hardness = "+15"\n', "")
    path, folder = lab("\n".join(["Temperature (°C),Time (d),Button,Thickness (mm)", *rows]), plan)
    assert sealbench("import", path, folder, "--aged", "15 d", "--yes").code == 0
    values = values_in(folder)
    batches = [{values[f"80C-{2 * batch + place}", 0, "thickness"] for place in (1, 2)} for batch in range(4)]
    assert batches == [{6.3, 6.31}, {6.32, 6.33}, {6.34, 6.35}, {6.36, 6.37}]


def test_each_point_keeps_its_own_baseline_though_some_are_equal(lab):
    rows = [
        f"80,{label},{days},{point},{new_mm},{new_mm - 0.01 * days:.2f}"
        for label in "AB"
        for days in (7, 14)
        for point, new_mm in enumerate((3.5, 3.5, 3.5, 3.58), start=1)
    ]
    path, folder = lab("\n".join(["Temperature (°C),Specimen,Time (d),Point,h0 (mm),Thickness (mm)", *rows]))
    sealbench("import", path, folder, "--aged", "15 d", "--yes")
    assert values_in(folder)["80C-2", 0, "thickness"] == pytest.approx(3.52)


@pytest.mark.parametrize(
    ("table", "aged", "words"),
    [
        (RINGS.replace("80,B,0,3.48", "80,B,0,3.94"), "20 d", "3.94 mm is far from the cord's 3.5 mm"),
        (RINGS.replace("80,B,14,", "80,A,14,"), "20 d", "has 2 readings at one time, where 1 is usual"),
        (RINGS, "200 d", "long past its last inspection"),
    ],
    ids=["a slip", "a wrong label", "a wrong age"],
)
def test_what_is_suspect_is_warned_of_before_the_import_and_ever_after(lab, table, aged, words):
    path, folder = lab(table, rings(WEEKS, points=1))
    assert words in sealbench("import", path, folder, "--aged", aged, "--yes").out
    assert any(words in each["message"] for each in sealbench("status", folder, "--json").json["estimate"]["warnings"])


def test_an_import_is_not_undone_under_a_runner_that_would_heat_its_specimens(tmp_path):
    table = "\n".join(line for line in RINGS.splitlines() if not line.startswith("90,"))
    (tmp_path / "rings.csv").write_text(table, encoding="utf-8")
    plan = rings({"100C": WEEKS["100C"], "80C": WEEKS["80C"]}).replace("oven-100", "oven-80")
    with staged(tmp_path / "campaign", plan) as stage:
        importing(stage, tmp_path / "rings.csv", {"": 16 * DAY})
        with stage.running(), pytest.raises(InputError, match="would at once set for group 100C"):
            stage.amend(lambda amender: undo(amender, find_entry(amender, None, None)))
        assert "import again before the runner" in sealbench("amend", "undo", stage.folder.path, "--why", "typo").out


def test_dumb_bells_need_no_labels(lab):
    path, folder = lab(DUMB_BELLS, dumb_bells({"80C": WEEKS["80C"]}))
    assert sealbench("import", path, folder, "--aged", "15 d", "--yes").code == 0
    values = values_in(folder)
    assert [values["80C-U2", 0, quantity] for quantity in ("tensile_strength", "elongation")] == [14.9, 410]
    assert [values["80C-4", 2, quantity] for quantity in ("tensile_strength", "elongation")] == [13.1, 360]


def without(table, text):
    return "\n".join(line for line in table.splitlines() if text not in line)


ONE_GROUP_OF_DUMB_BELLS = dumb_bells({"80C": WEEKS["80C"]})


@pytest.mark.parametrize(
    ("table", "plan", "options", "why"),
    [
        (RINGS, None, [], 'Say how long each has aged by now, such as --aged "80C=23 d"'),
        (RINGS, None, ["--aged", "10 d"], "cannot have aged 10 d, since the table has it inspected at 14 d"),
        (RINGS, None, ["--aged", "8C=20 d"], 'no group "8C"'),
        (RINGS, None, ["--aged", "20 d", "--aged", "100C=5 d"], "group 100C cannot have aged 5 d"),
        (RINGS.replace("80,A,14,", "80,A,41,"), None, None, "row 4: has group 80C inspected at 41 d, though its plan"),
        (RINGS_WITH_A_BASELINE_COLUMN.replace("A;336;3,52", "A;336;3,82"), None, None, "row 4: has 3.82 for an orig"),
        (RINGS.replace("\n90,", "\n95,"), None, None, "aged at 95 °C, which fits none"),
        (without(RINGS, "80,B,0,"), None, None, "row 5: this specimen has no original thickness"),
        (without(RINGS, "80,B,"), None, None, "has 1 specimen of rubber at an inspection, and the plan has 2"),
        (RINGS.replace("80,A,0,3.52", "80,A,0,35.2"), None, None, 'row 2, column "Thickness (mm)": 35.2 mm cannot'),
        (RINGS.replace("Thickness (mm)", "Compression set (%)"), None, None, "not the thickness as it was measured"),
        (RINGS.replace("80,A", "80,80C-2"), None, None, "the plan's name for another specimen"),
        (RINGS, None, ["--aged", "20 d", "--spacer", "2.6mm"], "spacer of 2.6 mm, and the plan's is 2.5 mm"),
        (RINGS, rings(WEEKS, more=group_table("twin", ["7 d"], temperature=80)), None, "any of the groups 80C, twin"),
        (without(BUTTONS, ",28,"), ONLY_SET, None, "of specimens that are still to be tested, such as 80C-old-5"),
        (BUTTONS.replace("new,", "third,"), ONLY_SET, None, 'row 8: has the material "third"'),
        (BUTTONS, buttons({"80C": WEEKS["80C"]}), None, "has no hardness, which the plan measures"),
        (BUTTONS.replace(",14,", ",10,"), ONLY_SET, None, "`batches = 4`"),
        (DUMB_BELLS.replace("MPa", "psi"), ONE_GROUP_OF_DUMB_BELLS, None, "and the plan has tensile_strength in MPa"),
        (without(DUMB_BELLS, ",0,"), ONE_GROUP_OF_DUMB_BELLS, None, "has no unaged tensile strength"),
    ],
    ids=lambda each: each[-30:] if isinstance(each, str) and "\n" not in each else "",
)
def test_a_table_that_the_plan_cannot_go_on_from_is_refused_and_leaves_nothing(lab, table, plan, options, why):
    path, folder = lab(table, plan)
    assert why in refused("import", path, folder, "--yes", *(["--aged", "20 d"] if options is None else options))
    assert not (folder / "campaign.db").exists()


def test_two_groups_cannot_both_be_in_one_oven_at_two_temperatures(lab):
    path, folder = lab(RINGS, rings(WEEKS).replace("oven-90", "oven-80"))
    assert "by the plan group 80C has it first" in sealbench("import", path, folder, "--aged", "20 d", "--yes").err
    assert not values_in(folder)


def test_a_cycling_campaign_takes_in_no_table(tmp_path):
    (tmp_path / "rings.csv").write_text(RINGS, encoding="utf-8")
    with staged(tmp_path / "campaign", small_plan({"wide": (cycle(), ["4 h"])})) as stage:
        for options in (["--aged", "1 d"], ["--in-store"]):
            assert "at constant temperatures" in refused("import", tmp_path / "rings.csv", stage.folder.path, *options)


def depot(share_of_the_line=1.0):
    rows = [
        f"{seal},23,{years},{100 * share_of_the_line * true_set(23, 365 * years):.1f}"
        for seal, years in enumerate((4, 6, 9))
    ]
    return "\n".join(["Specimen,Temperature (°C),Time (years),Compression set (%)", *rows])


def test_seals_aged_in_store_enter_the_life_and_the_export_and_can_be_undone(lab, tmp_path):
    first_day = (f"\n{c},{label},1,{thickness(mm, 2.5, c, 1)}" for c in DONE for label, mm in NEW_MM.items())
    path, folder = lab(RINGS + "".join(first_day))
    sealbench("import", path, folder, "--aged", "20 d", "--yes")
    before = sealbench("status", folder, "--json").json["estimate"]
    options = "--at", "25C", "--limit", "set=30%", "--spacer", "2.5mm", "--json"
    assert before["life_years"] == pytest.approx(sealbench("analyse", path, *options).json["life_years"])
    path.write_text(depot(1.5), encoding="utf-8")
    outcome = sealbench("import", path, folder, "--in-store", "--yes")
    assert "4 to 9 years" in outcome.out
    assert "3 readings of seals aged in store are added" in outcome.out
    after = sealbench("status", folder, "--json").json["estimate"]
    assert after["life_years"] < 0.7 * before["life_years"]
    assert "stored-seals" in [warning["code"] for warning in after["warnings"]]
    oldest = after["parameters"]["remaining"][0]
    assert oldest["source"] == "stored-seals" and oldest["life_years"] < after["life_years"]
    assert "is in the campaign already" in sealbench("import", path, folder, "--in-store", "--yes").err
    sealbench("export", folder, "--out", tmp_path / "all.xlsx")
    again = sealbench("analyse", tmp_path / "all.xlsx", "--at", "25C", "--limit", "set=30%", "--json").json
    assert (again["life_years"], again["lower_years"]) == pytest.approx((after["life_years"], after["lower_years"]))
    assert sealbench("report", folder).code == 0
    assert sealbench("amend", "undo", folder, "--why", "another compound").code == 0
    assert sealbench("status", folder, "--json").json["estimate"] == before


@pytest.mark.parametrize(
    ("table", "why"),
    [
        (depot().replace(",23,", ",70,"), "70 °C is too warm for a store"),
        (depot().replace("Compression set (%)", "Mass (g)"), "has none of the plan's properties (set, hardness)"),
        (
            "Specimen,Temperature (°C),Time (years),Hardness (Shore A)\n1,23,0,70\n1,23,5,74\n2,23,5,75",
            'row 4, column "Hardness (Shore A)": this seal has no original hardness',
        ),
    ],
    ids=["too warm", "another property", "no original"],
)
def test_stored_seals_that_cannot_be_judged_are_refused(lab, table, why):
    path, folder = lab(table, buttons(WEEKS, materials=["old"]))
    assert why in refused("import", path, folder, "--in-store", "--yes")
