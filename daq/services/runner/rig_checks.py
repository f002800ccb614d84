"""What a rig's readings and its past show to be wrong, where there is no operator to ask."""

from datetime import datetime
from typing import NamedTuple

from daq.rules import descriptions
from daq.rules.exposure import matters_to, uncertain_ageing_event
from daq.rules.procedure import BASELINE, NextStep
from daq.rules.results import MeasurementKey
from daq.rules.stay import Stay
from daq.rules.timeline import Timeline
from daq.services.alarms.waits import TIME_TO_SETTLE
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.measurements import Measurements
from daq.store.kinds import AlarmType, EventType
from daq.store.records import AlarmRecord, Event
from daq.text.message import Message

_RISE_SHARE = 0.03
_RISE_N = 1.0


class RisenForce(NamedTuple):
    """A force that is higher than it was at an earlier inspection."""

    why: Message
    above_inspection: int


def force_has_risen(measurements: Measurements, key: MeasurementKey, force_n: float) -> RisenForce | None:
    """Finds a force that is clearly above the specimen's lowest so far. A clamped ring only ever relaxes."""
    earlier = {number: measurements.values.get(key._replace(inspection=number)) for number in range(key.inspection)}
    lowest_n, inspection = min(((value, n) for n, value in earlier.items() if value is not None), default=(force_n, 0))
    if force_n <= lowest_n * (1 + _RISE_SHARE) + _RISE_N:
        return None
    stage = descriptions.inspection_name(inspection)
    return RisenForce(Message("runner.force-risen", specimen=key.specimen, force_n=lowest_n, stage=stage), inspection)


def uncertainties_at_baseline(campaign: Campaign, timeline: Timeline, step: NextStep, now: datetime) -> list[Event]:
    """Makes a record of uncertain ageing if the specimens had unplanned heat before their time began to count."""
    chamber = step.group.chamber
    rig = timeline.plan.rig
    if step.inspection != BASELINE or rig is None:
        return []
    store = campaign.store
    began = timeline.turn_since.get(chamber, now)
    overheated = AlarmRecord.alarm_type == AlarmType.OVER_TEMPERATURE, AlarmRecord.subject == chamber
    why = None
    if timeline.doubted_spans.get(chamber) or store.latest(AlarmRecord, *overheated):
        why = Message("uncertain-time.too-hot-before-baseline")
    elif stable := store.where(Event, Event.chamber == chamber, Event.event_type == EventType.STABLE):
        late = max(now - stable[0].at - rig.settling, stable[0].at - began - TIME_TO_SETTLE)
        slack_s = campaign.log_pace.longest_s
        if matters_to(timeline, Stay(step.group.name, BASELINE, chamber, now), late.total_seconds() - slack_s):
            why = Message("uncertain-time.heated-before-baseline", extra=late)
    return [uncertain_ageing_event(chamber, now, why)] if why else []
