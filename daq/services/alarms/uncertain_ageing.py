"""The alarm for an uncertain ageing time. It is on whether or not a runner is there to raise it."""

from config.bench import ROOM
from daq.rules.timeline import Alarm, Timeline
from daq.store.kinds import AlarmChange, AlarmType
from daq.store.records import AlarmRecord
from daq.text.message import Message

_MOST_LISTED = 3


def describe_uncertain_ageing(timeline: Timeline, chamber: str) -> Message | None:
    """Gives the alarm's message, with the causes that are not yet acknowledged. Gives None if there are none."""
    events = timeline.uncertain_ageing.get(chamber)
    if not events:
        return None
    causes = [Message("alarm.uncertain-ageing-cause", at=each.at, why=each.details) for each in events[-_MOST_LISTED:]]
    if len(events) > _MOST_LISTED:
        causes.insert(0, Message("alarm.uncertain-ageing-earlier", count=len(events) - _MOST_LISTED))
    if chamber == ROOM:
        return Message("room.uncertain-ageing", causes=causes)
    return Message("alarm.uncertain-ageing", chamber=chamber, causes=causes)


def alarms_on(timeline: Timeline) -> dict[tuple[AlarmType, str], Alarm]:
    """Gives the alarms that are on: those on record, and any for uncertain ageing that no runner has yet raised."""
    alarms = dict(timeline.alarms)
    for chamber, events in timeline.uncertain_ageing.items():
        key = AlarmType.AGEING_UNCERTAIN, chamber
        alarm = alarms.get(key)
        message = describe_uncertain_ageing(timeline, chamber)
        if message and (alarm is None or alarm.acknowledged_by or events[-1].at > alarm.raised.at):
            at = max(event.at for event in events)
            alarms[key] = Alarm(
                AlarmRecord(at=at, alarm_type=key[0], subject=chamber, change=AlarmChange.RAISED, message=message)
            )
    return alarms
