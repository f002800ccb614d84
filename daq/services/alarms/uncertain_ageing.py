"""The alarm for an ageing time that is in doubt. It holds whether or not a runner is there to raise it."""

from daq.rules.timeline import Alarm, Timeline
from daq.store.kinds import AlarmChange, AlarmType
from daq.store.records import AlarmRecord
from daq.text import formats

_MOST_TOLD = 3


def doubt_in_words(timeline: Timeline, chamber: str) -> str | None:
    """Tells of every doubt about this chamber that has not been acknowledged."""
    doubts = timeline.uncertain_ageing.get(chamber)
    if not doubts:
        return None
    told = [f"{formats.local_time(doubt.at)}: {doubt.detail}." for doubt in doubts[-_MOST_TOLD:]]
    if len(doubts) > _MOST_TOLD:
        told.insert(0, f"The report lists {len(doubts) - _MOST_TOLD} earlier doubt(s).")
    cure = "If you know better, use `sealbench amend ageing`. Then acknowledge this."
    return f'Check the ageing time in chamber "{chamber}". {" ".join(told)} {cure}'


def alarms_on(timeline: Timeline) -> dict[tuple[AlarmType, str], Alarm]:
    """Those on record, and one for each doubt that no runner has yet raised."""
    alarms = dict(timeline.alarms)
    for chamber, doubts in timeline.uncertain_ageing.items():
        key = AlarmType.AGEING_UNCERTAIN, chamber
        alarm = alarms.get(key)
        detail = doubt_in_words(timeline, chamber)
        if detail and (alarm is None or alarm.acknowledged_by or doubts[-1].at > alarm.raised.at):
            at = max(doubt.at for doubt in doubts)
            alarms[key] = Alarm(
                AlarmRecord(at=at, alarm_type=key[0], subject=chamber, change=AlarmChange.RAISED, detail=detail)
            )
    return alarms
