"""Which of a table's rows are readings, with what they leave to the row above written out."""

from collections.abc import Sequence

from config.errors import InputError
from daq.services.importer.cells.numbers import FOOTNOTE_SIGNS, is_number
from daq.services.importer.cells.sheet import DITTO, Cell, Row, column_letter, is_blank, quoted
from daq.services.importer.import_log import ImportLog, Topic, listed, rows_listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import specimen_columns, temperature_columns, time_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import INVALID, REMARKS, SUMMARY, Role
from daq.text.message import Message

_OTHER_KEYS = (Role.LOW, Role.PERIOD, Role.GROUP, Role.SPACER, Role.FIRST_THICKNESS, Role.FIRST_FORCE)
_FACTORS = (Role.MATERIAL, Role.LOT, Role.HUMIDITY)


def usable_rows(table: Table, columns: Sequence[Column], log: ImportLog) -> list[Row]:
    """Gives the rows with a value in one of `columns`, with "as above" written out and without summaries."""
    _refuse_overlong_rows(table)
    _warn_of_unheaded_numbers(table, log)
    keys = [
        *temperature_columns(table),
        *time_columns(table),
        *specimen_columns(table),
        *table.having(*_OTHER_KEYS, *_FACTORS),
    ]
    rows = _without_summaries(table.rows, [*keys, *table.having(Role.POINT)], log)
    for key in keys:
        rows = _filled_down(rows, key)
    empty = {row.number for row in rows if all(is_blank(row.cell(column.index)) for column in columns)}
    if empty:
        log.note(
            Topic.LEFT_OUT, Message("import.empty-rows", rows=rows_listed(empty), header=quoted(columns[0].header))
        )
    rows = [row for row in rows if row.number not in empty]
    _warn_of_marked_rows(table, rows, log)
    return rows


def is_summary(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and len(cell) <= 20 and not cell[:1].isdigit() and bool(SUMMARY.fullmatch(cell.lower()))
    )


def _without_summaries(rows: list[Row], keys: list[Column], log: ImportLog) -> list[Row]:
    indices = {0, *(key.index for key in keys)}
    words = {row.number: str(cell) for row in rows for at in indices if is_summary(cell := row.cell(at))}
    # With no "Mean" beside them, SD and SE are the specimens after SC.
    if len(words) == len(rows) or all(word.isascii() and len(word) == 2 for word in words.values()):
        return rows
    log.note(Topic.LEFT_OUT, Message("import.summary-rows", rows=rows_listed(words)))
    return [row for row in rows if row.number not in words]


def _filled_down(rows: Sequence[Row], column: Column) -> list[Row]:
    """Gives the rows with "as above" written out in one column.

    An empty cell means that only where the column is mostly empty, naming each group once. Elsewhere it was forgotten.
    """
    at = column.index
    repeats = {DITTO, ""} if 2 * sum(row.cell(at) in ("", DITTO) for row in rows) >= len(rows) else {DITTO}
    result: list[Row] = []
    for row in rows:
        if result and row.cell(at) in repeats:
            row = row.with_cell(at, result[-1].cell(at))
        result.append(row)
    return result


def _refuse_overlong_rows(table: Table) -> None:
    last = max(column.index for column in table.columns if column.heading.text)
    has_commas = table.sheet.delimiter == ","
    # Decimals split off by a comma may land in an empty column for remarks, and make no row too long.
    if (
        has_commas
        and table.columns[last].heading.name in REMARKS
        and all(str(row.cell(last)).isdigit() for row in table.rows)
    ):
        last -= 1
    for row in table.rows if table.sheet.delimiter else ():
        if any(map(is_number, row.cells[last + 1 :])):
            place = table.sheet.place(row.number)
            if has_commas:
                raise InputError(Message("import.overlong-row-with-commas", place=place))
            raise InputError(Message("import.overlong-row", place=place))


def _warn_of_unheaded_numbers(table: Table, log: ImportLog) -> None:
    first = min(column.index for column in table.columns if column.heading.text)
    unheaded = [column.index for column in table.columns[first:] if not column.heading.text]
    letters = [column_letter(at) for at in unheaded if any(is_number(row.cell(at)) for row in table.rows)]
    if letters:
        log.warn("not-read", Message("import.unheaded-numbers", letters=listed(letters)))


def _warn_of_marked_rows(table: Table, rows: list[Row], log: ImportLog) -> None:
    """Warns of marked rows. What a mark means is the lab's to say, so the row counts until they delete it."""
    texts = {cell for row in rows for cell in row.cells if isinstance(cell, str)}
    marks = {text for text in texts if (text[-1:] in FOOTNOTE_SIGNS and is_number(text)) or INVALID.search(text)}
    marked = [row.number for row in rows if row.number in table.sheet.marked_rows or not marks.isdisjoint(row.cells)]
    if marked:
        log.warn(
            "marked-rows",
            Message("import.marked-rows", rows=rows_listed(marked)),
        )
