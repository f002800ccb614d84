"""An estimate on a terminal."""

from collections.abc import Mapping, Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from analysis import Caution, Estimate
from daq.faces.terminal.output import plain_table
from daq.faces.wording.estimate import (
    Figures,
    LevelNames,
    bound_years,
    comparison_figures,
    cycles_figures,
    fit_in_words,
    groups_figures,
    limit_rows,
    lives_figures,
    method_name,
    per_cent,
    share_of_seals,
    warning_text,
    why_none,
    years,
)

_TOPIC_WIDTH = 12


def estimate_view(estimate: Estimate, level_names: LevelNames | None = None) -> RenderableType:
    """Shows the estimate with its bound, method, parameters and warnings. `level_names` gives the limits as typed."""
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
    facts["Method"] = method_name(estimate.method)
    if fit := fit_in_words(estimate.parameters):
        facts["Fit"] = fit
    parts: list[RenderableType] = [facts_view(facts)]
    if len(rows) > 1:
        parts += ["", figures_table(lives_figures("Fails at", rows))]
    if cycles := cycles_figures(estimate):
        parts += ["", figures_table(cycles)]
    if estimate.warnings:
        parts += ["", warnings_view(estimate.warnings)]
    return Group(*parts)


def warnings_view(warnings: Sequence[Caution]) -> RenderableType:
    table = Table.grid(padding=(0, 1))
    table.add_column(style="bold yellow")
    table.add_column(overflow="fold")
    for warning in warnings:
        table.add_row("!", Text(warning_text(warning)))
    return table


def groups_views(estimate: Estimate) -> list[RenderableType]:
    return [figures_table(figures) for figures in groups_figures(estimate)]


def comparison_view(estimates: Sequence[Estimate]) -> RenderableType:
    return figures_table(comparison_figures(estimates))


def facts_view(facts: Mapping[str, str | Text]) -> RenderableType:
    """Shows topics down the left, and what is known of each."""
    table = Table.grid(padding=(0, 1))
    table.add_column(min_width=_TOPIC_WIDTH, style="dim")
    table.add_column(overflow="fold")
    for topic, fact in facts.items():
        table.add_row(Text(topic), fact if isinstance(fact, Text) else Text(fact))
    return table


def figures_table(figures: Figures) -> Table:
    table = plain_table(*figures)
    for column in table.columns:
        column.no_wrap = column is not table.columns[0]
        column.justify = "right" if column.no_wrap else "left"
    return table
