"""An estimate in words: one line for a status bar, or in full."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from analysis.rounding import round_down
from daq.faces.terminal.output import plain_table

if TYPE_CHECKING:
    from analysis import Estimate, Storage

LevelNames = Mapping[tuple[str, float], str]

_TOPIC_WIDTH = 12
_SHARES = ("set", "retention", "force")
# For the methods that fit each temperature on its own: the key, heading and format of each figure.
_GROUP_FIGURES = {
    "kinetic": [("B", "B", "{:.4f}"), ("K", "K (t in days)", "{:#.4g}"), ("r", "r", "{:.4f}")],
    "pseudo-life": [
        ("mean_d", "Mean life (days)", "{:,.3f}"),
        ("sd_d", "SD (days)", "{:,.3f}"),
        ("shapiro_w", "Shapiro-Wilk W", "{:.3f}"),
    ],
    "power-law": [("y0", "y0", "{:.4f}"), ("K", "K", "{:#.3g}"), ("b", "b", "{:.3f}")],
}


class Figures(NamedTuple):
    """A table with names in its first column and numbers in the rest, for a terminal or a report."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def years(value: float) -> str:
    """A life in years, or in days where hundredths of a year would say too little."""
    return _time(value, is_bound=False)


def bound_years(value: float) -> str:
    """A lower bound as `years` gives it, but rounded down."""
    return _time(value, is_bound=True)


def _time(value: float, *, is_bound: bool) -> str:
    days = value * 365
    if days < 0.01:
        return "about zero"
    if value < 0.1:
        number = days
        form = ".2g"
        unit = "days"
    else:
        number = value
        form = ",.0f" if value >= 100 else ".2f"
        unit = "years"
    if is_bound:
        number = round_down(number, form.removeprefix(","))
    return f"{number:{form}} {unit}"


def headline(estimate: Estimate) -> str:
    """One plain line: the life, its bound and the method."""
    if estimate.life_years is None:
        return f"Life: {why_none(estimate)} ({estimate.method})"
    bound = "no lower bound"
    if estimate.lower_years is not None:
        bound = f"{per_cent(estimate.confidence)} lower bound {bound_years(estimate.lower_years)}"
    return f"Life {years(estimate.life_years)}, {bound} ({estimate.method})"


def estimate_view(estimate: Estimate, level_names: LevelNames | None = None) -> RenderableType:
    """The estimate with its bound, method, parameters and warnings. `level_names` gives the limits as typed."""
    rows = limit_rows(estimate, level_names or {})
    facts: dict[str, str | Text] = {}
    if estimate.life_years is None:
        facts["Life"] = Text(why_none(estimate), "bold")
    else:
        facts["Life"] = Text.assemble((years(estimate.life_years), "bold"), f", which {share_of_seals(estimate)} reach")
        facts["Lower bound"] = "none; do not set an interval from this life alone"
        if estimate.lower_years is not None:
            confidence = f", with {per_cent(estimate.confidence)} confidence"
            facts["Lower bound"] = Text.assemble((bound_years(estimate.lower_years), "bold"), confidence)
    if not any(life for _, life, _ in rows):
        rows = []
    if len(rows) == 1:
        facts["Fails at"] = rows[0][0]
    facts["Method"] = estimate.method
    if fit := fit_in_words(estimate.parameters):
        facts["Fit"] = fit
    parts: list[RenderableType] = [facts_view(facts)]
    if len(rows) > 1:
        parts += ["", _figures_table(lives_figures("Fails at", rows))]
    if cycles := cycles_figures(estimate):
        parts += ["", _figures_table(cycles)]
    if estimate.warnings:
        warnings = Table.grid(padding=(0, 1))
        warnings.add_column(style="bold yellow")
        warnings.add_column(overflow="fold")
        for warning in estimate.warnings:
            warnings.add_row("!", Text(warning.message))
        parts += ["", warnings]
    return Group(*parts)


def groups_views(estimate: Estimate) -> list[RenderableType]:
    return [_figures_table(figures) for figures in groups_figures(estimate)]


def groups_figures(estimate: Estimate) -> list[Figures]:
    """The fit at each temperature, a table for each property, for checking against a calculation by hand."""
    figures = _GROUP_FIGURES.get(estimate.method, [])
    return [
        Figures(
            [f"Fit of {name}", *(heading for _, heading, _ in figures)],
            [
                [f"{group['temperature_c']:g} °C", *(_figure(group.get(key), form) for key, _, form in figures)]
                for group in found["groups"]
            ],
        )
        for name, found in estimate.parameters.get("properties", {}).items()
        if figures and found.get("groups")
    ]


def comparison_view(estimates: Sequence[Estimate]) -> RenderableType:
    return _figures_table(comparison_figures(estimates))


def comparison_figures(estimates: Sequence[Estimate]) -> Figures:
    """Several methods' answers to one question, the chosen method first."""
    asked = max(estimate.reliability for estimate in estimates)
    rows = [
        (each.method + (" (half of the seals)" if each.reliability != asked else ""), each.life_years, each.lower_years)
        for each in estimates
    ]
    return lives_figures("By method", rows)


def facts_view(facts: Mapping[str, str | Text]) -> RenderableType:
    """Topics down the left, and what is known of each."""
    table = Table.grid(padding=(0, 1))
    table.add_column(min_width=_TOPIC_WIDTH, style="dim")
    table.add_column(overflow="fold")
    for topic, fact in facts.items():
        table.add_row(Text(topic), fact if isinstance(fact, Text) else Text(fact))
    return table


def why_none(estimate: Estimate) -> str:
    waiting = not estimate.warnings or any(warning.code in ("not-yet", "no-trend") for warning in estimate.warnings)
    return "not yet" if waiting else "none from these data"


def storage_in_words(storage: Storage) -> str:
    from analysis import Climate, StorageCycle  # late, so that importing this module needs no SciPy

    if isinstance(storage, StorageCycle):
        return f"at {storage.high_c:g} °C, falling by {storage.swing_k:g} K once in {storage.period_h:g} h"
    if isinstance(storage, Climate):
        coldest = min(storage.temperature_c)
        warmest = max(storage.temperature_c)
        days = sum(storage.duration_d)
        return f"in a climate of {coldest:.4g} to {warmest:.4g} °C that repeats every {days:.4g} days"
    return f"at {storage:g} °C"


def share_of_seals(estimate: Estimate) -> str:
    return f"{'half' if estimate.reliability == 0.5 else per_cent(estimate.reliability)} of the seals"


def per_cent(fraction: float) -> str:
    return f"{fraction * 100:.6g} %"


def _figure(value: float | None, form: str) -> str:
    return "none" if value is None else form.format(value)


def _governing(parameters: Mapping[str, Any]) -> Mapping[str, Any]:
    """What was found for the property that fails first."""
    found: Mapping[str, Any] = parameters.get("properties", {}).get(parameters.get("governing"), {})
    return found


def fit_in_words(parameters: Mapping[str, Any]) -> str:
    known = {**_governing(parameters), **parameters}
    wordings = {"alpha": "time exponent α = {alpha:.3g}"}
    if "storage_cycles" in known:
        wordings = {
            "path": "{path} path of " + known.get("path_of", "").removesuffix("_mm"),
            "alpha": "frequency exponent α = {alpha:.3g}",
            "beta": "swing exponent β = {beta:.3g}",
        }
    elif (line := known.get("ln_k_line", {})).get("r") is not None:
        wordings["B"] = "mean B = {B:.4f}"
        wordings["ln_k_line"] = "ln K = {intercept:.3f} {slope_k:+.0f}/T, r = {r:.4f}".format_map(line)
    known.setdefault("activation_energy_of", "life")
    wordings |= {
        "activation_energy_kj_mol": "activation energy of {activation_energy_of} {activation_energy_kj_mol:.1f} kJ/mol",
        "thermal_index_c": "thermal index {thermal_index_c:.1f} °C (where the life is 100,000 h)",
    }
    lines = [text.format_map(known) for key, text in wordings.items() if known.get(key) is not None]
    if lines and len(parameters.get("properties", ())) > 1 and "governing" in parameters:
        lines.insert(0, f"for {parameters['governing']}, which fails first:")
    return "\n".join(lines)


def limit_rows(estimate: Estimate, level_names: LevelNames) -> list[tuple[str, float | None, float | None]]:
    rows = []
    for name, found in estimate.parameters.get("properties", {}).items():
        for row in (found, *found.get("table", ())):
            level = row.get("limit")
            if level is None:
                words = next((words for (own, _), words in level_names.items() if own == name), name)
            elif row.get("relative"):
                words = f"{name} {per_cent(level)} of initial"
            else:
                words = f"{name} {per_cent(level)}" if name in _SHARES else f"{name} {level:g}"
            rows.append((level_names.get((name, level), words), row["life_years"], row["lower_years"]))
    return rows


def lives_figures(heading: str, rows: Sequence[tuple[str, float | None, float | None]]) -> Figures:
    cells = [
        [name, "none" if life is None else years(life), "none" if lower is None else bound_years(lower)]
        for name, life, lower in rows
    ]
    return Figures([heading, "Life", "Lower bound"], cells)


def cycles_figures(estimate: Estimate) -> Figures | None:
    if "storage_cycles" not in (governing := _governing(estimate.parameters)):
        return None
    groups = governing["groups"]
    path = governing["path"]
    controlled = any("faster_than_constant" in group for group in groups)
    headings = ["Test cycle", "Cycles to failure", "R²", *(["Against constant heat"] if controlled else [])]
    rows = [
        [
            f"{group['low_c']:g} to {group['high_c']:g} °C, {group['period_h']:g} h",
            _figure(group.get("cycles_to_failure"), "{:,.0f}"),
            _figure(group["paths"][path]["r_squared"], "{:.2f}"),
            _figure(group.get("faster_than_constant"), "{:.2f} times as fast"),
        ][: len(headings)]
        for group in groups
    ]
    return Figures(headings, rows)


def _figures_table(figures: Figures) -> Table:
    table = plain_table(*figures)
    for column in table.columns:
        column.no_wrap = column is not table.columns[0]
        column.justify = "right" if column.no_wrap else "left"
    return table
