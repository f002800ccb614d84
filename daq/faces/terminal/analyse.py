"""What `analyse` shows of one table: how it was understood, and its estimate."""

from rich.console import Group, RenderableType
from rich.rule import Rule
from rich.text import Text

from daq.faces.terminal.estimate import comparison_view, estimate_view, facts_view, groups_views
from daq.faces.wording.import_log import result_facts
from daq.services.analyse.estimate import StudyResult
from daq.text.formats import titled


def result_view(result: StudyResult) -> RenderableType:
    """Shows the file's name, how it was understood, the estimate, and what the other methods give."""
    study = result.study
    level_names = {level: str(name) for level, name in study.level_names.items()}
    blocks = [
        facts_view(result_facts(result)),
        estimate_view(result.estimate, level_names),
        *groups_views(result.estimate),
    ]
    if result.others:
        blocks.append(comparison_view([result.estimate, *result.others]))
    title = Rule(Text(titled(study.path.name, bool(study.carried.marks))), align="left", style="dim")
    return Group(title, *(Group(block, "") for block in blocks))
