import zipfile
from datetime import timedelta

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from config.errors import InputError
from tests.daq.importer.lab import DAYS, EACH, MEANS, SPECIMENS, TEMPERATURES, assert_holds, codes, study_of, true_set

HEADER = ("Temperature (°C)", "Time (d)", "Set")


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    return book


def saved(book, folder):
    book.save(folder / "lab.xlsx")
    return folder / "lab.xlsx"


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


@pytest.mark.parametrize(
    ("header", "factor", "number_format"),
    [
        ("Set", 1, "General"),
        ("Set (%)", 1, "0.0%"),
        ("Set", 100, '0.0"%"'),
        ("Set", 100, r"0.0\%"),
        ("Set (%)", 100, "0.0"),
    ],
)
def test_per_cent_is_read_as_the_cell_shows_it(tmp_path, header, factor, number_format):
    book = workbook(Data=[(*HEADER[:2], header), *((c, d, v * factor) for c, d, v in MEANS)])
    for cell in book["Data"]["C"][1:]:
        cell.number_format = number_format
    assert_holds(study_of(saved(book, tmp_path)), MEANS)


def test_units_in_formats_durations_and_numbers_stored_as_text(tmp_path):
    book = workbook(
        Data=[("Temperature", "Time", "Set"), *((c, timedelta(d), f"{v}".replace(".", ",")) for c, d, v in MEANS)]
    )
    for cell in book["Data"]["A"][1:]:
        cell.number_format = '0" °C"'
    assert_holds(study_of(saved(book, tmp_path)), MEANS)


def test_merged_titles_headers_and_rows(tmp_path):
    wide = [(d, *(true_set(c, d, s) for c in TEMPERATURES for s in SPECIMENS)) for d in DAYS]
    top = ("Time (d)", "70 °C", None, None, "85 °C", None, None, "100 °C")
    book = workbook(Wide=[("Compression set",), top, (None, *SPECIMENS * 3), *wide], Long=[HEADER, *MEANS])
    for cells in ("A1:J1", "A2:A3", "B2:D2", "E2:G2", "H2:J2"):
        book["Wide"].merge_cells(cells)
    book["Long"].merge_cells("A2:A5")
    path = saved(book, tmp_path)
    assert_holds(study_of(path, sheet="wide"), EACH, specimens=9)
    assert_holds(study_of(path, sheet="Long"), MEANS)


def test_the_sheet_with_readings_is_found(tmp_path):
    book = workbook(
        Notes=[("Operator", "Li"), ("Temperature (°C)", 23)], Empty=[], Old=[HEADER, *MEANS[:4]], Data=[HEADER, *MEANS]
    )
    book["Old"].sheet_state = "hidden"
    assert_holds(study_of(saved(book, tmp_path)), MEANS)


def test_a_sheet_for_each_temperature(tmp_path):
    sheets = {f"{c}_C": [HEADER[1:], *(m[1:] for m in MEANS if m[0] == c)] for c in TEMPERATURES}
    assert_holds(study_of(saved(workbook(**sheets), tmp_path)), MEANS)


def test_two_experiments_are_not_pooled(tmp_path):
    sheets = [HEADER, *MEANS], [HEADER, *((c + 80, d, v) for c, d, v in MEANS)]
    assert list(study_of(saved(workbook(NBR=sheets[0], FKM=sheets[1]), tmp_path)).materials) == ["NBR", "FKM"]
    path = saved(workbook(Spring=sheets[0], Autumn=sheets[1]), tmp_path)
    with pytest.raises(InputError, match=r'"Spring", "Autumn".*--sheet "Spring"'):
        study_of(path)
    with pytest.raises(InputError, match='no sheet "EPDM"'):
        study_of(path, sheet="EPDM")


def test_a_formula_gives_its_result_and_is_refused_without_one(tmp_path):
    path = saved(workbook(Data=[HEADER, (*MEANS[0][:2], "=1-D2"), *MEANS[1:]]), tmp_path)
    with pytest.raises(InputError, match=r'sheet "Data", row 2, column "Set".*save it again'):
        study_of(path)
    assert_holds(study_of(rewritten(path, b"</f><v />", b"</f><v>%f</v>" % MEANS[0][2])), MEANS)


def test_an_error_in_a_cell_is_not_a_blank(tmp_path):
    with pytest.raises(InputError, match=r"row 14.*#DIV/0!"):
        study_of(saved(workbook(Data=[HEADER, *MEANS, (100, 56, "#DIV/0!")]), tmp_path))


def test_hidden_and_struck_rows_count_and_the_user_is_warned(tmp_path):
    book = workbook(Data=[HEADER, *MEANS])
    book["Data"].row_dimensions[3].hidden = True
    book["Data"]["C5"].font = Font(strike=True)
    study = study_of(saved(book, tmp_path))
    assert_holds(study, MEANS)
    assert codes(study) == ["marked-rows"]
    assert "rows 3, 5" in str(study.log.warnings[0].message)


def test_a_misstated_extent_loses_no_rows(tmp_path):
    path = saved(workbook(Data=[HEADER, *MEANS]), tmp_path)
    assert_holds(study_of(rewritten(path, b'ref="A1:C13"', b'ref="A1:B3"')), MEANS)


def test_workbooks_that_are_too_large(tmp_path, monkeypatch):
    book = workbook(Data=[HEADER, *MEANS])
    book["Data"]["XFD1"] = "far away"
    with pytest.raises(InputError, match="more than 500 columns"):
        study_of(saved(book, tmp_path))
    monkeypatch.setattr("daq.services.importer.cells.workbook.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        study_of(saved(book, tmp_path))
