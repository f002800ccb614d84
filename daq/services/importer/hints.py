"""What the user says about a file, where the file itself does not."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Hints:
    """The user's options for reading a file."""

    roles: Mapping[str, str] = field(default_factory=dict)  # what a column holds, by its header
    units: Mapping[str, str] = field(default_factory=dict)  # by a column's role or header
    quantity: str | None = None  # what the unnamed columns of a wide table hold
    sheet: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    cord_mm: float | None = None
    spacer_mm: float | None = None
    materials: tuple[str, ...] = ()  # those to read, if not all
