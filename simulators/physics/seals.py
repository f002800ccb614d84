"""Seals that age by the temperature they actually meet, each a little differently."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import NormalDist, fmean

from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS
from config.settings import Storage
from simulators.physics.chamber import ROOM_C
from simulators.physics.materials import NEW_FORCE_N, Decay, Rubber, Rubbers, kept_at_failure, new_value

_TURN_K = 5.0  # a smaller change of direction is no swing
_SPACER_STEP_MM = 0.02
_NEW_SCATTER = 0.02  # of any other property's value, as a share of its change up to the limit
_DESTRUCTIVE_SCATTER = 0.04  # of the value, since such a test does not repeat well


@dataclass
class Fixture:
    """The clamp that holds one group's specimens, and what they have been through."""

    chamber: str | None = None  # None: on the bench
    clamped: bool = False
    wear: dict[str, float] = field(default_factory=dict)  # by `wear_key`
    peak_c: float = ROOM_C
    valley_c: float = ROOM_C  # since that peak
    ageing_s: float = 0.0  # kept by the lab; see `Lab.true_ageing_s`
    clamped_d: float = 0.0  # since its wear began

    def expose(
        self, rubbers: Rubbers, seconds: float, temperature_c: float, humidity_percent: float | None = None
    ) -> None:
        if temperature_c > min(self.peak_c, self.valley_c + _TURN_K):
            self.peak_c = self.valley_c = temperature_c
        fallen_k = self.peak_c - self.valley_c
        self.valley_c = min(self.valley_c, temperature_c)
        # The set that conditioning leaves is part of the baseline, so wear begins with the first heat.
        if not self.clamped or not (self.chamber or self.wear):
            return
        self.clamped_d += seconds / 86400
        for key, decay in decays_of(rubbers):
            if decay.swing_exponent is None:
                added = decay.wear_per_day(temperature_c, humidity_percent) * seconds / 86400
            else:
                swings_k = (self.peak_c - self.valley_c, fallen_k)
                now, before = (decay.wear_per_swing(self.peak_c, k) if k > _TURN_K else 0.0 for k in swings_k)
                added = now - before
            self.wear[key] = self.wear.get(key, 0.0) + added


def wear_key(rubbers: Rubbers, material: str, quantity: str) -> str:
    """Names one property of one material in a fixture's wear. With one material it is as release 0.1.0 saved it."""
    return f"{material}/{quantity}" if len(rubbers) > 1 else quantity


def decays_of(rubbers: Rubbers) -> Iterator[tuple[str, Decay]]:
    """Gives each property of each rubber, with its key in a fixture's wear."""
    for material, rubber in rubbers.items():
        for quantity, decay in rubber.items():
            yield wear_key(rubbers, material, quantity), decay


class SimulatedSpecimen:
    """One specimen, with its own values when new and its own pace of ageing."""

    def __init__(self, plan: Plan, rubbers: Rubbers, material: str, rng: random.Random) -> None:
        self._rubber = rubbers[material]
        self._keys = {quantity: wear_key(rubbers, material, quantity) for quantity in self._rubber}
        nominal = plan.materials[material]
        squeeze_mm = nominal.cord_mm - nominal.spacer_mm
        self._new = {
            THICKNESS: nominal.cord_mm + rng.gauss(0, 0.02 * squeeze_mm),
            FORCE: NEW_FORCE_N * rng.gauss(1, 0.03),
        }
        self._spacer_mm = nominal.spacer_mm
        if plan.specimens.own_spacers:
            wanted_mm = self._new[THICKNESS] * nominal.spacer_mm / nominal.cord_mm
            self._spacer_mm = round(wanted_mm / _SPACER_STEP_MM) * _SPACER_STEP_MM
        self._pace = {quantity: rng.lognormvariate(0, decay.scatter) for quantity, decay in self._rubber.items()}
        unevenness = {THICKNESS: 0.008 * squeeze_mm, FORCE: 0.4}
        for name in self._rubber.keys() - unevenness.keys():
            unevenness[name] = _NEW_SCATTER * span_of(plan, material, name) / 2
        self._unevenness = {
            name: [rng.gauss(0, unevenness[name]) for _ in range(measured.points)]
            for name, measured in plan.properties.items()
            if name != SPACER
        }
        for name, measured in plan.properties.items():
            if name in self._rubber and name not in self._new:
                usual = new_value(plan, material, measured)
                scatter = (
                    _DESTRUCTIVE_SCATTER * usual
                    if measured.destructive
                    else _NEW_SCATTER * span_of(plan, material, name)
                )
                self._new[name] = rng.gauss(usual, scatter)

    def true_value(self, quantity: str, point: int, fixture: Fixture) -> float:
        if quantity == SPACER:
            return self._spacer_mm
        decay = self._rubber[quantity]
        kept = decay.kept(self._pace[quantity] * fixture.wear.get(self._keys[quantity], 0.0), fixture.clamped_d)
        new = self._new[quantity] + self._unevenness[quantity][point - 1]
        if decay.rises:
            return new / kept
        spent = self._spacer_mm if quantity == THICKNESS else 0.0
        return spent + (new - spent) * kept


def span_of(plan: Plan, material: str, quantity: str) -> float:
    """Gives how far a property other than thickness and force moves from new to its limit, in its own unit."""
    measured = plan.properties[quantity]
    kept = kept_at_failure(plan, material, measured) or 0.8
    return new_value(plan, material, measured) * abs((1 / kept if measured.rises else kept) - 1)


def true_life_years(plan: Plan, rubber: Rubber, material: str) -> float:
    """Gives the time at which the plan's share of a material's seals is still within every limit, in its storage."""
    limited = [
        (rubber[quantity], kept, _wear_per_stored_day(rubber[quantity], plan.storage))
        for quantity, measured in plan.properties.items()
        if (kept := kept_at_failure(plan, material, measured)) is not None
    ]
    unrelaxed_d = min(decay.wear_at(kept) / per_day for decay, kept, per_day in limited)
    if not unrelaxed_d:
        return 0.0

    late = math.log(unrelaxed_d)
    early = late - 50
    for _ in range(60):
        middle = (early + late) / 2
        if math.prod(_share_within(*each, math.exp(middle)) for each in limited) > plan.estimate.reliability:
            early = middle
        else:
            late = middle
    return math.exp(early) / 365


def _share_within(decay: Decay, kept: float, wear_per_day: float, days: float) -> float:
    """Gives the share of seals that still keep this much after so many days."""
    fastest_pace = decay.wear_at(kept, days) / (wear_per_day * days)
    return NormalDist(0, decay.scatter).cdf(math.log(fastest_pace)) if fastest_pace else 0.0


def _wear_per_stored_day(decay: Decay, storage: Storage) -> float:
    humidity_percent = storage.humidity and 100 * storage.humidity
    if storage.seasons:
        return fmean(
            [decay.wear_per_day(season.temperature_c, humidity_percent) for season in storage.seasons],
            [season.duration.total_seconds() for season in storage.seasons],
        )
    assert storage.temperature is not None
    if storage.swing_k:
        return decay.wear_per_swing(storage.temperature, storage.swing_k) * 86400 / storage.period.total_seconds()
    return decay.wear_per_day(storage.temperature, humidity_percent)
