"""The columns that label a row's readings, each read once for all the columns that share it."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from math import isclose

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number, is_reading
from daq.services.importer.cells.sheet import Cell, Number, Row, is_blank, quoted
from daq.services.importer.cells.units import DURATION_S, SECONDS_A_DAY, TEMPERATURE_C, is_per_cent
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import Heading, parse_heading
from daq.services.importer.layout.keys import first_cells, holds_units, labels, temperature_columns, time_columns
from daq.services.importer.layout.room import room_label
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.vocabulary import MEASURES, RECOVERY, Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.rows import Panel, is_remarks
from daq.services.importer.readings.values import Values, check_range, hinted_unit, read_numbers, read_quantity
from daq.text.message import Message

OVEN_RANGE_C = (-100, 600)
_LONGEST_S = 200 * 365 * SECONDS_A_DAY
_STARTS = ("h0", "f0", "t0")
ByRow = dict[int, float | None]


@lru_cache(maxsize=4096)
def label_of(cell: Cell) -> Heading:
    """Reads a cell that labels a row."""
    if is_blank(cell):
        return Heading()
    text = re.sub(r"^(\d+)月$", r"\1个月", str(cell))
    return Heading(text, time_d=0.0) if text.lower() in _STARTS else room_label(text) or parse_heading(text)


@dataclass(eq=False)
class Stubs:
    """The labels of those rows of a panel that hold readings."""

    panel: Panel
    rows: list[Row]
    log: ImportLog
    _conditions: dict[Role, tuple[Column, ByRow] | None] = field(default_factory=dict)

    @property
    def table(self) -> Table:
        return self.panel.table

    @property
    def columns(self) -> list[Column]:
        return self.panel.stubs

    @cached_property
    def section_of(self) -> dict[int, Section]:
        return {row.number: section for section in self.table.sections for row in section.rows}

    def having(self, role: Role) -> list[Column]:
        return [column for column in self.columns if column.role is role and not column.heading.is_label]

    def gives(self, role: Role) -> bool:
        return bool(self._keys(role)) or any(
            label_of(cell).time_d for column in self.wordy_columns(role) for cell in first_cells(self.table, column)
        )

    def wordy_columns(self, role: Role) -> list[Column]:
        """Gives the columns whose words may state a condition, as "168 h / 90 °C" does, the likeliest first."""
        order = (Role.GROUP, None, Role.TEMPERATURE, Role.TIME, Role.DURATION, *MEASURES, Role.MATERIAL, Role.SPECIMEN)
        wordy = [c for c in self.columns if c.role in order and c.role is not role and not is_remarks(c)]
        wordy = [column for column in wordy if column.role or not RECOVERY.search(column.heading.rest)]
        return sorted(
            (column for column in wordy if not all(map(is_reading, first_cells(self.table, column)))),
            key=lambda column: order.index(column.role),
        )

    def names(self, columns: Sequence[Column], role: CellRole, what: str) -> dict[int, str]:
        """Reads columns of names, such as specimens or materials."""
        for column in columns:
            self._mark(column, Use(role, Message("import.is-condition", role=what)))
        if not columns:
            return defaultdict(str)
        return dict(zip((row.number for row in self.rows), labels(self.rows, columns), strict=True))

    def condition(self, role: Role) -> tuple[Column, ByRow] | None:
        """Reads the column with this role: temperatures in °C, times in days and humidities in per cent."""
        if role not in self._conditions:
            keys = self._keys(role)
            self._conditions[role] = self._agreed(keys, role) if keys else None
        return self._conditions[role]

    def _keys(self, role: Role) -> list[Column]:
        if role not in (Role.TEMPERATURE, Role.TIME):
            return self.having(role)
        keys = temperature_columns(self.table) if role is Role.TEMPERATURE else time_columns(self.table)
        own = {column.index for column in self.columns}
        return [key for key in keys if key.index in own] or keys

    def _agreed(self, keys: list[Column], role: Role) -> tuple[Column, ByRow]:
        """Reads one column, and checks that others with the same role (hours beside days) say the same."""
        keys = [key for key in keys if key.heading.unit] or keys
        read = [(key, self._read(key, role)) for key in keys]
        # A time or temperature that never changes, beside one that does, is that of the measurement.
        varying = [pair for pair in read if len(set(pair[1].numbers) - {None}) > 1] or read
        if role is Role.TIME:
            varying = self._running_total(read, keys) or varying
        (first, values), *others = varying
        if role is Role.TIME and len(others) == 1 and (whole := _added_up(varying)):
            self.log.use(others[0][0].header)
            values, others = whole, []
        for other, own in others:
            pairs = zip(values.numbers, own.numbers, strict=True)
            if not all(a is None or b is None or isclose(a, b, rel_tol=0.02) for a, b in pairs):
                raise self._disagreement(first, other, role)
        is_summed = first.role is Role.INTERVAL and not self._are_ages(first, values.numbers)
        numbers = self._summed(values.numbers) if is_summed else values.numbers
        for key, _ in varying:
            self._mark(key, Use(CellRole.CONDITION, Message("import.is-condition", role=role.value)))
        if role is not Role.HUMIDITY:
            self.log.use(first.header)
            header, unit = quoted(first.header), listed(values.units)
            if is_summed:
                self.log.note(Topic.TIME, Message("import.intervals-summed", header=header, unit=unit))
            else:
                self.log.note(Topic(role), Message("import.column-in-unit", header=header, unit=unit))
        return first, dict(zip((row.number for row in self.rows), numbers, strict=True))

    def _running_total(self, read: list[tuple[Column, Values]], keys: list[Column]) -> list[tuple[Column, Values]]:
        """Finds, among all the columns of times, one that grows from row to row by what another says."""
        others = [c for c in self.columns if c.role is None and c.heading.dimension is DURATION_S and c not in keys]
        if any(key.is_given for key in keys):
            return []
        for total, values in [*read, *((column, self._read(column, Role.TIME)) for column in others)]:
            for step, steps in read:
                if step is not total and _is_running_total(values.numbers, steps.numbers):
                    why = Message("import.is-interval", header=quoted(total.header))
                    self._mark(step, Use(CellRole.LEFT_OUT, why))
                    return [(total, values)]
        return []

    def _series(self) -> list[Hashable]:
        """Gives what is equal for the rows of one oven and specimen."""
        roles = (Role.TEMPERATURE, Role.SPECIMEN, Role.POINT, Role.GROUP, Role.MATERIAL, Role.LOT, Role.HUMIDITY)
        keys = [column for column in self.columns if column.role in roles or column in self._keys(Role.TEMPERATURE)]
        return [
            (name, self.section_of[row.number].temperature, row.number in self.panel.statistics)
            for row, name in zip(self.rows, labels(self.rows, keys), strict=True)
        ]

    def _are_ages(self, column: Column, intervals: list[float | None]) -> bool:
        """Whether "intervals" only ever grow, as in 1, 3, 7, 14. Some labs call the ages at inspection so."""
        if column.is_given:
            return False
        courses: dict[Hashable, list[float]] = defaultdict(list)
        for series, days in zip(self._series(), intervals, strict=True):
            courses[series] += [days] if days else []
        are_growing = all(own == sorted(own) and len(set(Counter(own).values())) < 2 for own in courses.values())
        are_ages = are_growing and any(len(set(own)) > 2 for own in courses.values())
        if are_ages:
            reference = self.table.reference(column)
            self.log.warn("intervals-as-ages", Message("import.intervals-as-ages", reference=reference))
        return are_ages

    def _summed(self, intervals: list[float | None]) -> list[float | None]:
        """Adds up the intervals of each oven and specimen, in the order of the rows."""
        totals: dict[Hashable, float] = defaultdict(float)
        sums: list[float | None] = []
        for series, days in zip(self._series(), intervals, strict=True):
            totals[series] += days or 0.0
            sums.append(None if days is None else round(totals[series], 9))
        return sums

    def _read(self, column: Column, role: Role) -> Values:
        """Reads a column's numbers. A word counts if it states the condition, as "RT" and "initial" do."""
        at = column.index
        words = {cell: label_of(cell) for cell in {row.cell(at) for row in self.rows} if not is_number(cell)}
        rows = [row.with_cell(at, "") if row.cell(at) in words else row for row in self.rows] if words else self.rows
        units = self.table.columns[at + 1 : at + 2]
        if units and not column.heading.unit and not units[0].heading.is_label and holds_units(self.table, units[0]):
            rows = [
                row.with_cell(at, f"{row.cell(at)} {row.cell(at + 1)}") if is_reading(row.cell(at)) else row
                for row in rows
            ]
        if role is Role.HUMIDITY:
            values = _read_humidities(self.table, column, rows)
            stated = {cell: label.humidity_percent for cell, label in words.items()}
        elif role in (Role.TEMPERATURE, Role.LOW):
            values = read_quantity(self.table, column, rows, TEMPERATURE_C, role)
            allowed = Message("import.oven-range", low=OVEN_RANGE_C[0], high=OVEN_RANGE_C[1])
            check_range(self.table, column, rows, values, *OVEN_RANGE_C, allowed)
            stated = {cell: label.temperature_c for cell, label in words.items()}
        else:
            values = (
                self._read_cycles(column, rows)
                if column.role is Role.CYCLES
                else _read_days(self.table, column, rows, role)
            )
            stated = {cell: label.time_d for cell, label in words.items()}
        if not words:
            return values
        pairs = zip(self.rows, values.numbers, strict=True)
        return replace(values, numbers=[stated.get(row.cell(at), number) for row, number in pairs])

    def _read_cycles(self, column: Column, rows: Sequence[Row]) -> Values:
        period = self.condition(Role.PERIOD)
        if not period:
            raise InputError(Message("import.cycles-without-length", place=self.table.place()))
        counts = read_durations(
            self.table, replace(column, heading=replace(column.heading, unit="s")), rows, Role.CYCLES
        )
        pairs = zip(counts.numbers, period[1].values(), strict=True)
        return Values(
            [None if n is None or days is None else n * days for n, days in pairs], [Message("import.cycles")]
        )

    def _mark(self, column: Column, use: Use) -> None:
        self.log.account.mark(self.table.sheet, (row.number for row in self.rows), column.index, use)

    def _disagreement(self, first: Column, other: Column, role: Role) -> Question:
        table = self.table
        headers = quoted(first.header), quoted(other.header)
        problem = Message("import.columns-disagree", place=table.place(), first=headers[0], other=headers[1], role=role)
        answers = (
            Answer(Message("import.it-holds", header=header, name=role), f"--column {role}={table.reference(column)}")
            for header, column in zip(headers, (first, other), strict=True)
        )
        return Question(problem, *answers)


def _added_up(parts: list[tuple[Column, Values]]) -> Values | None:
    """Adds an age's two parts, headed only "Weeks" and "Days", if the second never makes up one of the first."""
    (larger, whole), (smaller, rest) = parts
    unit = DURATION_S.conversion(larger.heading.unit)
    is_bare = not any(column.heading.name or column.is_given for column in (larger, smaller))
    if not (unit and is_bare) or any((days or 0) * SECONDS_A_DAY >= unit[0] for days in rest.numbers):
        return None
    pairs = zip(whole.numbers, rest.numbers, strict=True)
    sums = [None if a is None and b is None else (a or 0) + (b or 0) for a, b in pairs]
    return replace(whole, numbers=sums, units=[*whole.units, *rest.units])


def _is_running_total(totals: list[float | None], steps: list[float | None]) -> bool:
    seen = {0.0}
    grows = False
    for total, step in zip(totals, steps, strict=True):
        if total is not None and step is not None:
            if total < step * 0.98:
                return False
            grows = grows or (total > 1.02 * step and round(total - step, 3) in seen)
            seen.add(round(total, 3))
    follows = [round(t - s, 3) in seen for t, s in zip(totals, steps, strict=True) if t is not None and s is not None]
    return grows and sum(follows) > 0.7 * len(follows)


def read_durations(table: Table, column: Column, rows: Sequence[Row], name: str) -> Values:
    """Reads a column of times, in seconds."""
    values = read_quantity(table, column, rows, DURATION_S, name)
    check_range(table, column, rows, values, 0, _LONGEST_S, Message("import.time-range"))
    return values


def _read_days(table: Table, column: Column, rows: Sequence[Row], name: str) -> Values:
    if column.role is Role.SEASON and not hinted_unit(table, column, name):
        column = replace(column, heading=replace(column.heading, unit="months"))
    values = read_durations(table, column, rows, name)
    return replace(values, numbers=[None if each is None else each / SECONDS_A_DAY for each in values.numbers])


def _read_humidities(table: Table, column: Column, rows: Sequence[Row]) -> Values:
    numbers: list[Number | None] = read_numbers(table, column, rows)
    units = {column.heading.unit, *(number.unit for number in numbers if number)}
    in_per_cent = any(is_per_cent(unit) or "%" in unit for unit in units)
    are_fractions = not in_per_cent and all(number.value <= 1 for number in numbers if number)
    values = Values([round(number.value * (100 if are_fractions else 1), 6) if number else None for number in numbers])
    check_range(table, column, rows, values, 0, 100, Message("import.humidity-range"))
    return values
