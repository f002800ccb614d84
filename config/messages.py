"""Text for people as a code with parameters, which is put into words only where it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from config.english import ENGLISH

_MAX_LISTED = 40


@runtime_checkable
class Coded(Protocol):
    """A message of any package: a code, its parameters, and `str()` for the English."""

    @property
    def code(self) -> str: ...
    @property
    def params(self) -> Mapping[str, object]: ...
    def __str__(self) -> str: ...


Parameter = str | int | float | Coded


@dataclass(frozen=True, init=False)
class Message:
    """A code from `config.english`, with the values that fill its template."""

    code: str
    params: Mapping[str, Parameter]

    def __init__(self, code: str, /, **params: Parameter) -> None:
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "params", params)

    def __str__(self) -> str:
        return ENGLISH[self.code].format_map(self.params)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __hash__(self) -> int:
        return hash(self.code)  # another package's message among the parameters may have no hash


def coded(text: Coded | str) -> Coded:
    """Returns a message as it is, and wraps a plain string in one."""
    return Message("config.plain", text=text) if isinstance(text, str) else text


def message_of(error: BaseException) -> Coded:
    """Returns the message that an exception was raised with, or else its text wrapped in one."""
    if len(error.args) == 1 and isinstance(error.args[0], Coded):
        return error.args[0]
    return coded(str(error))


def listed(items: Sequence[Parameter]) -> Parameter:
    """Returns the items as one parameter of nested messages. The end of a very long list is only counted."""
    if len(items) > _MAX_LISTED:
        return Message("config.list-and-more", shown=listed(items[:_MAX_LISTED]), more=len(items) - _MAX_LISTED)
    if len(items) <= 1:
        return items[0] if items else ""
    half = len(items) // 2  # halving keeps the nesting shallow
    return Message("config.list", first=listed(items[:half]), second=listed(items[half:]))


def alternatives(*items: Parameter) -> Parameter:
    """Returns one or more items as a choice, such as "a, b or c"."""
    return Message("config.alternatives", others=listed(items[:-1]), last=items[-1]) if len(items) > 1 else items[0]


def shortened(text: str, most: int = 100) -> str:
    """Returns a user's text without its middle, if it is too long to quote."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}"
