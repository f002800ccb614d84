"""Where an explanation may be written, and writing it there."""

from functools import partial
from pathlib import Path

from config.errors import InputError
from daq.faces.explain.grid import Explanation
from daq.faces.output import check_path, is_own_page, replacing
from daq.services.importer.cells.exported import EXPLANATION_MARK, subject_of

PAGE_SUFFIXES = (".html", ".htm")


def explanation_beside(table: Path) -> Path:
    return table.parent / f"{table.stem}-explained.xlsx"


def check_explanation_path(path: Path) -> None:
    """Raises InputError unless an explanation may be written to this path. A lab's table never passes for one."""
    if path.suffix.lower() in PAGE_SUFFIXES:
        check_path(path, partial(is_own_page, "explanation"))
    elif path.suffix.lower() == ".xlsx":
        check_path(path, lambda path: subject_of(path) == EXPLANATION_MARK)
    else:
        raise InputError(f"--explain {path}: name the file to write, which ends in .xlsx or .html.")


def write_explanation(path: Path, explanation: Explanation) -> None:
    check_explanation_path(path)
    with replacing(path) as draft:
        if path.suffix.lower() in PAGE_SUFFIXES:
            from daq.faces.explain.page import write_explained_page  # each needs libraries that the other does not

            write_explained_page(draft, explanation)
        else:
            from daq.faces.explain.workbook import write_explained_workbook

            write_explained_workbook(draft, explanation)
