"""Materials, their limits and how their lives compare, in words and tables."""

from analysis import Estimate
from analysis.comparisons import LifeRatio
from analysis.rounding import round_down
from config.limits import Limit
from config.materials import Material
from config.plan import Plan
from config.properties import Property
from daq.faces.wording.estimate import (
    Figures,
    LevelNames,
    bound_years,
    life_row,
    lives_figures,
    per_cent,
    warning_text,
    years,
)
from daq.services.estimation.findings import Findings, LotsFinding

_SHAPES = {"ring": "cord", "button": "buttons", "dumb-bell": "dumb-bells", "other": "specimens"}


def describe_material(name: str, material: Material) -> str:
    """Names a material with its lot, and the shape and clamping of its specimens."""
    lot = f" (lot {material.lot})" if material.lot else ""
    if not material.is_compressed:
        return f"{name}{lot}, {'rings' if material.shape == 'ring' else _SHAPES[material.shape]}"
    return f"{name}{lot}, {material.cord_mm:g} mm {_SHAPES[material.shape]} squeezed to {material.spacer_mm:.4g} mm"


def describe_limit(measured: Property, limit: Limit) -> str:
    if measured.result != "level":
        return f"{measured.limit_name} {per_cent(limit.value)}"
    if limit.kind == "relative":
        return f"{measured.label} {per_cent(limit.value)} of the original"
    return f"{measured.label} {limit.value:{'+' if limit.kind == 'change' else ''}g} {measured.unit}"


def level_names_of(plan: Plan, material: str, estimate: Estimate) -> LevelNames:
    """Names an estimate's limits as the plan has them. The fit may have been given a level in place of a change."""
    found = estimate.parameters.get("properties", {})
    return {
        (name, found.get(name, {}).get("limit", limit.value)): describe_limit(plan.limited_property(name), limit)
        for name, limit in plan.limits_of(material).items()
    }


def materials_figures(findings: Findings) -> Figures:
    """Tabulates the life of each material, and of each compound whose lots are pooled."""
    pooled = {f"{each.compound}, lots pooled": each.estimate for each in findings.lots if each.worst is None}
    rows = [life_row(name, each) for name, each in {**findings.estimates, **pooled}.items()]
    return lives_figures("Material", rows)


def comparisons_in_words(findings: Findings) -> list[str]:
    """Gives a paragraph for each ratio of lives that there is, and for each compound with lots."""
    ratios = [_describe_ratio(each) for each in findings.ratios if each.ratio is not None]
    return [*ratios, *map(_describe_lots, findings.lots)]


def _describe_ratio(found: LifeRatio) -> str:
    assert found.ratio and found.lower and found.upper
    longer, shorter, ratio, lower, upper = (
        (found.first, found.second, found.ratio, found.lower, found.upper)
        if found.ratio >= 1
        else (found.second, found.first, 1 / found.ratio, 1 / found.upper, 1 / found.lower)
    )
    interval = f"{round_down(lower, '.2f'):.2f} to {-round_down(-upper, '.2f'):.2f}"
    sentences = [
        f"{longer} lasts {ratio:.2f} times as long as {shorter} ({per_cent(found.confidence)} interval: {interval}).",
        *([] if lower > 1 else ["The data do not show which of the two lasts longer."]),
        *map(warning_text, found.warnings),
    ]
    return " ".join(sentences)


def _describe_lots(found: LotsFinding) -> str:
    life = found.estimate.life_years
    lower = found.estimate.lower_years
    guarded = found.estimate.guarded_years
    result = ""
    if life and lower:
        both = "" if guarded is None else f" and a guarded bound of {bound_years(guarded)}"
        result = f" Its life is {years(life)}, with a lower bound of {bound_years(lower)}{both}."
    return f"{found.compound}, in lots {', '.join(found.lots)}: {warning_text(found.reason)}{result}"
