"""Taking back one thing that someone did."""

from config.errors import InputError
from daq.rules import descriptions
from daq.rules.amended_plan import SCHEDULE_CHANGES
from daq.rules.undone import key_of, undoing
from daq.services.campaign.measurements import REARRANGEMENTS, places_in
from daq.services.corrections.added_time import weigh_added_time
from daq.services.corrections.amend import Amender
from daq.services.corrections.history import Entry, history
from daq.services.corrections.true_time import go_back_to_earlier_time
from daq.store.kinds import Action, AmendmentType, EventType
from daq.store.records import Amendment, Event, Reading, Record, Retraction, Step


def undo(amender: Amender, entry: Entry) -> None:
    """Refuses if something that was done later rests on it."""
    timeline = amender.timeline
    first = entry.first
    if any(key_of(record) in timeline.undone for record in entry.records):
        raise InputError("That has just been undone by someone else.")
    if isinstance(first, Reading):
        _take_back_reading(amender, first)
        return
    with_it: list[Record] = []
    if isinstance(first, Step):
        with_it = _check_step(amender, first)
    elif isinstance(first, Amendment):
        with_it = _check_amendments(amender, [each for each in entry.records if isinstance(each, Amendment)])
    if timeline.finished_at and _brings_back_work(first):
        finishes = amender.campaign.store.where(Event, Event.event_type == EventType.FINISHED)
        with_it += [event for event in finishes if key_of(event) not in timeline.undone]
    for record in (*entry.records, *with_it):
        amender.add(undoing(record, amender.now, amender.operator, amender.reason))


def find_entry(amender: Amender, label: str | None, group: str | None) -> Entry:
    """The entry of the history with this label; or else the latest, of the group if one is named."""
    entries = history(amender.campaign.store, amender.timeline, amender.measurements)
    name = None if group is None else amender.group(group).name
    entries = [each for each in entries if name in (None, each.group_name)]
    if label is not None:
        entry = next((each for each in entries if each.label == label.strip().upper()), None)
        if entry is None:
            raise InputError(f'There is no entry "{label}" that still counts. `sealbench amend history` lists them.')
        return entry
    entry = next(iter(entries), None)
    if entry is None:
        raise InputError("Nothing has been done that could be undone.")
    return entry


def _take_back_reading(amender: Amender, reading: Reading) -> None:
    key = amender.measurements.key_of_reading(reading.id)
    plan = amender.timeline.plan
    if key is None:
        raise InputError("That reading no longer counts.")
    group = next(group for group in plan.groups if key.specimen in plan.specimens_of(group))
    if amender.timeline.last_step(group.name) != (key.inspection, Action.UNCLAMP):
        raise InputError(f"{key.specimen} is no longer on the bench. `sealbench amend void` sets readings aside.")
    amender.add(Retraction(at=amender.now, reading_id=reading.id, operator=amender.operator, reason=amender.reason))


def _check_step(amender: Amender, step: Step) -> list[Record]:
    """Gives what the runner did after it, which goes with it."""
    timeline = amender.timeline
    name = step.group_name
    steps = timeline.steps_of(name)
    later = steps[[each.id for each in steps].index(step.id) + 1 :]
    _refuse_later_steps([each for each in later if each.operator])
    if step.action is Action.UNCLAMP:
        specimens = timeline.plan.specimens_of(timeline.plan.group(name))
        taken = amender.measurements.points
        if any(
            points for key, points in taken.items() if key.inspection == step.inspection and key.specimen in specimens
        ):
            raise InputError(f"Group {name} has been measured since it was unclamped. Void those readings first.")
    if step.action is Action.TAKE_OUT:
        stay = timeline.stays[name][step.inspection - 1]
        if (last := timeline.stays_in[stay.chamber][-1]) is not stay:
            raise InputError(
                f'Group {last.group_name} has been put into chamber "{stay.chamber}" since. Undo that first.'
            )
        weigh_added_time(amender, stay, stay.ended or amender.now, amender.now)
    if step.action is Action.PUT_IN and timeline.stays[name][step.inspection].corrected_s:
        raise InputError(f"The ageing time of group {name} has been corrected since it was put in. Undo that first.")
    return [*later]


def _check_amendments(amender: Amender, amendments: list[Amendment]) -> list[Record]:
    """Gives an opening by the runner that goes with them."""
    timeline = amender.timeline
    first = amendments[0]
    if first.change is AmendmentType.CLOCK:
        raise InputError("A correction of the clock cannot be undone. Set the clock right, and correct it again.")
    if first.change is AmendmentType.RETIME:
        go_back_to_earlier_time(amender, first)
    if first.change in REARRANGEMENTS:
        _check_rearrangement(amender, first)
    if first.change not in (*SCHEDULE_CHANGES, AmendmentType.MOVE):
        return []
    name = first.group_name
    for other in timeline.amendments:
        if (
            other.id > amendments[-1].id
            and other.group_name == name
            and other.change in (*SCHEDULE_CHANGES, AmendmentType.MOVE)
        ):
            raise InputError(
                f"The plan has changed since: {descriptions.describe_amendment(other)}. Amend it anew instead."
            )
    steps = [step for step in timeline.steps_of(name) if step.at >= first.at]
    from_inspection = min(each.inspection or 0 for each in amendments) - (first.change is AmendmentType.END)
    affected = [step for step in steps if step.inspection >= from_inspection]
    _refuse_later_steps([step for step in affected if step.operator or step.action is not Action.OPEN])
    if first.change is AmendmentType.MOVE:
        _refuse_a_taken_chamber(amender, first)
    return [*affected]


def _check_rearrangement(amender: Amender, amendment: Amendment) -> None:
    """The readings must find their old places as they left them."""
    places = places_in(amendment)
    timeline = amender.timeline
    for later in reversed([each for each in timeline.amendments if each.id > amendment.id]):
        if later.change in REARRANGEMENTS and places & places_in(later):
            raise InputError(
                f"A later correction rests on it: {descriptions.describe_amendment(later)}. Undo that first."
            )
        undoes_unclamping = later.change is AmendmentType.UNDO and (later.facts or {}).get("action") == Action.UNCLAMP
        if undoes_unclamping and (later.group_name, later.inspection) == (amendment.group_name, amendment.inspection):
            raise InputError(
                f'"{descriptions.describe_amendment(amendment)}" cannot be undone, since that inspection has been.'
            )
    last_id = (amendment.facts or {})["last_reading_id"]
    for key, points in amender.measurements.points.items():
        concerned = key[:2] in places and (amendment.facts or {}).get("quantity") in (None, key.quantity)
        if concerned and any(point.reading_id > last_id for point in points.values()):
            raise InputError(f"{key.specimen} has been measured since. Undo those readings first.")


def _refuse_a_taken_chamber(amender: Amender, move: Amendment) -> None:
    timeline = amender.timeline
    name = move.group_name
    moves = [each for each in timeline.amendments if each.change is AmendmentType.MOVE and each.group_name == name]
    before = moves[-2].name if len(moves) > 1 else amender.campaign.setup.plan.group(name).chamber
    if (stay := timeline.present_stay(before or "")) and stay.group_name != name and timeline.stays[name]:
        raise InputError(f'Chamber "{before}" has been taken by group {stay.group_name} since.')


def _refuse_later_steps(steps: list[Step]) -> None:
    if steps:
        raise InputError(f"A later step rests on it: {descriptions.describe_record(steps[-1])}. Undo that first.")


def _brings_back_work(record: Record) -> bool:
    return isinstance(record, Step | Event) or (isinstance(record, Amendment) and record.change in SCHEDULE_CHANGES)
