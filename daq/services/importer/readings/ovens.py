"""Each row's group and oven. Groups that took turns in one oven share its error, so the two are kept apart."""

import re
from collections.abc import Sequence

from daq.services.importer.cells.sheet import Row, quoted
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import beside, key_columns, labels
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.text.message import Message

_OVEN = re.compile("oven|chamber|烘箱", re.IGNORECASE)


def groups_of(table: Table, column: Column, rows: Sequence[Row], log: ImportLog) -> list[str]:
    """Gives each row's group. Where only ovens are named, each holds one group at a temperature."""
    group_columns, oven_columns = _columns(table, column)
    for key in group_columns:
        log.use(key.header)
        if oven_columns:
            log.note(Topic.GROUP, Message("import.column", header=quoted(key.header)))
        else:
            log.note(Topic.GROUP, Message("import.groups-without-ovens", header=quoted(key.header)))
    return labels(table, rows, group_columns or oven_columns)


def ovens_of(table: Table, column: Column, rows: Sequence[Row], log: ImportLog) -> list[str]:
    """Gives each row's oven, or "" where the table names none."""
    oven_columns = _columns(table, column)[1]
    for key in oven_columns:
        log.use(key.header)
        log.note(Topic.OVEN, Message("import.ovens", header=quoted(key.header)))
    return labels(table, rows, oven_columns)


def _columns(table: Table, column: Column) -> tuple[list[Column], list[Column]]:
    """Gives the columns that name groups, and those that name ovens."""
    keys = beside(table, key_columns(table, Role.GROUP), column)
    ovens = [key for key in keys if _OVEN.search(key.header)]
    return [key for key in keys if key not in ovens], ovens
