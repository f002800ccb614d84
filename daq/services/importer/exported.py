"""The results that `sealbench export` writes. Their form is known, so nothing about them is guessed or tidied.

Each row also carries the campaign's settings, so that they survive sorting, filtering and saving in a spreadsheet.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from analysis import METHODS, BendPrior, Caution, Change, Relative, Series
from analysis.readings import FailureLimit
from config.errors import InputError
from daq.rules.common_start import from_a_common_start, has_own_originals, level_from, original_level
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.exported import SETTINGS_COLUMN
from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.import_log import ImportLog, Topic, celsius_listed, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import same_header
from daq.services.importer.layout.table import Table
from daq.services.importer.readings.materials import MaterialName
from daq.services.importer.readings.properties import Property
from daq.services.importer.readings.series import count_readings, of_material
from daq.services.importer.readings.values import read_numbers
from daq.text.message import Message

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_WORDS = {"method": METHODS, "path": ("exponential", "logarithmic", "linear")}
_NEXT_WARNING = re.compile(r"(?:^| )\[([a-z-]+)\] ")
_SETTINGS = (
    *("method", "reliability", "confidence", "tolerance_k", "alpha"),
    *("path", "frequency_exponent", "cord_mm", "spacer_mm", "swing_k", "period_h", "humidity_tolerance"),
    "required_years",
)
_BEND = "bend_"  # before each part of the prior
_BEND_PARTS = {"chance": 1, "slope_ratio": 2, "crossover_c": 2}  # with how many numbers each has
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e-?\d+)?")


@dataclass(frozen=True)
class Carried:
    """What an export says beyond its readings."""

    settings: dict[str, Any] = field(default_factory=dict)
    warnings: Sequence[Caution] = ()
    marks: Sequence[Caution] = ()  # to stand before all other warnings


def settings_cell(settings: Mapping[str, Any]) -> str:
    """Writes the settings. `bend_prior` holds the parts of the prior that the plan gives."""
    pairs = [f"{key}={settings[key]}" for key in _SETTINGS if settings.get(key) is not None]
    for part, value in settings.get("bend_prior", {}).items():
        pairs.append(f"{_BEND}{part}={'..'.join(map(str, value)) if _BEND_PARTS[part] > 1 else value}")
    return " ".join(pairs)


def warnings_cell(warnings: Sequence[Caution]) -> str:
    return " ".join(f"[{warning.code}] {warning.message}" for warning in warnings)


def is_export(table: Table) -> bool:
    return SETTINGS_COLUMN in table.header.cells


def read_carried(table: Table, log: ImportLog) -> Carried:
    cells = set(_texts(table, SETTINGS_COLUMN, table.rows, log)) - {""}
    place = table.sheet.place(header=SETTINGS_COLUMN)
    if len(cells) > 1:
        raise InputError(Message("import.several-exports", place=place))
    settings = dict(_setting(place, pair) for cell in cells for pair in cell.split())
    settings["bend_prior"] = {part: settings.pop(_BEND + part) for part in _BEND_PARTS if _BEND + part in settings}
    log.note(Topic.FILE, Message("import.export"))
    if cells:
        log.note(Topic.SETTINGS, Message("import.export-settings", settings=" ".join(cells)))
    else:
        log.note(Topic.SETTINGS, Message("import.export-without-settings"))
    warnings: list[Caution] = []
    for cell in dict.fromkeys(_texts(table, "warnings", table.rows, log)):
        parts = _NEXT_WARNING.split(cell)
        warnings += map(Caution, parts[1::2], parts[2::2])
    if any(map(_is_yes, _texts(table, "simulated", table.rows, log))):
        from daq.services.estimation.life import SIMULATED  # brings in the database, which no other table needs

        return Carried(settings, warnings, [SIMULATED])
    return Carried(settings, warnings)


def level_header(name: str, unit: str) -> str:
    """Gives the header of a property that is neither set nor force."""
    return f"{name} ({unit})"


def find_exported_level(table: Table, name: str) -> Property | None:
    """Finds the column that `level_header` made for a property."""
    for column in table.columns:
        own, bracket, _ = column.header.partition(" (")
        if bracket and (same_header(name, own) or same_header(name, column.header)):
            return Property(own, None, [(table, [column])])
    return None


def read_exported_series(wanted: Property, log: ImportLog) -> tuple[dict[MaterialName, Series], float]:
    table = wanted.columns[0][0]
    column = wanted.first_column
    if wanted.role is None and find_exported_level(table, wanted.name) is None:
        raise InputError(Message("import.export-limit", place=table.place(), header=quoted(column.header)))
    excluded = list(map(_is_yes, _texts(table, "excluded", table.rows, log)))
    if names := _texts(table, "specimen", [row for row, out in zip(table.rows, excluded, strict=True) if out], log):
        log.note(Topic.LEFT_OUT, Message("import.excluded-specimens", specimens=listed(names)))
    rows: dict[MaterialName, list[Row]] = {}
    for row, material, out in zip(table.rows, _materials(table, log), excluded, strict=True):
        rows.setdefault(material, [])
        if not out and row.cell(column.index) != "":
            rows[material].append(row)
    if wanted.role:
        log.note(Topic(wanted.name), Message("import.column-in-per-cent", header=quoted(column.header)))
    else:
        log.note(Topic.PROPERTY, Message("import.column", header=quoted(column.header)))
    return {material: _series(wanted, material, own, log) for material, own in rows.items()}, 1.0


def as_in_the_campaign(
    by_material: Mapping[MaterialName, Series], material: MaterialName, limit: FailureLimit
) -> tuple[Series, FailureLimit]:
    """Judges each specimen by its own change where it was measured when new, as its campaign did."""
    series = by_material[material]
    start = original_level(each for name, each in by_material.items() if name.compound == material.compound)
    if start is None or not (isinstance(limit, Relative | Change) and has_own_originals(series)):
        return series, limit
    return from_a_common_start(series, start, limit), level_from(start, limit)


def _materials(table: Table, log: ImportLog) -> list[MaterialName]:
    if "material" not in table.header.cells:
        return [MaterialName()] * len(table.rows)
    log.note(Topic.MATERIAL, Message("import.column", header=quoted("material")))
    names, compounds = (_texts(table, header, table.rows, log) for header in ("material", "compound"))
    return [MaterialName(compound, lot=name, own=name) for name, compound in zip(names, compounds, strict=True)]


def _series(wanted: Property, material: MaterialName, rows: list[Row], log: ImportLog) -> Series:
    table = wanted.columns[0][0]
    values = _numbers(table, wanted.first_column.header, rows, log)
    use = Use(CellRole.READING, Message("import.is-reading", name=wanted.name))
    log.account.mark(table.sheet, (row.number for row in rows), wanted.first_column.index, use)
    cycled = "low_C" in table.header.cells
    temperature_c = _numbers(table, "high_C" if cycled else "temperature_C", rows, log)
    specimens = _texts(table, "specimen", rows, log)
    groups = _texts(table, "group", rows, log)
    low_c = _numbers(table, "low_C", rows, log) if cycled else None
    period_h = _numbers(table, "cycle_h", rows, log) if cycled else None
    if "oven" in table.header.cells:
        ovens = _texts(table, "oven", rows, log)
    else:
        conditions = zip(*filter(None, (temperature_c, low_c, period_h)), strict=True)
        ovens = _assumed_ovens(list(conditions), groups, log)
    readings = count_readings(len(rows), len(set(specimens)))
    celsius = celsius_listed(temperature_c)
    if cycled:
        extent = Message("import.export-extent-cycled", readings=readings, celsius=celsius)
    else:
        extent = Message("import.export-extent", readings=readings, celsius=celsius)
    log.note(Topic.READINGS, of_material(material, extent))
    return Series(
        wanted.name,
        "raw" if wanted.role is None else "loss" if wanted.name == "set" else "retention",
        temperature_c,
        [hours / 24 for hours in _numbers(table, "time_h", rows, log)],
        [value / 100 for value in values] if wanted.role else values,
        specimen=specimens,
        group=groups,
        low_c=low_c,
        period_h=period_h,
        oven=ovens,
        humidity_percent=_numbers(table, "humidity_pct", rows, log) if "humidity_pct" in table.header.cells else None,
    )


def _assumed_ovens(conditions: list[tuple[float, ...]], groups: list[str], log: ImportLog) -> list[str]:
    """Assumes one oven for each condition. Release 0.1.0 exported none, and one for each group may claim too much."""
    if len(set(groups)) > len(set(conditions)):
        log.warn(
            "ovens-unknown",
            Message("import.ovens-unknown"),
        )
    return [str(condition) for condition in conditions]


def _setting(place: Message, pair: str) -> tuple[str, Any]:
    key, _, value = pair.partition("=")
    if value in _WORDS.get(key, ()):
        return key, value
    if (
        key in _SETTINGS
        and key not in _WORDS
        and _NUMBER.fullmatch(value)
        and (key != "required_years" or float(value) > 0)
    ):
        return key, float(value)
    part = key.removeprefix(_BEND)
    numbers = value.split("..")
    if part != key and len(numbers) == _BEND_PARTS.get(part) and all(map(_NUMBER.fullmatch, numbers)):
        parsed: Any = tuple(map(float, numbers)) if len(numbers) > 1 else float(value)
        with suppress(ValueError):
            return key, getattr(BendPrior(**{part: parsed}), part)
    raise InputError(Message("import.unknown-setting", place=place, setting=quoted(pair)))


def _column(table: Table, header: str, rows: Sequence[Row], role: CellRole, log: ImportLog) -> Column:
    if header not in table.header.cells:
        raise InputError(Message("import.lost-column", place=table.place(), header=quoted(header)))
    log.use(header)
    use = Use(role, Message("import.is-condition", role=header))
    log.account.mark(table.sheet, (row.number for row in rows), table.header.cells.index(header), use)
    return table.columns[table.header.cells.index(header)]


def _texts(table: Table, header: str, rows: Sequence[Row], log: ImportLog) -> list[str]:
    at = _column(table, header, rows, CellRole.IDENTITY, log).index
    texts = (str(row.cell(at)) for row in rows)
    return [text[1:] if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS) else text for text in texts]


def _numbers(table: Table, header: str, rows: Sequence[Row], log: ImportLog) -> list[float]:
    numbers = []
    for row, number in zip(
        rows, read_numbers(table, _column(table, header, rows, CellRole.CONDITION, log), rows), strict=True
    ):
        if number is None:
            raise InputError(Message("import.export-needs-number", place=table.sheet.place(row.number, header)))
        numbers.append(number.value)
    return numbers


def _is_yes(text: str) -> bool:
    return text.lower() not in ("", "no")
