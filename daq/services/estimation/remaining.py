"""The life that is left in seals that have aged in store.

Each spell uses up its duration over the life at its temperature (Miner's rule). Those lives are read from the
estimate's own Arrhenius band, so asking about a history cannot change the fit.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import Caution, Climate, Estimate, Series, Storage, StorageCycle
from daq.services.estimation.findings import reference_temperatures
from daq.text.message import Message

_DAYS_A_YEAR = 365
_ZERO_C_K = 273.15
_FIGURES = ("life_years", "lower_years", "guarded_years")
_MOST_AGES = 5
# Below storage the line may flatten further, so a bound counts on only this share of its slope there.
_SLOPE_WHEN_COLDER = 0.75
_UNTESTED_K = 2.0


@dataclass(frozen=True)
class Past:
    """What seals have been through. The part of their age that no history covers was spent as in storage."""

    source: str  # "age", "history" or "stored-seals"
    age_d: float
    history: Climate | None = None  # lived through once
    gaps: Sequence[int] = ()  # the spells of `history` that span a gap in its log


def stored_pasts(readings: Iterable[tuple[float, str, float]]) -> list[Past]:
    """Gives the greatest ages that seals had when last measured, from the °C, specimen and days of each reading."""
    latest: dict[tuple[float, str], float] = {}
    for temperature_c, specimen, age_d in readings:
        latest[temperature_c, specimen] = max(age_d, latest.get((temperature_c, specimen), 0.0))
    ages = sorted({(age_d, temperature_c) for (temperature_c, _), age_d in latest.items() if age_d > 0}, reverse=True)
    return [
        Past("stored-seals", age_d, Climate([temperature_c], [age_d])) for age_d, temperature_c in ages[:_MOST_AGES]
    ]


def pasts_in_reference(estimate: Estimate, all_series: Sequence[Series]) -> list[Past]:
    """Finds the seals of a table's reference groups that are a year old or more."""
    return stored_pasts(
        (float(celsius), "" if series.specimen is None else series.specimen[row], float(age_d))
        for series in all_series
        for row, (celsius, age_d) in enumerate(np.broadcast(series.temperature_c, series.time_d))
        if age_d >= _DAYS_A_YEAR and celsius in reference_temperatures(estimate, series.name)
    )


def with_remaining(estimate: Estimate, storage: Storage, pasts: Sequence[Past]) -> Estimate:
    """Adds to `remaining` in the parameters what is left after each past, if the seals now stay in `storage`."""
    if estimate.life_years is None or not pasts:
        return estimate
    remaining = [*(_remaining(estimate, storage, past) for past in pasts), *estimate.parameters.get("remaining", ())]
    warnings = (*estimate.warnings, *(caution for past in pasts for caution in _check_heat(estimate, past)))
    return replace(estimate, parameters={**estimate.parameters, "remaining": remaining}, warnings=warnings)


def _bands(estimate: Estimate) -> list[Mapping[str, Any]]:
    return [found["band"] for found in estimate.parameters["properties"].values()]


def _remaining(estimate: Estimate, storage: Storage, past: Past) -> dict[str, Any]:
    history = past.history
    described: dict[str, Any] = {
        "source": past.source,
        "age_years": past.age_d / _DAYS_A_YEAR,
        "history_years": sum(history.duration_d) / _DAYS_A_YEAR if history else 0.0,
        "history_c": [min(history.temperature_c), max(history.temperature_c)] if history else None,
    }
    most = np.inf
    for figure in _FIGURES:
        left = _years_left(estimate, figure, storage, past)
        if left is not None:
            left = most = min(left, most)
        described[figure] = left
    return described


def _years_left(estimate: Estimate, figure: str, storage: Storage, past: Past) -> float | None:
    years: float | None = getattr(estimate, figure)
    if not years:
        return years
    if past.history is None:
        return max(years - past.age_d / _DAYS_A_YEAR, 0.0)
    assert not isinstance(storage, StorageCycle)
    stored = storage if isinstance(storage, Climate) else Climate([storage], [1.0])
    with np.errstate(all="ignore"):
        lives, ages = np.array([_life_and_age(band, figure, stored, past) for band in _bands(estimate)]).T
        # Limits that are close shorten the life together, and each is charged with all of that.
        left = float(np.min(lives * years / lives.min() - ages))
    return None if np.isnan(left) else max(left, 0.0)


def _life_and_age(band: Mapping[str, Any], figure: str, stored: Climate, past: Past) -> tuple[float, float]:
    """Gives one property's life in storage, and the years in storage that would use as much of it as the past did."""
    assert past.history is not None
    stored_pace = np.average(_paces(band, figure, stored.temperature_c), weights=stored.duration_d)
    paces = _paces(band, figure, past.history.temperature_c) / stored_pace
    days = np.array(past.history.duration_d)
    is_gap = np.isin(np.arange(len(days)), past.gaps)
    paces[is_gap] = np.maximum(paces[is_gap], max(np.average(paces[~is_gap], weights=days[~is_gap]), 1.0))
    return 1 / stored_pace, (paces @ days + max(past.age_d - days.sum(), 0)) / _DAYS_A_YEAR


def _paces(band: Mapping[str, Any], figure: str, temperatures_c: ArrayLike) -> NDArray[np.float64]:
    """Gives the share of the life that a year uses up at each temperature."""
    known, asked = (-1 / (np.asarray(each, float) + _ZERO_C_K) for each in (band["temperature_c"], temperatures_c))
    log_paces = -np.log(np.array(band[figure], dtype=float))
    slopes = np.diff(log_paces) / np.diff(known)
    cold_slope = max(slopes[0], 0) * (1 if figure == "life_years" else _SLOPE_WHEN_COLDER)
    beyond = cold_slope * np.minimum(asked - known[0], 0) + slopes.max() * np.maximum(asked - known[-1], 0)
    return np.asarray(np.exp(np.interp(asked, known, log_paces) + beyond))


def _check_heat(estimate: Estimate, past: Past) -> list[Caution]:
    tested_c = min(band["temperature_c"][-1] for band in _bands(estimate))
    if past.history is None or (hottest_c := max(past.history.temperature_c)) <= tested_c + _UNTESTED_K:
        return []
    return [
        Caution.of("history-too-hot", Message("estimation.history-too-hot", hottest_c=hottest_c, tested_c=tested_c))
    ]
