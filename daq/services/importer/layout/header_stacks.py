"""The rows above and below a header that belong to it."""

import re

from daq.services.importer.cells.numbers import is_number, is_reading
from daq.services.importer.cells.sheet import Row, is_blank
from daq.services.importer.layout.captions import CONDITION_ROLES, caption_in, is_caption, names_quantity
from daq.services.importer.layout.columns import is_unit_row
from daq.services.importer.layout.header_rows import (
    counts_in_runs,
    headings_of,
    is_header,
    is_lone_caption,
    starts_like_number,
)
from daq.services.importer.layout.headings import Heading, parse_heading
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.room import room_label
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import MEASURES, NUMBERING

MOST_HEADER_ROWS = 6


def spans_columns(row: Row, lower: Row, header: Row, edge: int) -> bool:
    """Whether the row above a header row belongs to it, or is only a title. `edge` is the sheet's first used column."""
    starts = [at for at, cell in enumerate(row.cells) if not is_blank(cell)]
    is_adjacent = row.number + 1 == lower.number
    at = caption_in(row)
    if at is not None and len(starts) - starts.index(at) > 2 and not names_quantity(parse_heading(str(row.cell(at)))):
        return is_adjacent and (is_blank(header.cell(starts[starts.index(at) + 1])) or _has_labels(header, after=at))
    if caption_in(lower) == starts[0] and not all(map(is_blank, lower.cells[: starts[0]])):
        return False  # a block begins at its title, and this is the last row of the one before
    if lower is header and is_unit_row(header):
        return len(starts) >= len(header.filled())
    if any(str(cell).endswith((":", "：")) for cell in row.cells) or starts[0] >= len(header.cells):
        return False
    if starts[0] == edge:
        return _spans_from_the_edge(row, lower, header, starts)
    headings = headings_of(row)
    is_wide = _has_labels(header, after=starts[0] - 1)
    if len(starts) == 1:  # or it is a title that is set in the middle
        return is_wide and (_are_known(headings) or (is_adjacent and headings[0].dimension is not None))
    return _are_known(headings) or (is_adjacent and is_wide)


def _spans_from_the_edge(row: Row, lower: Row, header: Row, starts: list[int]) -> bool:
    """A row that starts where titles do belongs to the header only if its cells line up with blocks of columns."""
    headings = headings_of(row)
    if len(starts) == 1:
        return is_caption(headings[0]) and bool(parse_heading(str(lower.cell(starts[0]))).number)
    is_adjacent = row.number + 1 == lower.number
    is_spaced = starts[1] - starts[0] > 1
    has_no_stub = parse_heading(str(header.cell(starts[0]))).is_label
    if is_spaced and len({header.cell(at) for at in starts}) == 1:
        return any(header.cells[starts[1] :])  # each cell names a block in which the header starts again
    if len(starts) > 2 and starts[2] - starts[1] > 1 and is_adjacent and _has_labels(header, starts[0]):
        return True  # a word, and then the names of blocks
    if len({heading.text for heading in headings}) < len(headings) or (is_spaced and has_no_stub):
        return _are_known(headings) or has_no_stub or is_adjacent
    if any(heading.temperature_c is not None for heading in headings_of(lower)) or headings[0].role in MEASURES:
        return False  # a sentence that its commas have cut into cells
    labels = {each.text for each in headings if each.states_condition or each.number or each.names}
    return _are_known(headings) and len(labels) > 1


def _are_known(headings: list[Heading]) -> bool:
    return all(each.role or each.is_label or names_quantity(each) or room_label(each.text) for each in headings)


def _has_labels(header: Row, after: int) -> bool:
    """Whether columns are told apart by labels or by position, and not by names of their own."""
    headings = headings_of(Row(header.number, header.cells[after + 1 :]))
    is_labelled = any(part.is_label for heading in headings for part in taken_apart(heading.text))
    return is_labelled or len({heading.text for heading in headings}) < len(headings)


def continues_header(table: Table, row: Row) -> bool:
    """Says whether a row adds to the header, with units or labels."""
    if len(table.header_rows) == MOST_HEADER_ROWS or is_unit_row(row):
        return len(table.header_rows) < MOST_HEADER_ROWS
    named = [at for at, cell in enumerate(table.header.cells) if not is_blank(cell)]
    headings = headings_of(row)
    if is_lone_caption(row):
        return any(map(starts_like_number, table.header.cells)) or is_blank(row.cell(named[0]))
    if len(headings) < 2:  # "Specimen" under "Time (d), 7, 14" heads the first column
        at = caption_in(table.header)
        is_numbering = headings[0].name and NUMBERING.fullmatch(headings[0].name)
        return at is not None and not is_blank(row.cell(at)) and bool(is_caption(headings[0]) or is_numbering)
    if (
        is_lone_caption(table.header_rows[-1])
        and not any(map(starts_like_number, table.header.cells))
        and not is_unit_row(table.header_rows[-1])
    ) or counts_in_runs(row):
        return True
    if (at := caption_in(row)) is not None and is_caption(caption := parse_heading(str(row.cell(at)))):
        return caption.role not in CONDITION_ROLES and len(headings) > 2
    keys = [row.cell(at) for at in table.key_indices if at != named[-1]]
    is_unaged = any(parse_heading(str(cell)).time_d == 0 for cell in keys) and any(map(is_reading, row.cells))
    if is_unaged or any(map(is_number, keys)):
        return False
    leaves_first = is_blank(row.cell(named[0])) or is_unit_row(Row(0, [row.cell(named[0])]))
    is_first = all(map(is_blank, row.cells[: named[0]]))
    if not any(map(is_reading, row.cells)):
        is_open = not table.key_indices or caption_in(table.header) is not None
        return (leaves_first and is_first) or (is_open and not is_header(row, table.hints))
    has_decimals = any(re.search(r"\d[.,]\d", str(cell)) for cell in row.cells if is_reading(cell))
    return leaves_first and is_first and not has_decimals and not any(map(names_quantity, headings))


def header_again(table: Table, rows: list[Row]) -> list[Row]:
    """Gives the rows if they head another block as the table's own header rows head it: with the same words."""
    earlier = table.header_rows
    if len(rows) != len(earlier) or not table.rows or (len(rows) == 1 and caption_in(table.header) is None):
        return []
    is_again = all(_is_like(*pair) for pair in zip(rows, earlier, strict=True))
    return rows if is_again and any(map(_words, rows)) else []


def _words(row: Row) -> set[str]:
    words = (parse_heading(str(cell)) for cell in row.filled() if not is_number(cell))
    return {heading.rest for heading in words if not heading.is_label}


def _is_like(row: Row, earlier: Row) -> bool:
    has_numbers = any(map(is_reading, row.cells))
    if _words(row) != _words(earlier) or has_numbers != any(map(is_reading, earlier.cells)):
        return False
    is_alike = bool(_words(row)) or not has_numbers or row.cells == earlier.cells or is_blank(row.cell(0))
    return is_alike and (len(row.filled()) == 1) == (len(earlier.filled()) == 1)
