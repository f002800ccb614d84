"""`sealbench amend`: changing a running plan on the record."""

from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.common import CampaignDir, Operator, Reason, operator_name
from daq.cli.table_options import BendChance, BendCrossover, BendSlopeRatio

if TYPE_CHECKING:
    from daq.services.campaign.campaign import Campaign
    from daq.services.corrections.amend import Amender, Draft

app = typer.Typer(
    help="Change a running plan or correct a mistake, on the record.", no_args_is_help=True, rich_markup_mode=None
)

GroupName = Annotated[str, typer.Argument(metavar="GROUP")]
Age = Annotated[str, typer.Argument(metavar="AGE", help='Ageing time from the start: 10d, or "10 d" in quotes.')]


@app.command()
def add(group: GroupName, age: Age, why: Reason, directory: CampaignDir = Path(), operator: Operator = None) -> None:
    """Add an inspection at an ageing time, or `now`."""
    time = None if age.strip().lower() == "now" else parse_duration("AGE", age)
    make_amendment(directory, operator, why, lambda amender: amender.add_inspection(group, time))


@app.command()
def skip(group: GroupName, age: Age, why: Reason, directory: CampaignDir = Path(), operator: Operator = None) -> None:
    """Skip an inspection that is still to come."""
    time = parse_duration("AGE", age)
    make_amendment(directory, operator, why, lambda amender: amender.skip_inspection(group, time))


@app.command()
def end(group: GroupName, why: Reason, directory: CampaignDir = Path(), operator: Operator = None) -> None:
    """End a group early, with a last inspection now."""
    make_amendment(directory, operator, why, lambda amender: amender.end_group(group))


@app.command()
def move(
    group: GroupName,
    chamber: Annotated[str, typer.Argument(metavar="CHAMBER")],
    why: Reason,
    directory: CampaignDir = Path(),
    now: Annotated[bool, typer.Option("--now", help="With an extra inspection now, not at the next.")] = False,
    operator: Operator = None,
) -> None:
    """Move a group to another chamber at its next inspection."""

    def draft(amender: "Amender") -> None:
        amender.move_group(group, chamber)
        if now:
            amender.add_inspection(group, None)

    make_amendment(directory, operator, why, draft)


@app.command()
def withdraw(
    specimen: Annotated[str, typer.Argument(metavar="SPECIMEN")],
    why: Reason,
    directory: CampaignDir = Path(),
    exclude: Annotated[bool, typer.Option("--exclude", help="Leave its earlier readings out too.")] = False,
    operator: Operator = None,
) -> None:
    """Stop measuring a specimen."""
    make_amendment(directory, operator, why, lambda amender: amender.withdraw_specimen(specimen, exclude=exclude))


@app.command()
def ageing(
    group: GroupName,
    why: Reason,
    directory: CampaignDir = Path(),
    more: Annotated[str | None, typer.Option(metavar="TIME", help="It aged this much more than recorded.")] = None,
    less: Annotated[str | None, typer.Option(metavar="TIME", help="It aged this much less.")] = None,
    before: Annotated[
        int | None, typer.Option(metavar="N", help="Before this inspection.", show_default="latest")
    ] = None,
    operator: Operator = None,
) -> None:
    """Correct what was assumed for a gap in the log."""
    if (more is None) == (less is None):
        raise InputError('Give either --more or --less, such as --less "2 d".')
    by = parse_duration("--more", more) if more is not None else -parse_duration("--less", less or "")
    make_amendment(directory, operator, why, lambda amender: amender.correct_ageing(group, by, before))


@app.command()
def estimate(
    why: Reason,
    directory: CampaignDir = Path(),
    method: Annotated[str | None, typer.Option(metavar="NAME", help="As in the plan.")] = None,
    alpha: Annotated[str | None, typer.Option(metavar="NUMBER", help="The exponent of time, or `fitted`.")] = None,
    reliability: Annotated[str | None, typer.Option(metavar="SHARE", help='Such as "90 %".')] = None,
    confidence: Annotated[str | None, typer.Option(metavar="SHARE", help='Such as "95 %".')] = None,
    bend_chance: BendChance = None,
    bend_slope_ratio: BendSlopeRatio = None,
    bend_crossover: BendCrossover = None,
    operator: Operator = None,
) -> None:
    """Change how the life is estimated. `default` puts a --bend option back."""
    given = {"method": method, "alpha": alpha, "reliability": reliability, "confidence": confidence}
    settings = {key: _setting(written) for key, written in given.items() if written is not None}
    prior = {"bend_chance": bend_chance, "bend_slope_ratio": bend_slope_ratio, "bend_crossover": bend_crossover}
    settings |= {key: None if text.lower() == "default" else text for key, text in prior.items() if text is not None}
    if not settings:
        raise InputError(
            "Give --method, --alpha, --reliability, --confidence or a --bend option, such as --method mixed."
        )
    make_amendment(directory, operator, why, lambda amender: amender.change_estimate(settings))


def _setting(written: str) -> object:
    """Returns a typed setting as a plan would hold it."""
    try:
        return float(written.replace(",", "."))
    except ValueError:
        return None if written.lower() == "fitted" else written


def parse_duration(place: str, written: str) -> timedelta:
    from config.fields import parse_within
    from config.quantities import DURATION_S

    try:
        return timedelta(seconds=parse_within(DURATION_S, written, "1 min", "10 years"))
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def make_amendment(directory: Path, operator: str | None, reason: str, draft: "Draft") -> None:
    from daq.services.campaign.opening import started_campaign
    from daq.simulated.connection import campaign_folder

    with started_campaign(campaign_folder(directory)) as campaign:
        store_amendment(campaign, operator, reason, draft)


def store_amendment(campaign: "Campaign", operator: str | None, reason: str, draft: "Draft") -> None:
    """Makes an amendment, and prints what is now on record and what that does to the ageing times."""
    from daq.faces.terminal.amendment import amendment_lines
    from daq.services.corrections.amend import ages_of, amend
    from daq.services.runner.estimator import Estimator
    from daq.simulated.amended_steps import mirror_amended_steps
    from daq.store.presence import runner_is_alive
    from daq.text.formats import titled

    ages = ages_of(campaign)
    made = amend(campaign, operator_name(operator), reason, draft)
    mirror_amended_steps(campaign, made)
    for line in amendment_lines(campaign, made, ages):
        print(titled(line, campaign.simulated))
    if not runner_is_alive(campaign.store):
        Estimator(campaign).update()
