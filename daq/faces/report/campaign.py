"""The report on a campaign, at whatever stage it is."""

from dataclasses import replace

from analysis import Caution, Estimate, compare_methods
from config.quantities import format_duration
from daq.faces.report.evidence import Evidence, life_sections, methods_sections
from daq.faces.report.history import history_sections
from daq.faces.report.incidents import alarms_section, departures_section
from daq.faces.report.instruments import instruments_section
from daq.faces.report.log_summary import LogSummary
from daq.faces.report.page import Block, Listing, Report, Section, Table, when
from daq.faces.report.temperatures import temperature_section
from daq.faces.report.verdict import Verdict
from daq.faces.wording.estimate import per_cent
from daq.rules import procedure
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.opening import last_record_time, open_records
from daq.services.estimation import life
from daq.services.estimation.series import data_of
from daq.services.status import Status, read_status, status_of
from daq.store.records import Temperature

_STANDINGS = {
    "not-started": "This campaign has not started.",
    "running": "Interim report: the campaign is still running, and the result will change.",
    "stopped": "Interim report: the campaign is not finished, and its runner is stopped.",
    "finished": "",
}


def campaign_report(folder: Folder) -> Report:
    """Makes the report on the campaign in a folder, whether it has started or not."""
    campaign = open_records(folder)
    if campaign is None:
        return unstarted_report(folder, read_status(folder))
    with campaign:
        return report_of(campaign, status_of(campaign), LogSummary())


def unstarted_report(folder: Folder, status: Status) -> Report:
    evidence = _evidence(status.timeline, {})
    return _report(status, evidence.verdict, [_plan_section(status, folder.read_setup().plan_text)])


def report_of(campaign: Campaign, status: Status, log: LogSummary) -> Report:
    """Makes the report on an open campaign. A `log` kept from an earlier report reads only the new samples."""
    store = campaign.store
    head = store.latest(Temperature)
    values = Measurements(store, campaign.setup.plan).values
    timeline = campaign.timeline()  # last, so that it explains every sample and reading above
    log.catch_up(store, timeline, head)
    evidence = _evidence(timeline, values)
    now = last_record_time(store)
    instruments, overdue = instruments_section(store, timeline, now)
    sections = [
        *life_sections(evidence),
        *history_sections(store, evidence, now),
        *methods_sections(evidence),
        temperature_section(store, timeline, log, now),
        alarms_section(store),
        instruments,
        departures_section(store),
        _plan_section(status, campaign.setup.plan_text),
    ]
    return _report(status, replace(evidence.verdict, warnings=[*evidence.verdict.warnings, *overdue]), sections)


def summary_of(status: Status) -> str:
    plan = status.timeline.plan
    name, material = next(iter(plan.materials.items()))
    text = (
        f"{name}, {material.cord_mm:g} mm cord squeezed to {material.spacer_mm:.4g} mm. "
        f"{plan.specimen_count} specimens, "
        f"{status.inspections_done} of {plan.planned_inspections} inspections, {status.readings:,} readings"
    )
    if status.expected_end:
        end = when(status.expected_end)
        text += f"; ended {end}" if status.state == "finished" else f"; ends about {end}"
    return f"{text}."


def alarms_in_words(status: Status) -> list[str]:
    return [
        f"Alarm since {when(alarm.raised.at)}: {alarm.raised.details}"
        + (f" Acknowledged by {alarm.acknowledged_by}." if alarm.acknowledged_by else "")
        for alarm in status.alarms
    ]


def _report(status: Status, verdict: Verdict, sections: list[Section]) -> Report:
    return Report(
        name=status.timeline.plan.name,
        summary=summary_of(status),
        simulated=status.simulated,
        verdict=verdict,
        sections=sections,
        standing=_STANDINGS[status.state],
        alarms=alarms_in_words(status),
        advice=str(status.advice.message) if status.advice else "",
    )


def _evidence(timeline: Timeline, values: dict[MeasurementKey, float]) -> Evidence:
    """Fits the life afresh, so that figures and plots are of the same readings even while the runner is down."""
    material = next(iter(timeline.plan.materials))
    data = data_of(timeline, values, material)
    series = data.series
    question = {"limits": data.limits, **life.options_of(timeline.plan, material)}
    try:
        estimate = life.findings_of(timeline, values).estimate
        # Where the chosen method withholds a life, another's number would only tempt.
        others = compare_methods(series, **question) if estimate.life_years is not None else []
    except ValueError as error:
        failure = Caution.of("fit-failed", life.fit_failure(error))
        estimate = Estimate(question["method"], None, None, warnings=(failure,))
        others = []
    limits = question["limits"]
    names = {(name, level): f"{name} {per_cent(level)}" for name, level in limits.items()}
    return Evidence(estimate, others, series, limits, names, question["storage"])


def _plan_section(status: Status, plan_text: str) -> Section:
    timeline = status.timeline
    rows = [
        [
            group.name,
            group.condition,
            group.chamber,
            f"{procedure.inspections_done(timeline, group)} of {len(group.inspections)}",
            ", ".join(format_duration(age).replace(" ", "\N{NO-BREAK SPACE}") for age in group.inspections),
        ]
        for group in timeline.plan.groups
    ]
    blocks: list[Block] = [
        Table(["Group", "Held at", "Chamber", "Done", "Inspections, as amended"], rows),
        Listing("The plan as it was written", plan_text.strip()),
    ]
    return Section("Plan", blocks)
