"""Opening a file by what it holds, whatever its name says."""

from contextlib import suppress
from pathlib import Path

from config.errors import InputError
from config.textfile import decode, read_bytes
from daq.services.importer.cells.book import Book
from daq.services.importer.cells.delimited import read_delimited
from daq.services.importer.cells.exported import RESULTS_SHEET, is_exported_workbook
from daq.services.importer.cells.sheet import MAX_FILE_BYTES, Sheet
from daq.services.importer.cells.web_page import is_web_page, read_web_page
from daq.services.importer.hints import Hints
from daq.text.message import Message

# A zip file, the container of old Office files, and the first record of Excel 2, 3 and 4, which some loggers write.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")


def read_sheets(path: Path, hints: Hints) -> list[Sheet]:
    with suppress(MemoryError):  # which also lets go of what was read
        return _read_sheets(path, hints)
    raise InputError(Message("import.out-of-memory", path=path))


def _read_sheets(path: Path, hints: Hints) -> list[Sheet]:
    if hints.sheet in (None, RESULTS_SHEET) and is_exported_workbook(path):
        from daq.services.importer.cells.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(path, None, RESULTS_SHEET)
    content = read_bytes(path, max_bytes=MAX_FILE_BYTES)
    if content.startswith(_WORKBOOKS):
        from daq.services.importer.cells.workbook import read_workbook

        return read_workbook(path, content, hints.sheet)
    text, encoding = decode(content, path, hints.encoding)
    del content
    if is_web_page(text):
        book = Book(path)
        read_web_page(text, book)
        # As in other text, a point in a number may be a thousands mark.
        return book.sheets(Message("import.web-page"), delimiter="<td>")
    if text.startswith("<?xml"):
        raise InputError(Message("import.unread-format", path=path, format="XML"))
    return [read_delimited(path, text, encoding)]
