"""The true times of records that a wrong clock stamped. What is stored stays as it was."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import select

from daq.store.kinds import AmendmentType
from daq.store.records import Amendment, Record

CORRECTIONS = (
    select(Amendment.seconds, Amendment.facts).where(Amendment.change == AmendmentType.CLOCK).order_by(Amendment.id)
)

_TIME_COLUMNS = ("at", "since", "due_at")


@dataclass(frozen=True)
class ClockCorrection:
    """Moves the records that were there when it was made, as far as they lie after `since`."""

    by: timedelta
    since: datetime | None  # None: from the campaign's start
    last_ids: dict[str, int]  # by table

    @property
    def facts(self) -> dict[str, Any]:
        return {"since": self.since and self.since.isoformat(), "last_ids": self.last_ids}


class Redating:
    """Applies every correction of the clock so far, in order, to the times of records."""

    def __init__(self, rows: Iterable[Sequence[Any]] = ()) -> None:
        self.corrections = [
            ClockCorrection(
                timedelta(seconds=seconds),
                facts["since"] and datetime.fromisoformat(facts["since"]),
                facts["last_ids"],
            )
            for seconds, facts in rows
        ]
        self.total = sum((correction.by for correction in self.corrections), timedelta())

    def true_time(self, kind: type[Record], record_id: int, stamp: datetime) -> datetime:
        for correction in self.corrections:
            was_there = record_id <= correction.last_ids.get(kind.__tablename__, 0)
            if was_there and (correction.since is None or stamp > correction.since):
                stamp += correction.by
        return stamp

    def apply_to(self, records: Iterable[Record]) -> None:
        if not self.corrections:
            return
        for record in records:
            for column in _TIME_COLUMNS:
                if stamp := getattr(record, column, None):
                    setattr(record, column, self.true_time(type(record), record.id, stamp))
