"""Repairing the ageing times in which release 0.1.0 counted a reading, or a date, that cannot have been true."""

from contextlib import suppress
from datetime import datetime

from daq.rules.exposure import uncertain_ageing_event
from daq.rules.plausibility import ChamberSample, Plausibility, SensorDoubt, sensor_event
from daq.rules.timeline import Timeline
from daq.rules.undone import undoing
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.recount import logged_samples
from daq.services.campaign.rescheduling import follow_corrections
from daq.store.kinds import PROGRAM, AmendmentType, EventType
from daq.store.records import Event, Exposure, Record
from daq.store.store import StoreError
from daq.text.message import Message

_SUSPECT_SURPLUS_S = 900.0  # in one record; that release wrote one as soon as 300 s had built up


def repair_old_damage(campaign: Campaign) -> None:
    """Checks the old log as a new one is checked, and marks the ageing times that it affects. Safe to repeat."""
    store = campaign.store
    if campaign.setup.plan.cycles or store.latest(Event, Event.event_type == EventType.CLOCK_CHECKED):
        return  # which is on record as soon as a later release has run the campaign
    suspect = store.where(Exposure, Exposure.doubted_s.is_(None), Exposure.surplus_s > _SUSPECT_SURPLUS_S)
    gaps = store.where(Event, Event.event_type == EventType.GAP)
    long_gaps = [gap for gap in gaps if gap.since and gap.at - gap.since > campaign.clock.longest_absence]
    if not (suspect or long_gaps):
        return
    timeline = campaign.timeline()
    chambers = {each.chamber for each in suspect} & campaign.bench.chambers.keys()
    found = {name: _doubted_spans(campaign, timeline, name) for name in chambers if name not in timeline.doubted_spans}
    if not (any(found.values()) or _uncertain_gaps(timeline, long_gaps, campaign.clock.now())):
        return
    with suppress(StoreError):  # on a full or read-only disk it still opens
        with campaign.recording(timeline) as (writer, now):
            for name, spans in found.items():
                if name not in timeline.doubted_spans:
                    writer.append(*_repair_records(timeline, name, spans, now))
            writer.append(*_uncertain_gaps(timeline, long_gaps, now))
        follow_corrections(campaign, timeline)


def _doubted_spans(campaign: Campaign, timeline: Timeline, chamber: str) -> list[tuple[SensorDoubt, datetime | None]]:
    """Returns each period in which the chamber's sensor is doubted, with its end, or None if it lasts."""
    plausibility = Plausibility(campaign.bench.chambers[chamber], timeline.plan)
    spans: list[tuple[SensorDoubt, datetime | None]] = []
    for sample in logged_samples(campaign.store, chamber):
        before = plausibility.doubt
        plausibility.weigh(
            ChamberSample(sample.at, sample.temperature_c, sample.setpoint_c, planned_c=sample.setpoint_c)
        )
        if plausibility.doubt and not before:
            spans.append((plausibility.doubt, None))
        elif before and not plausibility.doubt:
            spans[-1] = before, sample.at
    return spans


def _repair_records(
    timeline: Timeline, chamber: str, spans: list[tuple[SensorDoubt, datetime | None]], now: datetime
) -> list[Record]:
    records: list[Record] = []
    for doubt, until in spans:
        records.append(sensor_event(chamber, until or now, doubt))
        if until:
            records.append(sensor_event(chamber, until, None))
    stays = [s for s in timeline.stays_in[chamber] if any(s.overlaps(d.since, until or now) for d, until in spans)]
    if not stays:
        return records
    # Whoever took that time off by hand must not have it taken off twice.
    places = [(stay.group_name, stay.number + 1) for stay in stays]
    by_hand = [
        each
        for each in timeline.amendments
        if each.change is AmendmentType.CORRECT
        and (each.group_name, each.inspection) in places
        and (each.seconds or 0) < 0
    ]
    records += [undoing(each, now, PROGRAM, Message("campaign.stay-recounted")) for each in by_hand]
    why = Message("campaign.old-readings-left-out", why=spans[0][0].why)
    if by_hand:
        why = Message("campaign.manual-correction-undone", repair=why)
    return [*records, uncertain_ageing_event(chamber, now, why)]


def _uncertain_gaps(timeline: Timeline, gaps: list[Event], now: datetime) -> list[Event]:
    events = []
    for gap in gaps:
        assert gap.since and gap.chamber
        why = Message("campaign.old-long-gap", days=(gap.at - gap.since).days)
        is_recorded = any((each.chamber, each.message) == (gap.chamber, why) for each in timeline.all_uncertain_ageing)
        if not is_recorded and any(stay.overlaps(gap.since, gap.at) for stay in timeline.stays_in[gap.chamber]):
            events.append(uncertain_ageing_event(gap.chamber, now, why))
    return events
