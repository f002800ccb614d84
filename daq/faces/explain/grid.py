"""The cells of the files that were read, each with the reason for its role. It knows no format of file."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from daq.faces.explain.legend import LOOKS, Look
from daq.faces.wording.import_log import facts_in_words
from daq.services.importer.account import Account, CellRole, Use
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Cell, Sheet, column_letter
from daq.services.importer.import_log import ImportLog

CLIMATE_ROWS = 2000  # shown of a logger's file, which may have half a million
_RANGES_NAMED = 12
_NO_ROLE = "Nothing explains this number."
_NOT_REACHED = "Nothing explains this number, or the reading stopped before it."


@dataclass
class Block:
    """A rectangle of cells. Rows count from 1 and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int

    def __str__(self) -> str:
        first, last = f"{column_letter(self.left)}{self.top}", f"{column_letter(self.right)}{self.bottom}"
        return first if first == last else f"{first}:{last}"


@dataclass(eq=False)
class Reason:
    """Why some cells of one sheet have their role, and which cells those are."""

    role: CellRole | None  # None for numbers without one
    why: str
    count: int = 0
    blocks: list[Block] = field(default_factory=list)

    @property
    def look(self) -> Look:
        return LOOKS[self.role]

    @property
    def cells(self) -> str:
        """The first of its ranges, as a spreadsheet names them."""
        more = ", …" if len(self.blocks) > _RANGES_NAMED else ""
        return ", ".join(map(str, self.blocks[:_RANGES_NAMED])) + more


class GridRow(NamedTuple):
    """A row that is not empty, with a reason for each cell that has a role or is a number."""

    number: int
    cells: Sequence[Cell]
    reasons: Sequence[Reason | None]

    @property
    def is_sentence(self) -> bool:
        """Whether it is a title or note in the first column, which may run on over the others."""
        return (
            bool(self.cells) and not any(self.cells[1:]) and not any(self.reasons[1:]) and not is_number(self.cells[0])
        )

    def across(self, width: int = 0) -> Iterator[tuple[Cell, Reason | None]]:
        """Gives each cell with its reason, and then empty cells up to `width`."""
        for cell, reason, _ in zip_longest(self.cells, self.reasons, range(width)):
            yield "" if cell is None else cell, reason


@dataclass(frozen=True)
class Grid:
    """One sheet, or a text file."""

    name: str
    rows: list[GridRow]
    reasons: list[Reason]  # in the order of the legend
    rows_not_shown: int

    @property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    @property
    def shortened(self) -> str:
        """Says how many rows are not shown, if any."""
        return f"The last {self.rows_not_shown:,} rows are not shown." if self.rows_not_shown else ""


@dataclass(frozen=True)
class Explanation:
    """All that is shown of a table, and of the climate files that go with it."""

    title: str
    problem: str  # the question or refusal at which the analysis stopped, if it did
    facts: Mapping[str, str]
    grids: list[Grid]
    counts: Mapping[CellRole | None, int]  # of the table's own cells, and of all that are asked about

    @property
    def legend(self) -> list[tuple[Look, int]]:
        return [(look, self.counts.get(role, 0)) for role, look in LOOKS.items()]


def explanation_of(log: ImportLog, problem: str = "", climate_logs: Sequence[ImportLog] = ()) -> Explanation:
    """Gives the explanation of a file whose sheets have been read, however far the analysis got."""
    no_role = _NOT_REACHED if problem else _NO_ROLE
    own = [_grid(log.account, sheet, sheet.name or sheet.path.stem, no_role) for sheet in log.account.sheets]
    others = [
        _grid(each.account, sheet, f"{sheet.path.stem} {sheet.name}".strip(), no_role, CLIMATE_ROWS)
        for each in climate_logs
        for sheet in each.account.sheets
    ]
    counts: Counter[CellRole | None] = Counter()
    for reason in (reason for grid in own for reason in grid.reasons):
        counts[reason.role] += reason.count
    if asked := sum(each.count for grid in others for each in grid.reasons if each.role is CellRole.QUESTION):
        counts[CellRole.QUESTION] += asked
    facts = facts_in_words({topic: facts for each in (*climate_logs, log) for topic, facts in each.facts.items()})
    if warnings := [str(warning.message) for each in (log, *climate_logs) for warning in each.warnings]:
        facts["Warnings"] = " ".join(warnings)
    return Explanation(
        log.account.sheets[0].path.name, problem, facts, [*others, *own] if asked else [*own, *others], counts
    )


def _grid(account: Account, sheet: Sheet, name: str, no_role: str, most_rows: int | None = None) -> Grid:
    reasons: dict[tuple[CellRole | None, str], Reason] = {}
    by_use: dict[int, Reason] = {}  # by identity, which spares putting one message into words for each cell

    def reason_for(use: Use | None, cell: Cell) -> Reason | None:
        if use is None and not is_number(cell):
            return None
        if use is not None and cell == "" and use.role is not CellRole.QUESTION:
            return None
        if id(use) not in by_use:
            role, why = (use.role, str(use.why)) if use else (None, no_role)
            by_use[id(use)] = reasons.setdefault((role, why), Reason(role, why))
        return by_use[id(use)]

    rows = []
    for row in sheet.rows[:most_rows]:
        own = [reason_for(account.use_of(sheet, row.number, at), cell) for at, cell in enumerate(row.cells)]
        rows.append(GridRow(row.number, row.cells, own))
    _gather_blocks(rows)
    order = list(LOOKS)
    ranked = sorted(reasons.values(), key=lambda reason: order.index(reason.role))
    return Grid(name, rows, ranked, len(sheet.rows) - len(rows))


def _gather_blocks(rows: list[GridRow]) -> None:
    """Counts each reason's cells, and joins neighbours into blocks: first along a row, then downwards."""
    latest: dict[tuple[Reason, int, int], Block] = {}
    for row in rows:
        left = 0
        for at, reason in enumerate(row.reasons):
            if at + 1 < len(row.reasons) and row.reasons[at + 1] is reason:
                continue
            if reason:
                reason.count += at + 1 - left
                above = latest.get((reason, left, at))
                if above and above.bottom == row.number - 1:
                    above.bottom = row.number
                else:
                    latest[reason, left, at] = Block(row.number, row.number, left, at)
                    reason.blocks.append(latest[reason, left, at])
            left = at + 1
