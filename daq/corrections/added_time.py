"""Time that a correction adds to a stay. Nobody weighed it as it passed, since the chamber seemed to be empty."""

from datetime import datetime

from daq.campaign.amend import Amender
from daq.campaign.exposure import doubt_about, matters_to
from daq.campaign.stay import Stay
from daq.store.kinds import Happening
from daq.store.records import Event, Temperature
from daq.views import wording

_UPSETS = (
    *(Happening.SETTING, Happening.STANDBY, Happening.UNSTABLE, Happening.SHUT_DOWN),
    *(Happening.GAP, Happening.FAULT, Happening.SENSOR_DOUBTED),
)


def weigh_added_time(amender: Amender, stay: Stay, start: datetime, end: datetime) -> None:
    """Adds a doubt, unless the chamber was watched and steady all through it."""
    campaign, timeline, name = amender.campaign, amender.timeline, stay.chamber
    table = campaign.bench.chambers.get(name)
    if not matters_to(timeline, stay, (end - start).total_seconds()):
        return
    events = campaign.store.where(Event, Event.chamber == name, Event.happening.in_(_UPSETS))
    last = campaign.store.latest(Temperature, Temperature.chamber == name)
    longest_s = campaign.log_pace.longest_s
    is_logged = (table and table.by_hand) or (last and (end - last.at).total_seconds() <= longest_s)
    if not is_logged or any(start <= event.at and (event.since or event.at) <= end for event in events):
        why = f"a correction adds {wording.span(end - start)} in which it was not logged, or not steady, throughout"
        amender.add(doubt_about(name, amender.now, why))
