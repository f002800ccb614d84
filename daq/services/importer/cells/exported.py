"""What marks a file as written by sealbench."""

import re
import zipfile
import zlib
from pathlib import Path

RESULTS_SHEET = "Results by specimen"
SETTINGS_COLUMN = "sealbench_settings"
# The subjects of its workbooks, among the document's properties, which Excel and LibreOffice keep.
WORKBOOK_MARK = "sealbench export"
EXPLANATION_MARK = "sealbench explanation"
TEMPLATE_MARK = "sealbench template"


def subject_of(path: Path) -> str:
    """Gives the subject of an .xlsx workbook, and "" for any other file."""
    try:
        if not path.is_file():
            return ""
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            found = re.search(rb"subject[^<>]*>([^<>]+)<", properties.read(10_000))
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, EOFError, RuntimeError, ValueError):
        return ""
    return found[1].decode(errors="replace") if found else ""


def is_exported_workbook(path: Path) -> bool:
    return subject_of(path) == WORKBOOK_MARK
