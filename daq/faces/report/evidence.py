"""The sections that show how readings led to a life. They are the same for a campaign and for a lab's table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis import Change, Climate, Estimate, Relative, Series, Storage, StorageCycle
from analysis.curves import Condition, fitted_curves, lives_in_test, reliability_at
from analysis.readings import FailureLimit
from config.properties import label_of
from daq.faces.report.axes import Axis, Floats, arrhenius_axis, linear_axis, log_axis
from daq.faces.report.chart import BLUE, GREY, INK, Chart, Pen, pens
from daq.faces.report.page import Block, Charts, Facts, Section, Table
from daq.faces.report.verdict import Verdict, limit_names, verdict_of
from daq.faces.wording import estimate as words
from daq.rules.common_start import level_from

_QUANTITIES = {"set": "Compression set", "force": "Force retention", "retention": "Retention (1 − set)"}
_DEEPEST_BOUND = 1e-3  # of the shortest life drawn; a bound below that runs off the plot
_SAME_HUMIDITY_PERCENT = 5.0
_MOST_MEANS = 100  # markers for one condition
_LINES = {
    "pseudo-life": "Lines are the mean of the specimens' own fitted curves.",
    "power-law": "Lines are the fitted curves at the reliability asked for.",
    "superposition": "Lines are the master curve, slid back to each temperature.",
}
_MARKERS = {
    "mixed": (
        "Markers are the fitted median life at each test temperature, so at a higher reliability the line lies "
        "below them."
    ),
    "pseudo-life": "Markers are the lives of single specimens.",
    "coffin-manson": "Markers are the lives of the test cycles, brought to the swing and period of storage.",
}


@dataclass(frozen=True)
class Evidence:
    """An estimate with the readings and limits behind it."""

    estimate: Estimate
    others: Sequence[Estimate]  # by the other methods
    series: Sequence[Series]
    limits: Mapping[str, FailureLimit]
    level_names: words.LevelNames
    storage: Storage
    humidity_percent: float | None = None  # in storage
    units: Mapping[str, str] = field(default_factory=dict)  # of the raw series, where known

    @property
    def verdict(self) -> Verdict:
        return verdict_of(
            self.estimate, words.storage_in_words(self.storage, self.humidity_percent), self.level_names, self.others
        )

    @property
    def bound_name(self) -> str:
        return f"{words.per_cent(self.estimate.confidence)} lower bound"


def life_sections(evidence: Evidence) -> list[Section]:
    """Plots the readings and the life. Where the life is withheld, so is every plot that would give it away."""
    sections = [_degradation(evidence)] if evidence.series else []
    if evidence.estimate.life_years is not None:
        sections += [_arrhenius(evidence), _reliability(evidence, evidence.estimate.life_years)]
    return sections


def methods_sections(evidence: Evidence) -> list[Section]:
    """Tabulates the other methods' lives, each limit's life, and the fit."""
    estimate = evidence.estimate
    if estimate.life_years is None:
        return []
    blocks: list[Block] = ["No other method gives a life from these data."]
    if evidence.others:
        note = (
            f"Method: {words.method_name(estimate.method)}. The others are a check on it, not a choice: where they "
            "differ widely, the life depends on the model more than any one bound shows."
        )
        blocks = [Table(*words.comparison_figures([estimate, *evidence.others]), note=note, figures=True)]
    if len(limits := words.limit_rows(estimate, evidence.level_names)) > 1:
        blocks.append(Table(*words.lives_figures("Fails at", limits), title="Each limit on its own", figures=True))
    blocks.append(Facts({"Fitted parameters": words.fit_in_words(estimate.parameters)}))
    fits = [*words.groups_figures(estimate), words.cycles_figures(estimate)]
    return [Section("Methods side by side", [*blocks, *(Table(*fit, figures=True) for fit in fits if fit)])]


def _degradation(evidence: Evidence) -> Section:
    charts = [_degradation_chart(evidence, series) for series in evidence.series if np.size(series.value)]
    if not charts:
        return Section("Degradation", ["No aged specimen has been measured yet."])
    note = "Small dots are single readings, and markers their means."
    if any(trace.style == "line" for chart in charts for trace in chart.traces):
        note += " " + _LINES.get(evidence.estimate.method, "Lines are the fitted curves.")
    return Section("Degradation", [Charts(charts, note)])


def _degradation_chart(evidence: Evidence, series: Series) -> Chart:
    factor = 1 if series.scale == "raw" else 100
    days = np.asarray(series.time_d, dtype=float)
    values = np.asarray(series.value, dtype=float) * factor
    unit, per_day = ("hours", 24) if days.max() < 3 else ("days", 1)
    limit = evidence.limits[series.name]
    initial = evidence.estimate.parameters.get("properties", {}).get(series.name, {}).get("B") or np.nan
    level = factor * (level_from(initial, limit) if isinstance(limit, Relative | Change) else limit)
    start = {"loss": 0, "retention": 100, "raw": np.nan}[series.scale]
    headroom = level + 0.08 * (np.ptp(values) + abs(level - values.mean()))  # so the limit is not the frame
    chart = Chart(
        _QUANTITIES.get(series.name, label_of(series.name)),
        linear_axis(f"Ageing time, {unit}", 0, days * per_day),
        linear_axis("%" if factor == 100 else evidence.units.get(series.name, ""), values, start, level, headroom),
    )
    chart.level(level, "limit")
    curves = fitted_curves(evidence.estimate, series.name, series.scale)
    conditions = _rows_by_condition(series)
    for (condition, rows), pen in zip(conditions.items(), pens(len(conditions)), strict=True):
        times, which = np.unique(days[rows], return_inverse=True)
        chart.dots(days[rows] * per_day, values[rows], pen.colour)
        drawn = np.linspace(0.03, 1, 60) ** 2 * times[-1]
        for curve in (curve for curve in curves if curve.condition == condition):
            chart.line(drawn * per_day, curve.at(drawn) * factor, pen.colour)
        means = np.bincount(which, values[rows]) / np.bincount(which)
        shown = slice(None, None, len(times) // _MOST_MEANS + 1)
        chart.marks(times[shown] * per_day, means[shown], pen, _condition_name(condition))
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


def _arrhenius(evidence: Evidence) -> Section:
    estimate = evidence.estimate
    names = limit_names(estimate, evidence.level_names)
    lasting = [name for name, found in estimate.parameters["properties"].items() if found["life_years"] is not None]
    markers = _MARKERS.get(estimate.method, "Markers are the lives at the test temperatures.")
    if evidence.humidity_percent is not None:
        markers += " All are brought to the humidity of storage."
    note = (
        f"{markers} "
        "Left of them the line is an extrapolation, which holds only if the seals age in the same way in storage."
    )
    return Section(
        "From the test to storage", [Charts([_arrhenius_chart(evidence, n, names[n]) for n in lasting], note)]
    )


def _arrhenius_chart(evidence: Evidence, name: str, limit: str) -> Chart:
    band = evidence.estimate.parameters["properties"][name]["band"]
    storage = evidence.storage
    celsius, life, lower = (np.array(band[key], dtype=float) for key in ("temperature_c", "life_years", "lower_years"))
    tested_c, tested_years = lives_in_test(evidence.estimate, name)
    cycled = isinstance(storage, StorageCycle)
    chart = Chart(
        f"Arrhenius plot: life to {limit}",
        arrhenius_axis(f"{'High temperature' if cycled else 'Temperature'}, °C (spaced as 1/T)", celsius),
        life_axis(np.append(life, tested_years), lower),
    )
    if isinstance(storage, Climate):
        chart.spans([min(storage.temperature_c)], [max(storage.temperature_c)], GREY, "storage climate")
    else:
        chart.upright(storage.high_c if isinstance(storage, StorageCycle) else storage, "storage")
    draw_life(chart, celsius, life, lower, evidence.bound_name)
    chart.marks(tested_c, tested_years, Pen(INK), "from the test")
    return chart


def life_axis(life: Floats, lower: Floats) -> Axis:
    return log_axis("years", life, np.maximum(lower, np.nanmin(life[life > 0], initial=1e9) * _DEEPEST_BOUND))


def draw_life(chart: Chart, x: Floats, best: Floats, lower: Floats, bound_name: str) -> None:
    chart.band(x, lower, best, BLUE)
    chart.line(x, best, BLUE, "best estimate")
    chart.line(x, lower, BLUE, bound_name, style="dashed")


def _reliability(evidence: Evidence, life_years: float) -> Section:
    estimate = evidence.estimate
    title = "Reliability against time"
    wide = np.linspace(0, 6 * life_years, 601)
    if (shares := reliability_at(estimate, wide)) is None:
        text = "There is no curve: here the method gives the life at one reliability only."
        return Section(title, [text])
    x = linear_axis("Years in storage", 0, life_years, wide[shares[0] > 0.03])
    years = np.linspace(0, x.high, 400)
    best, lower = reliability_at(estimate, years) or shares
    chart = Chart("Seals that have not failed", x, linear_axis("%", 0, 100))
    chart.level(estimate.reliability * 100, f"asked for: {words.per_cent(estimate.reliability)}")
    draw_life(chart, years, best * 100, lower * 100, evidence.bound_name)
    chart.marks([life_years, estimate.lower_years or np.nan], [estimate.reliability * 100] * 2, Pen(INK), "the result")
    note = "The limits are taken as independent." if len(estimate.parameters["properties"]) > 1 else ""
    return Section(title, [Charts([chart], note)])
