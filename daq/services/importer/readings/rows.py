"""A table's rows as a column of readings sees them: with "as above" written out, and with the summaries known."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import FOOTNOTE_SIGNS, is_number, is_reading
from daq.services.importer.cells.sheet import DITTO, Row, is_blank, quoted
from daq.services.importer.import_log import ImportLog, Topic, rows_listed
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.given_rows import given_roles
from daq.services.importer.layout.headings import fold, parse_heading, with_plain_numbers
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.keys import beside, first_cells, value_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import (
    COMPANIONS,
    INVALID,
    MEASURES,
    REMARKS,
    STATISTIC_LETTERS,
    WHOLE_YEAR,
    Role,
    Statistic,
)
from daq.text.message import Message

_DITTOS = (DITTO, '"', "”", "''", "同上", "do.", "ditto", "idem", "dto.")
_MOST_LABELS = 1000  # a column with more names specimens or dates, and no statistics


@dataclass(eq=False)
class Panel:
    """The rows of a table, for those of its columns that share their labels. Most tables are one panel."""

    table: Table
    stubs: list[Column]  # the columns that may label the readings
    rows: list[Row] = field(default_factory=list)
    statistics: dict[int, Statistic] = field(default_factory=dict)  # of the rows that are named as summaries
    confirmed: set[int] = field(default_factory=set)  # rows that the user has said are readings


def stubs_of(table: Table, column: Column) -> list[Column]:
    """Gives the columns that may say something about the readings in `column`, from its own block of the table."""
    readings = {
        c.index
        for c in value_columns(table)
        if c.role is Role.READING
        or c.heading.is_label
        or (c.role, c.heading.name) == (column.role, column.heading.name)
        or (c.role and c.role is column.role)
    }
    if column.label.rest:  # then one with nothing but its block's header is no replicate of it
        readings -= {
            c.index
            for c in table.columns
            if c.index < column.index and not c.label.rest and c.block == column.block and not c.role
        }
    kinds: dict[object, list[Column]] = {}
    for each in table.columns:
        is_repeated_key = each.role and each.role is not Role.IGNORED
        is_in_block = each.is_within(column) and not names_quantity(each.heading)
        if (
            each.index not in readings
            and each.index != column.index
            and (is_in_block or not each.heading.states_condition)
        ):
            kinds.setdefault(each.role if is_repeated_key else each.heading.name or each.index, []).append(each)
    return sorted((each for own in kinds.values() for each in beside(table, own, column)), key=lambda each: each.index)


def read_panel(table: Table, column: Column, stubs: list[Column], log: ImportLog) -> Panel:
    panel = Panel(table, stubs)
    labelling = [
        c for c in stubs if c.role not in (None, Role.IGNORED) or (c.index < column.index and not is_remarks(c))
    ]
    labelling = [
        stub for stub in labelling if stub.role not in MEASURES or not any(map(is_reading, first_cells(table, stub)))
    ]
    for stub in labelling:
        cells = {row.cell(stub.index) for row in table.rows}
        named = statistics_among(cell for cell in cells if isinstance(cell, str))
        found = (
            {row.number: named[cell] for row in table.rows if (cell := row.cell(stub.index)) in named} if named else {}
        )
        panel.statistics |= {n: each for n, each in found.items() if panel.statistics.get(n) is not Statistic.OTHER}
    if set(panel.statistics.values()) == {Statistic.OTHER} and len(panel.statistics) == len(table.rows):
        panel.statistics = {}  # such as specimens that are all called "Max"
    rows = table.rows
    for stub in labelling:
        if stub.role or _is_named_once(table, stub, panel.statistics):
            rows = _filled_down(rows, stub, panel.statistics)
    given = given_roles(table, rows)
    ignored = {number for number, role in given.items() if role == Role.IGNORED}
    if ignored:
        log.note(Topic.LEFT_OUT, Message("import.ignored-rows", rows=rows_listed(ignored)))
        for row in (row for row in rows if row.number in ignored):
            log.account.mark_row(table.sheet, row, Use(CellRole.LEFT_OUT, Message("import.is-ignored")))
    panel.rows = [row for row in rows if row.number not in ignored]
    panel.confirmed = set(given) - ignored
    panel.statistics = {number: each for number, each in panel.statistics.items() if number not in given}
    return panel


def usable_rows(table: Table, columns: Sequence[Column], log: ImportLog) -> list[Row]:
    """Gives the rows with a value in one of `columns`, for a table in which a summary never stands in for readings."""
    panel = read_panel(table, columns[0], stubs_of(table, columns[0]), log)
    summaries = [row for row in panel.rows if row.number in panel.statistics or _is_whole_year(row)]
    if len(summaries) < len(panel.rows):
        note_summary_rows(table, summaries, Message("import.is-summary"), log)
    left_out = {row.number for row in summaries} if len(summaries) < len(panel.rows) else set()
    rows = [row for row in panel.rows if row.number not in left_out]
    filled = [row for row in rows if not all(is_blank(row.cell(column.index)) for column in columns)]
    note_empty_rows(rows, {row.number for row in filled}, columns[0], log)
    warn_of_marked_rows(table, filled, log)
    return filled


def note_summary_rows(table: Table, rows: Sequence[Row], why: Message, log: ImportLog) -> None:
    if rows:
        log.note(Topic.LEFT_OUT, Message("import.summary-rows", rows=rows_listed(row.number for row in rows)))
    for row in rows:
        log.account.mark_row(table.sheet, row, Use(CellRole.SUMMARY, why))


def note_empty_rows(rows: Iterable[Row], filled: set[int], column: Column, log: ImportLog) -> None:
    if empty := {row.number for row in rows} - filled:
        log.note(Topic.LEFT_OUT, Message("import.empty-rows", rows=rows_listed(empty), header=quoted(column.header)))


def is_remarks(column: Column) -> bool:
    return column.heading.name in REMARKS


def statistics_among(labels: Iterable[str]) -> dict[object, Statistic]:
    """Gives the labels that name a statistic. "SD" after "SC" and "N" after "M" are specimens."""
    forms = {label: with_plain_numbers(label) for label in set(labels) if len(label) <= 60 and not is_number(label)}
    if len(set(forms.values())) > _MOST_LABELS:
        return {}
    named = {form: _statistic_named(form) for form in set(forms.values())}
    found = {label: statistic for label, form in forms.items() if (statistic := named[form])}
    others = {fold(label) for label in forms if len(label) <= 2 and label not in found}
    capitals = {label for label in forms if len(label) == 1 and label.isupper()}
    if "A" not in capitals and capitals - found.keys():  # such as N, E, S, W
        found = {label: statistic for label, statistic in found.items() if label not in capitals}
    for word, label in sorted((fold(label), label) for label in found if len(label) <= 2):
        if word and word[:-1] + chr(ord(word[-1]) - 1) in others:
            others.add(word)
            del found[label]
    return dict(found.items())


def _statistic_named(label: str) -> Statistic | None:
    if fold(label) in STATISTIC_LETTERS:
        return Statistic.OTHER
    parts = taken_apart(label)
    heading = next((part for part in parts if part.statistic), parts[0])
    # "Mean of 3" and "Mean set (%)" are summaries, but not a remark that speaks of one.
    return (
        heading.statistic
        if heading.role or len(parse_heading(label).rest.split()) <= 3 or any(map(names_quantity, parts))
        else None
    )


def _is_whole_year(row: Row) -> bool:
    return isinstance(first := row.cell(0), str) and bool(WHOLE_YEAR.fullmatch(first.lower()))


def _is_named_once(table: Table, column: Column, summaries: dict[int, Statistic]) -> bool:
    """Whether a column that no header explains starts with a word, and so may name groups of rows."""
    first = next((row for row in table.rows if row.number not in summaries), table.rows[0]).cell(column.index)
    cells = first_cells(table, column)
    return not is_blank(first) and (
        not all(map(is_reading, cells)) or bool(column.heading.name) or not column.heading.text
    )


def _filled_down(rows: Sequence[Row], column: Column, summaries: dict[int, Statistic]) -> list[Row]:
    """Gives the rows with "as above" written out in one column.

    An empty cell means that in a summary, and where about half the column or more is empty. Elsewhere it was forgotten.
    """
    at = column.index
    empty = {row.number for row in rows if row.cell(at) in ("", *_DITTOS)}
    if not empty:
        return list(rows)
    is_named_once = 2.5 * len(empty - summaries.keys()) >= len(rows) - len(summaries) > 0
    if column.role is Role.SPECIMEN:  # blank rows after a run of names are summaries, and not the last specimen's
        pairs = pairwise(row.number in empty for row in rows)
        starts_run = [is_next_empty for is_empty, is_next_empty in pairs if not is_empty]
        is_named_once = is_named_once and 2 * sum(starts_run) > len(starts_run) - len(summaries.keys() - empty) + 1
    result: list[Row] = []
    above = None
    for row in rows:
        if row.number in empty:
            is_repeat = (
                is_named_once or row.cell(at) in _DITTOS or (row.number in summaries and column.role not in COMPANIONS)
            )
            row = row.with_cell(at, above) if is_repeat and above is not None else row
        if row.number not in summaries or not statistics_among([str(row.cell(at))]):
            above = row.cell(at)
        result.append(row)
    return result


def warn_of_marked_rows(table: Table, rows: Sequence[Row], log: ImportLog) -> None:
    """Warns of marked rows. What a mark means is the lab's to say, so the row counts until they delete it."""
    texts = {cell for row in rows for cell in row.cells if isinstance(cell, str) and len(cell) > 1}
    marks = {text for text in texts if (text[-1:] in FOOTNOTE_SIGNS and is_number(text)) or INVALID.search(text)}
    marked = [row.number for row in rows if row.number in table.sheet.marked_rows or not marks.isdisjoint(row.cells)]
    if marked:
        log.warn("marked-rows", Message("import.marked-rows", rows=rows_listed(marked)))
