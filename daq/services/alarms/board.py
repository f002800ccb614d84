"""Alarms that trip after a hold time and clear at a level of their own. They work while the database does not."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from daq.rules.timeline import Timeline
from daq.store.kinds import AlarmChange, AlarmType
from daq.store.records import AlarmRecord
from daq.store.store import Store, StoreError

_Key = tuple[AlarmType, str]

_NONE = timedelta()
_REWORD_EVERY = timedelta(hours=1)


@dataclass
class _Buildup:
    """Time in trouble less time out of it, so that trouble which comes and goes is not forgotten each time."""

    at: datetime
    in_trouble: bool = True
    total: timedelta = _NONE

    def add(self, now: datetime, *, in_trouble: bool) -> None:
        if in_trouble == self.in_trouble:
            self.total += max(now - self.at, _NONE) * (1 if in_trouble else -1)
        self.at = now
        self.in_trouble = in_trouble


class AlarmBoard:
    """The runner's alarms: which are on, and the changes that are still to be stored."""

    def __init__(self, store: Store, timeline: Timeline, announce: Callable[[AlarmRecord], None]) -> None:
        self._store = store
        self._announce = announce
        self._lock = threading.Lock()
        self._saving = threading.Lock()
        self.active: dict[_Key, AlarmRecord] = {key: alarm.raised for key, alarm in timeline.alarms.items()}
        self._buildups: dict[_Key, _Buildup] = {}
        self._calm_since: dict[_Key, datetime] = {}
        self._worded_at: dict[_Key, datetime] = {}
        self._unsaved: list[AlarmRecord] = []
        self.failure: str | None = None  # why changes are waiting to be stored

    def report(
        self,
        alarm_type: AlarmType,
        subject: str,
        now: datetime,
        trouble: str | None,
        *,
        clear: bool = True,
        hold: timedelta = _NONE,
        calm: timedelta = _NONE,
        grave: bool = False,
    ) -> bool:
        """Gives whether the alarm is on. It takes `trouble` for `hold` to raise it, and `clear` for `calm` to end it.

        The text of an alarm that is on is kept up to date. If `grave`, a new text is news, and raises it anew.
        """
        key = alarm_type, subject
        with self._lock:
            if key not in self.active:
                if self._has_built_up(key, now, hold, in_trouble=bool(trouble)) and trouble:
                    self._change(key, now, AlarmChange.RAISED, trouble)
            elif trouble or not clear:
                self._calm_since.pop(key, None)
                self._reword(key, now, trouble, grave=grave)
            else:
                since = self._calm_since[key] = min(self._calm_since.get(key, now), now)
                if now - since >= calm:
                    self._change(key, now, AlarmChange.CLEARED, self.active[key].detail)
            return key in self.active

    def clear_all(self, now: datetime, which: Collection[_Key] | None = None) -> None:
        with self._lock:
            for key, raised in self.active.items():
                if which is None or key in which:
                    self._change(key, now, AlarmChange.CLEARED, raised.detail)
        self.save()

    def save(self) -> None:
        """Apart from `report`, so that a slow database never comes between a chamber and its shutting down."""
        with self._saving:
            if waiting := list(self._unsaved):
                try:
                    self._store.append(*waiting)
                except StoreError as error:
                    self.failure = str(error)
                    return
                del self._unsaved[: len(waiting)]
            self.failure = None

    def _has_built_up(self, key: _Key, now: datetime, hold: timedelta, *, in_trouble: bool) -> bool:
        if not in_trouble and key not in self._buildups:
            return False
        buildup = self._buildups.setdefault(key, _Buildup(now))
        buildup.add(now, in_trouble=in_trouble)
        if not in_trouble and buildup.total <= _NONE:
            del self._buildups[key]
        return buildup.total >= hold

    def _reword(self, key: _Key, now: datetime, trouble: str | None, *, grave: bool) -> None:
        if not trouble or trouble == self.active[key].detail:
            return
        if grave:
            self._change(key, now, AlarmChange.RAISED, trouble)
        elif abs(now - self._worded_at.get(key, self.active[key].at)) >= _REWORD_EVERY:
            self._change(key, now, AlarmChange.UPDATED, trouble)

    def _change(self, key: _Key, now: datetime, change: AlarmChange, detail: str) -> None:
        record = AlarmRecord(at=now, alarm_type=key[0], subject=key[1], change=change, detail=detail)
        active = dict(self.active)
        if change is AlarmChange.CLEARED:
            del active[key]
        else:
            active[key] = record if change is AlarmChange.RAISED else replace(active[key], detail=detail)
        self.active = active
        self._worded_at[key] = now
        self._buildups.pop(key, None)
        self._calm_since.pop(key, None)
        self._unsaved.append(record)
        if change is not AlarmChange.UPDATED:
            self._announce(record)
