"""The role that each cell of a file was given."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

from daq.services.importer.cells.numbers import is_number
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
    _uses: dict[tuple[str, int], dict[int, Use]] = field(default_factory=dict)  # by sheet and column, then by row

    def mark(self, sheet: Sheet, rows: Iterable[int], column: int, use: Use) -> None:
        """Gives cells of one column a use, in place of any that they had."""
        self._uses.setdefault((sheet.name, column), {}).update(dict.fromkeys(rows, use))

    def mark_rest(self, sheet: Sheet, rows: Iterable[int], column: int, use: Use) -> None:
        """Gives a use to those cells of one column that have none yet."""
        own = self._uses.get((sheet.name, column), {})
        self._uses[sheet.name, column] = dict.fromkeys(rows, use) | own

    def mark_row(self, sheet: Sheet, row: Row, use: Use) -> None:
        """Gives a use to those cells of one row that have none yet."""
        for column in range(len(row.cells)):
            self._uses.setdefault((sheet.name, column), {}).setdefault(row.number, use)

    def use_of(self, sheet: Sheet, row: int, column: int) -> Use | None:
        return self._uses.get((sheet.name, column), {}).get(row)

    def numbers_without_role(self) -> Iterator[tuple[Sheet, Row, int]]:
        """Gives the sheet, row and column of each number that nothing has explained."""
        for sheet in self.sheets:
            for column in range(max((len(row.cells) for row in sheet.rows), default=0)):
                known = self._uses.get((sheet.name, column), {})
                for row in sheet.rows:
                    if row.number not in known and is_number(row.cell(column)):
                        yield sheet, row, column
