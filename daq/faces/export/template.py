"""A template as a workbook: a sheet of instructions, and a sheet for the readings."""

from pathlib import Path
from typing import Any

from config.errors import InputError
from daq.faces.export.workbook import new_workbook, write_text
from daq.faces.output import check_path, replacing
from daq.services.analyse.own_workbooks import READINGS_SHEET
from daq.services.analyse.template import MOST_ROWS, TIME_HEADERS, Field, Template
from daq.services.importer.cells.exported import TEMPLATE_MARK


def write_template(path: Path, template: Template) -> None:
    """Writes a new file. Not even an earlier template is replaced, since it may hold readings by now."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a template needs the name of a file that ends in .xlsx.")
    check_path(path, lambda _: True)
    if path.exists() and path.stat().st_size:
        raise InputError(f"{path}: exists, and may hold readings. Choose another name.")
    with replacing(path) as draft, new_workbook(draft, TEMPLATE_MARK) as book:
        _write_instructions(book, _instructions(path, template))
        _write_readings(book, template)


def analyse_command(path: Path, template: Template) -> str:
    """Gives an example of the command that reads the template once it is filled in."""
    headers = " ".join(each.header for each in template.fields)
    storage = "--at 25C" + " --swing 10K" * ("Cycle" in headers) + " --humidity 50%" * ("Humidity" in headers)
    name, limit = (f'"{text}"' if " " in text else text for text in (str(path), template.measured[0].limit))
    return f"sealbench analyse {name} {storage} --limit {limit}"


def _instructions(path: Path, template: Template) -> list[str]:
    """Gives sentences only, so that nothing on this sheet can pass for a reading."""
    raw = ", ".join(each.header for each in template.measured if each.has_baseline)
    lines = [
        "How to fill in this workbook",
        f'Enter your readings on the sheet "{READINGS_SHEET}": a row for each specimen each time it is measured.',
        "Type plain numbers, in the unit that the header shows. For several points on one specimen, enter their mean.",
        "The time is the total time in the oven so far. If an inspection was early or late, enter the true time."
        + ("" if template.rows else " Click that column's header to choose another unit."),
        "A specimen keeps its name from one inspection to the next. A fresh specimen needs a new name.",
        raw and f"Measure before ageing too, and enter that in rows at time zero: {raw}.",
        template.has_spacer and "The spacer is the height to which the specimen is squeezed. Give it in every row.",
        "Where there is no reading, leave the cell empty; never type a zero. Unused rows and columns can stay.",
        "Add no means or other sums. Remarks go in the last column.",
        "A life takes at least three temperatures. Save the workbook, then run this with your own storage and limit:",
        analyse_command(Path(path.name), template),
    ]
    return [line for line in lines if line]


def _write_instructions(book: Any, lines: list[str]) -> None:
    sheet = book.add_worksheet("Instructions")
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, 120)
    plain = book.add_format({"text_wrap": True, "valign": "top"})
    styles = {0: book.add_format({"bold": True, "font_size": 14}), len(lines) - 1: book.add_format({"bold": True})}
    for at, line in enumerate(lines):
        sheet.set_row(at, 32)
        write_text(sheet, at, 0, line, styles.get(at, plain))


def _write_readings(book: Any, template: Template) -> None:
    sheet = book.add_worksheet(READINGS_SHEET)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(0)
    heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3550", "align": "center"})
    # As text, so that a name such as 1-2 is not made a date.
    text, number = (book.add_format({"num_format": code, "align": "center"}) for code in ("@", "General"))
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    for at, field in enumerate(template.fields):
        longest = max((len(str(row.get(field) or "")) for row in template.rows), default=0)
        width = 30 if field is template.fields[-1] else max(len(field.header), longest) + 4
        sheet.set_column(at, at, width, number if field.allowed else text)
        write_text(sheet, 0, at, field.header, heading)
        if field.allowed:
            sheet.data_validation(1, at, MOST_ROWS, at, _validation(field, *field.allowed))
        if field.header in TIME_HEADERS and not template.rows:
            sheet.data_validation(0, at, 0, at, {"validate": "list", "source": list(TIME_HEADERS)})
    for row_at, row in enumerate(template.rows, 1):
        for at, field in enumerate(template.fields):
            if isinstance(value := row.get(field), str):
                write_text(sheet, row_at, at, value, text)
            elif value is not None:
                sheet.write_number(row_at, at, value, number)


def _validation(field: Field, low: float, high: float) -> dict[str, Any]:
    extent = f" from {low:g} to {high:g}" if high < 1e6 else " of zero or more" if low == 0 else ""
    return {
        "validate": "decimal",
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_title": field.header[:32],
        "error_message": f"Type a number{extent}, without its unit. If there is no reading, leave the cell empty.",
    }
