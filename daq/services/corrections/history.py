"""What people have done in a campaign, as far as it still counts."""

from dataclasses import dataclass
from datetime import datetime

from daq.rules.timeline import Timeline
from daq.rules.undone import is_true_time_of, key_of, target_of
from daq.services.campaign.measurements import Measurements
from daq.store.kinds import PROGRAM, AmendmentType, EventType
from daq.store.records import Amendment, Event, Note, Reading, Step
from daq.store.store import Store

Done = Step | Reading | Note | Amendment | Event

_LETTERS = {Note: "N", Reading: "R", Event: "E", Step: "S", Amendment: "A"}  # in the order that settles a tie
_TYPED_FOR_AN_OVEN = (
    EventType.SET,
    EventType.STABLE,
    EventType.UNSTABLE,
    EventType.STANDBY,
    EventType.AGEING_UNCERTAIN,
    EventType.ROOM_READ,
)
_MADE_TOGETHER = ((AmendmentType.MOVE, AmendmentType.ADD), (AmendmentType.TAKE_OVER, AmendmentType.TAKE_OVER))


@dataclass(frozen=True)
class Entry:
    """One thing that someone did. It may have made several records."""

    records: tuple[Done, ...]

    @property
    def first(self) -> Done:
        return self.records[0]

    @property
    def label(self) -> str:
        """Its name in `amend history`, such as S12."""
        return f"{_LETTERS[type(self.first)]}{self.first.id}"

    @property
    def at(self) -> datetime:
        return self.first.at

    @property
    def operator(self) -> str:
        return self.first.operator or ""

    @property
    def group_name(self) -> str | None:
        return self.first.group_name or None


def history(store: Store, timeline: Timeline, measurements: Measurements, operator: str | None = None) -> list[Entry]:
    """Returns what people have done, latest first. Of the readings it has only the last that counts."""
    done: list[Done] = [
        *(step for step in timeline.steps.values() if step.operator),
        *(each for each in timeline.amendments if _can_be_undone(timeline, each)),
        *store.where(Note),
        *_oven_readings(store),
        *_last_reading(store, measurements, operator),
    ]
    done = [each for each in done if key_of(each) not in timeline.undone and each.operator != PROGRAM]
    done = [each for each in done if operator in (None, each.operator)]
    done.sort(key=lambda each: (each.at, list(_LETTERS).index(type(each)), each.id))
    entries: list[Entry] = []
    for record in done:
        if entries and _belong_together(entries[-1].records[-1], record):
            entries[-1] = Entry((*entries[-1].records, record))
        else:
            entries.append(Entry((record,)))
    return entries[::-1]


def _can_be_undone(timeline: Timeline, amendment: Amendment) -> bool:
    """Returns False for an undo, and for a true time whose step has been undone."""
    if amendment.change is AmendmentType.RETIME:
        return target_of(amendment) not in timeline.undone
    return amendment.change is not AmendmentType.UNDO


def _oven_readings(store: Store) -> list[Event]:
    typed = store.where(Event, Event.operator.is_not(None), Event.event_type.in_(_TYPED_FOR_AN_OVEN))
    return [event for event in typed if not (event.event_type is EventType.STANDBY and event.detail)]  # not retired


def _last_reading(store: Store, measurements: Measurements, operator: str | None) -> list[Reading]:
    points = (point for points in measurements.points.values() for point in points.values() if not point.is_imported)
    last_id = max((point.reading_id for point in points if operator in (None, point.operator)), default=0)
    return store.where(Reading, Reading.id == last_id)


def _belong_together(one: Done, other: Done) -> bool:
    """Returns whether two records were made by one command."""
    if isinstance(one, Step) and isinstance(other, Amendment):
        return is_true_time_of(other, one) and bool((other.facts or {}).get("as_confirmed"))
    if (one.at, one.operator, one.id + 1) != (other.at, other.operator, other.id):
        return False
    if isinstance(one, Amendment) and isinstance(other, Amendment):
        return (one.change, other.change) in _MADE_TOGETHER
    return isinstance(one, Event) and isinstance(other, Event) and other.event_type is EventType.AGEING_UNCERTAIN
