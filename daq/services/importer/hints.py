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
    rows: Mapping[str, str] = field(default_factory=dict)  # what rows hold, by a label, their whole text or "12-15"
    parallel: str | None = None  # what unlike readings at one temperature and time are: "materials" or "specimens"
    missing: tuple[str, ...] = ()  # what stands for no reading; "none" confirms that zeros are readings
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    start: str | None = None  # the date on which ageing began, as typed
    saved: frozenset[str] = frozenset()  # those keys of `roles` and `rows` that are saved answers, and may not apply
