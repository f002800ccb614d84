"""Where the time comes from. Any of these clocks may be wrong, or be set while a campaign runs."""

import sys
import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Protocol

from daq.store.store import Store


class TimeSource(Protocol):
    """A clock that a campaign can take its time from."""

    @property
    def speed(self) -> float:
        """Seconds of the campaign in each real one."""

    def read(self) -> tuple[datetime, float]:
        """Returns what the clock shows, and the same moment in seconds of a steady clock that nobody can set."""


class ComputerClock:
    """This computer's own clock."""

    speed = 1.0

    def read(self) -> tuple[datetime, float]:
        return datetime.now(UTC), _steady_s()


class ServerClock:
    """The database server's clock, so that all the PCs of a campaign agree. It runs on while the server is away."""

    speed = 1.0

    def __init__(self, store: Store) -> None:
        self._store = store
        self.synchronise()

    def synchronise(self) -> None:
        shown = self._store.server_time()
        assert shown is not None
        self._last_reading = shown, _steady_s()

    def read(self) -> tuple[datetime, float]:
        shown, then_s = self._last_reading
        now_s = _steady_s()
        return shown + timedelta(seconds=now_s - then_s), now_s


@dataclass(frozen=True)
class StoppedClock:
    """A simulated campaign's clock while its simulator is not running."""

    moment: datetime
    speed: float = 0.0

    def read(self) -> tuple[datetime, float]:
        return self.moment, self.moment.timestamp()


def _steady_s() -> float:
    """Returns the seconds of a clock that cannot be set, and that goes on while the PC sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    return time.monotonic()
