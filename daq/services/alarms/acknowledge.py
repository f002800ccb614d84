"""Saying, on the record, that an alarm has been seen. It stays on until its cause is gone."""

from collections.abc import Collection
from dataclasses import replace

from daq.rules.same_message import record_says
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.campaign.campaign import Campaign
from daq.store.kinds import AlarmChange, AlarmType
from daq.text.message import Message


def acknowledge(campaign: Campaign, operator: str, shown: Collection[Message] | None = None) -> int:
    """Acknowledges the alarms that are on, and gives their number. With `shown`, only those with these messages."""
    timeline = campaign.timeline()
    with campaign.recording(timeline) as (writer, now):
        unseen = {key: alarm.raised for key, alarm in alarms_on(timeline).items() if alarm.acknowledged_by is None}
        if shown is not None:
            unseen = {key: raised for key, raised in unseen.items() if any(record_says(raised, m) for m in shown)}
        for key, raised in unseen.items():
            recorded = timeline.alarms.get(key)
            if recorded is None or recorded.raised is not raised:
                writer.append(replace(raised))
            writer.append(replace(raised, at=now, change=AlarmChange.ACKNOWLEDGED, operator=operator))
            # Uncertain ageing ends with being seen. Any other alarm is the runner's to clear, while there is one.
            if timeline.finished_at or (raised.alarm_type is AlarmType.AGEING_UNCERTAIN and recorded is None):
                writer.append(replace(raised, at=now, change=AlarmChange.CLEARED))
    return len(unseen)
