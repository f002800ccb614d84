"""A campaign's own time, which follows the computer's clock only as far as that can be believed."""

import threading
from datetime import datetime, timedelta

from daq.services.campaign.time_sources import TimeSource
from daq.store.kinds import BEGINS_A_STAY, EventType
from daq.store.records import Event, Reading, Record, Step, Temperature
from daq.store.seconds import duration_of
from daq.store.store import Store

CLOCK_SLACK = timedelta(minutes=2)  # a clock that is set by less is simply followed
SMALLEST_STEP = timedelta(seconds=5)
DOUBTED_START = "doubted"  # a stored flag, never shown: the detail of a check that did not believe the clock

_LONGEST_ABSENCE = timedelta(days=14)
_TIME_TO_RESTART = timedelta(minutes=1)  # of real time, in which a fast simulated clock goes far


class CampaignClock:
    """Runs on evenly when the computer's clock is set, or is found far off at a start.

    `offset` is how far it is then ahead of that clock. The offset goes on record, so that every program keeps the
    same time. It lasts until the clock is set back again, or `amend clock` says that the clock is right.
    """

    def __init__(self, source: TimeSource, store: Store) -> None:
        self.source = source
        self._store = store
        self._lock = threading.RLock()
        self.offset = timedelta()
        self._skew_s = 0.0  # between what the source shows and its steady seconds
        self.resume()

    @property
    def speed(self) -> float:
        return self.source.speed

    @property
    def longest_absence(self) -> timedelta:
        """The longest time with no record that is believed without asking."""
        return _LONGEST_ABSENCE + _TIME_TO_RESTART * self.speed

    @property
    def is_on_record(self) -> bool:
        return not self.doubted_start and abs(self.offset - self._recorded_offset) < CLOCK_SLACK

    def now(self) -> datetime:
        return self.read()[0]

    def read(self) -> tuple[datetime, float]:
        """Returns the campaign's time, and the same moment in steady seconds."""
        with self._lock:
            shown, steady_s = self.source.read()
            skew_s = shown.timestamp() - steady_s
            step = timedelta(seconds=skew_s - self._skew_s)
            self._skew_s = skew_s
            if abs(step) >= SMALLEST_STEP:
                self.steps.append(step)
                self.offset = self.offset - step if abs(self.offset - step) >= CLOCK_SLACK else timedelta()
            return shown + self.offset, steady_s

    def resume(self) -> None:
        """Sets the time as at a program's start: from the computer's clock, checked against the records."""
        with self._lock:
            check = self._store.latest(Event, Event.event_type == EventType.CLOCK_CHECKED)
            self._last_check_id = check.id if check else 0
            self._recorded_offset = _offset_in(check)
            self.steps: list[timedelta] = []  # of the computer's clock, until the runner has recorded them
            self.resumed_from = _last_moment(self._store)
            shown, steady_s = self.source.read()
            self._skew_s = shown.timestamp() - steady_s
            self.offset = timedelta()
            self.doubted_start = False  # until it is on record
            self.is_assumed_corrected = False  # though it may still be wrong; until that is on record
            if self.resumed_from is None or self._store.latest(Event, Event.event_type == EventType.FINISHED):
                return
            offsets = {self._recorded_offset, timedelta()}
            if fitting := [each for each in offsets if self._is_believable(shown + each - self.resumed_from)]:
                self.offset = min(fitting)  # the shorter absence, since too much ageing would overstate the life
                self.is_assumed_corrected = len(fitting) > 1 and not self.offset
                return
            self.offset = self.resumed_from + timedelta(seconds=1) - shown
            self.doubted_start = True

    def check_record(self, *, at_a_start: bool = False) -> Event:
        """Returns the event that puts the offset on record."""
        return Event(
            at=self.now(),
            event_type=EventType.CLOCK_CHECKED,
            value=self.offset.total_seconds(),
            since=self.resumed_from if at_a_start or self.doubted_start else None,
            detail=DOUBTED_START if self.doubted_start else None,
        )

    def follow(self, check: Event) -> None:
        """Takes up the offset that is on record, unless this program has seen the clock being set since."""
        with self._lock:
            if check.id <= self._last_check_id:
                return
            self.read()
            self.doubted_start = False
            self.is_assumed_corrected = False
            if self.is_on_record or not self.steps:
                self.offset = _offset_in(check)
            self._last_check_id = check.id
            self._recorded_offset = _offset_in(check)

    def _is_believable(self, absence: timedelta) -> bool:
        if absence > self.longest_absence:  # which matters only once something ages
            return self._store.latest(Step, Step.action.in_(BEGINS_A_STAY)) is None
        return absence >= -CLOCK_SLACK


def recorded_offset(store: Store) -> timedelta:
    return _offset_in(store.latest(Event, Event.event_type == EventType.CLOCK_CHECKED))


def _offset_in(check: Event | None) -> timedelta:
    return duration_of(check.value) if check else timedelta()


def _last_moment(store: Store) -> datetime | None:
    latest: list[Record | None] = [store.latest(Temperature), store.latest(Event)]
    # Release 0.1.0 followed a clock that was set back, and so can have left steps that lie in the future.
    set_back = store.latest(Event, Event.event_type == EventType.CLOCK_STEPPED, Event.value < 0, Event.since.is_(None))
    if set_back is None:
        latest += [store.latest(Step), store.latest(Reading)]
    return max((record.at for record in latest if record), default=None)
