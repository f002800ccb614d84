"""Raw readings at time 0 may shorten a life, but may not lengthen it by lying off the curve.

The curve has no term for a quick first change, so one bends the whole fit.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import chdtri

from analysis._arrhenius import DAYS_A_YEAR
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._mixed.path import START
from analysis._screening import screen
from analysis.estimate import Caution
from analysis.messages import Message
from analysis.readings import FailureLimit

_SIGNIFICANCE = 0.01


def with_or_without_unaged(
    data: DegradationData,
    levels: list[FailureLimit],
    find: Callable[[DegradationData, list[FailureLimit]], PropertyFinding],
) -> PropertyFinding:
    """Return what `find` makes of the readings, or of the aged ones alone if a misfit hides a much shorter life."""
    whole = find(data, levels)
    start = data.measured_start
    if start is None or not _misfits(whole):
        return whole
    aged = data.where(data.time_d > 0)
    # A relative limit still counts from the readings at time 0.
    fixed: list[FailureLimit] = [float(data.transform.value(data.transform.threshold(each, start))) for each in levels]
    try:
        screen(aged)
        without = find(aged, fixed)
    except (NoLifeError, np.linalg.LinAlgError):
        return whole
    shorter, longer = sorted((whole, without), key=lambda finding: finding.life_d[0])
    if not shorter.life_d[0] < longer.lower_d[0]:
        return whole
    with_years, without_years = (finding.life_d[0] / DAYS_A_YEAR for finding in (whole, without))
    message = Message("analysis.unaged-off-curve", with_years=with_years, without_years=without_years)
    return shorter.with_more({}, [Caution.of("unaged-off-curve", message)])


def _misfits(finding: PropertyFinding) -> bool:
    """Whether readings at time 0 set the curve's start, and they or the others lie off that curve."""
    fit = finding.models[0].fit
    unaged = ~fit.design.aged
    if not (unaged.any() and fit.design.free[START]):
        return False
    is_bent = any(caution.code == "poor-curve-fit" for caution in finding.cautions)
    return is_bent or bool(fit.linear.score_test(unaged[:, None].astype(np.float64)) > chdtri(1, _SIGNIFICANCE))
