"""Text for people, as a code with parameters. It is put into words only where it is shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol, final

from analysis.english import ENGLISH


class Coded(Protocol):
    """A message of any package: a code, its parameters, and `str()` for the English."""

    @property
    def code(self) -> str: ...

    @property
    def params(self) -> Mapping[str, object]: ...


@final
@dataclass(frozen=True, init=False)
class Message:
    """A code from the catalogue and the values for its fields. `str` gives the English."""

    code: str
    params: Mapping[str, str | int | float | Coded]

    def __init__(self, code: str, /, **params: str | int | float | Coded) -> None:
        # NumPy's scalars become Python's, so that the parameters can be stored as JSON.
        plain = {name: value.item() if hasattr(value, "item") else value for name, value in params.items()}
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "params", plain)

    def __str__(self) -> str:
        return ENGLISH[self.code].format_map(self.params)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __hash__(self) -> int:
        return hash((self.code, frozenset(self.params.items())))


def listed(items: Iterable[Message | str]) -> Message | str:
    """Return one parameter that lists the items, of which there must be at least one."""
    result, *rest = items
    for item in rest:
        result = Message("analysis.list", earlier=result, last=item)
    return result
