"""Which columns and rows of a file an answer is about, and how to name them so that a later version cannot mislead."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from daq.services.analyse.answers.file import ColumnAnswer, RowAnswer, numbered_rows
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, Sheet, column_letter
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.headings import fold
from daq.services.importer.layout.table import Table

Place = tuple[str, int]  # a sheet's name, with the number of a row or the index of a column


@dataclass(frozen=True)
class Places:
    """The sheets of a file, and the tables that were found on them."""

    sheets: list[Sheet]
    tables: list[Table]

    def columns_of(self, key: str) -> set[Place]:
        found = self._headed(key) or self._lettered(key)
        return {(table.sheet.name, column.index) for table, column in found}

    def column_answer(self, key: str, role: str) -> ColumnAnswer:
        """Gives the answer to save for a column's header or letter."""
        found = [] if self._headed(key) else self._lettered(key)
        if not found:
            return ColumnAnswer(role=role, header=key)
        header = " | ".join(dict.fromkeys(column.heading.text for _, column in found))
        after = None
        for table, column in found:
            headers = [each.heading.text for each in table.columns]
            if after is None and (not column.heading.text or headers.count(column.heading.text) > 1):
                after = tuple(headers[: column.index])
        return ColumnAnswer(role=role, letter=key, header=header, after=after)

    def has_column(self, answer: ColumnAnswer) -> bool:
        """Whether a saved answer names a column here, and the same one as when it was saved."""
        if not answer.letter:
            return bool(self._headed(answer.header))
        now = self.column_answer(answer.letter, answer.role)
        return (now.letter, _plain(now.header), now.after) == (answer.letter, _plain(answer.header), answer.after)

    def rows_of(self, key: str) -> set[Place]:
        if numbered_rows(key):
            return {(sheet.name, row.number) for sheet, row in self._numbered(key)}
        return self._rows_by_text.get(_plain(key), set())

    def row_answers(self, key: str, role: str) -> tuple[list[RowAnswer], list[int]]:
        """Gives the answers to save for a label or for numbers, and the rows whose text would not single them out."""
        if not numbered_rows(key):
            return [RowAnswer(role=role, label=key)], []
        meant = self.rows_of(key)
        answers, unsafe = [], []
        in_tables = {(table.sheet.name, row.number) for table in self.tables for row in table.rows}
        for sheet, row in self._numbered(key):
            if (sheet.name, row.number) not in in_tables and not any(map(is_number, row.cells)):
                continue  # a title, whose text would stand for all the rows under it
            if numbered_rows(row.text()) or not self.rows_of(row.text()) <= meant:
                unsafe.append(row.number)
            else:
                answers.append(RowAnswer(role=role, text=row.text()))
        return answers, unsafe

    def _headed(self, key: str) -> list[tuple[Table, Column]]:
        return [(table, column) for table in self.tables for column in table.columns if column.answers_to(key)]

    def _lettered(self, key: str) -> list[tuple[Table, Column]]:
        return [(table, each) for table in self.tables for each in table.columns if column_letter(each.index) == key]

    def _numbered(self, key: str) -> Iterator[tuple[Sheet, Row]]:
        name, numbers = numbered_rows(key) or ("", range(0))
        for sheet in self.sheets:
            if _plain(name) in ("", _plain(sheet.name)):
                yield from ((sheet, row) for row in sheet.rows if row.number in numbers and row.filled())

    @cached_property
    def _rows_by_text(self) -> dict[str, set[Place]]:
        rows: dict[str, set[Place]] = {}
        for sheet in self.sheets:
            for row in sheet.rows:
                for text in (sheet.name, row.text(), *(cell for cell in row.cells if isinstance(cell, str))):
                    rows.setdefault(_plain(text), set()).add((sheet.name, row.number))
        return rows


def _plain(text: str) -> str:
    return fold(text).replace(" ", "")
