"""The remaining life of seals like a campaign's, from its latest estimate."""

from pathlib import Path

from analysis import Climate
from config.plan import Plan
from daq.services.analyse.options import Given, parse_past
from daq.services.analyse.past import check_past_suits
from daq.services.estimation.findings import Findings
from daq.services.estimation.life import storage_of
from daq.services.estimation.remaining import with_remaining
from daq.services.importer.hints import Hints
from daq.services.importer.import_log import Facts, ImportLog


def remaining_findings(
    findings: Findings, plan: Plan, age: Given, history: Path | Climate | None, hints: Hints
) -> tuple[Findings, Facts]:
    """Adds the remaining life to each estimate, and gives how any file was understood."""
    log = ImportLog()
    past = parse_past(age, history, hints, log)
    storage = storage_of(plan)
    check_past_suits(past, storage)
    findings = findings.changed(lambda _, estimate: with_remaining(estimate, storage, [past] if past else []))
    return findings.with_cautions(last=tuple(log.cautions())), log.facts
