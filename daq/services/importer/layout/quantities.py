"""Which quantity the cells of each column hold: by their header, the label of their row, a title, or the user."""

from collections import defaultdict
from dataclasses import replace

from daq.services.importer.cells.numbers import is_reading
from daq.services.importer.cells.sheet import is_blank
from daq.services.importer.cells.units import FORCE_N, LENGTH_MM, SHARE
from daq.services.importer.layout.captions import names_quantity
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.given_rows import given_roles
from daq.services.importer.layout.headings import Heading, parse_heading, unit_mentioned
from daq.services.importer.layout.heights import with_heights_told_apart
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.keys import first_cells, holds_units, value_columns
from daq.services.importer.layout.table import Section, Table
from daq.services.importer.layout.titles import quantities_named, titled_quantity
from daq.services.importer.layout.vocabulary import (
    COMPANIONS,
    FIXTURE,
    FUNCTION,
    INCIDENTAL,
    LOST_FORCE,
    MEASURES,
    NUMBERING,
    OTHER_PROPERTY,
    QUANTITY_HEADER,
    REMARKS,
    STATISTIC,
    Role,
    Statistic,
)

RAW_DIMENSIONS = {Role.THICKNESS: LENGTH_MM, Role.FORCE: FORCE_N}
_NO_QUANTITIES = (Role.IGNORED, Role.SPECIMEN, Role.READING)


def quantity_columns(tables: list[Table], wanted: str = "") -> dict[Table, list[Column]]:
    """Gives the columns whose quantity is known, each with that in its heading. `wanted` is the name in a limit."""
    titled = {section: titled_quantity(section.contexts, wanted) for table in tables for section in table.sections}
    if tables[0].hints.quantity:
        # It overrules the titles, unless they tell quantities apart.
        given = parse_heading(tables[0].hints.quantity)
        are_alike = len({(each.role, each.name if not each.role else "") for each in titled.values() if each}) < 2
        titled = {section: given if are_alike or not each else each for section, each in titled.items()}
    # A column that the user calls more readings, in a table that names no quantity, holds what the others do.
    measures = (c.heading for table in tables for c in value_columns(table) if c.role in MEASURES)
    usual = (
        next(measures, None) or next(filter(None, titled.values()), None) or (parse_heading(wanted) if wanted else None)
    )
    for table in (table for table in tables if table.having(Role.READING)):
        titled |= {section: titled[section] or usual for section in table.sections}
    return {table: with_heights_told_apart(table, _of_table(table, titled, wanted)) for table in tables}


def label_columns(table: Table) -> list[Column]:
    """Gives the columns of readings whose headers, such as "90 °C" or "#2", only tell them apart."""
    return [column for column in value_columns(table) if column.heading.is_label or column.role is Role.READING]


def _of_table(table: Table, titled: dict[Section, Heading | None], wanted: str) -> list[Column]:
    labelled = label_columns(table)
    named = [column for column in value_columns(table) if column not in labelled]
    above = {c.index: part for c in named for part in c.parts[:-1] if _is_quantity(part, wanted) and is_unexplained(c)}
    if not labelled and not any(
        _is_quantity(column.heading, wanted)
        and column.role not in COMPANIONS
        and column.heading.statistic is not Statistic.OTHER
        and not OTHER_PROPERTY.search(column.heading.name)
        for column in named
    ):
        # Such as "Top" and "Bottom" under "Thickness".
        is_given = bool(table.hints.quantity)
        is_titled = any(titled[section] for section in table.sections)
        labelled = [
            column
            for column in named
            if is_unexplained(column)
            and column.heading.name != parse_heading(wanted).name
            and (
                column.index in above
                or is_given
                or (is_titled and (column.heading.states_condition or _is_numbered(column, named)))
            )
        ]
        labelled = [column for column in labelled if _is_numbered(column, named)] or labelled
        named = [column for column in named if column not in labelled]
    if not labelled:
        return named
    by_rows = _by_rows(table, labelled[0], titled, wanted)
    measures = [
        c
        for c in named
        if c.role in MEASURES or (_is_quantity(c.heading, wanted) and (c.heading.statistic or any(c.block)))
    ]
    results = [column for column in measures if not column.heading.statistic]
    found = []
    for column in labelled:
        in_block = [each for each in measures if each.block == column.block]
        # "h2 a" holds what "h2 mean" does, though "h0 mean" may be nearer.
        namesakes = [each for each in in_block if each.header.split()[:1] == column.header.split()[:1]]
        nearest = min(namesakes or in_block or measures, key=lambda c: abs(c.index - column.index + 0.25), default=None)
        own = above.get(column.index) or next((part for part in column.parts if part.role in MEASURES), None)
        for quantity, rows in by_rows.items():
            if in_block and not (column.label.rest or column.role):
                continue  # it has no header of its own, beside one that has
            if column.role is Role.READING:
                quantity = own or (nearest.heading if nearest else quantity)
            elif results and not column.heading.states_condition:
                continue  # numbered values from which a named column is worked out
            elif nearest and not table.hints.quantity and (not quantity or not column.heading.states_condition):
                is_sibling = nearest.heading.statistic or nearest.heading.states_condition
                quantity = nearest.heading if is_sibling else None
            if quantity := own or quantity:
                found.append(_holding(table, column, quantity, rows if len(by_rows) > 1 else None))
    return named + found


def _is_numbered(column: Column, others: list[Column]) -> bool:
    namesakes = [each for each in others if each.heading.name == column.heading.name and each.label.text[-1:].isdigit()]
    return len(namesakes) > 1 and column in namesakes


def is_unexplained(column: Column) -> bool:
    """Whether a column's header has a word, but none that says what the column is."""
    heading = column.heading
    is_known = names_quantity(heading) or NUMBERING.fullmatch(heading.name) or STATISTIC.search(heading.rest)
    is_known = (
        is_known or FIXTURE.search(heading.name) or INCIDENTAL.search(heading.name) or FUNCTION.search(heading.rest)
    )
    return column.role is None and not is_known and not LOST_FORCE.fullmatch(heading.name)


def _is_quantity(heading: Heading, wanted: str) -> bool:
    is_wanted = bool(heading.name) and heading.name == parse_heading(wanted).name
    return names_quantity(heading) or is_wanted or bool(LOST_FORCE.fullmatch(heading.name))


def _by_rows(
    table: Table, first: Column, titled: dict[Section, Heading | None], wanted: str
) -> dict[Heading | None, frozenset[int]]:
    """Sorts the rows by the quantity that their own label, the label above them or their title names."""
    stubs = [column for column in table.columns[: first.index] if column.role in (None, Role.SPECIMEN)]
    naming = next((column for column in stubs if _names_quantities(table, column, wanted)), None)
    units = next((column for column in stubs if holds_units(table, column)), None)
    given = {n: role for n, role in given_roles(table, table.rows).items() if role not in _NO_QUANTITIES}
    if not (naming or given) and len({titled[section] for section in table.sections}) == 1:
        return {titled[table.sections[0]]: frozenset()}
    rows: dict[Heading | None, set[int]] = defaultdict(set)
    for section in table.sections:
        quantity = titled[section]
        for row in section.rows:
            cell = row.cell(naming.index) if naming else ""
            label = Heading() if is_blank(cell) else _quantity_in(str(cell), wanted)
            if label.text and not label.is_label and (_is_quantity(label, wanted) or not _is_aside(label, naming)):
                unit = label.unit or (str(row.cell(units.index)) if units else "")
                quantity = Heading(label.text if not label.role else "", label.name, label.role, unit)
            rows[parse_heading(given[row.number]) if row.number in given else quantity].add(row.number)
    return {quantity: frozenset(numbers) for quantity, numbers in rows.items()}


def _quantity_in(label: str, wanted: str) -> Heading:
    parts = taken_apart(label)
    found = next((part for part in parts if _is_quantity(part, wanted)), parse_heading(label))
    return replace(found, unit=found.unit or next((part.unit for part in parts if part.is_unit), ""))


def _is_aside(label: Heading, naming: Column | None) -> bool:
    """Whether a row that names no known quantity goes with the one above, as an odd word for its scatter would."""
    is_unknown = is_unexplained(Column(0, label)) and label.name not in REMARKS
    return is_unknown and not label.unit and not (naming and QUANTITY_HEADER.fullmatch(naming.heading.name))


def _names_quantities(table: Table, column: Column, wanted: str) -> bool:
    words = [_quantity_in(str(cell), wanted) for cell in first_cells(table, column) if not is_reading(cell)]
    words = [word for word in words if column.role is not Role.SPECIMEN or len(word.text) > 2]  # not F0, F1, F2
    return any(_is_quantity(word, wanted) for word in words) or bool(
        words and QUANTITY_HEADER.fullmatch(column.heading.name)
    )


def _holding(table: Table, column: Column, quantity: Heading, rows: frozenset[int] | None) -> Column:
    role = quantity.role if quantity.role in (*MEASURES, *COMPANIONS) else None
    unit = column.heading.unit if column.heading.dimension in (SHARE, LENGTH_MM, FORCE_N) else ""
    is_unit_known = not role or quantity.dimension is not None
    unit = unit or (quantity.unit if is_unit_known else "")
    if role and not unit:
        texts = [row.text() for row in (*table.header_rows, *table.titles, *table.opening)] + [table.sheet.name]
        about_it = [text for text in texts if role in quantities_named(text) or not quantities_named(text)]
        unit = unit_mentioned(about_it, RAW_DIMENSIONS.get(role, SHARE))
    if role is Role.FORCE and SHARE.conversion(unit or table.hints.units.get("force", "")):
        role = Role.FORCE_RETENTION
    statistic = column.heading.statistic
    heading = replace(column.heading, role=role, name=quantity.name, unit=unit, statistic=statistic)
    return replace(column, heading=heading, only_rows=rows, quantity=quantity)
