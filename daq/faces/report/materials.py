"""The parts of a report that hold for each of its materials, and how their lives compare."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from daq.faces.report.evidence import Evidence
from daq.faces.report.page import Block, Facts, Section, Table
from daq.faces.report.verdict import Verdict
from daq.faces.wording.bounds import bound_to_go_by
from daq.faces.wording.estimate import bound_years
from daq.faces.wording.materials import comparisons_in_words, materials_figures
from daq.services.estimation.findings import Findings


def governing_verdict(findings: Findings, evidence: Mapping[str, Evidence]) -> Verdict:
    """Gives the verdict on the material with the lowest bound, and names that if there are others."""
    material = findings.governing_material
    verdict = evidence[material].verdict
    if len(evidence) == 1:
        return verdict
    why = "has the lowest bound" if findings.estimate.lower_years else "has no bound"
    question = {"Material": f"{material}, which {why}; the others follow"}
    guarded = {name: each.guarded_years for name, each in findings.estimates.items() if each.guarded_years is not None}
    if material in guarded and guarded[least := min(guarded, key=guarded.__getitem__)] < guarded[material]:
        question["Material"] = (
            f"{material}, which has the lowest lower bound; {least} has the lowest guarded bound, "
            f"{bound_years(guarded[least])}"
        )
    for lots in findings.lots:
        if material in lots.lots and lots.worst is None and (pooled_years := bound_to_go_by(lots.estimate)):
            bound = (
                f"{'bound' if lots.estimate.guarded_years is None else 'guarded bound'}, {bound_years(pooled_years)}"
            )
            question["Lots"] = f"They age alike, so {lots.compound} as a whole may go by their pooled {bound}"
    return replace(verdict, question={**question, **verdict.question})


def comparison_sections(findings: Findings, evidence: Mapping[str, Evidence]) -> list[Section]:
    """Sets the materials side by side, and gives the verdict on each that does not stand at the top."""
    if len(evidence) == 1:
        return []
    blocks: list[Block] = [Table(*materials_figures(findings), figures=True), *comparisons_in_words(findings)]
    sections = [Section("Materials side by side", blocks)]
    at_the_top = evidence[findings.governing_material].verdict.warnings
    for material, own in evidence.items():
        if material != findings.governing_material:
            verdict = own.verdict
            repeated = sum(warning in at_the_top for warning in verdict.warnings)
            facts = Facts({**verdict.in_brief, "Warnings": f"{repeated} of those at the top" if repeated else ""})
            further = [f"Warning: {warning}" for warning in verdict.warnings if warning not in at_the_top]
            sections.append(Section(f"Storage life: {material}", [facts, verdict.guidance, *further]))
    return sections


def for_each_material(evidence: Mapping[str, Evidence], make: Callable[[Evidence], list[Section]]) -> list[Section]:
    return [
        replace(section, title=f"{section.title}: {material}") if len(evidence) > 1 else section
        for material, own in evidence.items()
        for section in make(own)
    ]
