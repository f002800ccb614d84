"""The report on a lab's own table."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from analysis import Estimate, Storage
from daq.faces.output import write_report
from daq.faces.report.evidence import Evidence, life_sections, methods_sections
from daq.faces.report.page import Facts, Report, Section, html_of
from daq.services.importer.import_log import Topic
from daq.services.importer.study import Study


def write_study_report(
    out: Path, source: Path, study: Study, storage: Storage, estimates: Sequence[Estimate], facts: Mapping[str, str]
) -> None:
    """Writes the report on a table to `out`. `estimates` begins with that of the chosen method."""
    level_names = {level: str(name) for level, name in study.level_names.items()}
    evidence = Evidence(estimates[0], estimates[1:], study.series, study.limits, level_names, storage)
    advice = "Check this against the file: the result is only as right as this reading of it."
    understood = Section("How the file was understood", [advice, Facts(facts)])
    readings = "; ".join(map(str, study.log.facts.get(Topic.READINGS, ())))
    report = Report(
        name=source.name,
        summary=f"Readings: {readings}." if readings else "From a table of lives.",
        simulated=bool(study.carried.marks),
        verdict=evidence.verdict,
        sections=[*life_sections(evidence), *methods_sections(evidence), understood],
    )
    write_report(out, html_of(report))
