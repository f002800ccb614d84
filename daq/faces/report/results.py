"""What was measured at each inspection, as the plan averages it."""

from collections import defaultdict

from config.plan import Plan
from config.properties import SPACER, Property
from daq.faces.report.page import Section, Table
from daq.rules.results import Values, average
from daq.rules.timeline import Timeline
from daq.services.estimation.series import Result, results
from daq.text import formats

_HEADINGS = {"set": "Compression set", "retention": "Force retention"}
_MOST_ROWS = 200  # in one table


def results_sections(timeline: Timeline, values: Values) -> list[Section]:
    """Gives a section with a table for each material that has results, or nothing if none has."""
    tables = [table for material in timeline.plan.materials if (table := _table(timeline, values, material)).rows]
    return [Section("Results by inspection", tables)] if tables else []


def _table(timeline: Timeline, values: Values, material: str) -> Table:
    plan = timeline.plan
    properties = [each for each in plan.properties.values() if each.name != SPACER]
    inspections: dict[tuple[int, int], dict[str, list[Result]]] = defaultdict(lambda: defaultdict(list))
    order = {group.name: position for position, group in enumerate(plan.groups)}
    for measured in properties:
        for result in results(timeline, values, measured.name, material):
            inspections[order[result.group.name], result.inspection][measured.name].append(result)
    rows = []
    for _, by_property in sorted(inspections.items()):
        first = next(iter(by_property.values()))[0]
        cells = [_cell(plan, measured, by_property[measured.name]) for measured in properties]
        rows.append([first.group.name, formats.span(first.ageing_time), *cells])
    headings = ["Group", "Aged", *(_HEADINGS.get(each.result, each.label.capitalize()) for each in properties)]
    note = f"The {plan.specimens.average} of the specimens, with their number. The life is fitted to each specimen."
    if len(rows) > _MOST_ROWS:
        note += f" These are the first {_MOST_ROWS} of {len(rows):,} inspections; the export has all."
    return Table(headings, rows[:_MOST_ROWS], material if len(plan.materials) > 1 else "", note, figures=True)


def _cell(plan: Plan, measured: Property, found: list[Result]) -> str:
    if not found:
        return "none"
    middle = average(plan, (result.value for result in found))
    shown = f"{middle:.{measured.decimals}f} {measured.unit}" if measured.result == "level" else formats.share(middle)
    return f"{shown} ({len(found)})"
