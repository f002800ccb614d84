"""Moving a plan's inspections, as little as may be, to times at which the one operator is there and free."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from config.group import Group
from config.plan import Plan
from daq.rules import procedure
from daq.rules.forecast import Appointment, forecast
from daq.rules.procedure import BASELINE
from daq.rules.timeline import Timeline
from daq.services.planning.changes import with_inspections
from daq.services.planning.optimising.means import Means
from daq.services.planning.staffing import Shifts, Staffing

_Seconds = NDArray[np.float64]

_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S
_STEP_S = 15 * 60
_SOONEST_S = 4 * _HOUR_S  # any sooner, and warming up would be much of the ageing
_LEAST_GAP_S = 3 * _HOUR_S  # of ageing, between two inspections
_FAR_ENOUGH_APART = 1.4  # one age over the last
_BREATH_S = 10 * 60  # between two groups' visits
_FURTHEST_S = 14 * _DAY_S  # by which a group may outlast its wanted age
# A move costs the square of its ln, and so do these, to prefer round ages.
_NOT_WHOLE_DAYS = 0.002
_NOT_WHOLE_HOURS = 0.3
_LAST_COUNTS = 4  # times as much as another
_MOST_HANDOVERS_TRIED = 60


class Clashes(NamedTuple):
    """What `check` marks in a plan's calendar. A plan can time its inspections, but not its baselines."""

    inspections_out_of_hours: int
    inspections_colliding: int  # with one another
    baselines_out_of_hours: int
    baselines_colliding: int  # with anything

    @property
    def are_avoidable(self) -> bool:
        return bool(self.inspections_out_of_hours or self.inspections_colliding)


def clashes_of(plan: Plan, means: Means) -> Clashes:
    calendar = forecast(Timeline(plan), means.start)
    baselines = [each for each in Staffing(calendar, means.hours).bookings() if each.appointment.inspection == BASELINE]
    inspections = Staffing([each for each in calendar if each.inspection != BASELINE], means.hours).bookings()
    counts = [
        (sum(bool(each.out_of_hours) for each in bookings), sum(bool(each.collides_with) for each in bookings))
        for bookings in (inspections, baselines)
    ]
    return Clashes(*counts[0], *counts[1])


class Timetable:
    """Fits plans into the working hours. Every time comes from the calendar that `check` shows."""

    def __init__(self, means: Means) -> None:
        self._means = means
        self._shifts = Shifts(means.hours, means.start.timestamp(), means.deadline.timestamp())

    def fitted(self, plan: Plan) -> Plan | None:
        """Gives None if no such times are found before the deadline."""
        settled: set[str] = set()
        for group in sorted(plan.groups, key=lambda each: (_turn(plan, each), each.inspections[-1])):
            settled.add(group.name)
            found = self._with_times_for(plan, group, settled)
            if found is None:
                return None
            plan = found
        return plan if self._means.allow(plan) and not clashes_of(plan, self._means).are_avoidable else None

    def _with_times_for(self, plan: Plan, group: Group, settled: set[str]) -> Plan | None:
        followers = {each.name for each in plan.groups if group in procedure.predecessors(plan, each)}
        calendar = self._calendar(plan)
        known = {
            each.name for each in plan.groups if all(b.name in settled for b in procedure.predecessors(plan, each))
        }
        known -= followers
        booked = [
            each
            for each in calendar
            if each.group.name != group.name
            and (each.group.name in settled or (each.inspection == BASELINE and each.group.name in known))
        ]
        own = [each for each in calendar if each.group.name == group.name and each.inspection != BASELINE]
        schedules = islice(self._schedules(plan, group, own, booked), _MOST_HANDOVERS_TRIED)
        fallback = None
        for ages in schedules:
            timed = plan.with_group(with_inspections(group, ages))
            if not followers or self._hands_over_in_hours(timed, followers):
                return timed
            fallback = fallback or timed
        return fallback

    def _schedules(
        self, plan: Plan, group: Group, own: Sequence[Appointment], booked: Sequence[Appointment]
    ) -> Iterator[list[timedelta]]:
        """Yields the best schedule for each age at which the group could end, the best first.

        An inspection's time is its age plus the bench time of those before it, so each can be moved on its own.
        """
        wanted_s = np.array([age.total_seconds() for age in group.inspections])
        ages_s = np.arange(_SOONEST_S, wanted_s[-1] + _FURTHEST_S, _STEP_S, dtype=np.float64)
        unround = _NOT_WHOLE_DAYS * (ages_s % _DAY_S > 0) + _NOT_WHOLE_HOURS * (ages_s % _HOUR_S > 0)
        bench_s = (own[0].ends - own[0].begins).total_seconds()
        gap_s = max(_LEAST_GAP_S, bench_s + _BREATH_S if plan.fresh else 0)
        visits_s = _visits_s(own[:1]) - own[0].begins.timestamp()
        zero_s = own[0].begins.timestamp() - wanted_s[0]
        totals: list[_Seconds] = []  # for each inspection and age, the least cost of it and those before
        choices = []  # for each inspection and age, how many ages are early enough for the one before
        for number, age_s in enumerate(wanted_s):
            begins_s = zero_s + ages_s + (0 if plan.fresh else number * bench_s)
            cost = unround + np.log(ages_s / age_s) ** 2 * (_LAST_COUNTS if number == len(wanted_s) - 1 else 1)
            if totals:
                apart = min(np.sqrt(age_s / wanted_s[number - 1]), _FAR_ENOUGH_APART)
                choices.append(np.searchsorted(ages_s, np.minimum(ages_s - gap_s, ages_s / apart), side="right"))
                cost += np.append(np.inf, np.minimum.accumulate(totals[-1]))[choices[-1]]
            totals.append(np.where(self._is_free(begins_s, visits_s, booked), cost, np.inf))
        for last in np.argsort(totals[-1], kind="stable")[: np.isfinite(totals[-1]).sum()]:
            chosen = [int(last)]
            for total, early_enough in zip(totals[-2::-1], choices[::-1], strict=True):
                chosen.append(int(total[: early_enough[chosen[-1]]].argmin()))
            yield [timedelta(seconds=ages_s[at]) for at in reversed(chosen)]

    def _is_free(self, begins_s: _Seconds, visits_s: _Seconds, booked: Sequence[Appointment]) -> NDArray[np.bool_]:
        """Whether an inspection with these visits could begin at each of these times, which are in order."""
        free = begins_s + visits_s.max() <= self._means.deadline.timestamp()
        busy_s = _visits_s(booked)
        for from_s, to_s in visits_s:
            free &= self._shifts.cover(begins_s + from_s, begins_s + to_s)
            barred_s = busy_s + np.array([-to_s - _BREATH_S, _BREATH_S - from_s])
            for first, after in np.searchsorted(begins_s, barred_s):
                free[first:after] = False
        return np.asarray(free)

    def _hands_over_in_hours(self, plan: Plan, followers: set[str]) -> bool:
        baselines = [
            each for each in self._calendar(plan) if each.group.name in followers and each.inspection == BASELINE
        ]
        return bool(self._shifts.cover(*_visits_s(baselines).T).all())

    def _calendar(self, plan: Plan) -> list[Appointment]:
        return forecast(Timeline(plan), self._means.start)


def _visits_s(appointments: Sequence[Appointment]) -> _Seconds:
    visits = [(visit.begins.timestamp(), visit.ends.timestamp()) for each in appointments for visit in each.visits]
    return np.array(visits).reshape(-1, 2)


def _turn(plan: Plan, group: Group) -> int:
    return next(number for number, turn in enumerate(plan.turns(group.chamber)) if group in turn)
