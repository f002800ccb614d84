"""Campaigns on rubbers that break the straight Arrhenius line or the power law in time, with their true lives.

It shares no code with `analysis` or `simulators`. Every campaign draws its own rubber, schedule and gauge.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from analysis import Series

GAS_CONSTANT_KJ = 8.314462618e-3
STORAGE_C = 23.0
FOUR_OVENS = (50, 60, 70, 80)
FIVE_OVENS = (50, 65, 80, 95, 110)
REFERENCE_D = (1, 3, 7, 14, 28, 56, 90)
LONGEST_D = 90


@dataclass(frozen=True)
class Rubber:
    """Two processes side by side use up life, and physical relaxation takes its share whatever the temperature."""

    alpha: float = 0.5
    start: float = 1.0
    fails_at: float = 0.65
    high_kj: float = 100.0
    ratio: float = 1.0  # of the low activation energy to the high one
    crossover_c: float = 50.0
    kinked: bool = False  # the faster process alone counts
    stored_d: float = 7300.0  # the median life in storage, without relaxation or speed-up
    relaxation: float = 0.0  # the share lost in each decade of time
    onset_d: float = 0.1
    settles: bool = False  # the relaxation comes to rest, and sooner when warm
    speed_up: float = 0.0  # the share that a late process has added to the damage at `stored_d`
    scatter: float = 0.12  # of ln(life)

    def pace(self, celsius):
        """The share of the life that a day uses up."""
        return self._rate(celsius) / self._rate(STORAGE_C) / self.stored_d

    def _rate(self, celsius):
        heat = (1 / (self.crossover_c + 273.15) - 1 / (celsius + 273.15)) / GAS_CONSTANT_KJ
        high, low = np.exp(self.high_kj * heat), np.exp(self.ratio * self.high_kj * heat)
        return np.maximum(high, low) if self.kinked else high + low

    def damage(self, used):
        return math.log(self.start / self.fails_at) * (used**self.alpha + self.speed_up * used**2)

    def unrelaxed(self, celsius, days):
        if self.settles:
            settling_d = 30 * self.onset_d * math.exp((STORAGE_C - celsius) / 30)
            return 1 - 3 * self.relaxation * (1 - np.exp(-np.sqrt(days / settling_d)))
        return 1 - self.relaxation * np.log10(1 + days / self.onset_d)

    def kept(self, celsius, days, factor=1.0):
        return self.start * self.unrelaxed(celsius, days) * np.exp(-self.damage(self.pace(celsius) * days * factor))

    def life_d(self, celsius=STORAGE_C):
        return brentq(lambda days: self.kept(celsius, days) - self.fails_at, 1e-9, 1.01 / self.pace(celsius))

    @property
    def life_years(self):
        return self.life_d() / 365


@dataclass(frozen=True)
class Family:
    """What some campaigns have in common. A range of crossovers bends the line, and None leaves it straight."""

    crossover_c: tuple | None = None
    ovens_c: tuple = FOUR_OVENS
    relaxes: bool = False
    reference: bool = False
    ratio: tuple = (0.4, 0.85)
    kinked: bool = False
    onset_d: tuple = (0.01, 1)
    settles: bool = False
    speeds_up: bool = False
    starved: bool = False
    increments: bool = False
    oven_sd_k: float = 0.6
    specimens: tuple = (5, 8)
    design: str = "repeated"


def draw_rubber(rng, family):
    rubber = Rubber(
        alpha=rng.uniform(0.35, 0.7),
        start=1.0 if family.relaxes else rng.uniform(0.96, 1.0),
        fails_at=rng.choice([0.5, 0.6, 0.69]),
        high_kj=rng.uniform(75, 125),
        stored_d=365 * math.exp(rng.uniform(math.log(4), math.log(40))),
        scatter=rng.uniform(0.05, 0.2),
    )
    if family.crossover_c:
        bend = {"ratio": rng.uniform(*family.ratio), "crossover_c": rng.uniform(*family.crossover_c)}
        rubber = replace(rubber, **bend, kinked=family.kinked)
    if family.relaxes:
        onset_d = math.exp(rng.uniform(*np.log(family.onset_d)))
        rubber = replace(rubber, relaxation=rng.uniform(0.005, 0.025), onset_d=onset_d, settles=family.settles)
    return replace(rubber, speed_up=rng.uniform(0.2, 0.8)) if family.speeds_up else rubber


def draw_schedule(rng, family, rubber):
    """Each oven runs to about the limit, or for 90 days if that is sooner."""
    visits = int(rng.integers(6, 9))
    shares = (np.arange(1, visits + 1) / visits) ** rng.uniform(1.5, 2.2)
    reach = rng.uniform(0.7, 1.5)
    schedule = {celsius: shares * min(reach * rubber.life_d(celsius), LONGEST_D) for celsius in family.ovens_c}
    return {STORAGE_C: REFERENCE_D, **schedule} if family.reference else schedule


def measure(rng, rubber, schedule, specimens=8, errors_k=None, slowed=None, increments=0.0, design="repeated"):
    """Compression set from a gauge that reads four points to 0.01 mm.

    `errors_k` and `slowed` are by temperature. `increments` is the sd of the damage's own random walk at the limit.
    """

    def gauge(true_mm):
        return (np.round((true_mm + rng.normal(0, 0.008, (4, *true_mm.shape))) / 0.01) * 0.01).mean(axis=0)

    rows = []
    for celsius, times in schedule.items():
        days = np.array(times, dtype=float)
        each = (specimens, len(days) if design == "destructive" else 1)
        met_c = celsius + (errors_k or {}).get(celsius, 0)
        factors = np.exp(rng.normal(0, rubber.scatter, each)) * (slowed or {}).get(celsius, 1)
        steps = np.diff(rubber.damage(rubber.pace(met_c) * days) / rubber.damage(1.0), prepend=0)
        walk = np.cumsum(rng.normal(0, increments * np.sqrt(steps), (specimens, len(days))), axis=1)
        squeeze_mm = rng.normal(1.05, 0.02, each)
        kept = gauge(squeeze_mm * rubber.kept(met_c, days, factors) * np.exp(walk)) / gauge(squeeze_mm)
        kept = kept.mean(axis=0, keepdims=True) if design == "means" else kept
        rows += [(celsius, days[at], 1 - value, f"{celsius}-{seal}") for (seal, at), value in np.ndenumerate(kept)]
    temperature_c, time_d, value, names = zip(*rows, strict=True)
    return Series(
        "set", "loss", *map(np.array, (temperature_c, time_d, value)), names if design == "repeated" else None
    )


def draw_campaign(rng, family):
    """The series, their limits, and the true median life in years."""
    rubber = draw_rubber(rng, family)
    schedule = draw_schedule(rng, family, rubber)
    errors_k = {celsius: rng.normal(0, family.oven_sd_k) for celsius in schedule}
    slowed = {max(schedule): rng.uniform(0.35, 0.7)} if family.starved else None
    increments = rng.uniform(0.01, 0.04) if family.increments else 0.0
    specimens = int(rng.integers(family.specimens[0], family.specimens[1] + 1))
    series = measure(rng, rubber, schedule, specimens, errors_k, slowed, increments, family.design)
    return [series], {"set": 1 - rubber.fails_at}, rubber.life_years
