"""A lab's file with the user's limits, ready for `analysis`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from analysis import Lives, Series
from analysis.readings import Limit
from config.errors import InputError
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.exported import Carried, is_export, read_carried, read_exported_series
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, listed, rows_listed
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.limits import TypedLimit, level_number, level_of, strictest_first
from daq.services.importer.lives import holds_lives, read_lives
from daq.services.importer.readings.properties import Property, find_property, is_unnamed, limit_examples
from daq.services.importer.readings.series import read_series


@dataclass
class Study:
    """Either series with their limits, or lives."""

    log: ImportLog = field(default_factory=ImportLog)
    series: list[Series] = field(default_factory=list)
    levels: dict[str, list[Limit]] = field(default_factory=dict)  # by series, the strictest first
    level_names: dict[tuple[str, float], str] = field(default_factory=dict)  # each as the user put it
    lives: list[Lives] = field(default_factory=list)
    carried: Carried = field(default_factory=Carried)

    @property
    def is_cycled(self) -> bool:
        return any(series.low_c is not None for series in self.series)


def read_study(path: Path, limits: Sequence[TypedLimit], hints: Hints) -> Study:
    tables = read_tables(path, hints)
    _check_pointed_columns(tables, hints)
    study = Study()
    study.log.tell("File", tables[0].sheet.form)
    if is_export(tables[0]):
        study.carried = read_carried(tables[0], study.log)
    used = [table for table in tables if holds_lives(table)]
    if len(used) == len(tables) == 1:
        study.lives = read_lives(used[0], limits, study.log)
    elif limits:
        used = _read_properties(study, tables, limits, hints)
    else:
        examples = limit_examples(tables) or "--limit set=30%"
        raise InputError(f"{path}: say at what level a seal has failed, as in {examples}.")
    _tell_the_rest(tables, used, study.log)
    return study


def _read_properties(study: Study, tables: list[Table], limits: Sequence[TypedLimit], hints: Hints) -> list[Table]:
    read: dict[object, tuple[Property, Series, float]] = {}
    reader = read_exported_series if is_export(tables[0]) else read_series
    for limit in limits:
        wanted = find_property(tables, limit.name)
        # Set and retention are one property, however many columns give it.
        key = wanted.name.replace("retention", "set") if wanted.role else wanted.first_column
        if key not in read:
            read[key] = (wanted, *reader(wanted, study.log))
        level, words = level_of(_by_meaning(limit, wanted, read[key][0]), *read[key], hints)
        name = read[key][1].name
        study.levels.setdefault(name, []).append(level)
        study.level_names[name, level_number(level)] = words
    study.series = [series for _, series, _ in read.values()]
    study.levels = {series.name: strictest_first(study.levels[series.name], series) for series in study.series}
    return [table for wanted, _, _ in read.values() for table, _ in wanted.columns]


def _by_meaning(limit: TypedLimit, named: Property, read: Property) -> TypedLimit:
    """A limit that names the header of set, where retention was read for another limit, is a limit on set."""
    if named.name == read.name or not named.role or limit.name.lower() in ("set", "retention", "thickness"):
        return limit
    return TypedLimit(named.name, limit.number, limit.unit)


def _check_pointed_columns(tables: list[Table], hints: Hints) -> None:
    columns = [column for table in tables for column in table.columns if column.heading.text]
    for header, role in hints.roles.items():
        if role not in (Role.CLIMATE, Role.DURATION) and not any(column.answers_to(header) for column in columns):
            raise InputError(
                f"{tables[0].sheet.path}: has no column {quoted(header)}. "
                f"Give --column one of {listed(quoted(column.header) for column in columns)}."
            )


def _tell_the_rest(tables: list[Table], used: list[Table], log: ImportLog) -> None:
    used_ids = set(map(id, used))
    places = {True: list[str](), False: list[str]()}
    for table in tables:
        sheet = f"sheet {quoted(table.sheet.name)} " if table.sheet.name else ""
        places[id(table) in used_ids].append(f"{sheet}rows {table.header_rows[0].number} to {table.rows[-1].number}")
    if any("," in table.decimal_marks for table in used):
        log.tell("File", "decimal commas")
    log.tell("File", listed(places[True]))
    unused = [
        quoted(column.header)
        for table in used
        for column in table.columns
        if column.heading.text and column.header not in log.used_headers
    ]
    notes = [note_type.number for table in used for note_type in table.remarks.values()]
    if unused:
        log.tell("Not used", listed(unused))
    if notes:
        log.tell("Not used", f"text in {rows_listed(notes)}")
    for table in tables:
        if id(table) not in used_ids and is_unnamed(table):
            log.warn("not-read", f"{table.place()}: this table was not read, as no title names it as set or force.")
    if places[False]:
        log.tell("Not used", listed(places[False]))
