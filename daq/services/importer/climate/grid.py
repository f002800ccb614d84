"""A climate with the months across: a row for each year or day, or rows such as "Mean" and "Rainfall"."""

import re

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, is_blank
from daq.services.importer.climate.channels import named_columns, temperature_columns, unit_in
from daq.services.importer.dates.fields import part_named
from daq.services.importer.dates.words import month_number
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.table import Table
from daq.text.message import Message

_YEAR = re.compile(r"(?:18|19|20)\d\d年?")
_DAY = re.compile(r"[0-3]?\d")


def month_columns(table: Table) -> dict[int, Column]:
    """Gives the column of each month, if all twelve stand side by side."""
    named = [(_month_of(column), column) for column in table.columns]
    months = {month: column for month, column in named if month}
    is_whole = len(months) == sum(bool(month) for month, _ in named) == 12
    are_numbered = all(column.heading.number for column in months.values())
    says_so = any(part_named(column)[0] in ("year", "month") for column in table.columns)
    return months if is_whole and (says_so or not are_numbered) else {}


def _month_of(column: Column) -> int:
    texts = [part.text for part in column.parts] or [column.heading.text]
    return max(month_number(re.split(r"[ (\[/]", text)[0]) for text in texts)


def unfolded(table: Table, months: dict[int, Column], names: list[str], log: ImportLog) -> Table:
    """Gives the same climate with a row for each month or day. These rows keep the numbers of those in the file."""
    before = table.columns[: min(column.index for column in months.values())]
    texts = [row.text() for row in (*table.header_rows, *table.titles)]
    unit = next((f" (°{unit})".replace("°K", "K") for unit in map(unit_in, texts) if unit), "")
    years, days = (_rows_with(table, before, pattern) for pattern in (_YEAR, _DAY))
    labels = [" ".join(str(row.cell(c.index)) for c in before if not is_blank(row.cell(c.index))) for row in table.rows]
    if years and len({year for year, _ in years}) == len(years):
        headers = ["Year", "Month", f"Temperature{unit}"]
        rows = [Row(row.number, [year, str(m), row.cell(c.index)]) for year, row in years for m, c in months.items()]
        used = [row for _, row in years]
    elif len(days) >= 28:
        headers = ["Month", "Day", f"Temperature{unit}"]
        rows = [Row(row.number, [str(m), day, row.cell(c.index)]) for m, c in months.items() for day, row in days]
        used = [row for _, row in days]
    else:
        headers = ["Month", *(label or f"Temperature{unit}" for label in labels)]
        rows = [
            Row(table.rows[0].number, [str(m), *(row.cell(c.index) for row in table.rows)]) for m, c in months.items()
        ]
        used = []
    rows = [row for row in rows if not all(map(is_blank, row.cells[2 if used else 1 :]))]
    header = Row(table.header.number, headers)
    long = Table(table.sheet, table.hints, table.titles, table.opening, header, rows=rows)
    if not used:
        chosen = named_columns(long, names) or temperature_columns(long)
        used = [table.rows[column.index - 1] for column in chosen if column.index]
    _mark(table, months, used, log)
    return long


def _rows_with(table: Table, columns: list[Column], pattern: re.Pattern[str]) -> list[tuple[str, Row]]:
    """Gives each row's year or day, from the first column that is mostly such."""
    for column in columns:
        found = [(label, row) for row in table.rows if pattern.fullmatch(label := str(row.cell(column.index)))]
        if found and 2 * len(found) >= sum(is_number(row.cell(column.index)) for row in table.rows):
            return found
    return []


def _mark(table: Table, months: dict[int, Column], used: list[Row], log: ImportLog) -> None:
    numbers = [row.number for row in used]
    first = min(column.index for column in months.values())
    for column in table.columns:
        if column in months.values():
            use = Use(CellRole.READING, Message("climate.use"))
        elif column.index < first:
            use = Use(CellRole.CONDITION, Message("climate.use-date"))
        else:
            use = Use(CellRole.SUMMARY, Message("climate.use-statistic"))
        log.account.mark(table.sheet, numbers, column.index, use)
