"""Commands for before a campaign."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.common import PLAN_HELP, AsJson, CampaignDir, Manual, Seed

if TYPE_CHECKING:
    from config.quantities import Dimension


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
    from daq.services.planning.check import check_campaign
    from daq.simulated.connection import campaign_folder

    if ics and ics.suffix.lower() != ".ics":
        raise InputError(f"--ics: {ics} does not end in .ics. Give a file's name, such as calendar.ics.")
    folder = campaign_folder(directory)
    checked = check_campaign(folder, start)
    screen = terminal()
    screen.print(check_view(checked))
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


def rehearse(
    plan: Annotated[
        str, typer.Argument(metavar="PLAN", help="A plan file, a campaign's folder, or an example's name.")
    ],
    life: Annotated[str | None, typer.Option(metavar="TIME", help='The true life, such as "10 years".')] = None,
    energy: Annotated[str | None, typer.Option(metavar="E", help='Activation energy, such as "90 kJ/mol".')] = None,
    scatter: Annotated[str | None, typer.Option(metavar="SHARE", help='How far lives differ, such as "20 %".')] = None,
    oven_error: Annotated[str | None, typer.Option(metavar="K", help='The most an oven is off, such as "2 K".')] = None,
    runs: Annotated[int | None, typer.Option(min=20, max=2000, help="More are slower and surer.")] = None,
    seed: Seed = 1,
    as_json: AsJson = False,
) -> None:
    """Simulate a plan many times: how tight a bound will it give?"""
    from config import quantities
    from config.examples import find_plan
    from daq.faces.terminal.output import terminal
    from daq.faces.terminal.rehearsal import progress_of_runs, rehearsal_view
    from daq.rules.design import check_new_plan
    from daq.services.planning.rehearsal import refuse_unrehearsable, rehearse
    from daq.simulated.connection import campaign_folder
    from daq.simulated.trial import assume

    in_folder = campaign_folder(Path(plan)).plan
    checked = check_new_plan(find_plan(str(in_folder) if in_folder.is_file() else plan))
    life_s = _quantity("--life", life, quantities.DURATION_S, "1 d", "1000 years")
    assumptions = assume(
        checked,
        life_years=life_s and life_s / (365 * 86400),
        energy_kj_per_mol=_quantity("--energy", energy, quantities.ENERGY_KJ_PER_MOL, "20 kJ/mol", "300 kJ/mol"),
        scatter=_quantity("--scatter", scatter, quantities.FRACTION, "1 %", "100 %"),
        oven_error_k=_quantity("--oven-error", oven_error, quantities.DIFFERENCE_K, "0 K", "10 K"),
    )
    refuse_unrehearsable(plan, checked, assumptions)
    with progress_of_runs() as on_run:
        rehearsal = rehearse(checked, assumptions, seed, runs, on_run)
    if as_json:
        print(json.dumps(rehearsal.to_dict()))
    else:
        terminal().print(rehearsal_view(rehearsal))


def _quantity(option: str, written: str | None, dimension: "Dimension", low: str, high: str) -> float | None:
    from config.fields import parse_within

    try:
        return None if written is None else parse_within(dimension, written, low, high)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None
