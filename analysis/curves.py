"""What an estimate's parameters stand for, as points to draw."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from analysis._arrays import Floats
from analysis._arrhenius import DAYS_A_YEAR
from analysis._back_test import tested_lives_d
from analysis._correlation import share_surviving
from analysis._degradation import ScaleTransform
from analysis._mixed.path import USUAL_ONSET_D, MeanPath, Shape
from analysis.estimate import Estimate
from analysis.readings import Scale

_Found = Mapping[str, Any]  # an entry of `parameters["properties"]`


class Condition(NamedTuple):
    """What a group was aged at: a temperature, or a cycle that has it as its high one, and any humidity."""

    temperature_c: float
    low_c: float | None = None
    period_h: float | None = None
    humidity_percent: float | None = None


class FittedCurve(NamedTuple):
    """The fitted ageing curve of one group."""

    condition: Condition
    at: Callable[[Floats], Floats]  # from days to values in the series' scale; NaN where the fit says nothing


def fitted_curves(estimate: Estimate, name: str, scale: Scale) -> list[FittedCurve]:
    """Return the ageing curve of each group that the method fitted."""
    found = estimate.parameters.get("properties", {}).get(name, {})
    if not found.get("groups") or (estimate.method == "coffin-manson" and "path" not in found):
        return []
    return list(_CURVES[estimate.method](found, scale))


def lives_in_test(estimate: Estimate, name: str) -> tuple[Floats, Floats]:
    """Return the temperatures and lives in years through which the Arrhenius line is drawn."""
    temperature_c, life_d = tested_lives_d(estimate.parameters["properties"][name])
    return temperature_c, life_d / DAYS_A_YEAR


def reliability_at(estimate: Estimate, years: Floats) -> tuple[Floats, Floats] | None:
    """Return the share of seals that have passed no limit and its bound, or None if the method gives one share."""
    best, lower = (
        _surviving(estimate, years, *keys) for keys in (("life_years", "estimate"), ("lower_years", "lower"))
    )
    return None if best is None or lower is None else (best, np.minimum(best, lower))


def guarded_reliability_at(estimate: Estimate, years: Floats) -> Floats | None:
    """Return the guarded bound on the share of seals that have passed no limit, or None if there is none."""
    return _surviving(estimate, years, "guarded_years", "lower")


def _surviving(estimate: Estimate, years: Floats, lives_key: str, correlation_key: str) -> Floats | None:
    properties = estimate.parameters["properties"]
    correlation = estimate.parameters.get("rate_correlation", {})
    names = dict.fromkeys([*correlation.get("properties", ()), *properties])
    survivals = [properties[name].get("survival") or {} for name in names]
    if not all(lives_key in each for each in survivals):
        return None

    def score(survival: _Found) -> Floats:
        lives, shares = np.array([survival[lives_key], survival["reliability"]], dtype=np.float64)[:, ::-1]
        known = np.isfinite(lives)
        return np.asarray(np.interp(years, lives[known], ndtri(shares[known]))) if known.any() else years * np.nan

    return share_surviving([score(each) for each in survivals], correlation.get(correlation_key, 0.0))


def _decay(found: _Found, scale: Scale, alpha: float) -> Callable[[Floats], Floats]:
    transform = ScaleTransform(scale, found.get("step"))
    start = np.log(found["B"]) if transform.step is None else found["B"] / transform.step
    shapes = found.get("model", {}).get("shapes", {})
    relaxation = shapes.get(Shape.RELAXATION, {})
    onset = np.log(relaxation.get("onset_d", USUAL_ONSET_D) / USUAL_ONSET_D)
    gamma = shapes.get(Shape.SPEED_UP, {}).get("gamma", 0.0)
    path = MeanPath(start, 0, alpha, 0, np.empty(0), 0, relaxation.get("per_decade", 0.0), onset, gamma)
    return lambda days: transform.value(start - path.relaxed(days)[0] - path.sped_up(found["K"] * days**alpha)[0])


def _of_groups(found: _Found, scale: Scale) -> Iterator[FittedCurve]:
    for group in found["groups"]:
        condition = Condition(group["temperature_c"], humidity_percent=group.get("humidity_percent"))
        yield FittedCurve(condition, _decay({**found, **group}, scale, found["alpha"]))


def _of_specimens(found: _Found, scale: Scale) -> Iterator[FittedCurve]:
    def mean_curve(celsius: float) -> Callable[[Floats], Floats]:
        own = [_decay(each, scale, found["alpha"]) for each in found["specimens"] if each["temperature_c"] == celsius]
        return lambda days: np.mean([curve(days) for curve in own], axis=0)

    for group in found["groups"]:
        yield FittedCurve(Condition(group["temperature_c"]), mean_curve(group["temperature_c"]))


def _of_powers(found: _Found, scale: Scale) -> Iterator[FittedCurve]:
    def power_curve(fit: _Found) -> Callable[[Floats], Floats]:
        def at(days: Floats) -> Floats:
            age = np.where(days > fit["x0"], days - fit["x0"], np.nan)
            return ScaleTransform(scale, found["step"]).value(fit["y0"] + fit["K"] * age ** fit["b"])

        return at

    for group in found["groups"]:
        yield FittedCurve(Condition(group["temperature_c"]), power_curve(group))


def _of_the_master(found: _Found, scale: Scale) -> Iterator[FittedCurve]:
    master = found["master_curve"]

    def slid_back(factor: float) -> Callable[[Floats], Floats]:
        return lambda days: np.interp(days * factor, master["time_d"], master["value"], left=np.nan, right=np.nan)

    for group in found["groups"]:
        yield FittedCurve(Condition(group["temperature_c"]), slid_back(group["shift_factor"]))


def _of_cycles(found: _Found, scale: Scale) -> Iterator[FittedCurve]:
    def path_of(group: _Found) -> Callable[[Floats], Floats]:
        start, sigma = (group["paths"][found["path"]][key] for key in ("X0", "sigma"))

        def at(days: Floats) -> Floats:
            cycles = days * 24 / group["period_h"]
            if found["path"] == "exponential":
                size = start * np.exp(-sigma * cycles)
            elif found["path"] == "logarithmic":
                size = start + sigma * np.log10(np.where(cycles >= 1, cycles, np.nan))
            else:
                size = start + sigma * cycles
            if found["path_of"] == "thickness_mm":
                size = (size - found["spacer_mm"]) / (found["cord_mm"] - found["spacer_mm"])
            return np.asarray(1 - size if scale == "loss" else size)

        return at

    for group in found["groups"]:
        yield FittedCurve(Condition(group["high_c"], group["low_c"], group["period_h"]), path_of(group))


_CURVES = {
    "mixed": _of_groups,
    "kinetic": _of_groups,
    "pseudo-life": _of_specimens,
    "power-law": _of_powers,
    "superposition": _of_the_master,
    "coffin-manson": _of_cycles,
}
