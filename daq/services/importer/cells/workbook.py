"""Workbooks, read as they look: per-cent formats, merged cells and the results of formulas."""

import io
import struct
import zipfile
import zlib
from pathlib import Path
from xml.parsers import expat

from config.errors import InputError
from daq.services.importer.cells.book import Book
from daq.services.importer.cells.ods import CONTENT, MANIFEST, read_ods
from daq.services.importer.cells.package import Package
from daq.services.importer.cells.sheet import MAX_UNPACKED_BYTES, Sheet
from daq.services.importer.cells.xls import read_xls
from daq.services.importer.cells.xlsx import read_xlsx
from daq.text.message import Message

# What the readers and the libraries under them raise for a file that is not as it should be.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, struct.error, EOFError, OSError, RuntimeError),
    *(LookupError, ValueError, TypeError, AttributeError, ArithmeticError),
)


def read_workbook(path: Path, content: bytes | None, wanted: str | None) -> list[Sheet]:
    """Reads the sheet called `wanted`, or else all that are not hidden.

    Without `content` it is read from disk, whatever its size: the bulk of an export is its log, which is passed over.
    """
    book = Book(path, wanted)
    try:
        if content and not content.startswith(b"PK"):
            read_xls(content, book)
            return book.sheets(Message("import.old-workbook"))
        with io.BytesIO(content) if content else path.open("rb") as file:
            package = Package(path, file, MAX_UNPACKED_BYTES)
            if package.has("xl/workbook.bin"):
                raise InputError(Message("import.unread-format", path=path, format=".xlsb"))
            if package.has(CONTENT) or package.has(MANIFEST):
                read_ods(package, book)
                return book.sheets(Message("import.open-document"))
            read_xlsx(package, book)
            return book.sheets(Message("import.workbook"))
    except _DAMAGE:
        raise InputError(Message("import.damaged-workbook", path=path)) from None
