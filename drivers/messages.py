"""Text for people, as a code with parameters. It is put into words only where it is shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import final

from drivers.english import ENGLISH


@final
@dataclass(frozen=True, init=False)
class Message:
    """A code from the catalogue and the values for its fields. `str` gives the English."""

    code: str
    params: Mapping[str, "str | int | float | Message"]

    def __init__(self, code: str, /, **params: "str | int | float | Message") -> None:
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "params", params)

    def __str__(self) -> str:
        return ENGLISH[self.code].format_map(self.params)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __hash__(self) -> int:
        return hash((self.code, frozenset(self.params.items())))


def as_message(text: Message | str) -> Message:
    """Returns a Message as it is, and wraps plain text, such as a third-party driver's, in one."""
    return text if isinstance(text, Message) else Message("drivers.plain", text=text)


def detail_of(error: BaseException) -> Message | str:
    """Returns the Message that an exception was raised with, or else its text. Either can be a parameter."""
    if len(error.args) == 1 and isinstance(error.args[0], Message):
        return error.args[0]
    return str(error)


def joined(messages: Iterable[Message]) -> Message | None:
    """Returns one Message that lists all of these, or None if there are none."""
    result = None
    for message in messages:
        result = message if result is None else Message("drivers.list", earlier=result, last=message)
    return result
