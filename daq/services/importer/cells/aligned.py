"""Text whose columns are set apart by spaces.

Nothing marks an empty cell there, so a row with fewer cells is read only where the columns are lined up.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from config.errors import InputError
from daq.services.importer.cells.cache import CellCache
from daq.services.importer.cells.numbers import split_number
from daq.services.importer.cells.sheet import Row, check_size, place_in
from daq.services.importer.cells.units import DURATION_S, TEMPERATURE_C, dimension_of, is_unit
from daq.text.message import Message

Span = tuple[int, int]

_ONES = str.maketrans("023456789", "111111111")
_PHRASE = re.compile(r'"[^"]*"|\S+(?: \S+)*')
_WORD = re.compile(r'"[^"]*"|[^\s(\[]*(?:[(\[][^()\[\]]*[)\]]\S*)+|\S+')
_CAPITALISED = re.compile(r"\S+(?: [^\sA-Z\d]\S*)*")
_NUMERIC = re.compile(r"[-+−]?[.,]?\d")
_WHOLE_PART = re.compile(r"[-+−]?\d+")
_DATE_AND_TIME = re.compile(r"\d+[-./]\d+[-./]\d+ \d+:\d+\S*(?: [AP]M)?", re.IGNORECASE)
_RULE = re.compile(r"[-=_+ ]{5,}")
_MOST_SHAPES = 50_000


class _Layout(NamedTuple):
    """The columns of the rows of numbers."""

    width: int
    spans: list[Span]  # empty if the rows are not lined up
    cells: dict[str, list[Span]]  # for each shape of row, where each column's cell is


def split_aligned(path: Path, lines: list[str]) -> list[Row]:
    # Rows that differ only in their digits have one shape, and are split alike.
    known: dict[str, str] = {}
    shapes = []
    for line in lines:
        shape = line.translate(_ONES)
        if shape not in known:
            check_size(path, columns=len(_words(shape)) if _holds_readings(shape) else 0)
            if len(known) > _MOST_SHAPES:
                raise InputError(Message("import.not-lined-up", place=place_in(path)))
        shapes.append(known.setdefault(shape, shape))
    of_readings = set(filter(_holds_readings, known))
    first = _first_row([shape in of_readings for shape in shapes])
    body = list(dict.fromkeys(shape for shape in shapes[first:] if shape in of_readings))
    layouts = [layout for fineness in range(3) if (layout := _layout({row: _cells(row, fineness) for row in body}))]
    if not layouts:
        odd = next((shape for shape in body if len(_words(shape)) != len(_words(body[0]))), body[0])
        raise InputError(Message("import.not-lined-up", place=place_in(path, row=shapes.index(odd, first) + 1)))
    header = next((shape for shape in reversed(shapes[:first]) if shape.strip() and not _RULE.fullmatch(shape)), "")
    layout = next((each for each in layouts if len(_placed(header, each)) > 1), layouts[0])
    check_size(path, cells=layout.width * sum(shape in layout.cells for shape in shapes))
    spans = {shape: _placed(shape, layout) for shape in known if shape not in layout.cells} | layout.cells
    shared = CellCache(path).sharing(lambda cell: cell.strip('"'))
    return [
        Row(number, [shared(line[start:end]) for start, end in spans[shape]])
        for number, (line, shape) in enumerate(zip(lines, shapes, strict=True), 1)
        if spans[shape]
    ]


def _holds_readings(line: str) -> bool:
    words = [line[start:end] for start, end in _words(line)]
    numbers = sum(_NUMERIC.match(word) is not None for word in words)
    conditions = Counter(map(_condition_in, words))
    if numbers < 2 or words[0].endswith(":") or numbers in (conditions["temperature"], conditions["time"]):
        return False
    return 2 * numbers >= len(words) or len(_phrases(line)) > 2


def _condition_in(word: str) -> str:
    number = split_number(word)
    dimension = dimension_of(number.unit) if number and number.unit else None
    return "temperature" if dimension is TEMPERATURE_C else "time" if dimension is DURATION_S else ""


def _first_row(holds_readings: list[bool]) -> int:
    """Gives where the table begins: a line or two of numbers before it belong to a preamble."""
    at = first = longest = 0
    for holds, run in groupby(holds_readings):
        length = sum(1 for _ in run)
        if holds and min(length, 3) > longest:
            first, longest = at, min(length, 3)
        at += length
    return first


def _phrases(line: str) -> list[Span]:
    return [found.span() for found in _PHRASE.finditer(line)]


def _words(line: str, start: int = 0, end: int | None = None) -> list[Span]:
    """Splits at every space, but keeps a unit or a tolerance with what it follows."""
    spans: list[Span] = []
    last = ""
    for found in _WORD.finditer(line, start, len(line) if end is None else end):
        word = found[0]
        follows_number = _NUMERIC.match(last) and (is_unit(word) or word in ("AM", "PM"))
        if spans and found.start() == spans[-1][1] + 1 and (word[0] in "([/±%" or last == "±" or follows_number):
            spans[-1] = spans[-1][0], found.end()
        else:
            spans.append(found.span())
        last = word
    return spans


def _cells(line: str, fineness: int) -> list[Span]:
    """Splits a row at wide gaps and between numbers (0), also between words (1), also between date and time (2)."""
    stamps = [found.span() for found in _DATE_AND_TIME.finditer(line)] if fineness < 2 else []
    cells = []
    for phrase in _phrases(line):
        words = _joined([*_words(line, *phrase), *(each for each in stamps if phrase[0] <= each[0] < phrase[1])])
        numbers = sum(_NUMERIC.match(line, start) is not None for start, _ in words)
        cells += words if fineness or numbers > 1 else [phrase]
    return cells


def _joined(spans: Iterable[Span]) -> list[Span]:
    """Joins the spans that overlap."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start < joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        else:
            joined.append((start, end))
    return joined


def _layout(rows: dict[str, list[Span]]) -> _Layout | None:
    columns = _joined({span for cells in rows.values() for span in cells})
    counts = {len(cells) for cells in rows.values()}
    placed = {shape: _by_position(cells, columns) for shape, cells in rows.items()}
    if all(placed.values()) and (len(counts) < 2 or _is_lined_up(placed)):
        return _Layout(len(columns), columns, placed)
    return _Layout(counts.pop(), [], rows) if len(counts) == 1 else None


def _is_lined_up(rows: dict[str, list[Span]]) -> bool:
    """Says whether each column's numbers share an edge, centre or decimal mark, and do not merely overlap by chance."""
    columns: defaultdict[int, set[tuple[int, int, int]]] = defaultdict(set)
    for shape, cells in rows.items():
        for at, (start, end) in enumerate(cells):
            if whole := _WHOLE_PART.match(shape, start, end):
                columns[at].add((start, end, whole.end()))
    for cells_of_column in columns.values():
        starts, ends, marks = zip(*cells_of_column, strict=True)
        centres = [start + end for start, end in zip(starts, ends, strict=True)]
        if min(len(set(edges)) for edges in (starts, ends, marks)) > 1 and max(centres) - min(centres) > 1:
            return False
    return any("  " in shape for shape in rows)


def _by_position(cells: list[Span], columns: list[Span]) -> list[Span]:
    """Gives each cell the one column that it overlaps, or else nothing at all. Cells past the last column follow it."""
    placed: list[Span] = []
    for start, end in cells:
        at = bisect_right(columns, start, key=lambda column: column[1])
        if at == len(columns):
            at = max(at, len(placed))
        elif at < len(placed) or end <= columns[at][0] or (at + 1 < len(columns) and end > columns[at + 1][0]):
            return []
        placed += [(0, 0)] * (at - len(placed)) + [(start, end)]
    return placed


def _placed(line: str, layout: _Layout) -> list[Span]:
    """Splits a header, or another row with few numbers, into the columns. A title stays whole."""
    phrases = _phrases(line)
    if not phrases or _RULE.fullmatch(line):
        return []
    if line.startswith("#") and line.strip("# "):
        line = line.replace("#", " ", 1)
        phrases = _phrases(line)
    whole = [(phrases[0][0], phrases[-1][1])]
    # Where the rows have wide gaps, a line without any is a title, unless it has something above each column.
    may_be_title = len(phrases) == 1 and all("  " in shape.strip() for shape in layout.cells)
    skips_first = len(layout.spans) > 1 and phrases[0][0] >= layout.spans[0][1]
    for cells in (phrases, _words(line), [found.span() for found in _CAPITALISED.finditer(line)]):
        if len(cells) == layout.width and not skips_first and not may_be_title:
            return cells
        placed = _by_position(cells, layout.spans) if layout.spans else []
        is_full = len(placed) == len(cells) == layout.width
        is_lone_value = len(cells) == 1 and _NUMERIC.match(line, cells[0][0])
        if len(placed) > layout.width and cells is not phrases:
            continue  # the last words of a long header are no column
        if placed and (len(phrases) > 1 or is_full or is_lone_value):
            return whole if _is_centred(line, placed, layout.width) else placed
    return whole


def _is_centred(line: str, placed: list[Span], width: int) -> bool:
    """Says whether temperatures or times each head several columns, without standing above the first of them."""
    at = [column for column, (start, end) in enumerate(placed) if _condition_in(line[start:end])]
    return len(at) > 1 and at[-1] - at[-2] > width - at[-1]
