"""Which inspections fall outside working hours or collide, and which start has the fewest out of hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from config.hours import WorkingHours
from daq.rules.forecast import Appointment

WEEK = timedelta(days=7)
_STEP_S = 15 * 60  # between the starts that are tried

_Seconds = NDArray[np.float64]


@dataclass(frozen=True)
class Booking:
    """An inspection in the calendar, with its conflicts."""

    appointment: Appointment
    out_of_hours: tuple[int, ...]  # which of its visits
    collides_with: str | None  # a group that needs the operator at the same time


@dataclass(frozen=True)
class Start:
    """A time at which a campaign could start."""

    at: datetime
    out_of_hours: int  # inspections


class Shifts:
    """Working hours as stretches of real time, so that a change of the clocks moves them and not the inspections."""

    def __init__(self, hours: WorkingHours, first_s: float, last_s: float) -> None:
        first, last = (datetime.fromtimestamp(each, UTC).astimezone().date() for each in (first_s, last_s))
        holidays = set(hours.holidays)
        opens = [-np.inf]
        closes = [-np.inf]
        for day in (first + timedelta(days=n) for n in range((last - first).days + 1)):
            if day.weekday() in hours.days and day not in holidays:
                # With no zone, these are on this computer's wall clock.
                begins, ends = ((datetime.combine(day, time()) + t).timestamp() for t in (hours.opens, hours.closes))
                if begins <= closes[-1]:
                    closes[-1] = ends
                else:
                    opens.append(begins)
                    closes.append(ends)
        self._opens = np.array(opens)
        self._closes = np.array(closes)

    def cover(self, begins_s: _Seconds, ends_s: _Seconds) -> NDArray[np.bool_]:
        return ends_s <= self._closes[np.searchsorted(self._opens, begins_s, side="right") - 1]


class Staffing:
    """The visits still to come, set against the lab's hours."""

    def __init__(self, appointments: Sequence[Appointment], hours: WorkingHours) -> None:
        self._appointments = appointments
        self._hours = hours
        visits = [
            (visit.begins.timestamp(), visit.ends.timestamp(), owner, place)
            for owner, appointment in enumerate(appointments)
            for place, visit in enumerate(appointment.visits)
            if not visit.done
        ]
        self._begins_s, self._ends_s, owners, places = np.array(sorted(visits)).reshape(-1, 4).T
        self._owners = owners.astype(int)
        self._places = places.astype(int)

    def bookings(self) -> list[Booking]:
        outside: dict[int, list[int]] = {}
        if len(self._owners):
            shifts = Shifts(self._hours, self._begins_s[0], self._ends_s.max())
            for visit in np.flatnonzero(~shifts.cover(self._begins_s, self._ends_s)):
                outside.setdefault(int(self._owners[visit]), []).append(int(self._places[visit]))
        collisions = self._collisions()
        return [
            Booking(each, tuple(outside.get(n, ())), collisions.get(n)) for n, each in enumerate(self._appointments)
        ]

    def best_start(self, assumed: datetime, earliest: datetime) -> Start | None:
        """Finds the start with the fewest inspections out of hours, in the working hours of the week from `earliest`.

        `assumed` is the start that the calendar was made for. Gives None if the lab is shut all that week.
        The whole calendar moves with its start, so collisions are the same for every start.
        """
        if not len(self._owners):
            return None
        first_s = np.ceil(earliest.timestamp() / _STEP_S) * _STEP_S
        starts_s = np.arange(first_s, first_s + WEEK.total_seconds(), _STEP_S)
        begins_s = self._begins_s - assumed.timestamp()
        ends_s = self._ends_s - assumed.timestamp()
        shifts = Shifts(self._hours, first_s, starts_s[-1] + ends_s.max())
        tried = []
        for start_s in starts_s[shifts.cover(starts_s, starts_s + 1)]:
            outside = self._owners[~shifts.cover(start_s + begins_s, start_s + ends_s)]
            tried.append((int(np.count_nonzero(np.bincount(outside))), len(outside), float(start_s)))
        if not tried:
            return None
        inspections, _, best_s = min(tried)
        return Start(datetime.fromtimestamp(best_s, UTC), inspections)

    def _collisions(self) -> dict[int, str]:
        """Gives, by the index of each inspection that collides, the group that it collides with."""
        groups = [appointment.group.name for appointment in self._appointments]
        collisions: dict[int, str] = {}
        busy_until_s = -np.inf
        busy_with = 0
        for begins_s, ends_s, owner in zip(self._begins_s, self._ends_s, self._owners.tolist(), strict=True):
            if begins_s < busy_until_s and groups[owner] != groups[busy_with]:
                collisions.setdefault(owner, groups[busy_with])
                collisions.setdefault(busy_with, groups[owner])
            if ends_s > busy_until_s:
                busy_until_s = ends_s
                busy_with = owner
        return collisions
