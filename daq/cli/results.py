"""Commands that present what a campaign has found. None of them changes its records."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError
from daq.cli.common import AsJson, CampaignDir
from daq.cli.table_options import (
    Age,
    Columns,
    Dates,
    DecimalMark,
    Encoding,
    History,
    Missing,
    Units,
    column_pairs,
    unit_pairs,
)


def report(
    directory: CampaignDir = Path(),
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write it.", show_default="report.html in DIR")
    ] = None,
) -> None:
    """Write the report: one HTML file, to read, print and sign."""
    from daq.faces.output import check_report_path, write_report
    from daq.faces.report.campaign import campaign_report
    from daq.faces.report.page import html_of
    from daq.simulated.connection import campaign_folder
    from daq.text.formats import titled

    if out:
        check_report_path(out)
    written = campaign_report(campaign_folder(directory))
    path = out or directory / "report.html"
    write_report(path, html_of(written))
    print(titled(f"The report is in {path.absolute()}", written.simulated))


def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .xlsx or .csv file.", show_default=False)],
    directory: CampaignDir = Path(),
) -> None:
    """Write results by specimen, raw readings and the temperature log as spreadsheets."""
    from daq.faces.export.files import prepare_export
    from daq.faces.terminal.export import export_heading, export_summary
    from daq.services.campaign.opening import started_campaign
    from daq.simulated.connection import campaign_folder

    with started_campaign(campaign_folder(directory)) as campaign:
        prepared = prepare_export(campaign, out)
        print(export_heading(prepared))
        prepared.write()
    print(export_summary(prepared))


def remaining(
    directory: CampaignDir = Path(),
    age: Age = None,
    history: History = None,
    as_json: AsJson = False,
    unit: Units = None,
    column: Columns = None,
    missing: Missing = None,
    dates: Dates = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Give the life that is left in seals that have aged in store.

    \b
    Example:
      sealbench remaining --age 8y
    """
    from daq.faces.terminal.output import terminal
    from daq.faces.terminal.remaining import remaining_view
    from daq.services.analyse.campaign import remaining_findings
    from daq.services.analyse.options import parse_hints
    from daq.services.status import read_status
    from daq.simulated.connection import campaign_folder

    if age is None and history is None:
        raise InputError("Say what the seals have been through, as in --age 8y or --history logger.csv.")
    hints = parse_hints(
        columns=column_pairs(column),
        missing=missing or (),
        dates=dates,
        units=unit_pairs(unit),
        decimal=decimal,
        encoding=encoding,
    )
    status = read_status(campaign_folder(directory))
    findings, facts = remaining_findings(status.findings, status.timeline.plan, age, history, hints)
    if as_json:
        print(json.dumps({"state": status.state, "simulated": status.simulated, **findings.to_dict()}))
    else:
        terminal().print(remaining_view(status, findings, facts))


def serve(
    directory: CampaignDir = Path(),
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="0.0.0.0 lets other computers and phones see it.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free one.")] = 8765,
) -> None:
    """Show status and report as a live, read-only web page."""
    from daq.faces.web.live_page import LivePage
    from daq.faces.web.server import PageServer
    from daq.services.status import read_status
    from daq.simulated.connection import campaign_folder
    from daq.text.formats import titled

    folder = campaign_folder(directory)
    status = read_status(folder)
    with PageServer(host, port, LivePage(folder).html) as server, suppress(KeyboardInterrupt):
        print(titled(f"{status.timeline.plan.name} is shown at {server.url}", status.simulated))
        if not server.is_private:
            print("Anyone who can reach this computer can read the page. It has no password.")
        print("Ctrl-C stops the page. The campaign goes on.")
        server.serve_forever()
