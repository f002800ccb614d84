"""What an operator asks of a chamber. The runner, which owns the port, finds it in the records and acts."""

from config.document import suggest
from config.errors import InputError
from daq.rules import procedure
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.chambers.identity import is_known_to_be_another
from daq.services.chambers.stop_signal import StopSignal
from daq.store.kinds import AlarmType, EventType
from daq.store.records import Event
from daq.text.message import Message


def ask_of_chamber(campaign: Campaign, name: str, event_type: EventType, operator: str, reason: str) -> Event:
    """Records an operator's request, and gives the record. Raises InputError if it cannot be met.

    `event_type` is RELEASED, SHUT_DOWN, STANDBY (to retire it), IDENTITY_ACCEPTED, PAUSE_ASKED or RESUME_ASKED.
    """
    timeline = campaign.timeline()
    tables = campaign.bench.chambers
    missing = name not in tables and name in procedure.chambers_needed(timeline)
    if name not in tables and not (missing and event_type is EventType.STANDBY):
        raise InputError(Message("chamber-request.unknown", chamber=name, suggestion=suggest(name, tables)))
    if not missing and tables[name].by_hand:
        if event_type is EventType.SHUT_DOWN:
            raise InputError(Message("chamber-request.stop-by-hand", chamber=name))
        raise InputError(Message("chamber-request.no-cable", chamber=name))
    with campaign.recording(timeline) as (writer, now):
        if refusal := _refusal(timeline, name, event_type, missing=missing):
            raise InputError(refusal)
        assigned_group = procedure.assigned_group(timeline, name)
        group_name = assigned_group.name if assigned_group else None
        event = Event(
            at=now, event_type=event_type, chamber=name, group_name=group_name, detail=reason, operator=operator
        )
        writer.append(event)
        if event_type is EventType.STANDBY and name in timeline.faults:
            writer.append(Event(at=now, event_type=EventType.FAULT_CLEARED, chamber=name, operator=operator))
        if event_type in (EventType.RELEASED, EventType.STANDBY):
            StopSignal(campaign.folder, name).clear()
    return event


def _refusal(timeline: Timeline, name: str, event_type: EventType, *, missing: bool) -> Message | None:
    """Says why the request cannot be met, if it cannot."""
    assigned_group = procedure.assigned_group(timeline, name)
    stopped = procedure.is_shut_down(timeline, name)
    out_of_order = stopped or missing or name in timeline.faults or name in timeline.sensor_doubts
    too_hot = (AlarmType.OVER_TEMPERATURE, name) in timeline.alarms
    cycling = procedure.phase_for(timeline, name, assigned_group) is EventType.CYCLING
    match event_type:
        case EventType.SHUT_DOWN if procedure.is_free(timeline, name):
            return Message("chamber-request.not-in-use", chamber=name)
        case EventType.IDENTITY_ACCEPTED if is_known_to_be_another(timeline, name):
            return Message("chamber-request.cables-swapped", chamber=name)
        case EventType.IDENTITY_ACCEPTED if (AlarmType.WRONG_CHAMBER, name) not in timeline.alarms:
            return Message("chamber-request.identity-not-in-doubt", chamber=name)
        case EventType.STANDBY if assigned_group:
            return Message("chamber-request.still-needed", chamber=name, group=assigned_group.name)
        case EventType.STANDBY if not out_of_order:
            return Message("chamber-request.in-order", chamber=name)
        case EventType.RELEASED if not stopped:
            return Message("chamber-request.not-stopped", chamber=name)
        case EventType.RELEASED if too_hot and name in timeline.faults:
            return Message("chamber-request.too-hot-then-silent", chamber=name)
        case EventType.RELEASED if too_hot:
            return Message("chamber-request.too-hot", chamber=name)
        case EventType.PAUSE_ASKED | EventType.RESUME_ASKED if not cycling:
            return Message("chamber-request.not-cycling", chamber=name)
    return None
