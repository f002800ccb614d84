"""The laws of humidity, and whether a set of chambers can tell its effect from that of temperature.

This module loads no NumPy, so that checking a plan stays quick.
"""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from statistics import correlation

from analysis.messages import Message

_MIN_TEMPERATURES = 3
MIN_SPAN_PERCENT = 10.0  # any less is lost in the chambers' own error
_MAX_CORRELATION = 0.95


@dataclass(frozen=True)
class HumidityLaw:
    """A function of relative humidity in per cent, against which ln(life) is a straight line."""

    name: str
    stress: Callable[[float], float]
    derivative: Callable[[float], float]
    covers: Callable[[float], bool]


LAWS = (
    HumidityLaw("asap", lambda percent: percent, lambda _: 1.0, lambda _: True),
    HumidityLaw("peck", math.log, lambda percent: 1 / percent, lambda percent: percent > 0),
    HumidityLaw(
        "logit",
        lambda percent: math.log(percent / (100 - percent)),
        lambda percent: 1 / percent + 1 / (100 - percent),
        lambda percent: 0 < percent < 100,
    ),
)


def laws_covering(humidities_percent: Collection[float]) -> list[HumidityLaw]:
    """Return the laws that are finite at all these humidities."""
    return [law for law in LAWS if all(map(law.covers, humidities_percent))]


def why_inseparable(conditions: Iterable[tuple[float, float]]) -> Message | None:
    """Return why these (°C, % relative humidity) cannot separate the two stresses, or None if they can.

    The message is a clause, with no capital and no full stop.
    """
    distinct = sorted(set(conditions))
    temperatures_c = [celsius for celsius, _ in distinct]
    humidities = [percent for _, percent in distinct]
    if len(set(temperatures_c)) < _MIN_TEMPERATURES:
        return Message("analysis.humidity-needs-temperatures", needed=_MIN_TEMPERATURES, have=len(set(temperatures_c)))
    if max(humidities) - min(humidities) < MIN_SPAN_PERCENT:
        return Message("analysis.humidity-needs-two-levels", span=MIN_SPAN_PERCENT)
    inverse_k = [1 / (celsius + 273.15) for celsius in temperatures_c]
    r = max(abs(correlation(inverse_k, list(map(law.stress, humidities)))) for law in laws_covering(humidities))
    if r > _MAX_CORRELATION:
        return Message("analysis.humidity-follows-temperature", r=r, most=_MAX_CORRELATION)
    return None
