"""Switching faults on and off in a running simulation."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError

SETTINGS = {"ignore_unknown_options": True}  # so that -40C is a value

_MAX_LENGTH = 200


def fault(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a running `simulate`.")],
    instrument: Annotated[
        str, typer.Argument(metavar="INSTRUMENT", help="A chamber, thickness, force, a load cell's specimen, or clock.")
    ],
    kind: Annotated[
        str,
        typer.Argument(
            metavar="KIND",
            help="For a chamber: sensor-shows T, sensor-frozen [T], sensor-open, hunting [K], power-cut. "
            "For any instrument: cable-out, swap OTHER. For the clock: ahead TIME, behind TIME. To end them: none.",
        ),
    ],
    value: Annotated[list[str] | None, typer.Argument(metavar="[VALUE]", help="Such as 900C, -40C or 8h.")] = None,
) -> None:
    """Switch a fault on or off in a running simulation."""
    from config.bench import Bench
    from config.document import Document, refuse_errors
    from daq.services.campaign.simulated_lab import LabUnreachable
    from daq.simulated.connection import campaign_folder
    from daq.text.formats import titled
    from simulators.control import RemoteLab

    words = (instrument, kind, " ".join(value or ()))
    if any(len(word) > _MAX_LENGTH for word in words):
        raise InputError(f"INSTRUMENT, KIND and VALUE may each have {_MAX_LENGTH} characters at most.")
    path = campaign_folder(directory).bench
    if not path.exists():
        raise InputError(f"{directory}: holds no bench.toml. Name the folder of a running `sealbench simulate`.")
    bench_file = Document.read(path)
    bench = bench_file.validate(Bench)
    if bench_file.data is None or "simulation" in bench_file.data:
        refuse_errors(bench_file)
    if bench is None or bench.simulation is None:
        raise InputError(f"{directory}: holds a real campaign. Faults can be set only in a `sealbench simulate`.")
    with closing(RemoteLab(bench.simulation.port, bench.simulation.id, LabUnreachable)) as lab:
        print(titled(lab.set_fault(*words), simulated=True))
