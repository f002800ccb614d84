"""Making a simulated campaign's folder, or taking it up again."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta

from config.document import Document
from config.errors import InputError
from config.examples import wants_manual_bench
from config.plan import Plan
from config.safeguards import database_url
from config.setup import check_plan
from daq.rules.design import check_new_plan
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.clock import recorded_offset
from daq.services.campaign.folder import Folder
from daq.services.campaign.opening import last_record_time, open_campaign, open_records
from simulators.simulation import SavedSimulation, Simulation

_LONGEST_MOMENT = timedelta(days=30)  # at the highest speed


@contextmanager
def simulated_campaign(
    folder: Folder,
    plan_file: Document | None,
    seed: int,
    speed: float,
    database: str | None = None,
    *,
    manual: bool = False,
    log_every_min: int | None = None,
) -> Iterator[tuple[Simulation, Campaign]]:
    """Serves the folder's simulated lab, or a new one for the plan, and opens its campaign."""
    resumed = _resume(folder, plan_file)
    if resumed:
        plan, saved = resumed
    elif plan_file:
        plan = check_new_plan(plan_file)
        try:
            database = database and database_url(database)
        except ValueError as error:
            raise InputError(f"--database: {error}") from None
        saved = SavedSimulation.new(plan, seed, manual=wants_manual_bench(plan_file, plan, asked=manual))
        saved.log_every_min = log_every_min
        folder.create(plan_file.text)
    else:
        raise InputError(f"{folder.path}: holds no simulation to go on with. Add --plan PLAN to make one.")

    ports_before = dict(saved.ports)
    with (
        folder.exclusive("simulator"),
        closing(Simulation(plan, saved, folder.simulation, speed, database)) as simulation,
    ):
        folder.bench.write_text(
            _with_ports(folder, ports_before, saved.ports) if resumed else simulation.bench_text, encoding="utf-8"
        )
        # Opened at once, so that the database is marked as simulated from its first moment.
        with open_campaign(folder, clock=simulation.lab.clock, as_runner=True) as campaign:
            yield simulation, campaign


def _resume(folder: Folder, plan_file: Document | None) -> tuple[Plan, SavedSimulation] | None:
    campaign = open_records(folder)
    if campaign is None:
        return None
    with campaign:
        if not campaign.simulated:
            raise InputError(f"{folder.path}: holds a real campaign. Simulate in a folder of its own.")
        plan = campaign.setup.plan
        last_record = last_record_time(campaign.store)
        offset = recorded_offset(campaign.store)
    if plan_file and check_plan(Document(plan_file.name, plan_file.text, stored=True)) != plan:
        raise InputError(f"{folder.path}: holds a simulation of another plan. Leave out --plan, or use a new folder.")
    saved = SavedSimulation.load(folder.simulation)
    # A simulator that was killed saved its clock a moment before its end. Only a wrong clock explains more.
    if not (saved.clock_error or offset) and last_record - saved.lab.time < _LONGEST_MOMENT:
        saved.lab.time = max(saved.lab.time, last_record)
    return plan, saved


def _with_ports(folder: Folder, before: dict[str, int], after: dict[str, int]) -> str:
    """The bench with whatever its user has added, and with the ports that are free this time."""
    moved = {str(port): str(after[heading]) for heading, port in before.items()}
    text = Document.read(folder.bench).text
    return re.sub(r"(127\.0\.0\.1::?|^port = )(\d+)", lambda m: m[1] + moved.get(m[2], m[2]), text, flags=re.MULTILINE)
