"""Warnings that more than one method gives. docs/methods.md lists every code."""

import math

import numpy as np
from scipy.special import stdtrit

from analysis._arrays import Floats
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError
from analysis._regression import Regression
from analysis.estimate import Caution

_FAR_K = 30.0
_FAR_TIME_FACTOR = 3.0
_R_TEST_CONFIDENCE = 0.99

NO_SUPERPOSITION = Caution(
    "no-superposition",
    "The curves have different shapes at different temperatures, so they do not superpose. "
    "More than one mechanism may be at work, and the bound does not cover that.",
)


def critical_r(points: int) -> float:
    t = float(stdtrit(points - 2, (1 + _R_TEST_CONFIDENCE) / 2))
    return t / math.sqrt(points - 2 + t**2)


def check_line(line: Regression) -> list[Caution]:
    """Warn if an Arrhenius line fails the test of r, or has too few points."""
    cautions = check_dof(line.dof)
    critical = critical_r(len(line.residuals))
    if abs(line.r) < critical:
        message = (
            f"The Arrhenius line fails the 99 % correlation test (|r| = {abs(line.r):.4f}, needed {critical:.4f}). "
            "The plot may be curved, or an oven was off its setting."
        )
        cautions.append(Caution("arrhenius-poor-fit", message))
    return cautions


def check_dof(dof: int) -> list[Caution]:
    if dof > 1:
        return []
    message = (
        "The fit across groups has a single degree of freedom, so its bound is very unsteady. Add a group."
        if dof == 1
        else "The fit across groups has no degree of freedom left, so there is no bound. Add a group."
    )
    return [Caution("few-degrees-of-freedom", message)]


def check_alpha(alpha: float, low: float, high: float) -> list[Caution]:
    if low < alpha < high:
        return []
    message = f"α came out at {alpha:.2f}, the end of its range. The ageing curve may not have the assumed shape."
    return [Caution("alpha-at-boundary", message)]


def check_temperature_reach(tested_c: Floats, storage_c: Floats) -> list[Caution]:
    gap_k = max(tested_c.min() - storage_c.max(), storage_c.max() - tested_c.max())
    if gap_k <= _FAR_K:
        return []
    message = (
        f"Storage is {gap_k:.0f} K from the nearest test temperature. If another mechanism takes over in between, "
        "the true life can lie well below the bound."
    )
    return [Caution("far-in-temperature", message)]


def check_time_reach(times_to_limit_d: Floats, tested_d: Floats) -> list[Caution]:
    """Warn if even the group that came nearest to the limit stopped far short of it."""
    factor = float(np.min(times_to_limit_d / tested_d))
    if not factor > _FAR_TIME_FACTOR:
        return []
    message = (
        f"No group came near the limit: the nearest would need {factor:.3g} times as long as it was aged. "
        "The life rests on the curve keeping its shape that far."
    )
    return [Caution("far-in-time", message)]


def headrooms(data: DegradationData, thresholds: list[float], start: float) -> Floats:
    """Return how far the level may fall before each limit; NaN for a level of the table that new seals already fail."""
    room = start - np.array(thresholds)
    if not room[0] > 0:
        raise NoLifeError(
            "limit-passed-at-start",
            f"The fitted curve starts at {data.transform.value(start):.4g}, which is already past the limit of "
            f"{data.transform.value(thresholds[0]):.4g}. Check the limit and the baseline.",
        )
    return np.where((room > 0) & np.isfinite(room), room, np.nan)
