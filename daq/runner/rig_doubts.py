"""What a rig's readings and its past show to be wrong, where there is no operator to ask."""

from datetime import datetime

from daq.alarms.waits import TIME_TO_SETTLE
from daq.campaign.campaign import Campaign
from daq.campaign.exposure import doubt_about, matters_to
from daq.campaign.measurements import Measurements, Ring
from daq.campaign.procedure import BASELINE, NextStep
from daq.campaign.stay import Stay
from daq.campaign.timeline import Timeline
from daq.store.kinds import Danger, Happening
from daq.store.records import AlarmRecord, Event
from daq.views import wording

_RISE_SHARE = 0.03
_RISE_N = 1.0


def force_has_risen(measurements: Measurements, ring: Ring, force_n: float) -> tuple[str, int] | None:
    """A clamped ring only ever relaxes. Gives the objection, and the inspection that this contradicts."""
    earlier = {number: measurements.values.get(ring._replace(inspection=number)) for number in range(ring.inspection)}
    lowest_n, inspection = min(((value, n) for n, value in earlier.items() if value is not None), default=(force_n, 0))
    if force_n <= lowest_n * (1 + _RISE_SHARE) + _RISE_N:
        return None
    stage = wording.inspection_name(inspection)
    return f"{ring.specimen} shows more force than the {lowest_n:.1f} N of its {stage}", inspection


def doubts_at_baseline(campaign: Campaign, timeline: Timeline, step: NextStep, now: datetime) -> list[Event]:
    """Ageing time runs from the baseline, but the specimens are in the chamber before it."""
    chamber, rig = step.group.chamber, timeline.plan.rig
    if step.inspection != BASELINE or rig is None:
        return []
    store, began = campaign.store, timeline.turn_since.get(chamber, now)
    overheated = AlarmRecord.danger == Danger.OVER_TEMPERATURE, AlarmRecord.subject == chamber
    why = None
    if timeline.doubted_spans.get(chamber) or store.latest(AlarmRecord, *overheated):
        why = "it was too hot or its sensor was not believed"
    elif stable := store.where(Event, Event.chamber == chamber, Event.happening == Happening.STABLE):
        late = max(now - stable[0].at - rig.settling, stable[0].at - began - TIME_TO_SETTLE)
        slack_s = campaign.log_pace.longest_s
        if matters_to(timeline, Stay(step.group.name, BASELINE, chamber, now), late.total_seconds() - slack_s):
            why = f"it was heated for {wording.span(late)} longer than planned"
    return [doubt_about(chamber, now, f"{why} before the baseline, and that ageing is not counted")] if why else []
