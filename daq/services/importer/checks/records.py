"""A property's records, read and then put through each check in turn."""

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.checks.blocks import settle_blocks
from daq.services.importer.checks.changes import Changes
from daq.services.importer.checks.courses import check_for_intervals, without_placeholders
from daq.services.importer.checks.factors import settle_columns
from daq.services.importer.checks.headers import settle_headers, without_other_tests
from daq.services.importer.checks.leftovers import refuse_overlong_rows
from daq.services.importer.checks.names import take_up_names
from daq.services.importer.checks.populations import check_populations, only_the_first
from daq.services.importer.checks.summaries import (
    without_named_means,
    without_repeated_means,
    without_summary_rows,
)
from daq.services.importer.checks.summary_columns import without_summary_columns
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.table import Table
from daq.services.importer.readings.companions import add_companions, with_baseline_records
from daq.services.importer.readings.converting import convert_records, note_columns, refuse_incomplete
from daq.services.importer.readings.materials import settle_humidities, take_up_humidity
from daq.services.importer.readings.ovens import (
    merge_close_temperatures,
    settle_rooms,
    split_namesakes,
    without_unaged_controls,
)
from daq.services.importer.readings.properties import Property
from daq.services.importer.readings.records import Record, gather, mark
from daq.services.importer.readings.rows import warn_of_marked_rows
from daq.text.message import Message

MAX_POINTS = 400_000


def checked_records(wanted: Property, log: ImportLog) -> list[Record]:
    """Reads a property's numbers as they were measured, each with its condition, material and specimen."""
    records = _readings(wanted, log)
    refuse_incomplete(records)
    all_values = convert_records(records, wanted.role, is_lost_force=wanted.is_lost_force)
    mark(records, Use(CellRole.READING, Message("import.is-reading", name=wanted.name)), log)
    note_columns(records, wanted.role, all_values, log)
    records += add_companions(records, wanted, log)

    records = without_unaged_controls(records, log)
    settle_rooms(records, log)
    split_namesakes(records)
    merge_close_temperatures(records, log)
    split_namesakes(records)  # again, since 89.9 °C in one oven and 90.1 °C in another have become one temperature

    take_up_names(records, log)
    changes = Changes(records, wanted.role)
    settle_columns(changes, log)
    settle_headers(changes, log)
    settle_blocks(changes, log)
    check_for_intervals(records)
    check_populations(changes, log)
    take_up_humidity(records, log)
    return with_baseline_records(records)


def _readings(wanted: Property, log: ImportLog) -> list[Record]:
    """Gives the numbers that are readings, as they are written."""
    path = wanted.columns[0][0].sheet.path
    sizes = (len(column.only_rows or table.rows) for table, columns in wanted.columns for column in columns)
    if sum(sizes) > MAX_POINTS:
        raise InputError(Message("import.too-many-readings", path=path, most=MAX_POINTS))
    records: list[Record] = []
    for table, columns in wanted.columns:
        if _is_a_note(table, wanted):
            continue
        columns = without_summary_columns(table, columns, log)
        refuse_overlong_rows(table, log)
        records += gather(table, columns, log)
    settle_humidities(records, log)
    records = without_repeated_means(without_named_means(without_summary_rows(records, log), log), log)
    records = only_the_first(records, log)
    records = records and without_placeholders(without_other_tests(records, log), wanted.role, log)
    if not records:
        raise InputError(Message("import.empty-column", path=path, header=quoted(wanted.first_column.header)))
    for stubs in {record.field.stubs for record in records}:
        warn_of_marked_rows(stubs.table, [row for row in stubs.rows if row.number not in stubs.panel.statistics], log)
    return records


def _is_a_note(table: Table, wanted: Property) -> bool:
    """Whether a small table beside the real one has a header such as "Thickness", but nothing of ageing."""
    section = table.sections[0]
    says_ageing = table.key_indices or section.temperature or any(c.heading.states_condition for c in table.columns)
    return len(wanted.columns) > 1 and len(table.rows) < 3 and not says_ageing
