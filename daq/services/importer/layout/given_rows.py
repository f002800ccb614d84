"""The rows that the user has pointed out with --row, and how a question points them out."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from daq.services.importer.cells.numbers import is_reading
from daq.services.importer.cells.sheet import Row, Sheet
from daq.services.importer.layout.headings import same_header
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.questions import can_be_typed

ROW_NUMBERS = re.compile(r"(?:(.+)[:!])?(\d{1,7})(?: ?- ?(\d{1,7}))?")


def rows_named(label: str, sheet: Sheet, rows: Sequence[Row]) -> set[int]:
    """Gives those of `rows` that have these numbers, or this text in a cell or in all."""
    if found := ROW_NUMBERS.fullmatch(label):
        first, last = int(found[2]), int(found[3] or found[2])
        is_here = found[1] is None or same_header(found[1], sheet.name)
        return {row.number for row in rows if is_here and first <= row.number <= last}
    cells = {cell for row in rows for cell in row.cells if isinstance(cell, str) and not is_reading(cell)}
    matching = {cell for cell in cells if same_header(label, cell)} | {label}
    return {row.number for row in rows if not matching.isdisjoint(row.cells) or (" " in label and row.text() == label)}


def given_roles(table: Table, rows: Sequence[Row]) -> dict[int, str]:
    """Gives the role that the user gave to rows, by their numbers. A title or a sheet's name stands for its rows."""
    roles: dict[int, str] = {}
    for label, role in table.hints.rows.items():
        roles |= dict.fromkeys(rows_named(label, table.sheet, rows), role)
        for section in table.sections if not ROW_NUMBERS.fullmatch(label) else ():
            if section_is_named(label, table, section):
                roles |= dict.fromkeys((row.number for row in section.rows), role)
    return roles


def section_is_named(label: str, table: Table, section: Section) -> bool:
    return any(
        same_header(label, text)
        for text in (*section.texts, *section.words, *section.labels.values(), table.sheet.name)
    )


def row_options(role: str, sheet: Sheet, numbers: Iterable[int]) -> str:
    """Writes the options that give a role to rows by their numbers."""
    position = {row.number: at for at, row in enumerate(sheet.rows)}
    options = []
    for _, run in groupby(enumerate(sorted(set(numbers))), key=lambda pair: position[pair[1]] - pair[0]):
        first, *others = (number for _, number in run)
        span = f"{first}-{others[-1]}" if others else str(first)
        options.append(f"--row {role}={span}" if not sheet.name else f'--row {role}="{sheet.name}:{span}"')
    return " ".join(options)


def label_options(role: str, sheet: Sheet, rows: Sequence[Row], column: int | None) -> str:
    """Writes the options that give a role to rows by their labels, which hold for next month's file too."""
    labels = list(dict.fromkeys("" if column is None else str(row.cell(column)) for row in rows))
    if all(can_be_typed(label) and not ROW_NUMBERS.fullmatch(label) and not is_reading(label) for label in labels):
        return " ".join(f'--row {role}="{label}"' for label in labels)
    return row_options(role, sheet, (row.number for row in rows))


def table_options(role: str, table: Table) -> str:
    """Writes the option that gives a role to all the rows of a table."""
    first, last = table.rows[0].number, table.rows[-1].number
    return row_options(role, table.sheet, (row.number for row in table.sheet.rows if first <= row.number <= last))
