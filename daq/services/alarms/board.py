"""Alarms that are raised after a delay and clear at a level of their own. They work while the database does not."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from daq.rules.same_message import record_says
from daq.rules.timeline import Timeline
from daq.store.kinds import AlarmChange, AlarmType
from daq.store.records import AlarmRecord
from daq.store.store import Store, StoreError
from daq.text.message import Message

_Key = tuple[AlarmType, str]

_NO_TIME = timedelta()
_UPDATE_EVERY = timedelta(hours=1)


@dataclass
class _Buildup:
    """The time with a problem less the time without, so that one which comes and goes is not forgotten each time."""

    at: datetime
    has_problem: bool = True
    total: timedelta = _NO_TIME

    def add(self, now: datetime, *, has_problem: bool) -> None:
        if has_problem == self.has_problem:
            self.total += max(now - self.at, _NO_TIME) * (1 if has_problem else -1)
        self.at = now
        self.has_problem = has_problem


class AlarmBoard:
    """The runner's alarms: which are on, and the changes that are still to be stored."""

    def __init__(self, store: Store, timeline: Timeline, announce: Callable[[AlarmRecord], None]) -> None:
        self._store = store
        self._announce = announce
        self._lock = threading.Lock()
        self._saving = threading.Lock()
        self.active: dict[_Key, AlarmRecord] = {key: alarm.raised for key, alarm in timeline.alarms.items()}
        self._buildups: dict[_Key, _Buildup] = {}
        self._clear_since: dict[_Key, datetime] = {}
        self._changed_at: dict[_Key, datetime] = {}
        self._unsaved: list[AlarmRecord] = []
        self.failure: Message | None = None  # why changes are waiting to be stored

    def report(
        self,
        alarm_type: AlarmType,
        subject: str,
        now: datetime,
        problem: Message | None,
        *,
        clear: bool = True,
        raise_after: timedelta = _NO_TIME,
        clear_after: timedelta = _NO_TIME,
        raise_on_change: bool = False,
    ) -> bool:
        """Takes in what is wrong now, if anything, and gives whether the alarm is on.

        It is raised once there has been a `problem` for `raise_after`. It ends once there has been none, with `clear`
        true, for `clear_after`. Meanwhile a changed message is recorded each hour, or with `raise_on_change` raises
        the alarm again at once.
        """
        key = alarm_type, subject
        with self._lock:
            if key not in self.active:
                lasted = self._add_to_buildup(key, now, has_problem=problem is not None)
                if problem and lasted >= raise_after:
                    self._change(key, now, AlarmChange.RAISED, problem)
            elif problem or not clear:
                self._clear_since.pop(key, None)
                self._update(key, now, problem, raise_on_change=raise_on_change)
            else:
                self._clear_since[key] = min(self._clear_since.get(key, now), now)
                if now - self._clear_since[key] >= clear_after:
                    self._change(key, now, AlarmChange.CLEARED, self.active[key].details)
            return key in self.active

    def clear_all(self, now: datetime, which: Collection[_Key] | None = None) -> None:
        """Clears these alarms, or all of them, at once."""
        with self._lock:
            for key, raised in self.active.items():
                if which is None or key in which:
                    self._change(key, now, AlarmChange.CLEARED, raised.details)
        self.save()

    def save(self) -> None:
        """Stores the changes. `report` does not, so that a slow database never delays a chamber's shutting down."""
        with self._saving:
            if waiting := list(self._unsaved):
                try:
                    self._store.append(*waiting)
                except StoreError as error:
                    self.failure = Message.of(error.message)
                    return
                del self._unsaved[: len(waiting)]
            self.failure = None

    def _add_to_buildup(self, key: _Key, now: datetime, *, has_problem: bool) -> timedelta:
        """Gives how long the problem has lasted, on balance."""
        if not has_problem and key not in self._buildups:
            return _NO_TIME
        buildup = self._buildups.setdefault(key, _Buildup(now))
        buildup.add(now, has_problem=has_problem)
        if not has_problem and buildup.total <= _NO_TIME:
            del self._buildups[key]
        return buildup.total

    def _update(self, key: _Key, now: datetime, problem: Message | None, *, raise_on_change: bool) -> None:
        if problem is None or record_says(self.active[key], problem):
            return
        if raise_on_change:
            self._change(key, now, AlarmChange.RAISED, problem)
        elif abs(now - self._changed_at.get(key, self.active[key].at)) >= _UPDATE_EVERY:
            self._change(key, now, AlarmChange.UPDATED, problem)

    def _change(self, key: _Key, now: datetime, change: AlarmChange, message: Message) -> None:
        record = AlarmRecord(at=now, alarm_type=key[0], subject=key[1], change=change, message=message)
        active = dict(self.active)
        if change is AlarmChange.CLEARED:
            del active[key]
        else:
            active[key] = record if change is AlarmChange.RAISED else replace(active[key], message=message)
        self.active = active
        self._changed_at[key] = now
        self._buildups.pop(key, None)
        self._clear_since.pop(key, None)
        self._unsaved.append(record)
        if change is not AlarmChange.UPDATED:
            self._announce(record)
