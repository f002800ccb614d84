"""The mean path of a property: level = start − relaxed − damage.

The chemical damage is a power of time, d = exp(log_damage + α·age), which a late speed-up turns into d + γ·d³.
`age` is ln t moved along by temperature and humidity. Physical relaxation takes a share s of what is kept in each
decade of time after its onset, whatever the temperature. But heat hastens its first part, so a reference group may lag
behind the ovens by a constant, for which the life takes no credit.
"""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis._arrays import Floats

# The fixed effects. Those that a fit does not use are pinned.
START, LOG_DAMAGE, ALPHA, SLOPE, HUMIDITY, RELAXATION, ONSET, SPEED_UP, LAG = range(9)
FIXED = 9

USUAL_ONSET_D = 0.1
_MOST_RELAXED = 0.99


class Shape(StrEnum):
    """A departure from the power of time, which a fit takes on where the readings ask for it."""

    RELAXATION = "relaxation"
    SPEED_UP = "speed_up"
    INCREMENTS = "increments"


@dataclass(frozen=True)
class MeanPath:
    """The mean path, and how far each group's oven shifts it."""

    start: float
    log_damage: float
    alpha: float
    slope: float  # of ln(life) against `MixedDesign.scaled_inverse_k`, reversed
    shifts: Floats  # in ln t
    humidity_slope: float = 0.0  # of ln(life) against the humidity law's stress, reversed
    relaxation: float = 0.0
    onset: float = 0.0  # ln of the onset over the usual one
    speed_up: float = 0.0
    lag: float = 0.0  # how much less a reference group has relaxed

    @property
    def onset_d(self) -> float:
        return USUAL_ONSET_D * math.exp(self.onset)

    @property
    def with_priors(self) -> Floats:
        """The fixed effects that have a prior, and 0 for the others. The equations give these whole, not as steps."""
        effects = np.zeros(FIXED)
        effects[RELAXATION:] = self.relaxation, self.onset, self.speed_up, self.lag
        return effects

    def sped_up(self, power: Floats) -> tuple[Floats, Floats]:
        """Return the damage that goes with each plain power of time, and its derivative in ln of that power."""
        if not self.speed_up:
            return power, power
        late = self.speed_up * power**3
        return power + late, power + 3 * late

    def relaxed(self, time_d: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the fall in level by relaxation, and its derivatives in s and in ln t."""
        decades = np.log10(1 + time_d / self.onset_d)
        kept = 1 - np.minimum(self.relaxation * decades, _MOST_RELAXED)
        by_log_time = self.relaxation / math.log(10) / kept * (1 - self.onset_d / (time_d + self.onset_d))
        return -np.log(kept), decades / kept, by_log_time
