"""Opening a file by what it holds, whatever its name says."""

from pathlib import Path

from config.errors import InputError
from config.textfile import decode, read_bytes
from daq.services.importer.cells.delimited import read_delimited
from daq.services.importer.cells.exported import RESULTS_SHEET, is_exported_workbook
from daq.services.importer.cells.sheet import MAX_FILE_BYTES, Sheet
from daq.services.importer.hints import Hints
from daq.text.message import Message

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_sheets(path: Path, hints: Hints) -> list[Sheet]:
    if hints.sheet in (None, RESULTS_SHEET) and is_exported_workbook(path):
        from daq.services.importer.cells.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(path, None, RESULTS_SHEET)
    content = read_bytes(path, max_bytes=MAX_FILE_BYTES)
    if content.startswith(_OLD_OFFICE):
        raise InputError(Message("import.old-workbook", path=path))
    if content.startswith(_ZIP):
        from daq.services.importer.cells.workbook import read_workbook

        return read_workbook(path, content, hints.sheet)
    return [read_delimited(path, *decode(content, path, hints.encoding))]
