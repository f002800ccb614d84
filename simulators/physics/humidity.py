"""The moisture in a climate chamber, which lags its setpoint and differs from what the sensor shows."""

import math
from dataclasses import dataclass

ROOM_PERCENT = 50.0

_LAG_S = 600.0
_ROOM_C = 23.0


def _saturation_hpa(celsius: float) -> float:
    """By the Magnus formula."""
    return 6.112 * math.exp(17.62 * celsius / (243.12 + celsius))


@dataclass
class HumidityModel:
    """A chamber's humidity loop. Without control or without water, the air is the room's, warmed up."""

    offset_percent: float = 0.0  # the air is this much damper than the sensor shows
    sensor_percent: float = ROOM_PERCENT
    setpoint_percent: float | None = None
    has_water: bool = True

    def advance(self, seconds: float, air_c: float, *, active: bool) -> float:
        """Moves time on, and gives the air's true mean humidity meanwhile."""
        if active and self.has_water and self.setpoint_percent is not None:
            goal = self.setpoint_percent
        else:
            goal = min(ROOM_PERCENT * _saturation_hpa(_ROOM_C) / _saturation_hpa(air_c), 100.0)
        gap = self.sensor_percent - goal
        closed = -math.expm1(-seconds / _LAG_S)
        self.sensor_percent = goal + gap * (1 - closed)
        mean = goal + gap * closed * _LAG_S / seconds if seconds else self.sensor_percent
        return min(max(mean + self.offset_percent, 0.1), 100.0)
