"""Saying that the computer's clock is right, and the campaign's time therefore wrong."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise

from config.errors import InputError
from daq.rules.exposure import matters_to, uncertain_ageing_event
from daq.services.campaign.clock import CLOCK_SLACK, DOUBTED_START
from daq.services.corrections.amend import Amender
from daq.store.kinds import AmendmentType, EventType
from daq.store.records import Amendment, Event, Reading, Record, Step
from daq.store.redating import ClockCorrection
from daq.store.store import Store, record_kinds, select_last_ids
from daq.text.message import Message

FROM_THE_START = datetime.min.replace(tzinfo=UTC)


def correct_clock(amender: Amender, since: datetime | None = None) -> None:
    """Moves the campaign's time to the clock's, and with it the records that were made since the time went wrong.

    That was at `since`, or FROM_THE_START. Unless it is given, it is worked out from the breaks in the records.
    """
    store = amender.campaign.store
    by = -amender.campaign.clock.offset
    if abs(by) < CLOCK_SLACK:
        raise InputError(Message("amend.clock-agrees"))
    is_guess = since is None
    if is_guess:
        since = _went_wrong_at(amender, by)
    elif since is FROM_THE_START:
        since = None
    if since and by < timedelta() and any(since < at <= since - by - CLOCK_SLACK for at in _moments(store)):
        raise InputError(Message("amend.no-break", length=-by))
    stays = [
        stay for stays in amender.timeline.stays.values() for stay in stays if since and stay.overlaps(since, since)
    ]
    correction = ClockCorrection(by, since, _last_ids(amender))
    at = amender.now + by
    amender.add(
        Amendment(
            at=at,
            change=AmendmentType.CLOCK,
            group_name="",
            seconds=by.total_seconds(),
            facts=correction.facts | {"stays": [[stay.group_name, stay.number] for stay in stays]},
            operator=amender.operator,
            reason=amender.reason,
        )
    )
    amender.add(Event(at=at, event_type=EventType.CLOCK_CHECKED, value=0.0))

    why = Message("amend.clock-adds", by=by) if by > timedelta() else Message("amend.clock-takes-off", by=-by)
    if since is None and is_guess and (restart := _last_restart(store)):
        why = Message("amend.clock-wrong-from-start", by=abs(by))
        stays = [stay for stays in amender.timeline.stays.values() for stay in stays if stay.began <= restart]
    uncertain = [stay.chamber for stay in stays if matters_to(amender.timeline, stay, abs(by.total_seconds()))]
    for chamber in dict.fromkeys(uncertain):
        amender.add(uncertain_ageing_event(chamber, at, why))


def doubted_start(store: Store) -> Event | None:
    """Returns the start at which the clock was not believed, unless the campaign has agreed with it since."""
    checks = Event.event_type == EventType.CLOCK_CHECKED
    agreed = store.latest(Event, checks, Event.value == 0)
    return store.latest(Event, checks, Event.detail == DOUBTED_START, Event.id > (agreed.id if agreed else 0))


def _went_wrong_at(amender: Amender, by: timedelta) -> datetime | None:
    store = amender.campaign.store
    clock = amender.campaign.clock
    if by > timedelta():  # time is missing
        if clock.doubted_start:
            return clock.resumed_from
        start = doubted_start(store)
        return start.since if start else None
    # Too much time has passed, which only a break in the records at least that long can have let in.
    breaks = store.where(
        Event, Event.event_type.in_((EventType.GAP, EventType.CLOCK_CHECKED)), Event.since.is_not(None)
    )
    moments = _moments(store)
    for event in reversed(breaks):
        assert event.since
        inside = [event.since, *(at for at in moments if event.since < at < event.at), event.at]
        for start_at, end_at in reversed(list(pairwise(inside))):
            if end_at - start_at >= -by - CLOCK_SLACK:
                return max(start_at, end_at + by)
    return None


def _moments(store: Store) -> list[datetime]:
    """Returns the times of all steps, readings and events, in order."""
    kinds: list[type[Record]] = [Step, Reading, Event]
    return sorted(record.at for kind in kinds for record in store.where(kind))


def _last_restart(store: Store) -> datetime | None:
    start = store.latest(Event, Event.event_type == EventType.CLOCK_CHECKED, Event.since.is_not(None))
    return start.since if start else None


def _last_ids(amender: Amender) -> dict[str, int]:
    """Returns each table's last id, from inside the transaction, which may hold records already."""
    kinds = record_kinds()
    last_ids = amender.writer.connection.execute(select_last_ids(*kinds)).one()
    return {kind.__tablename__: last_id or 0 for kind, last_id in zip(kinds, last_ids, strict=True)}
