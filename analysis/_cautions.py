"""Warnings that more than one method gives. docs/methods.md lists every code."""

import math

import numpy as np
from scipy.special import stdtrit

from analysis._arrays import Floats
from analysis._degradation import WARMEST_ROOM_C, DegradationData
from analysis._finding import NoLifeError
from analysis._regression import Regression
from analysis.estimate import Caution
from analysis.messages import Message, listed
from analysis.readings import FailureLimit, Relative

_FAR_K = 30.0
_FAR_TIME_FACTOR = 3.0
_R_TEST_CONFIDENCE = 0.99

NO_SUPERPOSITION = Caution.of(
    "no-superposition",
    Message("analysis.no-superposition"),
)


def critical_r(points: int) -> float:
    t = float(stdtrit(points - 2, (1 + _R_TEST_CONFIDENCE) / 2))
    return t / math.sqrt(points - 2 + t**2)


def check_line(line: Regression) -> list[Caution]:
    """Warn if an Arrhenius line fails the test of r, or has too few points."""
    cautions = check_dof(line.dof)
    critical = critical_r(len(line.residuals))
    if abs(line.r) < critical:
        message = Message("analysis.arrhenius-poor-fit", r=abs(line.r), needed=critical)
        cautions.append(Caution.of("arrhenius-poor-fit", message))
    return cautions


def check_dof(dof: int) -> list[Caution]:
    if dof > 1:
        return []
    message = Message("analysis.one-degree-of-freedom") if dof == 1 else Message("analysis.no-degree-of-freedom")
    return [Caution.of("few-degrees-of-freedom", message)]


def check_alpha(alpha: float, low: float, high: float) -> list[Caution]:
    if low < alpha < high:
        return []
    message = Message("analysis.alpha-at-boundary", alpha=alpha)
    return [Caution.of("alpha-at-boundary", message)]


def check_temperature_reach(tested_c: Floats, storage_c: Floats) -> list[Caution]:
    gap_k = max(tested_c.min() - storage_c.max(), storage_c.max() - tested_c.max())
    if gap_k <= _FAR_K:
        return []
    message = Message("analysis.far-in-temperature", gap_k=gap_k)
    return [Caution.of("far-in-temperature", message)]


def check_unused_references(data: DegradationData) -> list[Caution]:
    """Warn of seals kept in a room, for a method that knows neither bends nor physical relaxation."""
    reference_c = np.unique(data.temperature_c[data.is_reference & (data.time_d > 0)])
    room_c = reference_c[reference_c <= WARMEST_ROOM_C]
    if not len(room_c):
        return []
    message = Message("analysis.reference-as-an-oven", temperatures=listed(f"{celsius:g} °C" for celsius in room_c))
    return [Caution.of("reference-not-used", message)]


def check_time_reach(times_to_limit_d: Floats, tested_d: Floats) -> list[Caution]:
    """Warn if even the group that came nearest to the limit stopped far short of it."""
    factor = float(np.min(times_to_limit_d / tested_d))
    if not factor > _FAR_TIME_FACTOR:
        return []
    message = Message("analysis.far-in-time", factor=factor)
    return [Caution.of("far-in-time", message)]


def headrooms(data: DegradationData, thresholds: list[float], start: float) -> Floats:
    """Return how far the level may fall before each limit; NaN for a level of the table that new seals already fail."""
    room = start - np.array(thresholds)
    if not room[0] > 0:
        raise NoLifeError(
            "limit-passed-at-start",
            Message(
                "analysis.limit-passed-at-start",
                start=float(data.transform.value(start)),
                limit=float(data.transform.value(thresholds[0])),
            ),
        )
    return np.where((room > 0) & np.isfinite(room), room, np.nan)


def explain_limit_behind(data: DegradationData, limit: FailureLimit, refusal: NoLifeError) -> NoLifeError:
    """Return a plainer refusal where every raw reading lies beyond the limit, and they move further from it."""
    transform = data.transform
    start = float(data.level.max()) if data.measured_start is None else data.measured_start
    threshold = transform.threshold(limit, start)
    is_about_limit = refusal.cautions[0].code in ("limit-passed-at-start", "limit-not-crossed")
    if not is_about_limit or transform.scale != "raw" or not threshold > max(start, data.level.max()):
        return refusal
    initial, level = transform.value([start, threshold]).tolist()
    if level > initial:
        message = Message("analysis.falls-away-from-limit", start=initial, limit=level)
    elif level > 0 and np.ptp(data.value) < initial:  # a property such as hardness, and not itself a change
        rise = f"{100 * limit.fraction:g}%" if isinstance(limit, Relative) else f"{level:g}"
        message = Message("analysis.limit-may-be-a-rise", start=initial, limit=level, rise=rise)
    else:
        message = Message("analysis.rises-away-from-limit", start=initial, limit=level)
    return NoLifeError("limit-passed-at-start", message)
