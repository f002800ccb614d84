"""The swing of a badly tuned controller about its setpoint."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

PERIOD_S = 19 * 60.0  # not 20 min, or samples 10 or 60 min apart would always meet the same phases

_PARTS = 24  # of a period, each short enough to age a seal at one temperature


@dataclass
class Hunting:
    amplitude_k: float
    phase_s: float = 0.0

    @property
    def swing_k(self) -> float:
        return self._swing_at(self.phase_s)

    def advance(self, seconds: float) -> Iterator[tuple[float, float]]:
        """Moves time on, giving each part's length and swing. Whole periods are taken together, which is cheap."""
        periods, rest_s = divmod(seconds, PERIOD_S)
        if periods:
            yield from self._parts(PERIOD_S, periods)
        if rest_s:
            yield from self._parts(rest_s, 1)
        self.phase_s = (self.phase_s + rest_s) % PERIOD_S

    def _parts(self, seconds: float, repeats: float) -> Iterator[tuple[float, float]]:
        count = math.ceil(_PARTS * seconds / PERIOD_S)
        part_s = seconds / count
        for number in range(count):
            yield repeats * part_s, self._swing_at(self.phase_s + (number + 0.5) * part_s)

    def _swing_at(self, phase_s: float) -> float:
        return self.amplitude_k * math.sin(math.tau * phase_s / PERIOD_S)
