"""What an import would add to a campaign, for the user to check before it is stored."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from itertools import groupby
from statistics import fmean

from rich.console import Group, RenderableType
from rich.text import Text

from config.plan import Plan
from daq.faces.terminal.estimate import facts_view
from daq.faces.terminal.output import plain_table
from daq.faces.wording.import_log import facts_in_words
from daq.rules.stored_seals import StoredResult
from daq.services.joining.lab_table import LabTable
from daq.services.joining.questions import stopped_specimens
from daq.services.joining.room_log import RoomLog
from daq.services.joining.specimens import ImportedGroup
from daq.services.joining.take_over import schedule_of
from daq.text import formats


def take_over_view(table: LabTable, groups: Sequence[ImportedGroup], ages: Mapping[str, timedelta]) -> RenderableType:
    """Shows how the file was understood, where each group stands, and which specimens get new names."""
    rows = [
        [
            each.group.name,
            each.group.chamber,
            f"{sum(map(len, each.points.values())):,}",
            formats.span(ages[each.group.name]) if each.group.name in ages else "finished",
            f"{_times(each.ages)}; to come: {_times(schedule_of(each)[len(each.ages) :])}",
        ]
        for each in groups
    ]
    blocks = [*_reading_of(table), plain_table(["Group", "Chamber", "Readings", "Aged by now", "Inspected at"], rows)]
    renamed = [
        [each.group.name, ", ".join(f"{label} = {name}" for name, label in each.labels.items())]
        for each in groups
        if each.labels
    ]
    if renamed:
        blocks.append(plain_table(["Group", "The table's label = the name that the console will ask for"], renamed))
    going_on = [] if table.plan.fresh else [each for each in groups if each.group.name in ages]
    if stopped := [name for each in going_on for name in stopped_specimens(each, table.plan.specimens_of(each.group))]:
        blocks.append(Text(f"Not measured last time: {', '.join(stopped)}. If lost, use `sealbench amend withdraw`."))
    if anew := [group.name for group in table.plan.groups if all(group != each.group for each in groups)]:
        blocks.append(Text(f"Not in the table, and left as they are: {', '.join(anew)}."))
    return Group(*(Group(block, "") for block in blocks))


def stored_seals_view(table: LabTable, results: Sequence[StoredResult]) -> RenderableType:
    """Shows how the file was understood, and the range of each property in each store."""
    aged = sorted((each for each in results if each.time_d), key=_kind)
    rows = [_stored_row(table.plan, list(own)) for _, own in groupby(aged, _kind)]
    summary = plain_table(["Material", "Stored at", "Readings", "Age", "Values"], rows)
    return Group(*(Group(block, "") for block in (*_reading_of(table), summary)))


def room_log_view(found: RoomLog) -> RenderableType:
    """Shows how the file was understood, and the part of it that would count."""
    celsius = [celsius for _, celsius in found.samples]
    first, last = (formats.local_date_and_time(datetime.fromtimestamp(found.samples[end][0], UTC)) for end in (0, -1))
    facts = {
        "Counts": f"from {first} to {last}",
        "The room": f"{_range(celsius)} °C, mean {fmean(celsius):.1f} °C",
    }
    return Group(facts_view(facts_in_words(found.log.facts) | facts), "")


def _reading_of(table: LabTable) -> list[RenderableType]:
    warnings = [Text(f"Warning: {warning.message}", "yellow") for warning in table.log.warnings]
    return [facts_view(facts_in_words(table.log.facts)), *warnings]


def _times(ages: Sequence[timedelta]) -> str:
    return ", ".join(map(formats.span, ages)) or "none"


def _kind(result: StoredResult) -> tuple[str, float, str]:
    return result.material, result.temperature_c, result.quantity


def _stored_row(plan: Plan, results: list[StoredResult]) -> list[str]:
    first = results[0]
    measured = plan.properties[first.quantity]
    factor, unit = (1, measured.unit) if measured.result == "level" else (100, "%")
    values = _range([factor * each.value for each in results])
    years = _range([each.time_d / 365 for each in results])
    return [
        *(first.material, f"{first.temperature_c:g} °C", str(len(results))),
        *(f"{years} years", f"{measured.limit_name} {values} {unit}"),
    ]


def _range(numbers: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{number:.3g}" for number in (min(numbers), max(numbers))))
