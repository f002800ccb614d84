"""Adding the readings of seals that have aged in store."""

from collections.abc import Iterator
from dataclasses import replace

from config.errors import InputError
from config.properties import SPACER, Property
from daq.rules.stored_seals import StoredResult, stored_results
from daq.services.corrections.amend import Amender
from daq.services.importer.import_log import Topic, listed
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings import properties
from daq.services.importer.readings.records import Record
from daq.services.importer.readings.series import results_of
from daq.services.inspection.ranges import property_error
from daq.services.joining.lab_table import LabTable, needs_original
from daq.store.kinds import AmendmentType
from daq.text.message import Message

MAX_STORED_RESULTS = 2000
_WARMEST_STORE_C = 50.0
_LIKE_SPACER = 0.05


def read_stored_seals(table: LabTable) -> list[StoredResult]:
    """Reads each of the plan's properties that the table has."""
    if table.plan.cycles:
        raise InputError(Message("join.constant-only"))
    wanted = [measured for measured in table.plan.properties.values() if measured.name != SPACER]
    found = [(measured, table.columns_of(measured, prefer_raw=False)) for measured in wanted]
    results = [result for measured, columns in found if columns for result in _results(table, measured, columns)]
    if not results:
        names = listed(measured.limit_name for measured in wanted)
        raise InputError(Message("join.no-stored-property", path=table.path, names=names, headers=table.headers))
    table.note_what_was_left()
    return results


def add_stored_seals(amender: Amender, table: LabTable, results: list[StoredResult]) -> None:
    earlier = stored_results(amender.timeline)
    if len(earlier) + len(results) > MAX_STORED_RESULTS:
        raise InputError(Message("join.too-many-stored", file=table.path, most=MAX_STORED_RESULTS))
    known = {_identity(each): each for each in earlier}
    for result in results:
        if result.time_d and (twin := known.get(_identity(result))):
            raise InputError(Message("join.stored-twice", place=result.source, earlier=twin.source))
    rows = [result._asdict() for result in results if _identity(result) not in known]
    amender.make(
        AmendmentType.STORED_SEALS,
        None,
        name=table.path.name,
        facts={"rows": rows, "warnings": table.warnings_on_record()},
    )


def _identity(result: StoredResult) -> tuple[object, ...]:
    return result.material, result.specimen, result.quantity, result.time_d


def _results(table: LabTable, measured: Property, found: properties.Property) -> Iterator[StoredResult]:
    plan = table.plan
    records = table.records_of(measured, found)
    for material in plan.materials:
        own = [record for record in records if table.material_of(record) == material]
        if found.role is Role.THICKNESS:
            own = [_with_its_spacer(table, record, material) for record in own]
        results = results_of(found, own, table.log) if own else []
        aged = [record for record in results if record.time_d]
        for record in aged:
            if (record.condition.temperature_c or 0.0) > _WARMEST_STORE_C:
                celsius = record.condition.temperature_c
                raise InputError(Message("join.no-store", place=record.place(), celsius=celsius, most=_WARMEST_STORE_C))
            yield _result(table, measured, found, material, record, record)
        if measured.result == "level" and aged:
            originals = list(_originals(measured, results, aged))
            if not measured.destructive and needs_original(plan, material, measured):
                _refuse_missing_originals(measured, aged, [seal for _, seal in originals])
            yield from (_result(table, measured, found, material, record, seal) for record, seal in originals)


def _with_its_spacer(table: LabTable, record: Record, material: str) -> Record:
    """Takes the plan's spacer where none is given, and warns of one that squeezes quite otherwise."""
    planned_mm = table.plan.materials[material].spacer_mm
    spacer_mm = record.spacer_mm or table.hints.spacer_mm
    if spacer_mm is None:
        table.log.note(Topic.SPACER, Message("join.plans-spacer", spacer_mm=planned_mm))
    elif abs(spacer_mm / planned_mm - 1) > _LIKE_SPACER:
        table.log.warn("imported-value", Message("join.unlike-spacer", planned_mm=planned_mm))
    return replace(record, spacer_mm=spacer_mm or planned_mm)


def _originals(measured: Property, results: list[Record], aged: list[Record]) -> Iterator[tuple[Record, Record]]:
    """Gives each value at time zero, with an aged reading of the same seal, or else of any."""
    for record in (record for record in results if not record.time_d):
        namesakes = [each for each in aged if record.specimen and each.specimen == record.specimen]
        in_its_store = [each for each in namesakes if each.condition == record.condition]
        if in_its_store or len({each.condition for each in namesakes}) == 1:
            yield record, (in_its_store or namesakes)[0]
        elif measured.destructive or not namesakes:
            yield record, replace(aged[0], specimen=record.specimen)


def _refuse_missing_originals(measured: Property, aged: list[Record], with_original: list[Record]) -> None:
    known = {(record.condition, record.specimen) for record in with_original if record.specimen}
    for record in aged:
        if (record.condition, record.specimen) not in known:
            raise InputError(Message("join.stored-without-original", place=record.place(), name=measured.label))


def _result(
    table: LabTable, measured: Property, found: properties.Property, material: str, record: Record, seal: Record
) -> StoredResult:
    """`seal` is the aged reading whose name and store the record shares."""
    value = 1 - record.value if found.name == "retention" else record.value
    if measured.result == "level" and (why := property_error(measured, value)):
        raise InputError(Message("join.impossible-value", place=record.place(), why=why))
    source = table.source_of(record.place())
    # A broken specimen is never measured again, whatever its label.
    label = source if measured.destructive or not seal.specimen else f"{seal.condition.group} {seal.specimen}".strip()
    celsius = seal.condition.temperature_c or 0.0
    humidity = table.plan.storage.humidity
    percent = None if humidity is None else seal.factors.humidity_percent or 100 * humidity
    name = f"{label} ({celsius:g} °C)"
    return StoredResult(material, name, measured.name, celsius, percent, record.time_d, value, source)
