"""What would trouble a campaign later, and can be seen before any port is opened."""

import os
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime

from config.bench import Bench
from config.errors import InputError
from config.examples import toml_key
from daq.services.campaign.instruments import Instruments


def refuse_unusable_instruments(bench: Bench) -> None:
    with closing(Instruments(bench)) as instruments:
        for section, name in bench.instruments:
            try:
                if section == "chambers":
                    instruments.chamber(name)
                elif section == "load_cells":
                    instruments.load_cell(name)
                else:
                    instruments.hand_gauge("force" if name == "force" else "thickness")
            except InputError as error:
                place = f"bench.toml: [{section}.{toml_key(name)}]:"
                raise InputError(f"{place} {str(error).removeprefix('bench.toml: ')}") from None


def notices(bench: Bench, now: datetime, ends: datetime) -> Iterator[str]:
    for variable in dict.fromkeys(filter(None, (*bench.notify.channels, bench.notify.heartbeat))):
        if not os.environ.get(variable, "").strip():
            yield f"The environment variable {variable} of [notify] is not set here. Set it before `sealbench run`."
    today = now.astimezone().date()
    last_day = ends.astimezone().date()
    for (section, name), table in bench.instruments.items():
        if (due := table.calibration_due) and due < last_day:
            when = f"ran out on {due}" if due < today else f"runs out on {due}, before the campaign ends on {last_day}"
            yield f"The calibration of [{section}.{toml_key(name)}] {when}."
