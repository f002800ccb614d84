"""An .xls stores a formula that was never calculated just as one that gives an empty text, so both read as blank."""

from daq.services.importer.import_log import ImportLog, rows_listed
from daq.text.message import Message


def blank_formulas(log: ImportLog) -> list[Message]:
    """Says where the sheets that were read have such formulas."""
    return [
        Message("import.blank-formulas", place=sheet.place(), rows=rows_listed(sheet.blank_formula_rows))
        for sheet in log.account.sheets
        if sheet.blank_formula_rows
    ]


def warn_of_blank_formulas(log: ImportLog) -> None:
    for message in blank_formulas(log):
        log.warn("blank-formulas", message)
