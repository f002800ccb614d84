"""What an operator asks of a chamber. The runner, which owns the port, finds it in the records and acts."""

from config.document import suggest
from config.errors import InputError
from daq.campaign import procedure
from daq.campaign.campaign import Campaign
from daq.campaign.identity import is_known_to_be_another
from daq.campaign.stop_signal import StopSignal
from daq.campaign.timeline import Timeline
from daq.store.kinds import Danger, Happening
from daq.store.records import Event


def ask_of_chamber(campaign: Campaign, name: str, happening: Happening, operator: str, reason: str) -> Event:
    """`happening` is RELEASED, SHUT_DOWN, STANDBY (to retire it), IDENTITY_ACCEPTED, PAUSE_ASKED or RESUME_ASKED."""
    timeline, tables = campaign.timeline(), campaign.bench.chambers
    missing = name not in tables and name in procedure.chambers_needed(timeline)
    if name not in tables and not (missing and happening is Happening.STANDBY):
        raise InputError(f'There is no chamber "{name}" on the bench; {suggest(name, tables)}')
    if not missing and tables[name].by_hand:
        cure = "Switch it off by hand" if happening is Happening.SHUT_DOWN else "The console asks for what it needs"
        raise InputError(f'Chamber "{name}" has no cable. {cure}.')
    with campaign.recording(timeline) as (writer, now):
        if why_not := _obstacle(timeline, name, happening, missing=missing):
            raise InputError(f'Chamber "{name}" {why_not}.')
        tenant = procedure.tenant(timeline, name)
        group_name = tenant.name if tenant else None
        event = Event(
            at=now, happening=happening, chamber=name, group_name=group_name, detail=reason, operator=operator
        )
        writer.append(event)
        if happening is Happening.STANDBY and name in timeline.faults:
            writer.append(Event(at=now, happening=Happening.FAULT_CLEARED, chamber=name, operator=operator))
        if happening in (Happening.RELEASED, Happening.STANDBY):
            StopSignal(campaign.folder, name).clear()
    return event


def _obstacle(timeline: Timeline, name: str, happening: Happening, *, missing: bool) -> str | None:
    tenant, stopped = procedure.tenant(timeline, name), procedure.is_shut_down(timeline, name)
    match happening:
        case Happening.SHUT_DOWN:
            return "is not in use by this campaign" if procedure.is_free(timeline, name) else None
        case Happening.IDENTITY_ACCEPTED if is_known_to_be_another(timeline, name):
            return "has its cable on another chamber of this campaign. Mend the cables, or the ports in bench.toml"
        case Happening.IDENTITY_ACCEPTED:
            return None if (Danger.WRONG_CHAMBER, name) in timeline.alarms else "is not in doubt"
        case Happening.STANDBY if tenant:
            return f"is still needed by group {tenant.name}. Move or end that with `sealbench amend` first"
        case Happening.STANDBY:
            out_of_order = stopped or missing or name in timeline.faults or name in timeline.sensor_doubts
            return None if out_of_order else "is in order, and goes to standby by itself"
        case Happening.RELEASED if not stopped:
            return "has not been stopped, so there is nothing to release"
        case Happening.RELEASED if (Danger.OVER_TEMPERATURE, name) in timeline.alarms:
            seen = "was too hot, and has not answered since" if name in timeline.faults else "is still too hot"
            return f"{seen}. Release it when the runner has seen it cool down"
        case Happening.RELEASED:
            return None
    cycling = procedure.phase_for(timeline, name, tenant) is Happening.CYCLING
    return None if cycling else "is not cycling, so there is nothing to pause or resume"
