"""What comes out of comparing materials or lots. This module loads no NumPy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from analysis.estimate import Caution, Estimate, json_safe
from analysis.readings import Series


@dataclass(frozen=True)
class LifeRatio:
    """The life of the material `first` over that of `second`, with a two-sided interval at `confidence`.

    The three figures are None until both materials have a life. `shared_ovens` counts each setting of an oven.
    """

    first: str
    second: str
    ratio: float | None
    lower: float | None
    upper: float | None
    confidence: float = 0.95
    shared_ovens: int = 0
    warnings: tuple[Caution, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the ratio as plain data that strict JSON can hold."""
        data: dict[str, Any] = json_safe({**vars(self), "warnings": [each.to_dict() for each in self.warnings]})
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Rebuild a ratio from `to_dict`. Keys that it does not know are passed over."""
        figures = {key: data[key] for key in ("ratio", "lower", "upper", "confidence", "shared_ovens")}
        return cls(data["first"], data["second"], **figures, warnings=tuple(map(Caution.from_dict, data["warnings"])))


@dataclass(frozen=True)
class Comparison:
    """The estimate of each material, and the ratio of lives for each pair in the order given."""

    estimates: dict[str, Estimate]
    ratios: tuple[LifeRatio, ...]


@dataclass(frozen=True)
class PoolingTest:
    """The F tests of whether lots share one curve of a property: first its slope, then its level at a common slope."""

    name: str
    slope_f: float
    slope_p: float
    level_f: float
    level_p: float


@dataclass(frozen=True)
class LotsEstimate:
    """The life of a material that was tested in several lots: that of the pooled lots, or else of the worst."""

    estimate: Estimate
    series: tuple[Series, ...]  # the readings that `estimate` rests on
    lot: str | None  # the lot that `estimate` is of; None if the lots are pooled
    reason: Caution  # says which it is, and why
    by_lot: dict[str, Estimate]
    tests: tuple[PoolingTest, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return all but the readings as plain data that strict JSON can hold."""
        return {
            "estimate": self.estimate.to_dict(),
            "lot": self.lot,
            "reason": self.reason.to_dict(),
            "by_lot": {lot: estimate.to_dict() for lot, estimate in self.by_lot.items()},
            "tests": json_safe([vars(test) for test in self.tests]),
        }
