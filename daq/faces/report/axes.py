"""Axes: where a value lies along one, and which values get a label."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_ZERO_C_K = 273.15
_MOST_STEPS = 6  # as many labels as fit across a phone
_LOG_TICKS = ((0.9, (1, 1.5, 2, 3, 5, 7)), (2.4, (1, 2, 5)))  # the labels in a decade, by the decades spanned
_HOUR_STEPS = (1, 2, 3, 6, 12, 24, 48, 96, 168, 336, 672, 1344, 2184, 4368, 8760)


@dataclass(frozen=True)
class Axis:
    """The range, scale and labels of one axis."""

    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    scale: Callable[[Floats], Floats] = np.asarray

    def share(self, values: ArrayLike) -> Floats:
        """Gives the place of each value, from 0 at the low end to 1 at the high end.

        What lies far off, as zero does on a log axis, is kept finite.
        """
        with np.errstate(all="ignore"):
            low, high = self.scale(np.array([self.low, self.high]))
            return np.asarray(np.clip((self.scale(np.asarray(values, dtype=np.float64)) - low) / (high - low), -9, 10))


def linear_axis(title: str, *values: ArrayLike) -> Axis:
    low, high = _extent(values)
    if high - low <= 1e-9 * abs(high):
        low = low - (abs(low) / 20 or 1)
        high = high + (abs(high) / 20 or 1)
    step = _round_step(high - low)
    first = math.floor(low / step + 0.15)
    last = math.ceil(high / step - 0.15)
    ticks = [(index * step, _label(index * step)) for index in range(first, last + 1)]
    return Axis(title, min(low, first * step), max(high, last * step), ticks)


def log_axis(title: str, *values: ArrayLike) -> Axis:
    low, high = _extent(values, above=0)
    low = low / 1.3
    high = high * 1.3
    decades = math.log10(high / low)
    factors = next((factors for most, factors in _LOG_TICKS if decades < most), (1,))
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1, math.ceil(decades / 8))
    ticks = [factor * 10.0**power for power in powers for factor in factors]
    return Axis(title, low, high, [(tick, _label(tick)) for tick in ticks if low <= tick <= high], np.log)


def arrhenius_axis(title: str, *celsius: ArrayLike) -> Axis:
    """Makes an axis that is labelled in °C, and evenly spaced in 1/T."""
    low, high = _extent(celsius)
    margin = (high - low) / 20 or 5
    step = _round_step((high - low + margin) * 0.75)
    low -= margin
    high += margin
    ticks = [(index * step, _label(index * step)) for index in range(math.ceil(low / step), int(high // step) + 1)]
    return Axis(title, low, high, ticks, lambda values: -1 / (values + _ZERO_C_K))


def calendar_axis(start: datetime, end: datetime) -> Axis:
    """Makes an axis for POSIX times, labelled in local time."""
    end = max(end, start + timedelta(hours=2))
    hours = (end - start) / timedelta(hours=1)
    step = next((step for step in _HOUR_STEPS if hours / step <= 5), 24 * math.ceil(hours / 120))
    midnight = datetime.combine(start.astimezone().date(), time())
    moments = ((midnight + timedelta(hours=step * n)).astimezone() for n in range(int(hours + 25) // step + 1))
    day = "%d %b" if hours < 8760 else "%b %Y"
    ticks = [(m.timestamp(), m.strftime("%H:%M" if m.hour else day)) for m in moments if start <= m <= end]
    return Axis("", start.timestamp(), end.timestamp(), ticks)


def _extent(values: Sequence[ArrayLike], above: float = -math.inf) -> tuple[float, float]:
    joined = np.concatenate([np.ravel(np.asarray(each, dtype=np.float64)) for each in values])
    usable = joined[np.isfinite(joined) & (joined > above)]
    return (float(usable.min()), float(usable.max())) if len(usable) else (1.0, 1.0)


def _round_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / _MOST_STEPS))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if span / (factor * power) <= _MOST_STEPS)


def _label(value: float) -> str:
    return f"{value:,.6g}".replace("-", "−")
