"""Setting readings aside, or giving them to the specimens that they were really taken on."""

from collections.abc import Sequence

from config.errors import InputError
from config.group import Group
from daq.rules import descriptions
from daq.services.corrections.amend import Amender
from daq.store.kinds import Action, AmendmentType


def void(amender: Amender, name: str, inspection: int | None, quantity: str | None = None) -> None:
    """Voids the readings of a group or a specimen at one inspection. While it is on the bench it is measured again."""
    group, specimens = _group_and_specimens(amender, name)
    number = _last_measured(amender, name, specimens) if inspection is None else inspection
    if not _has_readings(amender, specimens, number):
        raise InputError(f"{name} has no readings that count in its {descriptions.inspection_name(number)}.")
    facts = {"specimens": specimens, "quantity": quantity, "last_reading_id": amender.measurements.last_reading_id}
    amender.make(AmendmentType.VOID, group, number, name=name, facts=facts)


def measure_again(amender: Amender, name: str, quantity: str | None = None) -> None:
    """Voids what has been measured of a group or a specimen that is still on the bench."""
    group, _ = _group_and_specimens(amender, name)
    inspection, action = amender.timeline.last_step(group.name)
    if action is not Action.UNCLAMP:
        cure = " If it is, undo the step since." if action in (Action.CLAMP, Action.PUT_AWAY) else ""
        raise InputError(f"{name} is not lying on the bench to be measured.{cure} To set readings aside, void them.")
    void(amender, name, inspection, quantity)


def reassign(amender: Amender, name: str, other: str, inspection: int | None, other_inspection: int | None) -> None:
    """Exchanges the readings of two specimens, or of two groups ring by ring, at one inspection of each."""
    group, specimens = _group_and_specimens(amender, name)
    other_group, others = _group_and_specimens(amender, other)
    if (name == group.name) != (other == other_group.name) or name == other:
        raise InputError(f'Name two different specimens, or two different groups; not "{name}" and "{other}".')
    number = _last_measured(amender, name, specimens) if inspection is None else inspection
    if other_inspection is None:
        other_inspection = number if other_group is group else _last_unclamped(amender, other_group)
    if not _has_readings(amender, specimens, number):
        raise InputError(f"{name} has no readings that count in its {descriptions.inspection_name(number)}.")
    if other_group is not group:
        _refuse_unless_both_were_out(amender, (group, number), (other_group, other_inspection))
    elif other_inspection != number:
        raise InputError("Specimens of one group can have been mixed up only at one and the same inspection.")
    facts = {
        "specimens": specimens,
        "others": others,
        "other": other,
        "other_inspection": other_inspection,
        "last_reading_id": amender.measurements.last_reading_id,
    }
    amender.make(AmendmentType.REASSIGN, group, number, name=name, facts=facts)


def _refuse_unless_both_were_out(amender: Amender, *inspections: tuple[Group, int]) -> None:
    """Else the readings would get an ageing time that their rings did not have."""
    timeline = amender.timeline
    if timeline.plan.rig:
        raise InputError("In a rig each group is read at its own times, so only its own specimens can change places.")
    out = []
    for group, number in inspections:
        if (unclamped_at := timeline.time_of(group.name, number, Action.UNCLAMP)) is None:
            raise InputError(f"Group {group.name} was not out for an inspection {number}, so no readings can be its.")
        out.append(timeline.time_of(group.name, number, Action.TAKE_OUT) or unclamped_at)
    # After its last inspection a group stays out.
    back = [timeline.time_of(group.name, number, Action.PUT_IN) or amender.now for group, number in inspections]
    if max(out) > min(back):
        stages = " and ".join(f"{descriptions.inspection_name(n)} of group {group.name}" for group, n in inspections)
        raise InputError(
            f"By the records, {stages} were not on the bench at the same time, so the true ageing time of those "
            "rings is not known. Name other inspections, or void the readings."
        )


def _group_and_specimens(amender: Amender, name: str) -> tuple[Group, list[str]]:
    plan = amender.timeline.plan
    if any(group.name == name for group in plan.groups):
        return plan.group(name), plan.specimens_of(plan.group(name))
    for group in plan.groups:
        if name in plan.specimens_of(group):
            return group, [name]
    first = plan.groups[0]
    raise InputError(f'There is no group or specimen "{name}". They are named like {first.name} and {first.name}-1.')


def _has_readings(amender: Amender, specimens: Sequence[str], inspection: int) -> bool:
    return inspection in _measured_at(amender, specimens)


def _last_measured(amender: Amender, name: str, specimens: Sequence[str]) -> int:
    if not (inspections := _measured_at(amender, specimens)):
        raise InputError(f"{name} has no readings that count.")
    return max(inspections)


def _measured_at(amender: Amender, specimens: Sequence[str]) -> set[int]:
    taken = amender.measurements.points
    return {key.inspection for key, points in taken.items() if points and key.specimen in specimens}


def _last_unclamped(amender: Amender, group: Group) -> int:
    steps = amender.timeline.steps_of(group.name)
    return max((step.inspection for step in steps if step.action is Action.UNCLAMP), default=0)
