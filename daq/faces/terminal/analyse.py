"""What `analyse` shows of one table: how it was understood, and its estimate."""

from rich.console import Group, RenderableType
from rich.rule import Rule
from rich.text import Text

from daq.faces.terminal.estimate import comparison_view, estimate_view, facts_view, groups_views
from daq.faces.terminal.findings import comparison_of_materials, last_guarded
from daq.faces.wording.import_log import level_names_in, result_facts
from daq.services.analyse.estimate import StudyResult
from daq.text.formats import titled


def result_view(result: StudyResult) -> RenderableType:
    """Shows the file's name, how it was understood, each estimate, and what the other methods give."""
    study = result.study
    findings = result.findings
    blocks = [facts_view(result_facts(result))]
    for name, estimate in findings.estimates.items():
        view = estimate_view(estimate, level_names_in(study.materials[name]), with_prior=name == last_guarded(findings))
        blocks += [Group(Text(name, "bold underline"), view) if name else view, *groups_views(estimate)]
        if result.others[name]:
            blocks.append(comparison_view([estimate, *result.others[name]]))
    if len(findings.estimates) > 1:
        blocks.append(comparison_of_materials(findings))
    title = Rule(Text(titled(study.path.name, bool(study.carried.marks))), align="left", style="dim")
    return Group(title, *(Group(block, "") for block in blocks))
