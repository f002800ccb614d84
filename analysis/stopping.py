"""Whether a test, looked at after every inspection, has shown a required life. docs/methods.md has the reasons."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Unpack

import numpy as np
from scipy.special import ndtr, ndtri

from analysis._arrays import Floats
from analysis._arrhenius import BOLTZMANN_EV, inverse_kelvin
from analysis._mixed.fit import oven_floor_k
from analysis._request import EstimateRequest, Options
from analysis._screening import MIN_TEMPERATURES
from analysis.estimate import Estimate, Verdict
from analysis.life import estimate_life
from analysis.messages import Message
from analysis.readings import Climate, FailureLimit, Humidity, Series

HIGHEST_CONFIDENCE = 0.99  # above it, the looks of a long plan would need more than a bound can give

_FIRST_LOOK = 8  # `mixed` gives no bound from fewer inspections
_NODES = np.polynomial.legendre.leggauss(96)
_LOWEST_SCORE = -5.0
_LOOKS_A_STRIDE = 16
_HIGHEST_SCORE = 3.719  # 99.99 %, the most that a bound can give
_OVERSHOOT = 0.583  # Siegmund's correction for looking in steps
_LEAST_REACH = 1 / 3  # of the required life, as in the warning far-in-time
_COOL_INSPECTIONS = 2
MODEL_IN_DOUBT = {
    "arrhenius-curved": Message("analysis.stop-arrhenius-curved"),
    "no-superposition": Message("analysis.stop-no-superposition"),
    "poor-curve-fit": Message("analysis.stop-poor-curve-fit"),
    "alpha-at-boundary": Message("analysis.stop-alpha-at-boundary"),
    "humidity-law-misfit": Message("analysis.stop-humidity-law-misfit"),
    "reference-disagrees": Message("analysis.stop-reference-disagrees"),
}


@dataclass(frozen=True)
class Look:
    """What the complete inspections so far say, whatever life is required."""

    estimate: Estimate  # at the confidence of one look among many
    is_last: bool
    objection: Message | None = None  # why the bound proves nothing, however high it is
    reach_years: float = 0.0  # the time in storage that the most aged group stands for
    best_final_years: float = math.inf  # the most that the bound can be expected to rise to

    @property
    def is_guarded(self) -> bool:
        """Whether the verdict allows for a bend, which it does once there is a reference group to measure one."""
        return _has_reference(self.estimate)

    @property
    def bound_years(self) -> float | None:
        """The bound that the verdict rests on."""
        return self.estimate.guarded_years if self.is_guarded else self.estimate.lower_years

    def obstacle(self, required_years: float) -> Message | None:
        if self.objection is None and self.reach_years < _LEAST_REACH * required_years:
            return Message("analysis.stop-too-little-ageing")
        return self.objection

    def verdict(self, required_years: float) -> Verdict:
        if (self.bound_years or 0.0) >= required_years and not self.obstacle(required_years):
            return Verdict.SHOWN
        if self.is_last or self.best_final_years < required_years:
            return Verdict.CANNOT_SHOW
        return Verdict.NEEDS_LONGER


@cache
def confidence_of_a_look(confidence: float, inspections: int) -> float:
    """Return the one level at which all looks together err as often as a single look at `confidence` would.

    This is Pocock's boundary, with each inspection taken to add as much information as the next.
    """
    low = float(ndtri(confidence))
    high = _HIGHEST_SCORE
    while high - low > 1e-4:  # by halving, since importing scipy.optimize would slow every command
        middle = (low + high) / 2
        if _chance_of_crossing(middle, inspections) > 1 - confidence:
            low = middle
        else:
            high = middle
    return float(ndtr(high))


def _chance_of_crossing(score: float, inspections: int) -> float:
    """Return the chance that the running mean of normal draws ever has so high a score (Armitage's recursion)."""
    nodes, weights = _NODES

    def grid(top: float) -> tuple[Floats, Floats]:
        half = (top - _LOWEST_SCORE) / 2
        return _LOWEST_SCORE + half * (nodes + 1), half * weights / math.sqrt(2 * math.pi)

    scores, widths = grid(score)
    mass = widths * np.exp(-(scores**2) / 2)
    crossed = float(ndtr(-score))
    done = _FIRST_LOOK
    while done < inspections:
        # Late looks differ little, so several are taken as one, at a boundary lowered to allow for those between.
        stride = min(max(done // _LOOKS_A_STRIDE, 1), inspections - done)
        done += stride
        sd = math.sqrt(stride / done)
        top = score - _OVERSHOOT * (math.sqrt(stride) - 1) / math.sqrt(done)
        means = scores * math.sqrt(1 - sd**2)
        crossed += float(mass @ ndtr((means - top) / sd))
        scores, widths = grid(top)
        mass = widths / sd * (np.exp(-(((scores[:, None] - means) / sd) ** 2) / 2) @ mass)
    return crossed


def take_look(
    series: Sequence[Series],
    limits: Mapping[str, FailureLimit],
    storage: float | Climate,
    *,
    inspections: int,
    ovens_c: Sequence[float],
    is_last: bool = False,
    humidity: Humidity | None = None,
    **options: Unpack[Options],
) -> Look:
    """Estimate the life at the confidence of one look among many, and find what stands against relying on it.

    `series` holds complete inspections only. `inspections` and `ovens_c` are of the whole plan.
    `ovens_c` has each oven's settings once, however many groups take turns at them.
    """
    request = EstimateRequest(storage, **options)
    options["confidence"] = confidence_of_a_look(request.confidence, inspections)
    estimate = estimate_life(series, limits, storage, method="mixed", humidity=humidity, **options)
    bound_years = Look(estimate, is_last).bound_years
    if estimate.life_years is None or not bound_years:
        if inspections < _FIRST_LOOK or len(set(ovens_c)) < MIN_TEMPERATURES:
            needs = Message("analysis.stop-plan-too-small", temperatures=MIN_TEMPERATURES, inspections=_FIRST_LOOK)
            return Look(estimate, is_last, needs, best_final_years=0.0)
        return Look(estimate, is_last, Message("analysis.stop-no-bound"))
    limited = [each for each in series if each.name in limits]
    objection = _objection(estimate, limited, min(ovens_c))
    if objection:
        return Look(estimate, is_last, objection)

    warmest_c = max(storage.temperature_c) if isinstance(storage, Climate) else storage
    least = float(ndtri(estimate.confidence)) * _least_error(estimate, ovens_c, warmest_c, request.tolerance_k)
    margin = math.log(estimate.life_years / bound_years)
    # The estimate can still move by what is yet to be learnt, and the ovens' share of the margin never goes.
    rise = math.sqrt(max(margin**2 - least**2, 0)) - min(least, margin)
    reach_years = min(_reach_years(estimate, each) for each in limited)
    return Look(estimate, is_last, None, reach_years, estimate.life_years * math.exp(rise))


def _objection(estimate: Estimate, series: Sequence[Series], coolest_c: float) -> Message | None:
    for each in series:
        if len(_times_d(each, coolest_c)) < _COOL_INSPECTIONS:
            return Message("analysis.stop-coolest-group-behind", temperature_c=coolest_c, needed=_COOL_INSPECTIONS)
    # With a reference group the bend is measured down to storage, and no longer carried on from the ovens.
    doubts = MODEL_IN_DOUBT.keys() - ({"arrhenius-curved"} if _has_reference(estimate) else set())
    return next((MODEL_IN_DOUBT[each.code] for each in estimate.warnings if each.code in doubts), None)


def _has_reference(estimate: Estimate) -> bool:
    return bool(estimate.parameters.get("references_c"))


def _times_d(series: Series, celsius: float, humidity_percent: float | None = None) -> list[float]:
    temperature_c, time_d, value = np.broadcast_arrays(series.temperature_c, series.time_d, series.value)
    rows = np.isclose(temperature_c, celsius) & (time_d > 0) & ~np.isnan(value)
    if humidity_percent is not None:
        rows &= np.isclose(np.asarray(series.humidity_percent, dtype=np.float64), humidity_percent)
    return sorted(set(time_d[rows].tolist()))


def _reach_years(estimate: Estimate, series: Series) -> float:
    found = estimate.parameters["properties"][series.name]
    lives_used = [
        max(_times_d(series, group["temperature_c"], group.get("humidity_percent")), default=0.0)
        / (group["life_d"] or math.inf)
        for group in found["groups"]
    ]
    return float(max(lives_used) * (found["life_years"] or estimate.life_years or 0.0))


def _least_error(estimate: Estimate, ovens_c: Sequence[float], storage_c: float, tolerance_k: float) -> float:
    """Return the standard error of ln(life) that the ovens' tolerance would leave if every reading were exact."""
    inverse_k = inverse_kelvin(np.array(ovens_c, dtype=float))
    weights = inverse_k**-4
    centre = np.average(inverse_k, weights=weights)
    lever = (inverse_kelvin(np.array(storage_c)) - centre) ** 2 / np.sum(weights * (inverse_k - centre) ** 2)
    slope_k = estimate.parameters["activation_energy_ev"] / BOLTZMANN_EV
    return float(slope_k * oven_floor_k(tolerance_k) * math.sqrt(1 / weights.sum() + lever))
