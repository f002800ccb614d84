"""Every format of workbook is read as it looks."""

import random
import struct
import zipfile
from datetime import datetime, timedelta

import pytest
import xlwt

from config.errors import InputError
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.cells.sheet import DITTO, Number
from daq.services.importer.hints import Hints
from tests.daq.importer.lab import MEANS, assert_holds, study_of, write
from tests.daq.importer.spreadsheets import ERROR, WRITERS, Shown, ods_cell, write_ods, write_xls, write_xlsx
from tests.daq.importer.test_workbook import rewritten

HEADER = ("Temperature (°C)", "Time (d)", "Set (%)")


@pytest.fixture(params=WRITERS)
def saved(request, tmp_path):
    return lambda hidden=(), **sheets: WRITERS[request.param](tmp_path / f"lab.{request.param}", sheets, hidden)


def cells_of(path, **hints):
    (sheet,) = read_sheets(path, Hints(**hints))
    return {row.number: row.cells for row in sheet.rows}


def test_formats_give_per_cent_units_and_durations(saved):
    rows = [
        (Shown(c, '0" °C"', f"{c} °C"), Shown(timedelta(d), "[h]:mm:ss"), Shown(v, "0%", f"{v:.0%}"))
        for c, d, v in MEANS
    ]
    assert_holds(study_of(saved(Data=[("Temperature", "Time", "Set (%)"), *rows])), MEANS)


def test_dates_errors_and_merged_cells_keep_their_places(saved):
    day = Shown(datetime.fromisoformat("2024-03-01T12:30"), "dd/mm/yyyy hh:mm", "01/03/2024 12:30")
    sign_only = Shown(0.5, '0.0"%"', "0.5%")
    path = saved(Data=[(), (None, Shown(70, rows_spanned=2), day, " 温度 "), (None, None, ERROR, sign_only)])
    assert cells_of(path) == {
        2: ["", Number(70), "2024-03-01T12:30:00", "温度"],
        3: ["", DITTO, "#DIV/0!", Number(0.5, "%")],
    }


def test_hidden_sheets_are_read_only_by_name_and_hidden_or_struck_rows_are_marked(saved):
    path = saved(Data=[(1,), (2,), (Shown(3, is_struck=True),), (4,)], Old=[(5,)], hidden=("Old", 2))
    assert [(sheet.name, sheet.marked_rows) for sheet in read_sheets(path, Hints())] == [("Data", {2, 3})]
    assert cells_of(path, sheet="old") == {1: [Number(5)]}


def test_a_damaged_workbook_is_read_or_refused_by_name(saved, capfd):
    path = saved(Data=[HEADER, *MEANS])
    whole = path.read_bytes()
    dice = random.Random(1)
    refused = 0
    for _ in range(60):
        at = dice.randrange(8, len(whole))
        path.write_bytes(whole[:at] + dice.randbytes(4) + whole[at + 4 :] * (dice.random() < 0.8))
        try:
            read_sheets(path, Hints())
        except InputError as error:
            refused += path.name in str(error)
    assert refused > 10
    assert capfd.readouterr() == ("", "")


def test_an_xls_whose_sectors_form_a_loop_is_refused(tmp_path):
    def entry(name, kind, child, first):
        named = name.encode("utf-16-le").ljust(64, b"\0")
        return named + struct.pack("<HBBiii36xii4x", 2 * len(name) + 2, kind, 0, -1, -1, child, first, 128)

    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0
    )
    chains = struct.pack("<4i", -3, -2, -2, -2)
    directory = (entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, -1, 0)).ljust(512, b"\0")
    sectors = (head, chains, directory, struct.pack("<2i", 1, 0), b"")
    with pytest.raises(InputError, match="is damaged"):
        cells_of(write(tmp_path, b"".join(sector.ljust(512, b"\xff") for sector in sectors), name="lab.xls"))


def test_a_password_is_named(tmp_path):
    old = write_xls(tmp_path / "old.xls", {"Data": [HEADER]})
    interface_record, password_record = b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00"
    old.write_bytes(old.read_bytes().replace(interface_record, password_record))
    new = write(tmp_path, b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), name="new.xlsx")
    with zipfile.ZipFile(tmp_path / "open.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    for path in (old, new, tmp_path / "open.ods"):
        with pytest.raises(InputError, match="has a password"):
            cells_of(path)


def test_formats_that_are_not_read_are_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "lab.xlsb", "w") as archive:
        archive.writestr("xl/workbook.bin", b"")
    for path in (tmp_path / "lab.xlsb", write(tmp_path, '<?xml version="1.0"?><Workbook/>', name="lab.xls")):
        with pytest.raises(InputError, match=r"format, which is not read.*as \.xlsx"):
            cells_of(path)


def test_ods_runs_comments_covered_values_and_formulas(tmp_path):
    def row(*cells, repeats=1):
        return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cells)}</table:table-row>'

    twice = ods_cell(5).replace(" ", ' table:number-columns-repeated="2" ', 1)
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    noted = ods_cell("a b").replace("a b", "a<text:s/>b")
    noted = noted.replace("<text:p>", "<office:annotation><text:p>12</text:p></office:annotation><text:p>")
    covered = ods_cell(9).replace("table:table-cell", "table:covered-table-cell")
    formula = '<table:table-cell table:formula="of:=A1"/>'
    rows = [row(twice, rest, repeats=2), row(rest, repeats=3), row(noted, covered, formula), row(rest, repeats=10**6)]
    assert cells_of(write_ods(tmp_path / "lab.ods", {"Data": rows})) == {
        1: [Number(5), Number(5)],
        2: [Number(5), Number(5)],
        6: ["a b", "", "=(formula without a result)"],
    }


def test_xlsx_phonetic_guides_and_the_epoch_of_1904(tmp_path):
    path = write_xlsx(tmp_path / "lab.xlsx", {"Data": [("温度", Shown(1, "yyyy-mm-dd"))]})
    rewritten(path, b"</t></si>", "</t><rPh><t>オンド</t></rPh></si>".encode())
    rewritten(path, b"<workbookPr ", b'<workbookPr date1904="1" ')
    assert cells_of(path) == {1: ["温度", "1904-01-02T00:00:00"]}


def test_a_web_page_named_xls(tmp_path):
    page = (
        "<html><head><style>td {width: 2}</style></head><h1>Set &amp; force</h1><!-- <td>1 -->\n<TABLE>"
        '<tr><th rowspan="2">Time<br>(d)</th><th colspan=2>70&nbsp;°C</th><th>85 °C</th></tr>'
        "<tr><td>a<td><b>b</b><td>a<tr><td>7</td><td></td><td>0.97<sup>1</sup></td><td><s>3</s></td></tr></table>"
    )
    (sheet,) = read_sheets(write(tmp_path, page, name="lab.xls"), Hints())
    assert [row.cells for row in sheet.rows] == [
        ["Set & force"],
        ["Time\n(d)", "70\xa0°C", "", "85 °C"],
        [DITTO, "a", "b", "a"],
        ["7", "", "0.97^1", "3"],
    ]
    assert sheet.marked_rows == {sheet.rows[-1].number}


def test_xls_formulas_without_a_result_are_named(run, tmp_path):
    def outcome(formula_rows):
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data")
        for row, cells in enumerate([HEADER, *((c, d, 100 * value) for c, d, value in MEANS)]):
            for column, cell in enumerate([*cells, ""]):
                sheet.write(row, column, xlwt.Formula("1+1") if column == 2 and row + 1 in formula_rows else cell)
        book.save(tmp_path / "lab.xls")
        return run("--at 25C --limit set=30% --method kinetic --json", tmp_path / "lab.xls")

    assert "blank-formulas" not in outcome([])[1]
    assert "formulas in rows 3, 5 have no result" in outcome([3, 5])[1]
    status, _, err = outcome(range(2, 14))
    assert status == 2 and "have no result" in err
