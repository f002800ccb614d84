"""An export on a terminal. It is plain text, so that no path or command is wrapped."""

import re
from collections import defaultdict
from pathlib import Path

from config.plan import Plan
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
        lines += ["", "For the campaign's own estimate:", *(f"  {each}" for each in _analyse_commands(export))]
    return "\n".join(lines)


def _contents(path: Path, table: ExportTable) -> str:
    return f"{path}: {table.name.lower()}, {table.count:,} rows"


def _analyse_commands(export: Export) -> list[str]:
    """Gives one command, or one for each set of limits where the materials differ in them."""
    plan = export.plan
    if export.climate_file:
        storage = f"--climate {_quoted(export.climate_file)}"
    else:
        storage = f"--at {plan.storage.temperature:.12g}C"
    if plan.storage.humidity is not None:
        storage += f" --humidity {100 * plan.storage.humidity:.12g}pct"
    materials = defaultdict(list)
    for material in plan.materials:
        materials[_limit_options(plan, material)].append(material)
    return [
        f"sealbench analyse {_quoted(export.out)} {storage} {limits} --reliability {plan.estimate.reliability:.12g}"
        + "".join(f" --material {_quoted(name)}" for name in names if len(materials) > 1)
        for limits, names in materials.items()
    ]


def _limit_options(plan: Plan, material: str) -> str:
    """Writes no per-cent sign, since a batch file would swallow it."""
    forms = {"level": "{:.12g}", "change": "{:+.12g}", "relative": "{:.12g}pct"}
    return " ".join(
        f"--limit {name}={forms[limit.kind].format(limit.value * (100 if limit.kind == 'relative' else 1))}"
        for name, limit in plan.limits_of(material).items()
    )


def _quoted(name: Path | str) -> str:
    return str(name) if re.fullmatch(r"[\w./:][\w./:-]*", str(name)) else f'"{name}"'
