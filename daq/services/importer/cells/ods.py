"""OpenDocument spreadsheets (.ods), in one pass. A cell holds both its value and the text that it shows."""

import re

from config.errors import InputError
from daq.services.importer.cells.book import UNCALCULATED, Book, Grid
from daq.services.importer.cells.package import Attributes, Package
from daq.services.importer.cells.sheet import Cell, Number, check_size
from daq.services.importer.cells.units import is_unit
from daq.text.message import Message

CONTENT = "content.xml"
MANIFEST = "META-INF/manifest.xml"
MAX_UNPACKED_ODS_BYTES = 300_000_000  # a cell takes three times the room that it does in .xlsx

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break")
_NOT_CELL_TEXT = ("office:annotation", "draw:", "table:shapes", "table:dde-links", "table:tracked-changes")
_SHOWN = re.compile(r"(\D*)(\d[\d.,' \xa0]*(?:E[+-]?\d+)?)(\D*)")
_ERROR = re.compile(r"#[A-Z]|Err:\d")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(package: Package, book: Book) -> None:
    package.most_bytes = MAX_UNPACKED_ODS_BYTES
    if package.has(MANIFEST):
        package.reserve(MANIFEST)
        if any(b"encryption-data" in block for block in package.blocks(MANIFEST)):
            raise InputError(Message("import.workbook-has-password", path=book.path))
    package.reserve(CONTENT)
    if book.wanted is None:
        _check_size_ahead(package)
    reader = _Reader(book)
    package.parse(CONTENT, reader.start, reader.end, reader.add_text)


def _check_size_ahead(package: Package) -> None:
    """Refuses most files that are too large from their bytes alone, long before parsing would reach the limit."""
    rows = cells = 0
    for block in package.blocks(CONTENT):
        filled = block.count(b"</table:table-cell>")
        rows += min(block.count(b"</table:table-row>"), filled)
        cells += filled
        check_size(package.path, rows=rows, cells=cells)


class _Reader:
    """Fills a book from the elements of the content. Runs of equal rows and cells are stored once, with a count."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._struck_styles: set[str] = set()
        self._per_cent_styles: set[str] = set()
        self._skipped_depth = 0
        self._grid: Grid | None = None
        self._row = 1
        self._row_repeats = 1
        self._cells: list[Cell] = []
        self._is_marked = False
        self._column = 0
        self._attributes: Attributes = {}
        self._text: str | None = None  # None until the cell has a paragraph
        self._in_paragraph = False
        self._number = book.cache.sharing(_number)

    def start(self, name: str, attributes: Attributes) -> None:
        if self._skipped_depth:
            self._skipped_depth += 1
        elif name in _CELLS:
            self._attributes = attributes
            self._text = None
        elif name == "text:p":
            self._text = "" if self._text is None else self._text + "\n"
            self._in_paragraph = True
        elif name == "table:table-row":
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
            self._cells = []
            self._column = 0
            self._is_marked = attributes.get("table:visibility", "visible") != "visible"
        elif name in _SPACES:
            self.add_text(" ")
        elif name == "table:table":
            is_hidden = attributes.get("table:style-name") in self._hidden_styles
            self._grid = self._book.open_sheet(attributes.get("table:name", ""), is_hidden)
            self._row = 1
            self._skipped_depth = 0 if self._grid else 1
        elif name.startswith(_NOT_CELL_TEXT):
            self._skipped_depth = 1
        else:
            self._note_style(name, attributes)

    def _note_style(self, name: str, attributes: Attributes) -> None:
        self._style = attributes.get("style:name", self._style)
        if attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        if attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        if name == "number:percentage-style" or attributes.get("style:data-style-name") in self._per_cent_styles:
            self._per_cent_styles.add(self._style)

    def add_text(self, text: str) -> None:
        if self._in_paragraph and self._text is not None and not self._skipped_depth:
            self._text += text

    def end(self, name: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
        elif name == "text:p":
            self._in_paragraph = False
        elif self._grid is None:
            return
        elif name in _CELLS:
            repeats = _count(self._attributes, "table:number-columns-repeated")
            if name == "table:table-cell":  # a covered cell may keep a value that nobody sees
                self._add_cell(self._grid, repeats)
            self._column += repeats
        elif name == "table:table-row":
            self._grid.add_rows(self._row, self._cells, self._is_marked, self._row_repeats)
            self._row += self._row_repeats

    def _add_cell(self, grid: Grid, repeats: int) -> None:
        if cell := self._cell(grid):
            grid.put(self._cells, self._column, cell, repeats)
            self._is_marked |= self._attributes.get("table:style-name") in self._struck_styles
        if "table:number-rows-spanned" in self._attributes:
            grid.merge(self._column, self._row, self._row + _count(self._attributes, "table:number-rows-spanned") - 1)

    def _cell(self, grid: Grid) -> Cell:
        attributes = self._attributes
        kind = attributes.get("office:value-type")
        text = (self._text or "").strip()
        if "table:formula" in attributes:
            if kind is None and self._text is None:
                return UNCALCULATED
            if _ERROR.match(text):  # its value is stored as 0
                return text
        if kind in ("float", "percentage", "currency"):
            is_share = kind == "percentage" or attributes.get("table:style-name") in self._per_cent_styles
            return self._number(attributes["office:value"], text, is_share)
        if kind == "date":
            day = attributes["office:date-value"]
            return day if "T" in day else f"{day}T00:00:00"
        if kind == "time":
            return _time(attributes["office:time-value"])
        if kind == "boolean":
            return str(attributes["office:boolean-value"] == "true")
        check_size(grid.place, characters=len(text))
        return self._book.text(text or attributes.get("office:string-value", "").strip())


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _number(stored: str, shown: str, is_share: bool) -> Number:
    value = float(stored)
    if is_share:
        return Number(value * 100, "%")
    parts = _SHOWN.fullmatch(shown)
    unit = (parts[1].strip("-−+") + parts[3]).strip() if parts else ""
    return Number(value, unit if is_unit(unit) else "")


def _time(stored: str) -> str:
    """Gives hours, minutes and seconds, which are read as a duration or as a time of day, whichever is asked for."""
    parts = _DURATION.fullmatch(stored)
    if not parts:
        return stored
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    whole_minutes, second = divmod(round(((days * 24 + hours) * 60 + minutes) * 60 + seconds), 60)
    return f"{parts[1]}{whole_minutes // 60:02}:{whole_minutes % 60:02}:{second:02}"
