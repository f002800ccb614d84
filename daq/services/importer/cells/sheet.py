"""Rows of cells, the same whether they came from a text file or a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from config.errors import InputError

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 600_000  # a year's log at one reading a minute has 525,600
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000

DITTO = "〃"  # "as above"; also stands for the lower cells of a merged range
_NO_VALUE = {"", DITTO, "n/a", "#n/a", "na", "n.a", "nan", "null", "none", "missing", "无", "未测", "缺"}
_NO_VALUE |= {"n.d", "n/d", "n.m", "n/m", "k.a", "tbd", "not measured", "not tested", "no data", "#nv"}
_DASHES = "-‐‑‒–—―−－/／\\."


class Number(NamedTuple):
    """A number that a workbook stores as such, with the unit that its cell format shows."""

    value: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.value:.12g} {self.unit}".strip()


Cell = str | Number


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip(_DASHES).lower() in _NO_VALUE


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: Sequence[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def with_cell(self, column: int, cell: Cell) -> "Row":
        width = max(len(self.cells), column + 1)
        return Row(self.number, [cell if at == column else self.cell(at) for at in range(width)])

    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_blank(cell)]

    def text(self) -> str:
        return " ".join(map(str, self.filled()))


@dataclass(frozen=True)
class Sheet:
    path: Path
    form: str  # how it was stored, in words
    rows: Sequence[Row]  # without the empty ones
    name: str = ""
    delimiter: str = ""
    marked_rows: frozenset[int] = frozenset()  # hidden or struck through

    def place(self, row: int | None = None, header: str | None = None) -> str:
        """The start of a message: file, sheet, row and column."""
        parts = [
            str(self.path),
            self.name and f'sheet "{self.name}"',
            row and f"row {row}",
            header and f"column {quoted(header)}",
        ]
        return ", ".join(part for part in parts if part)


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def quoted(text: object) -> str:
    """A user's text, made short and printable for a message."""
    shown = printable(str(text)[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def check_size(place: object, *, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, most, noun in ((rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns"), (cells, MAX_CELLS, "cells")):
        if count > most:
            raise InputError(f"{place}: has more than {most:,} {noun}. Copy the part you need into a new file.")
