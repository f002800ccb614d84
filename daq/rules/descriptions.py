"""Records as messages for the operator."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from config.bench import ROOM
from config.properties import label_of
from daq.rules.amended_plan import added_group
from daq.rules.procedure import BASELINE
from daq.store.kinds import Action, AlarmChange, AlarmType, AmendmentType, EventType, NoteType
from daq.store.records import AlarmRecord, Amendment, Event, Note, Reading, Record, Step
from daq.store.seconds import duration_of
from daq.text.formats import figure
from daq.text.message import Message

ALARM_NAMES = {
    AlarmType.OUT_OF_TOLERANCE: Message("alarm-name.out-of-tolerance"),
    AlarmType.HUMIDITY: Message("alarm-name.humidity"),
    AlarmType.OVER_TEMPERATURE: Message("alarm-name.over-temperature"),
    AlarmType.STOPPED: Message("alarm-name.chamber-stopped"),
    AlarmType.CONTROLLER: Message("alarm-name.controller-alarm"),
    AlarmType.LOST_LINK: Message("alarm-name.lost-link"),
    AlarmType.SENSOR: Message("alarm-name.sensor-doubted"),
    AlarmType.WRONG_CHAMBER: Message("alarm-name.wrong-chamber"),
    AlarmType.CHAMBER_MISSING: Message("alarm-name.chamber-missing"),
    AlarmType.CLOCK: Message("alarm-name.clock-doubted"),
    AlarmType.AGEING_UNCERTAIN: Message("alarm-name.ageing-uncertain"),
    AlarmType.WAITING: Message("alarm-name.waiting"),
    AlarmType.OVERDUE: Message("alarm-name.overdue"),
    AlarmType.CALIBRATION: Message("alarm-name.calibration"),
    AlarmType.LOW_DISK: Message("alarm-name.low-disk"),
    AlarmType.NOT_STORING: Message("alarm-name.not-storing"),
    AlarmType.NOT_BACKED_UP: Message("alarm-name.not-backed-up"),
    AlarmType.NOT_NOTIFYING: Message("alarm-name.not-notifying"),
    AlarmType.STALLED: Message("alarm-name.stalled"),
}
_STEPS_DONE = {
    Action.CONDITION: Message("step.conditioned"),
    Action.TAKE_OUT: Message("step.taken-out"),
    Action.UNCLAMP: Message("step.unclamped"),
    Action.CLAMP: Message("step.clamped"),
    Action.PUT_IN: Message("step.put-in"),
    Action.PUT_AWAY: Message("step.put-away"),
    Action.READ: Message("step.read"),
    Action.LAY_OUT: Message("step.laid-out"),
    Action.RACK: Message("step.racked"),
    Action.TAKE_BATCH: Message("step.batch-taken-out"),
    Action.SET_ASIDE: Message("step.set-aside"),
    Action.TAKE_OVER: Message("step.taken-over"),
}
_STEPS_DONE_IN_THE_ROOM = _STEPS_DONE | {
    Action.TAKE_OUT: Message("room.step-fetched"),
    Action.PUT_IN: Message("room.step-shelved"),
}
_NOTES = {
    NoteType.NOTE: Message("action.note"),
    NoteType.OVERRIDE: Message("action.override"),
    NoteType.WAIT_SKIPPED: Message("action.wait-skipped"),
    NoteType.ZERO: Message("action.zero"),
    NoteType.REFERENCE: Message("action.reference"),
    NoteType.ROOM: Message("action.room"),
    NoteType.LATE: Message("action.late"),
    NoteType.OUT_OF_LINE: Message("action.out-of-line"),
}


def inspection_name(inspection: int) -> Message:
    if inspection == BASELINE:
        return Message("stage.baseline")
    return Message("stage.inspection", number=inspection)


def reading_name(reading: Reading) -> Message:
    shown = figure(reading.value, reading.unit)
    return Message(
        "reading.name",
        specimen=reading.specimen,
        quantity=label_of(reading.quantity),
        point=reading.point,
        figure=shown,
    )


def clock_notice(offset: timedelta) -> Message | None:
    """Says that the campaign's time is this far ahead of the computer's clock, unless the two agree."""
    if not offset:
        return None
    if offset > timedelta():
        return Message("clock.behind", by=offset)
    return Message("clock.ahead", by=-offset)


def describe_action(record: Step | Reading | Note | Amendment | Event) -> Message:
    """Names what someone did, for saying what an undo takes back."""
    match record:
        case Reading():
            return reading_name(record)
        case Amendment():
            return Message("action.amendment", amendment=describe_amendment(record))
        case Note() if record.text:
            return Message("action.note-with-text", note=_NOTES[record.note_type], text=record.text[:60])
        case Note():
            return _NOTES[record.note_type]
        case Event():
            return _typed_temperature(record.chamber)
    return Message("action.step", step=describe_step(record))


def describe_record(record: Record) -> Message | None:
    """Tells of a record as a line of news. Gives None for one that only feeds a sum."""
    match record:
        case Step():
            return describe_step(record)
        case Event(chamber=None):
            return _describe_campaign_event(record)
        case Event() if record.chamber == ROOM:
            return Message("room.news", what=describe_chamber_event(record))
        case Event():
            return Message("news.chamber", chamber=record.chamber, what=describe_chamber_event(record))
        case AlarmRecord(change=AlarmChange.RAISED):
            return Message("news.alarm-raised", what=record.details)
        case AlarmRecord(change=AlarmChange.CLEARED):
            return Message("news.alarm-cleared", alarm=ALARM_NAMES[record.alarm_type], subject=record.subject)
        case AlarmRecord(change=AlarmChange.ACKNOWLEDGED):
            name = ALARM_NAMES[record.alarm_type]
            return Message("news.alarm-acknowledged", operator=record.operator, alarm=name, subject=record.subject)
        case Amendment():
            what = describe_amendment(record)
            return Message("news.amended", operator=record.operator, what=what, reason=record.details)
    return None


def describe_step(step: Step) -> Message:
    stage = inspection_name(step.inspection)
    if step.action is Action.OPEN:
        return Message("step.due", group=step.group_name, stage=stage)
    return Message("step.done", group=step.group_name, stage=stage, what=_step_done(step.action, step.chamber))


def _step_done(action: Action, chamber: str | None) -> Message:
    return (_STEPS_DONE_IN_THE_ROOM if chamber == ROOM else _STEPS_DONE)[action]


def describe_chamber_event(event: Event) -> Message:
    """Tells what befell a chamber, without naming the chamber."""
    value = event.value or 0
    details = event.details
    operator = event.operator
    match event.event_type:
        case EventType.SETTING if event.detail:
            return Message("event.setting-again", celsius=value, why=details)
        case EventType.UNSTABLE if event.detail:
            return details
        case EventType.CYCLES_ENDED if event.detail:
            return Message("event.profile-ended-how", how=details)
        case EventType.SHUT_DOWN if operator:
            return Message("event.stopped-by", operator=operator, why=details)
        case EventType.STANDBY if event.detail:
            return Message("event.retired", operator=operator, why=details)
        case EventType.IDENTIFIED if event.detail:
            return Message("event.identified", identity=details)
        case EventType.ROOM_READ:
            return Message("room.not-read") if event.value is None else Message("room.read", celsius=value)
        case EventType.GAP:
            return Message("event.gap", gap=event.at - (event.since or event.at), assumed=_assumed_in_gap(event))
    return {
        EventType.SETTING: Message("event.setting", celsius=value),
        EventType.SET: Message("event.set", celsius=value, group=event.group_name),
        EventType.STABLE: Message("event.stable", group=event.group_name),
        EventType.UNSTABLE: Message("event.unstable", celsius=value),
        EventType.STARTING_CYCLES: Message("event.starting-cycles", count=value),
        EventType.CYCLING: Message("event.cycling", count=value),
        EventType.CYCLES_ENDED: Message("event.profile-ended"),
        EventType.SHUT_DOWN: Message("event.stopped", why=details),
        EventType.RELEASED: Message("event.released", operator=operator, why=details),
        EventType.STANDBY: Message("event.standby", celsius=value),
        EventType.FAULT: Message("event.fault", what=details),
        EventType.FAULT_CLEARED: Message("event.fault-cleared"),
        EventType.PAUSE_ASKED: Message("event.pause-asked", operator=operator, why=details),
        EventType.RESUME_ASKED: Message("event.resume-asked", operator=operator, why=details),
        EventType.CHECK_ASKED: Message("event.restored", backup=details),
        EventType.AGEING_UNCERTAIN: details,
        EventType.REQUEST_MET: details,
        EventType.IDENTIFIED: Message("event.unidentified"),
        EventType.IDENTITY_ACCEPTED: Message("event.identity-accepted", operator=operator, why=details),
        EventType.STOP_CONFIRMED: Message("event.stop-confirmed"),
        EventType.STOP_UNCONFIRMED: Message("event.stop-unconfirmed", why=details),
        EventType.SENSOR_DOUBTED: Message("event.sensor-doubted", since=event.since or event.at, why=details),
        EventType.SENSOR_TRUSTED: Message("event.sensor-trusted"),
        EventType.SENSOR_TEST_BEGUN: Message("event.sensor-test-begun", celsius=value),
        EventType.SENSOR_TEST_ENDED: Message("event.sensor-test-ended"),
    }[event.event_type]


def describe_amendment(amendment: Amendment) -> Message:
    group = amendment.group_name
    name = amendment.name
    facts = amendment.facts or {}
    by = duration_of(amendment.seconds)
    is_more = by > timedelta()
    stage = inspection_name(amendment.inspection or BASELINE)
    match amendment.change:
        case AmendmentType.UNDO:
            return Message("amended.undone", what=_describe_undone(amendment))
        case AmendmentType.RETIME:
            what = _step_done(facts["action"], facts.get("chamber"))
            if is_more:
                return Message("amended.later", group=group, stage=stage, what=what, by=by)
            return Message("amended.earlier", group=group, stage=stage, what=what, by=-by)
        case AmendmentType.VOID if facts["quantity"]:
            return Message("amended.void-quantity", quantity=facts["quantity"], name=name, stage=stage)
        case AmendmentType.REASSIGN:
            other_stage = inspection_name(facts["other_inspection"])
            return Message("amended.reassigned", name=name, stage=stage, other=facts["other"], other_stage=other_stage)
        case AmendmentType.CLOCK if is_more:
            return Message("amended.clock-later", records=_records_since(facts["since"]), by=by)
        case AmendmentType.CLOCK:
            return Message("amended.clock-earlier", records=_records_since(facts["since"]), by=-by)
        case AmendmentType.ESTIMATE:
            return Message("amended.estimate", settings=[_setting(key, value) for key, value in facts.items()])
        case AmendmentType.ADD_GROUP:
            added = added_group(amendment)
            if added.reference:
                return Message("room.group-added", group=group, condition=added.condition_message)
            return Message("amended.group-added", group=group, condition=added.condition_message, chamber=added.chamber)
        case AmendmentType.TAKE_OVER:
            return Message("amended.taken-over", group=group, file=name, count=len(facts["ages_s"]), age=by)
        case AmendmentType.ROOM_LOG:
            first, last = (datetime.fromtimestamp(facts["samples"][end][0], UTC) for end in (0, -1))
            return Message("room.log-added", file=name, first=first, last=last)
        case AmendmentType.STORED_SEALS:
            return Message("amended.stored-seals", file=name, count=len(facts["rows"]))
        case AmendmentType.CORRECT if is_more:
            return Message("amended.aged-more", group=group, by=by, inspection=amendment.inspection)
    return {
        AmendmentType.ADD: Message("amended.added", group=group, age=abs(by)),
        AmendmentType.SKIP: Message("amended.skipped", group=group, age=name),
        AmendmentType.MERGE: Message("amended.merged", group=group, age=name),
        AmendmentType.END: Message("amended.ended", group=group),
        AmendmentType.MOVE: Message("amended.moved", group=group, chamber=name),
        AmendmentType.WITHDRAW: Message("amended.withdrawn", specimen=name),
        AmendmentType.EXCLUDE: Message("amended.excluded", specimen=name),
        AmendmentType.VOID: Message("amended.void", name=name, stage=stage),
        AmendmentType.CORRECT: Message("amended.aged-less", group=group, by=-by, inspection=amendment.inspection),
    }[amendment.change]


def _assumed_in_gap(gap: Event) -> Message:
    if gap.value is not None:
        return Message("event.gap-temperature", celsius=gap.value)
    return gap.details if gap.detail else Message("event.gap-cycles")


def _records_since(since: str | None) -> Message:
    if since:
        return Message("amended.records-after", since=datetime.fromisoformat(since))
    return Message("amended.all-records")


def _setting(key: str, value: object) -> Message:
    if value:
        return Message("amended.setting", key=key, value=str(value))
    return Message("amended.default-setting", key=key)


def _describe_undone(undo: Amendment) -> Message:
    facts = undo.facts or {}
    if "action" in facts:
        action = Action(facts["action"])
        inspection = undo.inspection or BASELINE
        chamber = facts.get("chamber", "")
        step = Step(at=undo.at, group_name=undo.group_name, inspection=inspection, action=action, chamber=chamber)
        return describe_action(step)
    if "amendment" in facts:
        fields = {**facts["amendment"], "change": AmendmentType(facts["amendment"]["change"])}
        return describe_action(replace(undo, **fields))
    if "remark" in facts:
        return _NOTES[NoteType(facts["remark"])]
    if facts["happening"] == EventType.FINISHED:
        return Message("action.finish")
    if facts["happening"] == EventType.AGEING_UNCERTAIN:
        return Message("action.uncertain-ageing", chamber=facts["chamber"])
    return _typed_temperature(facts["chamber"])


def _typed_temperature(chamber: str | None) -> Message:
    return Message("room.typed") if chamber == ROOM else Message("action.oven-reading", chamber=chamber)


def _describe_campaign_event(event: Event) -> Message | None:
    match event.event_type:
        case EventType.FINISHED:
            return Message("news.finished")
        case EventType.RUNNER_STARTED:
            return Message("news.runner-started")
        case EventType.CLOCK_STEPPED if (event.value or 0) > 0:
            return Message("news.clock-set-forward", by=duration_of(event.value))
        case EventType.CLOCK_STEPPED:
            return Message("news.clock-set-back", by=-duration_of(event.value))
    return None
