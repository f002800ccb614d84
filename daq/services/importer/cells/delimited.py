"""CSV and its relatives: finding the delimiter and splitting the rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from config.errors import InputError
from daq.services.importer.cells.aligned import split_aligned
from daq.services.importer.cells.cache import CellCache
from daq.services.importer.cells.numbers import is_number
from daq.services.importer.cells.sheet import MAX_CELL_CHARACTERS, Row, Sheet, check_size, place_in, quoted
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
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\u202a\u202c\xad]")
_SPACES = " "
_SEPARATING = re.compile(r"[\t;|；，]|(?<!\d),|,(?!\d)")  # any delimiter but a comma that may be a decimal one
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 200_000
_BLOCK_CHARACTERS = 1_000_000


def read_delimited(path: Path, text: str, encoding: str) -> Sheet:
    if not text or text.isspace():
        raise InputError(Message("import.empty-file", path=path))
    check_size(path, rows=text.count("\n"))
    text = _INVISIBLE.sub("", text)
    if _ROWS_AS_CELLS.fullmatch(text[:_SAMPLE_CHARACTERS].rpartition("\n")[0].strip() + "\n"):
        text = _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
    if stated := _EXCEL_HINT.match(text):
        delimiter = stated[1]
        text = text[stated.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == _SPACES and not stated:
        lines = _lines(path, text.replace("\xa0", " "), delimiter)
        rows = split_aligned(path, [line.rstrip().expandtabs() for line in lines])
    else:
        check_size(path, cells=text.count(delimiter) + text.count("\n"))
        rows = _with_header_split(_split(path, text, delimiter))
    name = Message("import.spaces") if delimiter == _SPACES else _DELIMITERS.get(delimiter, repr(delimiter))
    return Sheet(path, Message("import.text-file", encoding=encoding.upper(), delimiter=name), rows, "", delimiter)


def doubt_of_encoding(sheet: Sheet) -> Message | None:
    """Shows how a text file in a code page was read, since the file does not say which one it is in."""
    encoding = sheet.form.params.get("encoding", "UTF")
    special = (cell for row in sheet.rows[:_SAMPLE_LINES] for cell in row.cells if not str(cell).isascii())
    if encoding.startswith("UTF") or (cell := next(special, None)) is None:
        return None
    return Message("import.encoding-in-doubt", encoding=encoding, cell=quoted(cell))


def _delimiter(text: str) -> str:
    """Lets each line vote, from the start and the middle of the file, so that no preamble outweighs the table."""
    middle = len(text) // 2
    lines = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
    if len(lines) == _SAMPLE_LINES:
        lines += text[middle : middle + _SAMPLE_CHARACTERS].split("\n")[1:-1][: 2 * _SAMPLE_LINES]
    votes: Counter[str] = Counter()
    for line in (each.replace("\xa0", " ") for each in lines):
        found = {delimiter: _numbers_found(line, delimiter) for delimiter in _DELIMITERS}
        if _may_be_spaced(line):
            spaced = _numbers_found(line.strip(), _SPACES)
            found = {_SPACES: spaced} | found if "  " in line.strip() else found | {_SPACES: spaced}
        best = max(found, key=found.__getitem__)
        votes[best] += found[best]
    if not votes.total():  # no cell is one number, as with dates beside "2.6/2.7"
        return max(_DELIMITERS, key=text[:_SAMPLE_CHARACTERS].count)
    return max([*_DELIMITERS, _SPACES], key=votes.__getitem__)


def _may_be_spaced(line: str) -> bool:
    """Says whether a line has no other delimiter. A comma is a decimal one only inside what can be nothing else."""
    if "," not in line or _SEPARATING.search(line):
        return not _SEPARATING.search(line)
    return all(is_number(word) for word in line.split() if "," in word or "  " not in line)


def _numbers_found(line: str, delimiter: str) -> int:
    if delimiter == "," and line.count(";") > 1 and '"' not in line and all(map(is_number, line.strip(";").split(";"))):
        return 0  # such as 3,3 ± 0,1; 4,5 ± 0,2
    return sum(is_number(field.strip(' "')) for field in line.split(delimiter)) if delimiter in line else 0


def _lines(path: Path, text: str, delimiter: str) -> Iterator[str]:
    """Gives the lines a block at a time: io.StringIO would copy the whole text at four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        if end - start > 2 * _BLOCK_CHARACTERS:
            check_size(path, columns=text.count(delimiter, start + _BLOCK_CHARACTERS, end), characters=end - start)
        for line in text[start:end].split("\n"):
            yield line + "\n"
        start = end + 1


def _split(path: Path, text: str, delimiter: str) -> list[Row]:
    rows = []
    number = width = 0
    stripped = CellCache(path).sharing(str.strip)
    reader = csv.reader(_lines(path, text, delimiter), delimiter=delimiter, skipinitialspace=True)
    try:
        for fields in reader:
            first_line = number + 1
            number = reader.line_num
            cells = list(map(stripped, fields))
            if number > first_line and _swallows_rows(cells, delimiter):
                raise csv.Error
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > width:
                width = len(cells)
                check_size(path, columns=width)
            if cells:
                rows.append(Row(first_line, cells))
    except csv.Error as error:
        line = rows[-1].number + 1 if rows else 1
        if "field limit" in str(error) and reader.line_num == number + 1:
            place = place_in(path, row=reader.line_num)
            raise InputError(Message("import.cell-too-long", place=place, most=MAX_CELL_CHARACTERS)) from None
        raise InputError(Message("import.unclosed-quote", path=path, row=line)) from None
    check_size(path, area=width * len(rows))
    return rows


def _with_header_split(rows: list[Row]) -> list[Row]:
    """Splits a logger's header that has the delimiter of its preamble, and not that of the rows below."""
    for at, (row, below) in enumerate(pairwise(rows[: 10 * _SAMPLE_LINES])):
        if len(below.cells) > 1 and any(map(is_number, below.cells)):
            for delimiter in _DELIMITERS if len(row.cells) == 1 else ():
                cells = [cell.strip(' "') for cell in str(row.cells[0]).split(delimiter)]
                if len(cells) == len(below.cells) and _is_plain_row(below) and not any(map(is_number, cells)):
                    rows[at] = Row(row.number, cells)
            break
    return rows


def _is_plain_row(row: Row) -> bool:
    """Says whether a row holds only numbers and dates, so that it cannot be a header itself."""
    return all(str(cell).lstrip("-")[:1].isdigit() for cell in row.cells)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Says whether a stray quote has drawn the following rows into one cell, where they would be lost."""
    return any(_numbers_found(line, delimiter) >= 2 for cell in cells for line in cell.split("\n")[1:])
