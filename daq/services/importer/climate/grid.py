"""A climate with the months across: a row for each year or day, or rows such as "Mean" and "Rainfall"."""

import re
from itertools import pairwise
from typing import NamedTuple

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, Sheet, is_blank
from daq.services.importer.climate import words
from daq.services.importer.climate.channels import named_columns, temperature_columns, unit_in
from daq.services.importer.dates.words import PARTS, month_number
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.text.message import Message

_YEAR = re.compile(r"(?:18|19|20)\d\d年?")
_DAY = re.compile(r"[0-3]?\d")
_CORNER = re.compile(rf"\b(?:{PARTS['year']}|{PARTS['month']})\b")
_MOST_ROWS = 1000


class Grid(NamedTuple):
    """A header of twelve months, with the text above it and the rows of numbers below."""

    sheet: Sheet
    titles: list[Row]
    header: Row
    months: dict[int, int]  # the column of each
    rows: list[Row]

    @property
    def labels(self) -> range:
        return range(min(self.months.values()))

    @property
    def title(self) -> str:
        """The nearest text that names a temperature, if any does."""
        texts = [*(str(self.header.cell(at)) for at in self.labels), *(row.text() for row in reversed(self.titles))]
        return next((text for text in texts if words.TEMPERATURE.search(fold(text))), "")


def grids_on(sheet: Sheet) -> list[Grid]:
    """Finds the grids by their months alone, since their rows look like headers to the finder of tables."""
    rows = list(sheet.rows) if len(sheet.rows) <= _MOST_ROWS else []
    starts = {at: months for at, row in enumerate(rows) if (months := _months_in(row))}
    grids = []
    after = 0
    for start, end in pairwise([*starts, len(rows)]):
        numbered = [
            at for at in range(start + 1, end) if any(is_number(rows[at].cell(c)) for c in starts[start].values())
        ]
        if numbered:
            grids.append(Grid(sheet, rows[after:start], rows[start], starts[start], [rows[at] for at in numbered]))
            after = numbered[-1] + 1
    return grids


def _months_in(row: Row) -> dict[int, int]:
    if len(row.cells) < 12:
        return {}
    named = [(month_number(re.split(r"[ (\[/]", str(cell))[0]), at) for at, cell in enumerate(row.cells)]
    months = {month: at for month, at in named if month}
    is_whole = len(months) == sum(bool(month) for month, _ in named) == 12
    are_numbers = all(is_number(row.cell(at)) for at in months.values())
    return months if is_whole and (not are_numbers or _CORNER.search(fold(str(row.cell(0))))) else {}


def unfolded(grids: list[Grid], hints: Hints, names: list[str], log: ImportLog) -> list[Table]:
    """Gives the same climate with a row for each month or day. These rows keep the numbers of those in the file."""
    return [_unfold(grid, hints, names, log) for grid in [grid for grid in grids if grid.title] or grids]


def _unfold(grid: Grid, hints: Hints, names: list[str], log: ImportLog) -> Table:
    unit = next(filter(None, (unit_in(row.text()) for row in (grid.header, *grid.titles))), "")
    quantity = grid.title or "Temperature"
    if unit and not unit_in(quantity):
        quantity += f" ({unit})"
    months = grid.months.items()
    years, days = _rows_with(grid, _YEAR), _rows_with(grid, _DAY)
    if years and len({year for year, _ in years}) == len(years):
        headers = ["Year", "Month", quantity]
        rows = [Row(row.number, [year, str(month), row.cell(at)]) for year, row in years for month, at in months]
        used = [row for _, row in years]
    elif len(days) >= 28:
        headers = ["Month", "Day", quantity]
        rows = [Row(row.number, [str(month), day, row.cell(at)]) for month, at in months for day, row in days]
        used = [row for _, row in days]
    else:
        headers = ["Month", *(Row(0, row.cells[: len(grid.labels)]).text() or quantity for row in grid.rows)]
        rows = [Row(grid.rows[0].number, [str(month), *(row.cell(at) for row in grid.rows)]) for month, at in months]
        used = []
    rows = [row for row in rows if not used or not is_blank(row.cell(2))]
    table = Table(grid.sheet, hints, grid.titles, [], Row(grid.header.number, headers), rows=rows)
    if not used:
        chosen = named_columns(table, names) or temperature_columns(table)
        used = [grid.rows[column.index - 1] for column in chosen if column.index]
    _mark(grid, used, log)
    return table


def _rows_with(grid: Grid, pattern: re.Pattern[str]) -> list[tuple[str, Row]]:
    """Gives each row's year or day, from the first column that is mostly such."""
    for at in grid.labels:
        found = [(label, row) for row in grid.rows if pattern.fullmatch(label := str(row.cell(at)))]
        if found and 2 * len(found) >= sum(is_number(row.cell(at)) for row in grid.rows):
            return found
    return []


def _mark(grid: Grid, used: list[Row], log: ImportLog) -> None:
    for at in range(max(len(row.cells) for row in grid.rows)):
        if at in grid.months.values():
            use = Use(CellRole.READING, Message("climate.use"))
        elif at in grid.labels:
            use = Use(CellRole.CONDITION, Message("climate.use-date"))
        else:
            use = Use(CellRole.SUMMARY, Message("climate.use-statistic"))
        log.account.mark(grid.sheet, (row.number for row in used), at, use)
