"""The question put to a method, checked once."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from scipy.special import ndtri

from analysis._arrhenius import StorageSpells
from analysis.readings import Climate, Limit, Series, Storage, StorageCycle, check_temperature

ALPHA_RANGE = (0.01, 3.0)
PATHS = ("exponential", "logarithmic", "linear")


class Options(TypedDict, total=False):
    """The keyword options of `estimate_life`. `EstimateRequest` holds their defaults."""

    reliability: float
    confidence: float
    alpha: float | None
    alpha_rule: str
    tolerance_k: float
    initial: Mapping[str, float] | None
    distribution: str
    power_parameters: int
    path: str
    cord_mm: float | None
    spacer_mm: float | None
    frequency_exponent: float | None
    control: Sequence[Series]
    table: Mapping[str, Sequence[Limit]] | None


@dataclass(frozen=True)
class EstimateRequest:
    """The storage and options of an estimate, with their defaults. A value out of range raises ValueError."""

    storage: Storage
    reliability: float = 0.5
    confidence: float = 0.95
    alpha: float | None = None
    alpha_rule: str = "pooled"
    tolerance_k: float = 1.0
    initial: Mapping[str, float] | None = None
    distribution: str = "normal"
    power_parameters: int = 3
    path: str = "exponential"
    cord_mm: float | None = None
    spacer_mm: float | None = None
    frequency_exponent: float | None = None
    control: Sequence[Series] = ()
    table: Mapping[str, Sequence[Limit]] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.storage, Climate | StorageCycle):
            check_temperature(self.storage, "the storage temperature")
        _check_range("reliability", self.reliability, 0.001, 0.999999)
        _check_range("confidence", self.confidence, 0.5, 0.9999)
        _check_range("alpha", self.alpha, *ALPHA_RANGE)
        _check_range("the chamber tolerance in K", self.tolerance_k, 0, 20)
        _check_range("the frequency exponent", self.frequency_exponent, -5, 5)
        _check_choice("the alpha rule", self.alpha_rule, ("pooled", "separate"))
        _check_choice("the distribution", self.distribution, ("normal", "lognormal", "weibull"))
        _check_choice("the number of power-law parameters", self.power_parameters, (3, 4))
        _check_choice("the path", self.path, PATHS)
        if (self.cord_mm is None) != (self.spacer_mm is None):
            raise ValueError("give the thickness of both the cord and the spacer, or of neither")
        if self.cord_mm is not None and self.spacer_mm is not None and not 0 < self.spacer_mm < self.cord_mm < math.inf:
            raise ValueError("the spacer must be thinner than the cord, and both thicker than zero")

    @cached_property
    def spells(self) -> StorageSpells:
        if isinstance(self.storage, StorageCycle):
            raise ValueError("a storage cycle goes with the coffin-manson method; give a temperature or a climate")
        return StorageSpells(self.storage)

    @property
    def score(self) -> float:
        """The reliability as a standard normal score."""
        return float(ndtri(self.reliability))

    def levels(self, name: str, limit: Limit) -> list[Limit]:
        """The limit, then the further levels asked for in the table."""
        return [limit, *(self.table or {}).get(name, ())]


def _check_range(what: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise ValueError(f"{what} must lie between {low:g} and {high:g}, not {value:g}")


def _check_choice(what: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise ValueError(f"{what} must be one of {', '.join(map(str, choices))}, not {value!r}")
