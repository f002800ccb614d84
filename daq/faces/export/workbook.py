"""Tables as the sheets of a workbook. XlsxWriter streams a long log three times as fast as openpyxl."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from daq.faces.export.tables import ExportTable, Value
from daq.services.importer.cells.exported import WORKBOOK_MARK

ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
_WIDTH = 11
_TIME_WIDTH = 20
# Text stays text even when someone edits the cell.
_FORMATS = {str: "@", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss"}


def write_workbook(path: Path, tables: Sequence[ExportTable]) -> None:
    with TemporaryDirectory(prefix="sealbench-", ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(str(path), {"constant_memory": True, "remove_timezone": True, "tmpdir": scratch})
        book.set_properties({"author": "sealbench", "subject": WORKBOOK_MARK})
        for table in tables:
            rows = iter(table.rows)
            for number in range(1, max(table.count - 1, 0) // ROWS_A_SHEET + 2):
                name = table.name if number == 1 else f"{table.name} {number}"
                _write_sheet(book, name, table.headers, islice(rows, ROWS_A_SHEET))
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError inside it


def _write_sheet(book: Any, name: str, headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
    sheet = book.add_worksheet(name)
    formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
    sheet.freeze_panes(1, 0)
    for column, header in enumerate(headers):
        sheet.set_column(column, column, _TIME_WIDTH if header.endswith("_utc") else max(len(header) + 3, _WIDTH))
    sheet.write_row(0, 0, headers, book.add_format({"bold": True}))
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(number, column, value, formats[str])
            elif value is not None:
                sheet.write(number, column, value, formats.get(type(value)))
