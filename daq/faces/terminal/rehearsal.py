"""A rehearsal on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Group, RenderableType
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.text import Text

from analysis.rounding import round_down
from config.plan import Plan
from config.properties import label_of
from daq.faces.terminal.output import plain_table, terminal
from daq.faces.wording.estimate import bound_years, years
from daq.services.planning.assumptions import Assumptions
from daq.services.planning.bounds import Bounds, Ratios, median, usual_range
from daq.services.planning.changes import Cost
from daq.services.planning.rehearsal import Rehearsal, has_fewer_specimens
from daq.text.formats import titled

_USELESS = 0.05  # of the true life
_TOO_OFTEN = 2.0  # times the misses that the confidence allows


@contextmanager
def progress_bar(task: str) -> Iterator[Callable[[int, int], None]]:
    """Shows a progress bar, and gives the function that moves it."""
    screen = terminal(stderr=True)
    columns = (TextColumn(task), BarColumn(), TaskProgressColumn())
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as progress:
        bar = progress.add_task("")
        yield lambda done, runs: progress.update(bar, completed=done, total=runs)


def rehearsal_view(rehearsal: Rehearsal) -> RenderableType:
    title = titled(f"{rehearsal.plan.name}: rehearsed {rehearsal.runs} times", simulated=True)
    rows = [["The plan as it is", *_bounds(rehearsal.bounds), *cost_cells(rehearsal.cost)]]
    rows += [[str(each.change.title), *_bounds(each.bounds), *cost_cells(each.cost)] for each in rehearsal.options]
    bounds = ["Bound"] if rehearsal.bounds.guarded is None else ["Lower", "Guarded"]
    return Group(
        Text(title, "bold"),
        "",
        *_outlook(rehearsal),
        "",
        plain_table(["", *bounds, "Days", "Labour", "Specimens", "Ovens"], rows),
        "",
        Text(_recommendation(rehearsal), "bold"),
        *_how_judged(rehearsal),
        "",
        assumptions_view(rehearsal.assumptions, rehearsal.plan),
    )


def assumptions_view(assumed: Assumptions, plan: Plan) -> RenderableType:
    return Group(
        plain_table(["Assumed", "To change it", ""], _assumed(assumed, plan)),
        Text("\nThe simulated rubber is no real compound. Put in what you know of yours."),
    )


def _outlook(rehearsal: Rehearsal) -> Iterator[Text]:
    bounds = rehearsal.bounds
    true_years = rehearsal.assumptions.true_life_years
    plan = rehearsal.plan
    if rehearsal.bound_ratio < _USELESS:
        yield Text(f"Expect no useful lower bound from this plan: under {share(_USELESS)} of the true life.", "bold")
    else:
        low, high = usual_range(bounds.lower)
        yield Text(f"Expect a lower bound of about {bound_share(rehearsal.bound_ratio)} of the true life.", "bold")
        yield Text(
            f"That is {bound_years(rehearsal.bound_ratio * true_years)} for seals that last {years(true_years)}. "
            f"Eight runs in ten gave {bound_share(low)} to {bound_share(high)}."
        )
        if bounds.guarded is not None:
            guarded = median(bounds.guarded)
            yield Text.assemble(
                (f"Expect a guarded bound of about {bound_share(guarded)}", "bold"),
                f", or {bound_years(guarded * true_years)}. It also allows for a bend in the Arrhenius line that the "
                "ovens cannot see.",
            )
    if none := int((bounds.lower == 0).sum()):
        yield Text(f"{none} of {rehearsal.runs} runs gave no bound. {rehearsal.why_no_bound or ''}".strip())
    for name, ratios in (("lower", bounds.lower), ("guarded", bounds.guarded)):
        if ratios is not None and _is_too_often_high(ratios, plan):
            high_runs = (ratios > 1).sum()
            yield Text(
                f"Beware: the {name} bound was ABOVE the true life in {high_runs} of {rehearsal.runs} runs.", "yellow"
            )
    if (small := rehearsal.simulated) != plan:
        untried = " More specimens are not tried." if has_fewer_specimens(small, plan) else ""
        yield Text(
            f"To save time, {small.planned_readings:,} of its {plan.planned_readings:,} readings were simulated "
            f"({len(small.groups)} groups of {small.specimens.number} specimens). "
            f"The whole plan should do better.{untried}"
        )


def _is_too_often_high(ratios: Ratios, plan: Plan) -> bool:
    return bool((ratios > 1).sum() > 2 + _TOO_OFTEN * (1 - plan.estimate.confidence) * len(ratios))


def _how_judged(rehearsal: Rehearsal) -> Iterator[Text]:
    plan = rehearsal.plan
    holding = [each for each in rehearsal.options if not _is_too_often_high(each.bounds.lower, plan)]
    if holding and _is_too_often_high(rehearsal.bounds.lower, plan):
        changes = ", or ".join(str(each.change.description) for each in holding)
        yield Text(f"What would make the lower bound hold: {changes}.", "bold")
    if rehearsal.bounds.guarded is not None:
        search = "" if rehearsal.plan.rig else " To search for a better plan at the same cost, add --optimise."
        yield Text(f"Changes are judged by the guarded bound, and one above the true life counts as none.{search}")


def _recommendation(rehearsal: Rehearsal) -> str:
    if rehearsal.best:
        return f"What would help most: {rehearsal.best.change.description}."
    helping = [str(option.change.description) for option in rehearsal.options if option.helps]
    if not helping:
        return f"In {rehearsal.runs} runs, none of these changes clearly gives a longer bound."
    if len(helping) == 1:
        return f"What would help: {helping[0]}. Its lead over the other changes is small, or may be chance."
    return f"What would help: {', or '.join(helping)}. The lead is too small to name one, so choose by cost."


def _assumed(assumed: Assumptions, plan: Plan) -> list[list[str]]:
    names = plan.limits_of(assumed.material)
    energies = ", ".join(f"{assumed.energy_kj_per_mol(name):.0f} kJ/mol for {label_of(name)}" for name in names)
    shapes = ", ".join(f"{assumed.alpha(name):g} for {label_of(name)}" for name in names)
    whose = f" for {assumed.material}, the shortest-lived" if len(plan.materials) > 1 else ""
    departures = [
        ["Bend", "--bend", bend_in_words(assumed)],
        ["Physical relaxation", "--relaxation", relaxation_in_words(assumed)],
    ]
    humidity = [
        ["Power of humidity", "", f"{assumed.humidity_exponent:g} (Peck's law)"],
        ["Humidity is off by", "", f"up to {plan.stability.tolerance_percent:g} points"],
    ]
    return [
        ["True life", "--life", years(assumed.true_life_years) + whose],
        ["Activation energy", "--energy", energies],
        *([] if plan.cycles else departures),
        ["Seals differ by", "--scatter", f"{share(assumed.scatter)} in life (one sd)"],
        ["Ovens are off by", "--oven-error", f"up to {assumed.oven_error_k:g} K"],
        ["Exponent of time", "", shapes],
        *(humidity if plan.is_humid else []),
    ]


def bend_in_words(assumed: Assumptions) -> str:
    if assumed.bend is None:
        return "none: a straight Arrhenius line"
    ratio, crossover_c = assumed.bend
    return f"a second process with {ratio:g} of the energy, which takes over below {crossover_c:g} °C"


def relaxation_in_words(assumed: Assumptions) -> str:
    return f"{assumed.relaxation * 100:g} % in each tenfold of time" if assumed.relaxation else "none"


def _bounds(bounds: Bounds) -> list[str]:
    return [bound_share(median(ratios)) for ratios in (bounds.lower, bounds.guarded) if ratios is not None]


def cost_cells(cost: Cost) -> list[str]:
    return [days(cost.days), f"{cost.hands_on_hours:,.1f} h", f"{cost.specimens:,}", str(cost.chambers)]


def days(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:z.1f}"


def bound_share(ratio: float) -> str:
    return share(round_down(ratio, ".2f"))


def share(ratio: float) -> str:
    return f"{ratio * 100:.0f} %"
