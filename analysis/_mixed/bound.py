"""Lower bounds on lives, from the fit and the `posterior` of what its groups' paces could mean."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from analysis._arrays import Floats
from analysis._degradation import DegradationData
from analysis._mixed.fit import Fit
from analysis._mixed.lives import Targets, log_lives
from analysis._mixed.path import LOG_DAMAGE
from analysis._mixed.posterior import Mixture

_NEAR = 3e-4  # a Newton step this short leaves an error of about its square


@dataclass(frozen=True)
class LifeModel:
    """A fit with its readings and the one life that was asked of it, kept for comparing materials and lots."""

    data: DegradationData
    fit: Fit
    target: Targets
    bend_spread: float = 0.0  # how far a bend that was seen or hinted at may move ln(life) from the straight line's
    ruled_out: bool = False  # its humidity law does not suit the readings


def log_bounds(
    fit: Fit, mixture: Mixture, targets: Targets, offsets: Floats, scatter_margin: Floats, confidence: float
) -> Floats:
    """Return ln of each life's one-sided lower bound. `offsets` has a row for each target and a column for each law."""
    offsets = offsets[:, mixture.law]
    mean_offset = offsets @ mixture.weights
    log_life, gradient = log_lives(fit, targets, mean_offset)
    by_offset = fit.path.alpha * gradient[:, LOG_DAMAGE]
    centres = gradient @ mixture.moves.T + by_offset[:, None] * (offsets - mean_offset[:, None])
    squares = (gradient[:, :, None] * gradient[:, None, :]).reshape(len(gradient), -1)
    variances = squares @ mixture.covariances.reshape(len(mixture.law), -1).T
    mean = centres @ mixture.weights
    uncertainty = variance_of_variance(fit, gradient)
    margin = mixture_margin(mixture.weights, centres - mean[:, None], variances, uncertainty, confidence)
    return np.asarray(log_life + mean - np.hypot(margin, scatter_margin))


def variance_of_variance(fit: Fit, gradient: Floats) -> Floats:
    """Return how uncertain the variance of each target is, since the variances other than the oven's are estimates."""
    sensitivity = np.einsum("kti,ti->tk", gradient @ fit.covariance_by_term, gradient)
    return np.asarray(np.sum(sensitivity @ fit.variance_covariance * sensitivity, axis=1))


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
    margin = np.clip(own_margins @ weights + normal * np.sqrt(centres**2 @ weights) / 2, low, high)
    for _ in range(16):
        scores = (margin[:, None] + centres) / errors
        shortfall = confidence - ndtr(scores) @ weights
        low = np.where(shortfall > 0, margin, low)
        high = np.where(shortfall > 0, high, margin)
        step = shortfall * math.sqrt(2 * math.pi) / ((np.exp(-(scores**2) / 2) / errors) @ weights)
        is_near = np.abs(step) < _NEAR
        margin = np.where(is_near | ((margin + step >= low) & (margin + step <= high)), margin + step, (low + high) / 2)
        if np.all(is_near | ~np.isfinite(shortfall)):
            break
    return np.asarray(np.maximum(margin, 0))
