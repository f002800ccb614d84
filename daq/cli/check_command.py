"""`sealbench check`: the files validated, and the calendar shown and written."""

from datetime import UTC, datetime
from pathlib import Path

from config.errors import InputError
from daq.faces.export.calendar_file import calendar_file
from daq.faces.terminal.calendar import calendar_view, cycles_view, start_view
from daq.faces.terminal.output import terminal
from daq.rules import procedure
from daq.rules.forecast import forecast
from daq.rules.timeline import Timeline
from daq.services.campaign.folder import Folder
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.location import unsafe_place_notice
from daq.services.campaign.opening import ignored_plan_edit, open_records, setup_in_force
from daq.services.planning.readiness import notices, refuse_unusable_instruments
from daq.services.planning.staffing import WEEK, Staffing
from daq.services.planning.start import read_start
from daq.text import formats


def check(folder: Folder, start_text: str | None, ics: Path | None) -> None:
    if ics and ics.suffix.lower() != ".ics":
        raise InputError(f"--ics: {ics} does not end in .ics. Give a file's name, such as calendar.ics.")
    setup = setup_in_force(folder, may_replan=True)
    bench = setup.bench
    hours = setup.bench.working_hours
    refuse_unusable_instruments(bench)
    timeline = Timeline(setup.plan)
    now = datetime.now(UTC)
    if campaign := open_records(folder):
        with campaign:
            timeline = LiveTimeline(campaign.store, setup.plan)
            now = campaign.clock.now()
    plan = timeline.plan
    for name in procedure.chambers_needed(timeline):
        if name not in bench.chambers:
            raise InputError(f'{folder.bench}: has no chamber "{name}", which the campaign needs. Put its table back.')
    under_way = any(timeline.last_step(group.name)[1] for group in plan.groups)
    if start_text is not None and under_way:
        raise InputError("--start: this campaign has begun already. Leave the option out.")
    start = now if start_text is None else read_start(start_text, now, hours)

    screen = terminal()
    title = formats.titled(plan.name, bench.simulation is not None)
    said = [ignored_plan_edit(folder, setup), unsafe_place_notice(folder)]
    screen.print(f"{title}: plan and bench are in order.")
    if appointments := forecast(timeline if under_way else Timeline(plan), start):
        staffing = Staffing(appointments, hours)
        bookings = staffing.bookings()
        if not under_way:
            screen.print(f"The calendar, if it starts {formats.local_date_and_time(start) if start_text else 'now'}:")
        screen.print("", calendar_view(plan, hours, bookings))
        if not under_way and any(booking.out_of_hours for booking in bookings):
            best = staffing.best_start(start, start if start > now + WEEK else now)
            screen.print("", start_view(best, bookings) if best else "The lab is shut for the coming week.", sep="\n")
        if plan.groups[0].cycle:
            screen.print("", cycles_view(plan, bench))
        # Two campaigns of one plan differ in their folder's name.
        identity = f"{folder.path.resolve().name}/{plan.name}"
        path = ics or folder.path / "calendar.ics"
        try:
            path.write_bytes(calendar_file(title, identity, bookings, datetime.now(UTC)))
        except OSError as error:
            said.append(f"{path}: cannot be written ({error.strerror}). Name another place with --ics FILE.")
        else:
            screen.print(f"\nFor Outlook or another calendar, import {path}", soft_wrap=True)
        if not all(each.done for each in appointments):
            said += notices(bench, now, max(each.ends for each in appointments))
    for notice in filter(None, said):
        terminal(stderr=True).print(notice, style="yellow")
