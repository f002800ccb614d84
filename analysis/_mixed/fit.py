"""Fits the path by Gauss–Newton steps and the variances by average-information REML, one step of each in turn."""

import math
from dataclasses import dataclass

import numpy as np

from analysis._arrays import Floats, first_by, mean_by
from analysis._finding import NoLifeError
from analysis._mixed.model import ALPHA, HUMIDITY, LOG_DAMAGE, SLOPE, START, MeanPath, MixedDesign
from analysis._mixed.reml import LinearModel, variance_step
from analysis._regression import fit_lines
from analysis._screening import no_trend
from analysis.messages import Message

ALPHA_LOW = 0.05
ALPHA_HIGH = 3.0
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
        return np.sqrt(self.linear.covariance.diagonal()[: self.design.fixed])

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
    variances = _first_variances(design, path)
    floors = np.zeros(len(variances))
    floors[0] = _LEAST_NOISE**2 * design.level.var()
    # The readings cannot tell a chamber's error in humidity from that in temperature, so only the second is estimated.
    given = np.array(design.term_names) == "humidity"
    pace = 1.0
    previous = np.zeros(design.fixed + len(variances))
    for taken in range(_MAX_STEPS):
        floors[-1] = (oven_floor_k(tolerance_k) * path.slope) ** 2
        variances = np.maximum(variances, floors)
        variances[given] = (humidity_sd_percent(design) * path.humidity_slope) ** 2
        linear = design.linearise(path, variances)
        gradient, information = linear.variance_equations()
        least = floors - variances
        least[0] = max(least[0], -0.9 * variances[0])  # the noise keeps the equations solvable, so it falls gently
        change = np.zeros(len(variances))
        change[~given] = variance_step(gradient[~given], information[np.ix_(~given, ~given)], least[~given])
        step = _path_step(design, path, linear)
        errors = np.sqrt(linear.covariance.diagonal()[: design.fixed]) + 1e-300
        move = np.concatenate([step[: design.fixed] / errors, change * np.sqrt(np.abs(information.diagonal()))])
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
    damage = design.damage(path)
    residual = design.level - path.start + damage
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
    """Return the changes to the fixed effects and to each group's shift, with α kept in range."""
    effects = linear.effects
    if design.free[ALPHA]:
        low = max(path.alpha / 1.6, ALPHA_LOW)
        high = min(path.alpha * 1.6, ALPHA_HIGH)
        excess = effects[ALPHA] - (min(max(path.alpha + effects[ALPHA], low), high) - path.alpha)
        effects = effects - linear.covariance[ALPHA] * excess / linear.covariance[ALPHA, ALPHA]
    shifts = effects[design.oven_columns] * design.oven_loading
    if design.stress:
        shifts += effects[design.humidity_columns] * design.humidity_loading
    return np.concatenate([effects[: design.fixed], shifts - path.shifts])


def _advance(design: MixedDesign, path: MeanPath, step: Floats) -> MeanPath:
    steepening = step[LOG_DAMAGE] + step[ALPHA] / path.alpha
    humidity_step = step[HUMIDITY] if design.stress else 0.0
    by_stresses = step[SLOPE] * design.group_scaled_inverse_k + humidity_step * design.group_humidity
    farthest_shift = np.abs(by_stresses + step[design.fixed :]).max()
    scale = 1 / max(1.0, abs(steepening), path.alpha * farthest_shift)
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
    humidity_slope = path.humidity_slope + scale * humidity_step
    return MeanPath(
        start, log_damage, alpha, path.slope + step[SLOPE], path.shifts + step[design.fixed :], humidity_slope
    )
