"""A campaign's status on a terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from daq.faces.terminal.findings import findings_view
from daq.faces.terminal.output import plain_table
from daq.faces.wording.materials import level_names_of
from daq.faces.wording.status import (
    CHAMBER_HEADINGS,
    CYCLE_HEADINGS,
    GROUP_HEADINGS,
    NOT_STORING,
    chamber_rows,
    cycle_rows,
    group_rows,
)
from daq.rules.timeline import Alarm
from daq.services.status import Status
from daq.text import formats

_STATES = {
    "not-started": "not started; start it with `sealbench run`",
    "running": "running",
    "stopped": "THE RUNNER IS STOPPED; nothing is logged until `sealbench run` resumes it",
    "finished": "finished",
}


def status_view(status: Status) -> RenderableType:
    plan = status.timeline.plan
    progress = (
        f"{status.inspections_done} of {plan.planned_inspections} inspections, "
        f"{status.readings:,} of {status.planned_readings:,} readings"
    )
    if status.expected_end:
        end = formats.local_date_and_time(status.expected_end)
        progress += f"; ended {end}" if status.state == "finished" else f"; ends about {end}"
    state = NOT_STORING if status.runner_not_storing and status.state != "finished" else _STATES[status.state]
    title = formats.titled(f"{plan.name}: {state}", status.simulated)
    parts: list[RenderableType] = [Text(title, "bold"), Text(progress), ""]
    if status.notices:
        parts += [*(Text(str(notice), "yellow") for notice in status.notices), ""]
    if status.alarms:
        parts += [*map(alarm_view, status.alarms), ""]
    if status.state != "not-started":
        parts += [plain_table(GROUP_HEADINGS, group_rows(status)), ""]
    if any(stay.cycles for stays in status.timeline.stays.values() for stay in stays):
        parts += [plain_table(CYCLE_HEADINGS, cycle_rows(status.timeline)), ""]
    if status.state in ("running", "stopped"):
        parts += [plain_table(CHAMBER_HEADINGS, chamber_rows(status)), ""]
    names = {name: level_names_of(plan, name, estimate) for name, estimate in status.findings.estimates.items()}
    parts.append(findings_view(status.findings, names))
    if status.readings != status.estimate_readings:
        parts.append(Text(f"This estimate was made when there were {status.estimate_readings:,} readings.", "dim"))
    if status.advice:
        parts += ["", Text.assemble(("Advice: ", "bold"), str(status.advice.message))]
    estimate = status.findings.estimate
    if status.state != "finished" and estimate.guarded_years is not None:
        parts.append(Text("To see which further inspection or oven would help most: sealbench rehearse", "dim"))
    return Group(*parts)


def alarm_view(alarm: Alarm) -> Text:
    seen = f" Acknowledged by {alarm.acknowledged_by}." if alarm.acknowledged_by else ""
    text = f"ALARM since {formats.local_time(alarm.raised.at)}: {alarm.raised.details}{seen}"
    return Text(text, "red" if seen else "bold red")
