"""Columns that were not read but look as if they matter."""

from collections.abc import Hashable, Sequence

from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.import_log import ImportLog, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import STATISTIC, STATISTIC_LETTERS, Role
from daq.text.message import Message


def warn_of_unread_columns(table: Table, read: Sequence[Column], log: ImportLog) -> None:
    """Warns of an unread column at a temperature of its own or beside replicates, which is probably more readings."""
    temperatures = {column.heading.temperature_c for column in read}
    if None in temperatures:
        return
    for at in table.room_columns:
        if table.columns[at].heading.temperature_c is None and table.columns[at].role is not Role.IGNORED:
            log.warn("not-read", Message("import.unread-room", header=quoted(table.columns[at].header)))
    indices = {column.index for column in read}
    are_replicates = all(table.columns[at].heading.is_label for at in indices)
    unread = [
        column
        for column in table.columns
        if column.index not in indices
        and column.role is None
        and column.heading.temperature_c is not None
        and any(is_number(row.cell(column.index)) for row in table.rows)
        and (column.heading.temperature_c not in temperatures or (are_replicates and not _is_statistic(column)))
    ]
    if unread:
        names = listed(quoted(column.header) for column in unread)
        log.warn("not-read", Message("import.unread-columns", headers=names))


def _is_statistic(column: Column) -> bool:
    last = fold(column.parts[-1].text)
    return column.heading.is_average or last in ("min", *STATISTIC_LETTERS) or bool(STATISTIC.search(last))


def warn_of_unread_labels(table: Table, rows: Sequence[Row], places: Sequence[Hashable], log: ImportLog) -> None:
    """Warns where rows with one place (oven, specimen and time) are pooled, though a column tells them apart."""
    if 4 * len(set(places)) > 3 * len(rows):
        return
    for column in table.columns:
        if column.role is None and column.heading.text and column.header not in log.used_headers:
            cells = [row.cell(column.index) for row in rows]
            if 3 * len(set(cells)) <= len(rows) == len(set(zip(places, cells, strict=True))):
                header = quoted(column.header)
                log.warn(
                    "not-read",
                    Message("import.unread-labels", header=header),
                )
