"""Warnings about how a campaign went, which the readings alone cannot show."""

from analysis import Caution
from config.group import Group
from daq.rules.ageing import age_at, humidity_until
from daq.rules.cycles import shortfalls
from daq.rules.stay import Stay
from daq.rules.stored_seals import stored_results
from daq.rules.timeline import Timeline
from daq.services.estimation.room_warnings import room_cautions
from daq.store.kinds import AFTER_MEASURING, AmendmentType, NoteType
from daq.text.message import Message

_SIGNIFICANT_SHARE = 0.05  # of a group's time
_MOST_NAMED = 5


def exposure_cautions(timeline: Timeline) -> list[Caution]:
    """Gives the warnings about gaps, excursions, missed cycles, and readings that were questioned or left out."""
    cautions = []
    if unlogged := [group.name for group in timeline.plan.oven_groups if _was_never_logged(timeline, group)]:
        message = Message("estimation.never-logged", groups=unlogged, count=len(unlogged))
        cautions.append(Caution.of("exposure-assumed", message))
    for group in timeline.plan.oven_groups:
        if stays := [stay for stay in timeline.stays[group.name] if stay.ended]:
            cautions += _of_cycles(timeline, group, stays) if group.cycle else _of_time(timeline, group, stays)
            cautions += _of_humidity(timeline, group, stays) if group.humidity else []
    cautions += room_cautions(timeline)
    if chambers := _chambers_of_uncertain_ageing(timeline):
        cautions.append(Caution.of("ageing-doubted", Message("estimation.ageing-uncertain", chambers=chambers)))
    if places := _explained_places(timeline, NoteType.LATE):
        cautions.append(Caution.of("measured-late", Message("estimation.measured-late", places=places)))
    if places := _explained_places(timeline, NoteType.OUT_OF_LINE):
        cautions.append(Caution.of("out-of-line", Message("estimation.out-of-line", places=places)))
    if places := _voided_places(timeline):
        cautions.append(Caution.of("voided", Message("estimation.voided", places=places)))
    if timeline.imported:
        cautions.append(
            Caution.of(
                "imported", Message("estimation.imported", groups=list(timeline.imported), count=len(timeline.imported))
            )
        )
    if stored_results(timeline):
        tolerance_k = timeline.plan.stability.tolerance_k
        cautions.append(Caution.of("stored-seals", Message("estimation.stored-seals", tolerance_k=tolerance_k)))
    cautions += _of_imported_tables(timeline)
    excluded = [name for name, amendment in timeline.withdrawn.items() if amendment.change is AmendmentType.EXCLUDE]
    if excluded:
        cautions.append(Caution.of("excluded", Message("estimation.excluded", specimens=excluded)))
    return cautions


def _of_imported_tables(timeline: Timeline) -> list[Caution]:
    """Gives again what was warned of when each table was imported."""
    kept = (each for amendment in timeline.amendments for each in (amendment.facts or {}).get("warnings", ()))
    messages = dict.fromkeys((code, Message.from_data(data)) for code, data in kept)
    return [Caution.of(code, message) for code, message in messages if message]


def _was_never_logged(timeline: Timeline, group: Group) -> bool:
    """Whether it has aged at a constant temperature with no log at all, as in a manual oven."""
    stays = [stay for stay in timeline.stays[group.name] if stay.ended and stay.ended > stay.began]
    return not group.cycle and bool(stays) and not any(stay.logged_s for stay in stays)


def _chambers_of_uncertain_ageing(timeline: Timeline) -> list[str]:
    """Gives the quoted names of the chambers whose ageing time has been uncertain, acknowledged or not."""
    return list(dict.fromkeys(f'"{event.chamber}"' for event in timeline.all_uncertain_ageing))


def _explained_places(timeline: Timeline, note_type: NoteType) -> list[Message]:
    """Names the measurements for which an operator had to give an explanation of this type."""
    return _shortened(
        [
            Message("estimation.at-inspection", name=note.specimen or note.group_name, inspection=note.inspection)
            for note in timeline.explanations.values()
            if note.note_type is note_type
        ]
    )


def _voided_places(timeline: Timeline) -> list[Message]:
    """Names the readings that were voided too late for the specimens to be measured again."""
    places = []
    for void in (each for each in timeline.amendments if each.change is AmendmentType.VOID):
        ends = (timeline.steps.get((void.group_name, void.inspection or 0, action)) for action in AFTER_MEASURING)
        if not any(step and step.at <= void.at for step in ends):
            continue
        if void.inspection:
            places.append(Message("estimation.at-inspection", name=void.name, inspection=void.inspection))
        else:
            places.append(Message("estimation.at-baseline", name=void.name))
    return _shortened(places)


def _shortened(places: list[Message]) -> list[Message]:
    """Drops repeated places, and only counts those after the first few."""
    places = list(dict.fromkeys(places))
    if len(places) <= _MOST_NAMED:
        return places
    return [Message("estimation.places-and-more", places=places[:_MOST_NAMED], more=len(places) - _MOST_NAMED)]


def _of_time(timeline: Timeline, group: Group, stays: list[Stay]) -> list[Caution]:
    total_s = sum((stay.ended - stay.began).total_seconds() for stay in stays if stay.ended)
    if total_s <= 0:
        return []
    cautions = []
    unlogged = 1 - sum(stay.logged_s for stay in stays) / total_s
    if unlogged > _SIGNIFICANT_SHARE and not _was_never_logged(timeline, group):
        message = Message("estimation.time-unlogged", percent=unlogged * 100, group=group.name)
        cautions.append(Caution.of("exposure-assumed", message))
    surplus = sum(stay.surplus_s + stay.corrected_s for stay in stays) / total_s
    if abs(surplus) > _SIGNIFICANT_SHARE:
        message = _adjustment(group, surplus * 100, timeline.plan.estimate.energy_kj_per_mol)
        cautions.append(Caution.of("exposure-adjusted", message))
    return cautions


def _of_humidity(timeline: Timeline, group: Group, stays: list[Stay]) -> list[Caution]:
    logged = humidity_until(timeline, group, len(stays))
    aged_s = age_at(timeline, group, len(stays)).total_seconds()
    cautions = []
    if logged.off_s > _SIGNIFICANT_SHARE * logged.known_s:
        share = logged.off_s / logged.known_s
        message = Message("estimation.humidity-off", group=group.name, share=share, mean=logged.mean_percent)
        cautions.append(Caution.of("humidity-not-held", message))
    # Without any log, the warning about unlogged time says so already.
    if any(stay.logged_s for stay in stays) and logged.known_s < (1 - _SIGNIFICANT_SHARE) * aged_s:
        message = Message("estimation.humidity-unlogged", group=group.name, share=1 - logged.known_s / aged_s)
        cautions.append(Caution.of("humidity-assumed", message))
    return cautions


def _adjustment(group: Group, percent: float, energy: float) -> Message:
    condition = group.condition_message
    if percent > 0:
        return Message("estimation.aged-more", group=group.name, condition=condition, percent=percent, energy=energy)
    return Message("estimation.aged-less", group=group.name, condition=condition, percent=-percent, energy=energy)


def _of_cycles(timeline: Timeline, group: Group, stays: list[Stay]) -> list[Caution]:
    cautions = []
    if assumed := sum(cycle.counts and cycle.assumed for stay in stays for cycle in stay.cycles):
        message = Message("estimation.cycles-unlogged", cycles=assumed, group=group.name)
        cautions.append(Caution.of("exposure-assumed", message))
    if missed := shortfalls(timeline, group):
        message = Message("estimation.cycle-not-met", group=group.name, shortfalls=missed)
        cautions.append(Caution.of("cycle-not-met", message))
    return cautions
