"""`superposition`: slide the curves along ln t onto one master curve, and draw an Arrhenius line through the shifts."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import fdtri

from analysis._arrays import Floats, Labels
from analysis._cautions import NO_SUPERPOSITION, headrooms
from analysis._degradation import Curve, DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._life_line import extrapolate, falling_curves, with_band_bound
from analysis._power_curve import fit_bounded, initial_level
from analysis._request import EstimateRequest
from analysis._screening import saturation
from analysis.estimate import Caution
from analysis.messages import Message
from analysis.readings import FailureLimit

_MAX_DEGREE = 6
_VISIBLE_MISFIT = 0.02  # of the range of the readings


@dataclass(frozen=True)
class Master:
    """A polynomial in ln(time at the coolest temperature), and the points that were slid onto it."""

    curve: Chebyshev
    shifts: Floats
    log_time: Floats
    level: Floats

    @property
    def squares(self) -> float:
        return float(np.sum((self.level - self.curve(self.log_time)) ** 2))

    @property
    def dof(self) -> int:
        return len(self.level) - len(self.shifts) - self.curve.degree()


def superposition(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
    curves, cautions = falling_curves(data, 3)
    master = _fit_master(curves)
    start = initial_level(data, curves[0])
    thresholds = np.array([data.transform.threshold(limit, start) for limit in levels])
    log_time = np.linspace(master.log_time.min(), master.log_time.max(), 401)
    level = np.minimum.accumulate(master.curve(log_time))
    headrooms(data, list(thresholds), max(start, level[0]))
    lives_d = np.exp(np.interp(-thresholds, -level, log_time, left=np.nan, right=np.nan))
    beyond = thresholds < level[-1]
    if beyond.any() and not saturation(data):
        lives_d[beyond] = _extend(master, thresholds[beyond] - level[-1])
    if np.isnan(lives_d[0]):
        raise NoLifeError("limit-not-crossed", Message("analysis.master-curve-misses-limit"))
    if beyond[0]:
        message = Message("analysis.master-curve-extended")
        cautions.append(Caution.of("master-curve-extended", message))
    parameters = {
        "reference_c": curves[0].temperature_c,
        "groups": [
            {"temperature_c": curve.temperature_c, "shift_factor": factor}
            for curve, factor in zip(curves, np.exp(master.shifts), strict=True)
        ],
        "master_curve": {"time_d": np.exp(log_time[::10]), "value": data.transform.value(level[::10])},
    }
    finding = extrapolate(curves, lives_d[:, None] / np.exp(master.shifts), request)
    shown_d = np.minimum(lives_d, np.exp(log_time[-1]))
    shown = extrapolate(curves, shown_d[:, None] / np.exp(master.shifts), request)
    finding = with_band_bound(finding, shown.parameters["band"]["lower_years"])
    finding = finding.with_more(parameters, [*cautions, *_check_master(master, curves)])
    return replace(finding, lower_d=shown.lower_d, median_only=True)


def _fit_master(curves: list[Curve]) -> Master:
    """Fit the master curve, with the degree that the corrected Akaike criterion prefers."""
    log_time = np.log(np.concatenate([curve.time_d[-curve.inspections :] for curve in curves]))
    level = np.concatenate([curve.level[-curve.inspections :] for curve in curves])
    which = np.repeat(np.arange(len(curves)), [curve.inspections for curve in curves])
    # A first guess from how far apart in ln t the curves reach the same level.
    columns = np.column_stack([level, level**2, np.eye(len(curves))[which]])
    delays = np.linalg.lstsq(columns, log_time)[0][2:]
    shifts = delays[0] - delays
    masters = []
    for degree in range(2, min(_MAX_DEGREE, len(level) - len(curves) - 3) + 1):
        masters.append(_slide(log_time, level, which, shifts, degree))
        shifts = masters[-1].shifts
    size = len(level)
    return min(masters, key=lambda each: np.log(each.squares) + 2 * (size - each.dof + 1) / (each.dof - 2))


def _slide(log_time: Floats, level: Floats, which: Labels, shifts: Floats, degree: int) -> Master:
    def basis(master_time: Floats) -> Floats:
        centred = 2 * (master_time - master_time.min()) / np.ptp(master_time) - 1
        return np.asarray(np.polynomial.chebyshev.chebvander(centred, degree), dtype=np.float64)

    def place(shifts: Floats) -> Master:
        moved = log_time + shifts[which]
        curve = Chebyshev(np.linalg.lstsq(basis(moved), level)[0], domain=[moved.min(), moved.max()])
        return Master(curve, shifts, moved, level)

    master = place(shifts)
    pace = 1.0
    for _ in range(60):
        by_shift = np.eye(len(shifts))[which][:, 1:] * master.curve.deriv()(master.log_time)[:, None]
        columns = np.column_stack([by_shift, basis(master.log_time)])
        step = np.linalg.lstsq(columns, level - master.curve(master.log_time))[0][: len(shifts) - 1]
        if pace * np.abs(step).max() < 1e-5:
            break
        moved = place(master.shifts + pace * np.append(0, step) / max(1, np.abs(step).max()))
        if moved.squares < master.squares:
            master = moved
            pace = 1.0
        else:
            pace /= 4
    return master


def _extend(master: Master, further_falls: Floats) -> Floats:
    """Return the times to levels beyond the master curve, by a power law through its late part."""
    late = np.argsort(master.log_time)[len(master.level) // 3 :]
    end = master.log_time.max()
    tail = fit_bounded(np.exp(master.log_time[late] - end), master.level[late])
    if tail.K >= 0:
        return np.full(len(further_falls), np.nan)
    return np.asarray(np.exp(end) * tail.time_to(tail.y0 + tail.K + further_falls))


def _check_master(master: Master, curves: list[Curve]) -> list[Caution]:
    cautions = []
    aged = [(curve.time_d[-curve.inspections :], curve.level[-curve.inspections :]) for curve in curves]
    if any(hot.max() < cool.min() for (_, cool), (_, hot) in pairwise(aged)):
        message = Message("analysis.no-overlap")
        cautions.append(Caution.of("no-overlap", message))
    own_squares = sum(fit_bounded(time_d, level).squares for time_d, level in aged)
    own_dof = len(master.level) - 3 * len(curves)
    extra = max(master.dof - own_dof, 1)
    visible = math.sqrt(master.squares / master.dof) > _VISIBLE_MISFIT * np.ptp(master.level)
    if visible and (master.squares - own_squares) / extra * own_dof > fdtri(extra, own_dof, 0.99) * own_squares:
        cautions.append(NO_SUPERPOSITION)
    return cautions
