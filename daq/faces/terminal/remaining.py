"""The remaining life of seals like a campaign's, on a terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from daq.faces.terminal.estimate import facts_view
from daq.faces.terminal.findings import findings_view
from daq.faces.wording.estimate import storage_in_words
from daq.faces.wording.import_log import facts_in_words
from daq.faces.wording.materials import level_names_of
from daq.services.estimation.findings import Findings
from daq.services.estimation.life import storage_of
from daq.services.importer.import_log import Facts
from daq.services.status import Status
from daq.text.formats import titled


def remaining_view(status: Status, findings: Findings, history: Facts) -> RenderableType:
    """Shows how the history was understood, and each estimate with what is left of it."""
    plan = status.timeline.plan
    standing = "" if status.state == "finished" else ": not finished, so the result will change"
    stored = storage_in_words(storage_of(plan), plan.storage.humidity and round(100 * plan.storage.humidity, 6))
    names = {name: level_names_of(plan, name, estimate) for name, estimate in findings.estimates.items()}
    return Group(
        Text(titled(plan.name + standing, status.simulated), "bold"),
        facts_view({**facts_in_words(history), "Stored": stored}),
        "",
        findings_view(findings, names),
    )
