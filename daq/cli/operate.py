"""Commands for a campaign under way."""

import json
import logging
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.common import AsJson, CampaignDir, Operator, log_to, operator_name

if TYPE_CHECKING:
    from daq.services.campaign.folder import Folder


def run(directory: CampaignDir = Path(), operator: Operator = None) -> None:
    """Run or resume a campaign. Stopping it leaves chambers as they are."""
    from daq.faces.terminal.output import terminal
    from daq.faces.terminal.status import status_view
    from daq.services.status import read_status
    from daq.simulated.connection import campaign_folder

    folder = campaign_folder(directory)
    if folder.holds_a_campaign:
        log_to(folder.logs, "run")
    try:
        _run(folder, operator_name(operator))
    except InputError as error:  # under a service, nobody sees the window
        logging.getLogger(__name__).error("The runner cannot go on: %s", error)
        raise
    except KeyboardInterrupt:
        print("\nStopped. The chambers stay as they are, unwatched; run again to resume.", file=sys.stderr)
        raise typer.Exit(130) from None
    except Exception:
        logging.getLogger(__name__).exception("The runner failed")
        raise
    terminal().print(status_view(read_status(folder)))


def _run(folder: "Folder", operator: str) -> None:
    from daq.faces.console.keyboard import Keyboard, on_a_terminal
    from daq.faces.console.runner_window import RunnerWindow
    from daq.faces.terminal.output import terminal
    from daq.services.campaign.location import unsafe_place_notice
    from daq.services.campaign.opening import ignored_plan_edit
    from daq.services.runner.starting import started_runner
    from daq.text.formats import titled

    screen = terminal()
    with started_runner(folder, lambda message: screen.print(str(message), style="bold red")) as started:
        if started is None:
            return
        campaign, runner = started
        screen.print(f"Running {titled(campaign.setup.plan.name, campaign.simulated)}. Ctrl-C stops.", style="bold")
        for notice in filter(None, (ignored_plan_edit(folder, campaign.setup), unsafe_place_notice(folder))):
            screen.print(str(notice), style="yellow")
        window = RunnerWindow(campaign, screen, Keyboard() if on_a_terminal() else None, operator)
        try:
            with runner.running():
                window.watch(runner)
        finally:
            if runner.schedule.has_hung:  # Python would wait for that thread for ever
                os._exit(0 if runner.finished.is_set() else 1)


def console(
    directory: CampaignDir = Path(),
    operator: Operator = None,
    plain: Annotated[bool, typer.Option("--plain", help="A line at a time, for a poor terminal.")] = False,
) -> None:
    """Lead the operator through each inspection."""
    from daq.faces.console.keyboard import Keyboard
    from daq.faces.console.opening import open_console
    from daq.faces.terminal.output import terminal
    from daq.services.campaign.opening import open_campaign, started_campaign
    from daq.simulated.connection import campaign_folder
    from daq.text.formats import titled

    folder = campaign_folder(directory)
    with started_campaign(folder) as campaign:
        finished = campaign.timeline().finished_at
    if finished:
        print(titled("The campaign is finished. `sealbench report` writes its report.", campaign.simulated))
        return
    with open_campaign(folder) as campaign:
        log_to(folder.logs, "console")
        open_console(campaign, operator_name(operator), terminal(), Keyboard(), plain=plain)


def status(directory: CampaignDir = Path(), as_json: AsJson = False) -> None:
    """Show where a campaign stands."""
    from daq.faces.terminal.output import terminal
    from daq.services.status import read_status
    from daq.simulated.connection import campaign_folder

    current = read_status(campaign_folder(directory))
    if as_json:
        print(json.dumps(current.to_dict()))
    else:
        from daq.faces.terminal.status import status_view

        terminal().print(status_view(current))
