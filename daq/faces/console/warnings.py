"""What an operator must be warned of."""

from dataclasses import dataclass

from daq.rules import descriptions
from daq.services.alarms.uncertain_ageing import alarms_on
from daq.services.inspection.recorder import InspectionRecorder
from daq.store.kinds import AlarmType
from daq.store.presence import runner_is_alive
from daq.text.message import Message


@dataclass(frozen=True)
class BenchWarning:
    """Something wrong that a console shows for as long as it lasts."""

    message: Message
    rings_bell: bool = False


def warnings_at(recorder: InspectionRecorder) -> list[BenchWarning]:
    """Lists what is wrong now, the most serious first."""
    timeline = recorder.timeline
    warnings = []
    if not (timeline.finished_at or runner_is_alive(recorder.campaign.store)):
        warnings.append(BenchWarning(Message("console.runner-stopped")))
    clock_notice = descriptions.clock_notice(recorder.campaign.clock.offset)
    if clock_notice and (AlarmType.CLOCK, "clock") not in timeline.alarms:
        warnings.append(BenchWarning(clock_notice))
    alarms = sorted(alarms_on(timeline).values(), key=lambda alarm: alarm.acknowledged_by is not None)
    for alarm in alarms:
        if alarm.acknowledged_by:
            warnings.append(BenchWarning(Message("console.alarm-acknowledged", what=alarm.raised.details)))
        else:
            warnings.append(BenchWarning(Message("console.alarm", what=alarm.raised.details), rings_bell=True))
    alarmed = {alarm.raised.subject for alarm in alarms}
    faults = (descriptions.describe_record(fault) for name, fault in timeline.faults.items() if name not in alarmed)
    return warnings + [BenchWarning(fault) for fault in faults if fault]
