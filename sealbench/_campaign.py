"""A campaign's status, readings, results and estimate, as plain data."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from analysis import Climate, Estimate
from config.errors import InputError
from daq.faces.export import tables
from daq.faces.export.results import results_table
from daq.services.analyse.campaign import remaining_findings
from daq.services.analyse.options import parse_hints
from daq.services.campaign import campaign as service
from daq.services.campaign.opening import open_records
from daq.services.importer.cells.exported import SETTINGS_COLUMN
from daq.services.status import status_of
from daq.simulated.connection import campaign_folder
from daq.text.message import Message
from sealbench._keywords import pairs_of, texts_of
from sealbench._materials import estimate_of

_YES_OR_NO_COLUMNS = ("excluded", "simulated", "typed")
_COLUMNS_FOR_ANALYSE = (SETTINGS_COLUMN, "warnings")


class Campaign:
    """A campaign to read, from `open_campaign`. Each call reads the records afresh, and nothing stays open."""

    def __init__(self, folder: Path) -> None:
        self._folder = campaign_folder(folder)

    def status(self) -> dict[str, Any]:
        """Gives the object that `sealbench status --json` prints."""
        with self._open() as campaign:
            return status_of(campaign).to_dict()

    def estimate(
        self,
        material: str | None = None,
        *,
        age: str | float | None = None,
        history: str | PathLike[str] | Climate | None = None,
        columns: Mapping[str, str | Iterable[str]] | None = None,
        units: Mapping[str, str] | None = None,
        missing: str | float | Iterable[str | float] = (),
        dates: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
    ) -> Estimate:
        """Gives the latest estimate of a material, or else of that with the lowest bound, as `status` shows it.

        With an `age` ("8 years" or 8) or a `history`, its parameters also hold the `remaining` life. The other
        keywords say how to read the history's file, as for `read_table`.
        """
        hints = parse_hints(
            columns=pairs_of(columns or {}),
            units=(units or {}).items(),
            missing=texts_of(missing),
            dates=dates,
            decimal=decimal,
            encoding=encoding,
        )
        with self._open() as campaign:
            status = status_of(campaign)
        logged = history if history is None or isinstance(history, Climate) else Path(history)
        findings, _ = remaining_findings(status.findings, status.timeline.plan, age, logged, hints)
        return estimate_of(findings, material)

    def results(self) -> list[dict[str, Any]]:
        """Gives a row for each specimen at each inspection. Excluded specimens are there too, and marked."""
        with self._open() as campaign:
            return _rows(results_table(campaign))

    def readings(self) -> list[dict[str, Any]]:
        """Gives a row for each raw reading. Retracted readings are there too, and marked."""
        with self._open() as campaign:
            return _rows(tables.readings_table(campaign))

    def __repr__(self) -> str:
        return f"<sealbench.Campaign {str(self._folder.path)!r}>"

    def _open(self) -> service.Campaign:
        # Not `started_campaign`, which checks the bench and so runs other people's driver plugins.
        campaign = open_records(self._folder)
        if campaign is not None:
            return campaign
        if self._folder.holds_a_campaign:
            raise InputError(Message("python.not-started", folder=self._folder.path))
        raise InputError(Message("python.no-campaign", folder=self._folder.path))


def open_campaign(folder: str | PathLike[str]) -> Campaign:
    """Opens a campaign for reading, running or not. Raises InputError if the folder holds none that has started."""
    campaign = Campaign(Path(folder).absolute())
    with campaign._open():
        return campaign


def _rows(table: tables.ExportTable) -> list[dict[str, Any]]:
    """Turns a table of the export into dicts, with True and False for its "yes" and "no"."""
    return [
        {
            header: cell == "yes" if header in _YES_OR_NO_COLUMNS else cell
            for header, cell in zip(table.headers, row, strict=True)
            if header not in _COLUMNS_FOR_ANALYSE
        }
        for row in table.rows
    ]
