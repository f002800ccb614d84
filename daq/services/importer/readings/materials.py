"""Setting records apart by material and lot, and taking up humidity where it is a stress."""

from collections import defaultdict
from collections.abc import Collection
from statistics import fmean

from analysis.humidity import MIN_SPAN_PERCENT
from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.keys import key_columns
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.factors import MaterialName
from daq.services.importer.readings.records import Record
from daq.text.message import Message

MAX_MATERIALS = 12
_SAME_CHAMBER_PERCENT = 4.0
_DAMP_PERCENT = 70.0  # more than a room has


def by_material(records: list[Record], log: ImportLog) -> dict[MaterialName, list[Record]]:
    """Gives the records of each material, or of each of its lots, in the table's order."""
    compounds: dict[str, list[Record]] = defaultdict(list)
    several = len({record.factors.material for record in records} - {""}) > 1
    for record in records:
        compounds[_named(record, record.factors.material, Role.MATERIAL, log) if several else ""].append(record)
    found: dict[MaterialName, list[Record]] = defaultdict(list)
    for compound, own in compounds.items():
        has_lots = _has_lots(own)
        for record in own:
            lot = _named(record, record.factors.lot, Role.LOT, log) if has_lots else ""
            found[MaterialName(compound or (record.factors.material if has_lots else ""), lot)].append(record)
    if len(found) > MAX_MATERIALS:
        path = records[0].table.sheet.path
        raise InputError(Message("import.too-many-materials", path=path, count=len(found), most=MAX_MATERIALS))
    return found


def _named(record: Record, name: str, role: Role, log: ImportLog) -> str:
    if not name:
        raise InputError(Message("import.reading-without-factor", place=record.place(), role=role.value))
    _note_column(record, role, Topic.MATERIAL, log)
    return name


def _note_column(record: Record, role: Role, topic: Topic, log: ImportLog) -> None:
    for key in key_columns(record.table, role):
        if key.header not in log.used_headers:
            log.use(key.header)
            log.note(topic, Message("import.column", header=quoted(key.header)))


def _has_lots(records: list[Record]) -> bool:
    """A "batch" can also be the specimens of one inspection. A lot is followed through time."""
    times = defaultdict(set)
    for record in records:
        if record.factors.lot and record.time_d > 0:
            times[record.factors.lot].add((record.condition.temperature_c, record.time_d))
    is_followed = [
        len({celsius for celsius, _ in own}) > 1 and len({days for _, days in own}) > 1 for own in times.values()
    ]
    return len(times) > 1 and sum(is_followed) > len(times) / 2


def with_humidity(records: list[Record], log: ImportLog) -> list[Record]:
    """Makes humidity part of each record's condition, if the aged specimens met humidities that differ."""
    aged = [record for record in records if record.time_d > 0]
    humidities = {record.factors.humidity_percent for record in aged}
    known = sorted(percent for percent in humidities if percent is not None)
    if not known or known[-1] - known[0] < MIN_SPAN_PERCENT:
        if known and known[0] >= _DAMP_PERCENT:
            log.warn("one-humidity", Message("import.one-humidity", percent=fmean(known)))
        return records
    for record in aged:
        if record.factors.humidity_percent is None:
            raise InputError(Message("import.reading-without-factor", place=record.place(), role=Role.HUMIDITY.value))
        _note_column(record, Role.HUMIDITY, Topic.HUMIDITY, log)
    settings = _settings(known)
    log.note(Topic.HUMIDITY, Message("import.humidities", percents=listed(f"{each:g}" for each in settings.values())))
    return [
        record._replace(
            condition=record.condition._replace(humidity_percent=settings.get(record.factors.humidity_percent))
        )
        for record in records
    ]


def _settings(humidities: Collection[float]) -> dict[float | None, float]:
    """Merges close humidities, such as 84.6 and 85.2 %. As two chambers, they would make the bound too tight."""
    clusters: list[list[float]] = []
    for percent in humidities:
        if clusters and percent - clusters[-1][0] <= _SAME_CHAMBER_PERCENT:
            clusters[-1].append(percent)
        else:
            clusters.append([percent])
    return {percent: round(fmean(cluster), 1) for cluster in clusters for percent in cluster}
