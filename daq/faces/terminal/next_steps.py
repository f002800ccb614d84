"""What could be added to a campaign, on a terminal."""

from collections.abc import Iterator
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from daq.faces.terminal.output import plain_table
from daq.faces.terminal.pasting import ToPaste
from daq.faces.terminal.rehearsal import bound_share, days
from daq.services.planning.commands import add_group_command, command
from daq.services.planning.group_tables import group_table
from daq.services.planning.next_steps import NextSteps
from daq.services.planning.prospects import Addition
from daq.services.planning.reference_gain import ReferenceGain
from daq.text import formats


def reference_gain_view(gain: ReferenceGain, under_way_in: Path | None) -> Iterator[RenderableType]:
    group = f"\nA reference group, kept in the room for {formats.span(gain.group.inspections[-1])},"
    if not gain.is_worthwhile:
        yield f"{group} would add little to the guarded bound of a simulated rubber."
        return
    how = "To add it:" if under_way_in else "To have it, add to plan.toml:"
    yield f"{group} would make the guarded bound about {gain.factor:.1f} times as long, on a simulated rubber. {how}\n"
    yield ToPaste(add_group_command(under_way_in, gain.group) if under_way_in else group_table(gain.group).rstrip())


def next_steps_view(steps: NextSteps, folder: Path) -> Iterator[RenderableType]:
    yield Text(formats.titled(f"{steps.name}: what would help most from here", steps.simulated) + "\n", "bold")
    whose = f", for the material with the lowest bound: {steps.material}" if steps.material else ""
    if steps.from_readings:
        yield f"Worked out from the readings so far{whose}.\n"
    else:
        yield "The readings give no life yet, so this is for the simulated rubber below. Ask again when they do.\n"
    shown = [each for each in steps.additions if each.helps]
    rows = [["", _guarded(steps.guarded_ratio), "", "", f"As planned, with {days(steps.days_left)} days to go"]]
    rows += [
        [f"{n}." if e.helps else "", _guarded(e.guarded_ratio), *_cost(e), str(e.title)]
        for n, e in enumerate(steps.additions, 1)
    ]
    yield plain_table(["", "Guarded", "More days", "More labour", ""], rows)
    yield (
        "\nGuarded is the guarded bound to expect at the end, as a share of the life, with that one addition. "
        "It leaves out bad luck, so it tends to run high.\n"
    )
    if not shown:
        yield Text("No one further inspection or group would add much.\n", "bold")
    for number, each in enumerate(shown, 1):
        first = f" First add [chambers.{each.needs_chamber}] to bench.toml, and restart the runner."
        yield Text(f"{number}. {each.title}.{first if each.needs_chamber else ''}", "bold" if number == 1 else "")
        yield ToPaste(f"   {each.command}\n")
    if shown:
        yield ToPaste(f"Afterwards, see the calendar: {command('check', folder)}")
    yield ToPaste(f"To rehearse the plan as it was written: {command('rehearse', folder / 'plan.toml')}")


def _guarded(ratio: float) -> str:
    return bound_share(ratio) if ratio else "none"


def _cost(addition: Addition) -> list[str]:
    return [days(addition.more_days), f"{addition.more_hands_on_hours:.1f} h"]
