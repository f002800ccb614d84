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


def ask_of_chamber(campaign: Campaign, name: str, event_type: EventType, operator: str, reason: str) -> Event:
    """`happening` is RELEASED, SHUT_DOWN, STANDBY (to retire it), IDENTITY_ACCEPTED, PAUSE_ASKED or RESUME_ASKED."""
    timeline = campaign.timeline()
    tables = campaign.bench.chambers
    missing = name not in tables and name in procedure.chambers_needed(timeline)
    if name not in tables and not (missing and event_type is EventType.STANDBY):
        raise InputError(f'There is no chamber "{name}" on the bench; {suggest(name, tables)}')
    if not missing and tables[name].by_hand:
        cure = "Switch it off by hand" if event_type is EventType.SHUT_DOWN else "The console asks for what it needs"
        raise InputError(f'Chamber "{name}" has no cable. {cure}.')
    with campaign.recording(timeline) as (writer, now):
        if why_not := _obstacle(timeline, name, event_type, missing=missing):
            raise InputError(f'Chamber "{name}" {why_not}.')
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


def _obstacle(timeline: Timeline, name: str, event_type: EventType, *, missing: bool) -> str | None:
    assigned_group = procedure.assigned_group(timeline, name)
    stopped = procedure.is_shut_down(timeline, name)
    match event_type:
        case EventType.SHUT_DOWN:
            return "is not in use by this campaign" if procedure.is_free(timeline, name) else None
        case EventType.IDENTITY_ACCEPTED if is_known_to_be_another(timeline, name):
            return "has its cable on another chamber of this campaign. Mend the cables, or the ports in bench.toml"
        case EventType.IDENTITY_ACCEPTED:
            return None if (AlarmType.WRONG_CHAMBER, name) in timeline.alarms else "is not in doubt"
        case EventType.STANDBY if assigned_group:
            return f"is still needed by group {assigned_group.name}. Move or end that with `sealbench amend` first"
        case EventType.STANDBY:
            out_of_order = stopped or missing or name in timeline.faults or name in timeline.sensor_doubts
            return None if out_of_order else "is in order, and goes to standby by itself"
        case EventType.RELEASED if not stopped:
            return "has not been stopped, so there is nothing to release"
        case EventType.RELEASED if (AlarmType.OVER_TEMPERATURE, name) in timeline.alarms:
            seen = "was too hot, and has not answered since" if name in timeline.faults else "is still too hot"
            return f"{seen}. Release it when the runner has seen it cool down"
        case EventType.RELEASED:
            return None
    cycling = procedure.phase_for(timeline, name, assigned_group) is EventType.CYCLING
    return None if cycling else "is not cycling, so there is nothing to pause or resume"
