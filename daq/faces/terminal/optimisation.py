"""An optimised plan on a terminal."""

from collections.abc import Iterator
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from config.bench import Bench
from config.plan import Plan
from daq.faces.terminal.output import plain_table
from daq.faces.terminal.pasting import ToPaste
from daq.faces.terminal.rehearsal import (
    assumptions_view,
    bend_in_words,
    bound_share,
    cost_cells,
    days,
    relaxation_in_words,
)
from daq.services.planning.bounds import median
from daq.services.planning.commands import command, written_age
from daq.services.planning.optimising.means import Means
from daq.services.planning.optimising.optimiser import Checked, Optimisation, Verdict
from daq.text import formats

_FIGURES = (
    "Guarded bound, straight rubber",
    "  above the true life in",
    "Guarded bound, bent rubber",
    "  above the true life in",
    *("Days", "Labour", "Specimens", "Ovens", "Inspections out of hours", "Inspections that collide"),
)


def optimisation_view(found: Optimisation, written: Path | None, bench: Bench | None) -> Iterator[RenderableType]:
    plan = found.after.plan
    yield Text(formats.titled(f"{plan.name}: optimised", simulated=True) + "\n", "bold")
    yield Text(_verdict(found) + "\n", "bold")
    columns = zip(_FIGURES, _figures(found.before), _figures(found.after), strict=True)
    yield plain_table(["", "As given", "Optimised" if written else "Best found"], list(columns))
    yield (
        f"\nBounds are medians of {found.runs} fresh rehearsals, as shares of the true life. The bent rubber has "
        f"{bend_in_words(found.bent)}, and its physical relaxation is {relaxation_in_words(found.bent)}.\n"
    )
    if written:
        yield from (_groups_view(plan), "")
        yield from (Text(f"{caveat}\n", "yellow") for caveat in _caveats(found, bench))
    yield from (_means_view(found.means), "")
    yield assumptions_view(found.assumed, plan)
    yield "The search also scored a slower rubber with a higher energy, and a faster one with a lower."
    if written:
        yield from _how_to_use(found, written, bench)


def _verdict(found: Optimisation) -> str:
    before, after = (bound_share(median(each.straight.judged)) for each in (found.before, found.after))
    if found.verdict is Verdict.BETTER:
        return f"The guarded bound rises from {before} to {after} of the true life."
    if found.verdict is Verdict.NOTHING_BETTER:
        unsafe = "" if found.after.is_as_safe_as(found.before) else " The best was less safe on the bent rubber."
        return f"Nothing clearly better was found, so no plan was written.{unsafe} Keep yours, or allow more."
    kept_to = "working hours" if found.means.allow(found.before.plan) else "the means below"
    return (
        f"Nothing clearly better was found: the guarded bound is {after} of the true life, and was {before}. "
        f"But the new plan keeps to {kept_to}, and yours does not."
    )


def _figures(checked: Checked) -> list[str]:
    bounds = [
        cell
        for ratios in (checked.straight.judged, checked.bent.judged)
        for cell in (bound_share(median(ratios)), f"{(ratios > 1).sum()} of {len(ratios)}")
    ]
    clashes = checked.clashes
    return [
        *bounds,
        *cost_cells(checked.cost),
        str(clashes.inspections_out_of_hours),
        str(clashes.inspections_colliding),
    ]


def _groups_view(plan: Plan) -> RenderableType:
    rows = [
        [
            group.name,
            "none" if group.reference else group.chamber,
            str(group.specimens or plan.specimens.number),
            ", ".join(written_age(age).replace(" ", "\N{NO-BREAK SPACE}") for age in group.inspections),
        ]
        for group in plan.groups
    ]
    return plain_table(["Group", "Oven", "Each time" if plan.fresh else "Specimens", "Inspections"], rows)


def _caveats(found: Optimisation, bench: Bench | None) -> Iterator[str]:
    plan = found.after.plan
    clashes = found.after.clashes
    if not found.after.is_as_safe_as(found.before):
        yield "Beware: on the bent rubber, its guarded bound is less safe than that of your plan."
    if found.reach < 1:
        yield (
            f"No group reaches the limit on this rubber: the nearest has {bound_share(found.reach)} of the time that "
            "it needs. A later --deadline would lean less on the shape of the curve."
        )
    if max(g.high_c for g in plan.oven_groups) > max(g.high_c for g in found.before.plan.oven_groups):
        yield "It is hotter than your plan. A real rubber may run short of oxygen there; the simulated one never does."
    if clashes.baselines_out_of_hours:
        yield f"Baselines partly out of hours: {clashes.baselines_out_of_hours}. Their waits are under [timing]."
    if clashes.baselines_colliding:
        yield (
            "A plan cannot time its baselines, so `check` marks those that fall together. Take them one after another, "
            "and then run `check` again: a group that goes in late has its inspections as much later."
        )
    if missing := [name for name in plan.queues if bench and name not in bench.chambers]:
        yield f"Add to bench.toml: {', '.join(missing)}."


def _means_view(means: Means) -> RenderableType:
    rows = [
        ["Ovens", "--ovens", str(len(means.ovens))],
        ["Temperatures", "--coolest, --hottest", f"{means.coolest_c:g} to {means.hottest_c:g} °C"],
        ["Start", "--start", formats.local_date_and_time(means.start)],
        ["Deadline", "--deadline", f"{days(means.days)} days, to {formats.local_date_and_time(means.deadline)}"],
        ["Specimens", "--specimens", f"{means.specimens:,}"],
        ["Labour", "--labour", f"{means.hands_on_hours:,.1f} h"],
        ["Working hours", "bench.toml", str(means.hours)],
    ]
    return plain_table(["Within", "To change it", ""], rows)


def _how_to_use(found: Optimisation, written: Path, bench: Bench | None) -> Iterator[RenderableType]:
    start = f"{found.means.start.astimezone():%Y-%m-%d %H:%M}"
    life = f"{found.assumed.true_life_years:.4g} years"
    yield ToPaste(f"\nWrote {written}")
    yield "To rehearse it on the same rubber, give these assumptions again, with the life:"
    yield ToPaste(f"   {command('rehearse', written, '--life', life)}")
    yield "To use it, rename it to plan.toml in the campaign's folder. Then:" if bench else "To use it:"
    if not bench:
        yield ToPaste(f"   {command('init', 'DIR', '--plan', written)}")
    yield ToPaste(f"   {command('check', 'DIR', '--start', start)}")
