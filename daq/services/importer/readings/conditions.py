"""Each row's temperature and time, from a column, the header above the value, or a title."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from math import isclose
from typing import NamedTuple

from config.errors import InputError
from config.messages import message_of
from config.quantities import Dimension
from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.cells.units import DURATION_S, SECONDS_A_DAY, TEMPERATURE_C, spoken
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import unit_mentioned
from daq.services.importer.layout.keys import beside, headers, key_columns, temperature_columns, time_columns
from daq.services.importer.layout.room import Room, room_label
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.titles import titled_temperatures
from daq.services.importer.layout.vocabulary import BASELINE, Role
from daq.services.importer.readings.ovens import groups_of
from daq.services.importer.readings.values import Values, check_range, hinted_unit, read_quantity, unit_options
from daq.text.message import Message

_OVEN_RANGE_C = (-100, 600)
_START = re.compile(f"{BASELINE.pattern}|[hft]0")
_LONGEST_S = 200 * 365 * SECONDS_A_DAY


class Condition(NamedTuple):
    """How a reading's specimen was aged, and in which group."""

    temperature_c: float | None  # None on a baseline row that names none
    low_c: float | None = None
    period_h: float | None = None
    group: str = ""
    humidity_percent: float | None = None  # where it is a stress


def what_header_fixes(table: Table, column: Column) -> Hashable:
    """Gives a key that is equal for columns that repeat one another: at one temperature and, by row, at one time."""
    heading = column.heading
    temperatures = beside(table, temperature_columns(table), column)
    number_is_time = not time_columns(table) and heading.time_d is None
    number_is_temperature = not temperatures and heading.temperature_c is None and _numbers_are_temperatures(table)
    number = heading.number if number_is_time or number_is_temperature else ""
    return heading.temperature_c, heading.time_d, number, *(key.index for key in temperatures)


def conditions_of(table: Table, column: Column, rows: Sequence[Row], log: ImportLog) -> list[Condition]:
    temperatures = _temperatures(table, column, rows, log)
    groups = groups_of(table, column, rows, log)
    low = key_columns(table, Role.LOW)
    period = key_columns(table, Role.PERIOD)
    if not low:
        return [Condition(high, group=group) for high, group in zip(temperatures, groups, strict=True)]
    if not period:
        raise InputError(Message("import.no-cycle-length", place=table.place()))
    lows = _agreed(table, low, rows, Role.LOW, _read_temperatures, log)
    periods = _agreed(table, period, rows, Role.PERIOD, read_durations, log)
    return [
        Condition(high, low_c, period_s / 3600 if period_s else None, group)
        for high, low_c, period_s, group in zip(temperatures, lows, periods, groups, strict=True)
    ]


def times_of(table: Table, column: Column, rows: Sequence[Row], log: ImportLog) -> list[float | None]:
    """Gives each row's ageing time in days."""
    if keys := beside(table, time_columns(table), column):
        read = _read_cycles if keys[0].role is Role.CYCLES else read_durations
        seconds = _agreed(table, keys, rows, Role.TIME, read, log)
        return [None if value is None else value / SECONDS_A_DAY for value in seconds]
    time_d = column.heading.time_d
    if time_d is None and column.heading.number:
        time_d = _bare_number(table, column, DURATION_S, Role.TIME, log) / SECONDS_A_DAY
    if time_d is None:
        raise InputError(
            Message("import.no-time", place=table.place(), header=quoted(column.header), headers=headers(table))
        )
    log.note(Topic.TIME, Message("import.from-headers"))
    return [time_d] * len(rows)


def _temperatures(table: Table, column: Column, rows: Sequence[Row], log: ImportLog) -> list[float | None]:
    if keys := beside(table, temperature_columns(table), column):
        return _agreed(table, keys, rows, Role.TEMPERATURE, _read_temperatures, log)
    temperature_c = column.heading.temperature_c
    if temperature_c is None and _numbers_are_temperatures(table) and column.heading.number:
        temperature_c = _bare_number(table, column, TEMPERATURE_C, Role.TEMPERATURE, log)
    if temperature_c is not None:
        if not _OVEN_RANGE_C[0] <= temperature_c <= _OVEN_RANGE_C[1]:
            place = table.sheet.place(table.header.number, column.header)
            raise InputError(Message("import.impossible-header-temperature", place=place, celsius=temperature_c))
        log.note(Topic.TEMPERATURE, Message("import.from-headers"))
        return [temperature_c] * len(rows)
    titled = titled_temperatures(table)
    if any(c.heading.temperature_c is not None for c in table.columns) or any(titled[r.number] is None for r in rows):
        raise InputError(
            Message("import.no-temperature", place=table.place(), header=quoted(column.header), headers=headers(table))
        )
    log.note(Topic.TEMPERATURE, Message("import.from-titles"))
    return [each.temperature_c if isinstance(each := titled[row.number], Room) else each for row in rows]


def assumed_rooms(table: Table, column: Column, rows: Sequence[Row]) -> list[bool]:
    """Says of each row whether its temperature is only a word for the room."""
    labels: Sequence[object]
    if keys := beside(table, temperature_columns(table), column):
        labels = [room_label(row.cell(keys[0].index)) for row in rows]
    elif column.heading.temperature_c is not None or (column.heading.number and _numbers_are_temperatures(table)):
        labels = [table.room_columns.get(column.index)] * len(rows)
    else:
        titled = titled_temperatures(table)
        labels = [titled[row.number] for row in rows]
    return [isinstance(label, Room) and label.is_assumed for label in labels]


def _numbers_are_temperatures(table: Table) -> bool:
    """Says whether numeric headers are temperatures: beside times, 90, 100, 110 are, and 1, 2, 3 are specimens."""
    numbers = sorted({int(c.heading.number) for c in table.columns if c.heading.number.isdigit()})
    counts_up = len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    return bool(time_columns(table)) and not counts_up


def _bare_number(table: Table, column: Column, dimension: Dimension, name: str, log: ImportLog) -> float:
    place = table.sheet.place(table.header.number, column.header)
    texts = [row.text() for row in table.header_rows] + table.contexts()[0]
    unit = hinted_unit(table, None, name) or unit_mentioned(texts, dimension)
    if not unit:
        raise InputError(
            Message(
                "import.header-without-unit",
                place=place,
                dimension=dimension.noun,
                options=unit_options(name, dimension),
            )
        )
    corner = next((column for column in table.columns if "\\" in column.heading.text), None)
    if corner:
        # Labs write the two halves in either order. More temperatures than times shows that it is not ours.
        down = len({row.cell(corner.index) for row in table.rows})
        across = len({column.heading.number for column in table.columns} - {""})
        is_unclear = across > down if dimension is TEMPERATURE_C else down > across
        if is_unclear:
            raise InputError(Message("import.unclear-corner", place=place, header=quoted(corner.header)))
    log.note(Topic(name), Message("import.in-unit", unit=spoken(unit, dimension)))
    try:
        return dimension.parse(f"{column.heading.number} {unit}")
    except ValueError as error:
        raise InputError(Message("import.bad-header", place=place, why=message_of(error))) from None


_Reader = Callable[[Table, Column, Sequence[Row], str], Values]


def _agreed(
    table: Table, keys: list[Column], rows: Sequence[Row], name: str, read: _Reader, log: ImportLog
) -> list[float | None]:
    """Reads one column's values, and checks that others with the same role (hours beside days) say the same."""
    first, *others = [key for key in keys if key.heading.unit] or keys
    values = read(table, first, rows, name)
    for other in others:
        pairs = zip(values.numbers, read(table, other, rows, name).numbers, strict=True)
        if not all(a is None or b is None or isclose(a, b, rel_tol=0.005) for a, b in pairs):
            raise InputError(
                Message(
                    "import.columns-disagree",
                    place=table.place(),
                    first=quoted(first.header),
                    other=quoted(other.header),
                    role=name,
                )
            )
    log.use(first.header)
    log.note(Topic(name), Message("import.column-in-unit", header=quoted(first.header), unit=listed(values.units)))
    return values.numbers


def _read_temperatures(table: Table, column: Column, rows: Sequence[Row], name: str) -> Values:
    rooms = [room_label(row.cell(column.index)) for row in rows]
    rows = [
        row.with_cell(column.index, "") if room else _rewritten(row, column, BASELINE, "")
        for row, room in zip(rows, rooms, strict=True)
    ]
    values = read_quantity(table, column, rows, TEMPERATURE_C, name)
    numbers = [room.temperature_c if room else number for room, number in zip(rooms, values.numbers, strict=True)]
    values = replace(values, numbers=numbers)
    allowed = Message("import.oven-range", low=_OVEN_RANGE_C[0], high=_OVEN_RANGE_C[1])
    check_range(table, column, rows, values, *_OVEN_RANGE_C, allowed)
    return values


def read_durations(table: Table, column: Column, rows: Sequence[Row], name: str) -> Values:
    """Reads a column of times, in seconds."""
    rows = [_rewritten(row, column, _START, "0") for row in rows]
    values = read_quantity(table, column, rows, DURATION_S, name)
    check_range(table, column, rows, values, 0, _LONGEST_S, Message("import.time-range"))
    return values


def _read_cycles(table: Table, column: Column, rows: Sequence[Row], name: str) -> Values:
    period = key_columns(table, Role.PERIOD)
    if not period:
        raise InputError(Message("import.cycles-without-length", place=table.place()))
    counts = read_durations(table, replace(column, heading=replace(column.heading, unit="s")), rows, Role.CYCLES)
    pairs = zip(counts.numbers, read_durations(table, period[0], rows, Role.PERIOD).numbers, strict=True)
    return Values(
        [None if count is None or length is None else count * length for count, length in pairs],
        [Message("import.cycles")],
    )


def _rewritten(row: Row, column: Column, words: re.Pattern[str], meaning: str) -> Row:
    """Gives the row with a word such as "initial" in this column replaced."""
    cell = row.cell(column.index)
    return row.with_cell(column.index, meaning) if isinstance(cell, str) and words.fullmatch(cell.lower()) else row
