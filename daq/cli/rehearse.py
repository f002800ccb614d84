"""`sealbench rehearse`: rehearsing a plan, optimising it, or weighing what to add to a campaign under way."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.common import AsJson, Seed
from daq.cli.table_options import option

if TYPE_CHECKING:
    from config.bench import Bench
    from config.document import Document
    from config.plan import Plan
    from config.quantities import Dimension
    from daq.services.campaign.folder import Folder
    from daq.services.planning.assumptions import Assumptions, Bend
    from daq.services.planning.optimising.means import Wishes

_BEND = re.compile(r"\s*([01]?[.,]\d+|1)\s*(?:@|＠|at)(.+)")
_LEAST_BEND_RATIO = 0.2


def rehearse(
    plan: Annotated[
        str, typer.Argument(metavar="PLAN", help="A plan file, a campaign's folder, or an example's name.")
    ],
    life: Annotated[str | None, option("TIME", 'The true life, such as "10 years".')] = None,
    energy: Annotated[str | None, option("E", 'Activation energy, such as "90 kJ/mol".')] = None,
    bend: Annotated[
        str | None,
        option("RATIO@TEMP", "Below TEMP, a process with this share of the energy: 0.6@50C."),
    ] = None,
    relaxation: Annotated[str | None, option("SHARE", "Physical relaxation in each tenfold of time: 1%.")] = None,
    scatter: Annotated[str | None, option("SHARE", 'How far lives differ, such as "20 %".')] = None,
    oven_error: Annotated[str | None, option("K", 'The most an oven is off, such as "2 K".')] = None,
    runs: Annotated[int | None, typer.Option(min=20, max=2000, help="More are slower and surer.")] = None,
    seed: Seed = 1,
    optimise: Annotated[
        bool, typer.Option("--optimise", "--optimize", help="Search for a better plan, within the options below.")
    ] = False,
    ovens: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=64, help="How many, if not as in the bench or plan."),
    ] = None,
    coolest: Annotated[str | None, option("TEMP", "The coolest that an oven may be.")] = None,
    hottest: Annotated[str | None, option("TEMP", "The hottest, if not the plan's.")] = None,
    start: Annotated[str | None, option("TIME", 'Such as "2027-03-01 08:00" or "Mon 08:00".')] = None,
    deadline: Annotated[str | None, option("TIME", 'Such as "90 d" or 2027-06-30, if not the plan\'s length.')] = None,
    specimens: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=100_000, help="In all, if not as many as in the plan.")
    ] = None,
    labour: Annotated[
        str | None, typer.Option("--labour", "--labor", metavar="TIME", help='Hands-on time in all, such as "20 h".')
    ] = None,
    out: Annotated[Path | None, option("FILE", "A new file for the plan, if not one beside PLAN.")] = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a plan many times: how tight a bound will it give? For a campaign under way: what would help most?"""
    from config import quantities
    from config.examples import find_plan
    from daq.rules.design import check_new_plan
    from daq.services.planning.optimising.means import Wishes
    from daq.services.planning.rehearsal import refuse_unrehearsable
    from daq.simulated.connection import campaign_folder
    from daq.simulated.trial import assume
    from daq.text.message import Message

    means = {"ovens": ovens, "coolest": coolest, "hottest": hottest, "start": start, "deadline": deadline}
    for name, given in (means | {"specimens": specimens, "labour": labour, "out": out}).items():
        if given is not None and not optimise:
            raise InputError(Message("optimise.only-with", option=f"--{name}"))
    folder = campaign_folder(Path(plan))
    source = folder.plan if folder.plan.is_file() else Path(plan)
    in_force = _plan_in_force(folder) if source == folder.plan else None
    begun = folder if in_force else None
    document = in_force or find_plan(str(source) if source.is_file() else plan)
    checked = check_new_plan(document)
    if checked.cycles and (bend or relaxation):
        raise InputError(Message("rehearsal.not-with-cycles"))
    life_s = _quantity("--life", life, quantities.DURATION_S, "1 d", "1000 years")
    assumed = assume(
        checked,
        life_years=life_s and life_s / (365 * 86400),
        energy_kj_per_mol=_quantity("--energy", energy, quantities.ENERGY_KJ_PER_MOL, "20 kJ/mol", "300 kJ/mol"),
        scatter=_quantity("--scatter", scatter, quantities.FRACTION, "1 %", "100 %"),
        oven_error_k=_quantity("--oven-error", oven_error, quantities.DIFFERENCE_K, "0 K", "10 K"),
        bend=None if bend is None else _bend(bend),
        relaxation=_quantity("--relaxation", relaxation, quantities.FRACTION, "0 %", "5 %"),
    )
    refuse_unrehearsable(plan, checked, assumed)
    if not optimise:
        _rehearse(checked, assumed, begun, seed, runs, as_json)
        return
    if begun:
        raise InputError(Message("optimise.under-way", folder=folder.path, plan=folder.plan))
    coolest_c = _quantity("--coolest", coolest, quantities.TEMPERATURE_C, "0 °C", "300 °C")
    hottest_c = _quantity("--hottest", hottest, quantities.TEMPERATURE_C, "0 °C", "300 °C")
    labour_s = _quantity("--labour", labour, quantities.DURATION_S, "1 h", "10000 h")
    wishes = Wishes(ovens, coolest_c, hottest_c, start, deadline, specimens, labour_s and labour_s / 3600)
    _optimise(source, document, checked, assumed, wishes, out, seed, runs, as_json)


def _rehearse(
    plan: "Plan", assumed: "Assumptions", begun: "Folder | None", seed: int, runs: int | None, as_json: bool
) -> None:
    from daq.faces.terminal.next_steps import next_steps_view
    from daq.faces.terminal.pasting import print_parts
    from daq.faces.terminal.rehearsal import assumptions_view, progress_bar, rehearsal_view
    from daq.services.campaign.opening import started_campaign
    from daq.services.planning.next_steps import next_steps
    from daq.services.planning.rehearsal import rehearse

    steps = None
    if begun:
        with started_campaign(begun) as campaign:
            steps = next_steps(campaign, assumed, seed)
    if begun and steps and not as_json:
        print_parts(next_steps_view(steps, begun.path))
        print_parts([] if steps.from_readings else ["", assumptions_view(assumed, plan)])
        return
    with progress_bar("Rehearsing") as on_run:
        rehearsal = rehearse(plan, assumed, seed, runs, on_run)
    if as_json:
        print(json.dumps({**rehearsal.to_dict(), "next_steps": steps and steps.to_dict()}))
    else:
        print_parts([rehearsal_view(rehearsal)])


def _optimise(
    source: Path,
    document: "Document",
    plan: "Plan",
    assumed: "Assumptions",
    wishes: "Wishes",
    out: Path | None,
    seed: int,
    runs: int | None,
    as_json: bool,
) -> None:
    from daq.faces.terminal.optimisation import optimisation_view
    from daq.faces.terminal.pasting import print_parts
    from daq.faces.terminal.rehearsal import progress_bar
    from daq.services.planning.optimising.means import means_for
    from daq.services.planning.optimising.optimiser import Verdict, optimise, refuse_unoptimisable
    from daq.services.planning.optimising.plan_file import free_path_beside, refuse_unwritable, write_plan

    refuse_unoptimisable(document.name, plan)
    path = out or free_path_beside(source)
    refuse_unwritable(path)
    bench = _bench_beside(source)
    means = means_for(plan, bench, wishes, datetime.now(UTC))
    with progress_bar("Optimising") as on_step:
        found = optimise(plan, means, assumed, seed, runs, on_step)
    written = None if found.verdict is Verdict.NOTHING_BETTER else path
    if written:
        write_plan(written, document, found)
    if as_json:
        print(json.dumps({**found.to_dict(), "written": written and str(written)}))
    else:
        print_parts(optimisation_view(found, written, bench))


def _plan_in_force(folder: "Folder") -> "Document | None":
    """Gives the plan that a campaign began with, whatever plan.toml says now, or None if it has not begun."""
    from config.document import Document
    from daq.services.campaign.opening import open_records, plan_is_binding

    campaign = open_records(folder)
    if campaign is None:
        return None
    with campaign:
        return Document(str(folder.plan), campaign.setup.plan_text) if plan_is_binding(campaign.store) else None


def _bench_beside(plan_file: Path) -> "Bench | None":
    from config.bench import Bench
    from config.document import Document, refuse_errors

    path = plan_file.with_name("bench.toml")
    if not (plan_file.is_file() and path.is_file()):
        return None
    document = Document.read(path)
    bench = document.validate(Bench)
    refuse_errors(document)
    return bench


def _bend(written: str) -> "Bend":
    from config.quantities import TEMPERATURE_C
    from daq.text.message import Message
    from daq.text.typed_times import tidied

    if tidied(written) == "none":
        return 1.0, 0.0
    parts = _BEND.fullmatch(tidied(written))
    if not parts or not _LEAST_BEND_RATIO <= (ratio := float(parts[1].replace(",", "."))) <= 1:
        raise InputError(Message("rehearsal.bend-unreadable", written=written[:60], least=_LEAST_BEND_RATIO))
    return ratio, _quantity("--bend", parts[2].strip(), TEMPERATURE_C, "0 °C", "300 °C") or 0.0


def _quantity(name: str, written: str | None, dimension: "Dimension", low: str, high: str) -> float | None:
    from config.fields import parse_within

    try:
        return None if written is None else parse_within(dimension, written, low, high)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
