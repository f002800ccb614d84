"""The curve y = y0 + K·(x − x0)^b, and two ways to fit it to a falling level."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis._arrays import Floats
from analysis._degradation import Curve, DegradationData
from analysis._regression import fit_lines

BOUNDED_EXPONENTS = np.arange(10, 301) / 200
_GAPS = np.linspace(math.log(1e-4), math.log(1e3), 120)  # ln of y0's distance from the data, in spans of the data
_LEADS = np.linspace(math.log(0.02), math.log(50), 24)  # ln of x0's distance before the first time, in first times


@dataclass(frozen=True)
class PowerCurve:
    """Falls from a start y0 (K < 0, b > 0), or toward a floor y0 (K > 0, b < 0)."""

    y0: float
    K: float
    b: float
    x0: float = 0.0
    squares: float = math.nan  # of the residuals, on the scale that it was fitted on

    def time_to(self, level: Floats) -> Floats:
        """Return the time to each level, or NaN for one that the curve does not pass after time 0."""
        ratio = (level - self.y0) / self.K
        time = self.x0 + np.where(ratio > 0, ratio, np.nan) ** (1 / self.b)
        return np.where((time > 0) & np.isfinite(time), time, np.nan)


def fit_bounded(x: Floats, y: Floats) -> PowerCurve:
    """Fit by least squares on y itself, with the exponent held to a range in which ageing is plausible."""
    starts, slopes, squares = fit_lines(x ** BOUNDED_EXPONENTS[:, None], y)
    best = int(np.argmin(squares))
    return PowerCurve(starts[best], slopes[best], BOUNDED_EXPONENTS[best], squares=squares[best])


def initial_level(data: DegradationData, coolest: Curve) -> float:
    """Return the initial level as measured at time 0, or else as the slowest curve leads back to it."""
    return fit_bounded(coolest.time_d, coolest.level).y0 if data.measured_start is None else data.measured_start


def fit_three(x: Floats, y: Floats, x0: float = 0.0) -> PowerCurve | None:
    """Fit with the y0 at which the line of ln|y − y0| on ln(x − x0) has a local minimum of residuals, if any."""
    fits = [_fit_side(x, y, x0, side) for side in (1, -1)]
    return min(filter(None, fits), key=lambda fit: fit.squares, default=None)


def fit_four(x: Floats, y: Floats) -> PowerCurve | None:
    def fit_at(lead: float) -> PowerCurve | None:
        return fit_three(x, y, x[0] * (1 - math.exp(lead)))

    def squares(leads: Floats) -> Floats:
        return np.array([fit.squares if fit else np.inf for fit in map(fit_at, leads)])

    lead = _local_minimum(squares, _LEADS)
    return None if lead is None else fit_at(lead)


def _fit_side(x: Floats, y: Floats, x0: float, side: int) -> PowerCurve | None:
    """Fit three parameters, with y0 above the data for a side of 1, and below for −1."""
    edge = y.max() if side > 0 else y.min()

    def lines(gaps: Floats) -> tuple[Floats, Floats, Floats]:
        return fit_lines(np.log(x - x0), np.log(np.abs(y - edge) + np.ptp(y) * np.exp(gaps)[:, None]))

    gap = _local_minimum(lambda gaps: lines(gaps)[2], _GAPS)
    if gap is None:
        return None
    log_k, exponent, squares = (float(each[0]) for each in lines(np.array([gap])))
    if exponent * side <= 0:
        return None
    return PowerCurve(edge + side * np.ptp(y) * math.exp(gap), -side * float(np.exp(log_k)), exponent, x0, squares)


def _local_minimum(function: Callable[[Floats], Floats], grid: Floats) -> float | None:
    """Return the lowest local minimum inside the grid, if there is one.

    The grid's ends do not count, nor the edge of a stretch where `function` is infinite.
    Residuals always vanish there, as y0 runs away.
    """
    values = function(grid)
    dips = 1 + np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
    for dip in dips[np.argsort(values[dips])]:
        best = float(grid[dip])
        reach = grid[1] - grid[0]
        for _ in range(6):
            near = best + np.linspace(-reach, reach, 9)
            near_values = function(near)
            best = float(near[np.argmin(near_values)])
            reach = reach / 4
        if np.isfinite(near_values).all():
            return best
    return None
