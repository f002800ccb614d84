"""A reference group may shorten a life freely, but one that ages too slowly to be believed is left out.

Seals that were not clamped, or were kept colder than is said, look just like a very long life.
"""

from collections.abc import Callable, Sequence

import numpy as np

from analysis._arrays import Floats
from analysis._back_test import BackTest
from analysis._cautions import check_temperature_reach
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._mixed.fit import Fit
from analysis._screening import screen
from analysis.estimate import Caution
from analysis.messages import Message, listed

_AT_A_STANDSTILL = -2.0  # a shift in ln t, below which the linearised equations no longer serve


class _SlowReferenceError(Exception):
    def __init__(self, temperatures_c: Sequence[float]) -> None:
        self.temperatures_c = sorted(set(temperatures_c))


def require_moving_references(fit: Fit) -> None:
    design = fit.design
    if still_c := design.group_c[design.is_reference & (fit.path.shifts < _AT_A_STANDSTILL)].tolist():
        raise _SlowReferenceError(still_c)


def require_credible_references(tests: Sequence[BackTest]) -> None:
    if slow_c := [test.temperature_c for test in tests if test.reference and test.measured_d > test.high_d]:
        raise _SlowReferenceError(slow_c)


def without_slow_references(
    data: DegradationData, storage_c: Floats, find: Callable[[DegradationData], PropertyFinding]
) -> PropertyFinding:
    """Return what `find` makes of the readings, less any reference group that it refuses as too slow."""
    refusal = None
    try:
        return find(data)
    except _SlowReferenceError as slow:
        slow_c = slow.temperatures_c
    except NoLifeError as error:
        # No curve fits a reference group that moves away from the limit.
        refusal = error
        references = (curve for curve in data.curves if curve.temperature_c <= data.warmest_reference_c)
        slow_c = [each.temperature_c for each in references if each.inspections > 1 and each.level[-1] >= each.level[0]]
        if not slow_c:
            raise
    temperatures = listed(f"{celsius:g} °C" for celsius in slow_c)
    left_out = Caution.of("reference-disagrees", Message("analysis.reference-slow", temperatures=temperatures))
    rest = data.where(~np.isin(data.temperature_c, slow_c) | (data.time_d == 0))
    try:
        screen(rest)
        finding = without_slow_references(rest, storage_c, find)
    except NoLifeError as without:
        without.cautions.append(left_out)
        raise refusal or without from None
    return finding.with_more({}, [left_out, *check_temperature_reach(rest.temperature_c[rest.time_d > 0], storage_c)])
