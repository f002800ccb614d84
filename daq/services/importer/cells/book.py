"""Gathering the sheets of a workbook, in whatever format, within the limits of size."""

from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from config.errors import InputError
from daq.services.importer.cells.cache import CellCache
from daq.services.importer.cells.sheet import DITTO, MAX_SHEETS, Cell, Row, Sheet, check_size, place_in, quoted
from daq.text.message import Message

UNCALCULATED = "=(formula without a result)"


@dataclass
class Book:
    """The sheets that a reader has met so far. It keeps the one called `wanted`, or else all that are not hidden."""

    path: Path
    wanted: str | None = None
    row_count: int = 0
    cell_count: int = 0
    _names: list[str] = field(default_factory=list)
    _grids: list["Grid"] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.cache = CellCache(self.path)
        self.text = self.cache.sharing(str)

    def open_sheet(self, name: str, is_hidden: bool = False) -> "Grid | None":
        """Gives the grid to fill, or None for a sheet that is passed over."""
        self._names.append(name)
        if len(self._names) > MAX_SHEETS:
            raise InputError(Message("import.too-many-sheets", path=self.path, most=MAX_SHEETS))
        if is_hidden if self.wanted is None else name.strip().casefold() != self.wanted.strip().casefold():
            return None
        self._grids.append(Grid(self, name))
        return self._grids[-1]

    def sheets(self, form: Message, delimiter: str = "") -> list[Sheet]:
        if not self._names:
            raise InputError(Message("import.damaged-workbook", path=self.path))
        if self.wanted is not None and not self._grids:
            names = [quoted(name) for name in self._names]
            raise InputError(Message("import.no-such-sheet", path=self.path, sheet=quoted(self.wanted), sheets=names))
        return [
            Sheet(
                self.path,
                form,
                grid.rows(),
                grid.name,
                delimiter,
                frozenset(grid.marked_rows),
                frozenset(grid.blank_formula_rows),
            )
            for grid in self._grids
        ]


class Grid:
    """One sheet while it is read. Rows count from 1 and columns from 0."""

    def __init__(self, book: Book, name: str) -> None:
        self.name = name
        self.place = place_in(book.path, name)
        self.marked_rows: set[int] = set()
        self.blank_formula_rows: set[int] = set()
        self.book = book
        self._rows: dict[int, list[Cell]] = {}
        self._merged: list[tuple[int, int, int]] = []
        self._width = 0

    def put(self, cells: list[Cell], column: int, cell: Cell, repeats: int = 1) -> None:
        """Sets a cell in a row that is still to be added."""
        check_size(self.place, columns=column + repeats)
        cells += [""] * (column - len(cells))
        cells[column : column + repeats] = [cell] * repeats

    def add_rows(self, first: int, cells: list[Cell], is_marked: bool = False, repeats: int = 1) -> None:
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            return
        book = self.book
        book.row_count += repeats
        book.cell_count += len(cells) * repeats
        self._width = max(self._width, len(cells))
        rows = max(book.row_count, first + repeats - 1)
        area = self._width * (len(self._rows) + repeats)
        check_size(self.place, rows=rows, columns=self._width, cells=book.cell_count, area=area)
        for number in range(first, first + repeats):
            earlier = self._rows.get(number)
            self._rows[number] = (
                [new or old for new, old in zip_longest(cells, earlier, fillvalue="")] if earlier else cells[:]
            )
            if is_marked:
                self.marked_rows.add(number)

    def merge(self, column: int, top: int, bottom: int) -> None:
        """Notes a merged range by its first column."""
        if bottom > top:
            self._merged.append((column, top, bottom))
            check_size(self.place, rows=len(self._merged))

    def rows(self) -> list[Row]:
        last = max(self._rows, default=0)
        for column, top, bottom in self._merged:
            lower = range(top + 1, min(bottom, last) + 1) if column < self._width else range(0)
            self.book.cell_count += sum(max(column + 1 - len(self._rows.get(at, ())), 0) for at in lower)
            check_size(self.place, cells=self.book.cell_count)
            for number in lower:
                self.put(self._rows.setdefault(number, []), column, DITTO)
        return [Row(number, self._rows[number]) for number in sorted(self._rows)]
