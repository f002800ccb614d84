"""The levels at which a specimen has failed."""

import re
from dataclasses import dataclass
from typing import Literal

from pydantic import ConfigDict, Field

from config import quantities
from config.fields import Share, Table
from config.messages import Message, shortened
from config.properties import Property

_LEAST_SHARE_LEFT = 0.5  # a bare share below this is as likely to mean a loss
_OF_THE_ORIGINAL = re.compile(r"\s*of\s+(?:the\s+)?(?:original|initial|new)(?:\s+value)?$")
_POINTS = re.compile(r"\s*points?$")
_AS_A_LEVEL = re.compile(r"\s*absolute$")


@dataclass(frozen=True)
class Limit:
    """Where a property has failed: at a level, at a share of its original value, or after a change from that."""

    kind: Literal["level", "relative", "change"]
    value: float

    def level(self, original: float) -> float:
        """Gives the limit in the property's own unit, for a specimen that began at `original`."""
        return {"level": self.value, "relative": original * self.value, "change": original + self.value}[self.kind]


class Limits(Table):
    """The limits as written, and further levels for tables of lives. Any other key is the name of a property."""

    model_config = ConfigDict(extra="allow")

    set: Share | None = None
    force: Share | None = None
    set_table: tuple[Share, ...] = Field(default=(), max_length=20)
    force_table: tuple[Share, ...] = Field(default=(), max_length=20)

    @property
    def levels(self) -> dict[str, float]:
        """The limits on set and force, as fractions."""
        return {name: level for name, level in (("set", self.set), ("force", self.force)) if level is not None}

    @property
    def others(self) -> dict[str, object]:
        """The limits on other properties, as written."""
        return self.model_extra or {}

    @property
    def tables(self) -> dict[str, tuple[float, ...]]:
        return {name: levels for name, levels in (("set", self.set_table), ("force", self.force_table)) if levels}


def parse_limit(written: object, measured: Property) -> Limit:
    """Reads "85 Shore A", "70 %", "+15" or "-30 %". Raises a ValueError that says what to write instead."""
    if not isinstance(written, str):
        # TOML reads +15 as 15, so a bare number could be a level or a change.
        raise ValueError(Message("config.limit-needs-quotes", unit=measured.unit))
    limit = _read(quantities.fold(written), written, measured)
    if limit.kind == "level":
        low, high = measured.range or (0, float("inf"))
        if not low < limit.value < high:
            raise ValueError(Message("config.limit-beyond-range", text=shortened(written), name=measured.name))
        return limit
    unchanged = 1 if limit.kind == "relative" else 0
    if limit.value == unchanged or (limit.value > unchanged) != measured.rises:
        if measured.rises:
            raise ValueError(Message("config.limit-not-a-rise", text=shortened(written), name=measured.name))
        raise ValueError(Message("config.limit-not-a-fall", text=shortened(written), name=measured.name))
    if limit.kind == "relative" and limit.value <= 0:
        raise ValueError(Message("config.limit-beyond-range", text=shortened(written), name=measured.name))
    return limit


def _read(text: str, written: str, measured: Property) -> Limit:
    is_signed = text.startswith(("+", "-"))
    text = re.sub(r"^([+-]) +", r"\1", text)
    text, is_relative = _OF_THE_ORIGINAL.subn("", text)
    text, in_points = _POINTS.subn("", text)
    text, is_level = _AS_A_LEVEL.subn("", text)
    if text.endswith("%") and not (is_relative or is_level or in_points):
        if measured.unit == "%":
            raise ValueError(Message("config.limit-per-cent-ambiguous", text=shortened(written), name=measured.name))
        if not is_signed and not measured.rises and quantities.FRACTION.parse(text) < _LEAST_SHARE_LEFT:
            raise ValueError(Message("config.limit-loss-or-share", text=shortened(written)))
        is_relative = True
    if is_relative:
        return Limit("relative", round(is_signed + quantities.FRACTION.parse(text), 9))
    has_unit = re.fullmatch(r"[+-]?[\d.,]+", text) is None
    if not (is_signed or has_unit) or (in_points and not is_signed) or (is_level and is_signed):
        raise ValueError(Message("config.limit-unclear", text=shortened(written), unit=measured.unit))
    value = measured.dimension.parse(text if has_unit else f"{text} {measured.unit}")
    return Limit("change" if is_signed else "level", value)
