"""A table's columns, from the one or more header cells above each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from daq.services.importer.cells.sheet import Row, column_letter, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, is_unit
from daq.services.importer.hints import Hints
from daq.services.importer.layout.headings import Heading, parse_heading, same_header
from daq.services.importer.layout.room import room_label
from daq.services.importer.layout.vocabulary import MEASURES, Role

# Over "90", "24" or "#2", these say what the label is, not what the column holds.
_CAPTIONS = (Role.TEMPERATURE, Role.TIME, Role.DURATION, Role.SPECIMEN, Role.POINT)


@dataclass(frozen=True)
class Column:
    """A column of a table: its position, and what its header says."""

    index: int
    heading: Heading  # what its header cells say together
    parts: tuple[Heading, ...] = ()  # those cells, from the top

    @property
    def role(self) -> Role | None:
        return self.heading.role

    @property
    def header(self) -> str:
        return self.heading.text or column_letter(self.index)

    def answers_to(self, name: str) -> bool:
        """Whether `name` is this column's header, with or without its unit."""
        asked = parse_heading(name)
        is_bare = not asked.unit and not any(map(str.isdigit, name))
        if is_bare and asked.name and asked.name == self.heading.name:
            return True
        return any(same_header(name, part.text) for part in (self.heading, *self.parts))


def is_unit_row(row: Row) -> bool:
    return all(is_unit(text := _unbracketed(cell)) or text == "-" for cell in row.filled())


def spans_columns(row: Row, header: Row) -> bool:
    """Whether the row above a header belongs to it, or is only a title."""
    starts = [at for at, cell in enumerate(row.cells) if not is_blank(cell)]
    if len(starts) > 1 and starts[1] - starts[0] > 1 and len({header.cell(at) for at in starts}) == 1:
        return not is_blank(header.cell(starts[0]))  # each cell names a block in which the header starts again
    headings = [parse_heading(str(cell)) for cell in row.filled()]
    lists_temperatures = any(parse_heading(str(cell)).temperature_c is not None for cell in header.cells)
    if lists_temperatures and not is_blank(row.cell(0)):
        return False
    if parse_heading(str(row.cell(0))).role in MEASURES and not is_blank(row.cell(1)):
        return False  # a sentence that its commas have cut into cells
    labels = {(h.temperature_c, h.number) for h in headings if h.temperature_c is not None or h.number}
    return (is_blank(row.cell(0)) or len(labels) > 1) and all(
        h.role or h.is_label or room_label(h.text) for h in headings
    )


def build_columns(header_rows: Sequence[Row], width: int, hints: Hints) -> list[Column]:
    levels = [_headings(row, width, under_header=bool(depth)) for depth, row in enumerate(header_rows)]
    for depth, level in enumerate(levels):
        _spread(level, levels[depth + 1 :])
    stacks = [tuple(part for part in stack if part.text) for stack in zip(*levels, strict=True)]
    columns = [Column(at, _combine(parts), parts) for at, parts in enumerate(stacks)]
    given = {c.index: Role(role) for header, role in hints.roles.items() for c in columns if c.answers_to(header)}
    for name, role in hints.roles.items():
        if not any(c.answers_to(name) for c in columns):
            given |= {c.index: Role(role) for c in columns if column_letter(c.index) == name}
    # A role that the user gave to one column is taken from the others.
    roles = {c.index: Role.IGNORED for c in columns if c.role in given.values()} | given
    return [replace(c, heading=replace(c.heading, role=roles.get(c.index, c.role))) for c in columns]


def _unbracketed(cell: object) -> str:
    return str(cell).strip("()[]（）/ ")


def _headings(row: Row, width: int, under_header: bool) -> list[Heading]:
    texts = ["" if is_blank(row.cell(at)) else str(row.cell(at)) for at in range(width)]
    if under_header and is_unit_row(row):
        return [Heading(text, unit=_unbracketed(text)) for text in texts]
    return [parse_heading(text) if text else Heading() for text in texts]


def _spread(level: list[Heading], below: list[list[Heading]]) -> None:
    """Carry a header cell over the blank ones to its right, as a merged cell shows it."""
    starts = [at for at, heading in enumerate(level) if heading.text]
    widest = max((after - at for at, after in pairwise(starts) if level[at].temperature_c is not None), default=0)
    for at in range(1, len(level)):
        left = level[at - 1]
        if left.text and not level[at].text:
            # With nothing below to go by, the last temperature is taken to be no wider than the others.
            is_replicate = left.temperature_c is not None and at - starts[-1] < widest
            if is_replicate or any(lower[at].text for lower in below):
                level[at] = left


def _combine(parts: tuple[Heading, ...]) -> Heading:
    """Makes one heading of a stack: the lowest name, with the labels ("90 °C", "#2") and unit that qualify it."""
    if len(parts) <= 1:
        return parts[0] if parts else Heading()
    last_label = max((at for at, part in enumerate(parts) if part.is_label and not part.is_unit), default=-1)
    kept = [part for at, part in enumerate(parts) if not (part.role in _CAPTIONS and at < last_label)]
    named = [part for part in kept if not part.is_label]
    main = ([part for part in named if part.name] or named or [Heading()])[-1]
    if main.role in MEASURES and named[-1].role is Role.TIME:
        main = named[-1]  # "Days", in a block under "Compression set"
    others = [part for part in reversed(kept) if part.unit and (part.is_unit or part.is_label)]
    unit = main.unit or next(
        (p.unit for p in others if main.text or p.dimension not in (TEMPERATURE_C, DURATION_S)), ""
    )
    return replace(
        main,
        text=" ".join(dict.fromkeys(part.text for part in parts)),
        unit=unit,
        temperature_c=next((part.temperature_c for part in parts if part.temperature_c is not None), None),
        time_d=next((part.time_d for part in parts if part.time_d is not None), None),
        number=next((part.number for part in parts if part.number), ""),
        is_average=any(part.is_average for part in parts),
    )
