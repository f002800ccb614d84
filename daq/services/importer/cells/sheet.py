"""Rows of cells, the same whether they came from a text file or a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from config.errors import InputError
from daq.text.message import Message

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 600_000  # a year's log at one reading a minute has 525,600
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
MAX_CELL_CHARACTERS = 131_072  # that of the csv module, and four times Excel's
MAX_SHEETS = 500
_SPARSENESS = 3  # an empty cell at the end of a row takes no memory, but it does take time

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
    """The cells of one row."""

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
    """A text file, or one sheet of a workbook."""

    path: Path
    form: Message  # how it was stored
    rows: Sequence[Row]  # without the empty ones
    name: str = ""
    delimiter: str = ""
    marked_rows: frozenset[int] = frozenset()  # hidden or struck through
    blank_formula_rows: frozenset[int] = frozenset()  # with a formula that may never have been calculated

    def place(self, row: int | None = None, header: str | None = None) -> Message:
        """Names the file, sheet, row and column, for the start of a message."""
        return place_in(self.path, self.name, row, header)


def place_in(path: Path, sheet: str = "", row: int | None = None, header: str | None = None) -> Message:
    """Names a place in a file by those of its parts that are given."""
    parts: list[Path | Message] = [path]
    if sheet:
        parts.append(Message("import.place-sheet", name=sheet))
    if row:
        parts.append(Message("import.place-row", row=row))
    if header:
        parts.append(Message("import.column", header=quoted(header)))
    return Message("import.place", parts=parts)


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def quoted(text: object) -> str:
    """Puts a user's text in quotes, made short and printable for a message."""
    shown = printable(str(text)[:61])
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def check_size(
    place: Path | Message, *, rows: int = 0, columns: int = 0, cells: int = 0, area: int = 0, characters: int = 0
) -> None:
    """Refuses a sheet that is too large to read. `area` is its rows times its widest row; `characters`, one cell's."""
    if rows > MAX_ROWS:
        raise InputError(Message("import.too-many-rows", place=place, most=MAX_ROWS))
    if columns > MAX_COLUMNS:
        raise InputError(Message("import.too-many-columns", place=place, most=MAX_COLUMNS))
    if cells > MAX_CELLS or area > _SPARSENESS * MAX_CELLS:
        raise InputError(Message("import.too-many-cells", place=place, most=MAX_CELLS))
    if characters > MAX_CELL_CHARACTERS:
        raise InputError(Message("import.cell-too-long", place=place, most=MAX_CELL_CHARACTERS))
