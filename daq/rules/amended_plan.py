"""The plan as an amendment leaves it."""

from collections.abc import Collection

from config.group import Group
from config.plan import Plan, with_estimate_settings
from daq.store.kinds import AmendmentType
from daq.store.records import Amendment
from daq.store.seconds import duration_of

SCHEDULE_CHANGES = (AmendmentType.ADD, AmendmentType.SKIP, AmendmentType.MERGE, AmendmentType.END)


def amended(plan: Plan, amendment: Amendment) -> Plan:
    """Gives the plan after a change of its schedule, its groups or the estimate's settings."""
    facts = amendment.facts or {}
    if amendment.change is AmendmentType.ESTIMATE:
        return with_estimate_settings(plan, facts)
    if amendment.change is AmendmentType.ADD_GROUP:
        return plan.with_group(added_group(amendment))
    group = plan.group(amendment.group_name)
    if amendment.change is AmendmentType.TAKE_OVER:
        inspections = tuple(map(duration_of, facts["inspections_s"]))
    else:
        index = (amendment.inspection or 1) - 1
        new = () if amendment.seconds is None else (duration_of(amendment.seconds),)
        later = {AmendmentType.ADD: group.inspections[index:], AmendmentType.END: ()}.get(
            amendment.change, group.inspections[index + 1 :]
        )
        inspections = (*group.inspections[:index], *new, *later)
    return plan.with_group(group.model_copy(update={"inspections": inspections}))


def added_group(amendment: Amendment) -> Group:
    """Gives the group that an amendment adds. Its facts are the group's table, as a plan would have it."""
    return Group.model_validate(amendment.facts)


def moved(plan: Plan, written: Plan, name: str, chamber: str, begun: Collection[str]) -> Plan:
    """With a group in another chamber's queue. `begun` names the groups that have been in a chamber.

    One that has begun goes before all that have not. Any other goes last, unless it returns to its written place.
    """
    behind = [group.name for group in plan.queue(chamber) if group.name not in begun]
    if name not in begun:
        as_written = [group.name for group in written.queue(chamber)]
        followers = as_written[as_written.index(name) + 1 :] if name in as_written else []
        behind = [other for other in behind if other in followers]
    groups = [group for group in plan.groups if group.name != name]
    place = next((index for index, group in enumerate(groups) if group.name in behind), len(groups))
    groups.insert(place, plan.group(name).model_copy(update={"chamber": chamber}))
    return plan.model_copy(update={"groups": tuple(groups)})
