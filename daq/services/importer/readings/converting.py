"""Bringing records to their quantity's own unit, and refusing those that lack what a reading needs."""

import math
from collections import defaultdict
from statistics import median

from config.errors import InputError
from config.group import WARMEST_ROOM_C
from daq.services.importer.cells.sheet import Row, is_blank, quoted
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.given_rows import label_options
from daq.services.importer.layout.keys import specimen_columns
from daq.services.importer.layout.quantities import RAW_DIMENSIONS
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.conditions import Condition
from daq.services.importer.readings.records import Record, by_field
from daq.services.importer.readings.shares import read_shares
from daq.services.importer.readings.values import Values, hinted_unit, read_numbers, read_quantity
from daq.text.message import Message

_SHARE_NAMES = {Role.SET: "set", Role.RETENTION: "retention", Role.FORCE_RETENTION: "force"}


def convert_records(records: list[Record], role: Role | None, *, is_lost_force: bool = False) -> list[Values]:
    """Converts each record's value, and gives the values of each column with their units."""
    fields = by_field(records)
    sources = [(own.table, own.column, [record.cells for record in rows]) for own, rows in fields.items()]
    if role in _SHARE_NAMES:
        # Some labs head the force that is left "relaxation".
        is_lost = is_lost_force and _grows(records)
        sign = -1 if is_lost and median(record.value for record in records) < 0 else 1  # a change, and not a loss
        all_values = read_shares(sources, _SHARE_NAMES[role], is_lost=role is Role.SET or is_lost, sign=sign)
    else:
        is_lost = False
        all_values = [
            read_quantity(*source, RAW_DIMENSIONS[role], role) if role in RAW_DIMENSIONS else _as_written(*source)
            for source in sources
        ]
    for rows, values in zip(fields.values(), all_values, strict=True):
        for record, value in zip(rows, values.numbers, strict=True):
            record.value = math.nan if value is None else round(1 - value, 9) if is_lost else value
    if role is Role.SET and any(values.in_per_cent for values in all_values):
        _refuse_group_in_fractions(records)
    return all_values


def note_columns(records: list[Record], role: Role | None, all_values: list[Values], log: ImportLog) -> None:
    columns = [own.column for own in by_field(records)]
    for column in columns:
        log.use(column.header)
    topic = Topic(role.partition("-")[0]) if role else Topic.PROPERTY
    units = [unit for own in all_values if any(own.numbers) for unit in own.units]
    names = list(dict.fromkeys(quoted(column.header) for column in columns))
    if units:
        log.note(
            topic, Message("import.columns-in-units", count=len(names), headers=listed(names), units=listed(units))
        )
    else:
        log.note(topic, Message("import.columns", count=len(names), headers=listed(names)))


def refuse_incomplete(records: list[Record]) -> None:
    """Refuses a reading that lacks its time, or an aged one that lacks its condition or the specimen's name."""
    for own, rows in by_field(records).items():
        is_cycled = bool(own.stubs.having(Role.LOW))
        needs_name = any(column in own.stubs.columns for column in specimen_columns(own.table))
        needs_name = needs_name and own.sources.get(Role.TIME) not in specimen_columns(own.table)
        for record in rows:
            condition = record.condition
            if math.isnan(record.time_d):
                raise _lacking(record, Role.TIME, [each for each in rows if math.isnan(each.time_d)])
            if record.time_d and condition.temperature_c is None:
                alike = [each for each in rows if each.time_d and each.condition.temperature_c is None]
                raise _lacking(record, Role.TEMPERATURE, alike)
            if record.time_d and is_cycled and None in (condition.low_c, condition.period_h):
                raise InputError(Message("import.reading-without-cycle", place=record.row_place()))
            if needs_name and not record.specimen and not record.statistic:
                raise _lacking(record, Role.SPECIMEN, [each for each in rows if not each.specimen])


def _lacking(record: Record, role: Role, alike: list[Record]) -> Question:
    sheet = record.table.sheet
    key = record.field.sources.get(role)
    if key and not is_blank(cell := record.cells.cell(key.index)):
        problem = Message("import.not-a-condition", place=sheet.place(record.row, key.header), cell=quoted(cell))
    elif role is Role.TIME:
        problem = Message("import.reading-without-time", place=record.row_place())
    elif role is Role.TEMPERATURE:
        problem = Message("import.reading-without-temperature", place=record.row_place())
    else:
        problem = Message("import.reading-without-specimen", place=record.row_place())
    is_a_label = key is not None and not is_blank(record.cells.cell(key.index))
    rows = record.table.rows
    is_sparse = key is not None and 2 * sum(is_blank(row.cell(key.index)) for row in rows) > len(rows)
    are_all = len(alike) == len(record.field.rows)
    if role is not Role.SPECIMEN and (are_all or (not is_a_label and (len(alike) > 2 or is_sparse))):
        return Question(problem)  # such rows are readings, and leaving them out would hide what the others lack
    options = label_options(Role.IGNORED, sheet, [each.cells for each in alike], key.index if key else None)
    return Question(problem, Answer(Message("import.rows-are-no-readings", count=len(alike)), options))


def _grows(records: list[Record]) -> bool:
    in_order = sorted(records, key=lambda record: record.time_d * 2 ** ((record.condition.temperature_c or 0) / 10))
    third = max(len(in_order) // 3, 1)
    return median(abs(each.value) for each in in_order[-third:]) >= median(abs(each.value) for each in in_order[:third])


def _refuse_group_in_fractions(records: list[Record]) -> None:
    groups: dict[tuple[Condition, str], list[Record]] = defaultdict(list)
    for record in records:
        groups[record.condition, record.factors.material].append(record)
    peaks = [max(own, key=lambda record: record.value) for own in groups.values() if len(own) > 2]
    highest = max((peak.value for peak in peaks), default=0)
    for peak in peaks:
        if (peak.condition.temperature_c or 0) <= WARMEST_ROOM_C and peak.time_d > 0:
            continue  # a reference group may well take so little
        if 0 < peak.value <= min(0.01, highest / 20) and not hinted_unit(peak.table, peak.column, "set"):
            raise InputError(Message("import.group-in-fractions", place=peak.place()))


def _as_written(table: Table, column: Column, rows: list[Row]) -> Values:
    numbers = read_numbers(table, column, rows)
    units = {number.unit or column.heading.unit for number in numbers if number and number.value}
    if len({unit.lower().replace("pct", "%") for unit in units}) > 1:
        raise InputError(Message("import.cells-differ-in-unit", place=table.sheet.place(header=column.header)))
    return Values([number.value if number else None for number in numbers])
