"""Commands for connecting instruments."""

import json
from dataclasses import asdict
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
    from daq.faces.terminal import probe as views
    from daq.faces.terminal.output import terminal
    from daq.services.probe.bench_probe import BenchProbe, Outcome
    from daq.services.probe.inventory import list_ports
    from daq.services.probe.transcript import refuse_to_overwrite
    from daq.simulated.connection import campaign_folder
    from drivers.catalog import plugin_errors

    screen = terminal()
    screen.print(views.ports_view(list_ports()))  # first, since the ports' names are needed before there is a bench
    for error in plugin_errors():
        screen.print(str(error), style="yellow")
    bench_probe = BenchProbe(campaign_folder(directory))
    if transcript:
        refuse_to_overwrite(transcript)
    screen.print(views.results_heading(bench_probe.simulated))
    results = []
    for result in bench_probe.run():
        results.append(result)
        screen.print(views.result_view(result))
    screen.print(f"\n{views.summary_line(results, bench_probe.simulated)}")
    if transcript:
        bench_probe.transcript.save(transcript, views.transcript_preface(results, bench_probe.simulated))
        screen.print(f"The transcript is in {transcript}.")
    if any(result.outcome is Outcome.FAILED for result in results):
        raise typer.Exit(1)


def drivers(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON list and nothing else.")] = False,
) -> None:
    """List the drivers, and the evidence that each rests on."""
    from config.properties import OTHER_GAUGE
    from daq.faces.terminal.drivers import drivers_view
    from daq.faces.terminal.output import terminal
    from daq.services.probe.inventory import list_drivers
    from drivers.catalog import plugin_errors

    if as_json:
        # Programs count on three kinds of instrument.
        print(json.dumps([asdict(driver) for driver in list_drivers() if driver.kind != OTHER_GAUGE]))
    else:
        terminal().print(drivers_view(list_drivers()))
    for error in plugin_errors():
        terminal(stderr=True).print(str(error), style="yellow")
