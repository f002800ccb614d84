"""Problems that a campaign would meet later, and that can be seen before any port is opened."""

import os
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime

from config.bench import Bench
from config.errors import InputError
from config.examples import toml_key
from config.plan import Plan
from config.setup import gauged_properties
from daq.services.campaign.instruments import Instruments
from daq.text.message import Message


def refuse_unusable_instruments(plan: Plan, bench: Bench) -> None:
    """Builds each instrument's driver, and raises an InputError that names the table of the first that fails."""
    with closing(Instruments(bench)) as instruments:
        for section, name in bench.instruments:
            try:
                if section == "chambers":
                    instruments.chamber(name)
                elif section == "load_cells":
                    instruments.load_cell(name)
                elif section == "room":
                    instruments.thermometer()
                else:
                    instruments.hand_gauge(gauged_properties(plan)[name])
            except InputError as error:
                raise InputError(
                    Message("check.unusable-instrument", error=error.message, section=section, name=toml_key(name))
                ) from None


def bench_notices(bench: Bench, now: datetime, ends: datetime) -> Iterator[Message]:
    """Yields a notice for each unset variable of [notify], and each calibration that runs out before `ends`."""
    for variable in dict.fromkeys(filter(None, (*bench.notify.channels, bench.notify.heartbeat))):
        if not os.environ.get(variable, "").strip():
            yield Message("check.variable-unset", variable=variable)
    today = now.astimezone().date()
    last_day = ends.astimezone().date()
    for (section, name), table in bench.instruments.items():
        due = table.calibration_due
        if due is None or due >= last_day:
            continue
        if due < today:
            yield Message("check.calibration-expired", section=section, name=toml_key(name), due=due)
        else:
            yield Message("check.calibration-expires", section=section, name=toml_key(name), due=due, ends=last_day)
