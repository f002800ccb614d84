"""How an amendment names the record that it undoes or corrects."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from daq.store.kinds import BEGINS_A_STAY, TAKES_OUT, AmendmentType
from daq.store.records import Amendment, Event, Note, Record, Step
from daq.text.message import Message

RecordKey = tuple[str, int]  # a table, and an id in it


def key_of(record: Record) -> RecordKey:
    return record.__tablename__, record.id


def target_of(amendment: Amendment) -> RecordKey:
    assert amendment.facts
    return amendment.facts["table"], amendment.facts["id"]


def is_true_time_of(amendment: Amendment, step: Step) -> bool:
    return amendment.change is AmendmentType.RETIME and target_of(amendment) == key_of(step)


def undone_by(amendments: Iterable[Amendment]) -> set[RecordKey]:
    return {target_of(amendment) for amendment in amendments if amendment.change is AmendmentType.UNDO}


def undoing(record: Record, at: datetime, operator: str, reason: Message | str) -> Amendment:
    """Makes the amendment after which this record no longer counts. A plain `reason` is a person's own words."""
    return Amendment(
        at=at,
        change=AmendmentType.UNDO,
        group_name=getattr(record, "group_name", None) or "",
        inspection=getattr(record, "inspection", None),
        facts=facts_about(record),
        operator=operator,
        reason=reason if isinstance(reason, str) else "",
        message=reason if isinstance(reason, Message) else None,
    )


def stays_bounded_by(step: Step) -> list[int]:
    """Gives the number of the stay that an operator's step ends, and then of the one that it begins, if any."""
    ended = [step.inspection - 1] if step.action in TAKES_OUT else []
    return ended + ([step.inspection] if step.action in BEGINS_A_STAY and step.operator else [])


def facts_about(record: Record) -> dict[str, Any]:
    """Gives the record's key, enough of it to put it into words, and the stays whose length rests on it."""
    facts: dict[str, Any] = {"table": record.__tablename__, "id": record.id}
    match record:
        case Step():
            stay, next_stay, *_ = *stays_bounded_by(record), None, None
            facts |= {"action": record.action.value, "stay": stay, "next_stay": next_stay, "chamber": record.chamber}
        case Amendment():
            of = {"change": record.change.value, "seconds": record.seconds, "name": record.name, "facts": record.facts}
            facts |= {"amendment": of} | {key: (record.facts or {}).get(key) for key in ("stay", "next_stay")}
        case Note():
            facts |= {"remark": record.note_type.value}
        case Event():
            facts |= {"happening": record.event_type.value, "chamber": record.chamber}
    return facts
