"""From a campaign's measurements to its life estimate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

from analysis import Caution, Climate, Estimate, Series, Storage, StorageCycle, estimate_life
from config.group import Group
from config.messages import message_of
from config.plan import Plan, Quantity, estimate_faults
from daq.rules import cycles
from daq.rules.ageing import LONGEST_AGE, age_at
from daq.rules.procedure import BASELINE
from daq.rules.timeline import Timeline
from daq.services.campaign.measurements import MeasurementKey, change_of
from daq.services.estimation.exposure_warnings import exposure_cautions
from daq.store.kinds import AmendmentType
from daq.text.message import Message

_DAY = timedelta(days=1)
_HOUR = timedelta(hours=1)

QUANTITY_OF: dict[str, Quantity] = {"set": "thickness", "force": "force"}
SIMULATED = Caution.of("simulated", Message("estimation.simulated"))


@dataclass(frozen=True)
class Result:
    """A specimen's compression set or force retention at one inspection."""

    group: Group
    specimen: str
    inspection: int
    ageing_time: timedelta
    value: float


def results(timeline: Timeline, values: Mapping[MeasurementKey, float], quantity: Quantity) -> list[Result]:
    """Gives a result for each specimen at each inspection, leaving out those excluded or without a baseline."""
    plan = timeline.plan
    found = []
    excluded = {name for name, amendment in timeline.withdrawn.items() if amendment.change is AmendmentType.EXCLUDE}
    for group in plan.groups:
        specimens = [s for s in plan.specimens_of(group) if s not in excluded and (s, BASELINE, quantity) in values]
        for inspection in range(1, len(timeline.stays[group.name]) + 1):
            age = age_at(timeline, group, inspection)
            for specimen in specimens:
                new = values[MeasurementKey(specimen, BASELINE, quantity)]
                now = values.get(MeasurementKey(specimen, inspection, quantity))
                if now is not None:
                    found.append(Result(group, specimen, inspection, age, change_of(plan, quantity, new, now)))
    return found


def method_of(plan: Plan) -> str:
    """Gives the plan's method, or else the default for its kind of test."""
    return plan.estimate.method or ("coffin-manson" if plan.groups[0].cycle else "mixed")


def series_of(timeline: Timeline, values: Mapping[MeasurementKey, float]) -> list[Series]:
    """Gives the input of `analysis`: a series for each property that has a limit."""
    return [
        _series(timeline, name, results(timeline, values, QUANTITY_OF[name])) for name in timeline.plan.limits.levels
    ]


def question_of(plan: Plan) -> dict[str, Any]:
    """Gives the arguments of `estimate_life` and `compare_methods` that follow the series."""
    settings = plan.estimate
    question: dict[str, Any] = {
        "limits": plan.limits.levels,
        "storage": _storage(plan),
        "method": method_of(plan),
        "reliability": settings.reliability,
        "confidence": settings.confidence,
        "alpha": settings.alpha,
        "tolerance_k": plan.stability.tolerance_k,
        "table": plan.limits.tables or None,
    }
    if plan.groups[0].cycle:
        question |= {"path": settings.path, "frequency_exponent": settings.frequency_exponent}
        question |= {"cord_mm": plan.seal.cord_mm, "spacer_mm": plan.seal.spacer_mm}
    return question


def estimate(timeline: Timeline, values: Mapping[MeasurementKey, float]) -> Estimate:
    """Estimates the life. Settings or records that cannot be fitted give none, with a warning `fit-failed`."""
    plan = timeline.plan
    causes = [*_unusable_settings(plan), *unusable_ages(timeline)]
    if not causes:
        try:
            found = estimate_life(series_of(timeline, values), **question_of(plan))
        except (ValueError, ArithmeticError) as error:
            causes = [fit_failure(error)]
        else:
            return with_cautions(found, exposure_cautions(timeline))
    warnings = tuple(Caution.of("fit-failed", cause) for cause in causes)
    return Estimate(method_of(plan), None, None, {}, warnings, plan.estimate.reliability, plan.estimate.confidence)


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


def with_cautions(estimate: Estimate, cautions: list[Caution]) -> Estimate:
    return replace(estimate, warnings=(*estimate.warnings, *cautions))


def _series(timeline: Timeline, name: str, rows: list[Result]) -> Series:
    extremes = {group.name: extremes_of(timeline, group) for group in timeline.plan.groups}
    periods = [row.group.cycle.period / _HOUR for row in rows if row.group.cycle]
    return Series(
        name,
        "loss" if name == "set" else "retention",
        temperature_c=[extremes[row.group.name][1] for row in rows],
        time_d=[row.ageing_time / _DAY for row in rows],
        value=[row.value for row in rows],
        specimen=[row.specimen for row in rows],
        group=[row.group.name for row in rows],
        low_c=[extremes[row.group.name][0] for row in rows] if periods else None,
        period_h=periods or None,
        oven=[oven_before(timeline, row.group, row.inspection) for row in rows],
    )


def oven_before(timeline: Timeline, group: Group, inspection: int) -> str:
    """Names the chamber that the group came out of for this inspection. The plan names only the latest."""
    return timeline.stays[group.name][inspection - 1].chamber


def extremes_of(timeline: Timeline, group: Group) -> tuple[float, float]:
    """Gives the lowest and highest temperature: as planned, unless the log shows a cycle that missed them."""
    if group.cycle is None:
        return group.high_c, group.high_c
    made = cycles.achieved(timeline, group)
    tolerance_k = timeline.plan.stability.tolerance_k
    low_c, high_c = (
        planned if reached is None or abs(reached - planned) <= tolerance_k else round(reached, 1)
        for planned, reached in ((group.cycle.low_c, made.low_c), (group.cycle.high_c, made.high_c))
    )
    return low_c, high_c


def _storage(plan: Plan) -> Storage:
    storage = plan.storage
    if storage.seasons:
        return Climate([s.temperature_c for s in storage.seasons], [s.duration / _DAY for s in storage.seasons])
    assert storage.temperature is not None
    if storage.swing_k:
        return StorageCycle(storage.temperature, storage.swing_k, storage.period / _HOUR)
    return storage.temperature
