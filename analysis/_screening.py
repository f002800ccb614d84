"""Checks on the readings themselves, made before any model is fitted to constant-temperature data."""

import math

import numpy as np
from scipy.special import chdtri, stdtrit

from analysis._arrays import Floats, mean_by
from analysis._degradation import Curve, DegradationData
from analysis._finding import NoLifeError
from analysis._regression import fit_lines
from analysis.estimate import Caution
from analysis.messages import Message, listed

MIN_TEMPERATURES = 3
_TREND_CONFIDENCE = 0.999
_SATURATION_CONFIDENCE = 0.9999
# Candidate curves 1 − exp(−depth·τ^exponent), with τ the share of the test's time. A depth near 0 is a power law.
_EXPONENTS = np.geomspace(0.02, 3, 60)
_FLOORED = slice(33, None, 2)  # exponents from 0.3 up; below that a floor looks like a slow power
_DEPTHS = np.geomspace(0.02, 12, 24)
_NEAR_FLOOR_DEPTH = 1.2  # seven tenths of the way down

ONE_TEMPERATURE = Caution.of("one-temperature", Message("analysis.one-temperature"))


def screen(data: DegradationData) -> None:
    """Raises NoLifeError for readings that no method can extrapolate."""
    require_inspections(data, 2)
    if max(curve.inspections for curve in data.curves) < 3:
        raise NoLifeError("not-yet", Message("analysis.needs-third-inspection"))
    _require_trend(data)


def require_inspections(data: DegradationData, needed: int) -> None:
    ready = {curve.temperature_c for curve in data.curves if curve.inspections >= needed}
    if len(ready) >= MIN_TEMPERATURES:
        return
    have = [_inspections_at(curve) for curve in data.curves]
    if have:
        message = Message(
            "analysis.too-few-temperatures", temperatures=MIN_TEMPERATURES, needed=needed, have=listed(have)
        )
    else:
        message = Message("analysis.no-inspections", temperatures=MIN_TEMPERATURES, needed=needed)
    temperatures = {curve.temperature_c for curve in data.curves}
    raise NoLifeError("not-yet", message, *([ONE_TEMPERATURE] if len(temperatures) == 1 else []))


def _inspections_at(curve: Curve) -> Message:
    if curve.humidity_percent is None:
        return Message("analysis.inspections-at", inspections=curve.inspections, temperature_c=curve.temperature_c)
    return Message(
        "analysis.inspections-at-humidity",
        inspections=curve.inspections,
        temperature_c=curve.temperature_c,
        humidity_percent=curve.humidity_percent,
    )


def require_scatter(data: DegradationData) -> None:
    """Refuse readings that do not show how specimens differ, which any life but the median needs."""
    if data.sampling == "means":
        raise NoLifeError(
            "no-scatter",
            Message("analysis.means-show-no-scatter"),
        )


def no_trend() -> NoLifeError:
    return NoLifeError("no-trend", Message("analysis.no-trend"))


def no_acceleration() -> NoLifeError:
    return NoLifeError("no-acceleration", Message("analysis.no-acceleration"))


def _require_trend(data: DegradationData) -> None:
    """Refuse readings whose slope against √t shows neither over all temperatures nor at any one of them."""
    falls = []
    spreads = []
    squares = 0.0
    dof = 0
    for curve in data.curves:
        if len(curve.time_d) < 2:
            continue
        age = np.sqrt(data.time_d[curve.rows] / curve.time_d[-1])
        level = data.level[curve.rows]
        if data.sampling == "repeated":
            # Each specimen is its own control, so differences between baselines do not hide the trend.
            unit = np.unique(data.unit[curve.rows], return_inverse=True)[1]
        else:
            unit = np.zeros(len(age), dtype=np.intp)
        age = age - mean_by(unit, age)[unit]
        level = level - mean_by(unit, level)[unit]
        spread = float(np.sum(age**2))
        if spread > 1e-12:
            falls.append(-float(np.sum(age * level)))
            spreads.append(spread)
            squares += float(np.sum((level + falls[-1] / spread * age) ** 2))
            dof += len(age) - unit.max() - 2
    if dof < 1:
        raise NoLifeError("not-yet", Message("analysis.too-few-for-trend"))
    strengths = np.array([*falls, sum(falls)]) / np.sqrt([*spreads, sum(spreads)])
    needed = stdtrit(dof, _TREND_CONFIDENCE) * np.sqrt(squares / dof) + 1e-9
    if not strengths.max() > needed:
        raise NoLifeError("no-trend", Message("analysis.moves-away")) if strengths[-1] < -needed else no_trend()


def saturation(data: DegradationData, ovens_only: bool = False) -> Message | None:
    """Say so if curves with a floor fit far better than any power of time, and one of them is near its floor.

    With `ovens_only` a reference group is passed over, since its physical relaxation may well come to rest.
    """
    above_c = data.warmest_reference_c if ovens_only else -math.inf
    comparable = ((at, _comparable(curve)) for at, curve in enumerate(data.curves) if curve.temperature_c > above_c)
    curves = {index: (time_d, level) for index, (time_d, level) in comparable if len(time_d) >= 5}
    if not curves:
        return None
    power_squares = 0.0
    floored = []
    for time_d, level in curves.values():
        powers = (time_d / time_d.max()) ** _EXPONENTS[:, None]
        power_squares += fit_lines(powers, level)[2].min()
        floored.append(fit_lines(np.exp(-_DEPTHS[:, None] * powers[_FLOORED, None]), level)[2])
    squares = np.array(floored)  # by curve, exponent and depth
    squares = squares[:, squares.min(axis=2).sum(axis=0).argmin()]
    points = sum(len(level) for _, level in curves.values())
    dof = points - 3 * len(curves) - 1
    # The grid is coarse, so misfits too small to see on a plot do not count.
    misfit = squares.min(axis=1).sum() + points * (0.002 * max(np.ptp(level) for _, level in curves.values())) ** 2
    needed = max(2, 1 + stdtrit(dof, _SATURATION_CONFIDENCE) ** 2 / dof)
    levelling = int(np.argmax(squares[:, 0] - squares.min(axis=1)))
    if not (power_squares > needed * misfit and _DEPTHS[squares[levelling].argmin()] >= _NEAR_FLOOR_DEPTH):
        return None
    return Message("analysis.saturating", temperature_c=data.curves[list(curves)[levelling]].temperature_c)


def _comparable(curve: Curve) -> tuple[Floats, Floats]:
    """Return at most 100 times and levels, without half-done inspections, whose means jump with who is missing."""
    sizes = np.bincount(curve.point)
    full = np.flatnonzero(sizes >= 0.75 * np.median(sizes))
    full = full[:: math.ceil(len(full) / 100)]
    return curve.time_d[full], curve.level[full]


def scatter_differs(sd: Floats, dof: Floats, significance: float) -> bool:
    """Return whether the standard deviations differ, by Bartlett's test."""
    sd = sd[dof > 0]
    dof = dof[dof > 0]
    if len(sd) < 2:
        return False
    total = dof.sum()
    statistic = total * np.log(np.sum(dof * sd**2) / total) - np.sum(dof * np.log(sd**2))
    correction = 1 + (np.sum(1 / dof) - 1 / total) / (3 * (len(sd) - 1))
    return bool(statistic / correction > chdtri(len(sd) - 1, significance))
