"""Finding the tables on a sheet: which rows are titles, which are headers and which hold readings."""

import re
from pathlib import Path

from config.errors import InputError
from daq.services.importer.cells.exported import SETTINGS_COLUMN
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.cells.numbers import as_number, is_number
from daq.services.importer.cells.sheet import Cell, Row, Sheet, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, dimension_of
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.columns import Column, is_unit_row, spans_columns
from daq.services.importer.layout.headings import parse_heading
from daq.services.importer.layout.room import room_in
from daq.services.importer.layout.table import KEY_ROLES, Table
from daq.services.importer.layout.vocabulary import Role
from daq.text.message import Message

_MOST_HEADER_ROWS = 4
_MOST_TITLES = 40
_MOST_TABLES = 500


def read_tables(path: Path, hints: Hints, log: ImportLog) -> list[Table]:
    """Reads the tables in a file. A file with none is refused."""
    sheets = log.account.sheets = read_sheets(path, hints)
    for sheet in sheets:
        if sheet.rows and SETTINGS_COLUMN in sheet.rows[0].cells:  # an export, in which no name can pass for a header
            if len(sheet.rows) == 1:
                raise InputError(Message("import.export-without-results", path=path))
            return [Table(sheet, hints, [], [], sheet.rows[0], rows=list(sheet.rows[1:]))]
    tables = [table for sheet in sheets for table in _find_tables(sheet, hints)]
    if not tables:
        raise InputError(Message("import.no-table", path=path))
    return tables


def _find_tables(sheet: Sheet, hints: Hints) -> list[Table]:
    """Finds each header with rows of numbers below it. Lines such as "Temperature (°C), 90" count as titles."""
    tables: list[Table] = []
    text: list[Row] = []  # since the last row of readings
    for row in sheet.rows:
        filled = row.filled()
        table = tables[-1] if tables else None
        if not filled or (table and not text and row.cells == table.header.cells):
            continue
        if table and not table.rows and not text and _continues_header(table, row):
            table.subheaders.append(row)
        elif _is_header(filled, hints) and not (table and _goes_on(table, row, follows_text=bool(text))):
            if table and not _has_readings(table):
                tables.pop()
                text = sorted([*table.titles, *table.header_rows, *table.rows, *table.remarks.values(), *text])
            spanner = None
            if text and spans_columns(text[-1], row):
                spanner = text.pop()
            opening = tables[0].titles if tables else []
            tables.append(Table(sheet, hints, text[-_MOST_TITLES:], opening, row, spanner))
            text = []
            if len(tables) > _MOST_TABLES:
                raise InputError(Message("import.too-many-tables", place=sheet.place(), most=_MOST_TABLES))
        elif table and _holds_readings(filled):
            table.rows.append(row)
            if text:
                table.remarks[row.number] = text[-1]
                text = []
        else:
            text.append(row)
    return [table for table in tables if _has_readings(table)]


def _holds_readings(filled: list[Cell]) -> bool:
    if str(filled[0]).startswith("# "):
        return False
    if len(filled) == 1:
        number = as_number(filled[0])
        return number is not None and dimension_of(number.unit) is not TEMPERATURE_C
    # One number is enough, so that a mistyped row is reported and not passed over.
    return any(map(is_number, filled)) or all(map(_starts_like_number, filled))


def _has_readings(table: Table) -> bool:
    """Tells a table from notes such as "Date, 2024-01-05" over "Cord (mm), 2.65"."""
    keys = [] if table.rows and table.lists_specimens else table.key_indices
    return any(
        any(_starts_like_number(row.cell(at)) for at in keys or range(len(row.cells)))
        and (len(table.rows) > 2 or sum(map(_starts_like_number, row.cells)) > 1)
        for row in table.rows
    )


def _goes_on(table: Table, row: Row, follows_text: bool) -> bool:
    """Whether a row with a header's word in it holds more of the table's readings."""
    return _is_of_the_room(table, row) or (bool(table.rows) and not follows_text and _fits(table, row))


def _is_of_the_room(table: Table, row: Row) -> bool:
    """Whether "Room" stands in place of a temperature, before readings."""
    rooms = [at for at in table.key_indices or [0] if room_in(str(row.cell(at)))]
    others = (row.cell(at) for at in table.key_indices if at not in rooms)
    return bool(rooms) and sum(map(is_number, row.cells)) > 1 and all(map(is_number, others))


def _fits(table: Table, row: Row) -> bool:
    """Whether a row has numbers where the table's rows do, whatever a remark in it says."""
    return len(table.key_indices) > 1 and all(is_number(row.cell(at)) for at in table.key_indices)


def _starts_like_number(cell: Cell) -> bool:
    return is_number(cell) or str(cell)[:1].isdigit()


def _is_header(filled: list[Cell], hints: Hints) -> bool:
    """Says whether a row names a time or a temperature before its first number, or lists several of either."""
    if len(filled) < 2:
        return False
    for cell in filled:
        if _starts_like_number(cell):
            break
        heading = parse_heading(str(cell))
        if heading.role in KEY_ROLES and heading.temperature_c is None and heading.time_d is None:
            return True
        if any(Column(0, heading).answers_to(header) for header in hints.roles):
            return True
    if any(map(_is_reading, filled)):
        return False
    headings = [parse_heading(str(cell)) for cell in filled]
    temperatures = {heading.temperature_c for heading in headings} - {None}
    times = {heading.time_d for heading in headings} - {None}
    if temperatures or times:
        starts_with_date = headings[0].text[0].isdigit() and not is_number(filled[0])
        return not (temperatures and times) and len(temperatures | times) > 1 and not starts_with_date
    return any(heading.dimension in (TEMPERATURE_C, DURATION_S) for heading in headings)


def _continues_header(table: Table, row: Row) -> bool:
    """Says whether a row adds to the header: with units, or with labels that leave the first column's name standing."""
    if len(table.header_rows) == _MOST_HEADER_ROWS:
        return False
    if is_unit_row(row):
        return True
    named = [at for at, cell in enumerate(table.header.cells) if not is_blank(cell)]
    keys = (at for at in table.key_indices if at != named[-1])
    first = row.cell(named[0])
    if row.filled() == [first] and parse_heading(str(first)).role is Role.TIME:
        return any(map(is_number, table.header.cells))  # under "Temperature (°C), 70, 85"
    return (
        (is_blank(first) or is_unit_row(Row(0, [first])))
        and len(row.filled()) > 1
        and not any(is_number(row.cell(at)) for at in keys)
        and not any(re.search(r"\d[.,]\d", str(cell)) for cell in row.cells if _is_reading(cell))
    )


def _is_reading(cell: Cell) -> bool:
    """Whether a cell is a number other than a temperature or a time with its unit, which may be a label."""
    number = as_number(cell)
    return number is not None and dimension_of(number.unit) not in (TEMPERATURE_C, DURATION_S)
