"""The temperature of each row of a climate file, without the codes that loggers write for no reading."""

import re
from collections.abc import Sequence
from contextlib import suppress
from statistics import fmean

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import as_number, is_number
from daq.services.importer.cells.sheet import Cell, Number, Row, column_letter, is_blank, quoted
from daq.services.importer.cells.units import TEMPERATURE_C
from daq.services.importer.climate.channels import Channels, Kind, kind_named, named_in
from daq.services.importer.climate.spells import MOST_SEASONS
from daq.services.importer.dates.fields import date_fields
from daq.services.importer.import_log import ImportLog, Topic, listed
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question, can_be_typed
from daq.services.importer.readings.values import read_quantity
from daq.text.message import Message

_COLDEST_C, _HOTTEST_C = -90, 200
_NINES = re.compile(r"(?:-99+|\+?999+)(?:[.,][09]*)?")
_FAR_FROM_THE_REST_K = 25
_ZERO_FAR_FROM_THE_REST_K = 10
_FEWEST_LEVELS = 10
_SENSORS_AGREE_K = 2
_ROWS_COMPARED = 100


def read_temperatures(
    table: Table, channels: Channels, rows: Sequence[Row], missing: Sequence[str], log: ImportLog
) -> list[float | None]:
    """Gives each row's temperature in °C, or None where it is blank, a code or one of `missing`."""
    celsius: list[float | None] = [None] * len(rows)
    if channels.main:
        celsius = _read_column(table, channels.main, rows, missing, log)
        warn_of_one_extreme(channels.main.header, log)
        for other in channels.others:
            _compare(table, other, rows, celsius, missing, log)
    empty = [at for at, value in enumerate(celsius) if value is None]
    if channels.extremes and empty and _lie_between(table, channels.extremes, rows, celsius, missing):
        ends = [_read_column(table, column, [rows[at] for at in empty], missing, log) for column in channels.extremes]
        middles = {
            at: round((a + b) / 2, 9) for at, a, b in zip(empty, *ends, strict=True) if a is not None and b is not None
        }
        celsius = [middles.get(at, value) for at, value in enumerate(celsius)]
        highest, lowest = (quoted(column.header) for column in channels.extremes)
        log.note(Topic.CLIMATE, Message("climate.mid-range", count=len(middles), highest=highest, lowest=lowest))
    return celsius


def _lie_between(
    table: Table, extremes: list[Column], rows: Sequence[Row], celsius: list[float | None], missing: Sequence[str]
) -> bool:
    """Whether the extremes are those of the same sensor, and not of the weather outside, where both are given."""
    known = [(row, value) for row, value in zip(rows, celsius, strict=True) if value is not None][:_ROWS_COMPARED]
    ends = (_read_column(table, column, [row for row, _ in known], missing, ImportLog()) for column in extremes)
    triples = [(a, b, value) for a, b, (_, value) in zip(*ends, known, strict=True) if a is not None and b is not None]
    return 2 * sum(min(a, b) <= value <= max(a, b) for a, b, value in triples) >= len(triples)


def _read_column(
    table: Table, column: Column, rows: Sequence[Row], missing: Sequence[str], log: ImportLog
) -> list[float | None]:
    cells = [row.cell(column.index) for row in rows]
    first_with = dict(zip(reversed(cells), reversed(rows), strict=True))  # a log has few different values
    # A log can do without a reading, but a season or a month cannot.
    is_log = len(table.rows) > MOST_SEASONS or bool(date_fields(table))
    stated = set(map(_plain, missing))
    codes = {cell for cell in first_with if _plain(cell) in stated or (is_log and _NINES.fullmatch(str(cell)))}
    distinct = sorted((row for cell, row in first_with.items() if cell not in codes), key=lambda row: row.number)
    for row in distinct:
        cell = row.cell(column.index)
        if not is_blank(cell) and not is_number(cell) and not re.search(r"^=|\d", str(cell)):
            problem = Message("import.not-a-number", place=_place(table, row, column), cell=quoted(cell))
            raise Question(problem, *(_says_missing(cell) if is_log else ()))
    values = read_quantity(table, column, distinct, TEMPERATURE_C, Role.CLIMATE)
    found = [(value, row) for row, value in zip(distinct, values.numbers, strict=True) if value is not None]
    _check_range(table, column, found, listed(values.units), is_log)
    if "none" not in missing:
        _check_far_values(table, column, found)
    by_cell = {row.cell(column.index): value for value, row in found}
    log.use(column.header)
    log.account.mark(
        table.sheet, (row.number for row in rows), column.index, Use(CellRole.READING, Message("climate.use"))
    )
    if found:
        has_a_twin = sum(each.header == column.header for each in table.columns) > 1
        header = f"{column_letter(column.index)} ({quoted(column.header)})" if has_a_twin else quoted(column.header)
        unit = listed(values.units)
        log.note(Topic.CLIMATE, Message("import.climate-column", file=table.sheet.path.name, header=header, unit=unit))
    if codes:
        coded = [row.number for row, cell in zip(rows, cells, strict=True) if cell in codes]
        log.account.mark(table.sheet, coded, column.index, Use(CellRole.LEFT_OUT, Message("climate.use-code")))
        log.note(Topic.CLIMATE, Message("climate.codes", count=len(coded), codes=listed(sorted(map(quoted, codes)))))
    return list(map(by_cell.get, cells))


def _plain(cell: Cell) -> float | str:
    number = as_number(cell)
    if number is None:
        return str(cell).casefold()
    return number.value if isinstance(number, Number) else number.value()


def _says_missing(cell: Cell) -> list[Answer]:
    text = str(cell)
    typed = text if re.fullmatch(r"[\w.+-]+", text) else f'"{text}"'
    return [Answer(Message("climate.is-a-code"), f"--missing {typed}")] if can_be_typed(text) else []


def _place(table: Table, row: Row, column: Column) -> Message:
    return table.sheet.place(row.number, column.header)


def _check_range(table: Table, column: Column, found: list[tuple[float, Row]], unit: Message, is_log: bool) -> None:
    for value, row in found:
        if not _COLDEST_C <= value <= _HOTTEST_C:
            cell = row.cell(column.index)
            allowed = Message("import.store-range", low=_COLDEST_C, high=_HOTTEST_C)
            place = _place(table, row, column)
            problem = Message("import.out-of-range", place=place, cell=quoted(cell), unit=unit, allowed=allowed)
            is_alone = sum(not _COLDEST_C <= other <= _HOTTEST_C for other, _ in found) < _FEWEST_LEVELS
            raise Question(problem, *(_says_missing(cell) if is_log and is_alone else ()))


def _check_far_values(table: Table, column: Column, found: list[tuple[float, Row]]) -> None:
    """Asks about a value that stands far from all the others, as a logger's error code does."""
    levels = sorted(dict(reversed(found)).items())
    if len(levels) < _FEWEST_LEVELS:
        return
    for (value, row), (nearest, _) in (levels[:2], levels[:-3:-1]):
        cell = row.cell(column.index)
        if abs(value - nearest) >= (_ZERO_FAR_FROM_THE_REST_K if _plain(cell) == 0 else _FAR_FROM_THE_REST_K):
            raise Question(
                Message("climate.far-value", place=_place(table, row, column), cell=quoted(cell), nearest=nearest),
                *_says_missing(cell),
                Answer(Message("climate.is-true"), "--missing none"),
            )


def warn_of_one_extreme(name: str, log: ImportLog) -> None:
    if kind_named(name) is Kind.HIGHEST:
        log.warn("climate-extreme", Message("climate.highest-used", header=quoted(name)))
    elif kind_named(name) is Kind.LOWEST:
        log.warn("climate-extreme", Message("climate.lowest-used", header=quoted(name)))


def _compare(
    table: Table, other: Column, rows: Sequence[Row], used: list[float | None], missing: Sequence[str], log: ImportLog
) -> None:
    """Says how another sensor differs from the one that is used, and warns if it is the warmer by far."""
    with suppress(InputError):  # a broken sensor that is not used is no reason to stop
        others = _read_column(table, other, rows, missing, ImportLog())
        if len(set(others) - {None}) == 1 and len(set(used)) >= _FEWEST_LEVELS:
            return  # what never moves is a setting, such as an alarm's limit
        pairs = zip(others, used, strict=True)
        if excess := [theirs - ours for theirs, ours in pairs if theirs is not None and ours is not None]:
            kelvin = fmean(excess)
            fact = Message("climate.other-sensor", column=named_in(other), kelvin=kelvin, name=table.reference(other))
            log.note(Topic.CLIMATE, fact)
            if kelvin > _SENSORS_AGREE_K:
                log.warn("warmer-sensor", Message("climate.warmer-sensor", fact=fact))
