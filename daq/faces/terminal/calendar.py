"""A checked campaign on a terminal: its calendar, the best start, and its cycles."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import groupby

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from config.bench import Bench
from config.hours import WorkingHours
from config.plan import Plan
from config.quantities import format_duration
from daq.faces.terminal.estimate import facts_view
from daq.faces.terminal.output import plain_table
from daq.faces.wording.calendar import aged
from daq.faces.wording.materials import describe_material
from daq.faces.wording.plan import procedure_facts
from daq.rules.forecast import TIME_PER_POINT, TIME_TO_HANDLE
from daq.services.campaign.cycle_profiles import segments_for
from daq.services.planning.check import CheckedCampaign
from daq.services.planning.staffing import Booking, Start
from daq.text import formats

_MAX_ROWS = 200
_MAX_DONE_ROWS = 20  # of inspections that are done, where the listing is cut
_WIDEST_NAME = 12
_WEEKDAY_SUFFICES_WITHIN = timedelta(days=6)


def check_view(checked: CheckedCampaign) -> RenderableType:
    """Shows all that `check` found, but for its notices."""
    plan = checked.plan
    parts: list[RenderableType] = [
        Text(f"{formats.titled(plan.name, checked.simulated)}: plan and bench are in order.")
    ]
    materials = "\n".join(describe_material(*each) for each in plan.materials.items())
    facts = {"Materials" if len(plan.materials) > 1 else "Material": materials, **procedure_facts(plan)}
    parts += ["", facts_view(facts), ""]
    if not checked.bookings:
        return Group(*parts[:-1])
    if checked.chosen_start:
        parts.append(Text(f"The calendar, if it starts {formats.local_date_and_time(checked.chosen_start)}:"))
    elif not checked.under_way:
        parts.append(Text("The calendar, if it starts now:"))
    parts += [_calendar_view(plan, checked.bench.working_hours, checked.bookings)]
    if checked.needs_another_start:
        parts += ["", _start_view(checked.best_start, checked.bookings)]
    if plan.cycles:
        parts += ["", _cycles_view(plan, checked.bench)]
    return Group(*parts)


def _calendar_view(plan: Plan, hours: WorkingHours, bookings: Sequence[Booking]) -> RenderableType:
    appointments = [booking.appointment for booking in bookings]
    begins = appointments[0].begins
    ends = max(each.ends for each in appointments)
    done = sum(each.done for each in appointments)
    size = (
        f"{plan.specimen_count:,} specimens, {plan.planned_inspections:,} inspections after "
        f"the baselines, {plan.planned_readings:,} readings."
    )
    length = formats.span(ends - begins)
    end = formats.local_date_and_time(ends)
    if done == len(appointments):
        lines = [f"{size} It took {length} and ended {end}."]
    else:
        lines = [f"{size} It takes {length} and ends {end}, if each step is done when due. Times are local."]
        lines += ["No operator is needed: the runner reads the load cells."] if plan.rig else _work(hours, bookings)
    return Group(*_listing(plan, bookings), *(part for line in lines for part in ("", Text(line))))


def _start_view(best: Start | None, bookings: Sequence[Booking]) -> RenderableType:
    if best is None:
        return Text("The lab is shut for the coming week.")
    outside = sum(bool(booking.out_of_hours) for booking in bookings)
    if best.out_of_hours >= outside:
        return Text("No other start within a week has fewer out of hours.")
    return Text.assemble(
        (f"Best start within a week: {formats.local_date_and_time(best.at)}", "bold"),
        f", with {best.out_of_hours or 'none'} out of hours.\n",
        f'For its calendar, add: --start "{best.at.astimezone():%Y-%m-%d %H:%M}"',
    )


def _cycles_view(plan: Plan, bench: Bench) -> RenderableType:
    """Shows what each controller is given, which differs from the plan where it counts in whole minutes."""
    lines = []
    for group in plan.groups:
        if group.cycle and group.chamber in bench.chambers:
            up, hot, down, cold = segments_for(bench.chambers[group.chamber].driver, group.cycle)
            rate = group.cycle.swing_k / up.seconds * 60
            planned = group.cycle.ramp_k_per_min
            times = [_exactly(segment.seconds) for segment in (up, hot, down, cold)]
            differs = f" (plan: {planned:g})" if f"{rate:.3g}" != f"{planned:.3g}" else ""
            lines.append([group.name, group.condition, *times, f"{rate:.3g}{differs}"])
    headings = ["Group", "Cycle", "Up", "Hot", "Down", "Cold", "K/min"]
    return Group(
        "The steps that each controller is given, in minutes or minutes:seconds.", plain_table(headings, lines)
    )


def _in_hours(duration: timedelta) -> str:
    return f"{duration / timedelta(hours=1):,.1f} h"


def _exactly(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes}:{rest:02}" if rest else str(minutes)


def _listing(plan: Plan, bookings: Sequence[Booking]) -> Iterator[RenderableType]:
    first = 0
    if len(bookings) > _MAX_ROWS:
        to_come = next((n for n, each in enumerate(bookings) if not each.appointment.done), len(bookings))
        first = max(to_come - _MAX_DONE_ROWS, 0)
    shown = bookings[first : first + _MAX_ROWS]
    table = Table(box=None, pad_edge=False, header_style="dim")
    table.add_column("Begins", no_wrap=True)
    table.add_column("Group", max_width=_WIDEST_NAME, overflow="fold")
    for heading in ("Aged",) if plan.rig else ("Aged", "Measure", "Labour"):
        table.add_column(heading, no_wrap=True)
    table.add_column("", overflow="fold")
    for year, in_year in groupby(shown, key=lambda booking: booking.appointment.begins.astimezone().year):
        table.add_row(Text(str(year), "dim"))
        for booking in in_year:
            table.add_row(*_row(booking))
    yield table
    if len(shown) < len(bookings):
        yield Text(f"These are {len(shown)} of {len(bookings):,}. The calendar file has them all.")


def _row(booking: Booking) -> list[Text]:
    each = booking.appointment
    cells = [formats.local_time(each.begins), each.group.name, aged(each)]
    if each.visits:
        day = "%a" if each.measuring_from - each.begins < _WEEKDAY_SUFFICES_WITHIN else "%d %b"
        cells += [f"{each.measuring_from.astimezone():{day} %H:%M}", "" if each.done else _in_hours(each.hands_on)]
    if each.done:
        return [Text(cell, "dim") for cell in (*cells, "done")]
    marks = []
    if booking.out_of_hours:
        partly = len(booking.out_of_hours) < len(each.visits_to_come)
        first_task = each.visits[booking.out_of_hours[0]].tasks[0].replace("-", " ")
        marks.append(f"out of hours ({first_task})" if partly else "out of hours")
    if booking.collides_with:
        marks.append(f"collides with {booking.collides_with}")
    return [*map(Text, cells), Text("\n".join(marks), "yellow")]


def _work(hours: WorkingHours, bookings: Sequence[Booking]) -> list[str]:
    to_come = [booking for booking in bookings if not booking.appointment.done]
    hands_on = sum((booking.appointment.hands_on for booking in to_come), timedelta())
    visits = sum(len(booking.appointment.visits_to_come) for booking in to_come)
    outside = sum(bool(booking.out_of_hours) for booking in to_come)
    colliding = sum(bool(booking.collides_with) for booking in to_come)
    still = " still to come" if len(to_come) < len(bookings) else ""
    work = (
        f"Hands-on time{still}: {_in_hours(hands_on)} in {visits:,} visits, at {format_duration(TIME_PER_POINT)} a "
        f"point and {format_duration(TIME_TO_HANDLE)} of handling a visit."
    )
    conflicts = (
        f"Of {len(to_come):,} inspections and baselines{still}:\n"
        f"  out of hours: {outside or 'none'} (working hours are {hours})\n"
        f"  colliding:    {colliding or 'none'}"
    )
    return [work, conflicts + (" (two groups need one operator at once, so one must wait)" if colliding else "")]
