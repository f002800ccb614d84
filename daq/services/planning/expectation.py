"""The guarded bound to expect of a plan, without simulating it. For ranking plans: the shares run a little high."""

from collections.abc import Iterable
from datetime import timedelta

from analysis.outlook import Outlook, PlannedGroup
from config.group import Group
from config.plan import Plan
from daq.services.estimation.comparing import MaterialData
from daq.services.planning.assumptions import Assumptions
from daq.services.planning.thinning import thinned

DAY = timedelta(days=1)
PAST_THE_LIMIT = 4.0  # times the time to the limit. Beyond it, the curve says little of a seal that is still sound

_PILOT_TRIES = 3


def outlook_of(data: MaterialData) -> Outlook | None:
    """Gives None if the readings give no life."""
    options = {key: value for key, value in data.options.items() if key not in ("method", "table")}
    try:
        return Outlook.of(data.series, data.limits, **options)
    except (ValueError, ArithmeticError):  # the campaign's own estimate names the cause
        return None


def assumed_outlook(assumed: Assumptions, pilot: Plan, seed: int) -> Outlook | None:
    """Learns a simulated rubber from a run of the pilot plan. Gives None if that plan gives no life."""
    small = thinned(pilot)
    outlooks = (outlook_of(assumed.pilot(small, seed + attempt)) for attempt in range(_PILOT_TRIES))
    return next(filter(None, outlooks), None)


def as_planned(plan: Plan, group: Group) -> PlannedGroup:
    times_d = [age / DAY for age in group.inspections]
    specimens = group.specimens or plan.specimens.number
    return PlannedGroup(group.name, group.chamber, group.high_c, times_d, specimens, group.humidity_percent)


def groups_with(plan: Plan, material: str) -> Iterable[Group]:
    return (group for group in plan.groups if group.inspections and material in plan.materials_of(group))


def expected_guarded(outlook: Outlook, plan: Plan, material: str) -> float:
    """Gives the guarded bound as a share of the life, or 0 where there would be none."""
    return outlook.expected([as_planned(plan, group) for group in groups_with(plan, material)]).guarded_ratio


def without_dropped_groups(plan: Plan) -> Plan:
    return plan.model_copy(update={"groups": tuple(group for group in plan.groups if group.inspections)})
