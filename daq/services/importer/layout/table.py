"""One table on a sheet: its titles, header rows and rows of readings."""

from dataclasses import dataclass, field
from functools import cached_property

from daq.services.importer.cells.numbers import decimal_marks
from daq.services.importer.cells.sheet import Row, Sheet, column_letter
from daq.services.importer.hints import Hints
from daq.services.importer.layout.columns import Column, build_columns, columns_named, row_captions
from daq.services.importer.layout.headings import Heading, parse_heading
from daq.services.importer.layout.vocabulary import Role
from daq.services.importer.questions import can_be_typed
from daq.text.message import Message

KEY_ROLES = (Role.TEMPERATURE, Role.TIME, Role.DURATION, Role.INTERVAL, Role.CYCLES, Role.DATE, Role.CLIMATE)
_LABELS = (Role.SPECIMEN, Role.GROUP, Role.POINT, Role.DATE, Role.MATERIAL, Role.LOT, Role.IGNORED)


@dataclass(eq=False)
class Section:
    """A run of rows with no text between them, and what the titles above it and its sheet's name say."""

    rows: list[Row]
    texts: list[str]  # its own titles
    contexts: list[list[str]] = field(default_factory=list)  # all that may name its quantity, the nearest first
    temperature: Heading | None = None
    time_d: float | None = None
    labels: dict[Role, str] = field(default_factory=dict)  # such as its material
    words: list[str] = field(default_factory=list)  # what else its own titles say
    humidity_percent: float | None = None


@dataclass(eq=False)
class Table:
    """A header with the rows of readings below it, and the text around them."""

    sheet: Sheet
    hints: Hints
    titles: list[Row]  # the text between it and the table before
    opening: list[Row]  # the text above the sheet's first table, if this is a later one
    header: Row
    spanners: list[Row] = field(default_factory=list)  # rows over the header, such as "90 °C" over two columns
    subheaders: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    remarks: dict[int, list[Row]] = field(default_factory=dict)  # text between readings, by the row after it
    sections: list[Section] = field(default_factory=list)

    @property
    def header_rows(self) -> list[Row]:
        return [*self.spanners, self.header, *self.subheaders]

    @cached_property
    def columns(self) -> list[Column]:
        return build_columns(self.header_rows, self.rows, self.hints)

    @property
    def title_rows(self) -> list[Row]:
        """Gives its titles, with what stands before a caption, as "90 °C" does in "90 °C, Time (d), 8, 16"."""
        captions = row_captions(self.header_rows, self.rows)
        return self.titles + [Row(row.number, row.cells[: captions.get(row.number, 0)]) for row in self.header_rows]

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

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for role in roles for column in self._by_role.get(role, ())]

    def reference(self, column: Column) -> str:
        """Names a column for an option: by its header if that is safe to type and its own, or else by its letter."""
        is_own = len(columns_named(self.columns, column.header)) == 1
        return f'"{column.header}"' if is_own and can_be_typed(column.heading.text) else column_letter(column.index)

    def place(self) -> Message:
        return self.sheet.place(self.header.number)
