"""Grids of cells saved as CSV or xlsx. A cell is text, a Number, a date, a Merge, or a list of texts and Numbers."""

import csv
import io
from datetime import date
from enum import Enum
from typing import NamedTuple

_DECIMAL_COMMA = ("de", "fr", "fi")
_CODE_PAGES = {"zh": "gb18030", "ja": "cp932"}
_DATES = {"en": "%d/%m/%Y", "fr": "%d/%m/%Y", "de": "%d.%m.%Y", "fi": "%d.%m.%Y", "zh": "%Y/%m/%d", "ja": "%Y/%m/%d"}


class Number(NamedTuple):
    value: float
    digits: int
    per_cent: bool = False  # the sign is in the cell


class Merge(Enum):
    """A cell that its neighbour's label covers. It is empty, or merged with that one."""

    LEFT = (0, -1)
    ABOVE = (-1, 0)


def text_of(cell, choices):
    match cell:
        case Number(value, digits, per_cent):
            text = f"{value:.{digits}f}" + "%" * per_cent
            has_comma = choices.language in _DECIMAL_COMMA and choices.file != "comma csv"
            return text.replace(".", ",") if has_comma else text
        case list():
            return "".join(text_of(part, choices) for part in cell)
        case date():
            styles = {"iso": "%Y-%m-%d", "american": "%m/%d/%Y"}
            return cell.strftime(styles.get(choices.date_style, _DATES[choices.language]))
        case Merge():
            return ""
    return cell


def write_file(stem, sheets, choices):
    """Saves the grids, which are given by the names of their sheets, and gives the path."""
    if choices.file == "xlsx":
        path = stem.with_suffix(".xlsx")
        _workbook(sheets, choices).save(path)
        return path
    (grid,) = sheets.values()
    regional = ";" if choices.language in _DECIMAL_COMMA else ","
    delimiter = {"comma csv": ",", "semicolon csv": ";", "tabs": "\t"}.get(choices.file, regional)
    quoting = csv.QUOTE_ALL if choices.file == "quoted csv" else csv.QUOTE_MINIMAL
    text = io.StringIO()
    rows = ([text_of(cell, choices) for cell in row] for row in padded(grid))
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    path = stem.with_suffix(".txt" if choices.file == "tabs" else ".csv")
    encoding = _CODE_PAGES.get(choices.language, "cp1252") if choices.encoding == "code page" else choices.encoding
    try:
        path.write_bytes(text.getvalue().encode(encoding))
    except UnicodeEncodeError:
        path.write_bytes(text.getvalue().encode("utf-8-sig"))
    return path


def padded(grid):
    width = max(map(len, grid))
    return [[*row, *[""] * (width - len(row))] for row in grid]


def _workbook(sheets, choices):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, grid in sheets.items():
        sheet, ends = book.create_sheet(name), {}
        for row, cells in enumerate(grid, 1):
            for column, cell in enumerate(cells, 1):
                if isinstance(cell, Merge):
                    ends[_start_of_merge(grid, row, column)] = (row, column)
                elif isinstance(cell, Number):
                    written = sheet.cell(row, column, cell.value / 100 if cell.per_cent else cell.value)
                    written.number_format = f"{0:.{cell.digits}f}" + "%" * cell.per_cent
                elif cell:
                    sheet.cell(row, column, cell if isinstance(cell, date) else text_of(cell, choices))
        if choices.repeats == "merged":
            for (top, left), (bottom, right) in ends.items():
                sheet.merge_cells(start_row=top, start_column=left, end_row=bottom, end_column=right)
    return book


def _start_of_merge(grid, row, column):
    while isinstance(cell := grid[row - 1][column - 1], Merge):
        row, column = row + cell.value[0], column + cell.value[1]
    return row, column
