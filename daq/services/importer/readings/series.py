"""One property's records, checked against one another and made into a series."""

import re
from collections import defaultdict
from collections.abc import Hashable
from statistics import fmean, median

import numpy as np
from numpy.typing import ArrayLike

from analysis import Series
from analysis.readings import Scale
from config.errors import InputError
from daq.services.importer.cells.numbers import as_number
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.cells.units import is_per_cent
from daq.services.importer.import_log import ImportLog, counted, listed, rows_listed
from daq.services.importer.layout.vocabulary import KEPT, LOST, Role
from daq.services.importer.readings.baselines import retention_from_force, set_from_thickness
from daq.services.importer.readings.conditions import Condition
from daq.services.importer.readings.properties import Property
from daq.services.importer.readings.records import Record, read_records
from daq.services.importer.readings.values import hinted_unit

MAX_POINTS = 400_000
_SAME_OVEN_K = 2.0
_OPPOSITES: dict[Role | None, str] = {Role.SET: "retention", Role.RETENTION: "set", Role.FORCE_RETENTION: "a loss"}


def read_series(wanted: Property, log: ImportLog) -> tuple[Series, float]:
    """The series, and the factor that took the column's own numbers to its scale."""
    path = wanted.columns[0][0].sheet.path
    if sum(len(table.rows) * len(columns) for table, columns in wanted.columns) > MAX_POINTS:
        raise InputError(f"{path}: has more than {MAX_POINTS:,} readings. Give the mean for each specimen and time.")
    records = [r for table, columns in wanted.columns for r in read_records(table, columns, wanted.role, log)]
    if not records:
        raise InputError(f"{path}: column {quoted(wanted.first_column.header)} is empty. Fill in the readings.")
    records = _split_namesakes(records)
    _refuse_overlap(records)
    # Again, since 89.9 °C in one oven and 90.1 °C in another have become one temperature.
    records = _split_namesakes(_by_oven(records, log))
    scale: Scale = "loss" if wanted.name == "set" else "retention"
    factor = 1.0
    if wanted.role is Role.THICKNESS:
        records = set_from_thickness(records, wanted.columns[0][0].hints, log)
    elif wanted.role is Role.FORCE:
        records = retention_from_force(records, log)
    elif wanted.role is None:
        scale, factor = _scale_of(wanted, records, log)
    records = _average_points(records, wanted.role in (Role.THICKNESS, Role.FORCE), log)
    _tell_extent(records, log)
    if wanted.role in _OPPOSITES:
        _check_direction(wanted, records, log)
    return _as_series(wanted.name, scale, factor, records), factor


def rises(temperature_c: ArrayLike, time_d: ArrayLike, value: ArrayLike) -> bool:
    """Whether values grow with time, judged within each temperature because hot ovens are often stopped early."""
    oven = np.unique(np.asarray(temperature_c), return_inverse=True)[1]
    time = np.asarray(time_d, dtype=float)
    from_middle = time - (np.bincount(oven, time) / np.bincount(oven))[oven]
    return bool(from_middle @ np.asarray(value, dtype=float) > 0)


def _records_rise(records: list[Record]) -> bool:
    return rises(*zip(*((r.condition.temperature_c or 0.0, r.time_d, r.value) for r in records), strict=True))


def _check_direction(wanted: Property, records: list[Record], log: ImportLog) -> None:
    """Set that starts high and falls is retention under the wrong name, and the other way round."""
    lost = [record.value if wanted.role is Role.SET else 1 - record.value for record in records]
    if median(lost) > 0.5 and len(lost) > 2 and _records_rise(records) != (wanted.role is Role.SET):
        log.warn(
            "wrong-direction",
            f"Column {quoted(wanted.first_column.header)} is read as {wanted.name}, but runs the other way. "
            f"If it holds {_OPPOSITES[wanted.role]}, say so in its header or title.",
        )


def _refuse_overlap(records: list[Record]) -> None:
    """Tables are joined only if they continue one another. Two that cover the same ground are two experiments."""
    first_seen: dict[Hashable, Record] = {}
    temperatures: dict[str, set[float | None]] = defaultdict(set)
    for record in (record for record in records if record.time_d > 0):
        temperatures[record.table.sheet.name].add(record.condition.temperature_c)
    if len(temperatures) > 1 and sum(map(len, temperatures.values())) > min(
        len(temperatures), len(set().union(*temperatures.values()))
    ):
        raise InputError(
            f"{records[0].table.sheet.path}: has readings on the sheets {listed(map(quoted, temperatures))}. "
            f"Choose one, as in --sheet {quoted(next(iter(temperatures)))}."
        )
    for record in (record for record in records if record.time_d > 0):
        first = first_seen.setdefault((record.condition, record.specimen, record.time_d), record)
        if first.section != record.section:
            raise InputError(
                f"{record.table.sheet.place(record.row)}: is under a new title or header, but repeats the temperature "
                f"and time of row {first.row}. Put each experiment in its own file, or remove the text between them."
            )


def _split_namesakes(records: list[Record]) -> list[Record]:
    """A group in two ovens at one time is two groups with one name. At different times, it has been moved."""
    ovens: dict[tuple[Condition, float], set[str]] = defaultdict(set)
    for record in records:
        if record.time_d > 0 and record.oven:
            ovens[record.condition, record.time_d].add(record.oven)
    namesakes = {condition for (condition, _), names in ovens.items() if len(names) > 1}
    return [
        record._replace(condition=record.condition._replace(group=f"{record.condition.group} {record.oven}"))
        if record.condition in namesakes
        else record
        for record in records
    ]


def _by_oven(records: list[Record], log: ImportLog) -> list[Record]:
    """89.9 and 90.1 °C are one oven. Counted as two, they would make the bound look tighter than it is."""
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
                f"{records[0].table.sheet.path}: its temperatures run from {cluster[0]:g} to {cluster[-1]:g} °C in "
                "small steps. Give each oven's set temperature, not the logged one."
            )
        means |= dict.fromkeys(cluster, round(fmean(cluster), 2))
        log.warn(
            "close-temperatures",
            f"Temperatures from {cluster[0]:g} to {cluster[-1]:g} °C are taken as one, {means[cluster[0]]:g} °C.",
        )
    return [
        record._replace(condition=record.condition._replace(temperature_c=means[record.condition.temperature_c]))
        if record.condition.temperature_c in means
        else record
        for record in records
    ]


def _scale_of(wanted: Property, records: list[Record], log: ImportLog) -> tuple[Scale, float]:
    """Whether a column of some other property is a share lost, a share kept, or a level in its own unit."""
    table = wanted.columns[0][0]
    column = wanted.first_column
    values = [record.value for record in records]
    cell_units = {number.unit for row in table.rows if (number := as_number(row.cell(column.index)))}
    in_per_cent = any(map(is_per_cent, (hinted_unit(table, column, wanted.name) or column.heading.unit, *cell_units)))
    whole = 100 if in_per_cent else 1
    earliest = min(record.time_d for record in records)
    start = median(record.value for record in records if record.time_d == earliest) / whole
    rising = _records_rise(records)
    name = column.heading.name
    plain = not column.heading.unit or column.heading.unit == "fraction"
    within = max(map(abs, values)) < whole
    if (in_per_cent or (plain and re.search(LOST, name))) and within and rising and abs(start) < 0.5:
        log.tell("Property", "a change that grows from nothing")
        return "loss", 1 / whole
    if in_per_cent and within and not rising and median(values) < 0:
        log.tell("Property", "a fall from the initial level")
        return "loss", -1 / whole
    if (in_per_cent or plain) and re.search(KEPT, name) and 0.3 < start < 1.5:
        log.tell("Property", "the share that is kept")
        return "retention", 1 / whole
    log.tell("Property", f"a level in its own unit, which {'rises' if rising else 'falls'} with age")
    return "raw", 1.0


def _average_points(records: list[Record], points_expected: bool, log: ImportLog) -> list[Record]:
    """One record for each specimen and time. Points on one specimen are not independent readings."""
    together: dict[Hashable, list[Record]] = defaultdict(list)
    for at, record in enumerate(records):
        same_specimen = record.specimen or record.is_point
        together[(record.condition, record.specimen, record.time_d) if same_specimen else at].append(record)
    several = [points for points in together.values() if len(points) > 1]
    if several:
        counts = sorted({len(points) for points in several})
        log.tell("Points", f"{listed(counts)} on a specimen at one time, averaged")
    repeated = [points for points in several if not points[0].is_point]
    if repeated and (not points_expected or len(repeated) < len(together) / 2):
        rows = rows_listed(point.row for points in repeated for point in points)
        log.warn("repeated-rows", f"Some specimens have several readings at one time, which are averaged ({rows}).")
    return [points[0]._replace(value=fmean(point.value for point in points)) for points in together.values()]


def _tell_extent(records: list[Record], log: ImportLog) -> None:
    aged = [record for record in records if record.time_d > 0]
    if not aged:
        return
    temperatures = sorted({record.condition.temperature_c or 0.0 for record in aged})
    specimens = {(record.condition, record.specimen) for record in aged if record.specimen}
    cycles = {record.condition for record in aged if record.condition.low_c is not None}
    of_specimens = f" of {counted(len(specimens), 'specimen')}" if specimens else ""
    if not specimens and len({(record.condition, record.time_d) for record in aged}) < len(aged):
        log.tell("Specimen", "not named, so each reading is taken to be of a different one")
    where = f"in {counted(len(cycles), 'group')} cycled up to" if cycles else "at"
    log.tell(
        "Readings",
        f"{len(records):,}{of_specimens} {where} "
        f"{listed(f'{celsius:g}' for celsius in temperatures)} °C, "
        f"aged up to {max(record.time_d for record in aged):.4g} days",
    )


def _as_series(name: str, scale: Scale, factor: float, records: list[Record]) -> Series:
    # An unaged reading that names no temperature belongs to none, so any will do as its label.
    label = next((record.condition for record in records if record.time_d > 0), None)
    complete = [r.condition if r.condition.temperature_c is not None or not label else label for r in records]
    cycled = label is not None and label.low_c is not None
    if cycled:
        complete = [condition if None not in condition else label or condition for condition in complete]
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
        oven=[record.oven for record in records] if any(record.oven for record in records) else None,
    )
