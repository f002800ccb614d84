"""CSV and its relatives: finding the delimiter and splitting the rows."""

import csv
import io
import re
from pathlib import Path

from config.errors import InputError
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import Row, Sheet, check_size
from daq.text.message import Message

# The comma is last, because a file with another delimiter may use it in numbers.
_DELIMITERS = {
    "\t": Message("import.tabs"),
    ";": Message("import.semicolons"),
    "|": Message("import.bars"),
    "；": Message("import.semicolons"),
    "，": Message("import.commas"),
    ",": Message("import.commas"),
}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
# Excel quotes each row whole when it saves a file whose delimiter it did not know.
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*+)"$', re.MULTILINE)
_ROWS_AS_CELLS = re.compile(r'(?:"(?:[^"\n]|"")*+"\n++){2,}+')
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\u202a\u202c\xad"))
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 200_000


def read_delimited(path: Path, text: str, encoding: str) -> Sheet:
    if not text.strip():
        raise InputError(Message("import.empty-file", path=path))
    if _ROWS_AS_CELLS.fullmatch(text[:_SAMPLE_CHARACTERS].rpartition("\n")[0].strip() + "\n"):
        text = _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
    if stated := _EXCEL_HINT.match(text):
        delimiter = stated[1]
        text = text[stated.end() :]
    else:
        lines = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
        delimiter = max(_DELIMITERS, key=lambda delimiter: _numbers_found(lines, delimiter))
    check_size(path, rows=text.count("\n"), cells=text.count(delimiter))
    rows = []
    number = 0
    reader = csv.reader(io.StringIO(text.translate(_INVISIBLE)), delimiter=delimiter, skipinitialspace=True)
    try:
        for fields in reader:
            first_line = number + 1
            number = reader.line_num
            cells = [field.strip() for field in fields]
            if number > first_line and _swallows_rows(cells, delimiter):
                raise csv.Error
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                check_size(path, columns=len(cells))
                rows.append(Row(first_line, cells))
    except csv.Error:
        line = rows[-1].number + 1 if rows else 1
        raise InputError(Message("import.unclosed-quote", path=path, row=line)) from None
    form = Message("import.text-file", encoding=encoding.upper(), delimiter=_DELIMITERS.get(delimiter, repr(delimiter)))
    return Sheet(path, form, rows, delimiter=delimiter)


def _numbers_found(lines: list[str], delimiter: str) -> int:
    split = (line.split(delimiter) for line in lines if delimiter in line)
    return sum(is_number(field.strip(' "')) for fields in split for field in fields)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Says whether a stray quote has drawn the following rows into one cell, where they would be lost."""
    return any(_numbers_found([line], delimiter) >= 2 for cell in cells for line in cell.split("\n")[1:])
