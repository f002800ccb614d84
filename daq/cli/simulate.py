"""Commands that need no hardware."""

import json
import tempfile
import threading
import time
from contextlib import ExitStack, closing, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError
from daq.cli.common import PLAN_HELP, AsJson, Manual, Seed, log_to

_MAX_SPEED = 1_000_000


class Operator(StrEnum):
    """Who answers the prompts of a simulated campaign."""

    AUTO = "auto"
    HUMAN = "human"


def demo(
    plan: Annotated[str, typer.Argument(metavar="[PLAN]", help=PLAN_HELP)] = "nbr-two-parameter",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the campaign in this new folder.")] = None,
    seed: Seed = 1,
    as_json: AsJson = False,
) -> None:
    """Run a whole campaign on a simulated bench, as fast as it can go."""
    from config.examples import find_plan
    from daq.faces.terminal.demo import progress_of, verdict
    from daq.faces.terminal.output import terminal
    from daq.faces.terminal.status import status_view
    from daq.services.status import read_status
    from daq.simulated.connection import campaign_folder
    from daq.simulated.demo import demo_campaign, play

    plan_file = find_plan(plan)
    screen = terminal()
    with ExitStack() as stack:
        folder = campaign_folder(out or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="sealbench-"))))
        folder.refuse_if_taken()
        with demo_campaign(folder, plan_file, seed) as (simulation, campaign):
            with folder.exclusive("runner"), progress_of(campaign, None if as_json else screen) as on_step:
                play(campaign, simulation.lab, on_step)
            true_lives_years = simulation.lab.true_lives_years
        status = read_status(folder)
        report = None
        if out or not as_json:
            from daq.faces.report.demo import write_demo_report

            report = write_demo_report(folder, folder_is_kept=out is not None)
    if as_json:
        found = status.to_dict()
        found["estimates"] = [
            {**each, "true_life_years": true_lives_years[each["material"]]} for each in found["estimates"]
        ]
        print(json.dumps({**found, "true_life_years": true_lives_years[status.findings.governing_material]}))
        return
    screen.print(status_view(status), "", verdict(status.findings, true_lives_years))
    print(f"\nThe report is in {report}")
    if out:
        print(f"The campaign is kept in {out}.")


def simulate(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, or a simulation to go on with.")],
    plan: Annotated[str | None, typer.Option("--plan", metavar="PLAN", help=PLAN_HELP)] = None,
    speed: Annotated[float, typer.Option(metavar="N", help="How many times fast the clock runs.")] = 3600,
    operator: Annotated[Operator, typer.Option(help="Who answers the prompts.")] = Operator.HUMAN,
    seed: Seed = 1,
    database: Annotated[str | None, typer.Option(metavar="URL", help="Keep the records in PostgreSQL.")] = None,
    manual: Manual = False,
) -> None:
    """Make a simulated campaign, and serve its instruments until stopped."""
    from config.examples import find_plan
    from daq.services.inspection.recorder import InspectionRecorder
    from daq.simulated.bench import simulated_campaign
    from daq.simulated.connection import campaign_folder
    from daq.simulated.operator import NAME, attend
    from daq.text.formats import titled

    if not 0 < speed <= _MAX_SPEED:
        raise InputError(
            f"--speed {speed:g}: give a number above 0 and up to {_MAX_SPEED}. At 3600, an hour takes 1 s."
        )
    folder = campaign_folder(directory)
    plan_file = find_plan(plan) if plan else None
    with (
        simulated_campaign(folder, plan_file, seed, speed, database, manual=manual) as (simulation, campaign),
        ExitStack() as stack,
    ):
        log_to(folder.logs, "simulate")
        if operator is Operator.AUTO:
            recorder = stack.enter_context(closing(InspectionRecorder(campaign, NAME)))
            stop = threading.Event()
            operator_thread = threading.Thread(target=attend, args=(recorder, stop))
            operator_thread.start()
            stack.callback(operator_thread.join)
            stack.callback(stop.set)
        with suppress(KeyboardInterrupt):
            print(f"{titled(campaign.setup.plan.name, True)} is ready, at {speed:,.10g} times real speed.")
            print(f'In another window:   sealbench run "{directory}"')
            if operator is Operator.HUMAN:
                print(f'And in a third:      sealbench console "{directory}"')
            print("Ctrl-C stops the simulator, and its clock.")
            while True:
                time.sleep(1)
                simulation.save()
    print(f'\nStopped, and the clock with it. To go on: sealbench simulate "{directory}" --speed {speed:.10g}')
