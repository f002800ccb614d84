"""Commands for connecting instruments."""

import json
from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import CampaignDir


def probe(
    directory: CampaignDir = Path(),
    transcript: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save every byte sent and received, for a bug report.")
    ] = None,
) -> None:
    """List the ports, and read each instrument once, changing nothing."""
    from daq.faces.terminal.output import terminal
    from daq.faces.terminal.probe import probe_bench
    from daq.simulated.connection import campaign_folder

    if not probe_bench(campaign_folder(directory), terminal(), transcript):
        raise typer.Exit(1)


def drivers(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON list and nothing else.")] = False,
) -> None:
    """List the drivers, and the evidence that each rests on."""
    from daq.faces.terminal.drivers import driver_facts, drivers_view
    from daq.faces.terminal.output import terminal
    from drivers.catalog import plugin_faults

    if as_json:
        print(json.dumps(driver_facts()))
    else:
        terminal().print(drivers_view())
    for fault in plugin_faults():
        terminal(stderr=True).print(fault, style="yellow")
