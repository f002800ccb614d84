"""Telling the row that starts a table: by its words, or by its form."""

import re
from itertools import pairwise

from daq.services.importer.cells.numbers import is_number, is_reading, rough_value
from daq.services.importer.cells.sheet import Cell, Row, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C
from daq.services.importer.hints import Hints
from daq.services.importer.layout.captions import CONDITION_ROLES, as_caption, caption_in, is_caption, names_quantity
from daq.services.importer.layout.columns import Column, is_unit_row
from daq.services.importer.layout.headings import Heading, parse_heading
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.table import KEY_ROLES, Table
from daq.services.importer.layout.vocabulary import QUANTITY_HEADER, Role


def headings_of(row: Row) -> list[Heading]:
    return [parse_heading(str(cell)) for cell in row.filled()]


def starts_like_number(cell: Cell) -> bool:
    return is_number(cell) or str(cell)[:1].isdigit()


def is_header(row: Row, hints: Hints) -> bool:
    """Says whether a row names a time or a temperature before its first number, or lists several of either."""
    filled = row.filled()
    if len(filled) < 2:
        return False
    has_readings = any(map(is_reading, filled))
    # A logger's preamble names its channels too, before their statistics.
    names = [name for name, role in hints.roles.items() if not (has_readings and role == Role.CLIMATE)]
    for cell in filled:
        heading = parse_heading(str(cell))
        if starts_like_number(cell) and not (heading.temperature_c is not None and heading.is_label):
            break
        is_remark = has_readings and heading.role in (Role.CLIMATE, Role.DATE) and len(filled) > 2
        if heading.role in KEY_ROLES and not heading.states_condition and not is_remark:
            return True
        if not heading.states_condition and any(map(Column(0, heading).answers_to, names)):
            return True
    if has_readings:
        return False
    headings = headings_of(row)
    conditions = {(heading.temperature_c, heading.time_d) for heading in headings if heading.states_condition}
    if conditions:
        first = headings[0]
        starts_with_date = first.text[0].isdigit() and not (is_number(filled[0]) or first.is_label or first.role)
        kinds = {(celsius is None, days is None) for celsius, days in conditions if days != 0}
        return len(kinds) == 1 and len(conditions) > 1 and not starts_with_date
    return any(heading.dimension in (TEMPERATURE_C, DURATION_S) for heading in headings)


def is_caption_over_numbers(row: Row, below: Row) -> bool:
    """Whether a row has only a caption, over the times that head the columns, or numbers the columns of another."""
    if is_lone_caption(row):
        return sum(map(is_number, below.cells)) > 1
    at = caption_in(row)
    return at is not None and not parse_heading(str(row.cell(at))).role and caption_in(below) is not None


def is_words_over_numbers(row: Row, below: Row, table: Table | None) -> bool:
    """Whether a row is a header by its form alone. Below a table it needs a known word too, or it may be a remark."""
    words = {at for at, cell in enumerate(row.cells) if not is_blank(cell)}
    numbers = {at for at, cell in enumerate(below.cells) if is_reading(cell)}
    if len(words) < 2:
        return False
    if any(map(is_reading, row.cells)):
        return bool(numbers) and _numbers_its_columns(row, is_first=table is None)
    headings = headings_of(row)
    if not numbers:
        return not (table and table.rows) and _is_over_more_of_a_head(row, below)
    is_form_line = len(words) == 2 and is_caption(headings[0]) and not (headings[1].role or headings[1].unit)
    if is_form_line or 4 * len(numbers & words) < 3 * len(numbers):
        return False
    if table and (table.rows or is_header(table.header, table.hints)):
        is_known = any(heading.role or heading.unit or names_quantity(heading) for heading in headings)
        return is_known and not starts_like_number(headings[0].text) and len(words) >= len(below.filled())
    says_what = (names_quantity(each) or each.dimension or QUANTITY_HEADER.fullmatch(each.name) for each in headings)
    return len(numbers) > 1 or any(says_what)


def _numbers_its_columns(row: Row, *, is_first: bool) -> bool:
    """Whether a row is such as "Condition, 1, 2, 3"."""
    first, *others = headings_of(row)
    if is_caption(first) and first.role is Role.SPECIMEN and caption_in(row) is not None:
        return True
    numbers = [each.number for each in others if each.number]
    is_counting = numbers[:3] == list("123") or (numbers == list("12") and bool(first.role)) or counts_in_runs(row)
    return is_first and not first.is_label and is_counting


def _is_over_more_of_a_head(row: Row, below: Row) -> bool:
    """Whether words stand over their units, or over the title of their first section, such as "80 °C"."""
    if below.filled() and is_unit_row(below):
        return not is_unit_row(row)
    parts = (part for cell in row.filled() for part in taken_apart(str(cell)))
    is_section = len(below.filled()) == 1 and parse_heading(below.text()).states_condition
    return is_section and any(names_quantity(part) or part.is_label for part in parts)


def is_lone_caption(row: Row) -> bool:
    """Whether a row has only "Time (d)", once or over each block."""
    texts = {str(cell) for cell in row.filled()}
    heading = parse_heading(texts.pop()) if len(texts) == 1 else Heading()
    is_remark = not heading.role and not re.search(r"[(\[/（]", heading.text)  # such as "Next day"
    return not is_remark and as_caption(heading).role in CONDITION_ROLES and is_caption(as_caption(heading))


def counts_in_runs(row: Row) -> bool:
    """Whether a row's numbers are 1, 2, 3, 1, 2, 3, as those of specimens are."""
    numbers = [rough_value(cell) or 0 for cell in row.cells if is_reading(cell)]
    return (
        numbers[:1] == [1]
        and numbers.count(1) > 1
        and numbers.count(2) > 1
        and all(b in (1, a, a + 1) for a, b in pairwise(numbers))
    )
