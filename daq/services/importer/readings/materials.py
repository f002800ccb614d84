"""Setting records apart by material and lot, and taking up humidity where it is a stress."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from analysis.humidity import MIN_SPAN_PERCENT
from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.conditions import Field
from daq.services.importer.readings.records import Record, by_field
from daq.text.message import Message

MAX_MATERIALS = 12
_SAME_CHAMBER_PERCENT = 4.0
_DAMP_PERCENT = 70.0  # more than a room has


class MaterialName(NamedTuple):
    """What has a life of its own: a compound, or one of its lots. Both are empty in a table of one material."""

    compound: str = ""
    lot: str = ""
    own: str = ""  # a name that is not made of those two

    def __str__(self) -> str:
        return self.own or f"{self.compound} {self.lot}".strip()


def by_material(records: list[Record], log: ImportLog) -> dict[MaterialName, list[Record]]:
    """Gives the records of each material, or of each of its lots, in the table's order."""
    compounds: dict[str, list[Record]] = defaultdict(list)
    several = len({record.factors.material for record in records} - {""}) > 1
    for record in records:
        compounds[_named(record, record.factors.material, Role.MATERIAL) if several else ""].append(record)
    found: dict[MaterialName, list[Record]] = defaultdict(list)
    for compound, own in compounds.items():
        has_lots = _has_lots(own)
        for record in own:
            lot = _named(record, record.factors.lot, Role.LOT) if has_lots else ""
            found[MaterialName(compound or (record.factors.material if has_lots else ""), lot)].append(record)
    for each in by_field(records) if len(found) > 1 else ():
        _note_columns(
            each, [Role.MATERIAL] * several + [Role.LOT] * any(name.lot for name in found), Topic.MATERIAL, log
        )
    if len(found) > MAX_MATERIALS:
        path = records[0].table.sheet.path
        raise InputError(Message("import.too-many-materials", path=path, count=len(found), most=MAX_MATERIALS))
    return found


def _named(record: Record, name: str, role: Role) -> str:
    if not name:
        raise InputError(Message("import.reading-without-factor", place=record.place(), role=role.value))
    return name


def _note_columns(own: Field, roles: list[Role], topic: Topic, log: ImportLog) -> None:
    for key in (key for role in roles for key in own.stubs.having(role)):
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
    spans = sorted((min(days for _, days in own), max(days for _, days in own)) for own in times.values())
    overlap = any(later[0] <= earlier[1] for earlier, later in pairwise(spans))
    return overlap and sum(is_followed) > len(times) / 2


def settle_humidities(records: list[Record], log: ImportLog) -> None:
    """Gives each record its chamber's humidity in place of the measured one, or none if that is only the room's."""
    known = sorted({percent for each in records if (percent := each.factors.humidity_percent) is not None})
    if len(known) < 2:
        return
    settings: Mapping[float | None, float] = _settings(known)
    if known[-1] < _DAMP_PERCENT and all(b - a < MIN_SPAN_PERCENT for a, b in pairwise(known)):
        log.note(Topic.LEFT_OUT, Message("import.room-humidity", low=known[0], high=known[-1]))
        settings = {}
    elif len(aged := {settings.get(each.factors.humidity_percent) for each in records if each.time_d > 0}) == 1:
        settings = dict.fromkeys(known, only) if (only := aged.pop()) is not None else {}  # the baselines' too
    factors = {record.factors for record in records}
    settled = {each: each._replace(humidity_percent=settings.get(each.humidity_percent)) for each in factors}
    for record in records:
        record.factors = settled[record.factors]


def take_up_humidity(records: list[Record], log: ImportLog) -> None:
    """Makes humidity part of each record's condition, if the aged specimens met humidities that differ."""
    aged = [record for record in records if record.time_d > 0]
    humidities = {record.factors.humidity_percent for record in aged}
    known = sorted(percent for percent in humidities if percent is not None)
    if not known or known[-1] - known[0] < MIN_SPAN_PERCENT:
        if known and known[0] >= _DAMP_PERCENT:
            log.warn("one-humidity", Message("import.one-humidity", percent=fmean(known)))
        return
    for record in aged:
        if record.factors.humidity_percent is None:
            raise InputError(Message("import.reading-without-factor", place=record.place(), role=Role.HUMIDITY.value))
    for own in by_field(aged):
        _note_columns(own, [Role.HUMIDITY], Topic.HUMIDITY, log)
    settings = _settings(known)
    log.note(Topic.HUMIDITY, Message("import.humidities", percents=listed(f"{each:g}" for each in settings.values())))
    for record in records:
        record.condition = record.condition._replace(humidity_percent=settings.get(record.factors.humidity_percent))


def _settings(humidities: Collection[float]) -> dict[float | None, float]:
    """Merges close humidities, such as 84.6 and 85.2 %. As two chambers, they would make the bound too tight."""
    clusters: list[list[float]] = []
    for percent in humidities:
        if clusters and percent - clusters[-1][0] <= _SAME_CHAMBER_PERCENT:
            clusters[-1].append(percent)
        else:
            clusters.append([percent])
    return {percent: round(fmean(cluster), 1) for cluster in clusters for percent in cluster}
