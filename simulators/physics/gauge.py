"""A gauge's display: what is under it, with noise, to its resolution."""

import random
from dataclasses import dataclass, field


@dataclass
class GaugeModel:
    """A gauge that shows what lies under it, with noise and rounding."""

    noise: float
    decimals: int
    rng: random.Random = field(default_factory=random.Random)
    true_value: float = 0.0
    held_peak: float | None = None  # set in peak mode
    overloaded: bool = False

    def live(self) -> float:
        return round(self.true_value + self.rng.gauss(0, self.noise), self.decimals)

    def display(self) -> float:
        return self.live() if self.held_peak is None else self.held_peak
