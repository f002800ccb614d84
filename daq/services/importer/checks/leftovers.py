"""The numbers that were not read. Each gets a reason, or the user is asked about it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from statistics import median

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import holds_numbers, is_number, is_reading, rough_value
from daq.services.importer.cells.sheet import Row, Sheet, column_letter, is_blank, quoted
from daq.services.importer.dates.ages import date_columns
from daq.services.importer.import_log import ImportLog, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.given_rows import given_roles, row_options, rows_named, table_options
from daq.services.importer.layout.headings import parse_heading
from daq.services.importer.layout.keys import first_cells, value_columns
from daq.services.importer.layout.quantities import is_unexplained, quantity_columns
from daq.services.importer.layout.room import room_in
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import MEASURES, NUMBERING, REMARKS, STATISTIC, Role, Statistic
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.records import Record, by_field, gather
from daq.text.message import Message

_ROWS_LOOKED_AT = 50


def refuse_overlong_rows(table: Table, log: ImportLog) -> None:
    """Asks about numbers beyond the last header of a text file, which may have pushed the others out of place."""
    last = max(column.index for column in table.columns if column.heading.text)
    has_commas = table.sheet.delimiter == ","
    # Decimals split off by a comma may land in an empty column for remarks, and make no row too long.
    is_remarks = has_commas and table.columns[last].heading.name in REMARKS
    last -= is_remarks and all(str(row.cell(last)).isdigit() for row in table.rows)
    beyond = [c for c in table.columns[last + 1 : last + 2] if table.sheet.delimiter and not c.role]
    for column, row in ((column, row) for column in beyond for row in table.rows):
        if is_number(row.cell(column.index)) and not log.account.use_of(table.sheet, row.number, column.index):
            place = table.sheet.place(row.number)
            problem = Message("import.overlong-row", place=place)
            if has_commas and str(row.cell(column.index)).isdigit():
                problem = Message("import.overlong-row-with-commas", place=place)
            raise Question(problem, *_column_answers(table, [column]))


def account_for_the_rest(tables: list[Table], records: list[Record], log: ImportLog) -> None:
    """Gives each remaining cell its reason, and raises a Question about the first numbers that have none."""
    read = _Read(records, log)
    held = {table: {c.index: c for c in columns} for table, columns in quantity_columns(tables).items()}
    for table in tables:
        given = given_roles(table, table.rows) if table.hints.rows else {}
        for row in (row for row in table.rows if given.get(row.number) == Role.IGNORED):
            log.account.mark_row(table.sheet, row, _left_out(Message("import.is-ignored")))
        for column in table.columns:
            open_rows = log.account.without_role(table.sheet, table.rows, column.index)
            if open_rows and (use := read.reason(table, held[table].get(column.index, column), open_rows)):
                log.account.mark(table.sheet, (row.number for row in open_rows), column.index, use)
    for sheet in log.account.sheets:
        for label in (label for label, role in tables[0].hints.rows.items() if role == Role.IGNORED):
            named = rows_named(label, sheet, sheet.rows)
            for row in (row for row in sheet.rows if row.number in named):
                log.account.mark_row(sheet, row, _left_out(Message("import.is-ignored")))
    if unexplained := list(log.account.numbers_without_role()):
        raise _question(unexplained, tables, read)


@dataclass
class _Read:
    """What has been read, by which the other columns are judged."""

    records: list[Record]
    log: ImportLog

    @cached_property
    def columns(self) -> dict[Table, list[Column]]:
        found: dict[Table, list[Column]] = {}
        for own in by_field(self.records):
            found.setdefault(own.table, []).append(own.column)
        return found

    @cached_property
    def places(self) -> set[Hashable]:
        return {(round(record.condition.temperature_c or 0), record.time_d) for record in self.records}

    def reason(self, table: Table, column: Column, rows: list[Row]) -> Use | None:
        heading = column.heading
        read = self.columns.get(table, [])
        cells = [row.cell(column.index) for row in rows]
        if column.role is Role.IGNORED:
            return _left_out(Message("import.is-ignored"))
        stands_alone = heading.statistic in (Statistic.MEAN, Statistic.MEDIAN) and not read and not column.quantity
        if (heading.statistic and not stands_alone) or (not column.role and STATISTIC.search(heading.rest)):
            return Use(CellRole.SUMMARY, Message("import.is-summary"))
        if not any(map(holds_numbers, cells)):
            return _left_out(Message("import.is-text"))
        if any(each.index == column.index and each.only_rows is None for each in read):
            return _left_out(Message("import.is-no-reading"))
        if heading.text and (
            column.index not in {each.index for each in value_columns(table)} or column in date_columns(table)
        ):
            is_key = column.header in self.log.used_headers
            is_bare = not heading.unit and not any(column.block)
            if column.role is Role.CLIMATE and is_bare and any(each.heading.temperature_c for each in read):
                self.log.warn("not-read", Message("import.unread-room", header=quoted(column.header)))
            return _left_out(Message("import.row-has-no-reading") if is_key else Message("import.is-not-needed"))
        if (
            (column.role and not heading.is_label)
            or column.quantity
            or not (is_unexplained(column) or heading.is_label)
        ):
            is_numbering = NUMBERING.fullmatch(heading.name) and not column.role
            return _left_out(
                Message("import.is-running-number") if is_numbering else Message("import.is-other-property")
            )
        return self._by_numbers(table, column, rows, read)

    def _by_numbers(self, table: Table, column: Column, rows: list[Row], read: list[Column]) -> Use | None:
        """Judges a column whose header says nothing that is known."""
        heading = column.heading
        if not self.records:  # an export, or a table of lives
            return _left_out(Message("import.is-not-needed"))
        values = [value for row in rows[:200] if (value := rough_value(row.cell(column.index))) is not None]
        if len(values) > 2 and all(b - a == 1 for a, b in pairwise(values)):
            return _left_out(Message("import.is-running-number"))
        if read and (start := self._side_table(table, column, read)):
            warning = Message("import.unread-side-table", place=table.place(), letter=column_letter(start))
            self.log.warn("not-read", warning)
            return _left_out(Message("import.stands-apart"))
        if not heading.text:
            return self._unheaded(table, column, rows, read)
        if room_in(heading.text) and not heading.unit and any(each.heading.temperature_c for each in read):
            self.log.warn("not-read", Message("import.unread-room", header=quoted(column.header)))
            return _left_out(Message("import.is-not-needed"))
        if (
            read
            and column.index < min(each.index for each in read)
            and not heading.states_condition
            and not heading.is_label
        ):
            return _left_out(Message("import.is-no-factor"))
        if self._is_unlike(column, values):
            return _left_out(Message("import.is-other-property"))
        is_numbered = heading.is_label and any(each.label.is_label and each.label.rest for each in read)
        is_sibling = is_numbered or (any(each.quantity for each in read) and not (heading.unit and heading.name))
        if self._lies_elsewhere(table, column) or (is_sibling and (len(set(values)) > 1 or len(values) < 3)):
            return None
        if heading.is_label and not read:
            self.log.warn("not-read", Message("import.unread-table", place=table.place()))
        return _left_out(
            Message("import.is-raw-value") if heading.is_label and read else Message("import.is-other-property")
        )

    def _side_table(self, table: Table, column: Column, read: list[Column]) -> int | None:
        """Gives where the block with this column starts, if it has words that show no further readings."""
        empty = (
            each.index
            for each in table.columns[max(own.index for own in read) : column.index]
            if not each.heading.text and not first_cells(table, each)
        )
        if (gap := next(empty, None)) is None:
            return None
        rows = (*table.header_rows, *table.rows[:_ROWS_LOOKED_AT])
        cells = {str(cell) for row in rows for cell in row.cells[gap:] if not is_blank(cell) and not is_reading(cell)}
        temperatures = {None, *(record.condition.temperature_c for record in self.records)}
        words = [parse_heading(cell) for cell in cells]
        is_more = any(each.temperature_c not in temperatures or each.role in MEASURES for each in words)
        is_labelled = column.heading.text and column.heading.is_label
        return gap + 1 if words and not is_more and not is_labelled else None

    def _unheaded(self, table: Table, column: Column, rows: list[Row], read: list[Column]) -> Use | None:
        if not read or column.index < min(each.index for each in read):
            return _left_out(Message("import.is-not-needed"))
        lefts = [row.cell(column.index - 1) for row in rows if is_number(row.cell(column.index))]
        if not any(is_blank(cell) or is_reading(cell) for cell in lefts):
            return _left_out(Message("import.is-note"))  # such as "Spacer, 1.85" beside the table
        return None

    def _is_unlike(self, column: Column, values: list[float]) -> bool:
        """Whether a column's unit or its size shows that it holds something else than was read."""
        units = [each.heading.dimension or each.heading.unit for each in chain(*self.columns.values())]
        if (
            column.heading.name
            and column.heading.unit
            and (column.heading.dimension or column.heading.unit) not in units
        ):
            return True
        sample = self.records[:: len(self.records) // 500 + 1]
        sizes = [abs(value) for each in sample if (value := rough_value(each.cells.cell(each.column.index)))]
        are_counts = len(values) > 5 and all(value.is_integer() for value in values) and not column.heading.is_label
        if are_counts and 2 * sum(size.is_integer() for size in sizes) < len(sizes):
            return True
        return bool(values and sizes) and not min(sizes) / 3 <= median(map(abs, values)) <= 3 * max(sizes)

    def _lies_elsewhere(self, table: Table, column: Column) -> bool:
        """Whether most of a column is at temperatures and times at which nothing was read."""
        read = self.columns.get(table, [])
        if read and not column.heading.states_condition and not any(each.heading.states_condition for each in read):
            filled = [row for row in table.rows if not is_blank(row.cell(column.index))]
            return 2 * sum(all(is_blank(row.cell(each.index)) for each in read) for row in filled) > len(filled)
        try:
            found = gather(table, [column], ImportLog())
        except InputError:
            return bool(read) and (column.heading.is_label or column.heading.states_condition)
        places = [(round(each.condition.temperature_c or 0), each.time_d) for each in found if each.time_d > 0]
        return 2 * sum(place not in self.places for place in places) > len(places)


def _left_out(why: Message) -> Use:
    return Use(CellRole.LEFT_OUT, why)


def _question(unexplained: list[tuple[Sheet, Row, int]], tables: list[Table], read: _Read) -> Question:
    sheet, row, _ = unexplained[0]
    on_sheet = [(each, column) for own, each, column in unexplained if own is sheet]
    table_of = {each.number: table for table in tables if table.sheet is sheet for each in table.rows}
    if (table := table_of.get(row.number)) is None:
        numbers = [each.number for each, _ in on_sheet if each.number not in table_of]
        problem = Message("import.numbers-outside-tables", place=sheet.place(row.number))
        answer = Answer(
            Message("import.rows-are-no-readings", count=len(set(numbers))), row_options(Role.IGNORED, sheet, numbers)
        )
        return Question(problem, answer)
    columns = [table.columns[at] for at in sorted({at for each, at in on_sheet if table_of.get(each.number) is table})]
    headers = listed(quoted(column.header) for column in columns)
    problem = Message("import.unexplained-columns", place=table.place(), count=len(columns), headers=headers)
    if table in read.columns:
        return Question(problem, *_column_answers(table, columns))
    first = read.records[0].column if read.records else columns[0]
    name = first.role or (first.quantity or first.heading).name
    if all(column.heading.is_label for column in columns):
        options = table_options(name, table)
    else:
        options = " ".join(f"--column reading={table.reference(column)}" for column in columns)
    holding = Answer(Message("import.they-hold", name=name), options)
    return Question(problem, holding, Answer(Message("import.table-is-no-reading"), table_options(Role.IGNORED, table)))


def _column_answers(table: Table, columns: list[Column]) -> list[Answer]:
    def options(role: Role) -> str:
        return " ".join(f"--column {role}={table.reference(column)}" for column in columns)

    ignoring = Answer(Message("import.are-something-else"), options(Role.IGNORED))
    across = [column.heading for column in value_columns(table) if column.heading.states_condition]
    for stated in ("temperature_c", "time_d"):
        if any(getattr(each, stated) for each in across) and any(getattr(c.heading, stated) is None for c in columns):
            return [ignoring]  # as readings they would lack their condition
    return [Answer(Message("import.are-more-readings"), options(Role.READING)), ignoring]
