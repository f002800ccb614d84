"""The lives of one material or of several on a terminal."""

from collections.abc import Mapping
from dataclasses import replace

from rich.console import Group, RenderableType
from rich.text import Text

from daq.faces.terminal.estimate import estimate_view, figures_table, warnings_view
from daq.faces.wording.estimate import LevelNames
from daq.faces.wording.materials import comparisons_in_words, materials_figures
from daq.services.estimation.findings import Findings


def findings_view(findings: Findings, level_names: Mapping[str, LevelNames]) -> RenderableType:
    """Shows each material's estimate, and then how they compare. A warning that all have is shown once."""
    if len(findings.estimates) == 1:
        return estimate_view(findings.estimate, level_names[findings.governing_material])
    estimates = findings.estimates
    shared = [each for each in findings.estimate.warnings if all(each in e.warnings for e in estimates.values())]
    parts: list[RenderableType] = []
    for material, estimate in estimates.items():
        own = replace(estimate, warnings=tuple(each for each in estimate.warnings if each not in shared))
        view = estimate_view(own, level_names[material], with_prior=material == last_guarded(findings))
        parts += [Text(material, "bold underline"), view, ""]
    if any(estimate.life_years for estimate in estimates.values()):
        parts += [comparison_of_materials(findings), ""]
    return Group(*parts, warnings_view(shared)) if shared else Group(*parts[:-1])


def last_guarded(findings: Findings) -> str | None:
    """Names the last material with a guarded bound, under which the prior of all of them is stated."""
    return next(
        (name for name, each in reversed([*findings.estimates.items()]) if each.guarded_years is not None), None
    )


def comparison_of_materials(findings: Findings) -> RenderableType:
    paragraphs = (part for text in comparisons_in_words(findings) for part in ("", Text(text)))
    return Group(figures_table(materials_figures(findings)), *paragraphs)
