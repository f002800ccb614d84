"""Setting readings aside, or giving them to the specimens that they were really taken on."""

from collections.abc import Sequence

from config.errors import InputError
from config.group import Group
from config.properties import THICKNESS
from config.specimens import UNAGED
from daq.rules import descriptions
from daq.rules.results import MeasurementKey, result_of
from daq.services.corrections.amend import Amender
from daq.store.kinds import AFTER_MEASURING, BEFORE_MEASURING, TAKES_OUT, Action, AmendmentType
from daq.text.message import Message

_POSSIBLE_SET = (-0.25, 1.1)
_LEAVE_THE_BENCH = (Action.PUT_IN, Action.SET_ASIDE)


def void(amender: Amender, name: str, inspection: int | None, quantity: str | None = None) -> None:
    """Voids the readings of a group or a specimen at one inspection. While it is on the bench it is measured again."""
    group, specimens = _group_and_specimens(amender, name)
    number = _last_measured(amender, name, specimens) if inspection is None else inspection
    measured = _quantities_measured(amender, specimens, number)
    if not measured:
        raise InputError(Message("amend.no-readings-in", name=name, stage=descriptions.inspection_name(number)))
    if quantity is not None and quantity not in measured:
        raise InputError(Message("amend.no-such-property", name=name, quantity=quantity, measured=measured))
    specimens = _on_the_bench(amender, group, specimens, number)
    facts = {"specimens": specimens, "quantity": quantity, "last_reading_id": amender.measurements.last_reading_id}
    amender.make(AmendmentType.VOID, group, number, name=name, facts=facts)


def measure_again(amender: Amender, name: str, quantity: str | None = None) -> None:
    """Voids what has been measured of a group or a specimen that is still on the bench."""
    group, specimens = _group_and_specimens(amender, name)
    inspection, action = amender.timeline.last_step(group.name)
    if action not in BEFORE_MEASURING:
        if action in AFTER_MEASURING and not amender.timeline.plan.rig:
            raise InputError(Message("amend.just-left-bench", name=name))
        raise InputError(Message("amend.not-on-bench", name=name))
    measured = _quantities_measured(amender, specimens, inspection)
    destroyed = [each for each in measured if amender.timeline.plan.properties[each].destructive]
    if quantity is None and destroyed and len(measured) > 1:
        raise InputError(Message("amend.name-the-property", name=name, measured=measured, first=measured[0]))
    void(amender, name, inspection, quantity)


def reassign(amender: Amender, name: str, other: str, inspection: int | None, other_inspection: int | None) -> None:
    """Exchanges the readings of two specimens, or of two groups specimen by specimen, at one inspection of each."""
    group, specimens = _group_and_specimens(amender, name)
    other_group, others = _group_and_specimens(amender, other)
    if (name == group.name) != (other == other_group.name) or name == other:
        raise InputError(Message("amend.name-two", name=name, other=other))
    number = _last_measured(amender, name, specimens) if inspection is None else inspection
    if other_inspection is None:
        other_inspection = number if other_group is group else _last_unclamped(amender, other_group)
    if not _has_readings(amender, specimens, number):
        raise InputError(Message("amend.no-readings-in", name=name, stage=descriptions.inspection_name(number)))
    if other_group is not group:
        _refuse_unless_both_were_out(amender, (group, number), (other_group, other_inspection))
    elif other_inspection != number:
        raise InputError(Message("amend.same-inspection-only"))
    specimens = _on_the_bench(amender, group, specimens, number)
    others = _on_the_bench(amender, other_group, others, other_inspection)
    if not others and other_group is group:
        raise InputError(Message("amend.other-batch", name=name, other=other))
    _refuse_unless_alike(amender, specimens, others, Message("amend.not-alike", name=name, other=other))
    _refuse_impossible_sets(amender, list(zip(specimens, others, strict=True)), number, other_inspection)
    facts = {
        "specimens": specimens,
        "others": others,
        "other": other,
        "other_inspection": other_inspection,
        "last_reading_id": amender.measurements.last_reading_id,
    }
    amender.make(AmendmentType.REASSIGN, group, number, name=name, facts=facts)


def _on_the_bench(amender: Amender, group: Group, specimens: list[str], inspection: int) -> list[str]:
    present = amender.timeline.plan.specimens_at(group, inspection)
    return [name for name in present if name in specimens]


def _refuse_unless_alike(amender: Amender, specimens: list[str], others: list[str], refusal: Message) -> None:
    """Raises unless each specimen has a counterpart on which the same properties are measured."""
    plan = amender.timeline.plan
    own, theirs = ([plan.specimen(name).batch == UNAGED for name in names] for names in (specimens, others))
    if own != theirs:
        raise InputError(refusal)


def _refuse_impossible_sets(amender: Amender, pairs: list[tuple[str, str]], inspection: int, other: int) -> None:
    """Raises if the exchange would give a specimen a set that none can have, as between two sizes of ring."""
    plan = amender.timeline.plan
    before = amender.measurements.values
    places = {
        MeasurementKey(own, inspection, each): MeasurementKey(theirs, other, each)
        for own, theirs in pairs
        for each in plan.properties
    }
    places |= {theirs: own for own, theirs in places.items()}
    after = {places.get(key, key): value for key, value in before.items()}
    moved = {key.specimen for key in places}
    for key in (key for key in after if key.quantity == THICKNESS and key.specimen in moved):
        was, would_be = (result_of(plan, values, key) for values in (before, after))
        if not _is_possible(would_be) and _is_possible(was):
            raise InputError(Message("amend.impossible-set", specimen=key.specimen, value=would_be))


def _is_possible(compression_set: float | None) -> bool:
    return compression_set is None or _POSSIBLE_SET[0] <= compression_set <= _POSSIBLE_SET[1]


def _refuse_unless_both_were_out(amender: Amender, *inspections: tuple[Group, int]) -> None:
    """Raises unless both groups were on the bench together, as else the readings would get a false ageing time."""
    timeline = amender.timeline
    if timeline.plan.rig:
        raise InputError(Message("amend.rig-own-specimens"))
    out = []
    for group, number in inspections:
        unclamped_at = timeline.time_of_any(group.name, number, BEFORE_MEASURING)
        if unclamped_at is None:
            raise InputError(Message("amend.not-out", group=group.name, inspection=number))
        out.append(timeline.time_of_any(group.name, number, TAKES_OUT) or unclamped_at)
    # After its last inspection a group stays out.
    back = [timeline.time_of_any(group.name, number, _LEAVE_THE_BENCH) or amender.now for group, number in inspections]
    if max(out) > min(back):
        stages = [
            Message("amend.stage-of-group", stage=descriptions.inspection_name(number), group=group.name)
            for group, number in inspections
        ]
        raise InputError(Message("amend.not-out-together", stages=stages))


def _group_and_specimens(amender: Amender, name: str) -> tuple[Group, list[str]]:
    plan = amender.timeline.plan
    if any(group.name == name for group in plan.groups):
        return plan.group(name), plan.specimens_of(plan.group(name))
    for group in plan.groups:
        if name in plan.specimens_of(group):
            return group, [name]
    first = plan.groups[0]
    raise InputError(Message("amend.no-such-name", name=name, group=first.name, specimen=plan.specimens_of(first)[0]))


def _has_readings(amender: Amender, specimens: Sequence[str], inspection: int) -> bool:
    return inspection in _measured_at(amender, specimens)


def _quantities_measured(amender: Amender, specimens: Sequence[str], inspection: int) -> list[str]:
    taken = (key for key, points in amender.measurements.points.items() if points and key.inspection == inspection)
    found = {key.quantity for key in taken if key.specimen in specimens}
    return [name for name in amender.timeline.plan.properties if name in found]


def _last_measured(amender: Amender, name: str, specimens: Sequence[str]) -> int:
    inspections = _measured_at(amender, specimens)
    if not inspections:
        raise InputError(Message("amend.no-readings", name=name))
    return max(inspections)


def _measured_at(amender: Amender, specimens: Sequence[str]) -> set[int]:
    taken = amender.measurements.points
    return {key.inspection for key, points in taken.items() if points and key.specimen in specimens}


def _last_unclamped(amender: Amender, group: Group) -> int:
    steps = amender.timeline.steps_of(group.name)
    return max((step.inspection for step in steps if step.action in BEFORE_MEASURING), default=0)
