"""A table as CSV that Excel opens properly."""

import csv
from datetime import datetime
from pathlib import Path

from daq.faces.export.tables import ExportTable, Value
from daq.services.importer.cells.exported import SETTINGS_COLUMN
from daq.services.importer.exported import FORMULA_STARTS

_ENCODING = "utf-8-sig"  # without the mark at its start, Excel garbles Chinese


def write_csv(path: Path, table: ExportTable) -> None:
    with path.open("w", encoding=_ENCODING, errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.headers)
        writer.writerows(map(_cell, row) for row in table.rows)


def is_earlier_export(table: ExportTable, path: Path) -> bool:
    """Whether the file is an earlier export of this kind of table."""
    with path.open(encoding=_ENCODING, errors="replace") as file:
        headers = file.readline(2000).strip().split(",")
    if SETTINGS_COLUMN in table.headers:
        return SETTINGS_COLUMN in headers
    # An earlier release had fewer columns after this one.
    kept = table.headers.index("simulated") + 1 if "simulated" in table.headers else len(table.headers)
    return headers in (list(table.headers), list(table.headers[:kept]))


def _cell(value: Value) -> Value:
    if isinstance(value, datetime):
        return value.isoformat(" ")[:19]
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value
