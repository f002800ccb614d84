"""A climate without dates: periods with their durations, the time since a log began, months or years."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from config.errors import InputError
from daq.services.importer.account import CellRole, Use
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, is_blank, quoted
from daq.services.importer.cells.units import SECONDS_A_DAY
from daq.services.importer.climate.spells import DAYS_OF_MONTHS, MOST_SEASONS, Spells
from daq.services.importer.dates.fields import DateField, date_fields, part_named, sample
from daq.services.importer.dates.words import month_number
from daq.services.importer.import_log import ImportLog, Topic
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.keys import headers, key_columns, time_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import Answer, Question
from daq.services.importer.readings.stubs import read_durations
from daq.text.message import Message

_LONGEST_MONTH_D = 31


def time_column(table: Table, dates: DateField | None) -> Column | None:
    """Finds the column of durations or elapsed times. Beside `dates`, it must say more than they do."""
    of_dates = [column for each in (*date_fields(table), *filter(None, [dates])) for column in each.columns]
    if Role.DURATION in table.hints.roles.values() and (stated := table.having(Role.DURATION)):
        return stated[0]
    day = dates and dates.parts.get("day")
    if day and len(table.rows) == 12 and sorted(sample(table, day)) == sorted(map(str, DAYS_OF_MONTHS)):
        return replace(day, heading=replace(day.heading, unit="d", role=Role.DURATION))  # the length of each month
    columns = key_columns(table, Role.DURATION) or time_columns(table)
    columns = [column for column in (*columns, *key_columns(table, Role.DATE)) if column not in of_dates]
    columns = [c for c in columns if part_named(c)[0] not in ("year", "month") or c.heading.name]
    columns = [column for column in columns if any(map(is_number, sample(table, column)))]
    if dates:
        columns = [c for c in columns if c.heading.unit and c.role is not Role.DATE and _adds_to(table, c, dates)]
    return next((column for column in columns if column.heading.unit), columns[0] if columns else None)


def _adds_to(table: Table, column: Column, dates: DateField) -> bool:
    """Whether a time beside dates is a duration, or times a log more finely than they do."""
    rows = table.rows[:200]
    numbers = [float(text) for row in rows if (text := str(row.cell(column.index))).replace(".", "", 1).isdecimal()]
    is_day = part_named(column) == ("day", "") and max(numbers, default=0) <= _LONGEST_MONTH_D
    if is_day or "clock" in dates.parts or "hour" in dates.parts:
        return False
    dates_repeat = len(set(dates.texts(rows))) < len(rows)
    if _rises(numbers):
        return dates_repeat or not _counts(numbers)
    is_regular = dates_repeat or _counts(numbers) or part_named(column) == ("hour", "")
    return column.role is Role.DURATION or len(table.rows) <= MOST_SEASONS or not is_regular


def _rises(numbers: Sequence[float]) -> bool:
    return len(numbers) > 1 and all(later > earlier for earlier, later in pairwise(numbers))


def _counts(numbers: Sequence[float]) -> bool:
    """Whether most steps are one and the same step up, as a clock's or a calendar's are and no durations' would be."""
    steps = Counter(round(later - earlier, 6) for earlier, later in pairwise(numbers))
    return any(step > 0 and 2 * count >= len(numbers) > 3 for step, count in steps.items())


def undated_spells(table: Table, column: Column | None, celsius: list[float | None], log: ImportLog) -> Spells:
    held = [(row, value) for row, value in zip(table.rows, celsius, strict=True) if value is not None]
    rows, values = [row for row, _ in held], [value for _, value in held]
    if column is None:
        column, days = _calendar(table, rows, log)
        spells = Spells.of_periods(values, days, table.place())
    elif _is_elapsed(table, column, rows, days := _days(table, column, rows)):
        log.note(Topic.CLIMATE, Message("import.timed-log", count=len(rows), header=quoted(column.header)))
        spells = Spells.of_log(list(zip(days, values, strict=True)), table.place())
    else:
        for row, value in zip(table.rows, celsius, strict=True):
            if value is None and is_number(row.cell(column.index)):
                raise InputError(Message("import.duration-without-temperature", place=table.sheet.place(row.number)))
        log.note(Topic.CLIMATE, Message("import.periods", count=len(rows), header=quoted(column.header)))
        spells = Spells.of_periods(values, days, table.place())
    log.use(column.header)
    use = Use(CellRole.CONDITION, Message("climate.use-time"))
    log.account.mark(table.sheet, (row.number for row in rows), column.index, use)
    return spells


def _days(table: Table, column: Column, rows: Sequence[Row]) -> list[float]:
    for row in rows:
        if is_blank(row.cell(column.index)):
            raise InputError(Message("import.empty-duration", place=table.sheet.place(row.number, column.header)))
    return [(seconds or 0) / SECONDS_A_DAY for seconds in read_durations(table, column, rows, Role.DURATION).numbers]


def _is_elapsed(table: Table, column: Column, rows: Sequence[Row], days: list[float]) -> bool:
    """Tells the time since a log began from the time spent at each temperature, or asks."""
    if column.role is Role.DURATION:
        return False
    name = table.reference(column)
    are_durations = Answer(Message("climate.are-durations"), f"--column duration={name}")
    seasons = [str(row.cell(each.index)) for each in key_columns(table, Role.SEASON)[:1] for row in rows]
    if seasons and len(set(seasons)) == len(seasons):
        return False
    if _rises(days):
        if days[0] == 0 or len(days) > MOST_SEASONS or "elapsed" in column.heading.name or column.role is Role.DATE:
            return True
        raise Question(
            Message("import.duration-or-elapsed", place=table.sheet.place(header=column.header)),
            are_durations,
            Answer(Message("climate.are-elapsed"), f"--column date={name}"),
        )
    may_be_days_of_months = max(days) <= _LONGEST_MONTH_D and (
        part_named(column)[0] == "day" or (bool(seasons) and sum(days) > _LONGEST_MONTH_D * len(set(seasons)))
    )
    is_long = bool(column.heading.name) and len(days) > MOST_SEASONS and not seasons
    if len(days) > 1 and (may_be_days_of_months or is_long or _counts(days) or column.role is Role.DATE):
        row = rows[next(at for at, (earlier, later) in enumerate(pairwise(days)) if later <= earlier) + 1]
        raise Question(
            Message("import.log-out-of-order", place=table.sheet.place(row.number, column.header)), are_durations
        )
    return False


def _calendar(table: Table, rows: Sequence[Row], log: ImportLog) -> tuple[Column, list[float]]:
    """Finds a column of months or of years, each of which lasts as the calendar says."""
    for column in table.columns:
        cells = [str(row.cell(column.index)) for row in rows]
        part = part_named(column)[0]
        if part == "month" or not cells[0].replace(".", "").isdigit():
            months = [month_number(cell) for cell in cells[:5000]]
            follow = all(later == earlier % 12 + 1 for earlier, later in pairwise(months))
            if all(months) and len(months) == len(rows) and (follow or sorted(months) == list(range(1, 13))):
                log.note(Topic.CLIMATE, Message("climate.months", count=len(rows), header=quoted(column.header)))
                return column, [float(DAYS_OF_MONTHS[month - 1]) for month in months]
        if part == "year" and cells[0].isdecimal() and cells == [str(int(cells[0]) + at) for at in range(len(cells))]:
            log.note(Topic.CLIMATE, Message("climate.years", first=cells[0], last=cells[-1]))
            return column, [float(sum(DAYS_OF_MONTHS))] * len(rows)
    raise InputError(Message("import.no-durations", place=table.place(), headers=headers(table)))
