"""The role that each cell of a file was given."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

from daq.services.importer.cells.numbers import holds_numbers
from daq.services.importer.cells.sheet import Row, Sheet
from daq.text.message import Message


class CellRole(StrEnum):
    """What a cell is to the analysis."""

    READING = auto()
    CONDITION = auto()
    IDENTITY = auto()
    SUMMARY = auto()
    LEFT_OUT = auto()
    HEADER = auto()
    QUESTION = auto()  # the user is asked about it


class Use(NamedTuple):
    """A cell's role, with what the cell was read as or why it was left out."""

    role: CellRole
    why: Message


@dataclass
class Account:
    """The sheets of a file, and the use of each cell so far."""

    sheets: list[Sheet] = field(default_factory=list)
    _codes: dict[Use | None, int] = field(default_factory=lambda: {None: 0})
    _uses: list[Use | None] = field(default_factory=lambda: [None])  # by code
    _columns: dict[tuple[str, int], "array[int]"] = field(default_factory=dict)  # the code of each row's cell

    def mark(self, sheet: Sheet, rows: Iterable[int], column: int, use: Use) -> None:
        """Gives cells of one column a use, in place of any that they had."""
        codes, code = self._column(sheet, column), self._code(use)
        for row in rows:
            codes[row] = code

    def mark_rest(self, sheet: Sheet, rows: Iterable[int], column: int, use: Use) -> None:
        """Gives a use to those cells of one column that have none yet."""
        codes = self._column(sheet, column)
        self.mark(sheet, (row for row in rows if not codes[row]), column, use)

    def mark_row(self, sheet: Sheet, row: Row, use: Use) -> None:
        """Gives a use to those cells of one row that have none yet."""
        code = self._code(use)
        for column in range(len(row.cells)):
            codes = self._column(sheet, column)
            codes[row.number] = codes[row.number] or code

    def use_of(self, sheet: Sheet, row: int, column: int) -> Use | None:
        codes = self._columns.get((sheet.name, column), ())
        return self._uses[codes[row]] if row < len(codes) else None

    def without_role(self, sheet: Sheet, rows: Iterable[Row], column: int) -> list[Row]:
        """Gives those of `rows` whose cell in this column is filled, and has no use yet."""
        codes = self._column(sheet, column)
        return [row for row in rows if not codes[row.number] and row.cell(column) != ""]

    def numbers_without_role(self) -> Iterator[tuple[Sheet, Row, int]]:
        """Gives the sheet, row and column of each number that nothing has explained."""
        for sheet in self.sheets:
            for column in range(max((len(row.cells) for row in sheet.rows), default=0)):
                rows = self.without_role(sheet, sheet.rows, column)
                yield from ((sheet, row, column) for row in rows if holds_numbers(row.cell(column)))

    def _column(self, sheet: Sheet, column: int) -> "array[int]":
        if (key := (sheet.name, column)) not in self._columns:
            self._columns[key] = array("I", [0]) * (sheet.rows[-1].number + 1 if sheet.rows else 1)
        return self._columns[key]

    def _code(self, use: Use) -> int:
        if use not in self._codes:
            self._codes[use] = len(self._uses)
            self._uses.append(use)
        return self._codes[use]
