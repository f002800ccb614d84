"""Workbooks in each format, written from rows of plain values and of `Shown` cells."""

import zipfile
from datetime import datetime, timedelta
from html import escape
from typing import NamedTuple

import xlsxwriter
import xlwt


class Shown(NamedTuple):
    """A cell with a format, and the text that a spreadsheet shows for it."""

    value: object
    number_format: str = "General"
    text: str = ""
    rows_spanned: int = 1
    is_struck: bool = False


ERROR = Shown("#DIV/0!")


def _each_cell(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                yield row, column, cell if isinstance(cell, Shown) else Shown(cell)


def write_xlsx(path, sheets, hidden=()):
    """`hidden` holds the names of sheets and the numbers of rows."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, column, cell in _each_cell(rows):
                plain = cell == Shown(cell.value)
                style = (
                    None
                    if plain
                    else book.add_format({"num_format": cell.number_format, "font_strikeout": cell.is_struck})
                )
                if cell.rows_spanned > 1:
                    sheet.merge_range(row, column, row + cell.rows_spanned - 1, column, cell.value)
                elif cell is ERROR:
                    sheet.write_formula(row, column, "=1/0", None, cell.value)
                else:
                    sheet.write(row, column, cell.value, style)
            for number in (each for each in hidden if isinstance(each, int)):
                sheet.set_row(number - 1, options={"hidden": True})
            if name in hidden:
                sheet.hide()
    return path


def write_xls(path, sheets, hidden=()):
    book = xlwt.Workbook(style_compression=2)
    plain = xlwt.easyxf()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for row, column, cell in _each_cell(rows):
            value = cell.value / timedelta(1) if isinstance(cell.value, timedelta) else cell.value
            if cell is ERROR:
                sheet.row(row).set_cell_error(column, value)
            elif cell.rows_spanned > 1:
                sheet.write_merge(row, row + cell.rows_spanned - 1, column, column, value)
            elif cell == Shown(cell.value):
                sheet.write(row, column, value, plain)
            else:
                sheet.write(row, column, value, xlwt.easyxf(f"font: struck_out {cell.is_struck:d}", cell.number_format))
        for number in (each for each in hidden if isinstance(each, int)):
            sheet.row(number - 1).hidden = True
    book.save(path)
    return path


_ODS_STYLES = (
    '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
    '<style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>'
)


def ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    cell = cell if isinstance(cell, Shown) else Shown(cell)
    if cell is ERROR:
        stored = 'table:formula="of:=1/0" office:value-type="float" office:value="0"'
    elif isinstance(cell.value, str):
        stored = 'office:value-type="string"'
    elif isinstance(cell.value, datetime):
        stored = f'office:value-type="date" office:date-value="{cell.value.isoformat()}"'
    elif isinstance(cell.value, timedelta):
        stored = f'office:value-type="time" office:time-value="PT{cell.value // timedelta(hours=1)}H00M00S"'
    else:
        kind = "percentage" if cell.number_format.endswith("0%") else "float"
        stored = f'office:value-type="{kind}" office:value="{cell.value}"'
    stored += ' table:style-name="struck"' * cell.is_struck
    stored += f' table:number-rows-spanned="{cell.rows_spanned}"' * (cell.rows_spanned > 1)
    return f"<table:table-cell {stored}><text:p>{escape(cell.text or str(cell.value))}</text:p></table:table-cell>"


def write_ods(path, sheets, hidden=()):
    """A row may also be given as its XML."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("content.xml", "w") as content:
        content.write(f"<office:document-content>{_ODS_STYLES}".encode())
        for name, rows in sheets.items():
            style = "hidden" if name in hidden else "shown"
            content.write(f'<table:table table:name="{name}" table:style-name="{style}">'.encode())
            for number, row in enumerate(rows, 1):
                if not isinstance(row, str):
                    state = ' table:visibility="collapse"' * (number in hidden)
                    row = f"<table:table-row{state}>{''.join(map(ods_cell, row))}</table:table-row>"
                content.write(row.encode())
            content.write(b"</table:table>")
        content.write(b"</office:document-content>")
    return path


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
