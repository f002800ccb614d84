"""Which of h0, h1 and h2 is the baseline, the spacer and the reading. Standards differ, so the numbers decide."""

from collections import defaultdict
from dataclasses import replace
from statistics import median

from daq.services.importer.cells.numbers import rough_value
from daq.services.importer.cells.units import LENGTH_MM
from daq.services.importer.layout.columns import Column, columns_named
from daq.services.importer.layout.keys import value_columns
from daq.services.importer.layout.table import Table
from daq.services.importer.layout.vocabulary import OTHER_PROPERTY, Role

_STEADY = 0.02
_SQUEEZED = 0.95
_ROWS_LOOKED_AT = 200
_HEIGHTS = (Role.THICKNESS, Role.FIRST_THICKNESS, Role.SPACER)


def with_heights_told_apart(table: Table, columns: list[Column]) -> list[Column]:
    """Gives the columns of known quantities, with the role that each height's own numbers show it to have."""
    if any(columns_named(table.columns, name) for name, role in table.hints.roles.items() if role in _HEIGHTS):
        return columns
    known = {column.index for column in columns}
    heights = [
        column
        for column in (*columns, *(each for each in value_columns(table) if each.index not in known))
        if column.heading.dimension is LENGTH_MM and not column.heading.statistic and _values(table, column)
        if column.role in _HEIGHTS or not (column.role or OTHER_PROPERTY.search(column.heading.name))
    ]
    blocks: dict[object, list[Column]] = defaultdict(list)
    for column in heights:
        blocks[column.block].append(column)
    roles: dict[int, Role] = {}
    for own in blocks.values():
        roles |= _of_three(table, own) if len(own) == 3 else {}
    if not any(column.role is Role.SPACER for column in heights):
        roles = {id(column): Role.SPACER for column in heights if _is_spacer(table, column, heights)} | roles
    found = [*columns, *(column for column in heights if column.index not in known and id(column) in roles)]
    return [replace(c, heading=replace(c.heading, role=roles[id(c)])) if id(c) in roles else c for c in found]


def _of_three(table: Table, columns: list[Column]) -> dict[int, Role]:
    spacer, reading, first = sorted(columns, key=lambda column: median(_values(table, column)))
    pairs = list(zip(_values(table, first), _values(table, reading), strict=False))
    losses = sorted(before - after for before, after in pairs)
    # A loss grows with ageing, which a steady difference between two points does not.
    is_loss = losses[len(losses) // 10] >= 0 and losses[-1] > 1.5 * losses[len(losses) // 4]
    if is_loss and _is_spacer(table, spacer, [replace(reading, heading=replace(reading.heading, role=Role.THICKNESS))]):
        return {id(spacer): Role.SPACER, id(reading): Role.THICKNESS, id(first): Role.FIRST_THICKNESS}
    return {}


def _is_spacer(table: Table, column: Column, heights: list[Column]) -> bool:
    """Whether a column never changes, and is well below the thicknesses beside it."""
    own = _values(table, column)
    is_steady = len(own) > 2 and max(own) - min(own) < _STEADY * max(own)
    if not is_steady or column.heading.time_d is not None or column.label.text == "n":
        return False
    others = [
        c for c in heights if c.role is Role.THICKNESS and c is not column and column.block[0] in (None, c.block[0])
    ]
    others = [other for other in others if other.parts[-1:] != column.parts[-1:]]  # or it is another material's
    above = [_SQUEEZED * (level := median(_values(table, other))) > max(own) > level / 3 for other in others]
    return 2 * sum(above) > len(above)


def _values(table: Table, column: Column) -> list[float]:
    rows = (row for row in table.rows[:_ROWS_LOOKED_AT] if column.only_rows is None or row.number in column.only_rows)
    return [value for row in rows if (value := rough_value(row.cell(column.index)))]
