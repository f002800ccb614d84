"""What marks a file as written by `sealbench export`."""

import zipfile
import zlib
from pathlib import Path

RESULTS_SHEET = "Results by specimen"
SETTINGS_COLUMN = "sealbench_settings"
WORKBOOK_MARK = "sealbench export"  # its subject, among the document's properties, which Excel keeps


def is_exported_workbook(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return f">{WORKBOOK_MARK}<".encode() in properties.read(10_000)
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, EOFError, RuntimeError, ValueError):
        return False
