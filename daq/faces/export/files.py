"""The work of `sealbench export`."""

import re
from contextlib import ExitStack
from datetime import timedelta
from functools import partial
from pathlib import Path

from config.errors import InputError
from config.plan import Plan
from daq.faces.export.delimited import holds, write_csv
from daq.faces.export.tables import Table, readings_table, results_table, temperatures_table
from daq.faces.output import check_path, replacing
from daq.services.campaign.campaign import Campaign
from daq.services.importer.cells.exported import is_exported_workbook
from daq.text.formats import titled

_SLOW_ROWS = 100_000
_MOST_ROWS_IN_EXCEL = 1_048_575


def export_campaign(campaign: Campaign, out: Path) -> None:
    """Writes the files, and prints what went where and how to analyse it."""
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{out}: name a file that ends in .csv or .xlsx.")
    plan = campaign.setup.plan
    tables = [results_table(campaign), readings_table(campaign), temperatures_table(campaign)]
    # A climate is a file of its own even beside a workbook, since that is how `analyse` takes it.
    beside = [_climate_table(plan)] if plan.storage.seasons else []
    in_workbook = tables if out.suffix.lower() == ".xlsx" else []
    files = {} if in_workbook else {out: tables[0]}
    files |= {_beside(out, table): table for table in (beside if in_workbook else [*tables[1:], *beside])}
    if in_workbook:
        check_path(out, is_exported_workbook)
    for path, table in files.items():
        check_path(path, partial(holds, table))
    print(titled(plan.name, campaign.simulated))
    with ExitStack() as drafts:  # no file is replaced until all are written
        if in_workbook:
            from daq.faces.export.workbook import write_workbook

            if (rows := sum(table.count for table in tables)) > _SLOW_ROWS:
                print(f"Writing {rows:,} rows takes a while. CSV is several times faster.")
            write_workbook(drafts.enter_context(replacing(out)), tables)
        for path, table in files.items():
            write_csv(drafts.enter_context(replacing(path)), table)
    for path, table in [*((out, table) for table in in_workbook), *files.items()]:
        cut = ", more than Excel shows of a CSV file" if path in files and table.count > _MOST_ROWS_IN_EXCEL else ""
        print(f"{path}: {table.name.lower()}, {table.count:,} rows{cut}")
    if tables[0].count:
        stored = (
            ["--climate", _quoted(_beside(out, beside[0]))] if beside else ["--at", f"{plan.storage.temperature:.12g}C"]
        )
        print("\nFor the campaign's own estimate:\n  sealbench analyse", _quoted(out), *stored, *_question(plan))


def _climate_table(plan: Plan) -> Table:
    rows = [(season.temperature_c, season.duration / timedelta(days=1)) for season in plan.storage.seasons or ()]
    return Table("Climate", ("storage_temperature_C", "duration_d"), rows, len(rows))


def _beside(out: Path, table: Table) -> Path:
    return out.with_name(f"{out.stem}-{table.name.lower()}.csv")


def _question(plan: Plan) -> list[str]:
    # As fractions, since a batch file would swallow a per-cent sign.
    limits = [f"--limit {name}={level:.12g}" for name, level in plan.limits.levels.items()]
    return [*limits, f"--reliability {plan.estimate.reliability:.12g}"]


def _quoted(path: Path) -> str:
    return str(path) if re.fullmatch(r"[\w./:][\w./:-]*", str(path)) else f'"{path}"'
