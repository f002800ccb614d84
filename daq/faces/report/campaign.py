"""The report on a campaign, at whatever stage it is."""

from dataclasses import replace

from config.quantities import format_duration
from daq.faces.report.evidence import Evidence, life_sections, methods_sections
from daq.faces.report.history import history_sections
from daq.faces.report.incidents import alarms_section, departures_section
from daq.faces.report.instruments import instruments_section
from daq.faces.report.log_summary import LogSummary
from daq.faces.report.materials import comparison_sections, for_each_material, governing_verdict
from daq.faces.report.page import Block, Facts, Listing, Report, Section, Table, when
from daq.faces.report.results import results_sections
from daq.faces.report.temperatures import temperature_section
from daq.faces.report.verdict import Verdict
from daq.faces.wording.materials import describe_material, level_names_of
from daq.faces.wording.plan import procedure_facts
from daq.rules import procedure
from daq.rules.results import MeasurementKey
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.folder import Folder
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.opening import last_record_time, open_records
from daq.services.estimation import life
from daq.services.estimation.disagreement import with_disagreement
from daq.services.estimation.findings import Findings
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
    verdict = governing_verdict(*_evidence(status.timeline, {}))
    return _report(status, verdict, [_plan_section(status, folder.read_setup().plan_text)])


def report_of(campaign: Campaign, status: Status, log: LogSummary) -> Report:
    """Makes the report on an open campaign. A `log` kept from an earlier report reads only the new samples."""
    store = campaign.store
    head = store.latest(Temperature)
    values = Measurements(store, campaign.setup.plan).values
    timeline = campaign.timeline()  # last, so that it explains every sample and reading above
    log.catch_up(store, timeline, head)
    findings, evidence = _evidence(timeline, values)
    verdict = governing_verdict(findings, evidence)
    now = last_record_time(store)
    instruments, overdue = instruments_section(store, timeline, now)
    sections = [
        *comparison_sections(findings, evidence),
        *for_each_material(evidence, life_sections),
        *results_sections(timeline, values),
        *history_sections(store, evidence[findings.governing_material], now, of_several=len(evidence) > 1),
        *for_each_material(evidence, methods_sections),
        temperature_section(store, timeline, log, now),
        alarms_section(store),
        instruments,
        departures_section(store),
        _plan_section(status, campaign.setup.plan_text),
    ]
    return _report(status, replace(verdict, warnings=[*verdict.warnings, *overdue]), sections)


def summary_of(status: Status) -> str:
    plan = status.timeline.plan
    text = (
        f"{'; '.join(describe_material(*each) for each in plan.materials.items())}. "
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


def _evidence(timeline: Timeline, values: dict[MeasurementKey, float]) -> tuple[Findings, dict[str, Evidence]]:
    """Fits the lives afresh, so that figures and plots are of the same readings even while the runner is down."""
    plan = timeline.plan
    findings = life.findings_of(timeline, values)
    units = {name: measured.unit for name, measured in plan.properties.items()}
    all_data = {material: life.data_of(timeline, values, material) for material in findings.estimates}
    others = {material: data.by_other_methods(findings.estimates[material]) for material, data in all_data.items()}
    findings = with_disagreement(findings, others)
    evidence = {}
    for material, estimate in findings.estimates.items():
        data = all_data[material]
        evidence[material] = Evidence(
            estimate,
            others[material],
            data.series,
            data.limits,
            level_names_of(plan, material, estimate),
            data.options["storage"],
            plan.storage.humidity and round(100 * plan.storage.humidity, 6),
            units,
        )
    return findings, evidence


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
    labels = list(timeline.former_labels.items())
    blocks: list[Block] = [
        Facts(procedure_facts(timeline.plan)),
        Table(["Group", "Held at", "Chamber", "Done", "Inspections, as amended"], rows),
        *([Table(["Specimen", "In the table"], labels, "Specimens renamed at the import")] if labels else []),
        Listing("The plan as it was written", plan_text.strip()),
    ]
    return Section("Plan", blocks)
