"""Excel's .xlsx, in one pass over each sheet.

openpyxl's streaming reader leaves out merged cells, hidden rows and formulas without results, and is far slower.
"""

import posixpath
import re
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from daq.services.importer.cells.book import UNCALCULATED, Book, Grid
from daq.services.importer.cells.formats import built_in_format, formatted, time_cell
from daq.services.importer.cells.package import Attributes, Package
from daq.services.importer.cells.sheet import MAX_COLUMNS, Cell, check_size

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x(00[0-9A-F]{2})_")
_ROW_NUMBER = re.compile(rb'<row r="(\d{1,9})"')


class _Style(NamedTuple):
    number_format: str = "General"
    is_struck: bool = False


def read_xlsx(package: Package, book: Book) -> None:
    workbook = dict(_links(package, "").values())["officeDocument"]
    links = _links(package, workbook)
    parts = {kind: part for kind, part in links.values() if package.has(part)}
    grids: list[tuple[Grid, str]] = []
    counts_from_1904 = False

    def start(name: str, attributes: Attributes) -> None:
        nonlocal counts_from_1904
        if _tag(name) == "workbookPr" and attributes.get("date1904") in _TRUE:
            counts_from_1904 = True
        elif _tag(name) == "sheet":
            kind, part = links.get(next((v for key, v in attributes.items() if key.endswith(":id")), ""), ("", ""))
            is_hidden = attributes.get("state", "visible") != "visible"
            if kind == "worksheet" and (grid := book.open_sheet(attributes["name"], is_hidden)):
                grids.append((grid, part))

    package.reserve(workbook)
    package.parse(workbook, start)
    package.reserve(*(part for _, part in grids), *(parts[key] for key in ("styles", "sharedStrings") if key in parts))
    _check_size_ahead(package, grids)
    styles = _styles(package, parts["styles"]) if "styles" in parts else {}
    strings = _shared_strings(package, book, parts["sharedStrings"]) if "sharedStrings" in parts else []
    for grid, part in grids:
        reader = _SheetReader(grid, styles, strings, counts_from_1904)
        package.parse(part, reader.start, reader.end, reader.text.add)


@lru_cache(maxsize=256)
def _tag(name: str) -> str:
    return name.rpartition(":")[2]


def _links(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """Gives the kind and the name of each part that `part` refers to, by the id of the link."""
    folder, name = posixpath.split(part)
    links = {}

    def start(_: str, attributes: Attributes) -> None:
        if "Target" in attributes:
            target = posixpath.normpath(posixpath.join(folder, attributes["Target"])).lstrip("/")
            links[attributes["Id"]] = attributes["Type"].rpartition("/")[2], target

    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    package.reserve(listing)
    package.parse(listing, start)
    return links


def _check_size_ahead(package: Package, grids: list[tuple[Grid, str]]) -> None:
    """Refuses most sheets that are too large from their bytes alone, long before parsing would reach the limit."""
    cells = 0
    for grid, part in grids:
        for block in package.blocks(part):
            cells += block.count(b"</v>")
            last_filled = block.rfind(b"<row ", 0, max(block.rfind(b"</v>"), block.rfind(b"</is>"), 0))
            row = _ROW_NUMBER.match(block, last_filled) if last_filled >= 0 else None
            check_size(grid.place, rows=int(row[1]) if row else 0, cells=cells)


def _styles(package: Package, part: str) -> dict[str, _Style]:
    """Gives the cell styles by the number that cells know them by."""
    formats: dict[str, str] = {}
    struck_fonts: list[bool] = []
    styles: dict[str, _Style] = {}
    parents = [""]

    def start(name: str, attributes: Attributes) -> None:
        parents.append(_tag(name))
        match parents[2:]:
            case ["numFmts", "numFmt"]:
                formats[attributes["numFmtId"]] = attributes["formatCode"]
            case ["fonts", "font"]:
                struck_fonts.append(False)
            case ["fonts", "font", "strike"]:
                struck_fonts[-1] = attributes.get("val", "1") in _TRUE
            case ["cellXfs", "xf"]:
                number = attributes.get("numFmtId", "0")
                font = int(attributes.get("fontId", 0))
                is_struck = font < len(struck_fonts) and struck_fonts[font]
                styles[str(len(styles))] = _Style(formats.get(number) or built_in_format(int(number)), is_struck)

    package.parse(part, start, lambda _: parents.__delitem__(-1))
    return styles


class _Text:
    """The characters of one value or string, without the phonetic guides that Japanese Excel adds."""

    def __init__(self) -> None:
        self.is_open = False
        self.is_phonetic = False
        self._text = ""

    def add(self, text: str) -> None:
        if self.is_open and not self.is_phonetic:
            self._text += text

    def take(self) -> str:
        text, self._text = self._text, ""
        return (_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text).strip()


def _shared_strings(package: Package, book: Book, part: str) -> list[str]:
    strings: list[str] = []
    text = _Text()
    book.cache.count(sum(block.count(b"<si") for block in package.blocks(part)))

    def start(name: str, _: Attributes) -> None:
        text.is_open = _tag(name) == "t"
        text.is_phonetic |= _tag(name) == "rPh"

    def end(name: str) -> None:
        text.is_open = False
        text.is_phonetic &= _tag(name) != "rPh"
        if _tag(name) == "si":
            strings.append(text.take())
            check_size(package.path, cells=len(strings), characters=len(strings[-1]))

    package.parse(part, start, end, text.add)
    return strings


class _SheetReader:
    """Fills a grid from the elements of a sheet."""

    def __init__(self, grid: Grid, styles: dict[str, _Style], strings: list[str], counts_from_1904: bool) -> None:
        self.text = _Text()
        self._grid = grid
        self._strings = strings
        self._struck = {number for number, style in styles.items() if style.is_struck}
        self._row = 0
        self._cells: list[Cell] = []
        self._is_marked = False
        self._column = -1
        self._attributes: Attributes = {}
        self._has_formula = False

        @grid.book.cache.sharing
        def number(text: str, style: str) -> Cell:
            return formatted(float(text), styles.get(style, _Style()).number_format, counts_from_1904)

        self._number = number

    def start(self, name: str, attributes: Attributes) -> None:
        tag = _tag(name)
        if tag == "c":
            self._attributes = attributes
            self._has_formula = False
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) - 1 if letters else self._column + 1
        elif tag == "v" or tag == "t":
            self.text.is_open = True
        elif tag == "row":
            self._row = int(float(attributes.get("r", self._row + 1)))
            self._cells = []
            self._column = -1
            self._is_marked = attributes.get("hidden") in _TRUE
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self.text.is_phonetic = True
        elif tag == "mergeCell":
            left, top, _, bottom = range_boundaries(attributes["ref"])
            if left and top and bottom:
                self._grid.merge(left - 1, top, bottom)

    def end(self, name: str) -> None:
        self.text.is_open = False
        tag = _tag(name)
        if tag == "c":
            if cell := self._cell():
                if self._column == len(self._cells) < MAX_COLUMNS:
                    self._cells.append(cell)
                else:
                    self._grid.put(self._cells, self._column, cell)
                if self._struck and self._attributes.get("s", "0") in self._struck:
                    self._is_marked = True
        elif tag == "row":
            self._grid.add_rows(self._row, self._cells, self._is_marked)
        elif tag == "rPh":
            self.text.is_phonetic = False

    def _cell(self) -> Cell:
        text = self.text.take()
        kind = self._attributes.get("t", "n")
        if not text:
            return UNCALCULATED if self._has_formula and kind != "str" else ""
        if kind == "n":
            return self._number(text, self._attributes.get("s", "0"))
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return str(text in _TRUE)
        if kind == "d":
            return time_cell(moment) if (moment := from_ISO8601(text)) is not None else text
        check_size(self._grid.place, characters=len(text))
        return self._grid.book.text(text)
