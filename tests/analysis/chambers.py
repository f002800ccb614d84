"""Campaigns with a known true life, for several compounds in the same chambers, with or without humidity.

Shares no code with `analysis` or `simulators`. It has what the fits leave out: rounded readings, a gauge whose zero
drifts, and shelves that differ in temperature.
"""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from analysis import Series
from analysis.readings import Change

KJ_PER_MOL_K = 8.314462618e-3
DAYS = (1, 2, 4, 8, 14, 21, 30, 42)
FOUR_OVENS = ((60, None), (70, None), (80, None), (90, None))
THREE_OVENS = ((60, None), (75, None), (90, None))
FIVE_CHAMBERS = ((50, 50), (65, 50), (80, 50), (65, 85), (80, 20))
TWO_HUMIDITIES = tuple((celsius, percent) for celsius in (50, 65, 80) for percent in (30, 85))
LIMITS = {"set": 0.3, "hardness": Change(+15)}
# The rate of using up life, for an exponent n. Each is 1 at 50 %.
MOISTURE = {
    "peck": lambda percent, n: (percent / 50) ** n,
    "asap": lambda percent, n: math.exp(n * (percent - 50) / 50),
    "dry and wet": lambda percent, n: 0.3 + 0.7 * (percent / 50) ** n,
}


@dataclass(frozen=True)
class Ageing:
    """One property of one compound. Its median seal reaches the limit after `days` at 80 °C and 50 %."""

    name: str = "set"
    days: float = 40.0
    energy_kj: float = 85.0
    alpha: float = 0.55
    rate_sd: float = 0.06
    law: str = "peck"
    exponent: float = 0.0
    start: float = 0.0  # added to every true value

    def life_d(self, celsius, percent=None, reliability=0.5):
        heat = math.exp(self.energy_kj / KJ_PER_MOL_K * (1 / (celsius + 273.15) - 1 / 353.15))
        moisture = 1 if percent is None else MOISTURE[self.law](percent, self.exponent)
        return self.days * heat / moisture * math.exp(-NormalDist().inv_cdf(reliability) * self.rate_sd / self.alpha)

    def value(self, wear):
        """`wear` is 1 at the limit."""
        return self.start + (1 - 0.99 * (0.7 / 0.99) ** wear if self.name == "set" else 65 + 15 * wear)


def draw_ageing(rng, name="set", **fixed):
    drawn = Ageing(name, rng.uniform(25, 90), rng.uniform(70, 110), rng.uniform(0.4, 0.8), rng.uniform(0.03, 0.12))
    return replace(drawn, **fixed)


def true_years(properties, celsius, percent=None, reliability=0.5):
    """Until the first of these independent properties fails."""
    low = 1e-3
    high = 1e9
    for _ in range(50):
        days = math.sqrt(low * high)
        scores = [each.alpha * math.log(each.life_d(celsius, percent) / days) / each.rate_sd for each in properties]
        if math.prod(map(NormalDist().cdf, scores)) > reliability:
            low = days
        else:
            high = days
    return low / 365


@dataclass(frozen=True)
class Chambers:
    """The settings, as (°C, % or None), and what each chamber really held."""

    settings: tuple
    actual: tuple

    @classmethod
    def draw(cls, rng, settings=FOUR_OVENS, sd_k=0.6, sd_percent=1.7):
        actual = [
            (celsius + rng.normal(0, sd_k), percent and min(percent + rng.normal(0, sd_percent), 100))
            for celsius, percent in settings
        ]
        return cls(settings, tuple(actual))

    def age(self, rng, properties, sampling="repeated", specimens=4, shelf_sd_k=0.15, days=DAYS):
        """A series for each property of one compound.

        `sampling` is repeated, means, fresh (each specimen is read once), or paired (hardness once before, too).
        """
        shelves_k = rng.normal(0, shelf_sd_k, len(self.settings))
        return [self._series(rng, each, sampling, specimens, shelves_k, days) for each in properties]

    def _series(self, rng, ageing, sampling, specimens, shelves_k, days):
        is_set = ageing.name == "set"
        noise, drift, spread, step = (0.004, 0.002, 0.004, 0.001) if is_set else (0.4, 0.2, 0.7, 0.5)
        rows = []
        for oven, (setting, (celsius, percent)) in enumerate(zip(self.settings, self.actual, strict=True)):
            times = np.array(days if is_set or sampling == "paired" else (0, *days), dtype=float)
            shape = (specimens, len(times) if sampling in ("fresh", "paired") else 1)
            used = times / ageing.life_d(celsius + shelves_k[oven], percent)
            offsets = rng.normal(0, spread, shape)
            true = ageing.value(used**ageing.alpha * rng.lognormal(0, ageing.rate_sd, shape)) + offsets
            read = np.round((true + rng.normal(0, drift, len(times)) + rng.normal(0, noise, true.shape)) / step) * step
            if sampling == "means":
                read = read.mean(axis=0, keepdims=True)
            zero = rng.normal(0, drift)
            for (seal, time), value in np.ndenumerate(read):
                name = f"{oven}-{seal}-{time % shape[1]}"
                rows.append((*setting, times[time], value, name, f"oven {oven}"))
                if sampling == "paired" and not is_set:
                    new = ageing.value(0) + offsets[seal, time] + zero + rng.normal(0, noise)
                    rows.append((*setting, 0, round(new / step) * step, name, f"oven {oven}"))
        temperature_c, percent, time_d, value, names, ovens = map(np.array, zip(*rows, strict=True))
        return Series(
            ageing.name,
            "loss" if is_set else "raw",
            temperature_c,
            time_d,
            value,
            None if sampling == "means" else names,
            oven=ovens,
            humidity_percent=None if percent[0] is None else percent,
        )


def limits_of(properties):
    return {each.name: LIMITS[each.name] for each in properties}
