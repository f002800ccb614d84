"""A timeline that keeps up with the database."""

import threading
from collections.abc import Callable

from config.plan import Plan
from daq.rules.timeline import REWRITE_THE_PAST, Timeline
from daq.store.kinds import AmendmentType
from daq.store.records import AlarmRecord, Amendment, CycleRecord, Event, Exposure, Note, Record, Step
from daq.store.store import Feed, Store, StoreError

_KINDS = (Step, Amendment, Event, Note, AlarmRecord, Exposure, CycleRecord)


class LiveTimeline(Timeline):
    """A timeline that follows the database.

    Threads may share one: what they loop over is only ever appended to, or replaced whole.
    """

    def __init__(self, store: Store, plan: Plan, on_clock_check: Callable[[Event], None] = lambda check: None) -> None:
        super().__init__(plan)
        self._store = store
        self._on_clock_check = on_clock_check
        self._lock = threading.Lock()
        self._failure: StoreError | None = None  # the latest
        self.reloads = 0  # goes up whenever a correction has rewritten the past
        self._reload()

    def refresh(self) -> list[Record]:
        """Takes in the records that are new, and gives them."""
        earlier_failure = self._failure
        with self._lock:
            # Else each waiting thread, and with it each chamber, would have its own turn at a server that is away.
            if self._failure and self._failure is not earlier_failure:
                raise self._failure.with_traceback(None)
            try:
                return self._take_in_new_records()
            except StoreError as error:
                self._failure = error
                raise

    def _take_in_new_records(self) -> list[Record]:
        added = [] if self._is_outdated else self._feed.news()
        if self._is_outdated or any(isinstance(r, Amendment) and r.change in REWRITE_THE_PAST for r in added):
            self._reload()
            return added
        for record in added:
            self.add(record)
        if added and self.clock_check:
            self._on_clock_check(self.clock_check)
        return added

    def _reload(self) -> None:
        self._is_outdated: bool = True  # and stays so if the database fails half-way
        while self._is_outdated:
            self._store.refresh_redating()
            corrections = len(self._store.redating.corrections)
            self._feed = Feed(self._store, *_KINDS)
            fresh = Timeline(self._written_plan)
            fresh.load(self._feed.news())
            self._is_outdated = corrections != sum(each.change is AmendmentType.CLOCK for each in fresh.amendments)
        vars(self).update(vars(fresh))
        self.reloads += 1
        if self.clock_check:
            self._on_clock_check(self.clock_check)
