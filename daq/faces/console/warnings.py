"""What an operator must be warned of."""

from daq.rules import descriptions
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.inspection.recorder import InspectionRecorder
from daq.store.kinds import AlarmType
from daq.store.presence import runner_is_alive


def warnings_at(recorder: InspectionRecorder) -> list[str]:
    """The gravest first."""
    alarms = sorted(alarms_on(recorder.timeline).values(), key=lambda alarm: alarm.acknowledged_by is not None)
    troubles = [f"{'Alarm, acknowledged' if a.acknowledged_by else 'ALARM'}: {a.raised.detail}" for a in alarms]
    alarmed = {alarm.raised.subject for alarm in alarms}
    troubles += [
        str(descriptions.describe_record(fault))
        for name, fault in recorder.timeline.faults.items()
        if name not in alarmed
    ]
    if (AlarmType.CLOCK, "clock") not in recorder.timeline.alarms and (
        notice := descriptions.clock_notice(recorder.campaign.clock.offset)
    ):
        troubles.insert(0, str(notice))
    if not (recorder.timeline.finished_at or runner_is_alive(recorder.campaign.store)):
        troubles.insert(0, "The runner is stopped: nothing is logged or opened. Start `sealbench run`.")
    return troubles
