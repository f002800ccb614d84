"""What is measured on a specimen: thickness, force, hardness, or any property of the user's own."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from config import quantities
from config.fields import Table, count
from config.messages import Message
from config.quantities import Dimension

THICKNESS = "thickness"
FORCE = "force"
SPACER = "spacer"
OTHER_GAUGE = "property"  # the kind of driver for whatever is neither in mm nor in N
MAX_PROPERTIES = 12

# What a plan need not say about a usual property.
_USUAL: dict[str, dict[str, Any]] = {
    THICKNESS: {"unit": "mm", "direction": "falling", "decimals": 2},
    FORCE: {"unit": "N", "direction": "falling", "decimals": 1},
    "hardness": {"unit": "Shore A", "direction": "rising", "decimals": 1, "range": [5, 100]},
    "tensile_strength": {"unit": "MPa", "direction": "falling", "decimals": 2, "destructive": True},
    "elongation": {"unit": "%", "direction": "falling", "decimals": 0, "destructive": True},
    "mass": {"unit": "g", "direction": "falling", "decimals": 4},
}
_DIMENSIONS = (quantities.LENGTH_MM, quantities.FORCE_N)
_RESERVED = ("set", "retention", SPACER, "temperature", "humidity")


def _property_name(written: object) -> str:
    name = str(written).strip()
    if not re.fullmatch(r"[^\W\d_][\w-]{0,29}", name) or name.endswith("_table"):
        raise ValueError(Message("config.needs-property-name"))
    if name.lower() in _RESERVED:
        raise ValueError(Message("config.property-name-reserved", name=name))
    return name


def _unit(written: object) -> str:
    unit = written.strip() if isinstance(written, str) else ""
    if not 0 < len(unit) <= 16 or not unit.isprintable() or unit[0] in "0123456789+-=@.,":
        raise ValueError(Message("config.needs-unit"))
    return unit


PropertyName = Annotated[str, BeforeValidator(_property_name)]


class Property(Table):
    """A measured property. Its values are above zero, and move one way as the rubber ages."""

    unit: Annotated[str, BeforeValidator(_unit)]
    direction: Literal["rising", "falling"]
    points: Annotated[int, count(1, 32)] = 1
    decimals: Annotated[int, count(0, 6)] = 2  # of a usual gauge
    destructive: bool = False  # the test uses up the specimen, so unaged specimens give the original value
    range: tuple[float, float] | None = None  # what a specimen can have, in `unit`
    name: str = Field("", exclude=True)

    @field_validator("range", mode="before")
    @classmethod
    def _two_numbers(cls, written: Any) -> Any:
        is_pair = isinstance(written, list) and len(written) == 2 and all(type(end) in (int, float) for end in written)
        if not is_pair or not 0 <= written[0] < written[1]:
            raise ValueError(Message("config.needs-range"))
        return written

    @property
    def rises(self) -> bool:
        return self.direction == "rising"

    @property
    def result(self) -> Literal["set", "retention", "level"]:
        """What is made of its values: a compression set, the share that is kept, or nothing but the value."""
        if self.name == THICKNESS:
            return "set"
        return "retention" if self.name == FORCE else "level"

    @property
    def limit_name(self) -> str:
        """Its key under [limits], which is also the name of its series in an estimate."""
        return "set" if self.name == THICKNESS else self.name

    @property
    def gauge(self) -> str:
        """Its key under [gauges] in the bench."""
        return THICKNESS if self.name == SPACER else self.name

    @property
    def gauge_kind(self) -> str:
        """The kind of driver that can read it. Any length takes a thickness gauge, and any force a force gauge."""
        return {"mm": THICKNESS, "N": FORCE}.get(self.unit, OTHER_GAUGE)

    @property
    def label(self) -> str:
        return label_of(self.name)

    @property
    def count(self) -> float:
        """The last digit of a usual gauge."""
        return float(10**-self.decimals)

    @property
    def dimension(self) -> Dimension:
        """Reads a value that is written with a unit. Only lengths in mm and forces in N convert from other units."""
        known = (each for each in _DIMENSIONS if self.unit in ("mm", "N") and each.conversion(self.unit))
        return next(known, None) or quantities.single_unit(self.name, self.unit)


def label_of(name: str) -> str:
    """Gives a property's name as it stands in a sentence."""
    return name.replace("_", " ")


def usual_property(name: str) -> Property:
    return Property(**_USUAL[name], name=name)


def with_usual_keys(written: Any) -> Any:
    """Fills in what the tables under [properties] leave out for a usual property."""
    if not isinstance(written, dict):
        return written
    return {name: _filled(name, table) if isinstance(table, dict) else table for name, table in written.items()}


def _filled(name: str, table: dict[str, Any]) -> dict[str, Any]:
    usual = dict(_USUAL.get(name, {}))
    if table.get("unit", usual.get("unit")) != usual.get("unit"):
        usual.pop("range", None)
    return usual | table


def fixed_keys_changed(name: str, table: Property) -> list[str]:
    """Gives the keys that a plan has changed though thickness and force have them fixed."""
    if name not in (THICKNESS, FORCE):
        return []
    fixed = {**_USUAL[name], "destructive": False, "range": None}
    return [key for key in ("unit", "direction", "destructive", "range") if getattr(table, key) != fixed[key]]


def in_measuring_order(
    tables: Mapping[str, Property], points: Mapping[str, int], *, spacers: bool
) -> dict[str, Property]:
    """Gives every property with its name. `points` are those of thickness and force under [specimens].

    Thickness is first, since it recovers by the minute. Force squeezes the specimen again, so only what destroys the
    specimen comes after it.
    """
    found = {name: Property(**_USUAL[name], points=number) for name, number in points.items() if number}
    found |= tables
    if spacers:
        found[SPACER] = Property(**_USUAL[THICKNESS])
    ranks = {THICKNESS: 0, SPACER: 1, FORCE: 3}
    order = sorted(found, key=lambda name: 4 if found[name].destructive else ranks.get(name, 2))
    return {name: found[name].model_copy(update={"name": name}) for name in order}
