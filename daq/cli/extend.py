"""The commands of `sealbench amend` that add to a campaign."""

import re
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from daq.cli.amend import GroupName, make_amendment
from daq.cli.common import CampaignDir, Operator, Reason
from daq.cli.table_options import option

_BETWEEN_TIMES = re.compile(r"[;；，、]|(?<!\d),|,(?!\d)")  # but not the comma of 1,5 d

Inspections = Annotated[str | None, option("TIMES", 'Its ageing times: "7 d, 14 d, 28 d".')]
Materials = Annotated[list[str] | None, option("NAME", "Only this of the plan's materials. Repeatable.")]


def group(
    name: Annotated[str, typer.Argument(metavar="NAME", help="For the new group.")],
    why: Reason,
    directory: CampaignDir = Path(),
    chamber: Annotated[str | None, option("NAME", "One of the runner's bench.")] = None,
    reference: Annotated[bool, typer.Option("--reference", help="It is kept in the room, in no chamber.")] = False,
    temperature: Annotated[str | None, option("TEMP", "Such as 60C.")] = None,
    inspections: Inspections = None,
    humidity: Annotated[str | None, option("SHARE", "In a campaign with humidity: 85%.")] = None,
    material: Materials = None,
    specimens: Annotated[int | None, option("N", "Of each material, if not as in the plan.")] = None,
    like: Annotated[str | None, option("GROUP", "Take whatever is not given from this group.")] = None,
    operator: Operator = None,
) -> None:
    """Add a group, in a new oven, in one that is in use, or in the room as a reference."""
    from daq.services.corrections.extend import add_group

    condition = {"chamber": chamber, "reference": reference or None, "temperature": temperature, "humidity": humidity}
    written = _given(name=name, inspections=_times(inspections), materials=material, specimens=specimens, **condition)
    make_amendment(directory, operator, why, partial(add_group, written=written, like=like))


def specimens(
    group: GroupName,
    number: Annotated[int, typer.Argument(metavar="N", help="Of each material; if fresh, for each inspection.")],
    why: Reason,
    directory: CampaignDir = Path(),
    inspections: Inspections = None,
    material: Materials = None,
    operator: Operator = None,
) -> None:
    """Add new specimens beside a group, with an ageing time of their own."""
    from daq.services.corrections.extend import add_specimens

    written = _given(specimens=number, inspections=_times(inspections), materials=material)
    make_amendment(directory, operator, why, partial(add_specimens, like=group, written=written))


def _given(**keys: object) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value is not None}


def _times(text: str | None) -> list[str] | None:
    return None if text is None else [part.strip() for part in _BETWEEN_TIMES.split(text) if part.strip()]
