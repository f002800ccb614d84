"""Which of a group's specimens each number of a table was measured on, and at which inspection."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from config.errors import InputError
from config.group import Group
from config.plan import Plan
from config.properties import SPACER
from config.specimens import UNAGED
from daq.rules.procedure import BASELINE
from daq.rules.results import MeasurementKey
from daq.services.importer.cells.sheet import quoted
from daq.services.joining.lab_table import needs_original
from daq.services.joining.raw_values import RawValue
from daq.text.message import Message


class _Piece(NamedTuple):
    """A specimen as the table knows it."""

    label: str
    time_d: float | None = None  # of a fresh one, whose label may come again at other times
    row: int | None = None  # of one without a label


@dataclass(frozen=True)
class ImportedGroup:
    """What a table holds of one group."""

    group: Group
    times_d: list[float]  # of the inspections that it has had
    points: dict[MeasurementKey, list[RawValue]]
    labels: dict[str, str]  # what the table calls each specimen that is still to be measured, if not as the plan does

    @property
    def ages(self) -> list[timedelta]:
        return [timedelta(days=days) for days in self.times_d]

    @property
    def last_age(self) -> timedelta:
        return max(self.ages, default=timedelta())


def imported_group(path: Path, plan: Plan, group: Group, values: list[RawValue]) -> ImportedGroup:
    """Gives each of a group's values its specimen and inspection."""
    times_d = sorted({value.record.time_d for value in values if not value.is_original})
    points: dict[MeasurementKey, list[RawValue]] = defaultdict(list)
    labels = {}
    for material in plan.materials_of(group):
        own = [value for value in values if value.material == material]
        pieces = _fresh_pieces(plan, own) if plan.fresh else _reused_pieces(own)
        for batch, in_batch in _batches(plan, group, pieces, times_d).items():
            for piece, name in _names(path, plan, group, material, batch, in_batch).items():
                if piece.label != name and (batch is None or batch > len(times_d)):
                    labels[name] = piece.label or str(Message("import.rows", count=1, rows=piece.row))
                for value in pieces[piece]:
                    inspection = BASELINE if value.is_original else times_d.index(value.record.time_d) + 1
                    points[MeasurementKey(name, inspection, value.quantity)].append(value)
    return ImportedGroup(group, times_d, {key: _without_repeats(own) for key, own in points.items()}, labels)


def refuse_missing_originals(path: Path, plan: Plan, imported: ImportedGroup, inspections: int) -> None:
    """Raises if a specimen that has been measured, or is still to be, lacks a value that only a new one can give."""
    measured = {key.specimen: points[0].record for key, points in reversed(imported.points.items())}
    for specimen in plan.specimens_in(imported.group).values():
        is_to_come = specimen.batch is None or len(imported.times_d) < specimen.batch <= inspections
        if specimen.batch == UNAGED or not (is_to_come or specimen.name in measured):
            continue
        for each in plan.properties.values():
            is_needed = each.name == SPACER or needs_original(plan, specimen.material, each)
            if is_needed and not each.destructive and (specimen.name, BASELINE, each.name) not in imported.points:
                if specimen.name in measured:
                    place = measured[specimen.name].row_place()
                    raise InputError(Message("join.no-original", place=place, name=each.label))
                raise InputError(
                    Message(
                        "join.no-original-of-those-to-come",
                        path=path,
                        name=each.label,
                        group=specimen.group_name,
                        specimen=specimen.name,
                    )
                )


def _reused_pieces(values: list[RawValue]) -> dict[_Piece, list[RawValue]]:
    pieces: dict[_Piece, list[RawValue]] = defaultdict(list)
    for value in values:
        if not value.record.specimen:
            raise InputError(Message("join.specimen-not-named", place=value.place))
        pieces[_Piece(value.record.specimen)].append(value)
    return pieces


def _fresh_pieces(plan: Plan, values: list[RawValue]) -> dict[_Piece, list[RawValue]]:
    pieces: dict[_Piece, list[RawValue]] = defaultdict(list)
    for value in values:
        record = value.record
        pieces[_Piece(record.specimen, record.time_d, None if record.specimen else record.row)].append(value)
    # Original values in a row of their own go with the one aged specimen of that label.
    aged: dict[str, list[_Piece]] = defaultdict(list)
    for piece in pieces:
        if piece.time_d and piece.label:
            aged[piece.label].append(piece)
    for new in [piece for piece in pieces if not piece.time_d and not _is_unaged(plan, pieces[piece])]:
        if len(aged[new.label]) == 1:
            pieces[aged[new.label][0]] += pieces.pop(new)
    return pieces


def _is_unaged(plan: Plan, values: list[RawValue]) -> bool:
    return any(value.is_original and plan.properties[value.quantity].destructive for value in values)


def _batches(
    plan: Plan, group: Group, pieces: dict[_Piece, list[RawValue]], times_d: list[float]
) -> dict[int | None, list[_Piece]]:
    """Sorts the specimens into the plan's batches. Those not yet tested go by their planned times, or else in order."""
    if not plan.fresh:
        return {None: list(pieces)}
    batches: dict[int | None, list[_Piece]] = defaultdict(list)
    untested = []
    for piece, values in pieces.items():
        if _is_unaged(plan, values):
            batches[UNAGED].append(piece)
        elif all(value.is_original for value in values):
            untested.append(piece)
        else:
            batches[times_d.index(piece.time_d or 0.0) + 1].append(piece)
    last = len(times_d)
    # A specimen without a reading at an inspection that is past was lost or spoilt, and fills no later place.
    for piece in [piece for piece in untested if piece.time_d in times_d]:
        batches[times_d.index(piece.time_d or 0.0) + 1].append(piece)
        untested.remove(piece)
    planned_d = sorted({piece.time_d or 0.0 for piece in untested})
    for place, piece in enumerate(sorted(untested, key=lambda piece: piece.time_d or 0.0)):
        in_order = place // (group.specimens or plan.specimens.number)
        batches[last + 1 + (planned_d.index(piece.time_d or 0.0) if all(planned_d) else in_order)].append(piece)
    return batches


def _names(
    path: Path, plan: Plan, group: Group, material: str, batch: int | None, pieces: list[_Piece]
) -> dict[_Piece, str]:
    """Gives the plan's names to one batch: those that the table uses already, or else in the table's order."""
    names = [
        each.name for each in plan.specimens_in(group).values() if (each.material, each.batch) == (material, batch)
    ]
    if not names:
        raise InputError(Message("join.too-few-batches", path=path, group=group.name, least=batch))
    if len(pieces) > len(names) or (batch is None and len(pieces) < len(names)):
        raise InputError(
            Message(
                "join.other-number",
                path=path,
                group=group.name,
                material=material,
                count=len(pieces),
                planned=len(names),
            )
        )
    if all(piece.label in names for piece in pieces):
        return {piece: piece.label for piece in pieces}
    if mixed := next(
        (piece.label for piece, name in zip(pieces, names, strict=False) if _is_anothers(plan, piece, name)), None
    ):
        raise InputError(Message("join.label-is-anothers", path=path, label=quoted(mixed), group=group.name))
    return dict(zip(pieces, names, strict=False))


def _is_anothers(plan: Plan, piece: _Piece, name: str) -> bool:
    """Whether its label is the plan's name for another specimen, so that the operator would take the wrong one."""
    return piece.label != name and plan.find_specimen(piece.label) is not None


def _without_repeats(values: list[RawValue]) -> list[RawValue]:
    """Takes once a baseline or a spacer that stands again beside each reading. Refuses one that changes on the way."""
    rows = {(id(each.record.table), each.record.row): each for each in reversed(values) if not each.has_own_cell}
    by_time: dict[float, list[RawValue]] = defaultdict(list)
    for value in reversed(rows.values()):
        by_time[value.record.time_d].append(value)
    own = [each for each in values if each.has_own_cell]
    points = own or max(by_time.values(), key=len)
    numbers = [each.value for each in points]
    for value in reversed(rows.values()):
        # Beside points of its own, a repeated value may be their mean.
        if not (min(numbers) <= value.value <= max(numbers) if own else value.value in numbers):
            raise InputError(Message("join.original-changes", place=value.place, value=value.value, first=numbers[0]))
    return points if own or len(set(numbers)) > 1 else points[:1]
