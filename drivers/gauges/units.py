"""Display units of gauges, converted in decimal so that 0.1 in stays exactly 2.54 mm."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from drivers.messages import Message

LengthUnit = Literal["mm", "in"]
ForceUnit = Literal["N", "kN", "kgf", "gf", "lbf"]


def _sign_given(written: object) -> object:
    if written not in ("positive", "negative"):
        raise ValueError(Message("drivers.gauge.sign-missing"))
    return written


# The default is there only to be refused in these words.
Sign = Annotated[
    Literal["positive", "negative"], BeforeValidator(_sign_given), Field(default=None, validate_default=True)
]

_MM = {"mm": "1", "in": "25.4"}
_NEWTONS = {
    "mn": "0.001",
    "n": "1",
    "kn": "1000",
    "gf": "0.00980665",
    "kgf": "9.80665",
    "tf": "9806.65",
    "ozf": "0.27801385095378125",
    "lbf": "4.4482216152605",
    "klbf": "4448.2216152605",
}


def exact(number: bytes | float) -> Decimal:
    """Returns the number exactly as it was written. Its sign may stand apart from its digits."""
    return Decimal(number.decode().replace(" ", "") if isinstance(number, bytes) else repr(number))


def to_mm(number: Decimal, unit: str) -> float:
    return float(number * Decimal(_MM[unit])) + 0.0  # never -0.0


def to_newtons(number: Decimal, unit: str, compression: Sign = "positive") -> float:
    """Converts a force to N, with compression positive."""
    return float((number if compression == "positive" else -number) * Decimal(_NEWTONS[unit.lower()])) + 0.0
