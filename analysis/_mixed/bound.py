"""Lives from a fit, and their lower bounds.

Three or four ovens say next to nothing of how far ovens err, yet that error is what the extrapolation magnifies. So
the bound does not trust one estimate of it: it averages over every size that the data and a stated prior allow.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtr, ndtri, stdtrit

from analysis._arrays import Floats
from analysis._degradation import DegradationData
from analysis._mixed.fit import Fit, oven_floor_k
from analysis._mixed.reml import regularised, solve_at_scales

# The prior on an oven's error beyond its tolerance is a half Student t. docs/methods.md gives the reasons.
EXCESS_SCALE_K = 0.5
EXCESS_DOF = 1
# Group means hide the scatter of their specimens, which acts as a further error in the group's rate.
_HIDDEN_RATE_SD = 0.05
EXCESS_GRID = np.geomspace(0.04, 100, 26)
EXCESS_LOG_PRIOR = np.log(EXCESS_GRID) - (EXCESS_DOF + 1) / 2 * np.log1p(EXCESS_GRID**2 / EXCESS_DOF)


@dataclass(frozen=True)
class Targets:
    """Lives wanted, with one entry a life in each array."""

    room: Floats  # how far the level may fall
    room_by_start: Floats  # how that changes with the fitted start
    score: Floats  # the reliability, as a standard normal score
    scaled_inverse_k: Floats
    scaled_inverse_k_by_slope: Floats  # the derivative of slope·heat, which differs from `heat` in a climate


@dataclass(frozen=True)
class LifeModel:
    """A fit with its readings and the one life that was asked of it, kept for comparing materials and lots."""

    data: DegradationData
    fit: Fit
    target: Targets
    ruled_out: bool = False  # its humidity law does not suit the readings


def lives_d(fit: Fit, targets: Targets, confidence: float, tolerance_k: float) -> tuple[Floats, Floats]:
    """Return the lives and their one-sided lower bounds."""
    log_life, gradient = log_lives(fit, targets)
    margin = _fit_margin(fit, gradient, confidence, tolerance_k, None)
    shared = fit.design.shared_errors
    if shared is not None:
        # An oven may be off by as much at each of its settings, or not. The bound has to hold either way.
        margin = np.maximum(margin, _fit_margin(fit, gradient, confidence, tolerance_k, shared))
    return np.exp(log_life), np.exp(log_life - np.hypot(margin, scatter_margin(fit, targets, confidence)))


def log_lives(fit: Fit, targets: Targets) -> tuple[Floats, Floats]:
    """Return ln of each life in days, and its gradient in the fixed effects."""
    design = fit.design
    path = fit.path
    room, log_wear = _tolerated_damage(targets, *(_scatter_shares(fit) @ fit.variances))
    age = (log_wear - path.log_damage) / path.alpha
    log_life = design.centre_log_time + age - path.slope * targets.scaled_inverse_k
    log_life -= path.humidity_slope * design.storage_humidity

    ones = np.ones(len(age))
    by_slope = -path.alpha * targets.scaled_inverse_k_by_slope
    columns = [targets.room_by_start / room, -ones, -age, by_slope, -path.alpha * design.storage_humidity * ones]
    gradient = np.column_stack(columns[: design.fixed]) / path.alpha
    return log_life, np.nan_to_num(gradient, posinf=0, neginf=0)


def scatter_margin(fit: Fit, targets: Targets, confidence: float) -> Floats:
    """Return the margin in ln(life) for the scatter between specimens being an estimate. It adds in quadrature."""
    shares = _scatter_shares(fit)
    scatter = shares @ fit.variances
    log_wear = _tolerated_damage(targets, *scatter)[1]
    dof = max(fit.design.scatter_dof, 1)
    spread = np.sqrt(dof / 2 * np.einsum("ik,kl,il->i", shares, _variance_covariance(fit), shares))
    widest = scatter + np.maximum(spread, scatter) * max(dof / chdtri(dof, confidence) - 1, 0)
    widened = _tolerated_damage(targets, *widest)[1] + (math.log1p(scatter[0]) - math.log1p(widest[0])) / 2
    return np.asarray(np.nan_to_num((log_wear - widened) / fit.path.alpha, posinf=np.inf))


def _scatter_shares(fit: Fit) -> Floats:
    """Mark the variances that are real differences between seals: a row for rate, and one for initial level.

    A fraction is measured against the specimen's own baseline, so scatter in its initial level is the gauge's. In a
    raw value it is the seal's, and destructive readings cannot tell it from noise, so there all of it counts.
    """
    design = fit.design
    initial: tuple[str, ...] = ()
    if not design.is_fraction and design.sampling != "means":
        initial = ("noise", "inspection") if design.sampling == "destructive" else ("baseline",)
    return np.array([[name in names for name in design.term_names] for names in (("rate",), initial)], dtype=float)


def _tolerated_damage(targets: Targets, rate_variance: float, start_variance: float) -> tuple[Floats, Floats]:
    """Return the room left to the seal at each reliability, and ln of the mean damage at which that seal fails.

    That seal is the likeliest mix of a fast rate and a low start, which is exact where either scatter is absent.
    """
    rate_sd = math.sqrt(math.log1p(rate_variance))
    start_sd = math.sqrt(start_variance)
    room = targets.room
    rate_share = np.ones(len(targets.room))
    for _ in range(4 if start_sd else 0):
        rate_share = rate_sd * room / np.hypot(rate_sd * room, start_sd)
        room = np.maximum(targets.room - targets.score * start_sd * np.sqrt(1 - rate_share**2), 0)
    return room, np.log(room) + rate_sd**2 / 2 - targets.score * rate_share * rate_sd


def _variance_covariance(fit: Fit) -> Floats:
    """Return the covariance of the estimated variances, leaving out the chamber's.

    Those of specimens are uncertain even when they come out 0.
    """
    uncertain = (fit.variances > 0) | np.isin(fit.design.term_names, ("rate", "baseline"))
    uncertain &= ~np.isin(fit.design.term_names, ("humidity", "oven"))
    block = np.ix_(uncertain, uncertain)
    covariance = np.zeros_like(fit.variance_information)
    covariance[block] = np.linalg.inv(regularised(fit.variance_information[block]))
    return covariance


def _fit_margin(fit: Fit, gradient: Floats, confidence: float, tolerance_k: float, shared: Floats | None) -> Floats:
    """Return how far below the estimate of ln(life) its bound lies: a quantile of a mixture over the ovens' error."""
    weights, moves, covariances = _over_oven_errors(fit, tolerance_k, shared)
    variances = np.einsum("ti,gij,tj->tg", gradient, covariances, gradient)
    return mixture_margin(weights, gradient @ moves.T, variances, variance_of_variance(fit, gradient), confidence)


def variance_of_variance(fit: Fit, gradient: Floats) -> Floats:
    """Return how uncertain the variance of each target is, since the variances other than the oven's are estimates."""
    influence = fit.linear.weighted_design @ fit.linear.covariance[:, : fit.design.fixed]
    by_term = np.array([influence.T @ np.array([*map(term.covary, influence.T)]).T for term in fit.linear.terms])
    sensitivity = np.einsum("ti,kij,tj->tk", gradient, by_term, gradient)
    return np.asarray(np.einsum("tk,kl,tl->t", sensitivity, _variance_covariance(fit), sensitivity))


def mixture_margin(
    weights: Floats, centres: Floats, variances: Floats, uncertainty: Floats, confidence: float
) -> Floats:
    """Return how far below 0 a mixture of normals has its lower quantile, with a row for each target.

    `uncertainty` is the variance of each target's variance, which sets Satterthwaite's degrees of freedom.
    """
    dof = np.clip(np.nan_to_num(2 / ((uncertainty[:, None] / variances**2) @ weights), nan=1.0), 1, 1e4)
    normal = float(ndtri(confidence))
    widening = stdtrit(dof, confidence) / normal if normal > 0 else np.ones(len(dof))
    errors = np.sqrt(variances) * widening[:, None]

    own_margins = normal * errors - centres
    low = own_margins.min(axis=1)
    high = own_margins.max(axis=1)
    margin = own_margins @ weights
    for _ in range(12):
        scores = (margin[:, None] + centres) / errors
        shortfall = confidence - ndtr(scores) @ weights
        if not np.any(np.abs(shortfall) > 1e-7):
            break
        low = np.where(shortfall > 0, margin, low)
        high = np.where(shortfall > 0, high, margin)
        newton = margin + shortfall * math.sqrt(2 * math.pi) / ((np.exp(-(scores**2) / 2) / errors) @ weights)
        margin = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
    return np.asarray(np.maximum(margin, 0))


def hidden_shift_sd(fit: Fit) -> float:
    """Return the sd in ln t that is allowed for the specimens behind group means, or 0 for other readings."""
    return _HIDDEN_RATE_SD / fit.path.alpha if fit.design.sampling == "means" else 0.0


def _over_oven_errors(fit: Fit, tolerance_k: float, shared: Floats | None) -> tuple[Floats, Floats, Floats]:
    """Return, for each of a grid of oven errors, its weight and the move and covariance of the fixed effects."""
    path = fit.path
    excess = EXCESS_GRID * math.hypot(EXCESS_SCALE_K * path.slope, hidden_shift_sd(fit))
    shift_sds = np.hypot(oven_floor_k(tolerance_k) * path.slope, excess)
    log_likelihood, effects, covariances = at_oven_errors(fit, shift_sds, shared)
    weights = np.exp(EXCESS_LOG_PRIOR + log_likelihood - np.max(EXCESS_LOG_PRIOR + log_likelihood))
    return (
        weights / weights.sum(),
        effects[:, : fit.design.fixed],
        covariances[:, : fit.design.fixed, : fit.design.fixed],
    )


def at_oven_errors(fit: Fit, shift_sds: Floats, shared: Floats | None = None) -> tuple[Floats, Floats, Floats]:
    """Return the restricted likelihood, and the fixed and oven effects with their covariance, at each sd of the shifts.

    `shared` is a root of the correlation between the groups' shifts. Without it they are independent.
    """
    linear = fit.linear
    kept = slice(fit.design.oven_columns.stop)
    information, pull = linear.absorb_from(kept.stop)
    if shared is not None:
        mixing = np.eye(len(pull))
        mixing[fit.design.fixed :, fit.design.fixed :] = shared
        information = mixing.T @ information @ mixing
        pull = pull @ mixing

    scales = np.tile(linear.scales[kept], (len(shift_sds), 1))
    scales[:, fit.design.fixed :] = shift_sds[:, None]
    return solve_at_scales(information, pull, scales, linear.random[kept])
