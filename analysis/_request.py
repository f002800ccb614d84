"""The question put to a method, checked once."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypedDict

from scipy.special import ndtri

from analysis._arrhenius import StorageSpells
from analysis.messages import Message, listed
from analysis.readings import (
    COLDEST_C,
    HOTTEST_C,
    BendPrior,
    Climate,
    FailureLimit,
    Humidity,
    Series,
    Storage,
    StorageCycle,
)

ALPHA_RANGE = (0.01, 3.0)
PATHS = ("exponential", "logarithmic", "linear")
_RELIABILITY_RANGE = (0.001, 0.999999)
_CONFIDENCE_RANGE = (0.5, 0.9999)
_TOLERANCE_RANGE_K = (0, 20)
_FREQUENCY_EXPONENT_RANGE = (-5, 5)
_ALPHA_RULES = ("pooled", "separate")
_DISTRIBUTIONS = ("normal", "lognormal", "weibull")
_POWER_PARAMETERS = (3, 4)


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
    table: Mapping[str, Sequence[FailureLimit]] | None
    bend_prior: BendPrior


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
    table: Mapping[str, Sequence[FailureLimit]] | None = None
    humidity: Humidity | None = None
    bend_prior: BendPrior = field(default_factory=BendPrior)

    def __post_init__(self) -> None:
        if not isinstance(self.storage, Climate | StorageCycle) and not COLDEST_C <= self.storage <= HOTTEST_C:
            raise ValueError(
                Message("analysis.storage-temperature-range", low=COLDEST_C, high=HOTTEST_C, value=self.storage)
            )
        self._check_ranges()
        self._check_choices()
        if (self.cord_mm is None) != (self.spacer_mm is None):
            raise ValueError(Message("analysis.cord-without-spacer"))
        if self.cord_mm is not None and self.spacer_mm is not None and not 0 < self.spacer_mm < self.cord_mm < math.inf:
            raise ValueError(Message("analysis.spacer-too-thick"))

    @cached_property
    def spells(self) -> StorageSpells:
        if isinstance(self.storage, StorageCycle):
            raise ValueError(Message("analysis.storage-cycle-needs-coffin-manson"))
        return StorageSpells(self.storage)

    @property
    def score(self) -> float:
        """The reliability as a standard normal score."""
        return float(ndtri(self.reliability))

    def levels(self, name: str, limit: FailureLimit) -> list[FailureLimit]:
        """Return the limit, then the further levels asked for in the table."""
        return [limit, *(self.table or {}).get(name, ())]

    def check_named_properties(self, limited: Collection[str]) -> None:
        """Raise ValueError unless every table and initial level is for one of the properties in `limited`."""
        for name in (*(self.table or {}), *(self.initial or {})):
            if name not in limited:
                raise ValueError(Message("analysis.option-without-limit", name=name))

    def _check_ranges(self) -> None:
        low, high = _RELIABILITY_RANGE
        if not low <= self.reliability <= high:
            raise ValueError(Message("analysis.reliability-range", low=low, high=high, value=self.reliability))
        low, high = _CONFIDENCE_RANGE
        if not low <= self.confidence <= high:
            raise ValueError(Message("analysis.confidence-range", low=low, high=high, value=self.confidence))
        low, high = ALPHA_RANGE
        if self.alpha is not None and not low <= self.alpha <= high:
            raise ValueError(Message("analysis.alpha-range", low=low, high=high, value=self.alpha))
        low, high = _TOLERANCE_RANGE_K
        if not low <= self.tolerance_k <= high:
            raise ValueError(Message("analysis.tolerance-range", low=low, high=high, value=self.tolerance_k))
        low, high = _FREQUENCY_EXPONENT_RANGE
        if self.frequency_exponent is not None and not low <= self.frequency_exponent <= high:
            raise ValueError(
                Message("analysis.frequency-exponent-range", low=low, high=high, value=self.frequency_exponent)
            )

    def _check_choices(self) -> None:
        if self.alpha_rule not in _ALPHA_RULES:
            choices = listed(_ALPHA_RULES)
            raise ValueError(Message("analysis.unknown-alpha-rule", choices=choices, value=self.alpha_rule))
        if self.distribution not in _DISTRIBUTIONS:
            choices = listed(_DISTRIBUTIONS)
            raise ValueError(Message("analysis.unknown-distribution", choices=choices, value=self.distribution))
        if self.power_parameters not in _POWER_PARAMETERS:
            choices = listed(map(str, _POWER_PARAMETERS))
            raise ValueError(Message("analysis.unknown-power-parameters", choices=choices, value=self.power_parameters))
        if self.path not in PATHS:
            choices = listed(PATHS)
            raise ValueError(Message("analysis.unknown-path", choices=choices, value=self.path))
