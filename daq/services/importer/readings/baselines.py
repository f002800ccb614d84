"""From raw thickness and force to set and retention, each specimen against its own baseline."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.readings.conditions import Condition
from daq.services.importer.readings.records import Record
from daq.services.importer.readings.shares import HIGHEST, LOWEST

_SQUEEZE_RANGE = (0.02, 0.8)
_BASELINE_SPREAD = 0.25  # of the mean; points that differ by more are not one specimen's
_NEARLY_CORD = 0.15


def set_from_thickness(records: list[Record], hints: Hints, log: ImportLog) -> list[Record]:
    converted = []
    for record, first_mm in _with_baselines(records, hints.cord_mm, "thickness", log):
        spacer_mm = record.spacer_mm or hints.spacer_mm
        if spacer_mm is None:
            raise InputError(
                f"{record.table.sheet.place(header=record.column.header)}: set cannot be worked out from thickness "
                "without the height that the seals were squeezed to. Give it, as in --spacer 1.85mm."
            )
        if not first_mm * (1 - _SQUEEZE_RANGE[1]) <= spacer_mm <= first_mm * (1 - _SQUEEZE_RANGE[0]):
            raise InputError(
                f"{record.place()}: a spacer of {spacer_mm:g} mm does not fit a seal {first_mm:.4g} mm thick. "
                "Check --spacer and the unit of the column."
            )
        if hints.cord_mm and abs(first_mm / hints.cord_mm - 1) > _NEARLY_CORD:
            raise InputError(
                f"{record.place()}: its baseline of {first_mm:.4g} mm is far from the cord of {hints.cord_mm:g} mm. "
                "Check --cord and the baseline."
            )
        compression_set = (first_mm - record.value) / (first_mm - spacer_mm)
        if not LOWEST <= compression_set <= HIGHEST:
            raise InputError(
                f"{record.place()}: {record.value:g} mm cannot be right for a seal that began at {first_mm:.4g} mm and "
                f"was squeezed to {spacer_mm:g} mm. Correct the cell, its baseline or --spacer."
            )
        converted.append(record._replace(value=compression_set))
    if hints.spacer_mm and not any(record.spacer_mm for record in records):
        log.tell("Spacer", f"{hints.spacer_mm:g} mm")
    return converted


def retention_from_force(records: list[Record], log: ImportLog) -> list[Record]:
    converted = []
    for record, first_n in _with_baselines(records, None, "force", log):
        # A gauge may give compression as a negative force; the sign cancels.
        if not first_n or not 0 <= record.value / first_n <= HIGHEST:
            raise InputError(
                f"{record.place()}: {record.value:g} N cannot be right for a seal that began at {first_n:.4g} N. "
                "Correct the cell or its baseline."
            )
        converted.append(record._replace(value=record.value / first_n))
    return converted


def _with_baselines(
    records: list[Record], nominal: float | None, noun: str, log: ImportLog
) -> Iterator[tuple[Record, float]]:
    """Each aged record with its baseline."""
    aged = [record for record in records if record.time_d > 0]
    conditions = {record.condition for record in aged}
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
        _check_agreement(own, bool(specimen) or noun == "thickness")
    means = {key: fmean(record.value for record in own) for key, own in unaged.items()}

    def own_baseline(record: Record) -> float | None:
        if record.first is not None and not record.specimen:
            return record.first
        by_name = means.get((None, record.specimen)) if len(ovens_of[record.specimen]) == 1 else None
        return means.get((record.condition, record.specimen), by_name)

    lacking = [record for record in aged if own_baseline(record) is None]
    shared = nominal
    if lacking and len(lacking) == len(aged) and means:
        shared = fmean(record.value for record in records if record.time_d == 0)
    if lacking and shared is None:
        who = f"specimen {quoted(lacking[0].specimen)}" if lacking[0].specimen else "this reading"
        cure = ", or give the nominal thickness, as in --cord 2.5mm" if noun == "thickness" else ""
        raise InputError(f"{lacking[0].place()}: {who} has no baseline. Add its {noun} at time 0{cure}.")
    if lacking:
        log.warn(
            "shared-baseline",
            f"{'All' if len(lacking) == len(aged) else 'Some'} readings of {noun} have no baseline of their own and "
            f"are set against {shared:.4g} {'mm' if noun == 'thickness' else 'N'}. "
            "Seals that began otherwise are misjudged.",
        )
    elif any(not specimen and len(own) > 1 and not own[0].is_point for (_, specimen), own in unaged.items()):
        log.warn(
            "shared-baseline",
            f"No specimens are named, so each reading of {noun} is set against its group's mean baseline. "
            "Add a specimen column if the same seals were measured each time.",
        )
    if len(lacking) < len(aged) and "Baseline" not in log.facts:
        log.tell("Baseline", f"each {'specimen' if aged[0].specimen else 'group'}'s readings at time 0")
    for record in aged:
        own_value = own_baseline(record)
        yield record, own_value if own_value is not None else shared or 0.0


def _check_agreement(points: list[Record], should_agree: bool) -> None:
    middle = sorted(point.value for point in points)[len(points) // 2]
    farthest = max(points, key=lambda point: abs(point.value - middle))
    if abs(farthest.value - middle) > abs(middle) * (_BASELINE_SPREAD if should_agree else 2):
        raise InputError(
            f"{farthest.place()}: {farthest.value:g} is far from the {middle:g} in the same baseline. Correct the cell."
        )
