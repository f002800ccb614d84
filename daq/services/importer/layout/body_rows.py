"""Telling a table's rows of readings from the notes among them."""

from daq.services.importer.cells.numbers import is_number, is_reading
from daq.services.importer.cells.sheet import Cell, Row, is_blank
from daq.services.importer.layout.captions import caption_in, names_quantity
from daq.services.importer.layout.header_rows import headings_of, is_header, starts_like_number
from daq.services.importer.layout.headings import parse_heading, shape_of, with_plain_numbers
from daq.services.importer.layout.room import room_in, room_label
from daq.services.importer.layout.table import Table


def fits(table: Table, row: Row) -> bool:
    """Whether a row has numbers where the table's rows do, whatever a remark in it says."""
    return len(table.key_indices) > 1 and all(is_number(row.cell(at)) for at in table.key_indices)


def is_like_the_last(table: Table, row: Row) -> bool:
    """Whether a row has numbers where the one before has, and the same words but for their digits, as dates have."""
    last = table.rows[-1].cells
    has_reading = has_words = False
    for cell, above in zip(row.cells, last, strict=False):
        if is_number(cell):
            has_reading = has_reading or is_reading(cell)
        elif cell != above and cell != "" and with_plain_numbers(str(cell)) != with_plain_numbers(str(above)):
            return False
        elif cell != "":
            has_words = True
    starts_alike = row.cells[0] != "" and is_number(row.cells[0]) == is_number(last[0])
    lacks_reading = has_words and not has_reading and 2 < len(row.cells) < len(last)
    return starts_alike and (lacks_reading or (has_reading and len(row.cells) == len(last)))


def is_of_the_room(table: Table, row: Row) -> bool:
    """Whether "Room" stands in place of a temperature, before readings."""
    rooms = [at for at in table.key_indices or [0] if room_in(str(row.cell(at)))]
    others = (row.cell(at) for at in table.key_indices if at not in rooms)
    has_numbers = sum(map(is_number, row.cells)) > 1 and any(map(is_reading, row.cells))
    return bool(rooms) and has_numbers and all(map(is_number, others))


def holds_readings(table: Table, row: Row, below: Row) -> bool:
    filled = row.filled()
    at = row.cells.index(filled[0])
    if str(filled[0]).startswith("# ") or _is_form_line(table, row, at):
        return False
    if not is_number(filled[0]):
        neighbours = [str(each.cell(at)) for each in (below, *table.rows[-1:]) if any(map(is_reading, each.cells))]
        is_numbered_alike = len(filled) > 1 and at > 0 and shape_of(str(filled[0])) in map(shape_of, neighbours)
        if filled[0] in neighbours or is_numbered_alike:
            return True  # it is labelled like its neighbour, and its reading is missing
    if len(filled) > 1 and table.rows and _is_next_specimen(row, table.rows[-1], below):
        return True
    if len(filled) == 1:
        is_at_the_edge = all(map(is_blank, table.header.cells[:at]))
        is_title = is_at_the_edge and bool(below.cells) and not any(map(is_reading, below.cells))
        return is_reading(filled[0]) and not is_title  # such as the number of a compound
    # One number is enough, so that a mistyped row is reported and not passed over.
    return any(map(is_reading, filled)) or is_number(filled[0]) or all(map(starts_like_number, filled))


def _is_next_specimen(row: Row, above: Row, below: Row) -> bool:
    """Whether a row ends in a name such as "A26", between "A25" and "A27". Its reading is missing."""
    at = row.cells.index(row.filled()[-1])
    names = [str(each.cell(at)) for each in (row, above, below)]
    return any(map(str.isdigit, names[0])) and len(set(map(with_plain_numbers, names))) == 1


def _is_form_line(table: Table, row: Row, at: int) -> bool:
    """Whether a row such as "Spacer (mm), 1.85" or "Checked by:, Li, 2024" is a note, though it has a number."""
    if starts_like_number(row.cell(at)) or sum(map(is_reading, row.cells)) > 1:
        return False
    first = parse_heading(str(row.cell(at)))
    if first.is_label or room_in(first.text):
        return False
    is_under_numbers = at in table.key_indices and any(starts_like_number(each.cell(at)) for each in table.rows[:1])
    is_pair = len(row.filled()) == 2 and is_number(row.cell(at + 1)) and bool(first.role or first.unit)
    return first.text.endswith((":", "：")) or (is_under_numbers and is_pair)


def has_readings(table: Table) -> bool:
    """Tells a table from notes such as "Date, 2024-01-05" over "Cord (mm), 2.65"."""
    caption = caption_in(table.header)
    is_named = is_header(table.header, table.hints)
    if caption is not None or (is_named and not table.key_indices):
        first = 0 if caption is None else caption + 1
        if any(sum(map(is_reading, row.cells[first:])) > 1 for row in table.rows):
            return True
    is_long = len(table.rows) > 2
    if is_named:
        keys = table.key_indices or range(3)
        keyed = (row for row in table.rows if any(_is_a_condition(row.cell(at)) for at in keys))
        return any(is_long or sum(map(starts_like_number, row.cells)) > 1 for row in keyed)
    is_measured = any(names_quantity(each) or each.is_label for row in table.header_rows for each in headings_of(row))
    is_introduced = bool(table.titles or table.sheet.name or table.subheaders)
    return is_long or (is_measured and is_introduced and sum(is_reading(c) for r in table.rows for c in r.cells) > 1)


def _is_a_condition(cell: Cell) -> bool:
    return starts_like_number(cell) or room_label(str(cell)) is not None
