"""Every number that was measured before a campaign was taken over, as its table has it."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from config.errors import InputError
from config.group import WARMEST_ROOM_C
from config.properties import FORCE, SPACER, THICKNESS, Property
from daq.services.importer.import_log import ImportLog, Topic, rows_listed
from daq.services.importer.layout.keys import specimen_columns, time_columns
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings import properties
from daq.services.importer.readings.companions import BASELINE_COLUMNS, add_companions
from daq.services.importer.readings.converting import convert_records, refuse_incomplete
from daq.services.importer.readings.records import Record, gather
from daq.services.joining.lab_table import LabTable
from daq.text.message import Message

_RAW_ROLES = {THICKNESS: Role.THICKNESS, FORCE: Role.FORCE}
_SAME_SPACER_MM = 0.006


class RawValue(NamedTuple):
    """One number of the table."""

    quantity: str  # the plan's name for the property
    value: float
    is_original: bool  # measured on the new specimen, whatever the time of its row
    material: str
    record: Record
    has_own_cell: bool = True  # else it stands beside the record's reading, as a baseline or a spacer does

    @property
    def place(self) -> Message:
        return self.record.place() if self.has_own_cell else self.record.row_place()


def read_raw_values(table: LabTable) -> list[RawValue]:
    """Reads each of the plan's properties, in the table's order. Refuses a table that lacks one."""
    values = [
        value
        for measured in table.plan.properties.values()
        if measured.name != SPACER
        for value in _of(table, measured)
    ]
    table.note_what_was_left()
    return sorted(values, key=lambda each: (each.record.table.sheet.name, each.record.row, each.record.column.index))


def _of(table: LabTable, measured: Property) -> list[RawValue]:
    found = table.columns_of(measured, prefer_raw=True)
    if found is None:
        raise InputError(Message("join.no-property", path=table.path, name=measured.label, headers=table.headers))
    if found.role is not _RAW_ROLES.get(measured.name):
        raise InputError(Message("join.needs-raw-values", path=table.path, name=measured.label, unit=measured.unit))
    records = _once_for_each_cell(table.records_of(measured, found))
    # A gauge may give compression as a negative force.
    sign = -1 if measured.name == FORCE and all(record.value <= 0 for record in records) else 1
    planned = {} if measured.destructive else _planned_rows(table, found, records)
    values = [
        RawValue(measured.name, sign * each.value, not each.time_d, table.material_of(each), _dated(each, planned))
        for each in records
    ]
    for record in [*(each.record for each in values), *_still_in_the_oven(table, found, records)]:
        material = table.material_of(record)
        if record.first is not None:
            values.append(RawValue(measured.name, sign * record.first, True, material, record, has_own_cell=False))
        if measured.name == THICKNESS and (spacer_mm := _own_spacer(table, record, material)):
            values.append(RawValue(SPACER, spacer_mm, True, material, record, has_own_cell=False))
    return values


def _once_for_each_cell(records: list[Record]) -> list[Record]:
    """Drops the record that the importer adds for a baseline in a reading's own row."""
    cells: dict[tuple[int, int, int], Record] = {}
    for record in records:
        cells.setdefault((id(record.table), record.row, record.column.index), record)
    return list(cells.values())


def _planned_rows(table: LabTable, found: properties.Property, read: list[Record]) -> dict[str, list[Record]]:
    """Reads, by label, the rows of fresh specimens that have a time but no reading: they are lost, or still to come."""
    rows = {(id(record.table), record.row) for record in read}
    planned: dict[str, list[Record]] = defaultdict(list)
    for own, _ in found.columns if table.plan.fresh else ():
        times = time_columns(own)[:1]
        if times and specimen_columns(own) and any((id(own), row.number) not in rows for row in own.rows):
            for record in gather(own, times, ImportLog()):
                if record.time_d > 0 and not record.statistic and (id(own), record.row) not in rows:
                    planned[record.specimen].append(record)
    return planned


def _dated(record: Record, planned: dict[str, list[Record]]) -> Record:
    """Gives an original value the time and the condition that another row plans for its specimen."""
    namesakes = [each for each in planned.get(record.specimen, ()) if each.factors.material == record.factors.material]
    if record.condition.temperature_c in {each.condition.temperature_c for each in namesakes}:
        namesakes = [each for each in namesakes if each.condition == record.condition]
    elif record.condition.group or (record.condition.temperature_c or 0.0) > WARMEST_ROOM_C:
        return record  # it is a namesake in another oven
    if record.time_d or len(namesakes) != 1:
        return record
    return replace(record, time_d=namesakes[0].time_d, condition=namesakes[0].condition)


def _still_in_the_oven(table: LabTable, found: properties.Property, read: list[Record]) -> list[Record]:
    """Reads the rows of fresh specimens that have their original value and their planned time, but no reading yet."""
    first_role = BASELINE_COLUMNS.get(found.role) if found.role else None
    if not (table.plan.fresh and first_role):
        return []
    rows = {(id(record.table), record.row) for record in read}
    waiting = [
        record
        for own, _ in found.columns
        if time_columns(own) and own.having(first_role)
        for record in gather(own, own.having(first_role), ImportLog())
        if (id(own), record.row) not in rows and not record.statistic
    ]
    if waiting:
        refuse_incomplete(waiting)
        convert_records(waiting, found.role)
        add_companions(waiting, found, table.log)
        table.log.note(
            Topic.BASELINE, Message("join.still-in-the-oven", rows=rows_listed(each.row for each in waiting))
        )
    return waiting


def _own_spacer(table: LabTable, record: Record, material: str) -> float | None:
    """Gives the row's spacer if each specimen has its own. Otherwise it must be the plan's."""
    spacer_mm = record.spacer_mm or table.hints.spacer_mm
    if table.plan.specimens.own_spacers:
        return spacer_mm
    planned_mm = table.plan.materials[material].spacer_mm
    if spacer_mm and abs(spacer_mm - planned_mm) > _SAME_SPACER_MM:
        raise InputError(Message("join.other-spacer", place=record.place(), spacer_mm=spacer_mm, planned_mm=planned_mm))
    return None
