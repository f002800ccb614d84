"""Counting a stay's exposure again from the log, after its times or its sensor have been corrected."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from sqlalchemy import select

from config.bench import ROOM
from daq.rules.exposure import ExposureMeter, LoggedSample
from daq.rules.stay import Stay
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.store.records import Exposure, Temperature
from daq.store.store import Store


def logged_samples(store: Store, chamber: str, from_id: int = 0) -> Iterator[LoggedSample]:
    """Yields the runner's samples of a chamber, in order and with their true times."""
    columns = select(*(getattr(Temperature, name) for name in LoggedSample._fields))
    ours = columns.where(Temperature.chamber == chamber, Temperature.operator.is_(None), Temperature.id >= from_id)
    for sample in map(LoggedSample._make, store.stream(ours.order_by(Temperature.id))):
        yield sample._replace(at=store.redating.true_time(Temperature, sample.id, sample.at))


def needs_recount(timeline: LiveTimeline, chamber: str) -> bool:
    """Whether a correction has outdated a stay in this chamber. The room has `recount_room` instead."""
    is_summed = chamber != ROOM and not timeline.plan.cycles
    return is_summed and any(stay.needs_recount for stay in timeline.stays_in[chamber])


def recount(campaign: Campaign, timeline: LiveTimeline, chamber: str) -> None:
    """Restates the exposure of each stay in this chamber that a correction has outdated. Safe to repeat."""
    if not needs_recount(timeline, chamber):
        return
    with campaign.recording(timeline) as (writer, now):
        if needs_recount(timeline, chamber):
            writer.append(*_restatements(campaign, timeline, chamber, now))
    timeline.refresh()


def _restatements(campaign: Campaign, timeline: LiveTimeline, chamber: str, now: datetime) -> list[Exposure]:
    store = campaign.store
    recorded = store.where(Exposure, Exposure.chamber == chamber)
    # The runner goes on from the last of these records, so whatever it has not yet recorded is restated too.
    recorded_until = recorded[-1].at if recorded else None
    stays = [stay for stay in timeline.stays_in[chamber] if stay.needs_recount or _is_after(stay, recorded_until)]
    start = min(stay.began for stay in stays)
    from_id = max((each.last_temperature_id for each in recorded if each.at <= start), default=0)

    meter = ExposureMeter(timeline, chamber, campaign.log_pace)
    for earlier, later in pairwise(logged_samples(store, chamber, from_id)):
        meter.add(earlier, later, stays)
    last = store.latest(Temperature, Temperature.chamber == chamber, Temperature.operator.is_(None))
    sums = {(each.group_name, each.stay): each for each in meter.take(last)} if last else {}
    nothing = Exposure(
        at=last.at if last else now,
        chamber=chamber,
        group_name="",
        stay=0,
        surplus_s=0.0,
        logged_s=0.0,
        doubted_s=0.0,
        last_temperature_id=last.id if last else 0,
    )
    return [
        replace(
            sums.get((stay.group_name, stay.number), nothing),
            group_name=stay.group_name,
            stay=stay.number,
            restates=stay.corrections,
        )
        for stay in stays
    ]


def _is_after(stay: Stay, moment: datetime | None) -> bool:
    return moment is None or stay.ended is None or stay.ended > moment
