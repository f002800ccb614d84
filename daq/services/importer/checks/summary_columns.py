"""Columns that are the means, scatters or limits of those beside them, by their numbers."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterator
from itertools import pairwise

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_reading, rough_value
from daq.services.importer.cells.sheet import column_letter, is_blank, quoted
from daq.services.importer.checks.arithmetic import Kind, Place, summary_kind
from daq.services.importer.checks.tracks import GUESSED, LAST_PLACES, LINES_LOOKED_AT, Item, reason_for, summaries_in
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import first_cells, value_columns
from daq.services.importer.layout.quantities import is_unexplained
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.readings.rows import statistics_among
from daq.text.message import Message


def without_summary_columns(table: Table, columns: list[Column], log: ImportLog) -> list[Column]:
    """Leaves out the columns that follow from those beside them. Columns that nothing explains are tried too."""
    named = statistics_among(column.label.text for column in table.columns if column.label.is_label)
    wanted = {c.index: c for c in columns if not c.heading.statistic and c.label.text not in named}
    groups = _groups(table, wanted, named)
    unheaded = {column.index for group in groups for column in _unheaded(group)}
    lines = [
        [
            Item(value, "" if column.index in unheaded else column.label.rest, column)
            for column in group
            if (value := rough_value(row.cell(column.index))) is not None
        ]
        for group in groups
        if len(group) > 1
        for row in table.rows[:LINES_LOOKED_AT]
    ]
    left_out: set[int] = set()
    of_lines = summaries_in([line for line in lines if len(line) > 1])
    for kind, is_odd, found in (*of_lines, *_of_runs_of_rows(table, groups)):
        believed = [c for c in found if kind not in GUESSED or _may_be_guessed(c, kind, is_read=c.index in wanted)]
        summaries = {c.index: c for c in believed if table.columns[c.index].role is not Role.READING}
        left_out |= summaries.keys()
        why = reason_for(kind)
        for at in summaries:
            rows = (row.number for row in table.rows if not is_blank(row.cell(at)))
            log.account.mark(table.sheet, rows, at, Use(CellRole.SUMMARY, why))
        headers = listed(quoted(column.header) for column in summaries.values())
        if summaries:
            log.note(Topic.LEFT_OUT, Message("import.summary-columns", headers=headers, why=why))
        if (not is_odd or kind in GUESSED) and not wanted.keys().isdisjoint(summaries):
            log.warn("summary-inferred", Message("import.inferred-summary-columns", headers=headers, why=why))
    for group in groups:
        _warn_of_unheaded(table, [c for c in group if c.index in wanted and c.index not in left_out], log)
    return [column for column in columns if column.index not in left_out]


def _groups(table: Table, wanted: dict[int, Column], statistics: Container[object]) -> list[list[Column]]:
    """Gives the columns of each temperature and time, with the unexplained ones that follow them."""
    known = {c.index for c in value_columns(table) if not is_unexplained(c) and not c.heading.is_label}
    groups: dict[Hashable, list[Column]] = defaultdict(list)
    key: Hashable = None
    for column in table.columns[min(wanted, default=len(table.columns)) :]:
        heading = column.heading
        is_explained = heading.role or heading.statistic or column.index in known or column.label.text in statistics
        if column.index in wanted:
            key = heading.temperature_c, heading.time_d, heading.names
            groups[key].append(column)
        elif not is_explained and any(map(is_reading, first_cells(table, column))):
            groups[key].append(column)
    return list(groups.values())


def _unheaded(group: list[Column]) -> list[Column]:
    depth = max((len(column.cells) for column in group if column.label.rest), default=0)
    return [column for column in group if len(column.cells) < depth and not column.is_given]


def _warn_of_unheaded(table: Table, group: list[Column], log: ImportLog) -> None:
    """Warns of columns that lack the label which the specimens beside them have. Rounding may hide a summary."""
    if unheaded := [column for column in _unheaded(group) if first_cells(table, column)]:
        options = " ".join(f"--column ignore={column_letter(column.index)}" for column in unheaded)
        log.warn("pooled-levels", Message("import.unheaded-parallels", place=table.place(), options=options))


def _may_be_guessed(column: Column, kind: Kind, *, is_read: bool) -> bool:
    """Whether its behaviour alone can make a column a summary. One that is not read anyway can be asked about."""
    label = column.label.rest
    return is_read and not label[-1].isdigit() if label else kind is Kind.SMALL


def _of_runs_of_rows(table: Table, groups: list[list[Column]]) -> Iterator[tuple[Kind, bool, list[Column]]]:
    """Finds the columns that have one number for each run of rows, beside its first or its last row."""
    rows = table.rows[: 10 * LINES_LOOKED_AT]
    places: dict[tuple[int, bool], list[Place]] = defaultdict(list)
    columns: dict[int, list[Column]] = defaultdict(list)
    for first, *others in groups:
        readings = [rough_value(row.cell(first.index)) for row in rows] if others else []
        for column in (each for each in others[-LAST_PLACES:] if not each.label.rest[-1:].isdigit()):
            own = {
                at: value for at, row in enumerate(rows) if (value := rough_value(row.cell(column.index))) is not None
            }
            if len(own) <= 0.6 * sum(value is not None for value in readings):
                offset = column.index - first.index
                columns[offset].append(column)
                for is_first, bounds in ((True, [*own, len(rows)]), (False, [0, *(at + 1 for at in own)])):
                    runs = (
                        [each for each in readings[start:end] if each is not None] for start, end in pairwise(bounds)
                    )
                    places[offset, is_first] += (
                        Place([*run, own[at]], len(run)) for run, at in zip(runs, own, strict=True) if run
                    )
    for (offset, _), found in places.items():
        if len(found) > 2 and offset in columns and (kind := summary_kind(found, is_odd=True, may_be_constant=True)):
            yield kind, True, columns.pop(offset)
