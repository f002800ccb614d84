"""Ordinary least squares, with the one-sided limits that the published methods use."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from analysis._arrays import Floats


@dataclass(frozen=True)
class Regression:
    """y = intercept + slopes·x, where x has one column a predictor."""

    centre: Floats
    mean: float
    slopes: Floats
    unit_covariance: Floats  # of the slopes, for a residual variance of 1
    residuals: Floats
    total_squares: float

    @property
    def intercept(self) -> float:
        return float(self.mean - self.centre @ self.slopes)

    @property
    def slope(self) -> float:
        return float(self.slopes[0])

    @property
    def dof(self) -> int:
        return len(self.residuals) - len(self.slopes) - 1

    @property
    def squares(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def sd(self) -> float:
        return math.sqrt(self.squares / self.dof) if self.dof > 0 else math.nan

    @property
    def slope_errors(self) -> Floats:
        return self.sd * np.sqrt(np.diag(self.unit_covariance))

    @property
    def r_squared(self) -> float:
        return max(1 - self.squares / self.total_squares, 0.0) if self.total_squares > 0 else 0.0

    @property
    def r(self) -> float:
        return math.copysign(math.sqrt(self.r_squared), self.slope)

    def at(self, x: ArrayLike) -> Floats:
        return self.mean + self._offsets(x) @ self.slopes

    def leverage(self, x: ArrayLike) -> Floats:
        """Return the variance of the fitted value, for a residual variance of 1."""
        offsets = self._offsets(x)
        return np.asarray(1 / len(self.residuals) + np.sum(offsets @ self.unit_covariance * offsets, axis=1))

    def prediction_margin(self, x: ArrayLike, confidence: float) -> Floats:
        """Return how far to one side of the fit a new value may lie, or NaN with no degree of freedom left."""
        return float(stdtrit(self.dof, confidence)) * self.sd * np.sqrt(1 + self.leverage(x))

    def _offsets(self, x: ArrayLike) -> Floats:
        return np.asarray(x, dtype=np.float64).reshape(-1, len(self.slopes)) - self.centre


def regress(x: Floats, y: Floats) -> Regression:
    columns = x.reshape(len(y), -1)
    centre = columns.mean(axis=0)
    mean = float(y.mean())
    offsets = columns - centre
    unit_covariance = np.asarray(np.linalg.inv(offsets.T @ offsets), dtype=np.float64)
    slopes = unit_covariance @ (offsets.T @ (y - mean))
    return Regression(centre, mean, slopes, unit_covariance, y - mean - offsets @ slopes, float(y.var() * len(y)))


def fit_lines(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """Return intercepts, slopes and residual sums of squares of many straight lines at once, along the last axis."""
    x_mean = x.mean(axis=-1, keepdims=True)
    y_mean = y.mean(axis=-1, keepdims=True)
    dx = x - x_mean
    dy = y - y_mean
    slopes = np.sum(dx * dy, axis=-1, keepdims=True) / np.sum(dx * dx, axis=-1, keepdims=True)
    return (y_mean - slopes * x_mean)[..., 0], slopes[..., 0], np.sum((dy - slopes * dx) ** 2, axis=-1)
