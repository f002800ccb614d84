"""The demo's progress, and its estimate beside the truth."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime

from rich.console import Console, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from analysis import Estimate
from daq.faces.terminal.output import plain_table
from daq.faces.wording.estimate import bound_years, years
from daq.rules import descriptions
from daq.services.campaign.campaign import Campaign
from daq.services.estimation.findings import Findings
from daq.services.estimation.stored import stored_findings
from daq.services.inspection.prompts import Measure, Prompt
from daq.store.kinds import AFTER_MEASURING
from daq.store.records import EstimateRecord, Step
from daq.store.store import Feed
from daq.text import formats


@contextmanager
def progress_of(campaign: Campaign, screen: Console | None) -> Iterator[Callable[[Prompt | None], None]]:
    """Gives a function to call after each step. It moves a bar, and prints a line as each inspection ends."""
    if screen is None:
        yield lambda prompt: None
        return
    plan = campaign.setup.plan
    start = campaign.clock.now()
    screen.print(
        f"{formats.titled(plan.name, True)}: {plan.specimen_count} specimens, "
        f"{plan.planned_inspections} inspections, {plan.planned_readings:,} readings",
        style="bold",
    )
    columns = TextColumn("Readings"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=screen, transient=True, refresh_per_second=5) as progress:
        bar = progress.add_task("", total=plan.planned_readings)

        feed = Feed(campaign.store, Step)
        next_poll_s = 0.0

        def on_step(prompt: Prompt | None) -> None:
            nonlocal next_poll_s
            if isinstance(prompt, Measure):
                progress.advance(bar)
            elif prompt or time.monotonic() > next_poll_s:
                next_poll_s = time.monotonic() + 0.1
                for step in feed.news():
                    if isinstance(step, Step) and step.action in AFTER_MEASURING:
                        progress.advance(
                            bar, plan.readings_at(plan.group(step.group_name), step.inspection) if plan.rig else 0
                        )
                        screen.print(_line_for(campaign, step, start))

        yield on_step
    screen.print()


def verdict(findings: Findings, true_lives_years: Mapping[str, float]) -> RenderableType:
    """Shows each material's estimate and bound beside its true life."""
    headings = ["Material", "Life", "Lower bound", "Guarded bound", "True life, as simulated"]
    rows = [[name, *_beside_the_truth(each, true_lives_years[name])] for name, each in findings.estimates.items()]
    first = 0 if len(rows) > 1 else 1
    return plain_table(headings[first:], [row[first:] for row in rows])


def _beside_the_truth(estimate: Estimate, true_life_years: float) -> list[str]:
    life = estimate.life_years
    lower, guarded = estimate.lower_years, estimate.guarded_years
    truth = years(true_life_years)
    if lower is not None and guarded is None:
        truth += ", so the bound held" if lower <= true_life_years else ", so the bound MISSED"
    elif lower is not None and guarded is not None:
        missed = ", so only the guarded held" if guarded <= true_life_years else ", so both MISSED"
        truth += ", so both held" if lower <= true_life_years else missed
    return [
        years(life) if life else "none",
        *(bound_years(each) if each else "none" for each in (lower, guarded)),
        truth,
    ]


def _line_for(campaign: Campaign, step: Step, start: datetime) -> str:
    record = campaign.store.latest(EstimateRecord)
    stage = f"{step.group_name} {descriptions.inspection_name(step.inspection)}"
    life = _brief(stored_findings(record, campaign.setup.plan)) if record else ""
    return f"day {(step.at - start).days:3}  {stage:19} {life}"


def _brief(findings: Findings) -> str:
    estimate = findings.estimate
    if estimate.life_years is None:
        return "life: not yet"
    bound = "no bound" if estimate.lower_years is None else f"at least {bound_years(estimate.lower_years)}"
    if estimate.lower_years is not None and estimate.guarded_years is not None:
        bound = f"bounds {bound_years(estimate.lower_years)}, {bound_years(estimate.guarded_years)}"
    whose = f" ({findings.governing_material})" if len(findings.estimates) > 1 else ""
    return f"life {years(estimate.life_years)}, {bound}{whose}"
