"""Which columns and rows of a file an answer is about, and how to name them so that a later version cannot mislead."""

from dataclasses import dataclass, field

from daq.services.analyse.answers.file import ColumnAnswer, RowAnswer
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Sheet, column_letter
from daq.services.importer.layout.columns import Column
from daq.services.importer.layout.given_rows import ROW_NUMBERS, rows_named
from daq.services.importer.layout.headings import same_header
from daq.services.importer.layout.table import Table

Place = tuple[str, int]  # a sheet's name, with the number of a row or the index of a column


@dataclass(frozen=True)
class Places:
    """The sheets of a file, and the tables that were found on them."""

    sheets: list[Sheet]
    tables: list[Table]
    _rows_of: dict[str, set[Place]] = field(default_factory=dict)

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
        return (now.letter, now.after) == (answer.letter, answer.after) and same_header(now.header, answer.header)

    def rows_of(self, key: str) -> set[Place]:
        if key not in self._rows_of:
            self._rows_of[key] = {(sheet.name, number) for sheet in self.sheets for number in _rows_on(sheet, key)}
        return self._rows_of[key]

    def row_answers(self, key: str, role: str) -> tuple[list[RowAnswer], list[int]]:
        """Gives the answers to save for a label or for numbers, and the rows whose text would not single them out."""
        if not ROW_NUMBERS.fullmatch(key):
            return [RowAnswer(role=role, label=key)], []
        meant = self.rows_of(key)
        every = {(sheet.name, row.number): row for sheet in self.sheets for row in sheet.rows if row.filled()}
        of_others = {row.text() for place, row in every.items() if place not in meant}
        in_tables = {(table.sheet.name, row.number) for table in self.tables for row in table.rows}
        answers, unsafe = [], []
        for place, row in every.items():
            if place not in meant or (place not in in_tables and not any(map(is_number, row.cells))):
                continue  # a title's text would stand for all the rows under it
            text = row.text()
            is_a_label_too = len(row.filled()) == 1 and not self.rows_of(text) <= meant
            if ROW_NUMBERS.fullmatch(text) or text in of_others or is_a_label_too:
                unsafe.append(row.number)
            else:
                answers.append(RowAnswer(role=role, text=text))
        return answers, unsafe

    def _headed(self, key: str) -> list[tuple[Table, Column]]:
        return [(table, column) for table in self.tables for column in table.columns if column.answers_to(key)]

    def _lettered(self, key: str) -> list[tuple[Table, Column]]:
        return [(table, each) for table in self.tables for each in table.columns if column_letter(each.index) == key]


def _rows_on(sheet: Sheet, key: str) -> set[int]:
    is_its_name = not ROW_NUMBERS.fullmatch(key) and same_header(key, sheet.name)
    return {row.number for row in sheet.rows} if is_its_name else rows_named(key, sheet, sheet.rows)
