"""A store's climate: seasons with their durations, monthly means, or a logger's history."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median

from analysis import Climate
from config.errors import InputError
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, is_blank, quoted
from daq.services.importer.cells.units import SECONDS_A_DAY, TEMPERATURE_C
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog, counted, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.keys import clock_columns, headers, key_columns, temperature_columns, time_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.conditions import read_durations
from daq.services.importer.readings.rows import is_summary, usable_rows
from daq.services.importer.readings.values import check_range, read_quantity
from daq.services.importer.timestamps import MONTHS, looks_like_date, month_number, read_timestamps

_STORE_RANGE_C = (-90, 200)
_DAYS_OF_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_NEARLY_A_YEAR_D = 350
_LONG_GAP = 0.05  # of the whole log


def read_climate(path: Path, hints: Hints) -> tuple[Climate, ImportLog]:
    log = ImportLog()
    # The other hints are about the readings, whose sheet, units and columns may well differ.
    own = (Role.CLIMATE, Role.DURATION)
    roles = {header: role for header, role in hints.roles.items() if role in own}
    units = {name: unit for name, unit in hints.units.items() if name in own}
    table, column = _temperature_column(read_tables(path, replace(hints, sheet=None, roles=roles, units=units)))
    rows = usable_rows(table, [column], log)
    if not rows:
        raise InputError(f"{table.sheet.place(header=column.header)}: is empty. Fill in the temperatures.")
    values = read_quantity(table, column, rows, TEMPERATURE_C, Role.CLIMATE)
    check_range(table, column, rows, values, *_STORE_RANGE_C, "a store is between {} and {} °C".format(*_STORE_RANGE_C))
    temperatures = [value for value in values.numbers if value is not None]
    log.tell("Climate", f"{path.name}, column {quoted(column.header)}, in {values.unit}")

    moments = _moments(table, rows, log)
    if moments is None:
        durations = _durations(table, column, rows, log)
    else:
        order = sorted(range(len(rows)), key=moments.__getitem__)
        temperatures = [temperatures[at] for at in order]
        durations = _steps(table, [moments[at] for at in order], log)
    held = [(temperature, days) for temperature, days in zip(temperatures, durations, strict=True) if days > 0]
    if not held:
        raise InputError(f"{table.place()}: all durations are zero. Give the time spent at each temperature.")
    total = sum(durations)
    log.tell("Climate", f"{min(temperatures):g} to {max(temperatures):g} °C over {total:.4g} days, repeated")
    if total < _NEARLY_A_YEAR_D:
        log.warn(
            "short-climate",
            f"The climate covers only {total:.3g} days, which are taken to repeat all year. "
            "If the warmest season is missing, the life is too long.",
        )
    return Climate([temperature for temperature, _ in held], [days for _, days in held]), log


def _temperature_column(tables: list[Table]) -> tuple[Table, Column]:
    found = [
        (table, column) for table in tables for column in key_columns(table, Role.CLIMATE) or temperature_columns(table)
    ]
    if not found:
        raise InputError(
            f"{tables[0].place()}: no temperature was found. The headers are {headers(tables[0])}. "
            "Point it out with --column climate=HEADER."
        )
    if len({id(table) for table, _ in found}) > 1:
        raise InputError(f"{tables[0].sheet.path}: holds several tables of temperatures. Put one in a file of its own.")
    found = [pair for pair in found if pair[1].heading.is_average] or found
    if len(found) > 1:
        raise InputError(
            f"{found[0][0].place()}: has several temperatures ({listed(quoted(c.header) for _, c in found)}). "
            f"Say which to use, as in --column climate={quoted(found[0][1].header)}."
        )
    return found[0]


def _moments(table: Table, rows: Sequence[Row], log: ImportLog) -> list[float] | None:
    """When each row of a log was taken, in days; None if the rows are periods with their own durations."""
    if key_columns(table, Role.DURATION):
        return None
    times = time_columns(table)
    dates = [c for c in table.columns if looks_like_date(str(rows[0].cell(c.index)), c.role is Role.DATE)]
    if len(dates) == 1:
        clocks = clock_columns(table)
        texts = [str(row.cell(dates[0].index)) for row in rows]
        if clocks:
            midnights = (text.removesuffix("T00:00:00") for text in texts)
            texts = [f"{day} {row.cell(clocks[0].index)}" for day, row in zip(midnights, rows, strict=True)]
        if clocks or not [c for c in times if c not in dates and c.heading.unit]:
            log.tell("Climate", f"a log of {counted(len(rows), 'reading')}, dated in {quoted(dates[0].header)}")
            return read_timestamps(texts, lambda at: table.sheet.place(rows[at].number, dates[0].header))
    times = [column for column in times if column not in dates]
    if not times or key_columns(table, Role.SEASON):
        return None
    days = _days(table, times[0], rows)
    steps = [later - earlier for earlier, later in pairwise(days)]
    rises = bool(steps) and min(steps) > 0
    if rises and (days[0] == 0 or len(days) > len(MONTHS) or "elapsed" in times[0].heading.name):
        log.tell("Climate", f"a log of {counted(len(rows), 'reading')}, timed in {quoted(times[0].header)}")
        return days
    if times[0].heading.name and len(days) > len(MONTHS) and not rises:
        row = rows[next(at for at, step in enumerate(steps) if step <= 0) + 1]
        raise InputError(
            f"{table.sheet.place(row.number, times[0].header)}: is not later than the row before. Put the log in "
            f"order, or give --column duration={quoted(times[0].header)} if these are the times spent at each."
        )
    if rises:
        raise InputError(
            f"{table.sheet.place(header=times[0].header)}: could be the time spent at each temperature, or the time "
            'since the log began. Put "duration" or "elapsed" in its header.'
        )
    return None


def _durations(table: Table, temperature: Column, rows: Sequence[Row], log: ImportLog) -> list[float]:
    if columns := key_columns(table, Role.DURATION) or time_columns(table):
        column = next((column for column in columns if column.heading.unit), columns[0])
        for row in table.rows:
            if (
                is_blank(row.cell(temperature.index))
                and is_number(row.cell(column.index))
                and not is_summary(row.cell(0))
            ):
                raise InputError(f"{table.sheet.place(row.number)}: has a duration but no temperature. Fill it in.")
        log.tell("Climate", f"{counted(len(rows), 'period')}, each lasting {quoted(column.header)}")
        return _days(table, column, rows)
    months = [c for c in key_columns(table, Role.SEASON) if c.heading.name in ("month", "月", "月份", "monat", "mois")]
    numbers = [month_number(str(row.cell(months[0].index))) for row in rows] if months else []
    if sorted(numbers) == list(range(1, 13)):
        log.tell("Climate", "twelve months")
        return [float(_DAYS_OF_MONTHS[number - 1]) for number in numbers]
    raise InputError(
        f"{table.place()}: does not say how long each temperature lasts. The headers are {headers(table)}. "
        "Add a column such as duration_d or a date, or point one out with --column duration=HEADER."
    )


def _days(table: Table, column: Column, rows: Sequence[Row]) -> list[float]:
    for row in rows:
        if is_blank(row.cell(column.index)):
            raise InputError(
                f"{table.sheet.place(row.number, column.header)}: is empty. Fill it in, or delete the row."
            )
    return [(seconds or 0) / SECONDS_A_DAY for seconds in read_durations(table, column, rows, Role.DURATION).numbers]


def _steps(table: Table, moments: list[float], log: ImportLog) -> list[float]:
    """How long each reading of a log holds: until the next, and the last for the usual step."""
    steps = [later - earlier for earlier, later in pairwise(moments)]
    if 2 * sum(step > 0 for step in steps) <= len(steps) - 1 or not any(steps):
        raise InputError(f"{table.place()}: too many readings share one date. Give each its own date and time.")
    usual = median(step for step in steps if step > 0)
    if max(steps) > max(10 * usual, _LONG_GAP * sum(steps)):
        log.warn(
            "climate-gap",
            f"The climate log has a gap of {max(steps):.3g} days, over which the last temperature is taken to hold.",
        )
    return [*steps, usual]
