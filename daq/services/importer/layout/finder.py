"""Finding the tables on a sheet: which rows are titles, which are headers and which hold readings."""

from pathlib import Path

from config.errors import InputError
from daq.services.importer.account import Account, CellRole, Use
from daq.services.importer.cells.exported import SETTINGS_COLUMN
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.cells.numbers import is_reading
from daq.services.importer.cells.sheet import Row, Sheet
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.body_rows import fits, has_readings, holds_readings, is_like_the_last, is_of_the_room
from daq.services.importer.layout.captions import CONDITION_ROLES, names_quantity
from daq.services.importer.layout.header_rows import is_caption_over_numbers, is_header, is_words_over_numbers
from daq.services.importer.layout.header_stacks import MOST_HEADER_ROWS, continues_header, header_again, spans_columns
from daq.services.importer.layout.headings import parse_heading, with_plain_numbers
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.titles import divide_into_sections
from daq.text.message import Message

_MOST_TITLES = 40
_MOST_TABLES = 500
_NO_ROW = Row(0, [])


def read_tables(path: Path, hints: Hints, log: ImportLog) -> list[Table]:
    """Reads the tables in a file, and accounts for the rows around them. A file with no table is refused."""
    sheets = log.account.sheets = read_sheets(path, hints)
    tables = _export_in(sheets, hints) or [table for sheet in sheets for table in _Finder(sheet, hints).tables()]
    if not tables:
        raise InputError(Message("import.no-table", path=path))
    divide_into_sections(tables)
    for sheet in sheets:
        _account_for_text(sheet, [table for table in tables if table.sheet is sheet], log.account)
    return tables


def _export_in(sheets: list[Sheet], hints: Hints) -> list[Table]:
    """Finds the table of an export, in which no name can pass for a header."""
    for sheet in sheets:
        if sheet.rows and SETTINGS_COLUMN in sheet.rows[0].cells:
            if len(sheet.rows) == 1:
                raise InputError(Message("import.export-without-results", path=sheet.path))
            return [Table(sheet, hints, [], [], sheet.rows[0], rows=list(sheet.rows[1:]))]
    return []


class _Finder:
    """Goes down a sheet, and finds each header with rows of numbers below it."""

    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        self._sheet = sheet
        self._hints = hints
        self._tables: list[Table] = []
        self._text: list[Row] = []  # since the last row of readings
        self._edge = min((row.cells.index(row.filled()[0]) for row in sheet.rows[:100] if row.filled()), default=0)

    def tables(self) -> list[Table]:
        at = 0
        while at < len(self._sheet.rows):
            at += self._take(at)
        return [table for table in self._tables if has_readings(table)]

    def _take(self, at: int) -> int:
        """Puts a row where it belongs, and gives the number of rows that were dealt with."""
        rows = self._sheet.rows
        row = rows[at]
        table = self._tables[-1] if self._tables else None
        if table and table.rows and not self._text and (fits(table, row) or is_like_the_last(table, row)):
            table.rows.append(row)
            return 1
        below = rows[at + 1] if at + 1 < len(rows) else _NO_ROW
        if not row.filled() or (table and not self._text and row.cells == table.header.cells):
            return 1
        if table and (again := header_again(table, list(rows[at : at + len(table.header_rows)]))):
            self._open(again, len(table.spanners))
            return len(again)
        if table and not table.rows and not self._text and continues_header(table, row):
            table.subheaders.append(row)
        elif self._is_header(row, below, table):
            self._open_under_spanners(row)
        elif table and holds_readings(table, row, below):
            table.rows.append(row)
            if self._text:
                table.remarks[row.number] = self._text[-_MOST_TITLES:]
                self._text = []
        else:
            self._text.append(row)
        return 1

    def _is_header(self, row: Row, below: Row, table: Table | None) -> bool:
        if table and (is_of_the_room(table, row) or (not table.rows and fits(table, row))):
            return False
        is_by_form = is_caption_over_numbers(row, below) or is_words_over_numbers(row, below, table)
        return is_header(row, self._hints) or is_by_form or bool(table and row.cells == table.header.cells)

    def _open_under_spanners(self, header: Row) -> None:
        if self._tables and not has_readings(self._tables[-1]):
            notes = self._tables.pop()  # such as "Temperature (°C), 90"
            remarks = (row for rows in notes.remarks.values() for row in rows)
            self._text = sorted([*notes.titles, *notes.header_rows, *notes.rows, *remarks, *self._text])
        rows = [header]
        text = self._text
        while text and len(rows) < MOST_HEADER_ROWS and spans_columns(text[-1], rows[0], header, self._edge):
            rows.insert(0, text.pop())
        self._open(rows, len(rows) - 1)

    def _open(self, header_rows: list[Row], main: int) -> None:
        if len(self._tables) == _MOST_TABLES:
            raise InputError(Message("import.too-many-tables", place=self._sheet.place(), most=_MOST_TABLES))
        opening = self._tables[0].titles if self._tables else []
        table = Table(self._sheet, self._hints, self._text[-_MOST_TITLES:], opening, header_rows[main])
        table.spanners = header_rows[:main]
        table.subheaders = header_rows[main + 1 :]
        self._tables.append(table)
        self._text = []


def _account_for_text(sheet: Sheet, tables: list[Table], account: Account) -> None:
    """Marks headers, titles and notes. Numbers outside the tables that no word introduces get no role."""
    headers = {tuple(row.cells) for table in tables for row in table.header_rows}
    in_tables = {row.number for table in tables for row in table.rows}
    forms = {_form(table.rows[-1]) for table in tables if len(table.rows) > 2 and len(table.rows[-1].filled()) > 2}
    for row in (row for row in sheet.rows if row.number not in in_tables):
        if tuple(row.cells) in headers:
            account.mark_row(sheet, row, Use(CellRole.HEADER, Message("import.is-header")))
        elif _form(row) in forms:
            continue  # it may be a row of readings that was cut off from its table
        elif sum(map(is_reading, row.cells)) < 2 or _is_named_line(row):
            account.mark_row(sheet, row, Use(CellRole.HEADER, Message("import.is-note")))


def _form(row: Row) -> tuple[str, ...]:
    return tuple("#" if is_reading(cell) else with_plain_numbers(str(cell)) for cell in row.cells)


def _is_named_line(row: Row) -> bool:
    first = parse_heading(str(row.filled()[0]))
    is_data = first.is_label or first.states_condition or names_quantity(first) or first.role in CONDITION_ROLES
    return not is_data or sum(map(is_reading, row.cells)) < 4
