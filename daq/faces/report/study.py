"""The report on a lab's own table."""

from pathlib import Path

from daq.faces.output import write_report
from daq.faces.report.evidence import Evidence, life_sections, methods_sections
from daq.faces.report.materials import comparison_sections, for_each_material, governing_verdict
from daq.faces.report.page import Facts, Report, Section, html_of
from daq.faces.wording.import_log import level_names_in, result_facts
from daq.services.analyse.estimate import StudyResult
from daq.services.importer.import_log import Topic


def write_study_report(out: Path, result: StudyResult) -> None:
    study = result.study
    findings = result.findings
    evidence = {
        name: Evidence(
            findings.estimates[name],
            result.others[name],
            material.series,
            material.limits,
            level_names_in(material),
            result.storage,
            result.humidity_percent,
        )
        for name, material in study.materials.items()
    }
    advice = "Check this against the file: the result is only as right as this reading of it."
    readings = "; ".join(map(str, study.log.facts.get(Topic.READINGS, ())))
    report = Report(
        name=study.path.name,
        summary=f"Readings: {readings}." if readings else "From a table of lives.",
        simulated=bool(study.carried.marks),
        verdict=governing_verdict(findings, evidence),
        sections=[
            *comparison_sections(findings, evidence),
            *for_each_material(evidence, life_sections),
            *for_each_material(evidence, methods_sections),
            Section("How the file was understood", [advice, Facts(result_facts(result))]),
        ],
    )
    write_report(out, html_of(report))
