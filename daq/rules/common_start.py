"""Judging each specimen by its own change. New specimens can differ by more than they will ever change, as in mass."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from statistics import fmean
from typing import Any, cast

from analysis import Change, Relative, Series


def original_level(of_lots: Iterable[Series]) -> float | None:
    """Gives the mean of the readings at time zero, or None if there are none."""
    originals = [value for series in of_lots for _, days, value in _readings(series) if not days]
    return fmean(originals) if originals else None


def has_own_originals(series: Series) -> bool:
    """Whether any aged specimen was also measured when new, which no destructive test allows."""
    unaged = {name for name, days, _ in _readings(series) if not days}
    return any(name in unaged for name, days, _ in _readings(series) if days)


def level_from(start: float, limit: Relative | Change) -> float:
    return start * limit.fraction if isinstance(limit, Relative) else start + limit.amount


def from_a_common_start(series: Series, start: float, limit: Relative | Change) -> Series:
    """Restates the aged readings as if each specimen had begun at `start`. Those without an original are left out."""
    readings = _readings(series)
    originals = {name: value for name, days, value in readings if not days}
    rows = [row for row, (name, days, _) in enumerate(readings) if days and originals.get(name)]
    columns = {field.name: getattr(series, field.name) for field in fields(series)}
    kept: dict[str, Any] = {key: [each[row] for row in rows] for key, each in columns.items() if isinstance(each, list)}
    pairs = [(readings[row][2], originals[readings[row][0]]) for row in rows]
    kept["value"] = [start * now / new if isinstance(limit, Relative) else start + now - new for now, new in pairs]
    return replace(series, **kept)


def _readings(series: Series) -> list[tuple[str, float, float]]:
    days = cast(Sequence[float], series.time_d)
    return list(zip(series.specimen or (), days, cast(Sequence[float], series.value), strict=True))
