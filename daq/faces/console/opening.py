"""Opening the console that suits the terminal."""

import itertools
import platform
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager

from filelock import FileLock, Timeout
from rich.console import Console

from daq.faces.console.keyboard import Keyboard
from daq.faces.console.plain import PlainConsole
from daq.faces.console.session import Session
from daq.services.campaign.campaign import Campaign
from daq.services.inspection.recorder import InspectionRecorder


def open_console(
    campaign: Campaign, operator: str, screen: Console, keyboard: Keyboard, *, plain: bool = False
) -> None:
    """Runs the full screen, or the plain console where the terminal cannot show it, until it is closed."""
    poor = not (keyboard.interactive and screen.is_terminal) or screen.is_dumb_terminal or screen.legacy_windows
    with _unique_name(campaign, operator) as name, closing(InspectionRecorder(campaign, name)) as recorder:
        if plain or poor or screen.width < 60 or screen.height < 20:
            PlainConsole(Session(recorder), keyboard, screen).run()
        else:
            from daq.faces.console.screen import BenchScreen  # Textual is slow to load

            BenchScreen(Session(recorder)).run()


@contextmanager
def _unique_name(campaign: Campaign, operator: str) -> Iterator[str]:
    """Reserves an operator name that no other open console has, until this one closes or dies.

    Specimens, checks and undo go by the operator's name, and labs share logins.
    """
    name = f"{operator} at {platform.node()}" if campaign.bench.database else operator
    for number in itertools.count(1):
        lock = FileLock(campaign.folder.path / f"console-{zlib.crc32(name.encode()):08x}-{number}.lock", timeout=0)
        try:
            lock.acquire()
            break
        except Timeout:
            continue
        except OSError:  # a full disk must not keep the operator from seeing why
            break
    try:
        yield name if number == 1 else f"{name} ({number})"
    finally:
        lock.release()
