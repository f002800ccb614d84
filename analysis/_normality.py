"""The Shapiro–Wilk test, by the approximations of Royston (1992), doi:10.1007/BF01891203.

scipy.stats has it too, but takes longer to import than a large table takes to fit.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr, ndtri

from analysis._arrays import Floats

# Corrections to the two outermost weights, in powers of 1/√n.
_OUTERMOST = (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056)
_NEXT = (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633)


def shapiro_wilk(values: Floats) -> tuple[float, float]:
    """Return W and its p-value, for 3 to 5,000 values."""
    size = len(values)
    centred = np.sort(values - values.mean())
    if centred[0] == centred[-1]:
        return 1.0, 1.0
    w = min(float((_weights(size) @ centred) ** 2 / (centred @ centred)), 1 - 1e-16)
    if size == 3:
        return w, max(6 / math.pi * (math.asin(math.sqrt(w)) - math.pi / 3), 0.0)
    misfit = math.log(1 - w)
    if size <= 11:
        misfit = -math.log(0.459 * size - 2.273 - misfit)
        mean = polyval(size, (0.544, -0.39978, 0.025054, -0.0006714))
        log_sd = polyval(size, (1.3822, -0.77857, 0.062767, -0.0020322))
    else:
        mean = polyval(math.log(size), (-1.5861, -0.31082, -0.083751, 0.0038915))
        log_sd = polyval(math.log(size), (-0.4803, -0.082676, 0.0030302))
    return w, float(ndtr((mean - misfit) / math.exp(log_sd)))


def _weights(size: int) -> Floats:
    scores = ndtri((np.arange(1, size + 1) - 0.375) / (size + 0.25))
    weights: Floats = scores / np.linalg.norm(scores)
    if size == 3:
        return weights
    corrections = np.array([polyval(size**-0.5, each) for each in (_OUTERMOST, _NEXT)[: 1 + (size > 5)]])
    lowest = weights[: len(corrections)] - corrections
    inner = scores[len(lowest) : -len(lowest)]
    return np.concatenate([lowest, inner * math.sqrt((1 - 2 * lowest @ lowest) / (inner @ inner)), -lowest[::-1]])
