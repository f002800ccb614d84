"""The times at which a fitted path reaches its limits, and how they move with the fit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from analysis._arrays import Floats
from analysis._mixed.fit import Fit

_NEWTON_STEPS = 40


@dataclass(frozen=True)
class Targets:
    """Lives wanted, with one entry a life in each array."""

    room: Floats  # how far the level may fall
    room_by_start: Floats  # how that changes with the fitted start
    score: Floats  # the reliability, as a standard normal score
    scaled_inverse_k: Floats
    scaled_inverse_k_by_slope: Floats  # the derivative of slope·heat, which differs from `heat` in a climate


def log_lives(fit: Fit, targets: Targets, offset: Floats | float = 0.0) -> tuple[Floats, Floats]:
    """Return ln of each life in days, and its gradient in the fixed effects.

    `offset` is ln of how much faster the seals age than on the straight line. It acts as α times as much
    added to the log of the damage.
    """
    path = fit.path
    room, log_rate = _failing_seal(fit, targets, _scatter_shares(fit, targets) @ fit.variances)
    log_life, age = time_to_fall(fit, room, log_rate, _log_acceleration(fit, targets) + offset)
    power = np.exp(path.log_damage + path.alpha * age + log_rate)
    growth = path.sped_up(power)[1]
    _, by_relaxation, by_log_time = path.relaxed(np.exp(log_life))
    by_age = path.alpha * growth
    falls = [
        -targets.room_by_start,
        growth,
        growth * age,
        by_age * targets.scaled_inverse_k_by_slope,
        by_age * fit.design.storage_humidity,
        by_relaxation,
        -by_log_time,
        power**3,
        np.zeros(len(power)),
    ]
    gradient = -np.column_stack(falls) / (by_age + by_log_time)[:, None]
    return log_life, np.nan_to_num(gradient, posinf=0, neginf=0)


def time_to_fall(
    fit: Fit, room: Floats | float, log_rate: Floats | float, log_acceleration: Floats
) -> tuple[Floats, Floats]:
    """Return ln of the days in which the level falls by `room`, and the age then. `log_rate` is the seal's own."""
    path = fit.path
    to_log_time = fit.design.centre_log_time - log_acceleration
    age = (np.log(room) - log_rate - path.log_damage) / path.alpha + np.zeros(len(log_acceleration))
    # The fall is convex in ln t and the plain power alone reaches it later, so the steps close in from one side.
    for _ in range(_NEWTON_STEPS if path.relaxation or path.speed_up else 0):
        damage, growth = path.sped_up(np.exp(path.log_damage + path.alpha * age + log_rate))
        relaxed, _, by_log_time = path.relaxed(np.exp(age + to_log_time))
        step = np.nan_to_num((damage + relaxed - room) / (path.alpha * growth + by_log_time))
        age = age - step
        if not np.any(np.abs(step) > 1e-9):
            break
    return age + to_log_time, age


def median_days(fit: Fit, room: float, log_acceleration: Floats) -> Floats:
    """Return the days in which the median seal's level falls by `room`."""
    return np.exp(time_to_fall(fit, room, -math.log1p(fit.variance("rate")) / 2, log_acceleration)[0])


def scatter_margin(fit: Fit, targets: Targets, confidence: float) -> Floats:
    """Return the margin in ln(life) for the scatter between specimens being an estimate. It adds in quadrature."""
    shares = _scatter_shares(fit, targets)
    scatter = shares @ fit.variances
    dof = max(fit.design.scatter_dof, 1)
    spread = np.sqrt(dof / 2 * np.einsum("itk,kl,itl->it", shares, fit.variance_covariance, shares))
    widest = scatter + np.maximum(spread, scatter) * max(dof / chdtri(dof, confidence) - 1, 0)
    acceleration = _log_acceleration(fit, targets)
    usual, widened = (
        time_to_fall(fit, *_failing_seal(fit, targets, each), acceleration)[0] for each in (scatter, widest)
    )
    return np.asarray(np.nan_to_num(usual - widened, posinf=np.inf))


def _log_acceleration(fit: Fit, targets: Targets) -> Floats:
    return fit.path.slope * targets.scaled_inverse_k + fit.path.humidity_slope * fit.design.storage_humidity


def _scatter_shares(fit: Fit, targets: Targets) -> Floats:
    """Weigh the variances that are real differences between seals: for each target, in rate and in initial level.

    A fraction is measured against the specimen's own baseline, so scatter in its initial level is the gauge's. In a
    raw value it is the seal's, and destructive readings cannot tell it from noise, so there all of it counts.
    """
    design = fit.design
    names = np.array(design.term_names)
    initial: tuple[str, ...] = ()
    if not design.is_fraction and design.sampling != "means":
        initial = ("noise", "inspection") if design.sampling == "destructive" else ("baseline",)
    # The increments' variance grows as the damage does, and that of a rate as its square.
    in_rate = (names == "rate") + (names == "increments") / np.nan_to_num(targets.room, nan=1.0)[:, None]
    return np.array([in_rate, np.broadcast_to([name in initial for name in names], in_rate.shape)], dtype=np.float64)


def _failing_seal(fit: Fit, targets: Targets, scatter: Floats) -> tuple[Floats, Floats]:
    """Return the room left to the seal at each reliability, and ln of its rate over the mean rate.

    That seal is the likeliest mix of a fast rate and a low start, which is exact where either scatter is absent.
    `scatter` has the variances of those two.
    """
    rate_sd = np.sqrt(np.log1p(scatter[0]))
    start_sd = np.sqrt(scatter[1])
    room = targets.room
    rate_share = np.ones(len(targets.room))
    for _ in range(4 if start_sd.any() else 0):
        rate_share = rate_sd * room / np.hypot(rate_sd * room, start_sd)
        room = np.maximum(targets.room - targets.score * start_sd * np.sqrt(1 - rate_share**2), 0)
    return room, targets.score * rate_share * rate_sd - math.log1p(fit.variance("rate")) / 2
