"""A campaign's measurements as the input of `analysis`, material by material."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cache

from analysis import Relative, Series
from analysis.readings import Change, FailureLimit, Scale
from config.group import Group
from config.limits import Limit
from config.properties import Property
from daq.rules import cycles
from daq.rules.ageing import age_at, humidity_at
from daq.rules.common_start import from_a_common_start, has_own_originals, level_from, original_level
from daq.rules.compounds import lots_by_compound
from daq.rules.procedure import BASELINE
from daq.rules.results import MeasurementKey, Values, result_of
from daq.rules.stored_seals import StoredResult, stored_results
from daq.rules.timeline import Timeline
from daq.store.kinds import AmendmentType

_DAY = timedelta(days=1)
_HOUR = timedelta(hours=1)
_SCALES: dict[str, Scale] = {"set": "loss", "retention": "retention", "level": "raw"}


@dataclass(frozen=True)
class Result:
    """A specimen's compression set, force retention or other value at one inspection."""

    group: Group
    specimen: str
    inspection: int
    ageing_time: timedelta
    value: float


def results(timeline: Timeline, values: Values, quantity: str, material: str) -> list[Result]:
    """Gives a result for each aged specimen of a material, leaving out those excluded or without a baseline."""
    plan = timeline.plan
    found = []
    for group in plan.groups:
        specimens = _counted_specimens(timeline, group, material)
        for inspection in range(1, len(timeline.stays[group.name]) + 1):
            keys = (MeasurementKey(specimen, inspection, quantity) for specimen in specimens)
            measured = {key.specimen: result_of(plan, values, key) for key in keys if key in values}
            age = age_at(timeline, group, inspection)
            found += [Result(group, name, inspection, age, each) for name, each in measured.items() if each is not None]
    return found


def series_and_limits(
    timeline: Timeline, values: Values, material: str
) -> tuple[list[Series], dict[str, FailureLimit]]:
    """Gives a series for each of a material's properties that has a limit, and the limits in the series' scales."""
    plan = timeline.plan
    lots = lots_by_compound(plan).get(plan.materials[material].compound or material, (material,))
    all_series = []
    limits = {}
    for name, written in plan.limits_of(material).items():
        measured = plan.limited_property(name)
        limit = as_fitted(written)
        unaged = _unaged(timeline, values, measured, material) if measured.result == "level" else []
        stored = [
            each for each in stored_results(timeline) if (each.material, each.quantity) == (material, measured.name)
        ]
        series = _series(timeline, measured, [*unaged, *results(timeline, values, measured.name, material)], stored)
        if isinstance(limit, Relative | Change) and has_own_originals(series):
            start = original_level(
                _series(timeline, measured, _unaged(timeline, values, measured, lot)) for lot in lots
            )
            assert start is not None
            series = from_a_common_start(series, start, limit)
            limit = level_from(start, limit)
        all_series.append(series)
        limits[name] = limit
    return all_series, limits


def oven_before(timeline: Timeline, group: Group, inspection: int) -> str:
    """Names the chamber that the group came out of for this inspection. The plan names only the latest."""
    stays = timeline.stays[group.name]
    return stays[max(inspection - 1, 0)].chamber if stays else group.chamber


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


def _counted_specimens(timeline: Timeline, group: Group, material: str) -> list[str]:
    excluded = {name for name, amendment in timeline.withdrawn.items() if amendment.change is AmendmentType.EXCLUDE}
    specimens = timeline.plan.specimens_in(group).values()
    return [each.name for each in specimens if each.material == material and each.name not in excluded]


def as_fitted(limit: Limit) -> FailureLimit:
    if limit.kind == "level":
        return limit.value
    return Relative(limit.value) if limit.kind == "relative" else Change(limit.value)


def _unaged(timeline: Timeline, values: Values, measured: Property, material: str) -> list[Result]:
    """Gives the values at the baseline, from which the fit takes the original level and its uncertainty."""
    return [
        Result(group, name, BASELINE, timedelta(), values[key])
        for group in timeline.plan.groups
        for name in _counted_specimens(timeline, group, material)
        if (key := MeasurementKey(name, BASELINE, measured.name)) in values
    ]


def _series(timeline: Timeline, measured: Property, rows: list[Result], stored: Sequence[StoredResult] = ()) -> Series:
    plan = timeline.plan
    extremes = {group.name: extremes_of(timeline, group) for group in plan.groups}
    periods = [row.group.cycle.period / _HOUR for row in rows if row.group.cycle]

    @cache
    def humidity(group_name: str, inspection: int) -> float:
        return humidity_at(timeline, plan.group(group_name), inspection) or 0.0

    humidities = [humidity(row.group.name, row.inspection) for row in rows] if plan.is_humid else []
    return Series(
        measured.limit_name,
        _SCALES[measured.result],
        temperature_c=[extremes[row.group.name][1] for row in rows] + [each.temperature_c for each in stored],
        time_d=[row.ageing_time / _DAY for row in rows] + [each.time_d for each in stored],
        value=[row.value for row in rows] + [each.value for each in stored],
        specimen=[row.specimen for row in rows] + [each.specimen for each in stored],
        group=[row.group.name for row in rows] + [each.store for each in stored],
        low_c=[extremes[row.group.name][0] for row in rows] if periods else None,
        period_h=periods or None,
        oven=[oven_before(timeline, row.group, row.inspection) for row in rows] + [each.store for each in stored],
        humidity_percent=humidities + [each.humidity_percent or 0.0 for each in stored] if plan.is_humid else None,
    )
