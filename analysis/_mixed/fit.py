"""Fits the path by Gauss–Newton steps and the variances by average-information REML, one step of each in turn."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis._arrays import Floats, first_by, mean_by
from analysis._finding import NoLifeError
from analysis._mixed.model import MixedDesign
from analysis._mixed.path import (
    ALPHA,
    FIXED,
    HUMIDITY,
    LAG,
    LOG_DAMAGE,
    ONSET,
    RELAXATION,
    SLOPE,
    SPEED_UP,
    START,
    MeanPath,
)
from analysis._mixed.reml import LinearModel, regularised, variance_step
from analysis._regression import fit_lines
from analysis._screening import no_trend
from analysis.messages import Message

ALPHA_LOW = 0.05
ALPHA_HIGH = 3.0
_MOST_RELAXATION = 0.12  # a decade
_LATEST_ONSET = 3.4  # three days; any later, and it would pass for the ageing of a reference group
_VAGUEST_ALPHA = 0.5  # its standard error over itself; past this, ln(life) is too far from linear for the bound
_MAX_STEPS = 80
# Squared lengths of a step in standard errors: where to stop, and the most that may be left when the steps run out.
_CONVERGED = 1e-4
_SETTLED = 0.25
_LEAST_NOISE = 1e-3  # of the spread of the readings, so that noiseless data stay solvable
_FIRST_HUMIDITY_EFFECTS = np.array([-1, 0, 0.5, 1, 1.5, 2, 3, 4])  # on ln(life), from the driest group to the dampest


@dataclass(frozen=True)
class Fit:
    """The fitted mean path and variances of one property, and the equations linearised about them."""

    design: MixedDesign
    path: MeanPath
    variances: Floats
    linear: LinearModel
    variance_information: Floats

    @property
    def errors(self) -> Floats:
        """Standard errors of the fixed effects."""
        return np.sqrt(self.linear.covariance.diagonal()[:FIXED])

    @property
    def knows_alpha(self) -> bool:
        return not self.errors[ALPHA] > _VAGUEST_ALPHA * self.path.alpha

    @cached_property
    def variance_covariance(self) -> Floats:
        """The covariance of the estimated variances, leaving out the chamber's.

        Those of specimens are uncertain even when they come out 0.
        """
        uncertain = (self.variances > 0) | np.isin(self.design.term_names, ("rate", "baseline"))
        uncertain &= ~np.isin(self.design.term_names, ("humidity", "oven"))
        block = np.ix_(uncertain, uncertain)
        covariance = np.zeros_like(self.variance_information)
        covariance[block] = np.linalg.inv(regularised(self.variance_information[block]))
        return covariance

    @cached_property
    def covariance_by_term(self) -> Floats:
        """For each random term, the covariance of the fixed effects that a unit of its variance causes."""
        influence = self.linear.influence_on(slice(FIXED))
        return np.array([influence.T @ np.array([*map(term.covary, influence.T)]).T for term in self.linear.terms])

    def variance(self, name: str) -> float:
        names = self.design.term_names
        return float(self.variances[names.index(name)]) if name in names else 0.0


def oven_floor_k(tolerance_k: float) -> float:
    """Return the sd of an error spread evenly over the tolerance."""
    return tolerance_k / math.sqrt(3)


def humidity_sd_percent(design: MixedDesign) -> float:
    """Return the sd of an error spread evenly over the chambers' tolerance in humidity."""
    return design.stress.humidity.tolerance_percent / math.sqrt(3) if design.stress else 0.0


def fit_model(design: MixedDesign, alpha: float | None, start: float | None, tolerance_k: float) -> Fit:
    path = _first_path(design, alpha, start)
    return settle(design, path, _first_variances(design, path), tolerance_k)


def settle(design: MixedDesign, path: MeanPath, variances: Floats, tolerance_k: float) -> Fit:
    """Return the fit that the steps lead to from this path and these variances."""
    # The readings cannot tell a chamber's error in humidity from that in temperature, so only the second is estimated.
    given = np.array(design.term_names) == "humidity"
    pace = 1.0
    previous = np.zeros(FIXED + len(variances))
    for taken in range(_MAX_STEPS):
        floors = _least_variances(design, path, tolerance_k)
        variances = np.where(given, floors, np.maximum(variances, floors))
        linear = design.linearise(path, variances)
        gradient, information = linear.variance_equations()
        least = floors - variances
        least[0] = max(least[0], -0.9 * variances[0])  # the noise keeps the equations solvable, so it falls gently
        change = np.zeros(len(variances))
        change[~given] = variance_step(gradient[~given], information[np.ix_(~given, ~given)], least[~given])
        step = _path_step(design, path, linear)
        errors = np.sqrt(linear.covariance.diagonal()[:FIXED]) + 1e-300
        move = np.concatenate([step[:FIXED] / errors, change * np.sqrt(np.abs(information.diagonal()))])
        length = float(move @ move)
        if not math.isfinite(length):
            break
        if length < _CONVERGED or (taken == _MAX_STEPS - 1 and length < _SETTLED):
            return Fit(design, path, variances, linear, information)
        # A step that undoes much of the last one is overshooting.
        overshooting = move @ previous < -0.3 * (previous @ previous)
        pace = max(pace / 2, 0.1) if overshooting else min(pace * 1.3, 1.0)
        previous = move
        path = _advance(design, path, pace * step)
        variances = variances + pace * change
    raise NoLifeError("not-yet", Message("analysis.fit-unsettled"))


def at_variances(design: MixedDesign, path: MeanPath, variances: Floats, tolerance_k: float) -> Fit:
    """Return the equations about a given path, with given variances but for the chambers', which are the least."""
    floors = _least_variances(design, path, tolerance_k)
    variances = np.where(np.isin(design.term_names, ("humidity", "oven")), floors, np.maximum(variances, floors))
    linear = design.linearise(path, variances)
    return Fit(design, path, variances, linear, linear.expected_information())


def _least_variances(design: MixedDesign, path: MeanPath, tolerance_k: float) -> Floats:
    least = {
        "noise": _LEAST_NOISE**2 * design.level.var(),
        "humidity": (humidity_sd_percent(design) * path.humidity_slope) ** 2,
        "oven": (oven_floor_k(tolerance_k) * path.slope) ** 2,
    }
    return np.array([least.get(name, 0.0) for name in design.term_names])


def _first_path(design: MixedDesign, alpha: float | None, start: float | None) -> MeanPath:
    """Return the best of a coarse grid of α and the slopes, for each of which the rest is a straight line."""
    rows = first_by(design.inspection)
    level = mean_by(design.inspection, design.level)
    alphas = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.4] if alpha is None else [alpha])
    candidates = _FIRST_HUMIDITY_EFFECTS / np.ptp(design.group_humidity) if design.stress else np.zeros(1)
    slopes, humidity_slopes = (grid.ravel() for grid in np.meshgrid(np.geomspace(0.01, 0.3, 14), candidates))
    thinned = slice(None, None, math.ceil(len(rows) / 500))
    rows = rows[thinned]
    level = level[thinned]
    ages = design.log_time[rows] + slopes[:, None] * design.group_scaled_inverse_k[design.group[rows]]
    ages += humidity_slopes[:, None] * design.group_humidity[design.group[rows]]
    shapes = np.exp(alphas[:, None, None] * ages) * design.aged[rows]
    if start is None:
        starts, falls, squares = fit_lines(shapes, level)
    else:
        falls = np.sum(shapes * (level - start), axis=-1) / np.sum(shapes**2, axis=-1)
        starts = np.full_like(falls, start)
        squares = np.sum((level - start - falls[..., None] * shapes) ** 2, axis=-1)
    usable = (falls < 0) & np.isfinite(squares)
    if not usable.any():
        raise no_trend()
    best = np.unravel_index(np.argmin(np.where(usable, squares, np.inf)), squares.shape)
    return MeanPath(
        starts[best],
        math.log(-falls[best]),
        alphas[best[0]],
        slopes[best[1]],
        np.zeros(design.groups),
        humidity_slopes[best[1]],
    )


def _first_variances(design: MixedDesign, path: MeanPath) -> Floats:
    damage = design.power(path)
    residual = design.level - design.mean_level(path)
    whole = float(np.mean(residual**2))
    within = float(np.mean((residual - mean_by(design.unit, residual)[design.unit]) ** 2))
    guesses = {
        "noise": whole / 2 if design.sampling == "destructive" else within / 2,
        "baseline": (whole - within) / 3,
        "rate": whole / 3 / float(np.mean(damage**2)),
        "oven": path.slope**2,
    }
    return np.array([guesses.get(name, 0.0) for name in design.term_names])


def _path_step(design: MixedDesign, path: MeanPath, linear: LinearModel) -> Floats:
    """Return the changes to the fixed effects and to each group's shift, with each kept in range."""
    effects = linear.effects.copy()
    effects[:FIXED] -= path.with_priors
    covariance = linear.covariance
    ranges = {
        RELAXATION: (-path.relaxation, _MOST_RELAXATION - path.relaxation),
        SPEED_UP: (-path.speed_up, math.inf),
        ONSET: (-math.inf, _LATEST_ONSET - path.onset),
        LAG: (-path.lag, math.inf),
        ALPHA: (max(path.alpha / 1.6, ALPHA_LOW) - path.alpha, min(path.alpha * 1.6, ALPHA_HIGH) - path.alpha),
    }
    while strays := [at for at, (low, high) in ranges.items() if covariance[at, at] and not low <= effects[at] <= high]:
        at = strays[0]
        excess = effects[at] - np.clip(effects[at], *ranges.pop(at))
        effects = effects - covariance[at] * excess / covariance[at, at]
        covariance = covariance - np.outer(covariance[at], covariance[at]) / covariance[at, at]
    shifts = effects[design.oven_columns] * design.oven_loading * design.looseness
    if design.stress:
        shifts += effects[design.humidity_columns] * design.humidity_loading
    return np.concatenate([effects[:FIXED], shifts - path.shifts])


def _advance(design: MixedDesign, path: MeanPath, step: Floats) -> MeanPath:
    steepening = step[LOG_DAMAGE] + step[ALPHA] / path.alpha
    by_stresses = step[SLOPE] * design.group_scaled_inverse_k + step[HUMIDITY] * design.group_humidity
    farthest_shift = np.abs(by_stresses + step[FIXED:]).max()
    scale = 1 / max(1.0, abs(steepening), path.alpha * farthest_shift, abs(step[ONSET]))
    step = scale * step
    steepening = scale * steepening
    alpha = path.alpha + step[ALPHA]
    if design.free[START]:
        # The data fix the level and steepness at their centre, whatever α is. Stepping in those follows the curved
        # valley along which start, damage and α trade against each other.
        centre = path.start + step[START] - math.exp(path.log_damage) * (1 + step[LOG_DAMAGE])
        log_damage = path.log_damage + steepening - math.log(alpha / path.alpha)
        start = centre + math.exp(log_damage)
    else:
        start = path.start
        log_damage = path.log_damage + step[LOG_DAMAGE]
    return MeanPath(
        start,
        log_damage,
        alpha,
        path.slope + step[SLOPE],
        path.shifts + step[FIXED:],
        path.humidity_slope + step[HUMIDITY],
        max(path.relaxation + step[RELAXATION], 0.0),
        path.onset + step[ONSET],
        max(path.speed_up + step[SPEED_UP], 0.0),
        max(path.lag + step[LAG], 0.0),
    )
