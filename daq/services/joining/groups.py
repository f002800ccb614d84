"""Which of a plan's groups each number of a table belongs to."""

from collections import defaultdict

from config.errors import InputError
from config.group import Group
from config.plan import Plan
from daq.services.importer.cells.sheet import quoted
from daq.services.importer.import_log import listed
from daq.services.importer.layout.headings import same_header
from daq.services.joining.raw_values import RawValue
from daq.text.message import Message


def by_group(plan: Plan, values: list[RawValue]) -> dict[str, list[RawValue]]:
    """Gives the values of each group that the table has, in the table's order."""
    placed = [_group_of(plan, value) for value in values]
    groups_of_label: dict[tuple[str, str], set[str]] = defaultdict(set)
    for value, name in zip(values, placed, strict=True):
        if name and value.record.specimen:
            groups_of_label[value.material, value.record.specimen].add(name)
    found: dict[str, list[RawValue]] = defaultdict(list)
    unaged = []
    for value, name in zip(values, placed, strict=True):
        namesakes = groups_of_label[value.material, value.record.specimen]
        if name:
            found[name].append(value)
        elif plan.properties[value.quantity].destructive:
            unaged.append(value)
        elif len(namesakes) == 1:
            found[next(iter(namesakes))].append(value)
        else:
            raise InputError(Message("join.original-without-group", place=value.place))
    _share_out(plan, unaged, found)
    return {group.name: found[group.name] for group in plan.groups if group.name in found}


def _group_of(plan: Plan, value: RawValue) -> str | None:
    """Gives the group that a row names or was aged with. A row of new specimens need have neither."""
    record = value.record
    candidates = [group for group in plan.groups if value.material in plan.materials_of(group)]
    specimen = plan.find_specimen(record.specimen)
    names = (record.condition.group, specimen.group_name if specimen else "")
    named = [group for group in candidates if any(same_header(group.name, name) for name in names)]
    if not record.time_d and len(named) == 1:
        return named[0].name
    fitting = [group for group in named or candidates if _was_aged_as(plan, group, value)]
    if len(fitting) > 1:
        fitting = [group for group in fitting if same_header(group.chamber, record.oven)] or fitting
    if len(fitting) == 1:
        return fitting[0].name
    if not record.time_d:
        return None
    if fitting:
        raise InputError(Message("join.which-group", place=value.place, groups=listed(each.name for each in fitting)))
    planned = (
        Message("join.group-at", group=quoted(each.name), condition=each.condition_message)
        for each in named or candidates
    )
    raise InputError(
        Message("join.no-such-group", place=value.place, celsius=record.condition.temperature_c, groups=listed(planned))
    )


def _was_aged_as(plan: Plan, group: Group, value: RawValue) -> bool:
    celsius = value.record.condition.temperature_c
    percent = value.record.factors.humidity_percent
    if celsius is None or abs(celsius - group.high_c) > plan.stability.tolerance_k:
        return False
    return percent is None or plan.stability.holds_humidity(percent, group.humidity_percent)


def _share_out(plan: Plan, unaged: list[RawValue], found: dict[str, list[RawValue]]) -> None:
    """Fills each group's places for unaged specimens in turn. The estimate pools them, so any group will do."""
    rows: dict[tuple[str, object], list[RawValue]] = defaultdict(list)
    for value in unaged:
        rows[value.material, value.record.specimen or value.record.row].append(value)
    for material in plan.materials:
        groups = [group for group in plan.groups if group.name in found and material in plan.materials_of(group)]
        places = [group.name for group in groups for _ in range(group.specimens or plan.specimens.number)]
        specimens = [own for (of, _), own in rows.items() if of == material]
        if len(specimens) > len(places):
            raise InputError(Message("join.original-without-group", place=specimens[len(places)][0].place))
        for name, own in zip(places, specimens, strict=False):
            found[name] += own
