"""Readings in, life estimates out. See docs/python.md for the interface and docs/methods.md for the statistics."""

from typing import TYPE_CHECKING, Any

from analysis.comparisons import Comparison, LifeRatio, LotsEstimate
from analysis.estimate import Caution, Estimate
from analysis.readings import BendPrior, Change, Climate, Humidity, Lives, Relative, Series, Storage, StorageCycle

if TYPE_CHECKING:
    from analysis.life import METHODS, compare_methods, estimate_from_lives, estimate_life
    from analysis.lots import estimate_lots
    from analysis.materials import compare_materials

__all__ = [
    "METHODS",
    "BendPrior",
    "Caution",
    "Change",
    "Climate",
    "Comparison",
    "Estimate",
    "Humidity",
    "LifeRatio",
    "Lives",
    "LotsEstimate",
    "Relative",
    "Series",
    "Storage",
    "StorageCycle",
    "compare_materials",
    "compare_methods",
    "estimate_from_lives",
    "estimate_life",
    "estimate_lots",
]


def __getattr__(name: str) -> Any:
    """Loads the methods at their first use, so that showing a stored estimate need not wait for NumPy and SciPy."""
    if name not in __all__:
        raise AttributeError(f"module 'analysis' has no attribute {name!r}")
    from analysis import life, lots, materials

    return getattr({"compare_materials": materials, "estimate_lots": lots}.get(name, life), name)


def __dir__() -> list[str]:
    return __all__
