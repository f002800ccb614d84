"""`sealbench template`: filled in, wholly or partly, it is read with no option."""

import pytest
from openpyxl import load_workbook

import sealbench
from tests.daq.importer.lab import EACH, true_set

ROWS = "--temperatures 70C,85C,100C --times 1w,14d --times 28d"


@pytest.fixture
def template(run, tmp_path):
    def template(options=""):
        status, _, err = run(options, tmp_path / "new.xlsx", command="template")
        assert (status, err) == (0, "")
        return tmp_path / "new.xlsx"

    return template


def fill(path, header, value_of):
    """Enters in one column what `value_of` makes of each row, and gives the values entered."""
    book = load_workbook(path)
    headers, *rows = book["Readings"].values
    values = [value_of(dict(zip(headers, row, strict=True))) for row in rows]
    for number, value in enumerate(values, 2):
        book["Readings"].cell(number, headers.index(header) + 1, value)
    book.save(path)
    return [value for value in values if value is not None]


def read(path, limit):
    table = sealbench.read_table(path, limit)
    assert table.warnings == []
    return table.series[0]


def set_of(row):
    return true_set(row["Temperature (°C)"], row["Time (d)"], row["Specimen"])


def test_the_plain_one_is_read_with_unused_columns(template):
    path = template()
    book = load_workbook(path)
    sheet = book["Readings"]
    assert sheet.freeze_panes == "A2" and any("E2" in each for each in sheet.data_validations.dataValidation)
    for celsius, days, specimen, value in EACH:
        sheet.append([None, celsius, 24 * days, specimen, 100 * value])
    book.save(path)
    series = read(path, "set=30%")
    assert sorted(series.value) == pytest.approx(sorted(row[-1] for row in EACH))
    assert set(series.time_d) == {row[1] for row in EACH}


def test_rows_that_are_not_filled_yet_do_no_harm(template):
    path = template(ROWS)
    entered = fill(path, "Compression set (%)", lambda row: 100 * set_of(row) if row["Time (d)"] < 28 else None)
    assert len(entered) == 18
    assert sorted(100 * value for value in read(path, "set=30%").value) == pytest.approx(sorted(entered))


def test_raw_properties_have_their_baselines_and_spacer(template):
    path = template(ROWS + " --properties thickness,force,modulus(MPa) --spacer 1,8mm")
    fill(path, "Thickness (mm)", lambda row: 2.5 - 0.7 * set_of(row))
    fill(path, "Modulus (MPa)", lambda row: 5 + set_of(row))
    assert max(read(path, "set=30%").value) == pytest.approx(true_set(100, 28, 3))
    assert max(read(path, "modulus=+2").value) == pytest.approx(5 + true_set(100, 28, 3))


@pytest.mark.parametrize("options", ["", ROWS])
def test_an_unfilled_one_says_so(run, template, options):
    status, _, err = run("--at 25C --limit set=30%", template(options))
    assert status == 2 and "template with no readings yet" in err


def test_a_plan_gives_the_rows(template):
    path = template("--plan nbr-cycling")
    entered = fill(path, "Thickness (mm)", lambda row: row["Spacer (mm)"] + 0.6 * 0.99 ** row["Time (d)"])
    series = read(path, "set=30%")
    assert series.low_c is not None and len(series.value) + len(set(series.specimen)) == len(entered)


def test_not_even_a_template_is_replaced(run, template):
    path = template()
    before = path.read_bytes()
    status, _, err = run(ROWS + " --out", path, command="template")
    assert (status, path.read_bytes()) == (2, before) and "may hold readings" in err


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ("--times 1d", "both temperatures and times"),
        ("--temperatures 70,85C --times 1d", "no unit"),
        ("--property modulus", "with its unit"),
        ("--property thickness(in)", "Leave out the unit"),
        ("--property time(h)", "no measured property"),
        ("--property set,thickness", "Choose one"),
        (ROWS + " --specimens 9999", "50,000"),
        ("--plan nbr-cycling --times 1d", "Leave out the other"),
    ],
)
def test_a_wrong_option_is_refused_with_its_cure(run, tmp_path, options, cure):
    status, _, err = run(options, tmp_path / "new.xlsx", command="template")
    assert status == 2 and cure in err and list(tmp_path.iterdir()) == []
