"""Taking over groups that began in a spreadsheet, and are in their ovens or have finished."""

from collections.abc import Mapping
from datetime import timedelta
from statistics import fmean

from config.errors import InputError
from config.group import MAX_INSPECTIONS, Group
from config.plan import Plan
from daq.rules import procedure
from daq.rules.merging import has_all_but_reached
from daq.rules.results import MeasurementKey
from daq.services.campaign.measurements import Point
from daq.services.corrections.amend import Amender, group_called
from daq.services.inspection.ranges import range_error
from daq.services.joining.groups import by_group
from daq.services.joining.lab_table import LabTable, needs_original
from daq.services.joining.questions import question
from daq.services.joining.raw_values import read_raw_values
from daq.services.joining.specimens import ImportedGroup, imported_group, refuse_missing_originals
from daq.store.kinds import PROGRAM, Action, AmendmentType
from daq.store.records import Reading, Step
from daq.text.message import Message

ALL_GROUPS = ""  # as a key of the ageing times
_LATEST_END = 1.15  # of a group's last planned inspection; a later time is more likely a slip of the pen
_IMPORTED = "imported"  # in place of a gauge


def read_groups(table: LabTable) -> list[ImportedGroup]:
    """Reads a table of a campaign's inspections so far, and refuses one that the plan cannot go on from."""
    plan = table.plan
    if plan.cycles or plan.rig:
        raise InputError(Message("join.constant-only"))
    values = by_group(plan, read_raw_values(table))
    groups = [imported_group(table.path, plan, plan.group(name), own) for name, own in values.items()]
    for imported in groups:
        inspections = len(schedule_of(imported))
        name = imported.group.name
        planned = max(imported.group.inspections, default=timedelta())
        if imported.last_age > _LATEST_END * planned:
            last = next(points[0] for key, points in imported.points.items() if key.inspection == len(imported.ages))
            place = last.record.row_place()
            raise InputError(
                Message("join.after-the-plan", place=place, age=imported.last_age, group=name, planned=planned)
            )
        if inspections > MAX_INSPECTIONS:
            raise InputError(Message("join.too-many-times", path=table.path, group=name, least=inspections))
        if plan.fresh and inspections > imported.group.batches:
            raise InputError(Message("join.too-few-batches", path=table.path, group=name, least=inspections))
        refuse_missing_originals(table.path, plan, imported, inspections)
        _refuse_impossible_values(plan, imported)
        question(table, imported)
    _refuse_without_unaged(table, groups)
    return groups


def ages_by_now(table: LabTable, groups: list[ImportedGroup], given: Mapping[str, timedelta]) -> dict[str, timedelta]:
    """Gives how long each group has aged that is still to be inspected, from what the user says."""
    for name in sorted(given.keys() - {ALL_GROUPS}):
        if group_called(table.plan, name) not in (each.group for each in groups):
            raise InputError(Message("join.aged-not-in-table", group=name, file=table.path))
    going_on = [each for each in groups if len(schedule_of(each)) > len(each.times_d)]
    if unknown := [each.group.name for each in going_on if not given.keys() & {each.group.name, ALL_GROUPS}]:
        raise InputError(Message("join.needs-aged", groups=unknown, count=len(unknown), first=unknown[0]))
    ages = {each.group.name: given.get(each.group.name) or given[ALL_GROUPS] for each in going_on}
    for imported in groups:
        name = imported.group.name
        aged = ages.get(name, given.get(name))
        if aged is not None and aged < imported.last_age:
            raise InputError(Message("join.aged-too-little", group=name, aged=aged, last=imported.last_age))
        if aged is not None and aged > _LATEST_END * schedule_of(imported)[-1]:
            table.log.warn("imported-value", Message("join.aged-beyond-the-plan", group=name, aged=aged))
    return ages


def take_over(amender: Amender, table: LabTable, groups: list[ImportedGroup], ages: Mapping[str, timedelta]) -> None:
    """Records the groups' readings and ageing times. A group that is not in `ages` has had its last inspection."""
    timeline = amender.timeline
    for imported in groups:
        name = imported.group.name
        if imported.group not in timeline.plan.groups or any(step.operator for step in timeline.steps_of(name)):
            raise InputError(Message("join.group-has-begun", group=name))
        _record(amender, table, imported, ages.get(name))
    for name in ages:
        group = timeline.plan.group(name)
        if before := procedure.predecessors_still_in(timeline, group):
            raise InputError(Message("join.not-its-turn", group=name, chamber=group.chamber, other=before[0].name))


def _record(amender: Amender, table: LabTable, imported: ImportedGroup, aged: timedelta | None) -> None:
    """Records one group. `aged` is None if it has had its last inspection."""
    group = imported.group
    ages = imported.ages
    _add_step(amender, group, len(ages), Action.TAKE_OVER)
    if aged is None:
        _add_step(amender, group, len(ages), Action.PUT_AWAY)
    facts = {
        "ages_s": [age.total_seconds() for age in ages],
        "inspections_s": [age.total_seconds() for age in schedule_of(imported)],
        "labels": imported.labels,
        "warnings": table.warnings_on_record(),
    }
    amender.make(
        AmendmentType.TAKE_OVER, group, len(ages), imported.last_age if aged is None else aged, table.path.name, facts
    )
    for key, points in imported.points.items():
        for number, point in enumerate(points, start=1):
            reading = Reading(
                at=amender.now,
                group_name=group.name,
                inspection=key.inspection,
                specimen=key.specimen,
                quantity=key.quantity,
                point=number,
                attempt=amender.measurements.attempts[Point(key, number)] + 1,
                value=point.value,
                unit=amender.timeline.plan.properties[key.quantity].unit,
                raw=b"",
                typed=False,
                instrument=_IMPORTED,
                serial=None,
                calibrated_on=None,
                operator=amender.operator,
                source=table.source_of(point.place),
            )
            amender.add(reading)


def _add_step(amender: Amender, group: Group, inspection: int, action: Action) -> None:
    attempt = amender.timeline.undone_steps[group.name, inspection, action] + 1
    step = Step(
        at=amender.now,
        group_name=group.name,
        inspection=inspection,
        action=action,
        chamber=group.chamber,
        attempt=attempt,
        operator=PROGRAM,
    )
    amender.timeline.add(step)
    amender.add(step)


def schedule_of(imported: ImportedGroup) -> list[timedelta]:
    """Gives the inspections that the table has, and then those of the plan that the last of them has not reached."""
    planned = imported.group.inspections
    last = imported.last_age
    steps = zip(planned, [timedelta(), *planned], strict=False)
    return imported.ages + [age for age, before in steps if not has_all_but_reached(last, age, planned_before=before)]


def _refuse_impossible_values(plan: Plan, imported: ImportedGroup) -> None:
    means = {key: fmean(point.value for point in points) for key, points in imported.points.items()}
    for key, points in imported.points.items():
        for point in points:
            if why := range_error(plan, means, key, point.value):
                raise InputError(Message("join.impossible-value", place=point.place, why=why))


def _refuse_without_unaged(table: LabTable, groups: list[ImportedGroup]) -> None:
    """Raises if no group can give the original value of a property whose test destroys the specimen."""
    plan = table.plan
    keys: list[MeasurementKey] = [key for each in groups for key in each.points if key.inspection == procedure.BASELINE]
    known = {(plan.specimen(key.specimen).material, key.quantity) for key in keys}
    new_groups = [group for group in plan.groups if all(group is not each.group for each in groups)]
    for material in set(plan.materials).difference(*map(plan.materials_of, new_groups)):
        for measured in plan.properties.values():
            if (
                measured.destructive
                and needs_original(plan, material, measured)
                and (material, measured.name) not in known
            ):
                raise InputError(Message("join.no-unaged", path=table.path, name=measured.label, material=material))
