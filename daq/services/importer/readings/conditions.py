"""Each reading's temperature and time, from the nearest label that gives one.

In order, that is a column of its own, the header, a word in the row, a bare number in the header, and the titles.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from config.errors import InputError
from config.messages import message_of
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.cells.units import SECONDS_A_DAY, spoken
from daq.services.importer.dates.ages import ages_from_dates
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.captions import CONDITION_ROLES
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.given_rows import table_options
from daq.services.importer.layout.headings import Heading, unit_mentioned
from daq.services.importer.layout.keys import first_cells, headers, value_columns
from daq.services.importer.layout.quantities import is_unexplained
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.vocabulary import NO_AGE_METER, Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.stubs import OVEN_RANGE_C, Stubs, label_of
from daq.services.importer.readings.values import hinted_unit, unit_options
from daq.text.message import Message

_MOST_SUGGESTED = 3


class Condition(NamedTuple):
    """How a reading's specimen was aged, and in which group."""

    temperature_c: float | None  # None on a baseline row that names none
    low_c: float | None = None
    period_h: float | None = None
    group: str = ""
    humidity_percent: float | None = None  # where it is a stress


@dataclass(eq=False)
class Field:
    """One column's readings of one quantity, and which of their labels have been taken for what."""

    stubs: Stubs
    column: Column
    rows: list[Row]
    fixed: dict[Role, Hashable] = field(default_factory=dict)  # equal for columns that repeat one another
    sources: dict[Role, Column] = field(default_factory=dict)  # the column that gave the temperature or the time
    in_header: set[Role] = field(default_factory=set)
    used_number: bool = False
    is_alone: bool = True  # no other column repeats it

    @property
    def table(self) -> Table:
        return self.stubs.table

    @property
    def is_place_in_cell(self) -> bool:
        """Whether it is one of the numbers in cells such as "2.6 / 2.7"."""
        return len(self.column.parts) > len(self.table.columns[self.column.index].parts)

    @cached_property
    def sections(self) -> list[Section]:
        return [self.stubs.section_of[row.number] for row in self.rows]


def temperatures_of(own: Field, log: ImportLog) -> tuple[list[float | None], list[bool]]:
    """Gives each row's temperature, and whether that is only a word for the room."""
    found = _nearest(own, Role.TEMPERATURE, lambda heading: heading.temperature_c, log)
    if found is None:
        titled = [section.temperature for section in own.sections]
        found = _bare_or_titled(own, Role.TEMPERATURE, [each.temperature_c if each else None for each in titled], log)
        if found is not None and not own.used_number:
            return found, [bool(each and each.is_room_assumed) for each in titled]
    if found is None and own.column.heading.time_d != 0:
        raise _not_stated(own, Role.TEMPERATURE)
    if key := own.sources.get(Role.TEMPERATURE):
        return found or [], [label_of(row.cell(key.index)).is_room_assumed for row in own.rows]
    if found and not OVEN_RANGE_C[0] <= (celsius := found[0] or 0.0) <= OVEN_RANGE_C[1]:
        place = own.table.sheet.place(own.table.header.number, own.column.header)
        raise InputError(Message("import.impossible-header-temperature", place=place, celsius=celsius))
    return found or [None] * len(own.rows), [own.column.heading.is_room_assumed] * len(own.rows)


def times_of(own: Field, series: Sequence[Hashable], log: ImportLog) -> list[float | None]:
    """Gives each row's ageing time in days. `series` is equal for the rows of one oven and specimen."""
    found = ages_from_dates(own.table, own.column, own.rows, series, log) if _heads_only_rests(own) else None
    found = found or _nearest(own, Role.TIME, lambda heading: heading.time_d, log)
    if found is None:
        titled = [section.time_d for section in own.sections]
        is_dated = not own.column.heading.number or _counts_up(own.table)
        found = ages_from_dates(own.table, own.column, own.rows, series, log) if is_dated and None in titled else None
        found = found or _bare_or_titled(own, Role.TIME, titled, log)
    if found is None:
        raise _not_stated(own, Role.TIME)
    if None in found:  # a row may be called "unaged" in any of its labels
        are_unaged = (any(label_of(row.cell(c.index)).time_d == 0 for c in own.stubs.columns) for row in own.rows)
        found = [0.0 if days is None and is_unaged else days for days, is_unaged in zip(found, are_unaged, strict=True)]
    return found


def _heads_only_rests(own: Field) -> bool:
    """Whether the only times are one or two of a day at most, in the headers. Beside dates, those are no ages."""
    times = {column.heading.time_d for column in own.table.columns if column.heading.time_d}
    return 0 < len(times) < 3 and max(times) <= 1 and not own.stubs.gives(Role.TIME) and len(own.rows) > 5


def _nearest(
    own: Field, role: Role, stated: Callable[[Heading], float | None], log: ImportLog
) -> list[float | None] | None:
    if keyed := own.stubs.condition(role):
        own.sources[role], values = keyed
        own.fixed[role] = keyed[0].index if role is Role.TEMPERATURE else None
        return [values.get(row.number) for row in own.rows]
    if (value := stated(own.column.heading)) is not None:
        own.fixed[role] = value
        own.in_header.add(role)
        log.note(Topic(role), Message("import.from-headers"))
        return [value] * len(own.rows)
    for column in own.stubs.wordy_columns(role):
        cells = first_cells(own.table, column)
        if 3 * sum(bool(stated(label_of(cell))) for cell in cells) > len(cells):
            own.sources[role] = column
            log.use(column.header)
            log.note(Topic(role), Message("import.column", header=quoted(column.header)))
            use = Use(CellRole.CONDITION, Message("import.is-condition", role=role.value))
            log.account.mark(own.table.sheet, (row.number for row in own.rows), column.index, use)
            return [stated(label_of(row.cell(column.index))) for row in own.rows]
    return None


def _bare_or_titled(own: Field, role: Role, titled: list[float | None], log: ImportLog) -> list[float | None] | None:
    """Chooses between a header such as "90" and the titles. Without a unit, headers 1, 2, 3 number specimens."""
    table, column = own.table, own.column
    if any(getattr(each.heading, "time_d" if role is Role.TIME else "temperature_c") for each in value_columns(table)):
        return None  # the other headers give it, so this one lacks it
    is_titled = any(value is not None for value in titled)
    is_for_time = role is Role.TEMPERATURE and not own.stubs.gives(Role.TIME) and own.sections[0].time_d is None
    if column.heading.number and not own.used_number and not (is_for_time and is_titled):
        texts = [row.text() for row in table.header_rows] + [row.text() for row in table.titles if not is_titled]
        unit = hinted_unit(table, None, role) or unit_mentioned(texts, CONDITION_ROLES[role])
        if (unit and role is Role.TIME) or not (_counts_up(table) or (is_titled and not unit) or is_for_time):
            own.used_number = True
            own.fixed[role] = column.heading.number
            return [_bare_number(table, column, role, unit, log)] * len(own.rows)
    if is_titled:
        log.note(Topic(role), Message("import.from-titles"))
    return titled if is_titled else None


def _counts_up(table: Table) -> bool:
    numbers = sorted({int(c.heading.number) for c in table.columns if c.heading.number.isdigit()})
    return len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1


def _bare_number(table: Table, column: Column, role: Role, unit: str, log: ImportLog) -> float:
    dimension = CONDITION_ROLES[role]
    place = table.sheet.place(table.header.number, column.header)
    if not unit:
        options = unit_options(role, dimension)
        raise InputError(Message("import.header-without-unit", place=place, dimension=dimension.noun, options=options))
    if corner := next((column for column in table.columns if "\\" in column.heading.text), None):
        # Labs write the two halves in either order. More temperatures than times shows that it is not ours.
        down = len({row.cell(corner.index) for row in table.rows})
        across = len({column.heading.number for column in table.columns} - {""})
        if across > down if role is Role.TEMPERATURE else down > across:
            raise InputError(Message("import.unclear-corner", place=place, header=quoted(corner.header)))
    log.note(Topic(role), Message("import.in-unit", unit=spoken(unit, dimension)))
    try:
        return dimension.parse(f"{column.heading.number} {unit}") / (SECONDS_A_DAY if role is Role.TIME else 1)
    except ValueError as error:
        raise InputError(Message("import.bad-header", place=place, why=message_of(error))) from None


def _not_stated(own: Field, role: Role) -> Question:
    table = own.table
    header = quoted(own.column.header)
    if role is Role.TIME:
        problem = Message("import.no-time", place=table.place(), header=header, headers=headers(table))
    else:
        problem = Message("import.no-temperature", place=table.place(), header=header, headers=headers(table))
    unknown = [
        c
        for c in value_columns(table)
        if is_unexplained(c) and not c.heading.is_label and c.heading.name != own.column.heading.name
        if not NO_AGE_METER.search(c.heading.rest)
    ]
    answers = [
        Answer(Message("import.it-holds", header=quoted(c.header), name=role), f"--column {role}={table.reference(c)}")
        for c in unknown[:_MOST_SUGGESTED]
    ]
    if role is Role.TEMPERATURE and table.sheet.name.strip().isdigit():
        answers.append(Answer(Message("import.sheets-are-temperatures"), "--unit temperature=C"))
    stated = [column for column in table.columns if column.heading.states_condition]
    if own.column.label.rest and any(column.label.text == own.column.label.text for column in stated):
        return Question(problem, *answers)  # it is a replicate, under a label that stands in the middle of its block
    if stated:
        answers.append(Answer(Message("import.column-is-no-reading"), f"--column ignore={table.reference(own.column)}"))
    elif sum(row.cells == table.header.cells for row in table.sheet.rows) == 1 and (
        table.sheet.name or table.opening or table.sheet.rows[-1].number > table.rows[-1].number + 2
    ):
        answers.append(Answer(Message("import.table-is-no-reading"), table_options(Role.IGNORED, table)))
    return Question(problem, *answers)
