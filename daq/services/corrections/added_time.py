"""Time that a correction adds to a stay. It was not checked as it passed, since the chamber seemed to be empty."""

from datetime import datetime

from config.bench import ROOM
from daq.rules.exposure import matters_to, uncertain_ageing_event
from daq.rules.stay import Stay
from daq.services.corrections.amend import Amender
from daq.store.kinds import EventType
from daq.store.records import Event, Temperature
from daq.text.message import Message

_DISTURBANCES = (
    *(EventType.SETTING, EventType.STANDBY, EventType.UNSTABLE, EventType.SHUT_DOWN),
    *(EventType.GAP, EventType.FAULT, EventType.SENSOR_DOUBTED),
)


def check_added_time(amender: Amender, stay: Stay, start: datetime, end: datetime) -> None:
    """Marks the ageing time as uncertain, unless the chamber was logged and steady from `start` to `end`."""
    campaign = amender.campaign
    timeline = amender.timeline
    name = stay.chamber
    table = campaign.bench.chambers.get(name)
    if name == ROOM or not matters_to(timeline, stay, (end - start).total_seconds()):
        return
    events = campaign.store.where(Event, Event.chamber == name, Event.event_type.in_(_DISTURBANCES))
    last = campaign.store.latest(Temperature, Temperature.chamber == name)
    longest_s = campaign.log_pace.longest_s
    is_logged = (table and table.by_hand) or (last and (end - last.at).total_seconds() <= longest_s)
    if not is_logged or any(start <= event.at and (event.since or event.at) <= end for event in events):
        why = Message("amend.time-added", added=end - start)
        amender.add(uncertain_ageing_event(name, amender.now, why))
