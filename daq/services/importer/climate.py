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
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.finder import read_tables
from daq.services.importer.layout.keys import clock_columns, headers, key_columns, temperature_columns, time_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.conditions import read_durations
from daq.services.importer.readings.rows import is_summary, usable_rows
from daq.services.importer.readings.values import check_range, read_quantity
from daq.services.importer.timestamps import MONTHS, looks_like_date, month_number, read_timestamps
from daq.text.message import Message

_STORE_RANGE_C = (-90, 200)
_DAYS_OF_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_NEARLY_A_YEAR_D = 350
_GAP_STEPS = 10
_LONG_GAP = 0.05  # of the whole log


def read_climate(path: Path, hints: Hints) -> tuple[Climate, ImportLog]:
    """Reads a climate file, and gives the log of how it was understood."""
    climate, log = _read_spells(path, hints)
    longest_d, total_d = max(climate.duration_d), sum(climate.duration_d)
    low_c, high_c = min(climate.temperature_c), max(climate.temperature_c)
    log.note(Topic.CLIMATE, Message("import.climate-extent", low=low_c, high=high_c, days=total_d))
    if _gaps(climate, log) and longest_d > _LONG_GAP * total_d:
        log.warn("climate-gap", Message("import.climate-gap", days=longest_d))
    if total_d < _NEARLY_A_YEAR_D:
        log.warn("short-climate", Message("import.short-climate", days=total_d))
    return climate, log


def read_history(path: Path, hints: Hints) -> tuple[Climate, list[int], ImportLog]:
    """Reads a climate file as spells that seals lived through once, and gives those that span a gap in the log."""
    history, log = _read_spells(path, hints)
    gaps = _gaps(history, log)
    low_c, high_c, total_d = min(history.temperature_c), max(history.temperature_c), sum(history.duration_d)
    log.note(Topic.CLIMATE, Message("import.history-extent", low=low_c, high=high_c, days=total_d))
    if (gaps_d := sum(history.duration_d[at] for at in gaps)) > _LONG_GAP * total_d:
        log.warn("history-gap", Message("import.history-gap", days=gaps_d))
    # Under one topic of their own, so that they are not taken for facts about the readings.
    log.facts = {Topic.HISTORY: [fact for facts in log.facts.values() for fact in facts]}
    return history, gaps, log


def _read_spells(path: Path, hints: Hints) -> tuple[Climate, ImportLog]:
    log = ImportLog()
    # The other hints are about the readings, whose sheet, units and columns may well differ.
    own = (Role.CLIMATE, Role.DURATION)
    roles = {header: role for header, role in hints.roles.items() if role in own}
    units = {name: unit for name, unit in hints.units.items() if name in own}
    table, column, rows, temperatures = _temperatures(path, replace(hints, sheet=None, roles=roles, units=units), log)

    moments = _moments(table, rows, log)
    if moments is None:
        durations = _durations(table, column, rows, log)
    else:
        order = sorted(range(len(rows)), key=moments.__getitem__)
        temperatures = [temperatures[at] for at in order]
        durations = _steps(table, [moments[at] for at in order])
    held = [(temperature, days) for temperature, days in zip(temperatures, durations, strict=True) if days > 0]
    if not held:
        raise InputError(Message("import.zero-durations", place=table.place()))
    return Climate([temperature for temperature, _ in held], [days for _, days in held]), log


def read_dated_log(path: Path, hints: Hints) -> tuple[list[tuple[float, float]], ImportLog]:
    """Reads a logger's file as days since 1970 by its own clock, each with its °C, in the order of time."""
    log = ImportLog()
    table, _, rows, temperatures = _temperatures(path, hints, log)
    moments = _moments(table, rows, log)
    if moments is None or all(fact.code != "import.dated-log" for fact in log.facts[Topic.CLIMATE]):
        raise InputError(Message("room.log-without-dates", path=path))
    return sorted(zip(moments, temperatures, strict=True)), log


def _temperatures(path: Path, hints: Hints, log: ImportLog) -> tuple[Table, Column, list[Row], list[float]]:
    table, column = _temperature_column(read_tables(path, hints, log))
    rows = usable_rows(table, [column], log)
    if not rows:
        raise InputError(Message("import.empty-climate", place=table.sheet.place(header=column.header)))
    values = read_quantity(table, column, rows, TEMPERATURE_C, Role.CLIMATE)
    allowed = Message("import.store-range", low=_STORE_RANGE_C[0], high=_STORE_RANGE_C[1])
    check_range(table, column, rows, values, *_STORE_RANGE_C, allowed)
    temperatures = [value for value in values.numbers if value is not None]
    log.note(
        Topic.CLIMATE,
        Message("import.climate-column", file=path.name, header=quoted(column.header), unit=listed(values.units)),
    )
    return table, column, rows, temperatures


def _temperature_column(tables: list[Table]) -> tuple[Table, Column]:
    found = [
        (table, column) for table in tables for column in key_columns(table, Role.CLIMATE) or temperature_columns(table)
    ]
    if not found:
        raise InputError(Message("import.no-climate-temperature", place=tables[0].place(), headers=headers(tables[0])))
    if len({id(table) for table, _ in found}) > 1:
        raise InputError(Message("import.several-climate-tables", path=tables[0].sheet.path))
    found = [pair for pair in found if pair[1].heading.is_average] or found
    if len(found) > 1:
        raise InputError(
            Message(
                "import.several-climate-columns",
                place=found[0][0].place(),
                headers=listed((quoted(c.header) for _, c in found)),
                first=quoted(found[0][1].header),
            )
        )
    return found[0]


def _moments(table: Table, rows: Sequence[Row], log: ImportLog) -> list[float] | None:
    """Gives when each row of a log was taken, in days; None if the rows are periods with their own durations."""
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
            log.note(Topic.CLIMATE, Message("import.dated-log", count=len(rows), header=quoted(dates[0].header)))
            return read_timestamps(texts, lambda at: table.sheet.place(rows[at].number, dates[0].header))
    times = [column for column in times if column not in dates]
    if not times or key_columns(table, Role.SEASON):
        return None
    days = _days(table, times[0], rows)
    steps = [later - earlier for earlier, later in pairwise(days)]
    rises = bool(steps) and min(steps) > 0
    if rises and (days[0] == 0 or len(days) > len(MONTHS) or "elapsed" in times[0].heading.name):
        log.note(Topic.CLIMATE, Message("import.timed-log", count=len(rows), header=quoted(times[0].header)))
        return days
    if times[0].heading.name and len(days) > len(MONTHS) and not rises:
        row = rows[next(at for at, step in enumerate(steps) if step <= 0) + 1]
        raise InputError(
            Message(
                "import.log-out-of-order",
                place=table.sheet.place(row.number, times[0].header),
                header=quoted(times[0].header),
            )
        )
    if rises:
        raise InputError(Message("import.duration-or-elapsed", place=table.sheet.place(header=times[0].header)))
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
                raise InputError(Message("import.duration-without-temperature", place=table.sheet.place(row.number)))
        log.note(Topic.CLIMATE, Message("import.periods", count=len(rows), header=quoted(column.header)))
        return _days(table, column, rows)
    months = [c for c in key_columns(table, Role.SEASON) if c.heading.name in ("month", "月", "月份", "monat", "mois")]
    numbers = [month_number(str(row.cell(months[0].index))) for row in rows] if months else []
    if sorted(numbers) == list(range(1, 13)):
        log.note(Topic.CLIMATE, Message("import.twelve-months"))
        return [float(_DAYS_OF_MONTHS[number - 1]) for number in numbers]
    raise InputError(Message("import.no-durations", place=table.place(), headers=headers(table)))


def _days(table: Table, column: Column, rows: Sequence[Row]) -> list[float]:
    for row in rows:
        if is_blank(row.cell(column.index)):
            raise InputError(Message("import.empty-duration", place=table.sheet.place(row.number, column.header)))
    return [(seconds or 0) / SECONDS_A_DAY for seconds in read_durations(table, column, rows, Role.DURATION).numbers]


def _steps(table: Table, moments: list[float]) -> list[float]:
    """Gives how long each reading of a log holds: until the next, and the last for the usual step."""
    steps = [later - earlier for earlier, later in pairwise(moments)]
    if 2 * sum(step > 0 for step in steps) <= len(steps) - 1 or not any(steps):
        raise InputError(Message("import.repeated-dates", place=table.place()))
    return [*steps, median(step for step in steps if step > 0)]


def _gaps(spells: Climate, log: ImportLog) -> list[int]:
    """Finds the spells of a logger's file that are far longer than its usual step."""
    if not any(fact.code in ("import.dated-log", "import.timed-log") for fact in log.facts[Topic.CLIMATE]):
        return []
    usual_d = spells.duration_d[-1]
    return [at for at, days in enumerate(spells.duration_d) if days > _GAP_STEPS * usual_d]
