"""Which files an export consists of, and writing them."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from pathlib import Path

from config.errors import InputError
from config.plan import Plan
from daq.faces.export.delimited import is_earlier_export, write_csv
from daq.faces.export.results import results_table
from daq.faces.export.tables import ExportTable, readings_table, temperatures_table
from daq.faces.output import check_path, replacing
from daq.services.campaign.campaign import Campaign
from daq.services.importer.cells.exported import is_exported_workbook


@dataclass(frozen=True)
class Export:
    """A campaign's tables, and the files that they go into."""

    plan: Plan
    simulated: bool
    out: Path  # the file with the results
    sheets: Sequence[ExportTable]  # of `out`, if that is a workbook
    csv_files: Mapping[Path, ExportTable]
    climate_file: Path | None
    has_results: bool

    def write(self) -> None:
        """Writes the files, while the campaign is still open. None is replaced until all are written."""
        with ExitStack() as drafts:
            if self.sheets:
                from daq.faces.export.workbook import write_workbook  # CSV needs no XlsxWriter

                write_workbook(drafts.enter_context(replacing(self.out)), self.sheets)
            for path, table in self.csv_files.items():
                write_csv(drafts.enter_context(replacing(path)), table)


def prepare_export(campaign: Campaign, out: Path) -> Export:
    """Works out the files of an export to `out`. Raises InputError if one of them may not be written."""
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{out}: name a file that ends in .csv or .xlsx.")
    plan = campaign.timeline().plan
    results = results_table(campaign)
    raw_tables = [readings_table(campaign), temperatures_table(campaign)]
    if out.suffix.lower() == ".xlsx":
        check_path(out, is_exported_workbook)
        sheets = [results, *raw_tables]
        csv_files = {}
    else:
        sheets = []
        csv_files = {out: results} | {_beside(out, table): table for table in raw_tables}
    climate_file = None
    if plan.storage.seasons:  # a file of its own even beside a workbook, since that is how `analyse` takes it
        climate = _climate_table(plan)
        climate_file = _beside(out, climate)
        csv_files[climate_file] = climate
    for path, table in csv_files.items():
        check_path(path, partial(is_earlier_export, table))
    return Export(plan, campaign.simulated, out, sheets, csv_files, climate_file, has_results=results.count > 0)


def _climate_table(plan: Plan) -> ExportTable:
    rows = [(season.temperature_c, season.duration / timedelta(days=1)) for season in plan.storage.seasons or ()]
    return ExportTable("Climate", ("storage_temperature_C", "duration_d"), rows, len(rows))


def _beside(out: Path, table: ExportTable) -> Path:
    return out.with_name(f"{out.stem}-{table.name.lower()}.csv")
