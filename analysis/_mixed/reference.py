"""A reference group may shorten a life freely, but one that ages too slowly to be believed is left out.

Seals that were not clamped, or were kept colder than is said, look just like a very long life.
"""

from collections.abc import Callable

import numpy as np

from analysis._arrays import Floats, label, mean_by
from analysis._cautions import check_temperature_reach
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._mixed.back_test import slow_references
from analysis._mixed.fit import Fit
from analysis._screening import screen
from analysis.estimate import Caution
from analysis.messages import Message, listed

_AT_A_STANDSTILL = -2.0  # a shift in ln t, below which the linearised equations no longer serve


class _SlowReferenceError(Exception):
    def __init__(self, groups: list[int]) -> None:
        self.groups = groups


def require_moving_references(fit: Fit) -> None:
    if still := np.flatnonzero(fit.design.is_reference & (fit.path.shifts < _AT_A_STANDSTILL)).tolist():
        raise _SlowReferenceError(still)


def require_credible_references(fit: Fit, tolerance_k: float, starved_c: Floats) -> None:
    if slow := slow_references(fit, tolerance_k, starved_c):
        raise _SlowReferenceError(slow)


def without_slow_references(
    data: DegradationData, storage_c: Floats, find: Callable[[DegradationData], PropertyFinding]
) -> PropertyFinding:
    """Return what `find` makes of the readings, less any reference group that it refuses as too slow."""
    refusal = None
    try:
        return find(data)
    except _SlowReferenceError as error:
        slow = error.groups
    except NoLifeError as error:
        # No curve fits a reference group that moves away from the limit.
        refusal = error
        slow = [group for group in np.unique(data.group[data.is_reference]).tolist() if _goes_nowhere(data, group)]
        if not slow:
            raise
    is_slow = np.isin(data.group, slow) & (data.time_d > 0)
    temperatures = listed(f"{celsius:g} °C" for celsius in np.unique(data.temperature_c[is_slow]))
    left_out = Caution.of("reference-disagrees", Message("analysis.reference-slow", temperatures=temperatures))
    rest = data.where(~is_slow)
    try:
        screen(rest)
        finding = without_slow_references(rest, storage_c, find)
    except NoLifeError as without:
        without.cautions.append(left_out)
        raise refusal or without from None
    return finding.with_more({}, [left_out, *check_temperature_reach(rest.temperature_c[rest.time_d > 0], storage_c)])


def _goes_nowhere(data: DegradationData, group: int) -> bool:
    own = data.where((data.group == group) & (data.time_d > 0))
    means = mean_by(label(own.time_d), own.level)
    return len(means) > 1 and bool(means[-1] >= means[0])
