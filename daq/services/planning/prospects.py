"""A campaign under way, carried on with one more inspection or group."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.outlook import Outlook, PlannedGroup
from config.bench import Bench
from config.errors import InputError
from config.group import MAX_INSPECTIONS, Group
from config.plan import MAX_GROUPS
from daq.rules import procedure
from daq.rules.ageing import age_at, schedule_age_now
from daq.rules.forecast import Appointment, forecast
from daq.rules.stored_seals import stored_results
from daq.rules.timeline import Timeline
from daq.services.corrections.suited_chamber import refuse_unsuited_chamber
from daq.services.planning import changes
from daq.services.planning.commands import add_group_command, add_inspection_command
from daq.services.planning.expectation import (
    DAY,
    PAST_THE_LIMIT,
    as_planned,
    groups_with,
)
from daq.services.planning.staffing import Shifts
from daq.text.message import Message

_LATER = 2.0  # times a group's last ageing time
_WORTH_NAMING = 1.02
_MOST_NAMED = 5
_MOST_GROUPS_TRIED = 12
_MOST_TEMPERATURES_TRIED = 10
_STEP_K = 5
_HOUR = timedelta(hours=1)
_HOURS_PUT_OFF = np.arange(7 * 24)  # to find working hours


@dataclass(frozen=True)
class Addition:
    """Something that could be added to the campaign, and the command that adds it."""

    kind: str
    title: Message
    command: str
    guarded_ratio: float  # expected at the end, as a share of the life
    helps: bool
    more_days: float  # by which it puts off the campaign's end
    more_hands_on_hours: float
    needs_chamber: str | None  # one that has first to be added to the bench


class _Candidate(NamedTuple):
    kind: str
    group: Group  # a new one, or one with a further inspection
    age: timedelta | None = None  # of that inspection


class Prospects:
    """A campaign as it stands, carried on in different ways."""

    def __init__(self, timeline: Timeline, bench: Bench, now: datetime, outlook: Outlook, material: str) -> None:
        self._timeline = timeline
        self._plan = timeline.plan
        self._bench = bench
        self._now = now
        self._outlook = outlook
        self._material = material
        self._groups = {group.name: self._as_it_went(group) for group in groups_with(self._plan, material)}
        self._calendar = forecast(timeline.fork(), now)
        self.time_left = self._end_of(self._calendar) - now
        self.as_planned = outlook.expected([*self._groups.values(), *self._stored_seals]).guarded_ratio

    def additions(self, folder: Path) -> list[Addition]:
        """Gives those that help, the best first, and the best further inspection even if it does not."""
        candidates = [*self._inspections(), *self._oven_groups(), *self._reference_groups()]
        ranked = sorted(((self._expected(each.group), each) for each in candidates), key=lambda pair: -pair[0])
        kept = [pair for pair in ranked if self._helps(pair[0])][:_MOST_NAMED]
        if not any(each.age for _, each in kept):
            kept += [pair for pair in ranked if pair[1].age][:1]
        found = [self._addition(self._in_working_hours(each), ratio, folder) for ratio, each in kept]
        return [each for each in found if not any(_spares_an_oven(other, each) for other in found)]

    def _helps(self, ratio: float) -> bool:
        return ratio > self.as_planned * _WORTH_NAMING

    def _addition(self, candidate: _Candidate, ratio: float, folder: Path) -> Addition:
        kind, group, age = candidate
        is_new_chamber = not group.reference and group.chamber not in self._bench.chambers
        if age:
            title = Message("next-steps.inspection", group=group.name, age=age)
        elif group.reference:
            title = Message("next-steps.reference", age=group.inspections[-1])
        elif is_new_chamber:
            title = Message("next-steps.further-oven", condition=group.condition_message)
        else:
            title = Message("next-steps.group", condition=group.condition_message, chamber=group.chamber)
        command = add_inspection_command(folder, group, age) if age else add_group_command(folder, group)
        calendar = self._calendar_with(group)
        days = (self._end_of(calendar) - self._now - self.time_left) / DAY
        hours = _hands_on_hours(calendar) - _hands_on_hours(self._calendar)
        needed = group.chamber if is_new_chamber else None
        return Addition(kind, title, command, ratio, self._helps(ratio), days, hours, needed)

    def _inspections(self) -> Iterator[_Candidate]:
        """One more inspection of each group that can still have one: after its last, and midway to its last."""
        coolest_first = sorted(groups_with(self._plan, self._material), key=lambda group: group.high_c)
        for group in list(filter(self._can_take_an_inspection, coolest_first))[:_MOST_GROUPS_TRIED]:
            last = group.inspections[-1]
            later = min(last * _LATER, self._longest_useful(group)) // DAY * DAY
            aged = max(schedule_age_now(self._timeline, group, self._now), *group.inspections[:-1], timedelta())
            midway = (aged + last) / 2 // DAY * DAY
            if later >= max(last, aged) + DAY:
                yield _with_inspection("later-inspection", group, later)
            if aged + DAY <= midway <= last - DAY:
                yield _with_inspection("another-inspection", group, midway)

    def _can_take_an_inspection(self, group: Group) -> bool:
        most = group.batches if self._plan.fresh else MAX_INSPECTIONS
        return self._timeline.last_step(group.name)[0] < len(group.inspections) < most

    def _oven_groups(self) -> Iterator[_Candidate]:
        """The best new group for an oven of the bench, where it may have to wait its turn, and for a further oven."""
        if self._plan.rig or len(self._plan.groups) >= MAX_GROUPS:
            return
        further = changes.unused_name("new-oven", self._bench.chambers)
        groups = sorted((self._new_group(each, further) for each in self._temperatures_c()), key=self._expected)
        placed = next(filter(None, map(self._in_the_first_free_oven, reversed(groups))), None)
        if placed:
            yield _Candidate("another-group", placed)
        yield _Candidate("another-oven", groups[-1])

    def _reference_groups(self) -> Iterator[_Candidate]:
        if changes.lacks_a_reference_group(self._plan):
            yield _Candidate("reference-group", changes.reference_group_for(self._plan, self.time_left))

    def _temperatures_c(self) -> list[float]:
        """Never hotter than the plan's hottest, where oxygen may run short."""
        hottest_c = max(group.high_c for group in self._plan.oven_groups)
        steps = max(int((hottest_c - changes.coolest_oven_c(self._plan)) // _STEP_K), 0)
        tried = np.unique(np.linspace(0, steps, _MOST_TEMPERATURES_TRIED).round())
        return [hottest_c - _STEP_K * float(step) for step in tried]

    def _new_group(self, temperature_c: float, chamber: str) -> Group:
        name = changes.unused_name(f"{temperature_c:.4g}C", [group.name for group in self._plan.groups])
        humidity = min(self._plan.oven_groups, key=lambda group: group.high_c).humidity
        group = Group.model_construct(name=name, chamber=chamber, temperature=temperature_c, humidity=humidity)
        return changes.with_inspections(
            group, changes.weekly_schedule(min(self.time_left, self._longest_useful(group)))
        )

    def _in_the_first_free_oven(self, group: Group) -> Group | None:
        free_at = {}
        for chamber in self._bench.chambers:
            with suppress(InputError):
                refuse_unsuited_chamber(self._bench, group, chamber)
                free_at[chamber] = self._end_of([each for each in self._calendar if each.group.chamber == chamber])
        return group.model_copy(update={"chamber": min(free_at, key=free_at.__getitem__)}) if free_at else None

    def _in_working_hours(self, candidate: _Candidate) -> _Candidate:
        """Puts a further inspection off to the first hour at which it fits into working hours, if there is one."""
        kind, group, age = candidate
        if age is None or self._plan.rig:
            return candidate
        number = group.inspections.index(age) + 1
        booked = next(e for e in self._calendar_with(group) if (e.group.name, e.inspection) == (group.name, number))
        visits_s = np.array([(visit.begins.timestamp(), visit.ends.timestamp()) for visit in booked.visits])
        begins_s, ends_s = visits_s.T[..., None] + 3600 * _HOURS_PUT_OFF
        fits = Shifts(self._bench.working_hours, begins_s.min(), ends_s.max()).cover(begins_s, ends_s).all(axis=0)
        put_off = age + _HOUR * int(fits.argmax())
        if number < len(group.inspections) and put_off > group.inspections[number] - DAY:
            return candidate
        return _with_inspection(kind, self._plan.group(group.name), put_off)

    def _longest_useful(self, group: Group) -> timedelta:
        days = PAST_THE_LIMIT * self._outlook.days_to_limit(group.high_c, group.humidity_percent)
        return DAY * min(days, changes.LONGEST_PLAN / DAY)

    def _expected(self, changed: Group) -> float:
        groups = self._groups | {changed.name: self._as_it_went(changed)}
        return self._outlook.expected([*groups.values(), *self._stored_seals]).guarded_ratio

    def _as_it_went(self, group: Group) -> PlannedGroup:
        """Gives the group with the true ages of the inspections that it has had, and the specimens that are left."""
        planned = as_planned(self._plan, group)
        done = procedure.inspections_done(self._timeline, group)
        ages_d = [age_at(self._timeline, group, number) / DAY for number in range(1, done + 1)]
        own = (each.name for each in self._plan.specimens_in(group).values() if each.material == self._material)
        lost = 0 if self._plan.fresh else sum(name in self._timeline.withdrawn for name in own)
        return planned._replace(times_d=[*ages_d, *planned.times_d[done:]], specimens=planned.specimens - lost)

    @cached_property
    def _stored_seals(self) -> list[PlannedGroup]:
        lots = defaultdict[PlannedGroup, set[str]](set)
        for each in stored_results(self._timeline):
            if each.material == self._material:
                name = f"{each.store} {each.time_d}"
                lot = PlannedGroup(name, each.store, each.temperature_c, (each.time_d,), 0, each.humidity_percent)
                lots[lot].add(each.specimen)
        return [lot._replace(specimens=len(seals)) for lot, seals in lots.items()]

    def _calendar_with(self, group: Group) -> list[Appointment]:
        timeline = self._timeline.fork()
        timeline.plan = self._plan.with_group(group)
        return forecast(timeline, self._now)

    def _end_of(self, appointments: list[Appointment]) -> datetime:
        return max([self._now, *(each.ends for each in appointments)])


def _with_inspection(kind: str, group: Group, age: timedelta) -> _Candidate:
    return _Candidate(kind, group.model_copy(update={"inspections": tuple(sorted([*group.inspections, age]))}), age)


def _spares_an_oven(one: Addition, other: Addition) -> bool:
    """Whether an oven of the bench does about as well, and as soon, as a further one."""
    is_as_good = one.guarded_ratio * _WORTH_NAMING >= other.guarded_ratio and one.more_days <= other.more_days + 1
    return (one.kind, other.kind) == ("another-group", "another-oven") and is_as_good


def _hands_on_hours(calendar: list[Appointment]) -> float:
    return sum((each.hands_on for each in calendar), timedelta()) / _HOUR
