"""From raw thickness and force to set and retention, each specimen against its own baseline."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from config.errors import InputError
from config.group import WARMEST_ROOM_C
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.conditions import Condition
from daq.services.importer.readings.records import Record
from daq.services.importer.readings.shares import HIGHEST, LOWEST
from daq.text.message import Message

_SQUEEZE_RANGE = (0.02, 0.8)
_BASELINE_SPREAD = 0.25  # of the mean; points that differ by more are not one specimen's
_NEARLY_CORD = 0.15


def set_from_thickness(records: list[Record], hints: Hints, log: ImportLog) -> list[Record]:
    converted = []
    for record, first_mm in _with_baselines(records, hints.cord_mm, Role.THICKNESS, log):
        spacer_mm = record.spacer_mm or hints.spacer_mm
        if spacer_mm is None:
            raise InputError(Message("import.no-spacer", place=record.table.sheet.place(header=record.column.header)))
        if not first_mm * (1 - _SQUEEZE_RANGE[1]) <= spacer_mm <= first_mm * (1 - _SQUEEZE_RANGE[0]):
            raise InputError(
                Message("import.spacer-does-not-fit", place=record.place(), spacer_mm=spacer_mm, baseline_mm=first_mm)
            )
        if hints.cord_mm and abs(first_mm / hints.cord_mm - 1) > _NEARLY_CORD:
            raise InputError(
                Message(
                    "import.baseline-far-from-cord", place=record.place(), baseline_mm=first_mm, cord_mm=hints.cord_mm
                )
            )
        compression_set = (first_mm - record.value) / (first_mm - spacer_mm)
        if not LOWEST <= compression_set <= HIGHEST:
            raise InputError(
                Message(
                    "import.impossible-thickness",
                    place=record.place(),
                    value=record.value,
                    baseline_mm=first_mm,
                    spacer_mm=spacer_mm,
                )
            )
        converted.append(replace(record, value=compression_set))
    if hints.spacer_mm and not any(record.spacer_mm for record in records):
        log.note(Topic.SPACER, Message("import.spacer", spacer_mm=hints.spacer_mm))
    return converted


def retention_from_force(records: list[Record], log: ImportLog) -> list[Record]:
    converted = []
    for record, first_n in _with_baselines(records, None, Role.FORCE, log):
        # A gauge may give compression as a negative force; the sign cancels.
        if not first_n or not 0 <= record.value / first_n <= HIGHEST:
            raise InputError(
                Message("import.impossible-force", place=record.place(), value=record.value, baseline_n=first_n)
            )
        converted.append(replace(record, value=record.value / first_n))
    return converted


def _with_baselines(
    records: list[Record], nominal: float | None, role: Role, log: ImportLog
) -> Iterator[tuple[Record, float]]:
    """Gives each aged record with its baseline."""
    aged = [record for record in records if record.time_d > 0]
    conditions = {record.condition for record in aged}
    labelled = conditions & {record.condition for record in records if record.time_d == 0}
    if labelled != conditions and all((each.temperature_c or 0) <= WARMEST_ROOM_C for each in labelled):
        conditions = set()  # all baselines were taken in the room, and so are not only those of its reference group
    ovens_of: dict[str, set[Condition]] = defaultdict(set)
    for record in aged:
        ovens_of[record.specimen].add(record.condition)
    unaged: dict[tuple[Condition | None, str], list[Record]] = defaultdict(list)
    for record in records:
        if record.time_d == 0:
            # A baseline may be labelled with the room's temperature, or none. It then goes by the specimen's name.
            condition = record.condition if record.condition in conditions else None
            unaged[condition, record.specimen].append(record)
    for (_, specimen), own in unaged.items():
        _check_agreement(own, bool(specimen) or role is Role.THICKNESS)
    means = {key: fmean(record.value for record in own) for key, own in unaged.items()}

    beside: dict[tuple[Condition, str, float], list[float]] = defaultdict(list)
    for record in aged:
        if record.first is not None:
            beside[record.condition, record.specimen, record.time_d].append(record.first)

    def own_baseline(record: Record) -> float | None:
        if record.first is not None:  # fresh specimens may be numbered alike at each time
            return fmean(beside[record.condition, record.specimen, record.time_d]) if record.specimen else record.first
        by_name = means.get((None, record.specimen)) if len(ovens_of[record.specimen]) == 1 else None
        return means.get((record.condition, record.specimen), by_name)

    lacking = [record for record in aged if own_baseline(record) is None]
    shared = nominal
    if lacking and len(lacking) == len(aged) and means:
        shared = fmean(record.value for record in records if record.time_d == 0)
    if lacking and shared is None:
        raise InputError(_no_baseline(lacking[0], role))
    if lacking:
        log.warn("shared-baseline", _shared_baseline(role, shared or 0.0, is_for_all=len(lacking) == len(aged)))
    elif any(not specimen and len(own) > 1 and not own[0].is_point for (_, specimen), own in unaged.items()):
        log.warn(
            "shared-baseline",
            Message("import.group-baseline", quantity=role.value),
        )
    if len(lacking) < len(aged) and Topic.BASELINE not in log.facts:
        if aged[0].specimen:
            log.note(Topic.BASELINE, Message("import.baseline-by-specimen"))
        else:
            log.note(Topic.BASELINE, Message("import.baseline-by-group"))
    for record in aged:
        own_value = own_baseline(record)
        yield record, own_value if own_value is not None else shared or 0.0


def _no_baseline(record: Record, role: Role) -> Message:
    is_thickness = role is Role.THICKNESS
    cure = Message("import.add-baseline-thickness") if is_thickness else Message("import.add-baseline-force")
    if record.specimen:
        return Message(
            "import.specimen-without-baseline", place=record.place(), specimen=quoted(record.specimen), cure=cure
        )
    return Message("import.reading-without-baseline", place=record.place(), cure=cure)


def _shared_baseline(role: Role, baseline: float, *, is_for_all: bool) -> Message:
    unit = "mm" if role is Role.THICKNESS else "N"
    if is_for_all:
        return Message("import.all-share-a-baseline", quantity=role.value, baseline=baseline, unit=unit)
    return Message("import.some-share-a-baseline", quantity=role.value, baseline=baseline, unit=unit)


def _check_agreement(points: list[Record], should_agree: bool) -> None:
    middle = sorted(point.value for point in points)[len(points) // 2]
    farthest = max(points, key=lambda point: abs(point.value - middle))
    if abs(farthest.value - middle) > abs(middle) * (_BASELINE_SPREAD if should_agree else 2):
        raise InputError(
            Message("import.baseline-points-disagree", place=farthest.place(), value=farthest.value, middle=middle)
        )
