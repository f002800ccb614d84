"""Seals that age by the temperature they actually meet, each a little differently."""

import math
import random
from dataclasses import dataclass, field
from statistics import NormalDist, fmean

from config.plan import Plan, Quantity, Storage
from simulators.physics.chamber import ROOM_C
from simulators.physics.materials import Decay, Material

_NEW_FORCE_N = 60.0
_TURN_K = 5.0  # a smaller change of direction is no swing


@dataclass
class Fixture:
    """The clamp that holds one group's specimens, and what they have been through."""

    chamber: str | None = None  # None: on the bench
    clamped: bool = False
    wear: dict[Quantity, float] = field(default_factory=dict)
    peak_c: float = ROOM_C
    valley_c: float = ROOM_C  # since that peak
    ageing_s: float = 0.0  # kept by the lab; see `Lab.true_ageing_s`

    def expose(self, material: Material, seconds: float, temperature_c: float) -> None:
        if temperature_c > min(self.peak_c, self.valley_c + _TURN_K):
            self.peak_c = self.valley_c = temperature_c
        fallen_k = self.peak_c - self.valley_c
        self.valley_c = min(self.valley_c, temperature_c)
        # The set that conditioning leaves is part of the baseline, so wear begins with the first heat.
        if not self.clamped or not (self.chamber or self.wear):
            return
        for quantity, decay in material.items():
            if decay.swing_exponent is None:
                added = decay.wear_per_day(temperature_c) * seconds / 86400
            else:
                swings_k = (self.peak_c - self.valley_c, fallen_k)
                now, before = (decay.wear_per_swing(self.peak_c, k) if k > _TURN_K else 0.0 for k in swings_k)
                added = now - before
            self.wear[quantity] = self.wear.get(quantity, 0.0) + added


class Specimen:
    def __init__(self, plan: Plan, material: Material, rng: random.Random) -> None:
        self._material = material
        cord_mm = plan.seal.cord_mm
        spacer_mm = plan.seal.spacer_mm
        squeeze_mm = cord_mm - spacer_mm
        self._new: dict[Quantity, float] = {
            "thickness": cord_mm + rng.gauss(0, 0.02 * squeeze_mm),
            "force": _NEW_FORCE_N * rng.gauss(1, 0.03),
        }
        self._spent: dict[Quantity, float] = {"thickness": spacer_mm, "force": 0.0}
        self._pace = {quantity: rng.lognormvariate(0, decay.scatter) for quantity, decay in material.items()}
        unevenness = {"thickness": 0.008 * squeeze_mm, "force": 0.4}
        self._unevenness = {
            quantity: [rng.gauss(0, unevenness[quantity]) for _ in range(points)]
            for quantity, points in plan.points.items()
        }

    def true_value(self, quantity: str, point: int, fixture: Fixture) -> float:
        kept = self._material[quantity].kept(self._pace[quantity] * fixture.wear.get(quantity, 0.0))
        spent = self._spent[quantity]
        return spent + (self._new[quantity] + self._unevenness[quantity][point - 1] - spent) * kept


def true_life_years(plan: Plan, material: Material) -> float:
    """When the plan's share of all such seals is still within every limit, in the plan's storage."""
    kept_at_failure: dict[Quantity, float] = {}
    if plan.limits.set is not None:
        kept_at_failure["thickness"] = 1 - plan.limits.set
    if plan.limits.force is not None:
        kept_at_failure["force"] = plan.limits.force
    log_lives = []
    for quantity, kept in kept_at_failure.items():
        decay = material[quantity]
        median_d = decay.wear_at(kept) / _wear_per_stored_day(decay, plan.storage)
        if not median_d:
            return 0.0
        log_lives.append(NormalDist(math.log(median_d), decay.scatter))

    early = min(life.mean - 10 * life.stdev for life in log_lives)
    late = max(life.mean for life in log_lives)
    for _ in range(60):
        middle = (early + late) / 2
        if math.prod(1 - life.cdf(middle) for life in log_lives) > plan.estimate.reliability:
            early = middle
        else:
            late = middle
    return math.exp(early) / 365


def _wear_per_stored_day(decay: Decay, storage: Storage) -> float:
    if storage.seasons:
        return fmean(
            [decay.wear_per_day(season.temperature_c) for season in storage.seasons],
            [season.duration.total_seconds() for season in storage.seasons],
        )
    assert storage.temperature is not None
    if storage.swing_k:
        return decay.wear_per_swing(storage.temperature, storage.swing_k) * 86400 / storage.period.total_seconds()
    return decay.wear_per_day(storage.temperature)
