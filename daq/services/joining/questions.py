"""What the console would have questioned in a table's values, as warnings to read before it is imported."""

from collections import Counter, defaultdict

from daq.rules.results import average
from daq.services.inspection.suspect_readings import why_suspect
from daq.services.joining.lab_table import LabTable
from daq.services.joining.specimens import ImportedGroup
from daq.text.message import Message

_MOST_FOR_A_GROUP = 3


def question(table: LabTable, imported: ImportedGroup) -> None:
    """Warns in the table's log of values that are suspect, and of specimens with more points than their fellows."""
    plan = table.plan
    values = {key: average(plan, (each.value for each in points)) for key, points in imported.points.items()}
    counts: dict[tuple[int, str], Counter[int]] = defaultdict(Counter)
    for key, points in imported.points.items():
        counts[key.inspection, key.quantity][len(points)] += 1
    found = []
    for key, points in imported.points.items():
        why = why_suspect(plan, values, key, {number: each.value for number, each in enumerate(points, start=1)})
        usual = max(plan.points[key.quantity], *_shared_by_several(counts[key.inspection, key.quantity]))
        if why is None and len(points) > usual:
            why = Message("join.more-points", count=len(points), usual=usual)
        if why:
            found.append(Message("join.suspect", place=table.source_of(points[-1].place), why=why))
    for message in found[:_MOST_FOR_A_GROUP]:
        table.log.warn("imported-value", message)
    if more := len(found[_MOST_FOR_A_GROUP:]):
        table.log.warn("imported-value", Message("join.more-suspect", count=more, group=imported.group.name))


def stopped_specimens(imported: ImportedGroup, reused: list[str]) -> list[str]:
    """Gives those of the specimens that are measured again and again which the last inspection lacks."""
    last = len(imported.times_d)
    measured = {key.specimen for key in imported.points if key.inspection == last}
    return [name for name in reused if name not in measured]


def _shared_by_several(counts: Counter[int]) -> list[int]:
    return [0, *(points for points, specimens in counts.items() if specimens > 1)]
