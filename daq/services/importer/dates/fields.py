"""Which columns of a table make up a date: one alone, one with a clock beside it, or year, month and day apart."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import DITTO, Row, is_blank
from daq.services.importer.cells.units import DURATION_S
from daq.services.importer.dates import words
from daq.services.importer.dates.spelling import days_meant, is_date, read_clock, split_stamp, text_of
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import Role

DATE_ROLES = (Role.DATE, Role.DATE_IN, Role.DATE_OUT)
_NEVER_DATES = (Role.IGNORED, Role.SPECIMEN, Role.LOT, Role.MATERIAL, Role.GROUP, Role.POINT)
_RANGES = {"month": 12, "day": 31, "day of year": 366, "hour": 2400, "minute": 59, "second": 59}
_POINT_ZERO = re.compile(r"(?<=\d)[.,]0*$")
_SAMPLE = 12
_MIDNIGHT = "T00:00:00"  # which a workbook adds to every date


@dataclass(frozen=True)
class DateField:
    """The columns that together give one date in each row."""

    parts: dict[str, Column] = field(hash=False)  # by "date", "clock", or a key of `words.PARTS`

    @property
    def columns(self) -> list[Column]:
        return sorted(self.parts.values(), key=lambda column: column.index)

    @property
    def main(self) -> Column:
        return self.parts.get("date") or self.columns[0]

    @property
    def header(self) -> str:
        return ", ".join(column.header for column in self.columns)

    def texts(self, rows: Sequence[Row]) -> list[str]:
        """Gives each row's date and time as one text, which is empty where the row has no date."""
        cells = {part: [text_of(row.cell(column.index)) for row in rows] for part, column in self.parts.items()}
        for part in cells.keys() & words.PARTS.keys():
            whole = {cell: _POINT_ZERO.sub("", cell) for cell in set(cells[part])}
            cells[part] = [whole[cell] for cell in cells[part]]
        days = cells.get("date") or _joined_days(cells)
        blanks = {day for day in set(days) if not day[:1].isdigit() and is_blank(day)}
        clocks = cells.get("clock") or _joined_clocks(cells)
        if not clocks:
            return ["" if day in blanks else day for day in days] if blanks else days
        plain = {day: _without_clock(day) for day in set(days)}
        times = {clock: _as_clock(clock) for clock in set(clocks)}
        return ["" if d in blanks else f"{plain[d]} {times[c]}".strip() for d, c in zip(days, clocks, strict=True)]


def _joined_days(cells: dict[str, list[str]]) -> list[str]:
    absent = [""] * len(next(iter(cells.values())))
    spelt = list(zip(*(cells.get(part, absent) for part in ("year", "month", "day", "day of year")), strict=True))
    joined = {}
    for year, month, day, day_of_year in set(spelt):
        written = (year, month, day, day_of_year)
        number = words.month_number(month)
        if "day of year" in cells:
            text = f"{year if len(year) != 2 else '20' + year}-{day_of_year:0>3}"
        else:
            text = f"{year.rstrip('年년')}年" * ("year" in cells) + f"{number}月{day or '0' * ('day' in cells)}"
        joined[written] = text if is_date(text) else " ".join(filter(None, written)) + "?" * any(written)
    return [joined[each] for each in spelt]


def _joined_clocks(cells: dict[str, list[str]]) -> list[str]:
    if "hour" not in cells:
        return []
    if "minute" in cells:
        parts = (cells[part] for part in ("hour", "minute", "second") if part in cells)
        return [":".join(each) for each in zip(*parts, strict=True)]
    has_minutes = any(len(hour) > 2 and hour.isdigit() for hour in set(cells["hour"]))  # 930 for 9:30
    return [
        hour if not hour.isdigit() else f"{int(hour[:4]) // 100}:{hour[-2:]}" if has_minutes else f"{hour}:00"
        for hour in cells["hour"]
    ]


def _without_clock(day: str) -> str:
    return split_stamp(day)[0].removesuffix("T") if day.isdigit() or day.endswith((_MIDNIGHT, "0:00")) else day


def _as_clock(text: str) -> str:
    if re.fullmatch(r"0|0[.,]\d+", text):  # a spreadsheet's share of a day
        seconds = round(float(text.replace(",", ".")) * 86400)
        return f"{seconds // 3600}:{seconds // 60 % 60}:{seconds % 60}"
    return "" if is_blank(text) else re.sub(r"^(?:1899|1900|1904)-\d\d-\d\dT", "", text)


def date_fields(table: Table) -> list[DateField]:
    """Finds the dates of a table, from left to right. It looks at a few rows only."""
    columns = [c for c in table.columns if c.role is not Role.IGNORED and not _heads_readings(c)]
    samples = {column.index: sample(table, column) for column in columns}
    whole = [column for column in columns if _holds_dates(column, samples[column.index])]
    rest = [column for column in columns if column not in whole and samples[column.index]]
    fields = [DateField({"date": column}) for column in whole] + _split_dates(rest, samples)
    taken = {column.index for each in fields for column in each.columns}
    for clock in rest:
        if clock.index not in taken and _holds_clocks(clock, samples[clock.index]):
            free = [each for each in fields if "clock" not in each.parts and "hour" not in each.parts]
            # The nearest date, and of two as near the one on the left.
            nearest = min(
                free, key=lambda each: min(abs(c.index + 0.25 - clock.index) for c in each.columns), default=None
            )
            if nearest and not _has_clocks(nearest, samples):
                fields[fields.index(nearest)] = replace(nearest, parts=nearest.parts | {"clock": clock})
    return sorted(fields, key=lambda each: each.main.index)


def _heads_readings(column: Column) -> bool:
    return column.heading.states_condition and column.label.is_label


def sample(table: Table, column: Column) -> list[str]:
    """Gives a few of a column's filled cells, from its start and from all along it."""
    rows = table.rows
    spread = rows[_SAMPLE :: max(1, len(rows) // _SAMPLE) | 1]
    return [text_of(cell) for row in (*rows[:_SAMPLE], *spread) if not is_blank(cell := row.cell(column.index))]


def _mostly(hits: Sequence[object]) -> bool:
    return 2 * sum(map(bool, hits)) > len(hits)


def _holds_dates(column: Column, cells: list[str]) -> bool:
    header = fold(column.heading.text)
    event = words.PUT_IN.search(header) or words.TAKEN_OUT.search(header)
    if column.role in _NEVER_DATES and not event:  # "Oven in" names no oven
        return False
    cells = [cell for cell in cells if any(map(str.isdigit, cell))]
    if column.role in DATE_ROLES or words.DATE.search(header):
        return _mostly([is_date(cell) for cell in cells])
    is_of_time = column.role is Role.SEASON or part_named(column)[0] in ("month", "day") or not header
    is_of_time = is_of_time or bool(event and header.isalpha())
    is_of_time = is_of_time or bool(words.TIME.search(header) and column.heading.dimension is not DURATION_S)

    def is_plainly_a_date(text: str) -> bool:
        if is_number(text) and not (is_of_time and re.fullmatch(r"\d{6,}|\d{4}\.\d\d|4\d{4}(?:[.,]\d+)?", text)):
            return False
        days = days_meant(split_stamp(text)[0]).values()
        return any(is_of_time or (day.year and day.day) or re.search("[A-Za-z月]{3}|月", text) for day in days)

    return _mostly([is_plainly_a_date(cell) for cell in cells])


def _holds_clocks(column: Column, cells: list[str]) -> bool:
    if column.role in _NEVER_DATES or (column.heading.dimension is DURATION_S and part_named(column)[0] != "hour"):
        return False
    if words.TIME.search(fold(column.heading.text)) and all(re.fullmatch(r"0|0[.,]\d+", cell) for cell in cells):
        return True
    stamps = [cell for cell in cells if cell[:1].isdigit() or ":" in cell]
    return bool(stamps) and all(not re.fullmatch(r"[\d.,]+ ?h?", c) and read_clock(_as_clock(c)) for c in stamps)


def _has_clocks(dates: DateField, samples: dict[int, list[str]]) -> bool:
    return any((clock := split_stamp(text)[1]) and clock.time for text in samples[dates.main.index])


def part_named(column: Column) -> tuple[str, str]:
    """Gives the part of a date that a header names, and its other words: "day" and "out" for "Day out"."""
    text = words.DAY_OF_YEAR.sub("doy", fold(column.heading.text))
    text = re.sub(r"\(.*\)|\bof (?:the )?(?:month|day)|\b(?:no|nr|number|utc|lst|local)\b", " ", text)
    found = re.findall(r"[^\W\d]+", text)
    for part, pattern in words.PARTS.items():
        others = [word for word in found if not re.fullmatch(pattern, word)]
        if len(others) < len(found) <= 3:
            return part, " ".join(others)
    return "", ""


def _split_dates(columns: list[Column], samples: dict[int, list[str]]) -> list[DateField]:
    groups: dict[str, dict[str, Column]] = {}
    for column in columns:
        part, others = part_named(column)
        parts = groups.setdefault(others, {})
        if part == "month" and "hour" in parts and "month" in parts:
            part = "minute"  # YY MM DD hh mm
        elif part == "day" and not _fits("day", samples[column.index], every=True):
            part = "day of year"
        if part and part not in parts and _fits(part, samples[column.index]):
            parts[part] = column
    fields = []
    for parts in groups.values():
        if "month" in parts:
            parts.pop("day of year", None)
        elif "day" in parts:
            parts.setdefault("day of year", parts.pop("day"))
        if "hour" not in parts:
            parts.pop("minute", None)
        if "minute" not in parts:
            parts.pop("second", None)
        if any(set(pair) <= set(parts) for pair in (("month", "day"), ("year", "month"), ("year", "day of year"))):
            fields.append(DateField(parts))
    return fields


def _fits(part: str, cells: list[str], every: bool = False) -> bool:
    cells = [_POINT_ZERO.sub("", cell) for cell in cells]
    if part == "month":
        return _mostly([words.month_number(cell) for cell in cells])
    numbers = [int(found[1]) for cell in cells if (found := re.fullmatch(r"([0-9]{1,4})[年년日일]?", cell))]
    if part == "year":
        return _mostly([re.fullmatch(r"(?:18|19|20)?\d\d[年년]?", cell) for cell in cells])
    hits = [number <= _RANGES[part] for number in numbers]
    return 2 * len(numbers) > len(cells) and (all(hits) if every else _mostly(hits))


def filled_down(rows: Sequence[Row], dates: DateField) -> list[Row]:
    """Writes out a date that is named once for its rows. In a column that is mostly filled, a blank stays one."""
    result = list(rows)
    for column in dates.columns:
        at = column.index
        cells = [row.cell(at) for row in rows]
        repeats = (DITTO, "") if 2 * (cells.count("") + cells.count(DITTO)) >= len(cells) else (DITTO,)
        for position in (position for position, cell in enumerate(cells) if position and cell in repeats):
            result[position] = result[position].with_cell(at, result[position - 1].cell(at))
    return result


def dates_beside(table: Table, fields: list[DateField], column: Column) -> list[DateField]:
    """Gives the dates of a column's own block, where a table repeats them for each oven, inspection or sensor."""
    names = {each.main.heading.name for each in fields}
    if len(fields) < 2 or len(names) > 1 or fields[-1].main.index - fields[0].main.index < len(fields):
        return fields
    last = max(each.index for each in table.columns if each.heading.text)
    if column.index < fields[0].main.index or fields[-1].columns[-1].index == last:
        return [each for each in fields if each.main.index > column.index][:1] or fields
    return [each for each in fields if each.main.index < column.index][-1:]
