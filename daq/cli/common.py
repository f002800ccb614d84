"""What several commands share."""

import atexit
import getpass
import logging
import os
import queue
from contextlib import suppress
from datetime import UTC, datetime
from logging.handlers import QueueHandler, QueueListener
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError

CampaignDir = Annotated[Path, typer.Argument(metavar="[DIR]", help="The campaign's folder.", show_default="this one")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Manual = Annotated[bool, typer.Option("--manual", help="A bench without cables: ovens are set by hand, values typed.")]
Seed = Annotated[int, typer.Option(help="Chooses the simulated seals, ovens and noise.")]
Operator = Annotated[str | None, typer.Option(metavar="NAME", help="Who you are.", show_default="your login name")]
PLAN_HELP = "A plan file, or an example's name."


def show_upgrade_notices() -> None:
    """Prints on stderr, as well as in any log file, that a database was upgraded and where its backup is."""
    logging.getLogger("daq.store.upgrading").addHandler(logging.StreamHandler())


def log_to(folder: Path, program: str) -> None:
    """Sends the log to a file of this process's own, never renamed, since Windows cannot rename an open file.

    It is written by a thread of its own, so that a slow or full disk holds up nobody.
    """
    logging.raiseExceptions = False
    handlers: list[logging.Handler] = []
    with suppress(OSError):  # no campaign stops for want of a log
        folder.mkdir(exist_ok=True)
        name = f"{program}-{datetime.now(UTC):%Y%m%d-%H%M%S}-{os.getpid()}.log"
        handlers.append(_ForgivingFile(folder / name, encoding="utf-8", delay=True))
    records: queue.Queue[logging.LogRecord] = queue.Queue(maxsize=10_000)
    logging.basicConfig(handlers=[QueueHandler(records)], format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    writer = QueueListener(records, *handlers)
    writer.start()
    atexit.register(writer.stop)


class _ForgivingFile(logging.FileHandler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):  # opening it late can fail too
            super().emit(record)


def operator_name(given: str | None) -> str:
    try:
        name = given or getpass.getuser()
    except (OSError, KeyError, ImportError):
        name = "unknown"
    return _one_line(name)[:80]


def _one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text).strip()


def _reason(text: str) -> str:
    reason = _one_line(text)
    if not 0 < len(reason) <= 2000:
        raise InputError('--why: needs 1 to 2,000 characters, such as --why "oven needed for repairs".')
    return reason


Reason = Annotated[str, typer.Option("--why", metavar="TEXT", help="The reason, for the record.", callback=_reason)]
