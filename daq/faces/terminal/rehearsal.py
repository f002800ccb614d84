"""A rehearsal on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Group, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.text import Text

from analysis.rounding import round_down
from config.properties import label_of
from daq.faces.terminal.output import plain_table, terminal
from daq.faces.wording.estimate import bound_years, years
from daq.services.planning.changes import Cost
from daq.services.planning.rehearsal import Rehearsal
from daq.text.formats import titled

_USELESS = 0.05  # of the true life
_TOO_OFTEN = 2.0  # times the misses that the confidence allows


@contextmanager
def progress_of_runs() -> Iterator[Callable[[int, int], None]]:
    """Shows a progress bar, and gives the function that moves it."""
    screen = terminal(stderr=True)
    columns = (TextColumn("Rehearsing"), BarColumn(), MofNCompleteColumn())
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as progress:
        bar = progress.add_task("")
        yield lambda done, runs: progress.update(bar, completed=done, total=runs)


def rehearsal_view(rehearsal: Rehearsal) -> RenderableType:
    title = titled(f"{rehearsal.plan.name}: rehearsed {len(rehearsal.ratios)} times", simulated=True)
    rows = [["The plan as it is", _bound_share(rehearsal.bound_ratio), *_cost(rehearsal.cost)]]
    for option in rehearsal.options:
        rows.append([str(option.change.title), _bound_share(option.bound_ratio), *_cost(option.cost)])
    return Group(
        Text(title, "bold"),
        "",
        *_outlook(rehearsal),
        "",
        plain_table(["", "Bound", "Days", "Labour, h", "Specimens", "Chambers"], rows),
        "",
        Text(_recommendation(rehearsal), "bold"),
        "",
        plain_table(["Assumed", "To change it", ""], _assumed(rehearsal)),
        Text(
            "\nThe simulated rubber is no real compound, and keeps to the Arrhenius law. Put in what you know of yours."
        ),
    )


def _outlook(rehearsal: Rehearsal) -> Iterator[Text]:
    ratios = rehearsal.ratios
    true_years = rehearsal.assumptions.true_life_years
    plan = rehearsal.plan
    if rehearsal.bound_ratio < _USELESS:
        yield Text(f"Expect no useful lower bound from this plan: under {_share(_USELESS)} of the true life.", "bold")
    else:
        low, high = rehearsal.usual_ratios
        yield Text(f"Expect a lower bound of about {_bound_share(rehearsal.bound_ratio)} of the true life.", "bold")
        yield Text(
            f"That is {bound_years(rehearsal.bound_ratio * true_years)} for seals that last {years(true_years)}. "
            f"Eight runs in ten gave {_bound_share(low)} to {_bound_share(high)}."
        )
    if none := int((ratios == 0).sum()):
        yield Text(f"{none} of {len(ratios)} runs gave no bound. {rehearsal.why_no_bound or ''}".strip())
    if (high_runs := int((ratios > 1).sum())) > 2 + _TOO_OFTEN * (1 - plan.estimate.confidence) * len(ratios):
        yield Text(f"Beware: the bound was ABOVE the true life in {high_runs} of {len(ratios)} runs.", "yellow")
    if (small := rehearsal.simulated) != plan:
        untried = " More specimens are not tried." if small.specimens.number < plan.specimens.number else ""
        yield Text(
            f"To save time, {small.planned_readings:,} of its {plan.planned_readings:,} readings were simulated "
            f"({len(small.groups)} groups of {small.specimens.number} specimens). "
            f"The whole plan should do better.{untried}"
        )


def _recommendation(rehearsal: Rehearsal) -> str:
    if rehearsal.best:
        return f"What would help most: {rehearsal.best.change.description}."
    helping = [str(option.change.description) for option in rehearsal.options if option.helps]
    if not helping:
        return f"In {len(rehearsal.ratios)} runs, none of these changes clearly helps."
    if len(helping) == 1:
        return f"What would help: {helping[0]}. Its lead over the other changes is small, or may be chance."
    return f"What would help: {', or '.join(helping)}. The lead is too small to name one, so choose by cost."


def _assumed(rehearsal: Rehearsal) -> list[list[str]]:
    assumed = rehearsal.assumptions
    names = rehearsal.plan.limits_of(rehearsal.assumptions.material)
    energies = ", ".join(f"{assumed.energy_kj_per_mol(name):.0f} kJ/mol for {label_of(name)}" for name in names)
    shapes = ", ".join(f"{assumed.alpha(name):g} for {label_of(name)}" for name in names)
    plan = rehearsal.plan
    whose = f" for {assumed.material}, the shortest-lived" if len(plan.materials) > 1 else ""
    humidity = [
        ["Power of humidity", "", f"{assumed.humidity_exponent:g} (Peck's law)"],
        ["Humidity is off by", "", f"up to {plan.stability.tolerance_percent:g} points"],
    ]
    return [
        ["True life", "--life", years(assumed.true_life_years) + whose],
        ["Activation energy", "--energy", energies],
        ["Seals differ by", "--scatter", f"{_share(assumed.scatter)} in life (one sd)"],
        ["Ovens are off by", "--oven-error", f"up to {assumed.oven_error_k:g} K"],
        ["Exponent of time", "", shapes],
        *(humidity if plan.is_humid else []),
    ]


def _cost(cost: Cost) -> list[str]:
    days = f"{cost.days:,.0f}" if cost.days >= 10 else f"{cost.days:.1f}"
    return [days, f"{cost.hands_on_hours:,.1f}", f"{cost.specimens:,}", str(cost.chambers)]


def _bound_share(ratio: float) -> str:
    return _share(round_down(ratio, ".2f"))


def _share(ratio: float) -> str:
    return f"{ratio * 100:.0f} %"
