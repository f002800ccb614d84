"""Taking back one thing that someone did."""

from collections.abc import Collection

from config.errors import InputError
from daq.rules import descriptions
from daq.rules.amended_plan import SCHEDULE_CHANGES, added_group
from daq.rules.procedure import predecessors
from daq.rules.undone import key_of, undoing
from daq.services.campaign.measurements import REARRANGEMENTS, places_in
from daq.services.corrections.added_time import check_added_time
from daq.services.corrections.amend import Amender
from daq.services.corrections.history import Entry, history
from daq.services.corrections.true_time import go_back_to_earlier_time
from daq.store.kinds import BEFORE_MEASURING, BEGINS_A_STAY, PROGRAM, TAKES_OUT, Action, AmendmentType
from daq.store.presence import runner_is_alive
from daq.store.records import Amendment, Event, Reading, Record, Step
from daq.text.message import Message

_CHANGE_A_GROUP = (*SCHEDULE_CHANGES, AmendmentType.MOVE, AmendmentType.ADD_GROUP, AmendmentType.TAKE_OVER)
_MAY_END_WORK = (*SCHEDULE_CHANGES, AmendmentType.TAKE_OVER)


def undo(amender: Amender, entry: Entry) -> None:
    """Takes back an entry of the history. Refuses if something that was done later rests on it."""
    timeline = amender.timeline
    first = entry.first
    if any(key_of(record) in timeline.undone for record in entry.records):
        raise InputError(Message("undo.just-undone"))
    if isinstance(first, Reading):
        _take_back_reading(amender, first)
        return
    with_it: list[Record] = []
    if isinstance(first, Step):
        with_it = _check_step(amender, first)
    elif isinstance(first, Amendment):
        with_it = _check_amendments(amender, [each for each in entry.records if isinstance(each, Amendment)])
    for record in (*entry.records, *with_it):
        amender.add(undoing(record, amender.now, amender.operator, amender.reason))
    if _brings_back_work(first):
        amender.reopen()


def find_entry(amender: Amender, label: str | None, group: str | None) -> Entry:
    """Returns the entry of the history with this label; or else the latest, of the group if one is named."""
    entries = history(amender.campaign.store, amender.timeline, amender.measurements)
    name = None if group is None else amender.group(group).name
    entries = [each for each in entries if name in (None, each.group_name)]
    if label is not None:
        entry = next((each for each in entries if each.label == label.strip().upper()), None)
        if entry is None:
            raise InputError(Message("undo.no-such-entry", label=label))
        return entry
    entry = next(iter(entries), None)
    if entry is None:
        raise InputError(Message("undo.nothing"))
    return entry


def _take_back_reading(amender: Amender, reading: Reading) -> None:
    key = amender.measurements.key_of_reading(reading.id)
    plan = amender.timeline.plan
    if key is None:
        raise InputError(Message("undo.reading-gone"))
    inspection, action = amender.timeline.last_step(plan.specimen(key.specimen).group_name)
    if inspection != key.inspection or action not in BEFORE_MEASURING:
        raise InputError(Message("undo.left-bench", specimen=key.specimen))
    amender.retract(reading)


def _check_step(amender: Amender, step: Step) -> list[Record]:
    """Raises unless the step can be undone. Returns what the runner did after it, which goes with it."""
    timeline = amender.timeline
    name = step.group_name
    steps = timeline.steps_of(name)
    later = steps[[each.id for each in steps].index(step.id) + 1 :]
    _refuse_later_steps([each for each in later if each.operator])
    if step.action in BEFORE_MEASURING:
        specimens = timeline.plan.specimens_of(timeline.plan.group(name))
        taken = amender.measurements.points
        if any(
            points for key, points in taken.items() if key.inspection == step.inspection and key.specimen in specimens
        ):
            raise InputError(Message("undo.group-measured-since", group=name))
    if step.action in TAKES_OUT:
        stay = timeline.stays[name][step.inspection - 1]
        if since := timeline.rivals_of(stay)[1]:
            raise InputError(Message("undo.chamber-filled-since", group=since[-1].group_name, chamber=stay.chamber))
        check_added_time(amender, stay, stay.ended or amender.now, amender.now)
    if step.action in BEGINS_A_STAY and timeline.stays[name][step.inspection].corrected_s:
        raise InputError(Message("undo.ageing-corrected-since", group=name))
    return [*later]


def _check_amendments(amender: Amender, amendments: list[Amendment]) -> list[Record]:
    """Raises unless the amendments can be undone. Returns any opening by the runner that goes with them."""
    timeline = amender.timeline
    first = amendments[0]
    if first.change is AmendmentType.CLOCK:
        raise InputError(Message("undo.clock"))
    if first.change is AmendmentType.RETIME:
        go_back_to_earlier_time(amender, first)
    if first.change in REARRANGEMENTS:
        _check_rearrangement(amender, first)
    if first.change is AmendmentType.TAKE_OVER:
        return [step for each in amendments for step in _take_back_import(amender, each)]
    if first.change not in _CHANGE_A_GROUP:
        return []
    name = first.group_name
    _refuse_later_amendments(amender, amendments[-1], _CHANGE_A_GROUP)
    steps = [step for step in timeline.steps_of(name) if step.at >= first.at]
    from_inspection = min(each.inspection or 0 for each in amendments) - (first.change is AmendmentType.END)
    affected = [step for step in steps if step.inspection >= from_inspection]
    _refuse_later_steps([step for step in affected if step.operator or step.action is not Action.OPEN])
    if first.change is AmendmentType.MOVE:
        _refuse_a_taken_chamber(amender, first)
    return [*affected]


def _take_back_import(amender: Amender, take_over: Amendment) -> list[Step]:
    """Retracts a group's imported readings. Returns the steps that go with them."""
    name = take_over.group_name
    _refuse_later_amendments(amender, take_over, (*_CHANGE_A_GROUP, *REARRANGEMENTS, AmendmentType.CORRECT))
    group = amender.group(name)
    before = predecessors(amender.timeline.plan, group)
    if before and amender.timeline.stays[name][-1].ended is None and runner_is_alive(amender.campaign.store):
        raise InputError(Message("undo.would-reset-chamber", group=name, chamber=group.chamber, other=before[0].name))
    steps = [step for step in amender.timeline.steps_of(name) if step.at >= take_over.at]
    _refuse_later_steps([step for step in steps if step.operator not in (None, PROGRAM)])
    imported = amender.campaign.store.where(Reading, Reading.group_name == name, Reading.source.is_not(None))
    for reading in imported:
        if amender.measurements.key_of_reading(reading.id):
            amender.retract(reading)
    return steps


def _refuse_later_amendments(amender: Amender, amendment: Amendment, changes: Collection[AmendmentType]) -> None:
    for other in amender.timeline.amendments:
        if other.id > amendment.id and other.group_name == amendment.group_name and other.change in changes:
            raise InputError(Message("undo.plan-changed-since", amendment=descriptions.describe_amendment(other)))


def _check_rearrangement(amender: Amender, amendment: Amendment) -> None:
    """Raises unless the readings would find their old places as they left them."""
    places = places_in(amendment)
    timeline = amender.timeline
    for later in reversed([each for each in timeline.amendments if each.id > amendment.id]):
        if later.change in REARRANGEMENTS and places & places_in(later):
            raise InputError(Message("undo.later-correction", amendment=descriptions.describe_amendment(later)))
        undoes_unclamping = later.change is AmendmentType.UNDO and (later.facts or {}).get("action") in BEFORE_MEASURING
        if undoes_unclamping and (later.group_name, later.inspection) == (amendment.group_name, amendment.inspection):
            raise InputError(Message("undo.inspection-undone", amendment=descriptions.describe_amendment(amendment)))
    last_id = (amendment.facts or {})["last_reading_id"]
    for key, points in amender.measurements.points.items():
        concerned = key[:2] in places and (amendment.facts or {}).get("quantity") in (None, key.quantity)
        if concerned and any(point.reading_id > last_id for point in points.values()):
            raise InputError(Message("undo.specimen-measured-since", specimen=key.specimen))


def _refuse_a_taken_chamber(amender: Amender, move: Amendment) -> None:
    timeline = amender.timeline
    name = move.group_name
    moves = [each for each in timeline.amendments if each.change is AmendmentType.MOVE and each.group_name == name]
    before = moves[-2].name if len(moves) > 1 else _first_chamber(amender, name)
    stay = timeline.present_stay(before or "")
    if not stay or stay.group_name == name or not timeline.stays[name]:
        return
    if not timeline.plan.can_share(timeline.plan.group(name), timeline.plan.group(stay.group_name)):
        raise InputError(Message("undo.chamber-taken-since", chamber=before, group=stay.group_name))


def _first_chamber(amender: Amender, name: str) -> str:
    added = [added_group(each) for each in amender.timeline.amendments if each.change is AmendmentType.ADD_GROUP]
    return next(group.chamber for group in (*amender.campaign.setup.plan.groups, *added) if group.name == name)


def _refuse_later_steps(steps: list[Step]) -> None:
    if steps:
        raise InputError(Message("undo.later-step", step=descriptions.describe_step(steps[-1])))


def _brings_back_work(record: Record) -> bool:
    return isinstance(record, Step | Event) or (isinstance(record, Amendment) and record.change in _MAY_END_WORK)
