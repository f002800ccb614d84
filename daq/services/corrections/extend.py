"""Adding a group, or more specimens, to a campaign under way."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from pydantic import ValidationError

from config.errors import InputError
from config.group import Group
from config.messages import Coded
from config.plan import MAX_GROUPS, Plan
from config.plan_rules import plan_errors
from config.pydantic_errors import explain
from config.quantities import format_duration
from daq.rules import procedure
from daq.rules.timeline import Timeline
from daq.services.corrections.amend import Amender
from daq.services.corrections.suited_chamber import refuse_unsuited_chamber
from daq.store.kinds import AmendmentType
from daq.text.message import Message

_OPTIONS = {"name": "NAME", "materials": "--material", "cycle": "--like"}


def add_group(amender: Amender, written: Mapping[str, Any], like: str | None = None) -> None:
    """Adds a group, written as a table of a plan. What it leaves out is taken from the group that it is `like`."""
    plan = amender.timeline.plan
    if plan.rig:
        raise InputError(Message("extend.not-in-a-rig"))
    if len(plan.groups) >= MAX_GROUPS:
        raise InputError(Message("extend.too-many-groups", most=MAX_GROUPS))
    if plan.cycles and written.get("reference"):
        raise InputError(Message("room.not-with-cycles"))
    if plan.cycles and (like is None or "temperature" in written):
        raise InputError(Message("extend.cycle-needs-like", example=plan.groups[0].name))
    model = amender.group(like) if like else None
    if written.get("reference") or (model and model.reference and "chamber" not in written):
        table = _reference_table(plan, model, written)
    else:
        table = _chamber_table(plan, model, written)
    group = _validated(table)
    if any(group.name.casefold() == other.name.casefold() for other in plan.groups):
        raise InputError(Message("extend.name-taken", group=group.name))
    if not group.reference:
        refuse_unsuited_chamber(amender.campaign.bench, group, group.chamber)
        table["alongside"] = _can_go_in_beside(amender.timeline, group)
        group = _validated(table)
    names = {name for other in plan.groups for name in (other.name, *plan.specimens_of(other))}
    if taken := names.intersection([group.name, *plan.specimens_of(group)]):
        raise InputError(Message("extend.specimen-name-taken", group=group.name, name=min(taken)))
    before = plan_errors(plan)
    for place, error in plan_errors(plan.with_group(group)):
        if (place, error) not in before:
            raise _bad_option(place[-1], error)
    amender.make(AmendmentType.ADD_GROUP, group, facts=table)
    amender.reopen()


def add_specimens(amender: Amender, like: str, written: Mapping[str, Any]) -> None:
    """Adds specimens beside a group. Their ageing time starts at zero, so they are a group of their own."""
    taken = {group.name.casefold() for group in amender.timeline.plan.groups}
    name = next(name for number in count(2) if (name := f"{like}.{number}").casefold() not in taken)
    add_group(amender, {"name": name, **written}, like)


def _chamber_table(plan: Plan, model: Group | None, written: Mapping[str, Any]) -> dict[str, Any]:
    if model and model.reference and "temperature" not in written:
        raise InputError(Message("room.needs-temperature", group=model.name))
    table = {**(_table_of(model) if model else {}), **written}
    if missing := [f"--{key}" for key in ("chamber", "temperature", "inspections") if key not in table and not model]:
        needs = Message("extend.needs-options", options=missing, example=plan.groups[0].name)
        raise InputError(Message("room.or-reference", needs=needs) if "chamber" not in table else needs)
    return table


def _reference_table(plan: Plan, model: Group | None, written: Mapping[str, Any]) -> dict[str, Any]:
    """Its condition is that of any other reference group, or else of the storage, unless it is given."""
    if "chamber" in written:
        raise InputError(Message("room.not-with-chamber"))
    beside = next((group for group in plan.reference_groups if group.inspections), None)
    usual = _condition_of(beside.temperature, beside.humidity) if beside else {}
    stored = _condition_of(plan.storage.temperature, plan.storage.humidity)
    copied = _table_of(model) if model else {}
    schedule = {key: value for key, value in copied.items() if key not in ("chamber", "temperature", "humidity")}
    table = {**schedule, **stored, **usual, **written, "reference": True}
    if "inspections" not in table:
        raise InputError(Message("room.needs-inspections"))
    return table


def _condition_of(temperature_c: float | None, humidity: float | None) -> dict[str, str]:
    condition = {} if temperature_c is None else {"temperature": f"{temperature_c} °C"}
    return condition | ({"humidity": f"{round(100 * humidity, 6)} %"} if humidity else {})


def _validated(table: Mapping[str, Any]) -> Group:
    try:
        return Group.model_validate(table)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        raise _bad_option(first["loc"][0], explain(first)) from None


def _bad_option(key: str | int, error: Coded) -> InputError:
    if key in ("groups", "storage") or isinstance(key, int):
        return InputError(Message("extend.refused", error=error))
    return InputError(Message("amend.bad-option", option=_OPTIONS.get(str(key), f"--{key}"), error=error))


def _table_of(group: Group) -> dict[str, Any]:
    """Writes a group as a plan would, without its name."""
    table: dict[str, Any] = {"chamber": group.chamber, "inspections": list(map(format_duration, group.inspections))}
    if cycle := group.cycle:
        table["cycle"] = {
            "low": f"{cycle.low_c} °C",
            "high": f"{cycle.high_c} °C",
            "ramp": f"{cycle.ramp_k_per_min} K/min",
            "cold_hold": format_duration(cycle.cold_hold),
            "period": format_duration(cycle.period),
        }
    table |= _condition_of(group.temperature, group.humidity)
    optional = {
        "materials": group.materials and list(group.materials),
        "specimens": group.specimens,
    }
    return table | {key: value for key, value in optional.items() if value}


def _can_go_in_beside(timeline: Timeline, group: Group) -> bool:
    """Whether its chamber has, or will have, the same condition for other groups. If not, it waits its turn."""
    alike = [turn for turn in timeline.plan.turns(group.chamber) if turn[0].has_condition_of(group)]
    if group.cycle or not alike:
        return False
    return any(each.inspections and not procedure.left_chamber_at(timeline, each) for each in alike[-1])
