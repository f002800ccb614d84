"""Giving a role to the numbers of a climate file that are neither its temperatures nor its times."""

from collections.abc import Sequence

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import is_blank, quoted
from daq.services.importer.climate import words
from daq.services.importer.dates.fields import DateField
from daq.services.importer.dates.spelling import is_date
from daq.services.importer.dates.words import month_number
from daq.services.importer.import_log import ImportLog, Topic, listed, rows_listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.text.message import Message


def leave_other_columns(tables: Sequence[Table], used: Sequence[Column], log: ImportLog) -> None:
    """Leaves out the columns beside the temperature and the time, such as humidity, and says so."""
    indices = {column.index for column in used}
    for table in tables:
        numbers = [row.number for row in table.rows]
        for column in table.columns:
            why = Message("climate.use-empty") if column.index in indices else Message("climate.use-other-column")
            log.account.mark_rest(table.sheet, numbers, column.index, Use(CellRole.LEFT_OUT, why))
    others = [c for c in tables[0].columns if c.heading.text and c.index not in indices]
    if unused := [quoted(column.header) for column in others if column.header not in log.used_headers]:
        log.note(Topic.CLIMATE, Message("climate.not-used", headers=listed(unused)))


def refuse_unheaded_numbers(table: Table, used: Sequence[Column]) -> None:
    """Refuses numbers to the right of the last header, which may be decimals that a comma has split off."""
    last = max(column.index for column in table.columns if column.heading.text or column in used)
    for row in table.rows if table.sheet.delimiter and last + 1 < len(table.columns) else ():
        if any(map(is_number, row.cells[last + 1 :])):
            raise InputError(Message("climate.unheaded-number", place=table.sheet.place(row.number)))


def refuse_stray_readings(
    tables: Sequence[Table], every: Sequence[Table], dates: DateField, temperature: Column, log: ImportLog
) -> None:
    """Refuses a row outside every table that has a date and a temperature where the log has them."""
    sheets = {table.sheet.name: table.sheet for table in tables}
    for sheet in sheets.values():
        inside = {row.number for table in every if table.sheet is sheet for row in table.rows}
        outside = [row for row in sheet.rows if row.number not in inside and is_number(row.cell(temperature.index))]
        for row, text in zip(outside, dates.texts(outside), strict=True):
            is_labelled = str(row.cell(0))[:1] == "#" or words.STATISTICS.search(fold(row.text()))
            if is_date(text) and not is_labelled and not (dates.main.index and str(row.cell(0))[:1].isalpha()):
                log.account.mark_row(sheet, row, Use(CellRole.QUESTION, Message("climate.use-outside")))
                raise InputError(Message("climate.stray-reading", place=sheet.place(row.number)))


def report_unread_temperatures(
    every: Sequence[Table],
    used: Sequence[Table],
    dates: DateField | None,
    temperatures: Sequence[Column],
    log: ImportLog,
) -> None:
    """Says which dates or months were passed over for text in place of a temperature. Warns if it has a number."""
    for sheet in {table.sheet.name: table.sheet for table in used}.values():
        inside = {row.number for table in every if table.sheet is sheet for row in table.rows}
        header = min(table.header.number for table in used if table.sheet is sheet)
        outside = [row for row in sheet.rows if row.number > header and row.number not in inside]
        timed = map(is_date, dates.texts(outside)) if dates else (month_number(str(r.cell(0))) for r in outside)
        unread = {
            row.number: str(cell)
            for row, is_timed in zip(outside, timed, strict=True)
            for column in temperatures
            if is_timed and not is_blank(cell := row.cell(column.index)) and not is_number(cell)
        }
        if unread:
            log.note(Topic.CLIMATE, Message("climate.text-rows", rows=rows_listed(unread)))
        if numbered := [number for number, text in unread.items() if any(map(str.isdigit, text))]:
            first = numbered[0]
            place, cell = sheet.place(first), quoted(unread[first])
            log.warn("not-read", Message("climate.text-not-read", place=place, cell=cell, rows=rows_listed(numbered)))


def leave_the_surroundings(log: ImportLog) -> None:
    """Leaves out what stands around the climate: a logger's settings, its statistics and other tables."""
    use = Use(CellRole.LEFT_OUT, Message("climate.use-outside"))
    for sheet, row, column in list(log.account.numbers_without_role()):
        log.account.mark(sheet, [row.number], column, use)
