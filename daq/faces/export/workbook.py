"""Tables as the sheets of a workbook. XlsxWriter streams a long log three times as fast as openpyxl."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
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
    with new_workbook(path, WORKBOOK_MARK) as book:
        for table in tables:
            rows = iter(table.rows)
            for number in range(1, max(table.count - 1, 0) // ROWS_A_SHEET + 2):
                name = table.name if number == 1 else f"{table.name} {number}"
                _write_sheet(book, name, table.headers, islice(rows, ROWS_A_SHEET))


@contextmanager
def new_workbook(path: Path, subject: str) -> Iterator[Any]:
    """Gives a workbook whose sheets are to be written row by row. Its subject says what kind it is."""
    with TemporaryDirectory(prefix="sealbench-", ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(str(path), {"constant_memory": True, "remove_timezone": True, "tmpdir": scratch})
        book.set_properties({"author": "sealbench", "subject": subject})
        yield book
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError inside it


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Writes text as text, even if it looks like a formula or like XlsxWriter's own markup."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, text if text.isascii() else text.encode(errors="replace").decode(), style)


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
                write_text(sheet, number, column, value, formats[str])
            elif value is not None:
                sheet.write(number, column, value, formats.get(type(value)))
