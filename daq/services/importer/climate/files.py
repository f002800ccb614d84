"""Reading a file as a climate that repeats, as a history, or as a room's dated log."""

from dataclasses import replace
from pathlib import Path

from analysis import Climate
from config.errors import InputError
from daq.services.importer.account import Account
from daq.services.importer.cells.blank_formulas import warn_of_blank_formulas
from daq.services.importer.cells.delimited import doubt_of_encoding
from daq.services.importer.climate.channels import Channels, choose_channels
from daq.services.importer.climate.dated import dated_rows, dated_spells, log_dates, read_dates
from daq.services.importer.climate.grid import grids_on, unfolded
from daq.services.importer.climate.rest import (
    leave_other_columns,
    leave_the_surroundings,
    refuse_stray_readings,
    refuse_unheaded_numbers,
    report_unread_temperatures,
)
from daq.services.importer.climate.sensors import of_one_sensor
from daq.services.importer.climate.spells import MOST_SEASONS, Spells
from daq.services.importer.climate.tables import climate_tables
from daq.services.importer.climate.temperatures import read_temperatures
from daq.services.importer.climate.undated import time_column, undated_spells
from daq.services.importer.dates.fields import DateField, date_fields
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.rows import usable_rows
from daq.text.message import Message

_NEARLY_A_YEAR_D = 350
_LONG_GAP = 0.05  # of the whole log


def read_climate(path: Path, hints: Hints, log: ImportLog) -> Climate:
    """Reads a climate file. After a refusal too, `log` shows how it was understood."""
    spells = _read(path, _without_the_readings(hints), log)
    total_d = sum(spells.duration_d)
    low_c, high_c = min(spells.temperature_c), max(spells.temperature_c)
    log.note(Topic.CLIMATE, Message("import.climate-extent", low=low_c, high=high_c, days=total_d))
    if spells.gaps and (longest_d := max(spells.duration_d)) > _LONG_GAP * total_d:
        log.warn("climate-gap", Message("import.climate-gap", days=longest_d))
    if total_d < _NEARLY_A_YEAR_D:
        log.warn("short-climate", Message("import.short-climate", days=total_d))
    return Climate(spells.temperature_c, spells.duration_d)


def read_history(path: Path, hints: Hints, log: ImportLog) -> tuple[Climate, list[int]]:
    """Reads a climate file as spells that seals lived through once, and gives those that span a gap in the log."""
    spells = _read(path, _without_the_readings(hints), log)
    low_c, high_c, total_d = min(spells.temperature_c), max(spells.temperature_c), sum(spells.duration_d)
    log.note(Topic.CLIMATE, Message("import.history-extent", low=low_c, high=high_c, days=total_d))
    if (gaps_d := sum(spells.duration_d[at] for at in spells.gaps)) > _LONG_GAP * total_d:
        log.warn("history-gap", Message("import.history-gap", days=gaps_d))
    # Under one topic of their own, so that they are not taken for facts about the readings.
    log.facts = {Topic.HISTORY: [fact for facts in log.facts.values() for fact in facts]}
    return Climate(spells.temperature_c, spells.duration_d), spells.gaps


def read_dated_log(path: Path, hints: Hints) -> tuple[list[tuple[float, float]], ImportLog]:
    """Reads a logger's file as days since 1970 by its own clock, each with its °C, in the order of time."""
    log = ImportLog()
    spells = _read(path, hints, log, to_the_day=True)
    if not spells.dated:
        raise InputError(Message("room.log-without-dates", path=path))
    return spells.dated, log


def _without_the_readings(hints: Hints) -> Hints:
    """Drops the hints that are about the readings, whose sheet, units and columns may well differ.

    A column's letter means something else in each file, so only the roles that a climate alone has may use one.
    """
    own = (Role.CLIMATE, Role.DURATION)
    roles = {
        name: role
        for name, role in hints.roles.items()
        if role in own or (role in (Role.DATE, Role.IGNORED) and not (len(name) < 3 and name.isupper()))
    }
    units = {name: unit for name, unit in hints.units.items() if name in own}
    return replace(hints, sheet=None, roles=roles, units=units, rows={})


def _read(path: Path, hints: Hints, log: ImportLog, to_the_day: bool = False) -> Spells:
    try:
        return _read_file(path, hints, log, to_the_day)
    except InputError as error:
        doubts = [] if hints.encoding else list(filter(None, map(doubt_of_encoding, log.account.sheets)))
        if doubts and error.message.code in ("climate.no-table", "import.no-climate-temperature"):
            raise InputError(Message("import.sentences", sentences=[error.message, *doubts])) from None
        raise


def _read_file(path: Path, hints: Hints, log: ImportLog, to_the_day: bool) -> Spells:
    names = [name for name, role in hints.roles.items() if role == Role.CLIMATE]
    # The finder needs the user's names to know a header; after that, they must not hide the other temperatures.
    plain = replace(hints, roles={name: role for name, role in hints.roles.items() if name not in names}, missing=())
    try:
        every = [replace(table, hints=plain) for table in read_tables(path, replace(hints, missing=()), log)]
    except InputError as error:
        if not any(map(grids_on, log.account.sheets)):
            if error.message.code == "import.no-table":  # whose advice is for readings
                raise InputError(Message("climate.no-table", path=path)) from None
            raise
        every = []
    account = log.account
    grids = [grid for sheet in account.sheets for grid in grids_on(sheet)]
    if any(
        len(table.rows) > MOST_SEASONS and any("date" in each.parts for each in date_fields(table)) for table in every
    ):
        grids = []  # they are the statistics of a log
    if grids:
        every = unfolded(grids, plain, names, log)
        log.account = Account()  # for the unfolded table, whose columns are not those of the file
    try:
        spells = _read_tables(path, every, bool(grids), names, hints, to_the_day, log)
    finally:
        log.account = account
    leave_the_surroundings(log)
    warn_of_blank_formulas(log)
    return spells


def _read_tables(
    path: Path, every: list[Table], is_unfolded: bool, names: list[str], hints: Hints, to_the_day: bool, log: ImportLog
) -> Spells:
    tables = climate_tables(every, names, log)
    channels = choose_channels(tables[0], names, log)
    for table in tables:
        refuse_unheaded_numbers(table, channels.columns)
    dates = log_dates(tables[0], channels.columns[0])
    times = None if to_the_day and dates else time_column(tables[0], dates)
    if not is_unfolded:
        report_unread_temperatures(every, tables, dates, channels.columns, log)
    if dates and not times:
        if not is_unfolded:
            refuse_stray_readings(tables, every, dates, channels.columns[0], log)
        tables = [replace(table, rows=dated_rows(table, dates, channels.columns, log)) for table in tables]
        tables = of_one_sensor([table for table in tables if table.rows] or tables, dates, channels.columns, names, log)
        spells = _read_dated(tables, channels, dates, hints, to_the_day, log)
    elif to_the_day:
        raise InputError(Message("room.log-without-dates", path=path))
    elif len(tables) > 1:
        raise InputError(Message("import.several-climate-tables", path=path))
    else:
        table, celsius = _with_temperatures(tables[0], channels, [times] if times else [], hints, log)
        _refuse_if_empty(table, channels, celsius)
        spells = undated_spells(table, times, celsius, log)
    leave_other_columns(tables, channels.columns, log)
    return spells


def _read_dated(
    tables: list[Table], channels: Channels, dates: DateField, hints: Hints, to_the_day: bool, log: ImportLog
) -> Spells:
    read, celsius = [], []
    for whole in tables:
        table, values = _with_temperatures(whole, channels, [], hints, log)
        read.append(replace(table, rows=[row for row, c in zip(table.rows, values, strict=True) if c is not None]))
        celsius += [value for value in values if value is not None]
    _refuse_if_empty(tables[0], channels, [*celsius[:1]])
    return dated_spells(read, dates, read_dates(read, dates, to_the_day, log), celsius, log)


def _with_temperatures(
    table: Table, channels: Channels, times: list[Column], hints: Hints, log: ImportLog
) -> tuple[Table, list[float | None]]:
    """Gives the table with only the rows that have a temperature or one of `times`, and their temperatures."""
    rows = usable_rows(table, [*channels.columns, *times], log) if table.rows else []
    return replace(table, rows=rows) if rows else table, read_temperatures(
        table, channels, rows or table.rows, hints.missing, log
    )


def _refuse_if_empty(table: Table, channels: Channels, celsius: list[float | None]) -> None:
    if all(value is None for value in celsius):
        raise InputError(Message("import.empty-climate", place=table.sheet.place(header=channels.columns[0].header)))
