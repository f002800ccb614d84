"""Finding the climate among a file's tables, of which a logger's preamble and statistics may be some."""

from dataclasses import replace

from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.climate.channels import named_columns, temperature_columns
from daq.services.importer.dates import words
from daq.services.importer.dates.fields import date_fields
from daq.services.importer.dates.spelling import is_date, text_of
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.questions import Answer, Question
from daq.text.message import Message

_MOST_ROWS_OF_STATISTICS = 13  # the months and the year


def climate_tables(tables: list[Table], names: list[str], log: ImportLog) -> list[Table]:
    """Gives the largest table of temperatures, with those under the same header that carry its log on."""
    tables = _rejoined(tables)
    found = [table for table in tables if named_columns(table, names)]
    found = found or [table for table in tables if temperature_columns(table)]
    largest = max(found or tables, key=lambda table: len(table.rows))
    is_dated = bool(date_fields(largest))
    own = [table for table in found if table is largest or (is_dated and _headers(table) == _headers(largest))]
    size = sum(len(table.rows) for table in own)
    for other in (table for table in found if not any(table is each for each in own)):
        is_statistics = len(other.rows) <= _MOST_ROWS_OF_STATISTICS or not date_fields(other)
        if size < (2 if is_statistics else 10) * len(other.rows) or size < _MOST_ROWS_OF_STATISTICS - 1:
            raise _which_table([largest, other])
        if not is_statistics:
            log.warn("not-read", Message("climate.table-not-read", place=other.place()))
    return own or [largest]


def _headers(table: Table) -> list[str]:
    return [column.heading.text for column in table.columns if column.heading.text]


def _rejoined(tables: list[Table]) -> list[Table]:
    """Joins the parts of a log that an event such as "Door open, alarm" has cut, by passing for a header."""
    joined = tables[:1]
    for table in tables[1:]:
        before = joined[-1]
        dates = [each.parts["date"].index for each in date_fields(before) if "date" in each.parts]
        if dates and table.sheet is before.sheet and _carries_on(table, dates[0]):
            joined[-1] = replace(before, rows=[*before.rows, *table.rows])
        else:
            joined.append(table)
    return joined


def _carries_on(table: Table, at: int) -> bool:
    above = fold(" ".join(text_of(row.cell(at)) for row in table.header_rows))
    is_named = words.DATE.search(above) or words.TIME.search(above) or temperature_columns(table)
    is_event = is_date(text_of(table.header.cell(at)))
    return (is_event or not is_named) and is_date(text_of(table.rows[0].cell(at)))


def _which_table(tables: list[Table]) -> InputError:
    answers = [
        Answer(Message("climate.is-the-table", header=quoted(column.header)), f"--column climate={name}")
        for table, other in (tables, tables[::-1])
        for column in temperature_columns(table)[:2]
        if (name := table.reference(column)).startswith('"') and not named_columns(other, [column.header])
    ]
    return Question(Message("import.several-climate-tables", path=tables[0].sheet.path), *answers)
