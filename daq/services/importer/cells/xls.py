"""Excel's old .xls, through xlrd.

python-calamine gives no cell formats and turns error cells into blanks: it would read 2.67 % as 0.0267.
"""

import io
from typing import Any

import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc, CompDocError

from config.errors import InputError
from daq.services.importer.cells.book import Book, Grid
from daq.services.importer.cells.formats import built_in_format, formatted
from daq.services.importer.cells.sheet import Cell, check_size
from daq.text.message import Message

MAX_XLS_BYTES = 20_000_000  # xlrd reads a whole sheet before its cells can be counted


def read_xls(content: bytes, book: Book) -> None:
    if "EncryptedPackage".encode("utf-16-le") in content:  # an .xlsx with a password is wrapped in the old format
        raise InputError(Message("import.workbook-has-password", path=book.path))
    if len(content) > MAX_XLS_BYTES:
        raise InputError(Message("import.old-workbook-too-large", path=book.path, most=MAX_XLS_BYTES))
    try:
        if content.startswith(SIGNATURE):
            _refuse_endless_streams(CompDoc(content, logfile=io.StringIO()))
        source = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        for index, name in enumerate(source.sheet_names()):
            # A sheet itself says whether it is hidden only once it has been read.
            if grid := book.open_sheet(name, is_hidden=bool(source._sheet_visibility[index])):
                _fill(grid, source, source.sheet_by_index(index))
                source.unload_sheet(index)
    except (xlrd.XLRDError, CompDocError, AssertionError) as error:
        if "encrypted" in str(error):
            raise InputError(Message("import.workbook-has-password", path=book.path)) from None
        raise InputError(Message("import.damaged-workbook", path=book.path)) from None


def _refuse_endless_streams(document: Any) -> None:
    """xlrd finds a loop in the sectors of a long stream, but follows that of a short one until the memory is full."""
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector = entry.first_SID
            for _ in document.SSAT:
                sector = document.SSAT[sector] if sector >= 0 else sector
            if sector >= 0:
                raise CompDocError


def _fill(grid: Grid, source: Any, sheet: Any) -> None:
    check_size(grid.place, cells=sum(map(sheet.row_len, range(sheet.nrows))))
    struck = {at for at, style in enumerate(source.xf_list) if _is_struck(source, style)}

    @grid.book.cache.sharing
    def cell(kind: int, value: Any, style: int) -> Cell:
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            key = source.xf_list[style].format_key
            stated = source.format_map[key].format_str if key in source.format_map else None
            return formatted(value, stated or built_in_format(key), bool(source.datemode))
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
        return str(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value).strip()

    for row in range(sheet.nrows):
        styles = [sheet.cell_xf_index(row, column) for column in range(sheet.row_len(row))]
        kinds, values = sheet.row_types(row), sheet.row_values(row)
        cells = list(map(cell, kinds, values, styles))
        # An empty text is a formula's: a cell with nothing in it is of another kind.
        if any(cells) and (xlrd.XL_CELL_TEXT, "") in zip(kinds, values, strict=True):
            grid.blank_formula_rows.add(row + 1)
        is_hidden = row in sheet.rowinfo_map and sheet.rowinfo_map[row].hidden
        is_struck = (
            any(each and style in struck for each, style in zip(cells, styles, strict=True)) if struck else False
        )
        grid.add_rows(row + 1, cells, bool(is_hidden or is_struck))
    for top, bottom, left, _ in sheet.merged_cells:
        grid.merge(left, top + 1, bottom)


def _is_struck(source: Any, style: Any) -> bool:
    return style.font_index < len(source.font_list) and bool(source.font_list[style.font_index].struck_out)
