"""Commands for before a campaign."""

from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.common import PLAN_HELP, CampaignDir, Manual
from daq.cli.rehearse import rehearse

if TYPE_CHECKING:
    from daq.services.planning.check import CheckedCampaign

__all__ = ["check", "init", "rehearse"]


def init(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The new campaign's folder.")],
    plan: Annotated[str, typer.Option("--plan", metavar="PLAN", help=PLAN_HELP)],
    manual: Manual = False,
) -> None:
    """Make a campaign folder with a plan and a bench to edit."""
    from config.examples import find_plan, starter_bench, wants_manual_bench
    from daq.rules.design import check_new_plan
    from daq.simulated.connection import campaign_folder

    folder = campaign_folder(directory)
    plan_file = find_plan(plan)
    checked = check_new_plan(plan_file)
    bench_text = starter_bench(checked, manual=wants_manual_bench(plan_file, checked, asked=manual))
    folder.create(plan_file.text)
    folder.bench.write_text(bench_text, encoding="utf-8")
    print(f"Wrote {folder.plan} (the experiment) and {folder.bench} (your instruments).")
    print(f'Edit both, then run: sealbench check "{directory}"')


def check(
    directory: CampaignDir = Path(),
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help='Such as "2027-03-01 08:00" or "Mon 08:00".', show_default="now"),
    ] = None,
    ics: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to write the calendar.", show_default="DIR/calendar.ics")
    ] = None,
) -> None:
    """Check the plan and bench, and print the inspection calendar."""
    from daq.faces.export.calendar_file import calendar_file
    from daq.faces.terminal.calendar import check_view
    from daq.faces.terminal.output import terminal
    from daq.services.planning.changes import lacks_a_reference_group
    from daq.services.planning.check import check_campaign
    from daq.simulated.connection import campaign_folder

    if ics and ics.suffix.lower() != ".ics":
        raise InputError(f"--ics: {ics} does not end in .ics. Give a file's name, such as calendar.ics.")
    folder = campaign_folder(directory)
    checked = check_campaign(folder, start)
    screen = terminal()
    screen.print(check_view(checked))
    if lacks_a_reference_group(checked.plan):
        _print_reference_gain(checked, directory)
    notices = [str(notice) for notice in checked.notices]
    if checked.bookings:
        path = ics or folder.path / "calendar.ics"
        try:
            path.write_bytes(calendar_file(checked, datetime.now(UTC)))
        except OSError as error:
            notices.append(f"{path}: cannot be written ({error.strerror}). Name another place with --ics FILE.")
        else:
            screen.print(f"\nFor Outlook or another calendar, import {path}", soft_wrap=True)
    for notice in notices:
        terminal(stderr=True).print(notice, style="yellow")


def _print_reference_gain(checked: "CheckedCampaign", directory: Path) -> None:
    from daq.faces.terminal.next_steps import reference_gain_view
    from daq.faces.terminal.pasting import print_parts
    from daq.services.planning.reference_gain import reference_gain
    from daq.simulated.trial import assume

    if gain := reference_gain(checked.plan, assume, checked.time_left):
        print_parts(reference_gain_view(gain, directory if checked.under_way else None))
