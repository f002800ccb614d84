"""From a campaign's measurements to its life estimate."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from analysis import (
    Caution,
    Climate,
    Estimate,
    Humidity,
    Storage,
    StorageCycle,
    compare_materials,
    estimate_life,
    estimate_lots,
)
from config.messages import message_of
from config.plan import Plan, estimate_faults
from daq.rules.ageing import LONGEST_AGE, age_at
from daq.rules.compounds import lots_by_compound, unlike_compounds_notice
from daq.rules.results import Values
from daq.rules.timeline import Timeline
from daq.services.estimation.exposure_warnings import exposure_cautions
from daq.services.estimation.findings import Findings, LotsFinding
from daq.services.estimation.series import MaterialData, data_of
from daq.text.message import Message

_DAY = timedelta(days=1)
_HOUR = timedelta(hours=1)

SIMULATED = Caution.of("simulated", Message("estimation.simulated"))


def method_of(plan: Plan) -> str:
    """Gives the plan's method, or else the default for its kind of test."""
    return plan.estimate.method or ("coffin-manson" if plan.cycles else "mixed")


def options_of(plan: Plan, material: str) -> dict[str, Any]:
    """Gives the arguments of `estimate_life` and `compare_methods` that follow the series and the limits."""
    settings = plan.estimate
    options: dict[str, Any] = {
        "storage": _storage(plan),
        "method": method_of(plan),
        "reliability": settings.reliability,
        "confidence": settings.confidence,
        "alpha": settings.alpha,
        "tolerance_k": plan.stability.tolerance_k,
        "table": plan.tables_of(material) or None,
    }
    if plan.storage.humidity is not None:
        options["humidity"] = Humidity(100 * plan.storage.humidity, tolerance_percent=plan.stability.tolerance_percent)
    if plan.cycles:
        options |= {"path": settings.path, "frequency_exponent": settings.frequency_exponent}
        options |= {"cord_mm": plan.materials[material].cord_mm, "spacer_mm": plan.materials[material].spacer_mm}
    return options


def estimate_of(plan: Plan, material: str, data: MaterialData) -> Estimate:
    """Fits one material's life, with no warnings but those of the fit."""
    return estimate_life(data.series, data.limits, **options_of(plan, material))


def findings_of(timeline: Timeline, values: Values) -> Findings:
    """Estimates every life. Settings or records that cannot be fitted give none, with a warning `fit-failed`."""
    plan = timeline.plan
    if causes := [*_unusable_settings(plan), *unusable_ages(timeline)]:
        return no_findings(plan, causes)
    try:
        data = {material: data_of(timeline, values, material) for material in plan.materials}
        found = _compared(plan, data)
        lots = tuple(
            _of_lots(timeline, values, compound, names, found) for compound, names in lots_by_compound(plan).items()
        )
    except (ValueError, ArithmeticError) as error:
        return no_findings(plan, [fit_failure(error)])
    cautions = exposure_cautions(timeline)
    if notice := unlike_compounds_notice(plan):
        cautions.append(Caution.of("unlike-compounds", notice))
    return replace(found, lots=lots).with_cautions(last=tuple(cautions))


def no_findings(plan: Plan, causes: list[Message]) -> Findings:
    """Gives every material an estimate without a life, whose warnings `fit-failed` say why."""
    warnings = tuple(Caution.of("fit-failed", cause) for cause in causes)
    failed = Estimate(method_of(plan), None, None, {}, warnings, plan.estimate.reliability, plan.estimate.confidence)
    return Findings(dict.fromkeys(plan.materials, failed))


def _compared(plan: Plan, data: dict[str, MaterialData]) -> Findings:
    """Fits each material. Only the method `mixed` knows the ovens' errors, and so can give ratios."""
    if len(data) == 1 or method_of(plan) != "mixed":
        return Findings({material: estimate_of(plan, material, own) for material, own in data.items()})
    comparison = compare_materials(
        {material: own.series for material, own in data.items()},
        {material: own.limits for material, own in data.items()},
        **_shared_options(plan),
    )
    estimates = {
        material: estimate_of(plan, material, data[material]) if plan.tables_of(material) else estimate
        for material, estimate in comparison.estimates.items()
    }
    return Findings(estimates, comparison.ratios)


def _of_lots(timeline: Timeline, values: Values, compound: str, lots: tuple[str, ...], found: Findings) -> LotsFinding:
    plan = timeline.plan
    worst = Findings({lot: found.estimates[lot] for lot in lots}).governing_material
    if method_of(plan) != "mixed":
        why = Message("materials.lots-other-method", lot=worst)
    elif any(plan.limits_of(lot) != plan.limits_of(worst) for lot in lots):
        why = Message("materials.lots-unlike-limits", lot=worst)
    else:
        data = {lot: data_of(timeline, values, lot, lots) for lot in lots}
        series = {lot: own.series for lot, own in data.items()}
        tested = estimate_lots(series, data[worst].limits, **_shared_options(plan))
        return LotsFinding(compound, lots, tested.lot, tested.estimate, tested.reason)
    return LotsFinding(compound, lots, worst, found.estimates[worst], Caution.of("lots-not-comparable", why))


def _shared_options(plan: Plan) -> dict[str, Any]:
    options = options_of(plan, next(iter(plan.materials)))
    return {key: value for key, value in options.items() if key not in ("method", "table")}


def fit_failure(error: Exception) -> Message:
    """Says that the fit raised this error."""
    return Message("estimation.fit-failed", error=message_of(error))


def _unusable_settings(plan: Plan) -> list[Message]:
    return [
        Message("estimation.unusable-method", why=why)
        if key == "method"
        else Message("estimation.unusable-number", key=key, why=why)
        for key, why in estimate_faults(plan)
    ]


def unusable_ages(timeline: Timeline) -> list[Message]:
    """Gives a message for each group whose recorded ageing time is too long to be true."""
    return [
        Message("estimation.unusable-age", group=group.name)
        for group in timeline.plan.groups
        if age_at(timeline, group, len(timeline.stays[group.name])) >= LONGEST_AGE
    ]


def _storage(plan: Plan) -> Storage:
    storage = plan.storage
    if storage.seasons:
        return Climate([s.temperature_c for s in storage.seasons], [s.duration / _DAY for s in storage.seasons])
    assert storage.temperature is not None
    if storage.swing_k:
        return StorageCycle(storage.temperature, storage.swing_k, storage.period / _HOUR)
    return storage.temperature
