"""Stored seconds as a duration, which no value can make too long to calculate with."""

from datetime import timedelta

_LONGEST = timedelta(days=1000 * 365)


def duration_of(seconds: float | None) -> timedelta:
    if abs(seconds or 0.0) < _LONGEST.total_seconds():
        return timedelta(seconds=seconds or 0.0)
    return -_LONGEST if (seconds or 0.0) < 0 else _LONGEST  # NaN too
