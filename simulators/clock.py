"""Simulated time."""

import time
from datetime import datetime, timedelta


class FastClock:
    """Runs `speed` times as fast as the real one. At speed 0 it moves only when it is told to."""

    def __init__(self, start: datetime, speed: float) -> None:
        self.speed = speed
        self.error = timedelta()  # how far the simulated PC's clock is ahead of the true time
        self._start = start
        self._real_start = time.monotonic()

    def now(self) -> datetime:
        """The true time."""
        return self._start + timedelta(seconds=(time.monotonic() - self._real_start) * self.speed)

    def read(self) -> tuple[datetime, float]:
        """What the PC's clock shows, and steady seconds that its error does not touch."""
        now = self.now()
        return now + self.error, now.timestamp()

    def skip_to(self, moment: datetime) -> None:
        self._start += max(moment - self.now(), timedelta())
