"""Lots of one material: pooled if they share one ageing curve, and otherwise judged by the worst."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from analysis._conclusion import Outcome, conclude
from analysis._finding import PropertyFinding
from analysis._mixed.bound import LifeModel
from analysis._pooling import compare_curves
from analysis._request import EstimateRequest, Options
from analysis.comparisons import LotsEstimate, PoolingTest
from analysis.estimate import Caution
from analysis.life import fit_properties
from analysis.messages import Message
from analysis.readings import FailureLimit, Humidity, Series, Storage

_SIGNIFICANCE = 0.25  # high, since the tests have little power and pooling unlike lots is the unsafe error


def estimate_lots(
    series: Mapping[str, Sequence[Series]],
    limits: Mapping[str, FailureLimit],
    storage: Storage,
    *,
    humidity: Humidity | None = None,
    **options: Unpack[Options],
) -> LotsEstimate:
    """Estimate a material's life by the `mixed` method from two or more lots, by which `series` is keyed.

    The lots are pooled if every property passes the tests of slope and level. Otherwise the lot with the lowest bound
    governs. While any lot has no life, neither has the material.
    """
    request = EstimateRequest(storage, humidity=humidity, **options)
    if len(series) < 2:
        raise ValueError(Message("analysis.too-few-lots"))
    outcomes = {lot: fit_properties(own, limits, "mixed", request) for lot, own in series.items()}
    by_lot = {lot: conclude("mixed", own, request) for lot, own in outcomes.items()}
    worst = min(by_lot, key=lambda lot: (by_lot[lot].life_years is not None, by_lot[lot].lower_years or 0.0))

    def of_the_worst(reason: Caution, tests: tuple[PoolingTest, ...] = ()) -> LotsEstimate:
        # The lot with the lowest lower bound need not have the lowest guarded one.
        guarded = [each.guarded_years for each in by_lot.values() if each.guarded_years is not None]
        estimate = replace(by_lot[worst], guarded_years=min(guarded)) if by_lot[worst].guarded_years else by_lot[worst]
        return LotsEstimate(estimate, tuple(series[worst]), worst, reason, by_lot, tests)

    if by_lot[worst].life_years is None:
        return of_the_worst(Caution.of("not-yet", Message("analysis.lot-has-no-life", lot=worst)))
    not_comparable = Caution.of("lots-not-comparable", Message("analysis.lots-not-comparable", lot=worst))
    tests = _test_properties({name: [own[name] for own in outcomes.values()] for name in limits}, request)
    if not tests:
        return of_the_worst(not_comparable)
    difference = _first_difference(tests, worst)
    if difference:
        return of_the_worst(Caution.of("lots-differ", difference), tests)

    pooled = tuple(_pool(name, series, outcomes) for name in limits)
    estimate = conclude("mixed", fit_properties(pooled, limits, "mixed", request), request)
    if estimate.life_years is None:
        return of_the_worst(not_comparable, tests)
    least_p = min(min(test.slope_p, test.level_p) for test in tests)
    reason = Caution.of("lots-pooled", Message("analysis.lots-pooled", p=least_p, significance=_SIGNIFICANCE))
    return LotsEstimate(estimate, pooled, None, reason, by_lot, tests)


def _model_of(outcome: Outcome) -> LifeModel:
    """Return the first fit. With humidity, its law is the same for every lot."""
    assert isinstance(outcome.result, PropertyFinding)
    return outcome.result.models[0]


def _test_properties(outcomes: Mapping[str, list[Outcome]], request: EstimateRequest) -> tuple[PoolingTest, ...]:
    """Return a test for each property, or none at all if the lots' curves cannot be compared."""
    tests = []
    for name, of_lots in outcomes.items():
        models = [_model_of(outcome) for outcome in of_lots]
        if len({_kind_of(model) for model in models}) > 1:
            return ()
        try:
            with np.errstate(all="ignore"):
                tests.append(compare_curves(name, models, request.tolerance_k))
        except np.linalg.LinAlgError:
            return ()
        if np.isnan([tests[-1].slope_p, tests[-1].level_p]).any():
            return ()
    return tuple(tests)


def _kind_of(model: LifeModel) -> tuple[object, ...]:
    """Return what lots must have in common for their readings to go into one series."""
    data = model.data
    direction = np.sign(data.transform.step or 0)
    given = [column is not None for column in (data.specimen, data.oven, data.humidity_percent)]
    return data.transform.scale, direction, data.sampling, *given


def _first_difference(tests: Sequence[PoolingTest], worst: str) -> Message | None:
    for test in tests:
        if test.slope_p < _SIGNIFICANCE:
            return Message(
                "analysis.lots-differ-in-slope", name=test.name, p=test.slope_p, significance=_SIGNIFICANCE, lot=worst
            )
    for test in tests:
        if test.level_p < _SIGNIFICANCE:
            return Message(
                "analysis.lots-differ-in-level", name=test.name, p=test.level_p, significance=_SIGNIFICANCE, lot=worst
            )
    return None


def _pool(name: str, series: Mapping[str, Sequence[Series]], outcomes: Mapping[str, Mapping[str, Outcome]]) -> Series:
    """Join the lots' readings of one property, keeping their specimens apart and their ovens shared."""
    parts = {lot: next(each for each in own if each.name == name) for lot, own in series.items()}

    def joined(field: str, with_lot: bool = False) -> Any:
        """Return one field of all the lots, or None unless every lot has it."""
        if any(getattr(part, field) is None for part in parts.values()):
            return None
        columns = {lot: _column(getattr(part, field), part) for lot, part in parts.items()}
        if with_lot:
            return [f"{lot}/{entry}" for lot, column in columns.items() for entry in column]
        return np.concatenate(list(columns.values()))

    first_lot = next(iter(parts))
    numbers = {field: joined(field) for field in ("temperature_c", "time_d", "value", "humidity_percent")}
    names = {"specimen": joined("specimen", with_lot=True), "group": joined("group"), "oven": joined("oven")}
    pooled = Series(name, parts[first_lot].scale, **numbers, **names)
    if _model_of(outcomes[first_lot][name]).data.sampling != "means":
        return pooled
    # The means of two lots at one inspection are not two specimens, so each lot's are groups of their own.
    lots = [lot for lot, part in parts.items() for _ in range(np.size(part.value))]
    given = [each for each in (pooled.group, pooled.oven) if each is not None] or [[""] * len(lots)]
    groups = [f"{lot}/{group}" for lot, group in zip(lots, given[0], strict=True)]
    return replace(pooled, specimen=None, group=groups, oven=given[-1])


def _column(values: Any, part: Series) -> NDArray[Any]:
    return np.broadcast_to(values, np.size(part.value))
