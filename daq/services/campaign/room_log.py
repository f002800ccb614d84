"""The room's temperatures from all their sources, and keeping the reference groups' exposure in step with them."""

from config.bench import ROOM
from daq.rules import room
from daq.rules.exposure import LoggedSample
from daq.rules.timeline import Timeline
from daq.services.campaign.campaign import Campaign
from daq.services.campaign.live_timeline import LiveTimeline
from daq.services.campaign.recount import logged_samples
from daq.store.records import Temperature
from daq.store.store import Store


def room_samples(store: Store, timeline: Timeline) -> list[LoggedSample]:
    """Gives the temperatures that count, in the order of time: the typed, the logged and the imported."""
    plan = timeline.plan
    typed = (
        LoggedSample(each.id, each.at, each.temperature_c, each.setpoint_c, None, each.humidity_percent)
        for each in typed_samples(store, timeline)
    )
    logged = (each for each in logged_samples(store, ROOM) if room.is_believed(plan, each.temperature_c))
    nominal_c = room.nominal_c(plan)
    imported = (each._replace(setpoint_c=nominal_c) for each in room.imported_samples(timeline))
    return sorted([*typed, *logged, *imported], key=lambda sample: sample.at)


def typed_samples(store: Store, timeline: Timeline) -> list[Temperature]:
    """Gives those that were not undone. An undo names the event that was stored with the sample."""
    standing = {(event.at, event.value) for event in timeline.room_readings}
    typed = store.where(Temperature, Temperature.chamber == ROOM, Temperature.operator.is_not(None))
    return [each for each in typed if (each.at, each.temperature_c) in standing]


def room_basis(timeline: LiveTimeline) -> object:
    """Gives what the exposure in the room rests on, but for the thermometer's log, which only grows."""
    stays = [(stay.began, stay.ended) for stay in timeline.stays_in[ROOM]]
    return timeline.reloads, stays, len(timeline.room_readings), len(room.imported_logs(timeline))


def recount_room(campaign: Campaign, timeline: LiveTimeline) -> object:
    """Restates the exposure of each stay in the room that needs it, and gives the basis of that. Safe to repeat."""
    while True:
        basis = room_basis(timeline)
        if not any(stay.ended for stay in timeline.stays_in[ROOM]):
            return basis
        # Summed outside the transaction, since years of a log take seconds.
        exposures = room.restatements(timeline, room_samples(campaign.store, timeline))
        if not exposures:
            return basis
        with campaign.recording(timeline) as (writer, _):
            if room_basis(timeline) != basis:
                continue
            writer.append(*exposures)
        timeline.refresh()
        return basis
