"""A log in which several sensors or stations take turns, in rows or on sheets of their own."""

from collections.abc import Sequence
from dataclasses import replace

from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.climate.temperatures import warn_of_one_extreme
from daq.services.importer.dates.fields import DateField
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import same_header
from daq.services.importer.layout.table import Table
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.text.message import Message

_MOST_SENSORS = 50
_MOST_NUMBERED = 6
_MOST_ANSWERS = 8
_FEW_REPEATS = 0.05


def of_one_sensor(
    tables: list[Table], dates: DateField, temperatures: Sequence[Column], names: list[str], log: ImportLog
) -> list[Table]:
    """Keeps the rows of the sensor that the user names. Asks which, if one column tells apart rows of one date."""
    texts = [text for table in tables for text in dates.texts(table.rows)]
    taken = {column.index for column in (*dates.columns, *temperatures)}
    are_repeated = len(set(texts)) < (1 - _FEW_REPEATS) * len(texts)
    for at in [None, *(c.index for c in tables[0].columns if c.index not in taken)] if are_repeated else ():
        labels = [[table.sheet.name if at is None else str(row.cell(at)) for row in table.rows] for table in tables]
        every = [label for own in labels for label in own]
        sensors = list(dict.fromkeys(every))
        # Many numbers are more likely days or hours under a header that is not known.
        if len(sensors) > min(_MOST_NUMBERED if sensors[0].isdigit() else _MOST_SENSORS, len(texts) / 2):
            continue
        if len(set(zip(texts, every, strict=True))) >= (1 - _FEW_REPEATS) * len(texts):
            chosen = _chosen(tables[0], "" if at is None else tables[0].columns[at].header, sensors, names)
            log.note(Topic.CLIMATE, Message("climate.one-sensor", name=quoted(chosen), count=len(sensors)))
            warn_of_one_extreme(chosen, log)
            kept = [_only(table, own, chosen, log) for table, own in zip(tables, labels, strict=True)]
            return [table for table in kept if table.rows]
    return tables


def _chosen(table: Table, header: str, sensors: list[str], names: list[str]) -> str:
    # "A" alone would be a column's letter.
    typed = {sensor: sensor if len(sensor) > 2 else f"{header or 'sheet'} {sensor}" for sensor in sensors}
    for sensor in sensors:
        if any(same_header(typed[sensor], name) for name in names):
            return sensor
    answers = [
        Answer(Message("climate.is-the-store", column=quoted(sensor)), f'--column climate="{typed[sensor]}"')
        for sensor in sensors[:_MOST_ANSWERS]
        if can_be_typed(typed[sensor])
    ]
    raise Question(
        Message("climate.several-sensors", place=table.place(), names=listed(map(quoted, sensors))), *answers
    )


def _only(table: Table, labels: list[str], chosen: str, log: ImportLog) -> Table:
    others = [row.number for row, label in zip(table.rows, labels, strict=True) if label != chosen]
    for column in table.columns:
        log.account.mark(table.sheet, others, column.index, Use(CellRole.LEFT_OUT, Message("climate.use-other-sensor")))
    return replace(table, rows=[row for row, label in zip(table.rows, labels, strict=True) if label == chosen])
