"""An estimate on a terminal."""

from collections.abc import Mapping, Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from analysis import Caution, Estimate
from daq.faces.terminal.output import plain_table
from daq.faces.wording import bounds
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
from daq.faces.wording.model import model_facts

_TOPIC_WIDTH = 13


def estimate_view(
    estimate: Estimate, level_names: LevelNames | None = None, *, with_prior: bool = True
) -> RenderableType:
    """Shows the estimate with its bounds, method, parameters and warnings. `level_names` gives the limits as typed."""
    rows = limit_rows(estimate, level_names or {})
    if not any(row.life for row in rows):
        rows = []
    facts = life_facts(estimate)
    if len(rows) == 1:
        facts["Fails at"] = rows[0].name
    facts["Method"] = method_name(estimate.method)
    if fit := fit_in_words(estimate.parameters):
        facts["Fit"] = fit
    facts |= model_facts(estimate)
    if with_prior and (prior := bounds.prior_in_words(estimate)):
        facts["Prior"] = Text(prior, "dim")
    parts: list[RenderableType] = [facts_view(facts)]
    if len(rows) > 1:
        parts += ["", figures_table(lives_figures("Fails at", rows))]
    if cycles := cycles_figures(estimate):
        parts += ["", figures_table(cycles)]
    if estimate.warnings:
        parts += ["", warnings_view(estimate.warnings)]
    return Group(*parts)


def life_facts(estimate: Estimate) -> dict[str, str | Text]:
    """Gives the life, its bounds and what follows from them. Of the figures, only that to go by is bold."""
    if estimate.life_years is None:
        return {"Life": Text(why_none(estimate), "bold")}
    facts: dict[str, str | Text] = {"Life": f"{years(estimate.life_years)}, which {share_of_seals(estimate)} reach"}
    if estimate.lower_years is None:
        facts["Lower bound"] = "none; do not set an interval from this life alone"
        return facts | bounds.consequences(estimate)
    lower = bound_years(estimate.lower_years), "bold" if estimate.guarded_years is None else ""
    facts["Lower bound"] = Text.assemble(lower, f", with {per_cent(estimate.confidence)} confidence")
    if estimate.guarded_years is not None:
        guarded = bound_years(estimate.guarded_years), "bold"
        facts["Guarded bound"] = Text.assemble(guarded, f", {bounds.GUARDED_MEANING}")
        facts["Which to use"] = bounds.why_no_interval(estimate) or bounds.which_bound(estimate)
    elif estimate.method != "mixed":
        facts["Guarded bound"] = bounds.ONLY_MIXED
    return facts | bounds.consequences(estimate)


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
