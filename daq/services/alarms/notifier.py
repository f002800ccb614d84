"""What people are told, and when."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from daq.rules import descriptions, procedure
from daq.rules.timeline import Timeline
from daq.services.alarms.outbox import Notification, Outbox
from daq.services.campaign.campaign import Campaign
from daq.store.kinds import Action, AlarmChange
from daq.store.records import AlarmRecord
from daq.text import formats

_STILL_NEWS = timedelta(days=1)


class Notifier:
    """A message's key follows from the records, so each is sent once however often the runner is started."""

    def __init__(self, campaign: Campaign, timeline: Timeline, outbox: Outbox) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._outbox = outbox
        news = AlarmRecord.change.in_((AlarmChange.RAISED, AlarmChange.CLEARED))
        recent = AlarmRecord.at > campaign.clock.now() - _STILL_NEWS, news
        for record in (*campaign.store.where(AlarmRecord, *recent), *(a.raised for a in timeline.alarms.values())):
            self.announce_alarm(record)

    def announce_alarm(self, record: AlarmRecord) -> None:
        key = _key_of(record)
        what = f"{record.alarm_type.replace('-', ' ')} ({record.subject})"
        when = formats.local_date_and_time(record.at)
        if record.change is AlarmChange.RAISED:
            self._send(key, f"ALARM: {what}", f"{record.detail}\nRaised {when}.", urgent=True)
        else:
            self._send(key, f"cleared: {what}", f"Cleared {when}. The alarm was: {record.detail}")

    def has_untold_alarm(self, alarms: Iterable[AlarmRecord]) -> bool:
        """Whether one of these has reached no channel, and nobody has acknowledged it."""
        for raised in alarms:
            seen = self._timeline.alarms.get((raised.alarm_type, raised.subject))
            if not (self._outbox.has_delivered(_key_of(raised)) or (seen and seen.acknowledged_by)):
                return True
        return False

    def remind(self, now: datetime) -> None:
        if self._timeline.plan.rig:
            return
        ahead = self._campaign.bench.notify.remind_before
        for step in procedure.next_steps(self._timeline):
            stage = f"group {step.group.name}, {descriptions.inspection_name(step.inspection)}"
            # By its age too, since an amendment can give its number to another inspection.
            key = f"{stage} at {[timedelta(), *step.group.inspections][step.inspection].total_seconds():.0f} s"
            if step.action in (Action.CONDITION, Action.TAKE_OUT):
                self._send(f"due {key}", f"{stage} is due", "Open `sealbench console` to begin.")
            elif step.action is Action.OPEN and step.due_at and now < step.due_at <= now + ahead:
                when = f"{formats.local_date_and_time(step.due_at)}, in {formats.span(step.due_at - now)}"
                self._send(f"reminder {key}", f"reminder: {stage}", f'Due {when}. Chamber "{step.group.chamber}".')

    def announce_the_end(self) -> None:
        self._send("finished", "finished", "Every inspection is done. `sealbench report` writes the report.")

    def _send(self, key: str, title: str, body: str, *, urgent: bool = False) -> None:
        name = formats.titled(self._timeline.plan.name, self._campaign.simulated)
        self._outbox.send(Notification(key, f"{name}: {title}", body, urgent))


def _key_of(record: AlarmRecord) -> str:
    return f"{record.change} {record.alarm_type} {record.subject} {record.at.timestamp():.3f}"
