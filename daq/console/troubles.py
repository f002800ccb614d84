"""What an operator must be warned of."""

from daq.alarms.doubts import alarms_on
from daq.inspection.desk import Desk
from daq.store.kinds import Danger
from daq.store.presence import runner_is_alive
from daq.views import wording


def troubles_at(desk: Desk) -> list[str]:
    """The gravest first."""
    alarms = sorted(alarms_on(desk.timeline).values(), key=lambda alarm: alarm.acknowledged_by is not None)
    troubles = [f"{'Alarm, acknowledged' if a.acknowledged_by else 'ALARM'}: {a.raised.detail}" for a in alarms]
    alarmed = {alarm.raised.subject for alarm in alarms}
    troubles += [wording.news(fault) or "" for name, fault in desk.timeline.faults.items() if name not in alarmed]
    if (Danger.CLOCK, "clock") not in desk.timeline.alarms and (
        notice := wording.clock_notice(desk.campaign.clock.offset)
    ):
        troubles.insert(0, notice)
    if not (desk.timeline.finished_at or runner_is_alive(desk.campaign.store)):
        troubles.insert(0, "The runner is stopped: nothing is logged or opened. Start `sealbench run`.")
    return troubles
