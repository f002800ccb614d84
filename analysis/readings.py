"""What goes into an estimate: readings of one property, and the storage condition to extrapolate to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from analysis.humidity import LAWS
from analysis.messages import Message, listed

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Scale = Literal["loss", "retention", "raw"]

COLDEST_C = -200.0
HOTTEST_C = 1500.0
LONGEST_AGEING_D = 1e6


def check_test_temperature(name: str, temperature_c: float) -> None:
    """Raise ValueError for a temperature at which the property `name` cannot have been aged."""
    if not COLDEST_C <= temperature_c <= HOTTEST_C:
        raise ValueError(
            Message("analysis.test-temperature-range", name=name, low=COLDEST_C, high=HOTTEST_C, value=temperature_c)
        )


@dataclass(frozen=True)
class Series:
    """Readings of one property, with one entry a reading in each array.

    `scale` says what `value` is: the fraction lost (compression set, 0 when new), the fraction kept (force
    retention, 1 when new), or a raw level in the property's own unit.
    """

    name: str
    scale: Scale
    temperature_c: ArrayLike  # the high temperature, for a cycle
    time_d: ArrayLike
    value: ArrayLike
    specimen: Sequence[str] | None = None  # None for group means and destructive readings
    group: Sequence[str] | None = None  # specimens that were aged together; by default, those at one condition
    low_c: ArrayLike | None = None  # cycles only
    period_h: ArrayLike | None = None  # cycles only
    oven: Sequence[str] | None = None  # where it was aged just before the reading; by default, an oven for each group
    humidity_percent: ArrayLike | None = None  # the relative humidity that the chamber was set to


@dataclass(frozen=True)
class Climate:
    """Temperatures held for given times, repeated for ever: seasons, or a logged history."""

    temperature_c: Sequence[float]
    duration_d: Sequence[float]

    def __post_init__(self) -> None:
        if len(self.temperature_c) != len(self.duration_d):
            raise ValueError(Message("analysis.climate-lengths"))
        if not all(0 <= days < math.inf for days in self.duration_d) or not sum(self.duration_d) > 0:
            raise ValueError(Message("analysis.climate-durations"))
        for temperature_c in self.temperature_c:
            if not COLDEST_C <= temperature_c <= HOTTEST_C:
                raise ValueError(
                    Message("analysis.climate-temperature-range", low=COLDEST_C, high=HOTTEST_C, value=temperature_c)
                )


@dataclass(frozen=True)
class StorageCycle:
    """Storage that swings `swing_k` below `high_c` and back once a period."""

    high_c: float
    swing_k: float
    period_h: float = 24.0

    def __post_init__(self) -> None:
        if not COLDEST_C <= self.high_c <= HOTTEST_C:
            raise ValueError(
                Message("analysis.cycle-temperature-range", low=COLDEST_C, high=HOTTEST_C, value=self.high_c)
            )
        if not (0 < self.swing_k < math.inf and 0 < self.period_h < math.inf):
            raise ValueError(Message("analysis.storage-cycle-size"))


Storage = float | Climate | StorageCycle  # a plain number is a constant temperature in °C


@dataclass(frozen=True)
class Humidity:
    """The relative humidity in storage, and how to carry readings from humidity chambers to it.

    Without a `law`, the safest of those that suit the readings is taken. `tolerance_percent` is how many points of
    relative humidity a chamber may be from its setting.
    """

    storage_percent: float
    law: str | None = None
    tolerance_percent: float = 3.0

    def __post_init__(self) -> None:
        if not 0 <= self.storage_percent <= 100:
            raise ValueError(Message("analysis.storage-humidity-range", value=self.storage_percent))
        if not 0 <= self.tolerance_percent <= 20:
            raise ValueError(Message("analysis.humidity-tolerance-range", value=self.tolerance_percent))
        names = [law.name for law in LAWS]
        if self.law is not None and self.law not in names:
            raise ValueError(Message("analysis.unknown-humidity-law", choices=listed(names), value=self.law))


@dataclass(frozen=True)
class BendPrior:
    """A judgement, made before the test, on a second process that takes over when the rubber is cool.

    There is one with the probability `chance`. Its activation energy is any share of the first's within `slope_ratio`,
    and the two are equally fast anywhere within `crossover_c`: by default, in the 70 K above storage.
    """

    chance: float = 0.8
    slope_ratio: tuple[float, float] = (0.4, 0.85)
    crossover_c: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.chance <= 1:
            raise ValueError(Message("analysis.bend-chance-range", value=self.chance))
        if len(self.slope_ratio) != 2 or not 0 <= self.slope_ratio[0] <= self.slope_ratio[1] <= 1:
            raise ValueError(Message("analysis.bend-ratio-range"))
        ends_c = self.crossover_c
        if ends_c is not None and (len(ends_c) != 2 or not COLDEST_C <= ends_c[0] <= ends_c[1] <= HOTTEST_C):
            raise ValueError(Message("analysis.bend-crossover-range", low=COLDEST_C, high=HOTTEST_C))


@dataclass(frozen=True)
class Relative:
    """A limit as a fraction of the initial level: `Relative(0.7)` fails at 70 % of it."""

    fraction: float

    def __post_init__(self) -> None:
        if not 0 < self.fraction < math.inf or self.fraction == 1:
            raise ValueError(Message("analysis.relative-limit-range", fraction=self.fraction))


@dataclass(frozen=True)
class Change:
    """A limit as a change from the initial level of a raw value: `Change(+15)` fails 15 units above it."""

    amount: float

    def __post_init__(self) -> None:
        if not 0 < abs(self.amount) < math.inf:
            raise ValueError(Message("analysis.change-limit-range", amount=self.amount))


Limit = float | Relative
FailureLimit = Limit | Change


@dataclass(frozen=True)
class Lives:
    """Times to the limit of one property, with one entry a specimen in each array."""

    name: str
    temperature_c: ArrayLike
    life_d: ArrayLike
