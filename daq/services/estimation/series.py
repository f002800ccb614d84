"""A campaign's measurements as the input of `analysis`, material by material."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache
from statistics import fmean

from analysis import Relative, Series
from analysis.readings import Change, Scale
from config.group import Group
from config.limits import Limit
from config.properties import Property
from daq.rules import cycles
from daq.rules.ageing import age_at, humidity_at
from daq.rules.procedure import BASELINE
from daq.rules.results import MeasurementKey, Values, result_of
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


@dataclass(frozen=True)
class MaterialData:
    """A series for each of a material's properties that has a limit, and those limits in the series' own scales."""

    series: list[Series]
    limits: dict[str, float | Relative | Change]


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


def data_of(timeline: Timeline, values: Values, material: str, beside: Collection[str] = ()) -> MaterialData:
    """Gives what one material's life is estimated from. The lots `beside` it get the same scale and limits."""
    data = MaterialData([], {})
    for name, limit in timeline.plan.limits_of(material).items():
        measured = timeline.plan.limited_property(name)
        rows = results(timeline, values, measured.name, material)
        data.limits[name] = _as_fitted(limit)
        if measured.result == "level" and (measured.destructive or limit.kind == "level"):
            rows = [*_unaged(timeline, values, measured, material), *rows]
        elif measured.result == "level":
            unaged = [row for each in beside or [material] for row in _unaged(timeline, values, measured, each)]
            if unaged:
                start = fmean(row.value for row in unaged)
                data.limits[name] = limit.level(start)
                rows = _from_a_common_start(rows, {row.specimen: row.value for row in unaged}, start, limit)
            else:
                rows = []
        data.series.append(_series(timeline, measured, rows))
    return data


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


def _as_fitted(limit: Limit) -> float | Relative | Change:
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


def _from_a_common_start(rows: list[Result], originals: dict[str, float], start: float, limit: Limit) -> list[Result]:
    """Restates each specimen's values as if it had begun at `start`.

    New specimens can differ by more than they will ever change, as they do in mass.
    """

    def restated(row: Result) -> float:
        new = originals[row.specimen]
        return start * row.value / new if limit.kind == "relative" else start + row.value - new

    return [replace(row, value=restated(row)) for row in rows if originals.get(row.specimen)]


def _series(timeline: Timeline, measured: Property, rows: list[Result]) -> Series:
    plan = timeline.plan
    extremes = {group.name: extremes_of(timeline, group) for group in plan.groups}
    periods = [row.group.cycle.period / _HOUR for row in rows if row.group.cycle]

    @cache
    def humidity(group_name: str, inspection: int) -> float:
        return humidity_at(timeline, plan.group(group_name), inspection) or 0.0

    return Series(
        measured.limit_name,
        _SCALES[measured.result],
        temperature_c=[extremes[row.group.name][1] for row in rows],
        time_d=[row.ageing_time / _DAY for row in rows],
        value=[row.value for row in rows],
        specimen=[row.specimen for row in rows],
        group=[row.group.name for row in rows],
        low_c=[extremes[row.group.name][0] for row in rows] if periods else None,
        period_h=periods or None,
        oven=[oven_before(timeline, row.group, row.inspection) for row in rows],
        humidity_percent=[humidity(row.group.name, row.inspection) for row in rows] if plan.is_humid else None,
    )
