"""The examples of the manual, as drivers."""

import re
import tomllib
from pathlib import Path

from drivers.catalog import catalog

DOCS = Path(__file__).parents[3] / "docs"
_NOT_THE_DRIVERS = {"driver", "port", "tcp", "baud", "trigger", "min_temperature", "max_temperature", "standby"}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def tables(page):
    """The kind of each instrument, with its table."""
    for block in map(tomllib.loads, blocks(page, "toml")):
        for name, table in block.get("gauges", {}).items():
            yield name if name in catalog() else "property", table
        yield from (("chamber", table) for table in block.get("chambers", {}).values())


def options_of(kind, table):
    given = {key: value for key, value in table.items() if key not in _NOT_THE_DRIVERS and value is not None}
    return catalog()[kind][table["driver"]].Options.model_validate(given)


def example(link, kind, name, **changes):
    """The how-to's driver of this kind and name. A change to None takes a key away."""
    table = next(t for k, t in tables("adding-a-driver.md") if (k, t["driver"]) == (kind, name)) | changes
    limits = {"min_c": 20, "max_c": 200} if kind == "chamber" else {}
    return catalog()[kind][name](link, options_of(kind, table), **limits)
