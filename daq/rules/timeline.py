"""The records that steer a campaign, arranged for looking up, with the plan as amended."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from config.plan import Plan
from daq.rules.amended_plan import SCHEDULE_CHANGES, added_group, amended, moved
from daq.rules.chamber_states import ChamberStates
from daq.rules.stay import Stay
from daq.rules.undone import RecordKey, key_of, target_of, undone_by
from daq.store.kinds import (
    BEGINS_A_STAY,
    ENDS_A_STAY,
    Action,
    AlarmChange,
    AlarmType,
    AmendmentType,
    EventType,
    NoteType,
)
from daq.store.records import AlarmRecord, Amendment, CycleRecord, Event, Exposure, Note, Record, Step
from daq.store.seconds import duration_of

_StepKey = tuple[str, int, Action]
REWRITE_THE_PAST = (AmendmentType.UNDO, AmendmentType.RETIME, AmendmentType.CLOCK)
_RECENT = 3


@dataclass(frozen=True)
class Alarm:
    """An alarm that is on."""

    raised: AlarmRecord  # with its latest text
    acknowledged_by: str | None = None


class Timeline(ChamberStates):
    """Where each group and each chamber stands. What has been undone is left out, and steps have their true times."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._written_plan = plan
        self.started_at: datetime | None = None
        self.finished_at: datetime | None = None
        self.clock_check: Event | None = None
        self.alarms: dict[tuple[AlarmType, str], Alarm] = {}  # those not yet cleared
        self.amendments: list[Amendment] = []
        self.undone: set[RecordKey] = set()

        # Of groups and specimens.
        self.steps: dict[_StepKey, Step] = {}  # as they were recorded
        self.undone_steps: Counter[_StepKey] = Counter()
        self._times: dict[_StepKey, datetime] = {}
        self._time_errors: defaultdict[RecordKey, timedelta] = defaultdict(timedelta)
        self._last_steps: dict[str, tuple[int, Action]] = {}
        self.stays: defaultdict[str, list[Stay]] = defaultdict(list)
        self.amended_at: dict[str, datetime] = {}
        self.imported: dict[str, int] = {}  # the last inspection that a group had before it was taken over
        self.wait_skipped_at: dict[str | None, datetime] = {}
        self.former_labels: dict[str, str] = {}  # what an imported table called a specimen
        self.withdrawn: dict[str, Amendment] = {}  # by specimen
        self.kept_readings: set[int] = set()  # in spite of a doubt
        self.checks: dict[tuple[object, ...], Note] = {}  # the latest of each
        self.explanations: dict[tuple[object, ...], Note] = {}  # by group or specimen, inspection, remark, quantity

    def load(self, records: Sequence[Record]) -> None:
        """Takes in all of a campaign's records at once, so that a correction can reach what came before it."""
        amendments = [record for record in records if isinstance(record, Amendment)]
        self.undone = undone_by(amendments)
        for amendment in amendments:
            if amendment.change is AmendmentType.RETIME and key_of(amendment) not in self.undone:
                self._time_errors[target_of(amendment)] += duration_of(amendment.seconds)
        for record in records:
            if not self.undone or key_of(record) not in self.undone:
                self.add(record)
            elif isinstance(record, Step):
                self.undone_steps[record.group_name, record.inspection, record.action] += 1
            elif isinstance(record, Amendment) and record.change is AmendmentType.ADD_GROUP:
                # It stays in the plan as a group that was dropped, since the runner's records may name it.
                self.plan = self.plan.with_group(added_group(record).model_copy(update={"inspections": ()}))

    def add(self, record: Record) -> None:
        match record:
            case Step():
                self._add_step(record)
            case Event(chamber=str(chamber)):
                self._add_chamber_event(chamber, record)
            case Event():
                self._add_campaign_event(record)
            case Amendment():
                self._amend(record)
            case Note():
                self._add_note(record)
            case AlarmRecord():
                self._add_alarm_change(record)
            case Exposure() if stay := self.stay(record.group_name, record.stay):
                stay.add_exposure(record)
            case CycleRecord() if stay := self.stay(record.group_name, record.stay):
                stay.add_cycle(record)

    def fork(self) -> "Timeline":
        """A copy to which steps can be added without touching this one."""
        other = Timeline(self.plan)
        vars(other).update({name: copy(getattr(self, name)) for name in vars(other) if not name.startswith("stays")})
        twins = {id(stay): copy(stay) for stays in self.stays.values() for stay in stays}
        for ours, theirs in ((self.stays, other.stays), (self.stays_in, other.stays_in)):
            theirs.update({name: [twins[id(stay)] for stay in stays] for name, stays in ours.items()})
        return other

    def time_of(self, group: str, inspection: int, action: Action) -> datetime | None:
        return self._times.get((group, inspection, action))

    def time_of_any(self, group: str, inspection: int, actions: Iterable[Action]) -> datetime | None:
        """Gives the time of the first of these steps that is on record."""
        return next(filter(None, (self.time_of(group, inspection, action) for action in actions)), None)

    def step_of_any(self, group: str, inspection: int, actions: Iterable[Action]) -> Step | None:
        """Gives the first of these steps that is on record."""
        return next(filter(None, (self.steps.get((group, inspection, action)) for action in actions)), None)

    def last_step(self, group: str) -> tuple[int, Action | None]:
        """Its inspection and action. There is no action before the baseline has opened."""
        return self._last_steps.get(group, (0, None))

    def steps_of(self, group: str) -> list[Step]:
        """In order, as they were recorded."""
        return [step for step in list(self.steps.values()) if step.group_name == group]

    def stay(self, group: str, number: int) -> Stay | None:
        """The one that follows this inspection. None too if its putting in was undone."""
        stays = self.stays[group]
        return stays[number] if 0 <= number < len(stays) else None

    def last_stay(self, chamber: str) -> Stay | None:
        """Gives a stay that is under way in this chamber, or else the one that ended last."""
        return self.present_stay(chamber) or max(self.recent_stays(chamber), key=_end_of, default=None)

    def present_stay(self, chamber: str) -> Stay | None:
        """Gives the oldest of the stays that are under way in this chamber. All have one condition."""
        return next((stay for stay in self.recent_stays(chamber) if stay.ended is None), None)

    def rivals_of(self, stay: Stay) -> tuple[list[Stay], list[Stay]]:
        """Gives the stays in its chamber that cannot overlap it: those that began before it, and those after."""
        stays = self.stays_in[stay.chamber]
        place = [id(each) for each in stays].index(id(stay))
        own = self.plan.group(stay.group_name)
        rivals = {group.name for group in self.plan.groups if group is not own and not self.plan.can_share(own, group)}
        before = [each for each in stays[:place] if each.group_name in rivals]
        return before, [each for each in stays[place:] if each.group_name in rivals]

    def recent_stays(self, chamber: str) -> list[Stay]:
        """Gives the last few stays of each group in this chamber, as they began. A new sample can lie in no other."""
        own = (stay for stays in list(self.stays.values()) for stay in stays[-_RECENT:] if stay.chamber == chamber)
        return sorted(own, key=lambda stay: stay.began)

    def _add_step(self, step: Step) -> None:
        group = step.group_name
        stays = self.stays[step.group_name]
        at = step.at + self._time_errors.get(key_of(step), timedelta())
        self.steps[group, step.inspection, step.action] = step
        self._times[group, step.inspection, step.action] = at
        if step.action in ENDS_A_STAY and stays and stays[-1].ended is None:
            stays[-1].ended = at
        if step.action is Action.TAKE_OVER:
            self.imported = {**self.imported, group: step.inspection}
            stays += [Stay(group, number, step.chamber, at, ended=at) for number in range(step.inspection)]
        if step.action in BEGINS_A_STAY:
            stay = Stay(group, step.inspection, step.chamber, at)
            stay.corrections = sum(_moves(amendment, stay) for amendment in self.amendments)
            stays.append(stay)
            self.stays_in[step.chamber].append(stay)
        self._last_steps[group] = step.inspection, step.action

    def _add_campaign_event(self, event: Event) -> None:
        if event.event_type is EventType.FINISHED:
            self.finished_at = event.at
        elif event.event_type is EventType.RUNNER_STARTED:
            self.started_at = self.started_at or event.at
        elif event.event_type is EventType.CLOCK_CHECKED:
            self.clock_check = event

    def _add_alarm_change(self, record: AlarmRecord) -> None:
        key = (record.alarm_type, record.subject)
        alarms = dict(self.alarms)
        alarm = alarms.get(key)
        if record.change is AlarmChange.RAISED:
            alarms[key] = Alarm(record)
        elif record.change is AlarmChange.CLEARED:
            alarms.pop(key, None)
        elif alarm and record.change is AlarmChange.UPDATED:
            alarms[key] = Alarm(
                replace(alarm.raised, detail=record.detail, message=record.message), alarm.acknowledged_by
            )
        elif alarm:
            alarms[key] = Alarm(alarm.raised, record.operator)
            if record.alarm_type is AlarmType.AGEING_UNCERTAIN:  # only what the alarm told of has been seen
                untold = [
                    doubt for doubt in self.uncertain_ageing.get(record.subject, ()) if doubt.at > alarm.raised.at
                ]
                self.uncertain_ageing = {**self.uncertain_ageing, record.subject: untold}
        self.alarms = alarms

    def _add_note(self, note: Note) -> None:
        if note.note_type in (NoteType.LATE, NoteType.OUT_OF_LINE):
            key = note.specimen or note.group_name, note.inspection, note.note_type, note.quantity
            self.explanations = {**self.explanations, key: note}
        elif note.reading_id is not None:
            self.kept_readings.add(note.reading_id)
        elif note.note_type is NoteType.WAIT_SKIPPED:
            self.wait_skipped_at[note.group_name] = note.at
        elif note.note_type is not NoteType.NOTE:
            self.checks[note.group_name, note.inspection, note.note_type, note.quantity, note.operator] = note

    def _amend(self, amendment: Amendment) -> None:
        name = amendment.group_name
        self.amendments.append(amendment)
        if amendment.change in REWRITE_THE_PAST:
            for stays in self.stays.values():
                for each in stays:
                    each.corrections += _moves(amendment, each)
        elif amendment.change is AmendmentType.CORRECT and (stay := self.stay(name, (amendment.inspection or 0) - 1)):
            stay.corrected_s += amendment.seconds or 0.0
        elif amendment.change in (AmendmentType.VOID, AmendmentType.REASSIGN):
            self.explanations = {key: note for key, note in self.explanations.items() if not _settles(amendment, note)}
        elif amendment.change in (AmendmentType.WITHDRAW, AmendmentType.EXCLUDE):
            self.withdrawn = {**self.withdrawn, amendment.name or "": amendment}
        elif amendment.change is AmendmentType.MOVE:
            begun = {group for group, stays in self.stays.items() if stays and stays[0].began <= amendment.at}
            self.plan = moved(self.plan, self._written_plan, name, amendment.name or "", begun)
            self.amended_at[name] = amendment.at
        elif amendment.change is AmendmentType.TAKE_OVER:
            self._take_over(amendment)
        elif amendment.change in (*SCHEDULE_CHANGES, AmendmentType.ADD_GROUP, AmendmentType.ESTIMATE):
            self.plan = amended(self.plan, amendment)
            self.amended_at[name] = amendment.at

    def _take_over(self, amendment: Amendment) -> None:
        """Gives each stay of a group the time that it lasted before there were any records."""
        self.plan = amended(self.plan, amendment)
        self.former_labels = {**self.former_labels, **(amendment.facts or {})["labels"]}
        ages_s = (amendment.facts or {})["ages_s"]
        stays = self.stays[amendment.group_name]
        for stay, (before_s, after_s) in zip(stays, pairwise([0.0, *ages_s, amendment.seconds or 0.0]), strict=False):
            stay.imported_s = after_s - before_s


def _end_of(stay: Stay) -> datetime:
    return stay.ended or stay.began


def _settles(amendment: Amendment, note: Note) -> bool:
    """Whether it sets aside one of two inspections that were found out of line with each other."""
    if not note.facts:
        return False
    facts = amendment.facts or {}
    (other_group, other_inspection) = note.facts["against"]
    rearranged = {(amendment.name, amendment.inspection), (facts.get("other"), facts.get("other_inspection"))}
    disputed = {(note.group_name, note.inspection), (other_group, other_inspection)}
    if note.specimen:
        disputed |= {(note.specimen, note.inspection), (note.specimen, other_inspection)}
    return facts.get("quantity") in (None, note.quantity) and bool(rearranged & disputed)


def _moves(amendment: Amendment, stay: Stay) -> int:
    """How many corrections it adds to when the stay began or ended, or how long it was. Their sum only ever rises."""
    facts = amendment.facts or {}
    if amendment.change is AmendmentType.CLOCK:
        return [stay.group_name, stay.number] in facts["stays"]
    if amendment.group_name != stay.group_name or stay.number not in (facts.get("stay"), facts.get("next_stay")):
        return 0
    return 2 if "amendment" in facts else 1  # the true time that it undoes is no longer counted
