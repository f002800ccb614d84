"""A table of lives: for each specimen, the time that it took to reach a limit."""

import re
from collections.abc import Sequence
from dataclasses import replace

from analysis import Lives
from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.cells.units import SECONDS_A_DAY
from daq.services.importer.checks.summaries import without_named_means, without_summary_rows
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.keys import headers, time_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import LIFE_WORDS, Role, role_named
from daq.services.importer.limits import TypedLimit
from daq.services.importer.readings.properties import SERIES_NAMES
from daq.services.importer.readings.records import gather, mark
from daq.services.importer.readings.stubs import read_durations
from daq.text.message import Message


def holds_lives(table: Table) -> bool:
    return bool(table.having(Role.LIFE)) and not time_columns(table)


def read_lives(table: Table, limits: Sequence[TypedLimit], log: ImportLog) -> list[Lives]:
    """Reads the columns that `limits` name, or all. A limit's level is already in the lives, so it only selects."""
    columns = table.having(Role.LIFE)
    if limits and any(_property_of(column) != "life" for column in columns):
        chosen = {column.index: column for limit in limits for column in _columns_for(table, limit)}
        columns = list(chosen.values())
    if limits:
        log.warn("limit-not-used", Message("import.limit-not-used"))
    by_name: dict[str, tuple[list[float], list[float]]] = {}
    for column in columns:
        # To its labels a life is an unaged reading, which needs no ageing time.
        unaged = replace(column, heading=replace(column.heading, time_d=0.0))
        records = without_named_means(without_summary_rows(gather(table, [unaged], log), log), log)
        values = read_durations(table, column, [record.cells for record in records], Role.LIFE)
        temperatures, lives_d = by_name.setdefault(_property_of(column), ([], []))
        for record, seconds in zip(records, values.numbers, strict=True):
            if record.condition.temperature_c is None or not seconds:
                raise InputError(Message("import.incomplete-life", place=record.row_place()))
            temperatures.append(record.condition.temperature_c)
            lives_d.append(seconds / SECONDS_A_DAY)
        mark(records, Use(CellRole.READING, Message("import.is-reading", name=Role.LIFE.value)), log)
        log.use(column.header)
        log.note(
            Topic.LIVES,
            Message("import.lives", lives=len(records), header=quoted(column.header), unit=listed(values.units)),
        )
    return [Lives(name, *both) for name, both in by_name.items()]


def _columns_for(table: Table, limit: TypedLimit) -> list[Column]:
    name = fold(limit.name).replace("retention", "set")
    found = [c for c in table.having(Role.LIFE) if _property_of(c) == name or c.answers_to(limit.name)]
    if not found:
        raise InputError(
            Message("import.no-such-lives", place=table.place(), name=quoted(limit.name), headers=headers(table))
        )
    return found


def _property_of(column: Column) -> str:
    name = re.sub(LIFE_WORDS, "", column.heading.name)
    role = role_named(name)
    return SERIES_NAMES[role].replace("retention", "set") if role in SERIES_NAMES else name or "life"
