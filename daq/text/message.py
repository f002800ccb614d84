"""Text for people as a code with parameters, so that it can be stored, compared and translated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import PurePath
from typing import Any, Protocol, Self

from daq.text.rendering import can_render, render


class Coded(Protocol):
    """A message of any package: `config`, `drivers` and `analysis` each have a class of their own."""

    @property
    def code(self) -> str: ...

    @property
    def params(self) -> Mapping[str, Any]: ...


@dataclass(frozen=True, init=False)
class Message:
    """Something to tell a person. `str` puts it into words, and is for the place where it is shown.

    A parameter is a number, a name, a person's own words, a time, a duration, another message, or a list of these.
    """

    code: str
    params: Mapping[str, Any] = field(hash=False)

    def __init__(self, code: str, /, **params: object) -> None:
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "params", {name: _as_parameter(value) for name, value in params.items()})

    @classmethod
    def of(cls, other: Coded) -> Self:
        """Takes over a message of another package."""
        return cls(other.code, **other.params)

    def __str__(self) -> str:
        return render(self.code, self.params)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def to_data(self) -> dict[str, Any]:
        """Gives the message in a form that JSON can hold."""
        return {"code": self.code, "params": {name: _to_data(value) for name, value in self.params.items()}}

    @classmethod
    def from_data(cls, data: Any) -> Self | None:
        """Reverses `to_data`. Gives None for a message that this release cannot put into words."""
        try:
            message = _from_data(data)
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            return None
        return message if isinstance(message, cls) else None


def verbatim(text: str) -> Message:
    """Wraps words that have no code: a person's own, another program's, or those that an earlier release stored."""
    return Message("verbatim", text=text)


def _as_parameter(value: Any) -> object:
    if isinstance(value, list | tuple):
        return tuple(map(_as_parameter, value))
    if isinstance(value, PurePath):
        return str(value)
    if hasattr(value, "params") and not isinstance(value, Message | Exception):
        return Message.of(value)
    if hasattr(value, "item"):  # a NumPy scalar
        return value.item()
    if not (value is None or isinstance(value, Message | str | int | float | date | timedelta)):
        raise TypeError(f"a message cannot hold a {type(value).__name__}")
    return value


def _to_data(value: object) -> object:
    match value:
        case Message():
            return value.to_data()
        case tuple():
            return [_to_data(each) for each in value]
        case datetime():
            return {"time": value.isoformat()}
        case date():
            return {"date": value.isoformat()}
        case timedelta():
            return {"seconds": value.total_seconds()}
        case float() if value - value != 0:  # JSON has no infinity and no NaN
            return {"number": str(value)}
    return value


def _from_data(data: Any) -> object:
    match data:
        case {"code": code, "params": params}:
            message = Message(code, **{name: _from_data(value) for name, value in params.items()})
            if not can_render(message.code, message.params):
                raise LookupError(code)
            return message
        case list():
            return tuple(map(_from_data, data))
        case {"time": text}:
            return datetime.fromisoformat(text)
        case {"date": text}:
            return date.fromisoformat(text)
        case {"seconds": seconds}:
            return timedelta(seconds=seconds)
        case {"number": text}:
            return float(text)
    return data
