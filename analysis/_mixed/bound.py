"""Lives from a fit, and their lower bounds.

Three or four ovens say next to nothing of how far ovens err, yet that error is what the extrapolation magnifies. So
the bound does not trust one estimate of it: it averages over every size that the data and a stated prior allow.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtr, ndtri, stdtrit

from analysis._arrays import Floats
from analysis._mixed.fit import Fit, oven_floor_k
from analysis._mixed.model import FIXED
from analysis._mixed.reml import regularised, scaled_inverse_root

# The prior on an oven's error beyond its tolerance is a half Student t. docs/methods.md gives the reasons.
EXCESS_SCALE_K = 0.5
EXCESS_DOF = 1
# Group means hide the scatter of their specimens, which acts as a further error in the group's rate.
_HIDDEN_RATE_SD = 0.05
_EXCESS_GRID = np.geomspace(0.04, 100, 26)


@dataclass(frozen=True)
class Targets:
    """Lives wanted, with one entry a life in each array."""

    room: Floats  # how far the level may fall
    room_by_start: Floats  # how that changes with the fitted start
    score: Floats  # the reliability, as a standard normal score
    scaled_inverse_k: Floats
    scaled_inverse_k_by_slope: Floats  # the derivative of slope·heat, which differs from `heat` in a climate


def lives_d(fit: Fit, targets: Targets, confidence: float, tolerance_k: float) -> tuple[Floats, Floats]:
    path = fit.path
    variance_covariance = _variance_covariance(fit)
    shares = _scatter_shares(fit)
    scatter = shares @ fit.variances
    room, log_wear = _tolerated_damage(targets, *scatter)
    age = (log_wear - path.log_damage) / path.alpha
    log_life = fit.design.centre_log_time + age - path.slope * targets.scaled_inverse_k

    by_start = targets.room_by_start / room
    gradient = (
        np.column_stack([by_start, -np.ones(len(age)), -age, -path.alpha * targets.scaled_inverse_k_by_slope])
        / path.alpha
    )
    gradient = np.nan_to_num(gradient, posinf=0, neginf=0)
    margin = _fit_margin(fit, gradient, variance_covariance, confidence, tolerance_k, None)
    shared = fit.design.shared_errors
    if shared is not None:
        # An oven may be off by as much at each of its settings, or not. The bound has to hold either way.
        margin = np.maximum(margin, _fit_margin(fit, gradient, variance_covariance, confidence, tolerance_k, shared))

    # The scatter between specimens is estimated too. Its own margin joins the fit's in quadrature.
    dof = max(fit.design.scatter_dof, 1)
    spread = np.sqrt(dof / 2 * np.einsum("ik,kl,il->i", shares, variance_covariance, shares))
    widest = scatter + np.maximum(spread, scatter) * max(dof / chdtri(dof, confidence) - 1, 0)
    widened = _tolerated_damage(targets, *widest)[1] + (math.log1p(scatter[0]) - math.log1p(widest[0])) / 2
    scatter_margin = np.nan_to_num((log_wear - widened) / path.alpha, posinf=np.inf)
    return np.exp(log_life), np.exp(log_life - np.hypot(margin, scatter_margin))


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
    """The room left to the seal at each reliability, and ln of the mean damage at which that seal fails.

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
    """Return the covariance of the estimated variances, leaving out the oven's.

    Those of specimens are uncertain even when they come out 0.
    """
    uncertain = (fit.variances > 0) | np.isin(fit.design.term_names, ("rate", "baseline"))
    uncertain[-1] = False
    block = np.ix_(uncertain, uncertain)
    covariance = np.zeros_like(fit.variance_information)
    covariance[block] = np.linalg.inv(regularised(fit.variance_information[block]))
    return covariance


def _fit_margin(
    fit: Fit,
    gradient: Floats,
    variance_covariance: Floats,
    confidence: float,
    tolerance_k: float,
    shared: Floats | None,
) -> Floats:
    """Return how far below the estimate of ln(life) its bound lies: a quantile of a mixture over the ovens' error."""
    weights, moves, covariances = _over_oven_errors(fit, tolerance_k, shared)
    centres = gradient @ moves.T
    variances = np.einsum("ti,gij,tj->tg", gradient, covariances, gradient)

    # Satterthwaite's degrees of freedom allow for the other variances being estimates.
    influence = fit.linear.weighted_design @ fit.linear.covariance[:, :FIXED]
    by_term = np.array([influence.T @ np.array([*map(term.covary, influence.T)]).T for term in fit.linear.terms])
    sensitivity = np.einsum("ti,kij,tj->tk", gradient, by_term, gradient)
    variance_of_variance = np.einsum("tk,kl,tl->t", sensitivity, variance_covariance, sensitivity)
    dof = np.clip(np.nan_to_num(2 / ((variance_of_variance[:, None] / variances**2) @ weights), nan=1.0), 1, 1e4)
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


def _over_oven_errors(fit: Fit, tolerance_k: float, shared: Floats | None) -> tuple[Floats, Floats, Floats]:
    """Return, for each of a grid of oven errors, its weight and the move and covariance of the fixed effects."""
    path = fit.path
    hidden = _HIDDEN_RATE_SD / path.alpha if fit.design.sampling == "means" else 0.0
    excess = _EXCESS_GRID * math.hypot(EXCESS_SCALE_K * path.slope, hidden)
    log_prior = np.log(_EXCESS_GRID) - (EXCESS_DOF + 1) / 2 * np.log1p(_EXCESS_GRID**2 / EXCESS_DOF)
    shift_sds = np.hypot(oven_floor_k(tolerance_k) * path.slope, excess)
    log_likelihood, effects, covariances = at_oven_errors(fit, shift_sds, shared)
    weights = np.exp(log_prior + log_likelihood - np.max(log_prior + log_likelihood))
    return weights / weights.sum(), effects[:, :FIXED], covariances[:, :FIXED, :FIXED]


def at_oven_errors(fit: Fit, shift_sds: Floats, shared: Floats | None = None) -> tuple[Floats, Floats, Floats]:
    """The restricted likelihood, and the fixed and oven effects with their covariance, at each sd of the shifts.

    `shared` is a root of the correlation between the groups' shifts. Without it they are independent.
    """
    linear = fit.linear
    kept = slice(fit.design.oven_columns.stop)
    rest = slice(fit.design.oven_columns.stop, None)
    root = scaled_inverse_root(linear.information[rest, rest], linear.scales[rest], linear.random[rest])
    absorbed = linear.information[kept, rest] @ root
    information = linear.information[kept, kept] - absorbed @ absorbed.T
    pull = linear.pull[kept] - absorbed @ (linear.pull[rest] @ root)
    if shared is not None:
        mixing = np.eye(len(pull))
        mixing[FIXED:, FIXED:] = shared
        information = mixing.T @ information @ mixing
        pull = pull @ mixing

    scales = np.tile(linear.scales[kept], (len(shift_sds), 1))
    scales[:, FIXED:] = shift_sds[:, None]
    roots = scaled_inverse_root(information, scales, linear.random[kept])
    whitened = pull @ roots
    pivots = np.where(scales > 0, np.diagonal(roots, axis1=1, axis2=2) / scales, 1)
    log_likelihood = np.sum(np.log(pivots) + whitened**2 / 2, axis=1)
    return log_likelihood, np.einsum("gij,gj->gi", roots, whitened), roots @ np.swapaxes(roots, 1, 2)
