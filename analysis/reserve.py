"""How far the Arrhenius slope could fall below the coolest oven before a required life is missed. No prior enters."""

import math
from typing import NamedTuple

from analysis.estimate import Estimate


class SlopeReserve(NamedTuple):
    """The share by which the slope may fall between `below_c` and storage. From 1 up, ageing need not slow at all."""

    share: float
    below_c: float


def slope_reserve(estimate: Estimate, required_years: float) -> SlopeReserve | None:
    """Return None if the lower bound misses the required life as it is, or no slope lies between ovens and storage."""
    found = list(estimate.parameters.get("properties", {}).values())
    if not estimate.lower_years or estimate.lower_years < required_years:
        return None
    if not all((each.get("slowing_below_ovens") or 0) > 1 and each["lower_years"] for each in found):
        return None
    # Limits that are close shorten the life together, and each is charged with all of that.
    together = estimate.lower_years / min(each["lower_years"] for each in found)
    return min(
        SlopeReserve(
            math.log(together * each["lower_years"] / required_years) / math.log(each["slowing_below_ovens"]),
            each["coolest_oven_c"],
        )
        for each in found
    )
