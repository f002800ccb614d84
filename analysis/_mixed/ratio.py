"""The ratio of the lives that two fits give, and how uncertain it is once their shared oven errors cancel."""

import math

import numpy as np

from analysis._arrays import Floats
from analysis._mixed.alternatives import EXCESS_GRID, EXCESS_LOG_PRIOR, EXCESS_SCALE_K, hidden_shift_sd
from analysis._mixed.bound import LifeModel, mixture_margin, variance_of_variance
from analysis._mixed.fit import oven_floor_k
from analysis._mixed.joint import JointModel
from analysis._mixed.lives import log_lives, scatter_margin
from analysis._mixed.path import FIXED, SLOPE

# What two materials in one oven do not share has the prior of an oven's error, at this share of its size.
_UNSHARED = 0.25
_ENERGY_SCORE = 2.58  # two-sided 1 %


class LogRatio:
    """ln of the first life over the second, averaged over the sizes of the shared and the unshared errors."""

    def __init__(self, first: LifeModel, second: LifeModel, tolerance_k: float) -> None:
        self._models = (first, second)
        first_log, first_gradient = log_lives(first.fit, first.target)
        second_log, second_gradient = log_lives(second.fit, second.target)
        self.value = float(first_log[0] - second_log[0])
        self._gradient = np.append(first_gradient, -second_gradient)
        self._uncertainty = variance_of_variance(first.fit, first_gradient)
        self._uncertainty += variance_of_variance(second.fit, second_gradient)

        joints = [JointModel(self._models)]
        if any(model.fit.design.shared_errors is not None for model in self._models):
            # An oven may be off by as much at each of its settings, or not. The interval has to hold either way.
            joints.append(JointModel(self._models, one_error_an_oven=True))
        self.shared_ovens = joints[0].shared_places
        self._mixtures = [self._over_errors(joint, tolerance_k) for joint in joints]

    def lower(self, confidence: float) -> float:
        """Return the one-sided lower bound."""
        return self.value - self._margin(self._gradient, confidence)

    def upper(self, confidence: float) -> float:
        """Return the one-sided upper bound."""
        return self.value + self._margin(-self._gradient, confidence)

    def energies_differ(self) -> bool:
        """Return whether the two activation energies differ by more than their errors explain."""
        parts = []
        difference = 0.0
        for model, sign in zip(self._models, (1, -1), strict=True):
            design = model.fit.design
            parts.append(np.eye(FIXED)[SLOPE] * sign / design.centre_inverse_k**2)
            difference += parts[-1][SLOPE] * model.fit.path.slope
        gradient = np.concatenate(parts)
        weights, moves, covariances = self._mixtures[0]
        variance = weights @ (covariances @ gradient @ gradient)
        return bool(abs(difference + weights @ moves @ gradient) > _ENERGY_SCORE * math.sqrt(variance))

    def _margin(self, gradient: Floats, confidence: float) -> float:
        margins = []
        for weights, moves, covariances in self._mixtures:
            centres = (moves @ gradient)[None]
            variances = (covariances @ gradient @ gradient)[None]
            margins.append(mixture_margin(weights, centres, variances, self._uncertainty, confidence)[0])
        scatter = [scatter_margin(model.fit, model.target, confidence)[0] for model in self._models]
        return math.hypot(max(margins), *scatter, *(model.bend_spread for model in self._models))

    def _over_errors(self, joint: JointModel, tolerance_k: float) -> tuple[Floats, Floats, Floats]:
        """Return, for a grid of both errors, each point's weight and the moves and covariance of the fixed effects."""
        floor_k = oven_floor_k(tolerance_k)
        oven_sds_k = np.hypot(floor_k, EXCESS_GRID * EXCESS_SCALE_K)
        own_sds = []
        for model in self._models:
            per_kelvin = _UNSHARED * model.fit.path.slope
            excess = EXCESS_GRID * math.hypot(EXCESS_SCALE_K * per_kelvin, hidden_shift_sd(model.fit))
            own_sds.append(np.hypot(floor_k * per_kelvin, excess))
        solved = [joint.solve(oven_sds_k, sds) for sds in zip(*own_sds, strict=True)]
        log_likelihood, moves, covariances = map(np.concatenate, zip(*solved, strict=True))
        log_weights = log_likelihood + np.add.outer(EXCESS_LOG_PRIOR, EXCESS_LOG_PRIOR).ravel()
        weights = np.exp(log_weights - log_weights.max())
        return weights / weights.sum(), moves, covariances
