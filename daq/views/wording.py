"""Steps, waits and events in the operator's words."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta

from config.quantities import format_duration
from daq.campaign.procedure import BASELINE, NextStep, rest_before
from daq.campaign.timeline import Timeline
from daq.inspection.prompts import Awaiting, Late, Measure, Prompt, ReadOven, Task, Wait
from daq.store.kinds import Action, AlarmChange, Change, Happening, Remark
from daq.store.records import AlarmRecord, Amendment, Event, Note, Reading, Record, Step
from daq.store.seconds import duration_of

CHANGE_NAMES = {"thickness": "set", "force": "retention"}

_TO_DO = {
    Action.CONDITION: "clamp for conditioning",
    Action.TAKE_OUT: "take out",
    Action.UNCLAMP: "unclamp",
    Action.CLAMP: "clamp",
    Action.PUT_IN: "put in",
    Action.PUT_AWAY: "put away",
}
_DONE = {
    Action.CONDITION: "clamped for conditioning",
    Action.TAKE_OUT: "taken out",
    Action.UNCLAMP: "unclamped",
    Action.CLAMP: "measured and clamped",
    Action.PUT_IN: "put in the chamber",
    Action.PUT_AWAY: "measured and put away",
    Action.READ: "load cells read",
}
_NOTED = {
    Remark.NOTE: "the note",
    Remark.OVERRIDE: "the keeping of a doubted value",
    Remark.HURRY: "the cutting short of a wait",
    Remark.ZERO: "the check of a gauge's zero",
    Remark.REFERENCE: "the check of a reference piece",
    Remark.ROOM: "the check of the room",
    Remark.LATE: "the reason for measuring late",
    Remark.OUT_OF_LINE: "the keeping of a group's doubted values",
}


def titled(text: str, simulated: bool) -> str:
    return f"[SIMULATED] {text}" if simulated else text


def local_time(moment: datetime) -> str:
    return moment.astimezone().strftime("%a %d %b %H:%M")


def local_date_and_time(moment: datetime) -> str:
    return moment.astimezone().strftime("%a %d %b %Y %H:%M")


def span(duration: timedelta) -> str:
    """To the nearest unit that matters at its size."""
    minutes = round(duration.total_seconds() / 60)
    if minutes >= 48 * 60:
        parts = zip(divmod(round(minutes / 60), 24), ("d", "h"), strict=True)
    else:
        parts = zip(divmod(minutes, 60), ("h", "min"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 min"


def inspection_name(inspection: int) -> str:
    return "baseline" if inspection == BASELINE else f"inspection {inspection}"


def instruction(timeline: Timeline, task: Task) -> str:
    plan = timeline.plan
    which = _specimens(plan.specimens_of(task.group), timeline.withdrawn)
    chamber = f'chamber "{task.group.chamber}" ({task.group.condition})'
    gap = f"the {plan.seal.spacer_mm:g} mm spacer"
    rest = rest_before(plan, task.inspection)

    def then(words: str, wait: timedelta) -> str:
        return f" {words} {format_duration(wait)}." if wait else ""

    return {
        Action.CONDITION: f"Label the specimens {which} and clamp them to {gap}."
        + then("They stay at room temperature for", plan.timing.conditioning),
        Action.TAKE_OUT: f"Take {which} out of {chamber}." + then("They cool, still clamped, for", plan.timing.cooling),
        Action.UNCLAMP: f"Unclamp {which}." + then("They rest for", rest),
        Action.CLAMP: f"Clamp {which} to {gap} again.",
        Action.PUT_IN: f"Put {which} into {chamber} and close the door.",
        Action.PUT_AWAY: f"That was this group's last inspection. Put {which} away.",
    }[task.action]


def _specimens(names: list[str], withdrawn: Collection[str]) -> str:
    left = [name for name in names if name not in withdrawn]
    if len(left) <= 1:
        return left[0] if left else "the empty fixture"
    missing = [name for name in names[names.index(left[0]) : names.index(left[-1])] if name in withdrawn]
    return f"{left[0]} to {left[-1]}" + (f" (without {', '.join(missing)})" if missing else "")


def figure(value: float, unit: str) -> str:
    """With the decimals of a usual gauge, and more only where the value has them."""
    decimals = 2 if unit == "mm" else 1
    return f"{value:.{decimals}f} {unit}" if value == round(value, decimals) else f"{value:.6g} {unit}"


def share(fraction: float) -> str:
    return f"{100 * fraction:z.1f} %"


def reading_name(reading: Reading) -> str:
    return f"{reading.specimen} {reading.quantity} point {reading.point}: {figure(reading.value, reading.unit)}"


def to_do(step: NextStep) -> str:
    if step.action is Action.READ:
        return "read the load cells"
    return f"measure, and {_TO_DO[step.action]}" if step.follows_measuring else _TO_DO[step.action]


def clock_notice(offset: timedelta) -> str | None:
    """What to say while the campaign's time is this far ahead of the computer's clock."""
    if not offset:
        return None
    return (
        f"The computer's clock is {span(abs(offset))} {'behind' if offset > timedelta() else 'ahead of'} the "
        "campaign's time, which goes on from its own records. If the clock is wrong, set it right. If it is right, "
        'run: sealbench amend clock --why "..."'
    )


def outlook(item: Prompt | Wait, now: datetime) -> str:
    """What a group is at, in a few words."""
    if isinstance(item, ReadOven):
        return f'NOW: {"set" if item.unset else "read"} oven "{item.chamber}"'
    if isinstance(item, Task):
        late = "" if item.step.follows_measuring else _lateness(item.step.due_at, now)
        return f"NOW: {_TO_DO[item.action]} ({inspection_name(item.inspection)}{late})"
    if not isinstance(item, Wait):
        late = _lateness(item.waiting_since, now) if isinstance(item, Measure | Late) else ""
        return f"NOW: measure ({inspection_name(item.inspection)}{late})"
    step, stage = item.step, inspection_name(item.step.inspection)
    if item.awaiting is Awaiting.COLLEAGUE:
        return "another operator has the last specimens"
    if item.awaiting is Awaiting.CHAMBER:
        return f'waits until chamber "{step.group.chamber}" is stable'
    if step.waits_for_turn:
        return f'waits for chamber "{step.group.chamber}"'
    if step.due_at is None or step.due_at <= now:
        if step.waits_for_link:
            return f"{stage} waits until its chamber answers again"
        return f"{stage} once the chamber has parked" if step.waits_for_cycles else f"{stage} waits for the runner"
    when = f"in {span(step.due_at - now)} ({local_time(step.due_at)})"
    if step.action is Action.OPEN:
        return f"{stage} {when}"
    if step.follows_measuring:
        return f"resting; measure {when}"
    return f"{'conditioning' if step.inspection == BASELINE else 'cooling'}; unclamp {when}"


def _lateness(due_at: datetime | None, now: datetime) -> str:
    return f", {span(now - due_at)} late" if due_at and now - due_at > timedelta(minutes=15) else ""


def deed(record: Step | Reading | Note | Amendment | Event) -> str:
    """What someone did, for saying what an undo takes back."""
    match record:
        case Reading():
            return reading_name(record)
        case Amendment():
            return f'the amendment "{amendment_news(record)}"'
        case Note():
            return f"{_NOTED[record.remark]}" + (f' "{record.text[:60]}"' if record.text else "")
        case Event():
            return f'the temperature typed for oven "{record.chamber}"'
    return f'the step "{news(record)}"'


def news(record: Record) -> str | None:
    """None for a record that only feeds a sum."""
    match record:
        case Step():
            stage = f"Group {record.group_name}, {inspection_name(record.inspection)}"
            return f"{stage} is due" if record.action is Action.OPEN else f"{stage}: {_DONE[record.action]}"
        case Event(chamber=None):
            return _campaign_news(record)
        case Event():
            return f'Chamber "{record.chamber}": {chamber_news(record)}'
        case AlarmRecord(change=AlarmChange.RAISED):
            return f"ALARM: {record.detail}"
        case AlarmRecord(change=AlarmChange.CLEARED | AlarmChange.ACKNOWLEDGED):
            by = f" by {record.operator}" if record.operator else ""
            return f"Alarm {record.change}{by}: {record.danger.replace('-', ' ')} ({record.subject})"
        case Amendment():
            return f"Amended by {record.operator}: {amendment_news(record)} ({record.reason})"
    return None


def chamber_news(event: Event) -> str:
    degrees, by = f"{event.value or 0:g} °C", f" by {event.operator}" if event.operator else ""
    cycles = f"{event.value or 0:g} cycle{'' if event.value == 1 else 's'}"
    assumed = (
        (event.detail or "only its program tells of its cycles") if event.value is None else f"{degrees} is assumed"
    )
    return {
        Happening.SETTING: f"setting {degrees}" + (f", since {event.detail}" if event.detail else ""),
        Happening.SET: f"set to {degrees} for group {event.group_name}",
        Happening.STABLE: f"stable for group {event.group_name}",
        Happening.UNSTABLE: f"left its tolerance, at {degrees}",
        Happening.STARTING_CYCLES: f"starting {cycles}",
        Happening.CYCLING: f"running {cycles}",
        Happening.CYCLES_ENDED: f"its profile has ended {event.detail or ''}".strip(),
        Happening.SHUT_DOWN: f"STOPPED{by}: {event.detail}",
        Happening.RELEASED: f"released{by} ({event.detail})",
        Happening.STANDBY: f"retired{by} ({event.detail})" if event.detail else f"in standby at {degrees}, and free",
        Happening.FAULT: f"FAULT: {event.detail}",
        Happening.FAULT_CLEARED: "works again",
        Happening.GAP: f"not logged for {span(event.at - (event.since or event.at))}; {assumed}",
        Happening.PAUSE_ASKED: f"pause asked for{by} ({event.detail})",
        Happening.RESUME_ASKED: f"resumption asked for{by} ({event.detail})",
        Happening.CHECK_ASKED: f"its records were restored from {event.detail}",
        Happening.DOUBTFUL: f"{event.detail}",
        Happening.REQUEST_MET: f"{event.detail}",
        Happening.IDENTIFIED: f"its controller is {event.detail or 'one that does not say what it is'}",
        Happening.IDENTITY_ACCEPTED: f"accepted as the right chamber{by} ({event.detail})",
        Happening.STOP_CONFIRMED: "it has confirmed the stop",
        Happening.STOP_UNCONFIRMED: f"the stop is NOT confirmed: {event.detail}",
        Happening.SENSOR_DOUBTED: f"its sensor is doubted from {local_time(event.since or event.at)}: {event.detail}",
        Happening.SENSOR_TRUSTED: "its sensor is believed again",
        Happening.SENSOR_TEST_BEGUN: f"its reading stands still, so it is set to {degrees} to see that follow",
        Happening.SENSOR_TEST_ENDED: "the test of its sensor is over",
    }[event.happening]


def amendment_news(amendment: Amendment) -> str:
    group, facts = f"group {amendment.group_name}", amendment.facts or {}
    by = duration_of(amendment.seconds)
    stage, later = inspection_name(amendment.inspection or BASELINE), by > timedelta()
    match amendment.change:
        case Change.UNDO:
            return f"{_undone(amendment)} is undone"
        case Change.RETIME:
            side = "later" if later else "earlier"
            return f"{group}, {stage}: {_DONE[Action(facts['action'])]} {span(abs(by))} {side} than was on record"
        case Change.VOID:
            readings = " ".join(filter(None, (facts["quantity"], "readings")))
            return f"the {readings} of {amendment.name} in its {stage} no longer count"
        case Change.REASSIGN:
            other = f"{facts['other']} ({inspection_name(facts['other_inspection'])})"
            return f"the readings of {amendment.name} ({stage}) and of {other} change places"
        case Change.CLOCK:
            since = facts["since"] and f"after {local_date_and_time(datetime.fromisoformat(facts['since']))}"
            moved = f"{span(abs(by))} {'later' if later else 'earlier'}"
            return f"the computer's clock is right, and all records {since or 'from the start'} are dated {moved}"
        case Change.ESTIMATE:
            return "the estimate takes " + ", ".join(
                f"{key} = {value or 'its default'}" for key, value in facts.items()
            )
    time = format_duration(abs(by))
    return {
        Change.ADD: f"{group} has an inspection added at {time}",
        Change.SKIP: f"{group} skips its inspection at {amendment.name}",
        Change.MERGE: f"{group} has its inspection at {amendment.name} merged into the late one before it",
        Change.END: f"{group} ends early",
        Change.MOVE: f'{group} moves to chamber "{amendment.name}" when it is next put in',
        Change.WITHDRAW: f"{amendment.name} is no longer measured; its readings so far count",
        Change.EXCLUDE: f"{amendment.name} is no longer measured, and is left out of the estimate",
        Change.CORRECT: f"{group} aged {time} {'more' if later else 'less'} before inspection {amendment.inspection}",
    }[amendment.change]


def _undone(undo: Amendment) -> str:
    facts = undo.facts or {}
    if "action" in facts:
        action, inspection = Action(facts["action"]), undo.inspection or BASELINE
        return deed(Step(at=undo.at, group_name=undo.group_name, inspection=inspection, action=action, chamber=""))
    if "amendment" in facts:
        return deed(replace(undo, **{**facts["amendment"], "change": Change(facts["amendment"]["change"])}))
    if "remark" in facts:
        return _NOTED[Remark(facts["remark"])]
    if facts["happening"] == Happening.FINISHED:
        return "the campaign's end"
    what = "doubt about" if facts["happening"] == Happening.DOUBTFUL else "temperature typed for"
    return f'the {what} oven "{facts["chamber"]}"'


def _campaign_news(event: Event) -> str | None:
    if event.happening is Happening.CLOCK_STEPPED:
        step = duration_of(event.value)
        way = "forward" if step > timedelta() else "back"
        return f"The computer's clock was set {way} by {format_duration(abs(step))}; ageing times allow for it"
    return {Happening.FINISHED: "The campaign is finished", Happening.RUNNER_STARTED: "The runner has started"}.get(
        event.happening
    )
