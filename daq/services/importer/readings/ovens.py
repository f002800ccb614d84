"""Which readings shared an oven, and which were never in one."""

from collections import defaultdict
from statistics import fmean

from config.errors import InputError
from config.group import WARMEST_ROOM_C
from daq.services.importer.account import CellRole, Use
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.vocabulary import UNAGED
from daq.services.importer.readings.conditions import Condition
from daq.services.importer.readings.records import Record, mark
from daq.text.message import Message

_SAME_OVEN_K = 2.0


def without_unaged_controls(records: list[Record], log: ImportLog) -> list[Record]:
    """Leaves out rows from a room that have a time but are called unaged. As a reference group they would mislead."""

    def is_control(record: Record) -> bool:
        celsius = record.condition.temperature_c
        if not record.time_d or celsius is None or celsius > WARMEST_ROOM_C:
            return False
        return bool(UNAGED.search(f"{record.condition.group} {record.specimen} {record.oven}".lower()))

    controls = list(filter(is_control, records))
    if len(controls) in (0, len(records)):
        return records
    log.warn("unaged-controls", Message("import.unaged-controls", place=controls[0].row_place()))
    mark(controls, Use(CellRole.LEFT_OUT, Message("import.is-unaged-control")), log)
    return [record for record in records if not is_control(record)]


def settle_rooms(records: list[Record], log: ImportLog) -> None:
    """Warns of a reference group whose temperature is assumed. Where none aged in the room, it only means unaged."""
    in_room = [record for record in records if record.is_room_assumed]
    if aged := next((record for record in in_room if record.time_d > 0), None):
        celsius = aged.condition.temperature_c
        log.warn("room-assumed", Message("import.room-assumed", place=aged.row_place(), celsius=celsius))
        return
    for record in in_room:
        record.condition = record.condition._replace(temperature_c=None)


def split_namesakes(records: list[Record]) -> None:
    """Splits a group that is in two ovens at one time into two groups. At different times, it has been moved."""
    ovens: dict[tuple[Condition, float], set[str]] = defaultdict(set)
    for record in records:
        if record.oven and record.time_d > 0:
            ovens[record.condition, record.time_d].add(record.oven)
    if namesakes := {condition for (condition, _), names in ovens.items() if len(names) > 1}:
        for record in records:
            if record.condition in namesakes:
                record.condition = record.condition._replace(group=f"{record.condition.group} {record.oven}")


def merge_close_temperatures(records: list[Record], log: ImportLog) -> None:
    """Merges close temperatures, such as 89.9 and 90.1 °C. As two ovens, they would make the bound too tight."""
    aged = [r.condition.temperature_c for r in records if r.time_d > 0 and r.condition.temperature_c is not None]
    clusters: list[list[float]] = []
    for temperature_c in sorted(aged):
        if clusters and temperature_c - clusters[-1][-1] < _SAME_OVEN_K:
            clusters[-1].append(temperature_c)
        else:
            clusters.append([temperature_c])
    means: dict[float | None, float] = {}
    for cluster in (cluster for cluster in clusters if cluster[0] != cluster[-1]):
        if cluster[-1] - cluster[0] > 2.5 * _SAME_OVEN_K:
            raise InputError(
                Message(
                    "import.logged-temperatures", path=records[0].table.sheet.path, low=cluster[0], high=cluster[-1]
                )
            )
        means |= dict.fromkeys(cluster, round(fmean(cluster), 2))
        log.warn(
            "close-temperatures",
            Message("import.close-temperatures", low=cluster[0], high=cluster[-1], mean=means[cluster[0]]),
        )
    for record in records if means else ():
        if record.condition.temperature_c in means:
            record.condition = record.condition._replace(temperature_c=means[record.condition.temperature_c])
