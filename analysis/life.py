"""The public functions: check the arguments, run a method on each property, and combine the results."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np

from analysis._back_test import back_test_of_lives
from analysis._cautions import check_temperature_reach, check_unused_references, explain_limit_behind
from analysis._coffin_manson import coffin_manson
from analysis._conclusion import Outcome, conclude
from analysis._degradation import DegradationData
from analysis._finding import NoLifeError, PropertyFinding
from analysis._kinetic import kinetic
from analysis._life_distribution import find_distribution
from analysis._mixed.method import mixed
from analysis._outliers import flag_outliers
from analysis._power_law import power_law
from analysis._preparing import column, prepare
from analysis._pseudo_life import pseudo_life
from analysis._request import EstimateRequest, Options
from analysis._screening import saturation, screen
from analysis._superposition import superposition
from analysis._unaged import Lines, mean_lines, specimen_lines, without_unaged_off_curve
from analysis.estimate import Caution, Estimate
from analysis.messages import Message, listed
from analysis.readings import FailureLimit, Humidity, Lives, Series, Storage, StorageCycle, check_test_temperature

_Method = Callable[[DegradationData, list[FailureLimit], EstimateRequest], PropertyFinding]


def _at_constant_temperature(
    method: _Method, follows_a_floor: bool = False, lines_of: Callable[[DegradationData], Lines] | None = None
) -> _Method:
    """Wrap a method in the screening that all those for constant temperatures share.

    `lines_of` gives the lines that the method would draw through raw readings at time 0.
    """

    def screened(data: DegradationData, levels: list[FailureLimit], request: EstimateRequest) -> PropertyFinding:
        if data.cycle is not None:
            message = Message("analysis.data-are-cycled")
            raise NoLifeError("wrong-method", message)
        storage_c = request.spells.temperature_c
        data = data.aged().with_reference_groups(request.spells.effective_c)
        if lines_of:
            data = without_unaged_off_curve(data, lines_of)
        screen(data)
        floor = saturation(data, ovens_only=method is mixed)
        if floor and not follows_a_floor:
            raise NoLifeError("saturating", floor)
        try:
            finding = method(data, levels, request)
        except NoLifeError as refusal:
            raise explain_limit_behind(data, levels[0], refusal) from None
        outliers, cautions = flag_outliers(data)
        reach = check_temperature_reach(data.temperature_c[data.time_d > 0], storage_c)
        parameters: dict[str, Any] = {"design": data.sampling, "readings": len(data.value), "outliers": outliers}
        if method is not mixed:
            parameters["back_tests"] = back_test_of_lives(finding.parameters)
            cautions += check_unused_references(data)
        return finding.with_more(
            parameters, [*([Caution.of("saturating", floor)] if floor else []), *reach, *cautions, *data.cautions]
        )

    return screened


_METHODS: dict[str, _Method] = {
    "mixed": _at_constant_temperature(mixed),
    "kinetic": _at_constant_temperature(kinetic, lines_of=mean_lines),
    "pseudo-life": _at_constant_temperature(pseudo_life, lines_of=specimen_lines),
    "power-law": _at_constant_temperature(power_law, follows_a_floor=True),
    "coffin-manson": coffin_manson,
    "superposition": _at_constant_temperature(superposition, follows_a_floor=True),
}
METHODS = tuple(_METHODS)


def estimate_life(
    series: Sequence[Series],
    limits: Mapping[str, FailureLimit],
    storage: Storage,
    *,
    method: str = "mixed",
    humidity: Humidity | None = None,
    **options: Unpack[Options],
) -> Estimate:
    """Return the life in `storage` until the first of `limits` is passed, with its lower bound.

    `limits` is keyed by `Series.name`, each in that series' scale; a series with no limit is passed over.
    `humidity` is that of storage, which readings with a humidity need.
    Thin or unsuitable data give an estimate with no life, whose warnings say why. Wrong arguments raise ValueError.
    docs/python.md describes the options.
    """
    _check_method(method)
    request = EstimateRequest(storage, humidity=humidity, **options)
    return conclude(method, fit_properties(series, limits, method, request), request)


def fit_properties(
    series: Sequence[Series], limits: Mapping[str, FailureLimit], method: str, request: EstimateRequest
) -> dict[str, Outcome]:
    """Run the method on each property that has a limit."""
    outcomes = {}
    for each in _with_limits(series, limits, request):
        levels = request.levels(each.name, limits[each.name])
        data = prepare(each, levels)
        outcomes[each.name] = _attempt(levels, partial(_fit_property, method, data, levels, request))
    return outcomes


def _fit_property(
    method: str, data: DegradationData, levels: list[FailureLimit], request: EstimateRequest
) -> PropertyFinding:
    """Run the method, without letting it pass over a humidity in silence."""
    if data.humidity_percent is not None:
        if method != "mixed" or data.cycle is not None:
            raise NoLifeError("wrong-method", Message("analysis.method-ignores-humidity"))
        if request.humidity is None:
            raise ValueError(Message("analysis.storage-humidity-missing", name=data.name))
    finding = _METHODS[method](data, levels, request)
    if data.humidity_percent is None and request.humidity is not None:
        return finding.with_more({}, [Caution.of("humidity-not-tested", Message("analysis.humidity-not-tested"))])
    return finding


def compare_methods(
    series: Sequence[Series],
    limits: Mapping[str, FailureLimit],
    storage: Storage,
    *,
    method: str = "mixed",
    humidity: Humidity | None = None,
    **options: Unpack[Options],
) -> list[Estimate]:
    """Return the estimates of the methods other than `method` that give a life from these data."""
    _check_method(method)
    cycled = isinstance(storage, StorageCycle)
    names = [name for name in METHODS if name != method and (name == "coffin-manson") == cycled]
    others = [estimate_life(series, limits, storage, method=name, humidity=humidity, **options) for name in names]
    return [estimate for estimate in others if estimate.life_years is not None]


def estimate_from_lives(
    lives: Sequence[Lives],
    storage: Storage,
    *,
    reliability: float = 0.5,
    confidence: float = 0.95,
    distribution: str = "normal",
) -> Estimate:
    """Run the `pseudo-life` method on a table of lives, where the readings behind them are not at hand."""
    request = EstimateRequest(storage, reliability, confidence, distribution=distribution)
    if not lives or len({each.name for each in lives}) < len(lives):
        raise ValueError(Message("analysis.lives-need-names"))
    outcomes = {each.name: _attempt([], partial(_from_lives, each, request)) for each in lives}
    return conclude("pseudo-life", outcomes, request)


def _from_lives(lives: Lives, request: EstimateRequest) -> PropertyFinding:
    storage_c = request.spells.temperature_c
    life_d = column(lives.name, "life", lives.life_d)
    temperature_c = column(lives.name, "temperature", lives.temperature_c, len(life_d))
    temperature_c = temperature_c[~np.isnan(life_d)]
    life_d = life_d[~np.isnan(life_d)]
    if not np.all((life_d > 1e-30) & (life_d < 1e30)):
        raise ValueError(Message("analysis.life-range", name=lives.name))
    for celsius in np.unique(temperature_c):
        check_test_temperature(lives.name, celsius)
    finding = find_distribution(temperature_c, life_d, request)
    parameters = {"back_tests": back_test_of_lives(finding.parameters)}
    return finding.with_more(parameters, check_temperature_reach(temperature_c, storage_c))


def _check_method(method: str) -> None:
    if method not in METHODS:
        raise ValueError(Message("analysis.unknown-method", choices=listed(METHODS), value=method))


def _with_limits(
    series: Sequence[Series], limits: Mapping[str, FailureLimit], request: EstimateRequest
) -> list[Series]:
    by_name = {each.name: each for each in series}
    if len(by_name) < len(series):
        raise ValueError(Message("analysis.series-share-a-name"))
    if not limits:
        raise ValueError(Message("analysis.no-limit"))
    for name in limits:
        if not by_name:
            raise ValueError(Message("analysis.limit-without-any-readings", name=name))
        if name not in by_name:
            raise ValueError(Message("analysis.limit-without-readings", name=name, others=listed(by_name)))
    request.check_named_properties(limits)
    return [by_name[name] for name in limits]


def _attempt(levels: list[FailureLimit], find: Callable[[], PropertyFinding]) -> Outcome:
    try:
        # Odd data overflow on the way to being refused; the results are checked, not each step.
        with np.errstate(all="ignore"):
            return Outcome(levels, find())
    except NoLifeError as refusal:
        return Outcome(levels, refusal)
    except np.linalg.LinAlgError:
        return Outcome(levels, NoLifeError("no-fit", Message("analysis.no-fit")))
