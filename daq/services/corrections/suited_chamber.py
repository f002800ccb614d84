"""Whether a chamber of the runner's bench can take a group that the plan did not give it."""

import math

from config.bench import Bench
from config.document import suggest
from config.errors import InputError
from config.group import Group
from daq.services.campaign.cycle_profiles import why_not_cycle
from daq.text.message import Message
from drivers.catalog import catalog


def refuse_unsuited_chamber(bench: Bench, group: Group, chamber: str) -> None:
    """Raises InputError unless the bench has this chamber, and it can hold the group's condition."""
    table = bench.chambers.get(chamber)
    if table is None:
        suggestion = suggest(chamber, bench.chambers)
        raise InputError(Message("amend.no-such-chamber", chamber=chamber, suggestion=suggestion))
    low_c = group.cycle.low_c if group.cycle else group.high_c
    if not table.min_c <= low_c <= group.high_c <= table.max_c:
        condition = group.condition_message
        raise InputError(
            Message("amend.out-of-range", chamber=chamber, condition=condition, min_c=table.min_c, max_c=table.max_c)
        )
    driver = catalog()["chamber"].get(table.driver)
    if group.humidity is not None and driver and not driver.takes_humidity:
        raise InputError(Message("amend.no-humidity-control", chamber=chamber, driver=table.driver))
    if group.cycle and group.cycle.ramp_k_per_min > (table.max_ramp_k_per_min or math.inf):
        raise InputError(Message("amend.ramp-too-steep", chamber=chamber, most=table.max_ramp_k_per_min))
    if group.cycle and (why := why_not_cycle(table.driver, group.cycle)):
        raise InputError(Message("amend.cannot-cycle", chamber=chamber, why=why))
