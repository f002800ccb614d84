"""The workbooks that sealbench writes for a lab's table: a template to fill in, and an explanation to look at."""

from pathlib import Path

from config.errors import InputError
from daq.services.importer.cells.exported import EXPLANATION_MARK, TEMPLATE_MARK, subject_of
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.hints import Hints
from daq.services.importer.layout.headings import parse_heading
from daq.services.importer.layout.vocabulary import MEASURES
from daq.text.message import Message

READINGS_SHEET = "Readings"
NOTES_HEADER = "Notes"


def check_holds_readings(path: Path) -> None:
    """Raises InputError for an explanation, and for a template in which no reading has been entered."""
    subject = subject_of(path)
    if subject == EXPLANATION_MARK:
        raise InputError(Message("explain.not-a-table", path=path))
    if subject == TEMPLATE_MARK and _is_unfilled(path):
        raise InputError(Message("template.unfilled", path=path, sheet=READINGS_SHEET))


def _is_unfilled(path: Path) -> bool:
    sheets = read_sheets(path, Hints())
    if len(sheets) != 2 or sheets[1].name != READINGS_SHEET or not sheets[1].rows:
        return False  # it has been made into something else
    header, *rows = sheets[1].rows
    measured = [
        at
        for at, cell in enumerate(header.cells)
        if cell != NOTES_HEADER and parse_heading(str(cell)).role in (None, *MEASURES)
    ]
    return bool(measured) and not any(row.cell(at) != "" for row in rows for at in measured)
