"""One table on a sheet: its titles, header rows and rows of readings."""

from dataclasses import dataclass, field
from functools import cached_property

from daq.services.importer.cells.numbers import as_number, decimal_marks, is_number
from daq.services.importer.cells.sheet import Row, Sheet, column_letter
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, dimension_of
from daq.services.importer.hints import Hints
from daq.services.importer.layout.columns import Column, build_columns
from daq.services.importer.layout.headings import parse_heading
from daq.services.importer.layout.room import Room, as_header, may_be_no_group, room_headers
from daq.services.importer.layout.vocabulary import MEASURES, Role
from daq.services.importer.questions import can_be_typed
from daq.text.message import Message

KEY_ROLES = (Role.TEMPERATURE, Role.TIME, Role.DURATION, Role.CYCLES, Role.DATE, Role.CLIMATE)
_LABELS = (Role.SPECIMEN, Role.GROUP, Role.POINT, Role.DATE, Role.MATERIAL, Role.LOT, Role.IGNORED)


@dataclass
class Table:
    """A header with the rows of readings below it, and the text around them."""

    sheet: Sheet
    hints: Hints
    titles: list[Row]  # the text between it and the table before
    opening: list[Row]  # the text above the sheet's first table, if this is a later one
    header: Row
    spanner: Row | None = None  # a row over the header, such as "90 °C" over two columns
    subheaders: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    remarks: dict[int, Row] = field(default_factory=dict)  # text between readings, by the number of the row after it

    @property
    def header_rows(self) -> list[Row]:
        return [*([self.spanner] if self.spanner else []), self.header, *self.subheaders]

    @cached_property
    def columns(self) -> list[Column]:
        width = max(len(row.cells) for row in (*self.header_rows, *self.rows))
        header_rows = [self._with_caption_spread(row) if row is self.header else row for row in self.header_rows]
        return build_columns([self._with_rooms_as_temperatures(row) for row in header_rows], width, self.hints)

    @cached_property
    def room_columns(self) -> dict[int, Room]:
        """The columns, by index, that a word for the room heads beside those of the ovens."""
        return {at: room for row in self.header_rows for at, room in room_headers(row).items()}

    def _with_rooms_as_temperatures(self, header: Row) -> Row:
        for at, room in room_headers(header).items():
            if not (room.is_assumed and may_be_no_group(self.rows, at)):
                header = header.with_cell(at, as_header(room))
        return header

    def _with_caption_spread(self, header: Row) -> Row:
        """Spreads the first cell over its row where it heads that, as in "Time (d), 7, 14" over "70 °C, ..."."""
        caption = parse_heading(str(header.cell(0)))
        below = as_number(self.rows[0].cell(0))
        down = below and dimension_of(below.unit)
        labels = header.cells[1:]
        if caption.role in MEASURES and down in (TEMPERATURE_C, DURATION_S):
            return Row(header.number, ["", *(label and f"{caption.text} {label}" for label in labels)])
        crosses = (caption.dimension, down) in ((TEMPERATURE_C, DURATION_S), (DURATION_S, TEMPERATURE_C))
        if is_number(header.cell(1)) and (crosses or self.lists_specimens):
            with_units = (f"{label} {caption.unit}" if parse_heading(str(label)).number else label for label in labels)
            return Row(header.number, ["Specimen" if self.lists_specimens else "", *with_units])
        return header

    @property
    def lists_specimens(self) -> bool:
        """Whether "Specimen 1" stands under "Time (d)", with the times across the header."""
        caption, below = (parse_heading(str(row.cell(0))) for row in (self.header, self.rows[0]))
        return caption.dimension is DURATION_S and below.role is Role.SPECIMEN and below.is_label

    @cached_property
    def decimal_marks(self) -> set[str]:
        labels = {column.index for column in self.having(*_LABELS)}  # specimen "1.2" is no evidence
        return decimal_marks(cell for row in self.rows for at, cell in enumerate(row.cells) if at not in labels)

    @cached_property
    def key_indices(self) -> list[int]:
        """Gives the columns in which the main header row names a temperature or a time."""
        headings = enumerate(parse_heading(str(cell)) for cell in self.header.cells)
        return [at for at, heading in headings if heading.role in KEY_ROLES and not heading.is_label]

    @cached_property
    def _by_role(self) -> dict[Role | None, list[Column]]:
        roles = {column.role for column in self.columns}
        return {role: [column for column in self.columns if column.role is role] for role in roles}

    def having(self, *roles: Role) -> list[Column]:
        return [column for role in roles for column in self._by_role.get(role, ())]

    def reference(self, column: Column) -> str:
        """Names a column for an option: by its header if that is safe to type and its own, or else by its letter."""
        is_own = sum(other.answers_to(column.header) for other in self.columns) == 1
        return f'"{column.header}"' if is_own and can_be_typed(column.heading.text) else column_letter(column.index)

    def place(self) -> Message:
        return self.sheet.place(self.header.number)

    def contexts(self) -> list[list[str]]:
        """Gives the texts that may say what the header leaves out: its titles, the sheet's name, the sheet's titles."""
        return [[row.text() for row in self.titles], [self.sheet.name], [row.text() for row in self.opening]]
