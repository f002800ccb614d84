"""Finding the tables on a sheet: which rows are titles, which are headers and which hold readings."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from config.errors import InputError
from daq.services.importer.account import Account, CellRole, Use
from daq.services.importer.cells.exported import SETTINGS_COLUMN
from daq.services.importer.cells.files import read_sheets
from daq.services.importer.cells.numbers import is_number, is_reading, rough_value
from daq.services.importer.cells.sheet import Cell, Row, Sheet, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import ImportLog
from daq.services.importer.layout.captions import CONDITION_ROLES, as_caption, caption_in, is_caption, names_quantity
from daq.services.importer.layout.columns import Column, is_unit_row
from daq.services.importer.layout.headings import Heading, parse_heading, shape_of
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.room import room_in, room_label
from daq.services.importer.layout.table import KEY_ROLES, Table
from daq.services.importer.layout.titles import divide_into_sections
from daq.services.importer.layout.vocabulary import MEASURES, Role
from daq.text.message import Message

_MOST_HEADER_ROWS = 6
_MOST_TITLES = 40
_MOST_TABLES = 500
_DATE = re.compile(r"\d{1,4}[-/.年]\w{1,3}[-/.月]\d")
_NO_ROW = Row(0, [])


def read_tables(path: Path, hints: Hints, log: ImportLog) -> list[Table]:
    """Reads the tables in a file, and accounts for the rows around them. A file with no table is refused."""
    sheets = log.account.sheets = read_sheets(path, hints)
    tables = _export_in(sheets, hints) or [table for sheet in sheets for table in _find_tables(sheet, hints)]
    if not tables:
        raise InputError(Message("import.no-table", path=path))
    divide_into_sections(tables)
    for sheet in sheets:
        _account_for_text(sheet, [table for table in tables if table.sheet is sheet], log.account)
    return tables


def _export_in(sheets: list[Sheet], hints: Hints) -> list[Table]:
    """Finds the table of an export, in which no name can pass for a header."""
    for sheet in sheets:
        if sheet.rows and SETTINGS_COLUMN in sheet.rows[0].cells:
            if len(sheet.rows) == 1:
                raise InputError(Message("import.export-without-results", path=sheet.path))
            return [Table(sheet, hints, [], [], sheet.rows[0], rows=list(sheet.rows[1:]))]
    return []


def _find_tables(sheet: Sheet, hints: Hints) -> list[Table]:
    """Finds each header with rows of numbers below it. Lines such as "Temperature (°C), 90" count as titles."""
    tables: list[Table] = []
    text: list[Row] = []  # since the last row of readings
    edge = min(
        (next((at for at, cell in enumerate(row.cells) if cell != ""), 0) for row in sheet.rows[:100]), default=0
    )
    taken = 0
    for at, (row, below) in enumerate(pairwise([*sheet.rows, _NO_ROW])):
        table = tables[-1] if tables else None
        if at < taken:
            continue
        if len(tables) > _MOST_TABLES:
            raise InputError(Message("import.too-many-tables", place=sheet.place(), most=_MOST_TABLES))
        if table and table.rows and not text and (_fits(table, row) or _is_logged(row)):
            table.rows.append(row)
            continue
        filled = row.filled()
        if not filled or (table and not text and row.cells == table.header.cells):
            continue
        if table and (again := _header_again(table, list(sheet.rows[at : at + len(table.header_rows)]))):
            above = len(table.spanners)
            tables.append(
                Table(
                    sheet,
                    hints,
                    text[-_MOST_TITLES:],
                    tables[0].titles,
                    again[above],
                    again[:above],
                    again[above + 1 :],
                )
            )
            text, taken = [], at + len(again)
        elif table and not table.rows and not text and _continues_header(table, row):
            table.subheaders.append(row)
        elif _starts_table(row, below, table, hints):
            if table and not _has_readings(table):
                remarks = [row for rows in tables.pop().remarks.values() for row in rows]
                text = sorted([*table.titles, *table.header_rows, *table.rows, *remarks, *text])
            tables.append(_new_table(sheet, hints, row, text, tables, edge))
            text = []
        elif table and _holds_readings(table, row, below) and not _is_form_line(table, row):
            table.rows.append(row)
            if text:
                table.remarks[row.number] = text[-_MOST_TITLES:]
                text = []
        else:
            text.append(row)
    return [table for table in tables if _has_readings(table)]


def _new_table(sheet: Sheet, hints: Hints, header: Row, text: list[Row], earlier: list[Table], edge: int) -> Table:
    rows = [header]
    while text and len(rows) < _MOST_HEADER_ROWS and _spans_columns(text[-1], rows[0], header, edge):
        rows.insert(0, text.pop())
    return Table(sheet, hints, text[-_MOST_TITLES:], earlier[0].titles if earlier else [], header, rows[:-1])


def _header_again(table: Table, rows: list[Row]) -> list[Row]:
    """Gives the rows if they head another block as the table's own header rows head it: with the same words."""
    earlier = table.header_rows
    if len(rows) != len(earlier) or not table.rows or (len(rows) == 1 and caption_in(table.header) is None):
        return []
    is_again = all(_is_like(*pair) for pair in zip(rows, earlier, strict=True))
    return rows if is_again and any(map(_words, rows)) else []


def _words(row: Row) -> set[str]:
    words = (cell for cell in row.filled() if not is_number(cell))
    return {heading.rest for heading in _headings(list(words)) if not heading.is_label}


def _is_like(row: Row, earlier: Row) -> bool:
    has_numbers = any(map(is_reading, row.cells))
    if _words(row) != _words(earlier) or has_numbers != any(map(is_reading, earlier.cells)):
        return False
    is_alike = bool(_words(row)) or not has_numbers or row.cells == earlier.cells or is_blank(row.cell(0))
    return is_alike and (len(row.filled()) == 1) == (len(earlier.filled()) == 1)


def _account_for_text(sheet: Sheet, tables: list[Table], account: Account) -> None:
    """Marks headers, titles and notes. Numbers outside the tables that no word introduces get no role."""
    headers = {tuple(row.cells) for table in tables for row in table.header_rows}
    in_tables = {row.number for table in tables for row in table.rows}
    for row in (row for row in sheet.rows if row.number not in in_tables):
        if tuple(row.cells) in headers:
            account.mark_row(sheet, row, Use(CellRole.HEADER, Message("import.is-header")))
        elif sum(map(is_reading, row.cells)) < 2 or _is_named_line(row):
            account.mark_row(sheet, row, Use(CellRole.HEADER, Message("import.is-note")))


def _is_named_line(row: Row) -> bool:
    first = _headings(row.filled()[:1])[0]
    is_data = first.is_label or first.states_condition or names_quantity(first) or first.role in CONDITION_ROLES
    return not is_data or sum(map(is_reading, row.cells)) < 4


def _headings(cells: Sequence[Cell]) -> list[Heading]:
    return [parse_heading(str(cell)) for cell in cells]


def _holds_readings(table: Table, row: Row, below: Row) -> bool:
    filled = row.filled()
    if str(filled[0]).startswith("# "):
        return False
    at = row.cells.index(filled[0])
    neighbours = [str(each.cell(at)) for each in (below, *table.rows[-1:]) if any(map(is_reading, each.cells))]
    if not is_number(filled[0]) and (
        str(filled[0]) in neighbours
        or (len(filled) > 1 and at > 0 and shape_of(str(filled[0])) in map(shape_of, neighbours))
    ):
        return True  # it is labelled like its neighbour, and its reading is missing
    if len(filled) == 1:
        is_title = (
            bool(below.cells) and not any(map(is_reading, below.cells)) and all(map(is_blank, table.header.cells[:at]))
        )
        return is_reading(filled[0]) and not is_title  # such as the number of a compound
    # One number is enough, so that a mistyped row is reported and not passed over.
    return any(map(is_reading, filled)) or is_number(filled[0]) or all(map(_starts_like_number, filled))


def _is_form_line(table: Table, row: Row) -> bool:
    """Whether a row such as "Spacer (mm), 1.85" or "Checked by:, Li, 2024" is a note, though it has a number."""
    at, cell = next((at, cell) for at, cell in enumerate(row.cells) if not is_blank(cell))
    first = parse_heading(str(cell))
    if _starts_like_number(cell) or first.is_label or room_in(first.text) or sum(map(is_reading, row.cells)) > 1:
        return False
    if first.text.endswith((":", "：")):
        return True
    is_under_numbers = at in table.key_indices and bool(table.rows) and _starts_like_number(table.rows[0].cell(at))
    return (
        is_under_numbers and len(row.filled()) == 2 and is_number(row.cell(at + 1)) and bool(first.role or first.unit)
    )


def _has_readings(table: Table) -> bool:
    """Tells a table from notes such as "Date, 2024-01-05" over "Cord (mm), 2.65"."""
    caption = caption_in(table.header)
    if caption is not None and any(sum(map(is_reading, row.cells[caption + 1 :])) > 1 for row in table.rows):
        return True
    if not _is_header(table.header.filled(), table.hints):  # it is known only by its words over numbers
        is_measured = any(
            names_quantity(each) or each.is_label for row in table.header_rows for each in _headings(row.filled())
        )
        return len(table.rows) > 2 or (
            is_measured
            and bool(table.titles or table.sheet.name or table.subheaders)
            and any(sum(map(is_reading, row.cells)) + len(table.rows) > 2 for row in table.rows)
        )
    return any(
        any(_starts_like_number(row.cell(at)) or room_label(str(row.cell(at))) for at in table.key_indices or [0, 1, 2])
        and (len(table.rows) > 2 or sum(map(_starts_like_number, row.cells)) > 1)
        for row in table.rows
    ) or (not table.key_indices and any(sum(map(is_reading, row.cells)) > 1 for row in table.rows))


def _starts_table(row: Row, below: Row, table: Table | None, hints: Hints) -> bool:
    if table and (_is_of_the_room(table, row) or (not table.rows and _fits(table, row))):
        return False
    return (
        _is_header(row.filled(), hints)
        or _is_caption_over_numbers(row, below)
        or _is_words_over_numbers(row, below, table)
    )


def _is_caption_over_numbers(row: Row, below: Row) -> bool:
    """Whether a row has only a caption, over the times that head the columns, or numbers the columns of another."""
    if _is_lone_caption(row):
        return sum(map(is_number, below.cells)) > 1
    at = caption_in(row)
    return at is not None and not parse_heading(str(row.cell(at))).role and caption_in(below) is not None


def _is_of_the_room(table: Table, row: Row) -> bool:
    """Whether "Room" stands in place of a temperature, before readings."""
    rooms = [at for at in table.key_indices or [0] if room_in(str(row.cell(at)))]
    others = (row.cell(at) for at in table.key_indices if at not in rooms)
    return bool(rooms) and sum(map(is_number, row.cells)) > 1 and all(map(is_number, others))


def _fits(table: Table, row: Row) -> bool:
    """Whether a row has numbers where the table's rows do, whatever a remark in it says."""
    return len(table.key_indices) > 1 and all(is_number(row.cell(at)) for at in table.key_indices)


def _is_logged(row: Row) -> bool:
    """Whether a row has a date near its start and a number after it, as a logger's rows do."""
    at = next((at for at, cell in enumerate(row.cells[:3]) if isinstance(cell, str) and _DATE.match(cell)), None)
    is_dated = at is not None and (at == 0 or is_number(row.cell(0))) and not is_reading(row.cell(at))
    return is_dated and any(map(is_number, row.cells[(at or 0) + 1 :]))


def _starts_like_number(cell: Cell) -> bool:
    return is_number(cell) or str(cell)[:1].isdigit()


def _is_header(filled: list[Cell], hints: Hints) -> bool:
    """Says whether a row names a time or a temperature before its first number, or lists several of either."""
    if len(filled) < 2:
        return False
    has_readings = any(map(is_reading, filled))
    for cell in filled:
        heading = parse_heading(str(cell))
        if _starts_like_number(cell) and not (heading.temperature_c is not None and heading.is_label):
            break
        is_remark = has_readings and heading.role in (Role.CLIMATE, Role.DATE) and len(filled) > 2
        if heading.role in KEY_ROLES and not heading.states_condition and not is_remark:
            return True
        if not heading.states_condition and any(Column(0, heading).answers_to(name) for name in hints.roles):
            return True
    if has_readings:
        return False
    headings = _headings(filled)
    conditions = {(heading.temperature_c, heading.time_d) for heading in headings if heading.states_condition}
    if conditions:
        starts_with_date = headings[0].text[0].isdigit() and not (is_number(filled[0]) or headings[0].is_label)
        kinds = {(celsius is None, days is None) for celsius, days in conditions if days != 0}
        return len(kinds) == 1 and len(conditions) > 1 and not starts_with_date
    return any(heading.dimension in (TEMPERATURE_C, DURATION_S) for heading in headings)


def _is_words_over_numbers(row: Row, below: Row, table: Table | None) -> bool:
    """Whether a row is a header by its form alone. Below a table it needs a known word too, or it may be a remark."""
    words = [at for at, cell in enumerate(row.cells) if not is_blank(cell)]
    numbers = [at for at, cell in enumerate(below.cells) if is_reading(cell)]
    if (
        len(words) > 1
        and not (table and table.rows)
        and not any(map(is_reading, row.cells))
        and below.cells
        and is_unit_row(below)
    ):
        return not is_unit_row(row)
    if not numbers and len(words) > 1 and len(below.filled()) == 1 and not any(map(is_reading, row.cells)):
        # Its first section has a title, such as "80 °C".
        is_section = parse_heading(below.text()).states_condition and (table is None or not table.rows)
        return is_section and any(
            names_quantity(p) or p.is_label for cell in row.filled() for p in taken_apart(str(cell))
        )
    if len(words) < 2 or not numbers or 4 * len(set(numbers).intersection(words)) < 3 * len(numbers):
        return False
    headings = _headings(row.filled())
    if any(map(is_reading, row.cells)):
        is_counting = [each.number for each in headings if each.number][:3] == list("123") or _counts_in_runs(row)
        is_first = table is None and not headings[0].is_label and is_counting
        return is_first or (
            is_caption(headings[0]) and headings[0].role is Role.SPECIMEN and caption_in(row) is not None
        )
    if len(words) == 2 and is_caption(headings[0]) and not (headings[1].role or headings[1].unit):
        return False  # such as "Material, NBR"
    if table and (table.rows or _is_header(table.header.filled(), table.hints)):
        is_known = sum(bool(heading.role or heading.unit or names_quantity(heading)) for heading in headings)
        return is_known > 0 and not _starts_like_number(headings[0].text) and len(words) >= len(below.filled())
    return len(numbers) > 1 or any(names_quantity(each) or each.dimension for each in headings)


def _spans_columns(row: Row, lower: Row, header: Row, edge: int) -> bool:
    """Whether the row above a header row belongs to it, or is only a title."""
    starts = [at for at, cell in enumerate(row.cells) if not is_blank(cell)]
    headings = _headings(row.filled())
    at = caption_in(row)
    if at is not None and len(starts) - starts.index(at) > 2 and not names_quantity(parse_heading(str(row.cell(at)))):
        first_label = starts[starts.index(at) + 1]
        return row.number + 1 == lower.number and (is_blank(header.cell(first_label)) or _has_labels(header, after=at))
    if lower is header and is_unit_row(header):
        return len(starts) >= len(header.filled())
    if any(heading.text.endswith((":", "：")) for heading in headings) or starts[0] >= len(header.cells):
        return False
    are_known = all(each.role or each.is_label or names_quantity(each) or room_label(each.text) for each in headings)
    if starts[0] > edge:
        is_adjacent = row.number + 1 == lower.number
        is_wide = _has_labels(header, after=starts[0] - 1)
        if len(starts) == 1:  # or it is a title that is set in the middle
            return is_wide and (
                are_known or (is_adjacent and bool(headings[0].unit) and headings[0].dimension is not None)
            )
        return are_known or (is_adjacent and is_wide)
    if len(starts) > 1 and starts[1] - starts[0] > 1 and len({header.cell(at) for at in starts}) == 1:
        return any(header.cells[starts[1] :])  # each cell names a block in which the header starts again
    first = parse_heading(str(header.cell(edge)))
    if len(starts) == 1:
        return is_caption(headings[0]) and bool(parse_heading(str(lower.cell(edge))).number)
    if len(starts) > 2 and starts[2] - starts[1] > 1 and row.number + 1 == lower.number and _has_labels(header, edge):
        return True  # a word, and then the names of blocks
    is_repeated = len({heading.text for heading in headings}) < len(headings)
    if is_repeated or (len(starts) > 1 and starts[1] - starts[0] > 1 and first.is_label):
        return are_known or first.is_label or row.number + 1 == lower.number
    if any(heading.temperature_c is not None for heading in _headings(lower.cells)) or headings[0].role in MEASURES:
        return False  # a sentence that its commas have cut into cells
    return are_known and len({each.text for each in headings if each.states_condition or each.number or each.names}) > 1


def _has_labels(header: Row, after: int) -> bool:
    """Whether columns are told apart by labels or by position, and not by names of their own."""
    headings = _headings([cell for cell in header.cells[after + 1 :] if not is_blank(cell)])
    is_labelled = any(part.is_label for heading in headings for part in taken_apart(heading.text))
    return is_labelled or len({heading.text for heading in headings}) < len(headings)


def _continues_header(table: Table, row: Row) -> bool:
    """Says whether a row adds to the header, with units or labels."""
    if len(table.header_rows) == _MOST_HEADER_ROWS or is_unit_row(row):
        return len(table.header_rows) < _MOST_HEADER_ROWS
    named = [at for at, cell in enumerate(table.header.cells) if not is_blank(cell)]
    headings = _headings(row.filled())
    if _is_lone_caption(row):
        return any(map(_starts_like_number, table.header.cells)) or is_blank(row.cell(named[0]))
    if len(headings) < 2:
        return False
    if (
        _is_lone_caption(table.header_rows[-1])
        and not any(map(_starts_like_number, table.header.cells))
        and not is_unit_row(table.header_rows[-1])
    ) or _counts_in_runs(row):
        return True
    if (at := caption_in(row)) is not None and is_caption(caption := parse_heading(str(row.cell(at)))):
        return caption.role not in CONDITION_ROLES and len(headings) > 2
    if any(is_number(row.cell(at)) for at in table.key_indices if at != named[-1]):
        return False
    leaves_first = is_blank(row.cell(named[0])) or is_unit_row(Row(0, [row.cell(named[0])]))
    is_first = all(map(is_blank, row.cells[: named[0]]))
    if not any(map(is_reading, row.cells)):
        is_open = not table.key_indices or caption_in(table.header) is not None
        return (leaves_first and is_first) or (is_open and not _is_header(row.filled(), table.hints))
    has_decimals = any(re.search(r"\d[.,]\d", str(cell)) for cell in row.cells if is_reading(cell))
    return leaves_first and is_first and not has_decimals and not any(map(names_quantity, headings))


def _is_lone_caption(row: Row) -> bool:
    """Whether a row has only "Time (d)", once or over each block."""
    texts = {str(cell) for cell in row.filled()}
    caption = as_caption(parse_heading(texts.pop())) if len(texts) == 1 else Heading()
    return caption.role in CONDITION_ROLES and is_caption(caption)


def _counts_in_runs(row: Row) -> bool:
    """Whether a row's numbers are 1, 2, 3, 1, 2, 3, as those of specimens are."""
    numbers = [rough_value(cell) or 0 for cell in row.cells if is_reading(cell)]
    return (
        numbers[:1] == [1]
        and numbers.count(1) > 1
        and numbers.count(2) > 1
        and all(b in (1, a, a + 1) for a, b in pairwise(numbers))
    )
