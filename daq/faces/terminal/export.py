"""An export on a terminal. It is plain text, so that no path or command is wrapped."""

import re
from pathlib import Path

from daq.faces.export.files import Export
from daq.faces.export.tables import ExportTable
from daq.text.formats import titled

_SLOW_ROWS = 100_000
_MOST_ROWS_IN_EXCEL = 1_048_575


def export_heading(export: Export) -> str:
    """Names the campaign, and warns if writing will be slow."""
    lines = [titled(export.plan.name, export.simulated)]
    rows = sum(table.count for table in export.sheets)
    if rows > _SLOW_ROWS:
        lines.append(f"Writing {rows:,} rows takes a while. CSV is several times faster.")
    return "\n".join(lines)


def export_summary(export: Export) -> str:
    """Says what went into which file, and how to analyse it."""
    lines = [_contents(export.out, table) for table in export.sheets]
    for path, table in export.csv_files.items():
        too_long = ", more than Excel shows of a CSV file" if table.count > _MOST_ROWS_IN_EXCEL else ""
        lines.append(_contents(path, table) + too_long)
    if export.has_results:
        lines += ["", "For the campaign's own estimate:", f"  {_analyse_command(export)}"]
    return "\n".join(lines)


def _contents(path: Path, table: ExportTable) -> str:
    return f"{path}: {table.name.lower()}, {table.count:,} rows"


def _analyse_command(export: Export) -> str:
    plan = export.plan
    if export.climate_file:
        storage = f"--climate {_quoted(export.climate_file)}"
    else:
        storage = f"--at {plan.storage.temperature:.12g}C"
    # As fractions, since a batch file would swallow a per-cent sign.
    limits = " ".join(f"--limit {name}={level:.12g}" for name, level in plan.limits.levels.items())
    return f"sealbench analyse {_quoted(export.out)} {storage} {limits} --reliability {plan.estimate.reliability:.12g}"


def _quoted(path: Path) -> str:
    return str(path) if re.fullmatch(r"[\w./:][\w./:-]*", str(path)) else f'"{path}"'
