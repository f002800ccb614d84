"""From a campaign's measurements to its life estimate."""

from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

from analysis import BendPrior, Caution, Climate, Estimate, Humidity, LifeRatio, Storage, StorageCycle
from config.messages import message_of
from config.plan import Plan, estimate_errors
from daq.rules import procedure
from daq.rules.ageing import LONGEST_AGE, age_at
from daq.rules.compounds import lots_by_compound, unlike_compounds_notice, why_unlike
from daq.rules.results import Values
from daq.rules.stored_seals import stored_results
from daq.rules.timeline import Timeline
from daq.services.estimation.comparing import MaterialData, compare
from daq.services.estimation.disagreement import with_disagreement
from daq.services.estimation.exposure_warnings import exposure_cautions
from daq.services.estimation.findings import Findings
from daq.services.estimation.remaining import stored_pasts, with_remaining
from daq.services.estimation.requirement import with_requirement
from daq.services.estimation.series import series_and_limits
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
        "storage": storage_of(plan),
        "method": method_of(plan),
        "reliability": settings.reliability,
        "confidence": settings.confidence,
        "alpha": settings.alpha,
        "tolerance_k": plan.stability.tolerance_k,
        "table": plan.tables_of(material) or None,
    }
    if settings.bend_prior:
        options["bend_prior"] = BendPrior(**settings.bend_prior)
    if plan.storage.humidity is not None:
        options["humidity"] = Humidity(100 * plan.storage.humidity, tolerance_percent=plan.stability.tolerance_percent)
    if plan.cycles:
        options |= {"path": settings.path, "frequency_exponent": settings.frequency_exponent}
        options |= {"cord_mm": plan.materials[material].cord_mm, "spacer_mm": plan.materials[material].spacer_mm}
    return options


def data_of(timeline: Timeline, values: Values, material: str) -> MaterialData:
    return MaterialData(*series_and_limits(timeline, values, material), options_of(timeline.plan, material))


def is_complete(timeline: Timeline) -> bool:
    """Whether every inspection is done."""
    return all(procedure.inspections_done(timeline, group) >= len(group.inspections) for group in timeline.plan.groups)


def findings_of(timeline: Timeline, values: Values) -> Findings:
    """Estimates every life. Settings or records that cannot be fitted give none, with a warning `fit-failed`.

    The other methods are run as a check only once the campaign is complete, since they would slow every fit.
    """
    plan = timeline.plan
    if causes := [*_unusable_settings(plan), *unusable_ages(timeline)]:
        return no_findings(plan, causes)
    try:
        data = {name: data_of(timeline, values, name) for name in plan.materials}
        found = compare(data, lots_by_compound(plan))
        if is_complete(timeline):
            found = with_disagreement(
                found, {name: own.by_other_methods(found.estimates[name]) for name, own in data.items()}
            )
    except (ValueError, ArithmeticError) as error:
        return no_findings(plan, [fit_failure(error)])
    found = replace(found, ratios=tuple(_with_its_terms(plan, ratio) for ratio in found.ratios))
    found = found.changed(lambda _, estimate: with_requirement(estimate, plan.estimate.required_years))
    return found.changed(partial(_with_stored_seals, timeline)).with_cautions(last=campaign_cautions(timeline))


def _with_stored_seals(timeline: Timeline, material: str | None, estimate: Estimate) -> Estimate:
    own = (each for each in stored_results(timeline) if each.material == material)
    pasts = stored_pasts((each.temperature_c, each.specimen, each.time_d) for each in own)
    return with_remaining(estimate, storage_of(timeline.plan), pasts)


def _with_its_terms(plan: Plan, ratio: LifeRatio) -> LifeRatio:
    why = why_unlike(plan, ratio.first, ratio.second)
    return replace(ratio, warnings=(Caution.of("unlike-terms", why), *ratio.warnings)) if why else ratio


def campaign_cautions(timeline: Timeline) -> tuple[Caution, ...]:
    """Gives the warnings about how the campaign was laid out and how it went, which hold for every material."""
    notice = unlike_compounds_notice(timeline.plan)
    return (*exposure_cautions(timeline), *([Caution.of("unlike-compounds", notice)] if notice else []))


def no_findings(plan: Plan, causes: list[Message]) -> Findings:
    """Gives every material an estimate without a life, whose warnings `fit-failed` say why."""
    warnings = tuple(Caution.of("fit-failed", cause) for cause in causes)
    failed = Estimate(method_of(plan), None, None, {}, warnings, plan.estimate.reliability, plan.estimate.confidence)
    return Findings(dict.fromkeys(plan.materials, failed))


def fit_failure(error: Exception) -> Message:
    """Says that the fit raised this error."""
    return Message("estimation.fit-failed", error=message_of(error))


def _unusable_settings(plan: Plan) -> list[Message]:
    return [
        Message("estimation.unusable-method", why=why)
        if key == "method"
        else Message("estimation.unusable-number", key=key, why=why)
        for key, why in estimate_errors(plan)
    ]


def unusable_ages(timeline: Timeline) -> list[Message]:
    """Gives a message for each group whose recorded ageing time is too long to be true."""
    return [
        Message("estimation.unusable-age", group=group.name)
        for group in timeline.plan.groups
        if age_at(timeline, group, len(timeline.stays[group.name])) >= LONGEST_AGE
    ]


def storage_of(plan: Plan) -> Storage:
    storage = plan.storage
    if storage.seasons:
        return Climate([s.temperature_c for s in storage.seasons], [s.duration / _DAY for s in storage.seasons])
    assert storage.temperature is not None
    if storage.swing_k:
        return StorageCycle(storage.temperature, storage.swing_k, storage.period / _HOUR)
    return storage.temperature
