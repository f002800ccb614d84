"""An explanation as a workbook: a sheet for each grid, with every cell at its own address, and a key."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, islice
from math import ceil, isfinite
from pathlib import Path
from typing import Any

from daq.faces.explain.grid import Block, Explanation, Grid, Reason
from daq.faces.explain.legend import Look
from daq.faces.export.workbook import new_workbook, write_text
from daq.services.importer.cells.exported import EXPLANATION_MARK
from daq.services.importer.cells.sheet import Number, printable

_BORDERS = {"": 1, "solid": 5, "dashed": 8}  # XlsxWriter's numbers for thin, thick and medium dashed
_KEY_WIDTHS = (13, 9, 70, 18, 40)
_LONGEST_NAME = 31  # of a sheet
_LONGEST_PROMPT = 255
_ROWS_MEASURED = 1000
_BLOCKS_A_PROMPT = 200
_MOST_PROMPTS = 20_000  # on a sheet; Excel takes 65,534


def write_explained_workbook(path: Path, explanation: Explanation) -> None:
    *names, key_name = _sheet_names([*(grid.name for grid in explanation.grids), "Key"])
    with new_workbook(path, EXPLANATION_MARK) as book:

        @cache
        def style(look: Look | None = None, unit: str | None = None, **more: Any) -> Any:
            return book.add_format(_format(look, unit) | more)

        key = book.add_worksheet(key_name) if explanation.problem else None  # the question comes first
        for name, grid in zip(names, explanation.grids, strict=True):
            _write_grid(book.add_worksheet(name), grid, style)
        _write_key(key or book.add_worksheet(key_name), explanation, names, style)


def _format(look: Look | None, unit: str | None) -> dict[str, Any]:
    """Gives a cell's format. Without a unit, even an empty one, it holds text."""
    shown = "@" if unit is None else f'General" {unit.replace(chr(34), "in")}"' if unit else "General"
    if look is None:
        return {"num_format": shown}
    return {
        "num_format": shown,
        "bg_color": look.fill,
        "font_color": look.ink,
        "bold": look.bold,
        "italic": look.italic,
        "underline": int(look.underline),
        "font_strikeout": look.struck,
        "border": _BORDERS[look.border],
        "border_color": "#000000" if look.border else "#BBBBBB",
    }


def _sheet_names(wanted: list[str]) -> list[str]:
    """Makes names that Excel accepts, and that differ."""
    names: dict[str, str] = {}
    for text in wanted:
        name = stem = re.sub(r"[\[\]:*?/\\]", " ", printable(text))[:_LONGEST_NAME].strip("' ") or "Table"
        numbers = count(2)
        while name.lower() in (*names, "history"):  # which Excel keeps for itself
            name = f"{stem[: _LONGEST_NAME - 6]} ({next(numbers)})"
        names[name.lower()] = name
    return list(names.values())


def _write_grid(sheet: Any, grid: Grid, style: Any) -> None:
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # those of a text file are shown as they were typed
    sheet.fit_to_pages(1, 0)
    sheet.print_row_col_headers()
    widths = _widths(grid)
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width)
    for row in grid.rows:
        for at, (cell, reason) in enumerate(row.across()):
            look = reason and reason.look
            if row.is_sentence and at == 0:
                _write_paragraph(sheet, row.number - 1, 0, widths, str(cell), style(look, text_wrap=True))
            elif isinstance(cell, Number) and isfinite(cell.value):
                sheet.write_number(row.number - 1, at, cell.value, style(look, cell.unit))
            elif cell != "" or look:
                write_text(sheet, row.number - 1, at, str(cell), style(look))
    # Notes on cells would be a drawing each. The prompt of a data validation serves whole ranges.
    for reason, blocks in islice(_prompts(grid), _MOST_PROMPTS):
        why = printable(reason.why)
        prompt = {
            "validate": "any",
            "input_title": reason.look.name,
            "input_message": why if len(why) <= _LONGEST_PROMPT else why[: _LONGEST_PROMPT - 1] + "…",
            "multi_range": " ".join(map(str, blocks)),
        }
        sheet.data_validation(str(blocks[0]), prompt)


def _widths(grid: Grid) -> list[int]:
    longest = [6] * grid.width
    for row in grid.rows[:_ROWS_MEASURED]:
        for at, cell in enumerate(() if row.is_sentence else row.cells):
            longest[at] = max(longest[at], len(str(cell)))
    return [min(length + 4, 36) for length in longest] if grid.width > 1 else [80]


def _write_paragraph(sheet: Any, row: int, first: int, widths: Sequence[int], text: str, style: Any) -> None:
    """Writes text over the columns from `first` on. A spreadsheet does not fit a row's height to merged cells."""
    lines = sum(ceil(1.15 * (len(line) + 1) / sum(widths[first:])) for line in text.split("\n"))
    sheet.set_row(row, min(15 * lines + 3, 409))
    if len(widths) > first + 1:
        sheet.merge_range(row, first, row, len(widths) - 1, "", style)
    write_text(sheet, row, first, text, style)


def _prompts(grid: Grid) -> Iterator[tuple[Reason, list[Block]]]:
    for reason in grid.reasons:
        for first in range(0, len(reason.blocks), _BLOCKS_A_PROMPT):
            yield reason, reason.blocks[first : first + _BLOCKS_A_PROMPT]


def _write_key(sheet: Any, explanation: Explanation, names: list[str], style: Any) -> None:
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    for at, width in enumerate(_KEY_WIDTHS):
        sheet.set_column(at, at, width)
    rows = iter(range(1_048_576))
    bold, plain = style(bold=True, valign="top"), style(text_wrap=True, valign="top")

    def table(headings: list[str], lines: Iterator[tuple[Look, int, list[str]]]) -> None:
        next(rows)
        sheet.write_row(next(rows), 0, headings, style(bold=True, bottom=1))
        for (look, cells, texts), row in zip(lines, rows, strict=False):
            write_text(sheet, row, 0, look.name, style(look, valign="top"))
            sheet.write_number(row, 1, cells, style(None, "", valign="top", align="center"))
            for at, text in enumerate(texts, 2):
                write_text(sheet, row, at, text, plain)

    if explanation.problem:
        asked = style(text_wrap=True, valign="top", bold=True, bg_color="#FDE9DD", border=2)
        _write_paragraph(sheet, next(rows), 0, _KEY_WIDTHS, explanation.problem, asked)
        next(rows)
    write_text(sheet, next(rows), 0, f"How sealbench read {explanation.title}", style(bold=True, font_size=14))
    write_text(sheet, next(rows), 0, "Click a coloured cell on the other sheets to see the reason for its role.")
    table(["Role", "Cells", "Meaning"], ((look, cells, [look.meaning]) for look, cells in explanation.legend))
    next(rows)
    cut = {name: grid.shortened for name, grid in zip(names, explanation.grids, strict=True) if grid.shortened}
    for (heading, text), row in zip([*explanation.facts.items(), *cut.items()], rows, strict=False):
        write_text(sheet, row, 0, heading, bold)
        _write_paragraph(sheet, row, 2, _KEY_WIDTHS, text, plain)
    reasons = ((name, reason) for name, grid in zip(names, explanation.grids, strict=True) for reason in grid.reasons)
    table(
        ["Role", "Cells", "Reason", "Sheet", "Where"],
        ((reason.look, reason.count, [reason.why, name, reason.cells]) for name, reason in reasons),
    )
