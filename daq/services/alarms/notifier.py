"""Which notifications are sent, and when."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from daq.rules import descriptions, procedure
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.timeline import Timeline
from daq.services.alarms.channels import Notification
from daq.services.alarms.outbox import Outbox
from daq.services.campaign.campaign import Campaign
from daq.store.kinds import Action, AlarmChange
from daq.store.records import AlarmRecord
from daq.text.message import Message

_WORTH_SENDING_FOR = timedelta(days=1)  # an alarm that is over, and was not delivered before a restart


class Notifier:
    """Queues notifications of alarms, due inspections and the end.

    A notification's key follows from the records, so each is sent once however often the runner is started.
    """

    def __init__(self, campaign: Campaign, timeline: Timeline, outbox: Outbox) -> None:
        self._campaign = campaign
        self._timeline = timeline
        self._outbox = outbox
        recent = campaign.store.where(
            AlarmRecord,
            AlarmRecord.at > campaign.clock.now() - _WORTH_SENDING_FOR,
            AlarmRecord.change.in_((AlarmChange.RAISED, AlarmChange.CLEARED)),
        )
        for record in (*recent, *(alarm.raised for alarm in timeline.alarms.values())):
            self.announce_alarm(record)

    def announce_alarm(self, record: AlarmRecord) -> None:
        name = descriptions.ALARM_NAMES[record.alarm_type]
        is_raised = record.change is AlarmChange.RAISED
        if is_raised:
            title = Message("notification.raised-title", alarm=name, subject=record.subject)
            body = Message("notification.raised", what=record.details, at=record.at)
        else:
            title = Message("notification.cleared-title", alarm=name, subject=record.subject)
            body = Message("notification.cleared", what=record.details, at=record.at)
        self._outbox.queue(_alarm_key(record), self._notification(title, body, urgent=is_raised))

    def has_undelivered_alarm(self, alarms: Iterable[AlarmRecord]) -> bool:
        """Tells whether one of these has reached no channel, and nobody has acknowledged it."""
        for raised in alarms:
            recorded = self._timeline.alarms.get((raised.alarm_type, raised.subject))
            if not (self._outbox.has_delivered(_alarm_key(raised)) or (recorded and recorded.acknowledged_by)):
                return True
        return False

    def remind(self, now: datetime) -> None:
        """Announces each inspection that is due, or soon will be."""
        if self._timeline.plan.rig:
            return
        ahead = self._campaign.bench.notify.remind_before
        for step in procedure.next_steps(self._timeline):
            group = step.group
            stage = descriptions.inspection_name(step.inspection)
            if self._timeline.last_step(group.name)[1] is Action.OPEN:
                title = Message("notification.due-title", group=group.name, stage=stage)
                self._announce_step("due", step, title, Message("notification.due"))
            elif step.action is Action.OPEN and step.due_at and now < step.due_at <= now + ahead:
                title = Message("notification.reminder-title", group=group.name, stage=stage)
                body = Message("notification.reminder", at=step.due_at, wait=step.due_at - now, chamber=group.chamber)
                if group.reference:
                    body = Message("room.reminder", at=step.due_at, wait=step.due_at - now)
                self._announce_step("reminder", step, title, body)

    def announce_the_end(self) -> None:
        notification = self._notification(Message("notification.finished-title"), Message("notification.finished"))
        self._outbox.queue("finished", notification)

    def _announce_step(self, kind: str, step: NextStep, title: Message, body: Message) -> None:
        # An amendment can give an inspection's number to another, and the former key has only that number.
        is_amended = step.group.name in self._timeline.amended_at
        former_key = None if is_amended else _step_key_of_0_1_0(kind, step)
        self._outbox.queue(_step_key(kind, step), self._notification(title, body), former_key)

    def _notification(self, title: Message, body: Message, *, urgent: bool = False) -> Notification:
        return Notification(self._timeline.plan.name, self._campaign.simulated, title, body, urgent)


def _alarm_key(record: AlarmRecord) -> str:
    return f"{record.change} {record.alarm_type} {record.subject} {record.at.timestamp():.3f}"


def _step_key(kind: str, step: NextStep) -> str:
    age = [timedelta(), *step.group.inspections][step.inspection]
    return f"{kind} {step.group.name} {step.inspection} {age.total_seconds():.0f}"


def _step_key_of_0_1_0(kind: str, step: NextStep) -> str:
    """Gives the key under which release 0.1.0 recorded the same delivery."""
    stage = "baseline" if step.inspection == BASELINE else f"inspection {step.inspection}"
    return f"{kind} group {step.group.name}, {stage}"
