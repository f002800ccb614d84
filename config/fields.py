"""The kinds of value that plans and benches are made of."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

from config import quantities
from config.messages import Message, shortened
from config.quantities import Dimension

_MAX_NAME_LENGTH = 40


class Table(BaseModel):
    """The base of every table in a plan or a bench. It is immutable, and refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def one_of(info: ValidationInfo, value: object, other: str, refusal: Message) -> None:
    """Refuses both or neither of two keys. Says nothing if the other key has an error of its own."""
    if other in info.data and (info.data[other] is None) == (value is None):
        raise ValueError(refusal)


def parse_within(dimension: Dimension, written: object, low: str, high: str) -> float:
    """Returns the value of a written quantity, or raises a ValueError unless it is from `low` to `high`."""
    value = dimension.parse(written)
    if not dimension.parse(low) <= value <= dimension.parse(high):
        raise ValueError(Message("config.out-of-range", text=str(written), low=low, high=high))
    return value


def within(dimension: Dimension, low: str, high: str) -> BeforeValidator:
    """Returns a validator for a quantity from `low` to `high`."""
    return BeforeValidator(lambda written: parse_within(dimension, written, low, high))


def lasting(low: str, high: str) -> BeforeValidator:
    """Returns a validator for a duration from `low` to `high`, which gives a timedelta."""
    return BeforeValidator(lambda written: timedelta(seconds=parse_within(quantities.DURATION_S, written, low, high)))


def count(low: int, high: int) -> BeforeValidator:
    """Returns a validator for a whole number from `low` to `high`."""

    def check(written: object) -> int:
        # As a float, since int() has a refusal of its own for thousands of digits.
        number = float(written) if isinstance(written, str) and written.strip().isdecimal() else written
        if isinstance(number, bool) or not isinstance(number, int | float) or number not in range(low, high + 1):
            raise ValueError(Message("config.needs-count", low=low, high=high))
        return int(number)

    return BeforeValidator(check)


def entries(most: int, refusal: Message) -> BeforeValidator:
    """Returns a validator that refuses an empty or overlong list before its entries are checked."""

    def check(written: object) -> object:
        if isinstance(written, list) and not 0 < len(written) <= most:
            raise ValueError(refusal)
        return written

    return BeforeValidator(check)


def above(field: str, key: str) -> AfterValidator:
    """Returns a validator for a value that must exceed an earlier `field`, which the file calls `key`."""

    def check(value: float, info: ValidationInfo) -> float:
        if field in info.data and value <= info.data[field]:
            raise ValueError(Message("config.not-above", key=key))
        return value

    return AfterValidator(check)


def _probability(written: Any) -> float:
    value = quantities.FRACTION.parse(written) if isinstance(written, str) else written
    if not isinstance(value, float) or not 0.5 <= value <= 0.9999:
        raise ValueError(Message("config.needs-probability"))
    return value


def _name(written: object) -> str:
    name = str(written).strip() if type(written) in (str, int) else ""
    if not 0 < len(name) <= _MAX_NAME_LENGTH or not name.isprintable():
        raise ValueError(Message("config.needs-name", most=_MAX_NAME_LENGTH))
    return name


def _day(written: object) -> date:
    if isinstance(written, date):
        return written.date() if isinstance(written, datetime) else written
    # Day and month in another order would be a guess.
    if parts := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", str(written).strip()):
        with suppress(ValueError):
            return date(*map(int, parts.groups()))
    raise ValueError(Message("config.needs-date"))


def known_format(newest: int) -> AfterValidator:
    """Returns a validator for the number of a file's format."""

    def check(number: int) -> int:
        if not 1 <= number <= newest:
            raise ValueError(Message("config.unknown-format", known=newest, given=shortened(str(number))))
        return number

    return AfterValidator(check)


Celsius = Annotated[float, within(quantities.TEMPERATURE_C, "-80 °C", "400 °C")]
Millimetres = Annotated[float, within(quantities.LENGTH_MM, "0.1 mm", "100 mm")]
Share = Annotated[float, within(quantities.FRACTION, "1 %", "99 %")]
RampRate = Annotated[float, within(quantities.RATE_K_PER_MIN, "0.01 K/min", "100 K/min")]
Wait = Annotated[timedelta, lasting("0 s", "60 d")]
Probability = Annotated[float, BeforeValidator(_probability)]
Name = Annotated[str, BeforeValidator(_name)]
Day = Annotated[date, BeforeValidator(_day)]
Kelvins = Annotated[float, within(quantities.DIFFERENCE_K, "0.1 K", "200 K")]
