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
        parts += [Text(material, "bold underline"), estimate_view(own, level_names[material]), ""]
    if any(estimate.life_years for estimate in estimates.values()):
        parts += [comparison_of_materials(findings), ""]
    return Group(*parts, warnings_view(shared)) if shared else Group(*parts[:-1])


def comparison_of_materials(findings: Findings) -> RenderableType:
    paragraphs = (part for text in comparisons_in_words(findings) for part in ("", Text(text)))
    return Group(figures_table(materials_figures(findings)), *paragraphs)
