"""Changing a running plan on the record. The modules beside this one correct what has already happened."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from config.document import suggest
from config.errors import InputError
from config.group import MAX_INSPECTIONS, Group
from config.plan import Plan, estimate_errors, with_estimate_settings
from config.quantities import format_duration
from daq.rules import procedure
from daq.rules.ageing import age_at, age_now, schedule_age_now
from daq.rules.timeline import REWRITE_THE_PAST, Timeline
from daq.rules.undone import key_of, undoing
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.services.campaign.rescheduling import follow_corrections
from daq.services.corrections.suited_chamber import refuse_unsuited_chamber
from daq.store.kinds import ENDS_AN_INSPECTION, Action, AmendmentType, EventType
from daq.store.records import Amendment, Event, Reading, Record, Retraction
from daq.store.store import StoreError, Writer
from daq.text.message import Message

Draft = Callable[["Amender"], None]

_MINUTE = timedelta(minutes=1)
_CHANGE_AGES = (*REWRITE_THE_PAST, AmendmentType.CORRECT, AmendmentType.ROOM_LOG)


def amend(campaign: Campaign, operator: str, reason: str, draft: Draft, *, only_try: bool = False) -> list[Record]:
    """Checks and stores an amendment in one transaction, so that no inspection opens in between.

    Returns its records. With `only_try` they are not stored.
    """
    timeline = campaign.timeline()
    with campaign.recording(timeline) as (writer, now):
        amender = Amender(campaign, timeline.fork(), writer, now, operator, reason)
        draft(amender)
        if only_try:
            return amender.made
        writer.append(*amender.made)
    if any(isinstance(record, Amendment) and record.change in _CHANGE_AGES for record in amender.made):
        with suppress(StoreError):  # the amendment stands, and the runner counts again
            follow_corrections(campaign, timeline)
    return amender.made


def ages_of(campaign: Campaign) -> dict[str, timedelta]:
    """Returns each group's ageing time as it stands."""
    timeline = campaign.timeline()
    return {group.name: age_now(timeline, group, campaign.clock.now()) for group in timeline.plan.groups}


def group_called(plan: Plan, name: str) -> Group:
    names = [group.name for group in plan.groups]
    if name not in names:
        raise InputError(Message("amend.no-such-group", group=name, suggestion=suggest(name, names)))
    return plan.group(name)


@dataclass(frozen=True)
class Amender:
    """Checks each change against the records, and gathers those that are to be stored."""

    campaign: Campaign
    timeline: Timeline
    writer: Writer
    now: datetime
    operator: str
    reason: str
    made: list[Record] = field(default_factory=list)

    @cached_property
    def measurements(self) -> Measurements:
        return Measurements(self.campaign.store, self.timeline.plan)

    def add(self, record: Record) -> None:
        self.made.append(record)

    def retract(self, reading: Reading) -> None:
        self.add(Retraction(at=self.now, reading_id=reading.id, operator=self.operator, reason=self.reason))

    def reopen(self) -> None:
        """Takes back the campaign's end, if it has ended, since there is work to do again."""
        if not self.timeline.finished_at:
            return
        for event in self.campaign.store.where(Event, Event.event_type == EventType.FINISHED):
            if key_of(event) not in self.timeline.undone:
                self.add(undoing(event, self.now, self.operator, self.reason))

    def add_inspection(self, name: str, age: timedelta | None) -> None:
        """Adds an inspection at this ageing time, or at once if `age` is None."""
        group = self._unfinished(name)
        opened = self._opened(group)
        aged = schedule_age_now(self.timeline, group, self.now)
        if age is not None and age <= aged:
            raise InputError(Message("amend.already-aged", group=name, age=aged))
        age = self._age_at_once(group) if age is None else age
        if opened == len(group.inspections):
            raise InputError(Message("amend.at-last-inspection", group=name))
        if len(group.inspections) >= MAX_INSPECTIONS:
            raise InputError(Message("amend.too-many-inspections", group=name, most=MAX_INSPECTIONS))
        if age in group.inspections[opened:]:
            raise InputError(Message("amend.inspection-exists", group=name, age=age))
        if self.timeline.plan.fresh and len(group.inspections) >= group.batches:
            raise InputError(Message("amend.no-spare-batch", group=name))
        if group.cycle and age % group.cycle.period:
            raise InputError(Message("amend.mid-cycle", period=group.cycle.period))
        number = opened + sum(other < age for other in group.inspections[opened:]) + 1
        self.make(AmendmentType.ADD, group, number, age)

    def skip_inspection(self, name: str, age: timedelta) -> None:
        group = self._unfinished(name)
        opened = self._opened(group)
        to_come = group.inspections[opened:]
        if age not in to_come:
            if not to_come:
                raise InputError(Message("amend.none-to-come", group=name, age=age))
            listed = [format_duration(each) for each in to_come]
            raise InputError(Message("amend.no-such-inspection", group=name, age=age, to_come=listed))
        if len(to_come) == 1:
            raise InputError(Message("amend.only-inspection", group=name))
        self.make(AmendmentType.SKIP, group, opened + to_come.index(age) + 1, age=None, name=format_duration(age))

    def end_group(self, name: str) -> None:
        """Ends a group with the inspection under way, or with one now. One that has not begun to age is dropped."""
        group = self._unfinished(name)
        inspection, action = self.timeline.last_step(name)
        between_inspections = action in ENDS_AN_INSPECTION
        self.make(AmendmentType.END, group, inspection + 1, self._age_at_once(group) if between_inspections else None)

    def move_group(self, name: str, chamber: str) -> None:
        """Moves a group to another chamber, from when it is next put in."""
        group = self._unfinished(name)
        if self.timeline.plan.rig:
            raise InputError(Message("amend.rig-cannot-move"))
        if group.reference:
            raise InputError(Message("room.cannot-move", group=name))
        if chamber == group.chamber:
            raise InputError(Message("amend.same-chamber", chamber=chamber, group=name))
        refuse_unsuited_chamber(self.campaign.bench, group, chamber)
        stays = self.timeline.stays[name]
        holder = procedure.assigned_group(self.timeline, chamber)
        self.make(AmendmentType.MOVE, group, name=chamber)
        if not stays or holder is None:
            return
        # It may go back to the chamber that it came from, as long as the next group there has not gone in.
        goes_back = stays[-1].chamber == chamber and not self.timeline.stays[holder.name]
        plan = self.timeline.plan
        if not goes_back and all(each.name != holder.name for each in plan.turn_of(plan.group(name))):
            raise InputError(Message("amend.chamber-taken", chamber=chamber, group=holder.name))

    def withdraw_specimen(self, specimen: str, *, exclude: bool) -> None:
        plan = self.timeline.plan
        groups = {name: group for group in plan.groups for name in plan.specimens_of(group)}
        if specimen not in groups:
            raise InputError(Message("amend.no-such-specimen", specimen=specimen, example=next(iter(groups))))
        earlier = self.timeline.withdrawn.get(specimen)
        if earlier and (earlier.change is AmendmentType.EXCLUDE or not exclude):
            raise InputError(Message("amend.already-withdrawn", specimen=specimen))
        self.make(AmendmentType.EXCLUDE if exclude else AmendmentType.WITHDRAW, groups[specimen], name=specimen)

    def correct_ageing(self, name: str, by: timedelta, inspection: int | None) -> None:
        """Adds to or takes from the stay before `inspection`, for what the log cannot know, such as an outage."""
        group = self.group(name)
        stays = self.timeline.stays[name]
        number = len(stays) if inspection is None else inspection
        if not 0 < number <= len(stays):
            raise InputError(Message("amend.no-stay", group=name, inspection=number or 1))
        if group.cycle and by % group.cycle.period:
            raise InputError(Message("amend.whole-cycles", period=group.cycle.period))
        stay_ended = stays[number - 1].ended
        aged = age_at(self.timeline, group, number) if stay_ended else age_now(self.timeline, group, self.now)
        gained = aged - age_at(self.timeline, group, number - 1)
        if gained + by < timedelta():
            raise InputError(Message("amend.too-much-taken-off", group=name, gained=gained))
        self.make(AmendmentType.CORRECT, group, number, by)

    def change_estimate(self, settings: Mapping[str, object]) -> None:
        """Changes keys of the plan's [estimate], written as there. None puts one back to its default."""
        for key, message in estimate_errors(with_estimate_settings(self.timeline.plan, settings)):
            raise InputError(Message("amend.bad-option", option=f"--{key}", error=message))
        self.make(AmendmentType.ESTIMATE, None, facts=dict(settings))

    def group(self, name: str) -> Group:
        return group_called(self.timeline.plan, name)

    def _unfinished(self, name: str) -> Group:
        group = self.group(name)
        if procedure.next_step(self.timeline, group) is None:
            raise InputError(Message("amend.group-finished", group=name))
        return group

    def _opened(self, group: Group) -> int:
        return self.timeline.last_step(group.name)[0]

    def _age_at_once(self, group: Group) -> timedelta:
        if not any(stay.ended is None for stay in self.timeline.stays[group.name][-1:]):
            raise InputError(Message("amend.not-in-chamber", group=group.name))
        if self.timeline.last_step(group.name)[1] is Action.OPEN:
            raise InputError(Message("amend.already-due", group=group.name))
        return schedule_age_now(self.timeline, group, self.now) // _MINUTE * _MINUTE

    def make(
        self,
        change: AmendmentType,
        group: Group | None,
        inspection: int | None = None,
        age: timedelta | None = None,
        name: str | None = None,
        facts: dict[str, Any] | None = None,
    ) -> None:
        """Adds an amendment to those to be stored, and to the timeline that later checks go by."""
        amendment = Amendment(
            at=self.now,
            change=change,
            group_name=group.name if group else "",
            inspection=inspection,
            seconds=None if age is None else age.total_seconds(),
            name=name,
            facts=facts,
            operator=self.operator,
            reason=self.reason,
        )
        self.timeline.add(amendment)
        self.add(amendment)
