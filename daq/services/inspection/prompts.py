"""The questions that an operator can be asked, and what a group with no question waits for.

An answer is accepted only if its prompt equals the one that is open now. So a field that can change while the
question stays the same, such as a time or a wording, is left out of the comparison.
"""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto

from config.group import Group
from config.plan import Quantity
from daq.rules.procedure import NextStep
from daq.rules.results import MeasurementKey
from daq.store.kinds import Action, NoteType
from daq.text.message import Message


@dataclass(frozen=True)
class Task:
    """Something to do with a whole group, and then to confirm."""

    step: NextStep

    @property
    def group(self) -> Group:
        return self.step.group

    @property
    def inspection(self) -> int:
        return self.step.inspection

    @property
    def action(self) -> Action:
        return self.step.action


@dataclass(frozen=True)
class Measure:
    """One point to measure. A point that was taken back is a new question, with a new attempt."""

    group: Group
    inspection: int
    specimen: str
    quantity: Quantity
    point: int
    attempt: int
    waiting_since: datetime | None = field(default=None, compare=False)  # the rest's end, or the last reading

    @property
    def key(self) -> MeasurementKey:
        return MeasurementKey(self.specimen, self.inspection, self.quantity)


@dataclass(frozen=True)
class Check:
    """A gauge's zero or reference piece, or the room's climate, before measuring."""

    group: Group
    inspection: int
    note_type: NoteType
    quantity: str
    low: float
    high: float
    unit: str
    failed_at: float | None = field(default=None, compare=False)  # the last value, if it was outside

    @property
    def ideal(self) -> float:
        return round((self.low + self.high) / 2, 9)


@dataclass(frozen=True)
class SuspectReading:
    """A stored reading that looks like a mistake. It counts unless it is measured again."""

    group: Group
    inspection: int
    key: MeasurementKey
    reading_ids: tuple[int, ...]  # what measuring again takes back, the latest last
    message: Message = field(compare=False)


@dataclass(frozen=True)
class SuspectGroup:
    """A whole group's values are out of line, as when the wrong rack is measured."""

    group: Group
    inspection: int
    quantity: Quantity
    message: Message = field(compare=False)
    against: tuple[str, int] = field(compare=False)  # the group and inspection that it does not fit


@dataclass(frozen=True)
class Late:
    """Measuring is far overdue, and a reason is asked for."""

    group: Group
    inspection: int
    waiting_since: datetime = field(compare=False)


@dataclass(frozen=True)
class ReadOven:
    """An oven without a cable: set it if `unset`, and type what it shows."""

    chamber: str
    group: Group | None  # None: standby
    target_c: float
    unset: bool

    @property
    def target_percent(self) -> float | None:
        """The relative humidity to set, if humidity is a stress."""
        return self.group.humidity_percent if self.group else None


@dataclass(frozen=True)
class ReadRoom:
    """The temperature of the room in which a reference group ages."""

    group: Group
    inspection: int


Prompt = Task | Measure | Check | SuspectReading | SuspectGroup | Late | ReadOven | ReadRoom


class Awaiting(Enum):
    """What a group waits for."""

    TIME = auto()
    CHAMBER = auto()
    COLLEAGUE = auto()


@dataclass(frozen=True)
class Wait:
    """A group's next step, which cannot be done yet, and what it waits for."""

    step: NextStep
    awaiting: Awaiting

    @property
    def group(self) -> Group:
        return self.step.group
