"""Checking a campaign's plan and bench, and working out its calendar. No port is opened and no file is written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from config.bench import Bench
from config.errors import InputError
from config.plan import Plan
from daq.rules import procedure
from daq.rules.compounds import queueing_notice, too_few_temperatures_notice, unlike_compounds_notice
from daq.rules.forecast import forecast
from daq.rules.room import long_conditioning_notice
from daq.rules.timeline import Timeline
from daq.services.campaign.folder import Folder
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.location import unsafe_place_notice
from daq.services.campaign.opening import ignored_plan_edit, open_records, setup_in_force
from daq.services.planning.readiness import bench_notices, refuse_unusable_instruments
from daq.services.planning.staffing import WEEK, Booking, Staffing, Start
from daq.services.planning.start import read_start
from daq.text.message import Message


@dataclass(frozen=True)
class CheckedCampaign:
    """A campaign whose plan and bench are in order, with its calendar."""

    plan: Plan  # as amended
    bench: Bench
    identity: str  # differs between two campaigns of one plan
    under_way: bool
    chosen_start: datetime | None
    bookings: Sequence[Booking]
    best_start: Start | None  # None if no other start is needed, or the lab is shut all week
    notices: Sequence[Message]
    time_left: timedelta  # from the start, or from now, to the end

    @property
    def simulated(self) -> bool:
        return self.bench.simulation is not None

    @property
    def needs_another_start(self) -> bool:
        """Whether the campaign has yet to begin, and has inspections out of hours."""
        return not self.under_way and any(booking.out_of_hours for booking in self.bookings)


def check_campaign(folder: Folder, start_text: str | None = None) -> CheckedCampaign:
    """Checks the folder's files, and works out the calendar from now or from the typed start.

    Raises InputError for whatever would keep the campaign from running.
    """
    setup = setup_in_force(folder, may_replan=True)
    bench = setup.bench
    refuse_unusable_instruments(setup.plan, bench)
    timeline, now = _timeline_and_time(folder, setup.plan)
    plan = timeline.plan
    for name in procedure.chambers_needed(timeline):
        if name not in bench.chambers:
            raise InputError(Message("check.chamber-missing", bench=folder.bench, chamber=name))
    under_way = any(timeline.last_step(group.name)[1] for group in plan.groups)
    if start_text is not None and under_way:
        raise InputError(Message("check.already-begun"))
    chosen_start = None if start_text is None else read_start(start_text, now, bench.working_hours)
    start = chosen_start or now

    appointments = forecast(timeline if under_way else Timeline(plan), start)
    staffing = Staffing(appointments, bench.working_hours)
    notices = [notice for notice in (ignored_plan_edit(folder, setup), unsafe_place_notice(folder)) if notice]
    notices += filter(None, (unlike_compounds_notice(plan), None if under_way else queueing_notice(plan)))
    notices += filter(None, [too_few_temperatures_notice(plan), long_conditioning_notice(plan)])
    if not all(each.done for each in appointments):
        notices += bench_notices(bench, now, max(each.ends for each in appointments))
    checked = CheckedCampaign(
        plan=plan,
        bench=bench,
        identity=f"{folder.path.resolve().name}/{plan.name}",
        under_way=under_way,
        chosen_start=chosen_start,
        bookings=staffing.bookings(),
        best_start=None,
        notices=notices,
        time_left=max([start, *(each.ends for each in appointments)]) - start,
    )
    if not checked.needs_another_start:
        return checked
    earliest = start if start > now + WEEK else now
    return replace(checked, best_start=staffing.best_start(start, earliest))


def _timeline_and_time(folder: Folder, plan: Plan) -> tuple[Timeline, datetime]:
    """Reads the campaign's records and its clock, if it has any."""
    campaign = open_records(folder)
    if campaign is None:
        return Timeline(plan), datetime.now(UTC)
    with campaign:
        return LiveTimeline(campaign.store, plan), campaign.clock.now()
