"""The readings against ageing time, with the fitted curves."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analysis import Change, Estimate, Relative, Series
from analysis.curves import Condition, fitted_curves
from analysis.readings import FailureLimit
from config.properties import label_of
from daq.faces.report.axes import linear_axis
from daq.faces.report.chart import Chart, Pen, pens
from daq.faces.report.page import Charts, Section
from daq.rules.common_start import level_from
from daq.services.estimation.findings import reference_temperatures

_QUANTITIES = {"set": "Compression set", "force": "Force retention", "retention": "Retention (1 − set)"}
_APART = 3  # a reference group this many times as old as the ovens' would squash them, and is plotted apart
_SAME_HUMIDITY_PERCENT = 5.0
_DAYS_IN_YEARS = 1500  # from so many days, the axis is in years
_MOST_MEANS = 100  # markers for one condition
_LINES = {
    "pseudo-life": "Lines are the mean of the specimens' own fitted curves.",
    "power-law": "Lines are the fitted curves at the reliability asked for.",
    "superposition": "Lines are the master curve, slid back to each temperature.",
}


class _Plotted(NamedTuple):
    condition: Condition
    rows: list[int]  # of the series
    pen: Pen
    is_reference: bool


def degradation_section(
    estimate: Estimate, all_series: Sequence[Series], limits: Mapping[str, FailureLimit], units: Mapping[str, str]
) -> Section:
    """Plots each property. `units` are those of the raw series, where known."""
    charts = [
        _chart(estimate, series, conditions, limits[series.name], units.get(series.name, ""))
        for series in all_series
        if np.size(series.value)
        for conditions in _plotted_together(estimate, series)
    ]
    if not charts:
        return Section("Degradation", ["No aged specimen has been measured yet."])
    note = "Small dots are single readings, and markers their means."
    if any(trace.style == "line" for chart in charts for trace in chart.traces):
        note += " " + _LINES.get(estimate.method, "Lines are the fitted curves.")
    return Section("Degradation", [Charts(charts, note)])


def _plotted_together(estimate: Estimate, series: Series) -> list[list[_Plotted]]:
    rows = _rows_by_condition(series)
    days = np.asarray(series.time_d, dtype=float)
    reference_c = reference_temperatures(estimate, series.name)
    every = [
        _Plotted(condition, own, pen, condition.temperature_c in reference_c)
        for (condition, own), pen in zip(rows.items(), pens(len(rows)), strict=True)
    ]
    ovens = [each for each in every if not each.is_reference]
    if days.max() > _APART * max(days[each.rows].max() for each in ovens):
        return [ovens, [each for each in every if each.is_reference]]
    return [every]


def _chart(estimate: Estimate, series: Series, plotted: list[_Plotted], limit: FailureLimit, raw_unit: str) -> Chart:
    factor = 1 if series.scale == "raw" else 100
    days = np.asarray(series.time_d, dtype=float)
    values = np.asarray(series.value, dtype=float) * factor
    longest_d = max(days[each.rows].max() for each in plotted)
    unit, per_day = (
        ("hours", 24) if longest_d < 3 else ("days", 1) if longest_d < _DAYS_IN_YEARS else ("years", 1 / 365)
    )
    initial = estimate.parameters.get("properties", {}).get(series.name, {}).get("B") or np.nan
    level = factor * (level_from(initial, limit) if isinstance(limit, Relative | Change) else limit)
    start = {"loss": 0, "retention": 100, "raw": np.nan}[series.scale]
    headroom = level + 0.08 * (np.ptp(values) + abs(level - values.mean()))  # so the limit is not the frame
    chart = Chart(
        _QUANTITIES.get(series.name, label_of(series.name)),
        linear_axis(f"Ageing time, {unit}", 0, longest_d * per_day),
        linear_axis("%" if factor == 100 else raw_unit, values, start, level, headroom),
    )
    chart.level(level, "limit")
    curves = fitted_curves(estimate, series.name, series.scale)
    for condition, rows, pen, is_reference in plotted:
        times, which = np.unique(days[rows], return_inverse=True)
        chart.dots(days[rows] * per_day, values[rows], pen.colour)
        drawn = np.linspace(0.03, 1, 60) ** 2 * times[-1]
        for curve in (curve for curve in curves if curve.condition == condition):
            chart.line(drawn * per_day, curve.at(drawn) * factor, pen.colour)
        means = np.bincount(which, values[rows]) / np.bincount(which)
        shown = slice(None, None, len(times) // _MOST_MEANS + 1)
        name = _condition_name(condition) + " (reference)" * is_reference
        chart.marks(times[shown] * per_day, means[shown], pen, name)
    return chart


def _rows_by_condition(series: Series) -> dict[Condition, list[int]]:
    given = {name: column for name in Condition._fields if (column := getattr(series, name)) is not None}
    columns = {name: np.broadcast_to(np.asarray(each, float), np.shape(series.value)) for name, each in given.items()}
    if "humidity_percent" in columns and series.group is not None:
        # A logged mean moves from one inspection to the next, but the group is one curve.
        latest = dict(zip(series.group, columns["humidity_percent"], strict=True))
        by_group = np.array([latest[group] for group in series.group])
        is_near = np.abs(by_group - columns["humidity_percent"]) < _SAME_HUMIDITY_PERCENT
        columns["humidity_percent"] = np.where(is_near, by_group, columns["humidity_percent"])
    rows = defaultdict(list)
    for row in range(np.size(series.value)):
        rows[Condition(**{name: float(column[row]) for name, column in columns.items()})].append(row)
    return dict(sorted(rows.items()))


def _condition_name(condition: Condition) -> str:
    high = f"{condition.temperature_c:g} °C"
    if condition.humidity_percent is not None:
        return f"{high}, {condition.humidity_percent:g} %"
    return high if condition.low_c is None else f"{condition.low_c:g} to {high}, {condition.period_h:g} h"
