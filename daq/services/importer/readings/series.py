"""One property's records, made into a series for each material."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from statistics import fmean, median

import numpy as np
from numpy.typing import ArrayLike

from analysis import Series
from analysis.readings import Scale
from daq.services.importer.cells.numbers import as_number
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.cells.units import is_per_cent
from daq.services.importer.import_log import ImportLog, Topic, celsius_listed, listed, rows_listed
from daq.services.importer.layout.vocabulary import KEPT, LOST, Role
from daq.services.importer.readings.baselines import retention_from_force, set_from_thickness
from daq.services.importer.readings.materials import MaterialName, by_material
from daq.services.importer.readings.properties import Property
from daq.services.importer.readings.records import Record
from daq.services.importer.readings.values import hinted_unit
from daq.text.message import Message

_SHARES = (Role.SET, Role.RETENTION, Role.FORCE_RETENTION)


def series_of(wanted: Property, records: list[Record], log: ImportLog) -> tuple[dict[MaterialName, Series], float]:
    """Gives a property's series for each material, and the factor that took the column's numbers to its scale."""
    scale: Scale = "loss" if wanted.name == "set" else "retention"
    factor = 1.0
    if wanted.role is None:
        scale, factor = _scale_of(wanted, records, log)
    results = {name: results_of(wanted, own, log) for name, own in by_material(records, log).items()}
    for name, own in results.items():
        _note_extent(own, name, log)
        if wanted.role in _SHARES:
            _check_direction(wanted, own, log)
    return {name: _as_series(wanted.name, scale, factor, own) for name, own in results.items()}, factor


def results_of(wanted: Property, records: list[Record], log: ImportLog) -> list[Record]:
    """Gives one record for each specimen and time, with raw thickness as set and raw force as retention."""
    if wanted.role is Role.THICKNESS:
        records = set_from_thickness(records, wanted.columns[0][0].hints, log)
    elif wanted.role is Role.FORCE:
        records = retention_from_force(records, log)
    return _average_points(records, wanted.role in (Role.THICKNESS, Role.FORCE), log)


def rises(temperature_c: ArrayLike, time_d: ArrayLike, value: ArrayLike) -> bool:
    """Whether values grow with time, judged within each temperature because hot ovens are often stopped early."""
    oven = np.unique(np.asarray(temperature_c), return_inverse=True)[1]
    time = np.asarray(time_d, dtype=float)
    from_middle = time - (np.bincount(oven, time) / np.bincount(oven))[oven]
    return bool(from_middle @ np.asarray(value, dtype=float) > 0)


def _records_rise(records: list[Record]) -> bool:
    return rises(*zip(*((r.condition.temperature_c or 0.0, r.time_d, r.value) for r in records), strict=True))


def _check_direction(wanted: Property, records: list[Record], log: ImportLog) -> None:
    """Warns of set that starts high and falls, which is retention under the wrong name, and of the reverse."""
    lost = [record.value if wanted.role is Role.SET else 1 - record.value for record in records]
    if median(lost) > 0.5 and len(lost) > 2 and _records_rise(records) != (wanted.role is Role.SET):
        log.warn("wrong-direction", _wrong_direction(wanted.role, quoted(wanted.first_column.header)))


def _wrong_direction(role: Role | None, header: str) -> Message:
    if role is Role.SET:
        return Message("import.set-falls", header=header)
    if role is Role.RETENTION:
        return Message("import.retention-rises", header=header)
    return Message("import.force-rises", header=header)


def _scale_of(wanted: Property, records: list[Record], log: ImportLog) -> tuple[Scale, float]:
    """Decides whether a column of some other property is a share lost, a share kept, or a level in its own unit."""
    table = records[0].table
    column = records[0].column
    values = [record.value for record in records]
    cell_units = {number.unit for row in records[0].field.rows if (number := as_number(row.cell(column.index)))}
    in_per_cent = any(map(is_per_cent, (hinted_unit(table, column, wanted.name) or column.heading.unit, *cell_units)))
    whole = 100 if in_per_cent else 1
    earliest = min(record.time_d for record in records)
    start = median(record.value for record in records if record.time_d == earliest) / whole
    rising = _records_rise(records)
    name = column.heading.name
    plain = not column.heading.unit or column.heading.unit == "fraction"
    within = max(map(abs, values)) < whole
    if (in_per_cent or (plain and re.search(LOST, name))) and within and rising and abs(start) < 0.5:
        log.note(Topic.PROPERTY, Message("import.growing-change"))
        return "loss", 1 / whole
    if in_per_cent and within and not rising and median(values) < 0:
        log.note(Topic.PROPERTY, Message("import.fall-from-initial"))
        return "loss", -1 / whole
    if (in_per_cent or plain) and re.search(KEPT, name) and 0.3 < start < 1.5:
        log.note(Topic.PROPERTY, Message("import.share-kept"))
        return "retention", 1 / whole
    log.note(Topic.PROPERTY, Message("import.rising-level") if rising else Message("import.falling-level"))
    return "raw", 1.0


def _average_points(records: list[Record], points_expected: bool, log: ImportLog) -> list[Record]:
    """Gives one record for each specimen and time. Points on one specimen are not independent readings."""
    together: dict[Hashable, list[Record]] = defaultdict(list)
    for at, record in enumerate(records):
        # Points across a row of an unnamed specimen are that row's. Those down a column are all one specimen's.
        line = record.specimen or (record.is_point and (record.section, None if record.field.is_alone else record.row))
        same_specimen = record.specimen or record.is_point
        together[(record.condition, line, record.time_d) if same_specimen else at].append(record)
    several = [points for points in together.values() if len(points) > 1]
    if several:
        counts = sorted({len(points) for points in several})
        log.note(Topic.POINTS, Message("import.points-averaged", counts=listed(counts)))
    repeated = [points for points in several if not points[0].is_point]
    if repeated and (not points_expected or len(repeated) < len(together) / 2):
        rows = rows_listed(point.row for points in repeated for point in points)
        log.warn("repeated-rows", Message("import.repeated-rows", rows=rows))
    return [
        replace(own[0], value=fmean(each.value for each in own)) if own[1:] else own[0] for own in together.values()
    ]


def _note_extent(records: list[Record], material: MaterialName, log: ImportLog) -> None:
    aged = [record for record in records if record.time_d > 0]
    if not aged:
        return
    temperatures = sorted({record.condition.temperature_c or 0.0 for record in aged})
    specimens = {(record.condition, record.specimen) for record in aged if record.specimen}
    cycles = {record.condition for record in aged if record.condition.low_c is not None}
    if not specimens and len({(record.condition, record.time_d) for record in aged}) < len(aged):
        log.note(Topic.SPECIMEN, Message("import.specimens-not-named"))
    readings = count_readings(len(records), len(specimens))
    celsius = celsius_listed(temperatures)
    days = max(record.time_d for record in aged)
    if cycles:
        extent = Message("import.extent-cycled", readings=readings, count=len(cycles), celsius=celsius, days=days)
    else:
        extent = Message("import.extent", readings=readings, celsius=celsius, days=days)
    log.note(Topic.READINGS, of_material(material, extent))


def of_material(material: MaterialName, fact: Message) -> Message:
    return Message("import.of-material", material=str(material), fact=fact) if str(material) else fact


def count_readings(readings: int, specimens: int) -> Message:
    """Says how many readings there are, and of how many specimens where those are named."""
    if specimens:
        return Message("import.readings-of-specimens", readings=readings, count=specimens)
    return Message("import.readings", readings=readings)


def _as_series(name: str, scale: Scale, factor: float, records: list[Record]) -> Series:
    # An unaged reading that names no temperature belongs to none, so any will do as its label.
    label = next((record.condition for record in records if record.time_d > 0), None)
    complete = [r.condition if r.condition.temperature_c is not None or not label else label for r in records]
    cycled = label is not None and label.low_c is not None
    if cycled:
        complete = [label or each if None in (each.low_c, each.period_h) else each for each in complete]
    humidities = None
    if label and label.humidity_percent is not None:
        humidities = [label.humidity_percent if c.humidity_percent is None else c.humidity_percent for c in complete]
    return Series(
        name,
        scale,
        [condition.temperature_c or 0.0 for condition in complete],
        [record.time_d for record in records],
        [record.value * factor for record in records],
        specimen=[record.specimen for record in records] if any(record.specimen for record in records) else None,
        group=[condition.group for condition in complete] if any(c.group for c in complete) else None,
        low_c=[condition.low_c or 0.0 for condition in complete] if cycled else None,
        period_h=[condition.period_h or 0.0 for condition in complete] if cycled else None,
        humidity_percent=humidities,
        oven=[record.oven for record in records] if any(record.oven for record in records) else None,
    )
