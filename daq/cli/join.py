"""`sealbench import`: a lab's own table into a campaign."""

import sys
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from daq.cli.amend import parse_duration, store_amendment
from daq.cli.common import CampaignDir, Operator, Reason
from daq.cli.table_options import (
    TABLE_HELP,
    AnswersFile,
    Columns,
    Cord,
    Dates,
    DecimalMark,
    Encoding,
    Missing,
    Parallel,
    Quantity,
    Rows,
    Sheet,
    Spacer,
    Start,
    Units,
    column_pairs,
    option,
    row_pairs,
    unit_pairs,
)

if TYPE_CHECKING:
    from daq.services.corrections.amend import Draft
    from daq.services.importer.hints import Hints


def import_table(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=TABLE_HELP)],
    directory: CampaignDir = Path(),
    aged: Annotated[
        list[str] | None, option("[GROUP=]TIME", 'How long a group has aged by now: "70C=23 d". Repeatable.')
    ] = None,
    in_store: Annotated[bool, typer.Option("--in-store", help="The table is of seals that aged in store.")] = False,
    room_log: Annotated[
        bool, typer.Option("--room-log", help="The file is a logger's, of the reference groups' room.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Store it without asking.")] = False,
    why: Reason = "imported from a table",
    operator: Operator = None,
    answers: AnswersFile = None,
    cord: Cord = None,
    spacer: Spacer = None,
    quantity: Quantity = None,
    unit: Units = None,
    column: Columns = None,
    row: Rows = None,
    parallel: Parallel = None,
    missing: Missing = None,
    dates: Dates = None,
    start: Start = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Take over a campaign from a spreadsheet, or add seals aged in store, or the room's log.

    \b
    Examples:
      sealbench import so-far.xlsx --aged "23 d"
      sealbench import depot.csv --in-store
      sealbench import logger.csv --room-log
    """
    from daq.faces.terminal.joining import stored_seals_view, take_over_view
    from daq.faces.terminal.output import terminal
    from daq.services.analyse.answers.fitting import Given
    from daq.services.analyse.options import parse_hints
    from daq.services.analyse.reading import Reading
    from daq.services.importer.cells.blank_formulas import warn_of_blank_formulas
    from daq.services.joining.lab_table import LabTable
    from daq.services.joining.opening import campaign_to_join, plan_to_join
    from daq.services.joining.stored_seals import add_stored_seals, read_stored_seals
    from daq.services.joining.take_over import ages_by_now, read_groups, take_over
    from daq.simulated.connection import campaign_folder
    from daq.store.presence import runner_is_alive

    if in_store and aged:
        raise InputError("--aged is for groups in ovens. The table itself gives the age of a seal in store.")
    if room_log and (in_store or aged):
        raise InputError("--room-log is for a file of temperatures alone. Leave out --in-store and --aged.")
    typed = parse_hints(
        columns=column_pairs(column),
        rows=row_pairs(row),
        parallel=parallel,
        missing=missing or (),
        dates=dates,
        start=start,
        units=unit_pairs(unit),
        quantity=quantity,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        cord=cord,
        spacer=spacer,
    )
    reading = Reading(file, Given.of(typed, answers))
    hints = reading.hints()
    for dropped in reading.dropped_answers:
        print(dropped, file=sys.stderr)
    if room_log:
        _import_room_log(file, directory, hints, operator, why, yes=yes)
        return
    given = _ageing_times(aged or [])
    folder = campaign_folder(directory)
    table = LabTable(file, plan_to_join(folder), hints, reading.log)
    warn_of_blank_formulas(reading.log)
    ages: dict[str, timedelta] = {}
    draft: Draft
    if in_store:
        results = read_stored_seals(table)
        draft = partial(add_stored_seals, table=table, results=results)
        terminal().print(stored_seals_view(table, results))
    else:
        groups = read_groups(table)
        ages = ages_by_now(table, groups, given)
        draft = partial(take_over, table=table, groups=groups, ages=ages)
        terminal().print(take_over_view(table, groups, ages))
    _exit_unless_confirmed(yes=yes)
    with campaign_to_join(folder) as campaign:
        store_amendment(campaign, operator, why, draft)
        if ages and not runner_is_alive(campaign.store):
            print("The groups age from this moment on. Start `sealbench run` now, so that their ovens are logged.")


def _import_room_log(file: Path, directory: Path, hints: "Hints", operator: str | None, why: str, *, yes: bool) -> None:
    from daq.faces.terminal.joining import room_log_view
    from daq.faces.terminal.output import terminal
    from daq.services.campaign.opening import started_campaign
    from daq.services.joining.room_log import add_room_log, read_room_log
    from daq.simulated.connection import campaign_folder

    with started_campaign(campaign_folder(directory)) as campaign:
        found = read_room_log(file, hints, campaign.timeline(), campaign.clock.now())
        terminal().print(room_log_view(found))
        _exit_unless_confirmed(yes=yes)
        store_amendment(campaign, operator, why, partial(add_room_log, found=found))


def _exit_unless_confirmed(*, yes: bool) -> None:
    if not (yes or _is_confirmed()):
        print("Nothing was imported.")
        raise typer.Exit(1)


def _ageing_times(texts: list[str]) -> dict[str, timedelta]:
    """Reads each --aged. One that names no group is for all the others."""
    times = {}
    for text in texts:
        name, _, time = (part.strip() for part in text.rpartition("="))
        if name in times:
            raise InputError(f"--aged {text}: {f'group {name}' if name else 'a time for all groups'} is given twice.")
        times[name] = parse_duration("--aged", time)
    return times


def _is_confirmed() -> bool:
    try:
        return typer.confirm("Is that right, and should it go into the campaign?")
    except typer.Abort:
        print()
        return False
