"""Files that are too large or damaged are refused before they can fill the memory."""

import pytest

from config.errors import InputError
from daq.services.importer.cells import sheet
from tests.daq.importer.lab import study_of, write
from tests.daq.importer.spreadsheets import WRITERS, ods_cell, write_ods, write_xlsx
from tests.daq.importer.test_workbook import rewritten

CELLS = "daq.services.importer.cells"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n" * (sheet.MAX_ROWS + 1), "more than 600,000 rows"),
        ("1," * sheet.MAX_COLUMNS + "1\n", "more than 500 columns"),
        ("1 " * sheet.MAX_COLUMNS + "1\n", "more than 500 columns"),
        ("<table><tr><td colspan=501>1", "more than 500 columns"),
        ("1," * 499 + "1\n" + "1,2\n" * 31_000, r"more than [\d,]+ cells"),
        ("1,2\n3," + "x" * 200_000, "row 2: has a cell of more than"),
        ("x" * 3_000_000, "a cell of more than"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "is damaged"),
        (b"PK\x03\x04 and no more", "not an Excel workbook"),
    ],
    ids=["rows", "columns", "spaced columns", "span", "area", "cell", "line", "xls", "damaged"],
)
def test_files_too_large_or_of_another_kind(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        study_of(write(tmp_path, text))


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(
    ("limit", "most", "words"),
    [
        ("sheet.MAX_CELLS", 11, "cells"),
        ("sheet.MAX_ROWS", 5, "rows"),
        ("book.MAX_SHEETS", 2, "sheets"),
        ("cache.MAX_DIFFERENT_CELLS", 3, "different values"),
    ],
)
def test_the_limits_hold_for_a_workbook_as_a_whole(tmp_path, monkeypatch, kind, limit, most, words):
    path = WRITERS[kind](tmp_path / f"lab.{kind}", {name: [(1, 2), (3, 4)] for name in "ABC"})
    monkeypatch.setattr(f"{CELLS}.{limit}", most)
    with pytest.raises(InputError, match=f"more than {most} {words}"):
        study_of(path)


@pytest.mark.parametrize(
    ("rows", "columns", "words"), [(10**9, 1, "rows"), (1, 10**9, "columns"), (500_000, 500, "cells")]
)
def test_runs_in_an_ods_are_counted_before_they_are_spread_out(tmp_path, rows, columns, words):
    cell = ods_cell(1).replace(" ", f' table:number-columns-repeated="{columns}" ', 1)
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    with pytest.raises(InputError, match=rf"more than [\d,]+ {words}"):
        study_of(write_ods(tmp_path / "lab.ods", {"Data": [row]}))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b">text<", b">%s<" % (b"x" * 200_000), "a cell of more than"),
        (b">text<", b">%s<" % (b"x" * 2_500_000), "a cell of more than"),
        (b'<row r="1"', b'<row r="600001"', "more than 600,000 rows"),
        (b"<sst ", b'<!DOCTYPE sst [<!ENTITY a "b">]><sst ', "is damaged"),
    ],
    ids=["string", "giant string", "far row", "entity"],
)
def test_an_xlsx_that_would_unpack_too_far(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        study_of(rewritten(write_xlsx(tmp_path / "lab.xlsx", {"Data": [("text",)]}), old, new))
