"""What comes out: a life, its bound, how it was reached, and what to be wary of."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

from analysis.messages import Coded


@dataclass(frozen=True)
class Caution:
    """A warning: `code` is stable and meant for programs, and `message` is the English for the engineer.

    `source` is the message before it was put into words, where that is known. `to_dict` leaves it out.
    """

    code: str
    message: str
    source: Coded | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, code: str, source: Coded) -> Self:
        """Make a warning whose English is that of `source`."""
        return cls(code, str(source), source)

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}

    @classmethod
    def from_dict(cls, data: Mapping[str, str]) -> Self:
        return cls(data["code"], data["message"])


@dataclass(frozen=True)
class Estimate:
    """The time that a fraction `reliability` of seals outlasts, and its one-sided lower bound at `confidence`.

    `guarded_years` is a bound that also allows for a bend in the Arrhenius line that the ovens could not have seen.
    """

    method: str
    life_years: float | None
    lower_years: float | None
    parameters: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[Caution, ...] = ()
    reliability: float = 0.5
    confidence: float = 0.95
    guarded_years: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the estimate as plain data that strict JSON can hold."""
        data: dict[str, Any] = json_safe({**vars(self), "warnings": [each.to_dict() for each in self.warnings]})
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Rebuild an estimate from `to_dict`. Keys that it does not know are passed over."""
        return cls(
            method=data["method"],
            life_years=data["life_years"],
            lower_years=data["lower_years"],
            parameters=json_safe(data["parameters"]),
            warnings=tuple(map(Caution.from_dict, data["warnings"])),
            reliability=data["reliability"],
            confidence=data["confidence"],
            guarded_years=data.get("guarded_years"),
        )


class Verdict(StrEnum):
    """Whether a test has shown a required life."""

    SHOWN = "shown"
    CANNOT_SHOW = "cannot-show"
    NEEDS_LONGER = "needs-longer"
    NO_ADVICE = "no-advice"


def json_safe(value: Any) -> Any:
    """Return a copy made of dicts, lists and plain scalars, with None for each number that is not finite."""
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: json_safe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_safe(item) for item in value]
    return value
