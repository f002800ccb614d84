"""The tables of a web page, which many instruments and databases write under the name .xls."""

import html
import re

from daq.services.importer.cells.book import Book
from daq.services.importer.cells.sheet import Cell, check_size

_OPENING = re.compile(
    r"\s*<(?:!doctype html|html|head|meta|body|style|table|div|\?xml[^>]*>\s*<(?:!doctype )?html)", re.I
)
_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(style|script|head|comment)\b.*?(?:</\1>|\Z)", re.I | re.DOTALL)
_STRUCTURE = re.compile(r"<(/?(?:table|tr|td|th))\b([^<>]*)>", re.I)
_SPAN = re.compile(r"(col|row)span\s*=\s*[\"']?([1-9]\d{0,5})", re.I)
_MARKED = re.compile(r"display:\s*none|line-through|<(?:s|strike|del)>", re.I)
_BREAK = re.compile(r"<(?:br|/p|/div|/h\d|/caption)\b[^<>]*>", re.I)
_RAISED = re.compile(r"<sup\b[^<>]*>(?=\d)", re.I)
_TAG = re.compile(r"<[a-z/!?][^<>]*>", re.I)


def is_web_page(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_web_page(text: str, book: Book) -> None:
    """Reads the page as one sheet, with the text between its tables as titles."""
    grid = book.open_sheet("")
    assert grid
    check_size(grid.place, rows=text.count("<tr") + text.count("<TR"), cells=text.count("<td") + text.count("<TD"))
    text = _UNSEEN.sub("", text)
    row = 1
    column = 0
    cells: list[Cell] = []
    is_marked = False
    covered_until: dict[int, int] = {}  # by column, the last row of a cell that spans several
    tag = attributes = ""
    position = 0
    for following in _STRUCTURE.finditer(text + "</table>"):
        content = text[position : following.start()]
        shown = _shown(content)
        check_size(grid.place, characters=len(shown))
        is_marked |= _MARKED.search(attributes + content) is not None
        if tag in ("td", "th"):
            while covered_until.get(column, 0) >= row:
                column += 1
            spans = {kind.lower(): int(count) for kind, count in _SPAN.findall(attributes)}
            width, bottom = spans.get("col", 1), row + spans.get("row", 1) - 1
            check_size(grid.place, columns=column + width)
            grid.put(cells, column, book.text(shown))
            grid.merge(column, row, bottom)
            covered_until.update(dict.fromkeys(range(column, column + width), bottom))
            column += width
        elif shown and not cells:
            for title in shown.split("\n"):
                grid.add_rows(row, [title.strip()])
                row += 1
        tag, attributes, position = following[1].lower(), following[2], following.end()
        if tag.lstrip("/") in ("tr", "table"):
            grid.add_rows(row, cells, is_marked)
            row += bool(column)
            cells, column, is_marked = [], 0, False
        if tag == "/table":
            covered_until.clear()
            row += 1


def _shown(content: str) -> str:
    text = " ".join(content.split())
    if "<" in text:
        # A raised digit is a footnote or a power, and must not join the number before it.
        text = _TAG.sub("", _RAISED.sub("^", _BREAK.sub("\n", text)))
    return html.unescape(text).strip()
