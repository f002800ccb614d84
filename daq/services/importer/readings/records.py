"""One record for each number of a quantity, with all that the labels around it say."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number, split_list
from daq.services.importer.cells.sheet import Cell, Row, is_blank, quoted
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import Heading, fold, same_header
from daq.services.importer.layout.keys import specimen_columns
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.vocabulary import BASELINE, DESTROYED, Role, Statistic
from daq.services.importer.readings.conditions import Condition, Field, temperatures_of, times_of
from daq.services.importer.readings.rows import (
    Panel,
    note_empty_rows,
    note_summary_rows,
    read_panel,
    statistics_among,
    stubs_of,
)
from daq.services.importer.readings.stubs import Stubs, label_of
from daq.services.importer.readings.values import read_numbers
from daq.text.message import Message

_OVEN = re.compile("oven|chamber|烘箱", re.IGNORECASE)


class Factors(NamedTuple):
    """What is said of a reading besides its temperature, time and specimen. Each is empty if nothing is said."""

    material: str = ""
    lot: str = ""
    humidity_percent: float | None = None


@dataclass(slots=True, eq=False)
class Record:
    """One number from a table, with all that is known about it."""

    field: Field
    cells: Row  # its row, with "as above" written out
    section: Section
    value: float  # as written, until it is converted
    condition: Condition
    time_d: float  # NaN where nothing gives it
    specimen: str  # "" where the table names none
    oven: str  # likewise
    factors: Factors
    is_room_assumed: bool  # its temperature is only a word for the room
    statistic: Statistic | None
    is_point: bool = False  # one of several places on a specimen
    first: float | None = None  # the baseline, where one stands beside it
    spacer_mm: float | None = None

    @property
    def table(self) -> Table:
        return self.field.table

    @property
    def column(self) -> Column:
        return self.field.column

    @property
    def row(self) -> int:
        return self.cells.number

    def place(self) -> Message:
        return self.table.sheet.place(self.row, self.column.header)

    def row_place(self) -> Message:
        return self.table.sheet.place(self.row)


def gather(table: Table, columns: list[Column], log: ImportLog) -> list[Record]:
    """Makes a record of each number in `columns`, but for those whose label names a scatter, a count or a limit."""
    panels: dict[tuple[int, ...], tuple[Panel, list[Column]]] = {}
    for column in _without_statistics(table, columns, log):
        stubs = stubs_of(table, column)
        if (key := tuple(stub.index for stub in stubs)) not in panels:
            panels[key] = read_panel(table, column, stubs, log), []
        panels[key][1].append(column)
    return [record for panel, own in panels.values() for record in _of_panel(panel, own, log)]


def mark(records: list[Record], use: Use, log: ImportLog) -> None:
    for own, rows in by_field(records).items():
        log.account.mark(own.table.sheet, (record.row for record in rows), own.column.index, use)


def without(records: list[Record], unwanted: Iterable[Record]) -> list[Record]:
    left_out = set(unwanted)
    return [record for record in records if record not in left_out] if left_out else records


def by_field(records: list[Record]) -> dict[Field, list[Record]]:
    found: dict[Field, list[Record]] = {}
    for record in records:
        found.setdefault(record.field, []).append(record)
    return found


def _without_statistics(table: Table, columns: list[Column], log: ImportLog) -> list[Column]:
    named = statistics_among(column.label.text for column in columns)
    kept = []
    for column in columns:
        last = column.label
        is_lettered = last.is_label and len(last.text) <= 2
        statistic = named.get(last.text) if is_lettered else column.heading.statistic
        is_confirmed = table.columns[column.index].role is Role.READING or len(columns) == 1
        if statistic is Statistic.OTHER and not is_confirmed:
            rows = (row.number for row in table.rows)
            log.account.mark(table.sheet, rows, column.index, Use(CellRole.SUMMARY, Message("import.is-summary")))
        else:
            kept.append(replace(column, heading=replace(column.heading, statistic=None if is_confirmed else statistic)))
    return kept


def _of_panel(panel: Panel, columns: list[Column], log: ImportLog) -> Iterator[Record]:
    table = panel.table
    rows = panel.rows
    if columns[0].only_rows is not None:
        numbers = frozenset().union(*(column.only_rows or () for column in columns))
        rows = [row for row in rows if row.number in numbers]
    others = [row for row in rows if panel.statistics.get(row.number) is Statistic.OTHER]
    note_summary_rows(table, others, Message("import.is-summary"), log)
    rows = [row for row in rows if panel.statistics.get(row.number) is not Statistic.OTHER]
    filled = [piece for column in columns for piece in _pieces(column, _filled_rows(panel, column, rows, log))]
    numbers_read = {row.number for _, own in filled for row in own}
    note_empty_rows((row for row in rows if row.number not in panel.statistics), numbers_read, columns[0], log)
    stubs = Stubs(panel, [row for row in rows if row.number in numbers_read], log)
    labels = _Labels(stubs, log) if numbers_read else None
    for column, own in filled:
        if own and labels:
            yield from labels.records_of(Field(stubs, column, own))


def _filled_rows(panel: Panel, column: Column, rows: list[Row], log: ImportLog) -> list[Row]:
    """Gives the rows with something in this column. In a summary, only a number counts."""
    table = panel.table
    at = column.index
    if column.only_rows is not None:
        rows = [row for row in rows if row.number in column.only_rows]
    cells = {row.cell(at) for row in rows}
    words = {cell for cell in cells if not is_number(cell)}
    missing = {cell for cell in cells if _is_missing(cell, table)} if table.hints.missing else set()
    if missing:
        why = Use(CellRole.LEFT_OUT, Message("import.is-missing"))
        log.account.mark(table.sheet, (row.number for row in rows if row.cell(at) in missing), at, why)
    destroyed = {cell for cell in words if DESTROYED.fullmatch(fold(str(cell)))} - missing
    if gone := [row.number for row in rows if row.cell(at) in destroyed and row.number not in panel.statistics]:
        place = table.sheet.place(gone[0], column.header)
        log.warn_once("lost-specimens", Message("import.lost-specimens", place=place, cell=quoted(min(destroyed))))
    empty = missing | destroyed | (words if column.heading.statistic else set(filter(is_blank, words)))
    filled = [
        row
        for row in rows
        if (cell := row.cell(at)) not in empty and not (cell in words and row.number in panel.statistics)
    ]
    if (
        len(filled) < len(rows)
        and filled
        and not column.heading.states_condition
        and len(rows) - len(filled) > len(panel.statistics)
    ):
        log.note(Topic.LEFT_OUT, Message("import.blanks", count=len(rows) - len(filled), header=quoted(column.header)))
    return filled


def _is_missing(cell: Cell, table: Table) -> bool:
    """Whether the user has said that this stands for no reading. Zeros are seen to later, as a baseline may be 0."""
    return any(same_header(text, str(cell)) for text in table.hints.missing if text != "0")


def _pieces(column: Column, rows: list[Row]) -> list[tuple[Column, list[Row]]]:
    """Makes a column of each place in cells such as "2.6 / 2.7 / 2.8"."""
    at = column.index
    lists = {cell: pieces for cell in {row.cell(at) for row in rows} if (pieces := split_list(cell))}
    if not lists:
        return [(column, rows)]
    columns = []
    for place in range(max(map(len, lists.values()))):
        found = ((row, lists.get(row.cell(at), [row.cell(at)])[place : place + 1]) for row in rows)
        own = [row.with_cell(at, piece[0]) for row, piece in found if piece and not is_blank(piece[0])]
        label = Heading(f"#{place + 1}", rest=f"#{place + 1}")
        columns.append((replace(column, parts=(*column.parts, label)), own))
    return columns


def _without_condition(label: str) -> str:
    rest = label_of(label).rest
    return "" if BASELINE.fullmatch(rest) else rest


class _Labels:
    """What the named columns of a panel say of each row."""

    def __init__(self, stubs: Stubs, log: ImportLog) -> None:
        self._stubs = stubs
        self._log = log
        own = {column.index for column in stubs.columns}
        specimens = [column for column in specimen_columns(stubs.table) if column.index in own]
        groups = stubs.having(Role.GROUP)
        self._oven_columns = [column for column in groups if _OVEN.search(column.header)]
        self._group_columns = [column for column in groups if column not in self._oven_columns]
        self._specimen_columns = specimens
        self._specimens = stubs.names(specimens, CellRole.IDENTITY, Role.SPECIMEN)
        self._ovens = stubs.names(self._oven_columns, CellRole.IDENTITY, Topic.OVEN)
        self._groups = stubs.names(self._group_columns or self._oven_columns, CellRole.IDENTITY, Role.GROUP)
        stubs.names(stubs.having(Role.POINT), CellRole.IDENTITY, Role.POINT)
        materials = stubs.names(stubs.having(Role.MATERIAL), CellRole.IDENTITY, Role.MATERIAL)
        lots = stubs.names(stubs.having(Role.LOT), CellRole.IDENTITY, Role.LOT)
        humidities = stubs.condition(Role.HUMIDITY)
        self._factors = {
            row.number: Factors(materials[row.number], lots[row.number], humidities and humidities[1][row.number])
            for row in stubs.rows
        }
        self._note()

    def records_of(self, own: Field) -> Iterator[Record]:
        stubs = self._stubs
        numbers = [row.number for row in own.rows]
        temperatures, rooms = temperatures_of(own, self._log)
        series = [
            (c, self._specimens[n], self._factors[n], self._ovens[n])
            for c, n in zip(temperatures, numbers, strict=True)
        ]
        times = times_of(own, series, self._log)
        conditions = self._conditions(own, temperatures, numbers)
        values = read_numbers(own.table, own.column, own.rows)
        is_specimen_a_condition = own.sources.get(Role.TIME) in self._specimen_columns
        statistics = stubs.panel.statistics
        in_header = own.column.heading.statistic
        for row, section, value, condition, days, room in zip(
            own.rows, own.sections, values, conditions, times, rooms, strict=True
        ):
            n = row.number
            specimen = _without_condition(self._specimens[n]) if is_specimen_a_condition else self._specimens[n]
            yield Record(
                *(own, row, section, value.value if value else math.nan, condition, math.nan if days is None else days),
                *(specimen, self._ovens[n], self._factors[n], room, statistics.get(n, in_header)),
            )

    def _conditions(self, own: Field, temperatures: list[float | None], numbers: list[int]) -> list[Condition]:
        groups = [self._groups[n] for n in numbers]
        if own.sources.get(Role.TIME) in self._group_columns:
            groups = [_without_condition(group) for group in groups]
        low = self._stubs.condition(Role.LOW)
        period = self._stubs.condition(Role.PERIOD) if low else None
        if low and not period:
            raise InputError(Message("import.no-cycle-length", place=own.table.place()))
        if not (low and period):
            keys = list(zip(temperatures, groups, strict=True))
            known = {key: Condition(key[0], group=key[1]) for key in set(keys)}
            return [known[key] for key in keys]
        return [
            Condition(high, low[1][n], round(days * 24, 9) if (days := period[1][n]) else None, group)
            for high, n, group in zip(temperatures, numbers, groups, strict=True)
        ]

    def _note(self) -> None:
        log = self._log
        for column in (*self._specimen_columns, *self._stubs.having(Role.POINT), *self._stubs.having(Role.GROUP)):
            log.use(column.header)
        if self._specimen_columns:
            headers = listed(quoted(column.header) for column in self._specimen_columns)
            log.note(Topic.SPECIMEN, Message("import.column", header=headers))
        for column in self._group_columns:
            if self._oven_columns:
                log.note(Topic.GROUP, Message("import.column", header=quoted(column.header)))
            elif not all(label_of(group).states_condition for group in self._groups.values()):
                log.note(Topic.GROUP, Message("import.groups-without-ovens", header=quoted(column.header)))
        for column in self._oven_columns:
            log.note(Topic.OVEN, Message("import.ovens", header=quoted(column.header)))
