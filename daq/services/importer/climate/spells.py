"""Temperatures with the time for which each holds."""

from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Self

from config.errors import InputError
from daq.text.message import Message

DAYS_OF_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MOST_SEASONS = 12
_GAP_STEPS = 10


@dataclass(frozen=True)
class Spells:
    """What a climate file says, in the order of time. No spell is of zero length."""

    temperature_c: list[float]
    duration_d: list[float]
    gaps: list[int] = field(default_factory=list)  # the spells that span a gap in a log
    dated: list[tuple[float, float]] = field(default_factory=list)  # each reading's days since 1970 and °C

    @classmethod
    def of_periods(cls, celsius: list[float], days: list[float], place: Message) -> Self:
        if not any(days):
            raise InputError(Message("import.zero-durations", place=place))
        return cls(
            [value for value, own in zip(celsius, days, strict=True) if own > 0], [own for own in days if own > 0]
        )

    @classmethod
    def of_log(cls, readings: list[tuple[float, float]], place: Message) -> Self:
        """Lets each reading, given as its day and °C, hold until the next, and the last for the usual step."""
        steps = [later[0] - earlier[0] for earlier, later in pairwise(readings)]
        if 2 * sum(step > 0 for step in steps) <= len(steps) - 1 or not any(steps):
            raise InputError(Message("import.repeated-dates", place=place))
        usual = median(step for step in steps if step > 0)
        held = cls.of_periods([celsius for _, celsius in readings], [*steps, usual], place)
        gaps = [at for at, days in enumerate(held.duration_d) if days > _GAP_STEPS * usual]
        return cls(held.temperature_c, held.duration_d, gaps)
