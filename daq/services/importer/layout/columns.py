"""A table's columns, from the one or more header cells above each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from daq.services.importer.cells.sheet import Row, column_letter, is_blank
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, looks_like_unit
from daq.services.importer.hints import Hints
from daq.services.importer.layout.captions import (
    CONDITION_ROLES,
    as_caption,
    caption_in,
    captioned,
    heads_its_row,
    is_caption,
    names_quantity,
    unbracketed,
)
from daq.services.importer.layout.headings import Heading, fold, parse_heading, same_header
from daq.services.importer.layout.joined import taken_apart
from daq.services.importer.layout.room import with_rooms
from daq.services.importer.layout.vocabulary import COMPANIONS, LOST_FORCE, MEASURES, NUMBERING, Role, Statistic

_CONDITIONS = (TEMPERATURE_C, DURATION_S)
# Any other role that the user gives to one column is taken from the rest.
SHARED_ROLES = (Role.MATERIAL, Role.LOT, Role.READING, Role.IGNORED)


@dataclass(frozen=True)
class Column:
    """A column of a table: its position, and what its header says."""

    index: int
    heading: Heading  # what its header cells say together
    parts: tuple[Heading, ...] = ()  # the labels in those cells, from the top
    cells: tuple[str, ...] = ()
    only_rows: frozenset[int] | None = None  # where rows or sections hold different quantities
    quantity: Heading | None = None  # what it holds, where its header does not say
    is_given: bool = False  # the user has said what it holds

    @property
    def role(self) -> Role | None:
        return self.heading.role

    @property
    def header(self) -> str:
        return self.heading.text or column_letter(self.index)

    @property
    def label(self) -> Heading:
        """The lowest part of its header, leaving aside a unit."""
        return next((part for part in reversed(self.parts) if part.rest or part.states_condition), Heading())

    @property
    def block(self) -> tuple[float | None, ...]:
        """The temperature and the time that stand over it."""
        stated = ((part.temperature_c, part.time_d) for part in self.parts)
        return tuple(
            next((each for each in own if each is not None), None) for own in zip(*stated, (None, None), strict=True)
        )

    def is_within(self, other: "Column") -> bool:
        """Whether it stands under no temperature or time but those of `other`."""
        return all(own in (None, theirs) for own, theirs in zip(self.block, other.block, strict=True))

    def answers_to(self, name: str) -> bool:
        """Whether `name` is this column's header, with or without its unit."""
        asked = parse_heading(name)
        is_bare = not (asked.unit or asked.names or any(map(str.isdigit, name)))
        if is_bare and asked.name and asked.name == self.heading.name:
            return True
        parts = (self.heading, *self.parts, self.quantity or self.heading)
        is_same_unit = bool(asked.name and asked.unit) and (asked.name, asked.unit) == (
            self.heading.name,
            fold(self.heading.unit),
        )
        return (is_same_unit and not re.search(r"\d", name) and not asked.names) or any(
            same_header(name, text) for text in (*self.cells, *(part.text for part in parts))
        )


def is_unit_row(row: Row) -> bool:
    texts = [unbracketed(cell) for cell in row.filled()]
    if "Min" in texts or all(text in ("g", "G") for text in texts):
        return False
    return all(looks_like_unit(text) and not ("/" in text and parse_heading(text).role) for text in texts)


def row_captions(header_rows: Sequence[Row], body: Sequence[Row]) -> dict[int, int]:
    """Gives, by row number, the column of each caption that heads a header row and not its own column."""
    captions: dict[int, int] = {}
    for depth, row in enumerate(header_rows):
        if (at := caption_in(row)) is not None:
            is_stacked = at in captions.values() and parse_heading(str(row.cell(at))).role not in CONDITION_ROLES
            if is_stacked or heads_its_row(row, at, header_rows[depth + 1 :], body):
                captions[row.number] = at
    return captions


def build_columns(header_rows: Sequence[Row], body: Sequence[Row], hints: Hints) -> list[Column]:
    width = max(len(row.cells) for row in (*header_rows, *body))
    captions = row_captions(header_rows, body)
    levels = []
    for depth, row in enumerate(header_rows):
        texts = ["" if is_blank(row.cell(at)) else str(row.cell(at)) for at in range(width)]
        texts = _with_months_as_ages(texts)
        if depth and is_unit_row(row):
            levels.append([Heading(text, unit=unbracketed(text)) for text in texts])
        elif row.number in captions:
            levels += _under_caption(row, captions[row.number], texts)
        else:
            levels.append([parse_heading(text) if text else Heading() for text in texts])
    levels = [with_rooms(level, body) for level in _with_one_row_of_times(levels)]
    for depth, level in reversed(list(enumerate(levels))):
        _spread(level, levels[:depth], levels[depth + 1 :])
    stacks = [[part for part in stack if part.text] for stack in zip(*levels, strict=True)]
    parts = _with_one_time_each([_parts_of(stack) for stack in stacks])
    return _with_given_roles([_column(at, stack, parts[at]) for at, stack in enumerate(stacks)], hints)


def _parts_of(stack: list[Heading]) -> list[Heading]:
    taken = (taken_apart(cell.text) if cell == parse_heading(cell.text) else [cell] for cell in stack)
    parts = _captions_applied([part for own in taken for part in own])
    # Beside a quantity, "Air" is the medium, and no temperature.
    is_measured = any(names_quantity(part) or LOST_FORCE.fullmatch(part.name) for part in parts)
    return [replace(part, role=None) if is_measured and part.rest == "air" else part for part in parts]


def _with_one_time_each(columns: list[list[Heading]]) -> list[list[Heading]]:
    """Finds the age in headers such as "Set 30 min 70 h", as if their two times stood in two rows."""
    timed = ((parts, [at for at, part in enumerate(parts) if part.time_d is not None]) for parts in columns)
    twice = [(parts, places) for parts, places in timed if len(places) == 2]
    levels = _with_one_row_of_times([[parts[places[depth]] for parts, places in twice] for depth in (0, 1)])
    for (parts, places), *times in zip(twice, *levels, strict=True):
        parts[places[0]], parts[places[1]] = times
    return columns


def _column(index: int, stack: list[Heading], parts: list[Heading]) -> Column:
    cells = tuple(cell.text for cell in _captions_applied(stack))
    return Column(index, replace(_combine(tuple(parts)), text=" ".join(dict.fromkeys(cells))), tuple(parts), cells)


def columns_named(columns: Sequence[Column], name: str) -> list[Column]:
    """Finds the columns that the user means by a header, or else by a letter."""
    return [c for c in columns if c.answers_to(name)] or [c for c in columns if column_letter(c.index) == name]


def _under_caption(row: Row, at: int, texts: list[str]) -> list[list[Heading]]:
    """Reads a row such as "Time (d), 7, 14". Labels before the caption are the table's title, and no column's."""
    caption = as_caption(parse_heading(texts[at]))
    before = [heading if is_caption(heading := parse_heading(text)) else Heading() for text in texts[:at]]
    after = [parse_heading(captioned(caption, row.cell(i))) if text else Heading() for i, text in enumerate(texts)]
    level = [*before, Heading(), *after[at + 1 :]]
    if NUMBERING.fullmatch(caption.name) and not caption.role:
        return [[*before, *[Heading()] * (len(texts) - at)]]
    if names_quantity(caption) or any(label.number for label in level):
        return [[caption if i > at and text else Heading() for i, text in enumerate(texts)], level]
    return [level]


def _with_months_as_ages(texts: list[str]) -> list[str]:
    """Reads 0月, 3月, 6月 as ages, and 3M beside 14D. 1月 to 12月 are the months of a year."""
    if any(re.fullmatch(r"\d+ ?[DW]", text) for text in texts):
        texts = [re.sub(r"^([\d.,]+) ?M$", r"\1 months", text) for text in texts]
    months = [int(found[1]) for text in texts if (found := re.search(r"(?:^| )(\d+)月", text))]
    if months == list(range(1, len(months) + 1)):
        return texts
    return [re.sub(r"(?:^|(?<= ))(\d+)月(?!\d)", r"\1个月", text) for text in texts]


def _with_one_row_of_times(levels: list[list[Heading]]) -> list[list[Heading]]:
    """Where two header rows give times, the ages are in the one with more than two, or with the longer."""
    times = [{heading.time_d for heading in level if heading.time_d} for level in levels]
    ages = max(range(len(levels)), key=lambda at: (min(len(times[at]), 3), max(times[at], default=0)))
    for at, level in enumerate(levels):
        pairs = zip(level, levels[ages], strict=True)
        if at != ages and any(one.time_d and other.time_d is not None for one, other in pairs):
            # One or two are words, such as "30 min". More are the intervals between the ages.
            texts = [each.text if len(times[at]) < 3 else "" for each in level]
            words = [Heading(text, name=text, rest=text) for text in texts]
            levels[at] = [word if own.time_d is not None else own for own, word in zip(level, words, strict=True)]
    return levels


def _spread(level: list[Heading], above: list[list[Heading]], below: list[list[Heading]]) -> None:
    """Carries a header cell over the blank ones to its right, as a merged cell shows it."""
    if any(left.text and left == right for left, right in pairwise(level)):
        return  # each is written out
    starts = [at for at, heading in enumerate(level) if heading.text]
    widest = max((after - at for at, after in pairwise(starts) if level[at].states_condition), default=0)
    for at in range(1, len(level)):
        left = level[at - 1]
        if level[at].text or not left.text or (left.is_unit and not left.role):
            continue
        if any(upper[at].text and upper[at] != upper[at - 1] for upper in above):
            continue  # another block begins
        if is_caption(as_caption(left)) and not any(
            lower[at - 1].is_label and _has_text(lower[at - 1]) for lower in below
        ):
            continue  # it heads its own column
        # With nothing below to go by, the last condition is taken to be no wider than the others.
        is_replicate = left.states_condition and at - starts[-1] < widest
        if is_replicate or any(_has_text(lower[at]) for lower in below):
            level[at] = left


def _has_text(heading: Heading) -> bool:
    return bool(heading.text) and not (heading.is_unit and not heading.role)


def _captions_applied(parts: list[Heading]) -> tuple[Heading, ...]:
    """Joins a caption to the label under it: "Temperature (°C)" over "90" is "90 °C"."""
    joined: list[Heading] = []
    for part in parts:
        if joined and is_caption(as_caption(joined[-1])) and part.is_label and not part.is_unit:
            caption = as_caption(joined.pop())
            if caption.role not in CONDITION_ROLES or part.number:
                part = part if part.states_condition else parse_heading(captioned(caption, part.text))
        joined.append(part)
    return tuple(joined)


def _combine(parts: tuple[Heading, ...]) -> Heading:
    """Makes one heading of a stack: its name, with the labels ("90 °C", "#2") and the unit that qualify it."""
    if len(parts) <= 1:
        return parts[0] if parts else Heading()
    units = [part for part in reversed(parts) if part.unit and (part.is_unit or not part.rest) and not part.role]
    named = [part for part in parts if not part.is_label]
    lowest = next((part for part in reversed(parts) if part not in units), Heading())
    if units and not lowest.unit and (lowest in named or len(parts) == 2):
        # With its unit, a letter may be a name: "t" over "h".
        joined = parse_heading(f"{lowest.text} ({units[0].unit})")
        named = [*named[: -1 if lowest in named else None], joined] if joined.role and not joined.is_label else named
    main = ([part for part in named if part.name or part.role] or named or [Heading()])[-1]
    others = [part for part in reversed(parts) if part.unit and part.is_label and part.dimension not in _CONDITIONS]
    main = replace(main, unit="") if not main.role and re.search(r"\d ?%", main.rest) else main  # "Squeeze 20 %"
    unit = main.unit or next(
        (part.unit for part in (*units, *others) if main.text or part.dimension not in _CONDITIONS), ""
    )
    if main.role not in (None, *MEASURES, *COMPANIONS, Role.LIFE):
        return replace(main, unit=unit)  # what stands over "Days" or "Specimen" is about its block
    statistics = {part.statistic for part in parts}
    return replace(
        main,
        unit=unit,
        temperature_c=next((part.temperature_c for part in parts if part.temperature_c is not None), None),
        time_d=next((part.time_d for part in parts if part.time_d is not None), None),
        humidity_percent=next((part.humidity_percent for part in parts if part.humidity_percent is not None), None),
        number=next((part.number for part in parts if part.number), ""),
        statistic=next((each for each in reversed(Statistic) if each in statistics), None),
        names=tuple(name for part in parts for name in part.names),
        is_room_assumed=any(part.is_room_assumed for part in parts),
    )


def _with_given_roles(columns: list[Column], hints: Hints) -> list[Column]:
    given = {c.index: Role(role) for name, role in hints.roles.items() for c in columns_named(columns, name)}
    taken = set(given.values()).difference(SHARED_ROLES)
    roles = {c.index: Role.IGNORED for c in columns if c.role in taken and not c.heading.is_label} | given
    return [_with_role(c, roles[c.index], is_given=c.index in given) if c.index in roles else c for c in columns]


def _with_role(column: Column, role: Role, *, is_given: bool) -> Column:
    # A column of specimens that is headed "n" or "C" is not itself one specimen.
    rest = "" if role in (Role.SPECIMEN, Role.POINT) else column.heading.rest
    return replace(column, heading=replace(column.heading, role=role, rest=rest), is_given=is_given)
