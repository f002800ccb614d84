"""A series and its limits checked, and turned into the data that every method works on."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from analysis._arrays import Floats, count, label, mean_by
from analysis._degradation import DegradationData, ScaleTransform
from analysis._ovens import pool_by_oven
from analysis.messages import Message
from analysis.readings import LONGEST_AGEING_D, Change, FailureLimit, Relative, Series, check_test_temperature

MAX_READINGS = 50_000
MAX_GROUPS = 60
_FRACTION_RANGE = (-2.0, 3.0)
_MAX_MAGNITUDE = 1e30
_TIME_RANGE_D = (1e-8, LONGEST_AGEING_D)


def column(name: str, what: str, values: ArrayLike, size: int | None = None) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name}: each {what} must be a number") from None
    if array.ndim == 0 and size is not None:
        return np.full(size, array)
    if array.ndim != 1 or size not in (None, len(array)):
        raise ValueError(f"{name}: give one {what} for each reading")
    if len(array) > MAX_READINGS:
        raise ValueError(Message("analysis.too-many-readings", name=name, readings=len(array), most=MAX_READINGS))
    return array


def prepare(series: Series, levels: list[FailureLimit]) -> DegradationData:
    """Check a series and its limits, and return its usable readings. A missing (NaN) value is passed over.

    Raises ValueError for what no table of readings could hold.
    """
    name = series.name
    if series.scale not in ("loss", "retention", "raw"):
        raise ValueError(f"{name}: the scale must be loss, retention or raw, not {series.scale!r}")
    for limit in levels:
        _check_level(series, limit)
    value = column(name, "value", series.value)
    size = len(value)
    for what, names in (("specimen", series.specimen), ("group", series.group), ("oven", series.oven)):
        if names is not None and len(names) != size:
            raise ValueError(f"{name}: give one {what} for each reading")
    batches = series.oven if series.group is None else series.group
    batch = np.zeros(size) if batches is None else np.asarray(batches, dtype=np.str_)
    data = DegradationData(
        name,
        ScaleTransform(series.scale),
        column(name, "temperature", series.temperature_c, size),
        column(name, "time", series.time_d, size),
        value,
        batch,
        batch,
        None if series.oven is None else np.asarray(series.oven, dtype=np.str_),
        None if series.specimen is None else np.asarray(series.specimen, dtype=np.str_),
        _cycle(series, size),
        _humidity(series, size),
    ).where(~np.isnan(value))
    if not len(data.value):
        return data
    data = _pooled(data if batches is None else _at_one_humidity_a_batch(data))
    _check_readings(data)
    return replace(data, transform=_raw_transform(data, levels[0])) if series.scale == "raw" else data


def _at_one_humidity_a_batch(data: DegradationData) -> DegradationData:
    """Keep a batch whose humidity changed between its inspections as one curve, from one chamber with one error."""
    if data.humidity_percent is None:
        return data
    percent = data.humidity_percent.copy()
    batch = label(data.temperature_c, data.batch)
    for rows in (batch == each for each in range(min(count(batch), MAX_GROUPS))):
        aged = rows & (data.time_d > 0)
        times = data.time_d[aged]
        # Two humidities at one time are two chambers.
        if aged.any() and count(label(times, percent[aged])) == count(label(times)):
            percent[rows] = np.sort(percent[aged])[aged.sum() // 2]
    met = np.where(data.time_d > 0, data.humidity_percent, percent)
    return replace(data, humidity_percent=percent, met_percent=None if np.array_equal(met, percent) else met)


def _pooled(data: DegradationData) -> DegradationData:
    if data.oven is None:
        return data
    batch = label(data.setting, data.batch)
    place = label(data.setting, data.oven)
    return replace(data, pool=pool_by_oven(batch, place, data.time_d > 0))


def _check_level(series: Series, limit: FailureLimit) -> None:
    if isinstance(limit, Relative):
        if series.scale == "loss":
            raise ValueError(Message("analysis.relative-limit-of-loss", name=series.name))
    elif isinstance(limit, Change):
        if series.scale != "raw":
            raise ValueError(Message("analysis.change-limit-of-fraction", name=series.name))
    elif not abs(limit) < _MAX_MAGNITUDE:
        raise ValueError(Message("analysis.limit-not-finite", name=series.name))
    elif series.scale != "raw" and not 0 < limit < 1:
        raise ValueError(Message("analysis.limit-not-a-fraction", name=series.name, limit=limit))


def _cycle(series: Series, size: int) -> Floats | None:
    if series.low_c is None and series.period_h is None:
        return None
    if series.low_c is None or series.period_h is None:
        raise ValueError(Message("analysis.cycle-incomplete", name=series.name))
    low_c = column(series.name, "low temperature", series.low_c, size)
    return np.column_stack([low_c, column(series.name, "period", series.period_h, size)])


def _humidity(series: Series, size: int) -> Floats | None:
    if series.humidity_percent is None:
        return None
    percent = column(series.name, "humidity", series.humidity_percent, size)
    # A reading at time 0 has been in no chamber, so it may leave its humidity out.
    return np.where(column(series.name, "time", series.time_d, size) == 0, np.nan_to_num(percent), percent)


def _check_readings(data: DegradationData) -> None:
    name = data.name
    for extreme_c in (data.temperature_c.min(), data.temperature_c.max()):
        check_test_temperature(name, extreme_c)
    times = data.time_d[data.time_d != 0]
    if not np.all((times >= _TIME_RANGE_D[0]) & (times <= _TIME_RANGE_D[1])):
        raise ValueError(Message("analysis.ageing-time-range", name=name))
    if not np.all(np.abs(data.value) < _MAX_MAGNITUDE):
        raise ValueError(Message("analysis.value-not-finite", name=name))
    if data.transform.scale != "raw" and not _FRACTION_RANGE[0] <= np.median(data.value) <= _FRACTION_RANGE[1]:
        raise ValueError(Message("analysis.values-in-per-cent", name=name))
    if data.cycle is not None:
        low_c, period_h = data.cycle.T
        if not np.all(np.isfinite(data.cycle).all(axis=1) & (low_c < data.temperature_c) & (period_h > 0)):
            raise ValueError(Message("analysis.cycle-range", name=name))
    if data.humidity_percent is not None:
        percent = (data.humidity_percent if data.met_percent is None else data.met_percent)[data.time_d > 0]
        if not np.all((percent >= 0) & (percent <= 100)):
            raise ValueError(Message("analysis.test-humidity-range", name=name))
        if 0 < percent.max(initial=0) < 1:
            raise ValueError(Message("analysis.humidity-as-fraction", name=name))
    if count(data.group) > MAX_GROUPS:
        raise ValueError(Message("analysis.too-many-groups", name=name, groups=count(data.group), most=MAX_GROUPS))


def _raw_transform(data: DegradationData, limit: FailureLimit) -> ScaleTransform:
    span = float(np.ptp(data.value)) or 1.0
    if isinstance(limit, Change):
        return ScaleTransform("raw", -math.copysign(span, limit.amount))
    age = np.sqrt(data.time_d)
    falling = np.sum((age - mean_by(data.group, age)[data.group]) * data.value) <= 0
    if falling and data.value.min() > 0 and (isinstance(limit, Relative) or limit > 0):
        return ScaleTransform("raw")
    return ScaleTransform("raw", span if falling else -span)
