"""Excel workbooks, read as they look: per-cent formats, merged cells and the results of formulas."""

import io
import re
import warnings
import zipfile
import zlib
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cache
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from config.errors import InputError
from daq.services.importer.cells.sheet import (
    DITTO,
    MAX_UNPACKED_BYTES,
    Cell,
    Number,
    Row,
    Sheet,
    check_size,
    place_in,
    quoted,
)
from daq.services.importer.cells.units import is_unit
from daq.text.message import Message

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|([^\x00-\x7f])')
# What openpyxl and the libraries under it raise for a file that is not as it should be.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, SyntaxError, EOFError, OSError, RuntimeError),
    *(LookupError, ValueError, TypeError, AttributeError, OverflowError),
)


def read_workbook(path: Path, content: bytes | None, wanted: str | None) -> list[Sheet]:
    """Reads the sheet called `wanted`, or else all that are not hidden.

    Without `content` it is read from disk, whatever its size: the bulk of an export is its log, which is passed over.
    """
    try:
        with io.BytesIO(content) if content else path.open("rb") as file, warnings.catch_warnings():
            if content and sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(Message("import.workbook-too-large", path=path, most=MAX_UNPACKED_BYTES))
            warnings.simplefilter("ignore")  # about styles and extensions that we do not use
            sheets = load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
            if wanted is None:
                return [_read_sheet(path, sheet) for sheet in sheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                if sheet.title.strip().casefold() == wanted.strip().casefold():
                    return [_read_sheet(path, sheet)]
            names = [quoted(sheet.title) for sheet in sheets]
            raise InputError(Message("import.no-such-sheet", path=path, sheet=quoted(wanted), sheets=names))
    except _DAMAGE:
        raise InputError(Message("import.damaged-workbook", path=path)) from None


def _read_sheet(path: Path, sheet: Any) -> Sheet:
    outline = _Outline(place_in(path, sheet.title))
    with sheet._get_source() as source:
        outline.read(source)
    grid: list[list[Cell]] = []
    struck_rows = set()
    if outline.rows:
        for number, cells in enumerate(sheet.iter_rows(1, outline.rows, 1, outline.columns), 1):
            grid.append(list(map(_cell, cells)))
            if any(cell.value is not None and cell.font.strike for cell in cells):
                struck_rows.add(number)
    for row, column in outline.uncalculated:
        grid[row - 1][column - 1] = "=(formula without a result)"
    for left, top, bottom in outline.merged:
        for lower in grid[top:bottom] if left <= outline.columns else ():
            lower[left - 1] = DITTO
    rows = [Row(number, cells) for number, cells in enumerate(grid, 1) if any(cells)]
    return Sheet(
        path,
        Message("import.workbook"),
        rows,
        name=sheet.title,
        marked_rows=frozenset(outline.hidden_rows | struck_rows),
    )


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, timedelta):
        return Number(value / timedelta(hours=1), "h")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    factor, unit = _shown_as(cell.number_format)
    return Number(float(value) * factor, unit)


@cache
def _shown_as(number_format: str | None) -> tuple[int, str]:
    """Gives the factor and unit that a cell format shows: 0.0% multiplies by 100, but 0.0"%" only adds the sign."""
    first = (number_format or "").split(";")[0]
    if "%" in _LITERAL.sub("", first):
        return 100, "%"
    literal = "".join("".join(groups) for groups in _LITERAL.findall(first)).strip()
    return 1, literal if is_unit(literal) else ""


@dataclass
class _Outline:
    """What openpyxl's streaming reader leaves out, and the sheet's true extent, which files often misstate."""

    place: Message
    rows: int = 0
    columns: int = 0
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # left, top, bottom
    hidden_rows: set[int] = field(default_factory=set)
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    _row: int = 0
    _column: int = 0
    _tag: str = ""
    _is_text: bool = False

    def read(self, source: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = self._characters
        parser.ParseFile(source)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = name.rpartition(":")[2]
        if self._tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column = 0
            if attributes.get("hidden") in ("1", "true"):
                self.hidden_rows.add(self._row)
        elif self._tag == "c":
            self._column = coordinate_to_tuple(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._is_text = attributes.get("t") == "str"
        elif self._tag in ("v", "is", "f") and self._row and name.partition(":")[0] != "xm":
            self.rows = max(self.rows, self._row)
            self.columns = max(self.columns, self._column)
            check_size(self.place, rows=self.rows, columns=self.columns, cells=self.rows * self.columns)
            if self._tag == "f" and not self._is_text:
                self.uncalculated.add((self._row, self._column))
        elif self._tag == "mergeCell":
            left, top, _, bottom = range_boundaries(attributes["ref"])
            if left and top and bottom:
                self.merged.append((left, top, bottom))

    def _characters(self, text: str) -> None:
        if self._tag == "v" and text.strip():
            self.uncalculated.discard((self._row, self._column))
