"""sealbench from Python: read a lab's table, open a campaign, and estimate a life. See docs/python.md.

The names in `__all__` are public. Each is loaded at its first use, so that importing this package is quick.
"""

from typing import TYPE_CHECKING, Any

from sealbench import _imports

if TYPE_CHECKING:
    from analysis import (
        METHODS,
        BendPrior,
        Caution,
        Change,
        Climate,
        Comparison,
        Estimate,
        Humidity,
        LifeRatio,
        Lives,
        LotsEstimate,
        Relative,
        Series,
        Storage,
        StorageCycle,
        compare_materials,
        compare_methods,
        estimate_from_lives,
        estimate_life,
        estimate_lots,
    )
    from config.errors import InputError
    from sealbench._campaign import Campaign, open_campaign
    from sealbench._table import Table, read_table

    __version__: str

__all__ = [
    "METHODS",
    "BendPrior",
    "Campaign",
    "Caution",
    "Change",
    "Climate",
    "Comparison",
    "Estimate",
    "Humidity",
    "InputError",
    "LifeRatio",
    "Lives",
    "LotsEstimate",
    "Relative",
    "Series",
    "Storage",
    "StorageCycle",
    "Table",
    "compare_materials",
    "compare_methods",
    "estimate_from_lives",
    "estimate_life",
    "estimate_lots",
    "open_campaign",
    "read_table",
]

# Where each name is defined, unless in `analysis`.
_MODULES = {
    "Campaign": "sealbench._campaign",
    "open_campaign": "sealbench._campaign",
    "Table": "sealbench._table",
    "read_table": "sealbench._table",
    "InputError": "config.errors",
}

_imports.install()


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version("sealbench")
    if name not in __all__:
        raise AttributeError(f"module 'sealbench' has no attribute {name!r}")
    return getattr(_imports.import_own(_MODULES.get(name, "analysis")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
