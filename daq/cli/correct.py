"""The commands of `sealbench amend` that correct a mistake."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daq.cli.amend import GroupName, app, make_amendment
from daq.cli.common import CampaignDir, Operator, Reason

if TYPE_CHECKING:
    from daq.services.corrections.amend import Amender

__all__ = ["app"]

Name = Annotated[str, typer.Argument(metavar="NAME", help="A group, or one specimen.")]
Inspection = Annotated[
    int | None, typer.Option(metavar="N", min=0, help="Which inspection; 0 is the baseline.", show_default="latest")
]
Quantity = Annotated[str | None, typer.Option("--property", metavar="NAME", help="Only this one.", show_default="all")]


class StepName(StrEnum):
    """The steps that a person does."""

    CONDITION = "condition"
    TAKE_OUT = "take-out"
    TAKE_BATCH = "take-batch"
    UNCLAMP = "unclamp"
    LAY_OUT = "lay-out"
    CLAMP = "clamp"
    RACK = "rack"
    PUT_IN = "put-in"
    SET_ASIDE = "set-aside"
    PUT_AWAY = "put-away"


@app.command()
def history(
    directory: CampaignDir = Path(),
    group: Annotated[str | None, typer.Option("--group", metavar="GROUP", help="Only what concerns it.")] = None,
    most: Annotated[int, typer.Option(metavar="N", min=1, help="How many to show.")] = 20,
) -> None:
    """List what people have done, latest first, each with its label for `undo`."""
    from daq.faces.terminal.output import plain_table, terminal
    from daq.rules import descriptions
    from daq.services.campaign.measurements import Measurements
    from daq.services.campaign.opening import started_campaign
    from daq.services.corrections import history as records
    from daq.services.corrections.amend import group_called
    from daq.simulated.connection import campaign_folder
    from daq.text import formats

    with started_campaign(campaign_folder(directory)) as campaign:
        timeline = campaign.timeline()
        entries = records.history(campaign.store, timeline, Measurements(campaign.store, timeline.plan))
    if group is not None:
        group_called(timeline.plan, group)
    rows = [
        [each.label, formats.local_time(each.at), each.operator, str(descriptions.describe_action(each.first))]
        for each in entries
        if group in (None, each.group_name)
    ]
    print(formats.titled(timeline.plan.name, campaign.simulated))
    terminal().print(plain_table(["Entry", "When", "Who", "What"], rows[:most]) if rows else "Nothing is on record.")


@app.command()
def undo(
    why: Reason,
    directory: CampaignDir = Path(),
    group: Annotated[str | None, typer.Option("--group", metavar="GROUP", help="The last thing done to it.")] = None,
    entry: Annotated[str | None, typer.Option(metavar="LABEL", help="From `amend history`, such as A3.")] = None,
    operator: Operator = None,
) -> None:
    """Take back the last thing done: a step, a reading or an amendment."""
    from daq.services.corrections import undo as undoing

    make_amendment(
        directory, operator, why, lambda amender: undoing.undo(amender, undoing.find_entry(amender, entry, group))
    )


@app.command()
def time(
    group: GroupName,
    step: Annotated[StepName, typer.Argument(metavar="STEP", help=", ".join(StepName))],
    when: Annotated[str, typer.Argument(metavar="TIME", help='14:30, "2027-03-01 14:30" or "20 min ago".')],
    why: Reason,
    directory: CampaignDir = Path(),
    inspection: Inspection = None,
    operator: Operator = None,
) -> None:
    """Give a step the time at which it was really done."""
    from daq.services.corrections.true_time import find_step, give_true_time
    from daq.store.kinds import Action
    from daq.text.typed_times import read_past

    def draft(amender: "Amender") -> None:
        give_true_time(amender, find_step(amender, group, Action(step), inspection), read_past(when, amender.now))

    make_amendment(directory, operator, why, draft)


@app.command()
def again(
    name: Name, why: Reason, directory: CampaignDir = Path(), quantity: Quantity = None, operator: Operator = None
) -> None:
    """Have a specimen, or a group, that is still on the bench measured again."""
    from daq.services.corrections.readings import measure_again

    make_amendment(directory, operator, why, partial(measure_again, name=name, quantity=quantity))


@app.command()
def void(
    name: Name,
    why: Reason,
    directory: CampaignDir = Path(),
    inspection: Inspection = None,
    quantity: Quantity = None,
    operator: Operator = None,
) -> None:
    """Set aside the readings of one inspection, as when the wrong rack was measured."""
    from daq.services.corrections import readings

    make_amendment(
        directory, operator, why, partial(readings.void, name=name, inspection=inspection, quantity=quantity)
    )


@app.command()
def reassign(
    name: Name,
    other: Annotated[str, typer.Argument(metavar="OTHER", help="The one that it was mixed up with.")],
    why: Reason,
    directory: CampaignDir = Path(),
    inspection: Inspection = None,
    other_inspection: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="That of OTHER, in another group.", show_default="latest")
    ] = None,
    operator: Operator = None,
) -> None:
    """Exchange the readings of two specimens, or two groups, at one inspection."""
    from daq.services.corrections import readings

    draft = partial(readings.reassign, name=name, other=other, inspection=inspection, other_inspection=other_inspection)
    make_amendment(directory, operator, why, draft)


@app.command()
def clock(
    why: Reason,
    directory: CampaignDir = Path(),
    since: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="When the time went wrong, or `start`.", show_default="worked out"),
    ] = None,
    operator: Operator = None,
) -> None:
    """Say that this computer's clock is right, and date the records by it."""
    from daq.services.corrections.clock import FROM_THE_START, correct_clock
    from daq.text.typed_times import read_past

    def draft(amender: "Amender") -> None:
        if since is None:
            correct_clock(amender)
        else:
            correct_clock(amender, FROM_THE_START if since.lower() == "start" else read_past(since, amender.now))

    make_amendment(directory, operator, why, draft)
