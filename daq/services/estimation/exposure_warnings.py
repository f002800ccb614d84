"""Warnings that come of how a campaign went, which the readings alone cannot show."""

from analysis import Caution
from config.group import Group
from daq.rules.cycles import shortfalls
from daq.rules.stay import Stay
from daq.rules.timeline import Timeline
from daq.store.kinds import Action, AmendmentType, NoteType

_WORTH_SAYING = 0.05  # of a group's time
_MOST_NAMED = 5
_END_THE_MEASURING = (Action.CLAMP, Action.READ, Action.PUT_AWAY)
_EXPLAINED = {
    NoteType.LATE: ("measured-late", "Measured long after the planned rest, when rubber has recovered further"),
    NoteType.OUT_OF_LINE: ("out-of-line", "Kept although out of line with earlier readings or other ovens"),
}


def exposure_cautions(timeline: Timeline) -> list[Caution]:
    cautions = []
    for group in timeline.plan.groups:
        if stays := [stay for stay in timeline.stays[group.name] if stay.ended]:
            cautions += _of_cycles(timeline, group, stays) if group.cycle else _of_time(timeline, group, stays)
    cautions += _of_doubts(timeline)
    cautions += _of_explanations(timeline)
    cautions += _of_voids(timeline)
    if excluded := [
        name for name, amendment in timeline.withdrawn.items() if amendment.change is AmendmentType.EXCLUDE
    ]:
        cautions.append(Caution("excluded", f"Left out of the estimate by an amendment: {', '.join(excluded)}."))
    return cautions


def _of_doubts(timeline: Timeline) -> list[Caution]:
    """A doubt that has been acknowledged is still one."""
    chambers = ", ".join(dict.fromkeys(f'"{doubt.chamber}"' for doubt in timeline.all_uncertain_ageing))
    message = f"The ageing time in chamber {chambers} has been in doubt. The report's alarms say why."
    return [Caution("ageing-doubted", message)] if chambers else []


def _of_explanations(timeline: Timeline) -> list[Caution]:
    """What an operator was asked to explain at the bench."""
    cautions = []
    for note_type, (code, what) in _EXPLAINED.items():
        notes = [note for note in timeline.explanations.values() if note.note_type is note_type]
        places = [f"{note.specimen or note.group_name} at inspection {note.inspection}" for note in notes]
        cautions += _listing(code, what, places)
    return cautions


def _of_voids(timeline: Timeline) -> list[Caution]:
    """Those that came too late for the specimens to be measured again."""
    places = []
    for void in (each for each in timeline.amendments if each.change is AmendmentType.VOID):
        ends = (timeline.steps.get((void.group_name, void.inspection or 0, action)) for action in _END_THE_MEASURING)
        if any(step and step.at <= void.at for step in ends):
            places.append(f"{void.name} at " + (f"inspection {void.inspection}" if void.inspection else "the baseline"))
    return _listing("voided", "Readings were set aside", places)


def _listing(code: str, what: str, places: list[str]) -> list[Caution]:
    places = list(dict.fromkeys(places))
    more = f" and {len(places) - _MOST_NAMED} more" if len(places) > _MOST_NAMED else ""
    return [Caution(code, f"{what}: {', '.join(places[:_MOST_NAMED])}{more}.")] if places else []


def _of_time(timeline: Timeline, group: Group, stays: list[Stay]) -> list[Caution]:
    cautions = []
    total_s = sum((stay.ended - stay.began).total_seconds() for stay in stays if stay.ended)
    if total_s <= 0:
        return []
    if (unlogged := 1 - sum(stay.logged_s for stay in stays) / total_s) > _WORTH_SAYING:
        message = (
            f"No temperature was logged for {unlogged * 100:.0f} % of group {group.name}'s time, so it is assumed."
        )
        cautions.append(Caution("exposure-assumed", message))
    if abs(surplus := sum(stay.surplus_s + stay.corrected_s for stay in stays) / total_s) > _WORTH_SAYING:
        energy = timeline.plan.estimate.energy_kj_per_mol
        message = (
            f"Group {group.name} was not always at {group.condition}. It counts as aged {abs(surplus) * 100:.0f} % "
            f"{'more' if surplus > 0 else 'less'} than its time in the chamber, taking {energy:g} kJ/mol."
        )
        cautions.append(Caution("exposure-adjusted", message))
    return cautions


def _of_cycles(timeline: Timeline, group: Group, stays: list[Stay]) -> list[Caution]:
    cautions = []
    if assumed := sum(cycle.counts and cycle.assumed for stay in stays for cycle in stay.cycles):
        message = f"{assumed} of group {group.name}'s cycles fell in gaps of the log, and are counted from the program."
        cautions.append(Caution("exposure-assumed", message))
    if missed := shortfalls(timeline, group):
        cautions.append(Caution("cycle-not-met", f"The chamber of group {group.name} {'; '.join(missed)}."))
    return cautions
