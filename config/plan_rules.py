"""The rules that tie a plan's tables to one another. Each error comes with the place at which it is to be corrected."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from config.document import Place, suggest
from config.group import WARMEST_ROOM_C, Group
from config.limits import Limits, parse_limit
from config.materials import Material
from config.messages import Coded, Message, message_of
from config.plan import Plan
from config.properties import FORCE, SPACER, THICKNESS, fixed_keys_changed
from config.quantities import format_duration

MAX_VALUES = 50_000  # specimens times inspections: what one fit takes

Errors = Iterator[tuple[Place, Coded]]


def plan_errors(plan: Plan) -> list[tuple[Place, Coded]]:
    """Gives what is wrong with a plan whose tables are each in order."""
    errors = [*_properties(plan), *_materials(plan), *_procedure(plan), *_humidity(plan)]
    errors += [error for number, group in enumerate(plan.groups) for error in _group(plan, group, ("groups", number))]
    return errors or [*_specimens(plan)]


def _properties(plan: Plan) -> Errors:
    if not plan.properties.keys() - {SPACER}:
        yield ("specimens", "thickness_points"), Message("config.nothing-measured")
    for name, measured in plan.properties.items():
        for key in fixed_keys_changed(name, measured):
            yield ("properties", name, key), Message("config.property-key-fixed", name=name)
        in_short = {THICKNESS: plan.specimens.thickness_points, FORCE: plan.specimens.force_points}.get(name)
        if in_short and in_short != measured.points:
            yield ("properties", name), Message("config.points-given-twice", name=name)
        if measured.destructive and not plan.fresh:
            yield ("properties", name), Message("config.destructive-needs-fresh", name=name)
    if plan.specimens.own_spacers and THICKNESS not in plan.properties:
        yield ("specimens", "own_spacers"), Message("config.spacers-need-thickness")


def _materials(plan: Plan) -> Errors:
    yield from _limits(plan, plan.limits, ("limits",))
    needs_clamps = bool(plan.properties.keys() & {THICKNESS, FORCE}) or plan.clamps
    for name, material in plan.materials.items():
        at: Place = ("seal",) if plan.seal else ("materials", name)
        if needs_clamps:
            yield from _clamp(material, at)
        yield from _limits(plan, material.limits, (*at, "limits"))
        limited = {*plan.limits.levels, *plan.limits.others, *material.limits.levels, *material.limits.others}
        if not limited:
            yield (("limits",) if plan.seal else at), Message("config.no-limit")
        for key in sorted({*plan.limits.tables, *material.limits.tables} - limited) if limited else ():
            yield ("limits",), Message("config.table-without-limit", key=key)
        if not any(name in plan.materials_of(group) for group in plan.oven_groups):
            yield at, Message("config.material-unused")


def _clamp(material: Material, at: Place) -> Errors:
    if not material.cord_mm:
        yield (*at, "cord" if material.shape == "ring" else "thickness"), Message("config.needs-thickness")
    if not material.is_compressed:
        yield (*at, "spacer"), Message("config.spacer-or-squeeze")


def _limits(plan: Plan, limits: Limits, at: Place) -> Errors:
    for name, quantity in (("set", THICKNESS), ("force", FORCE)):
        if name in limits.levels and quantity not in plan.properties and plan.properties:
            yield at, Message("config.limit-not-measured", limit=name, points_key=f"{quantity}_points")
    others = [name for name, measured in plan.properties.items() if measured.result == "level" and name != SPACER]
    for name, written in limits.others.items():
        if name not in others:
            yield (*at, name), Message("config.unknown-key", suggestion=suggest(name, [*Limits.model_fields, *others]))
            continue
        try:
            parse_limit(written, plan.properties[name])
        except ValueError as error:
            yield (*at, name), message_of(error)


def _procedure(plan: Plan) -> Errors:
    timing = plan.timing
    if plan.rig and plan.properties.keys() - {FORCE}:
        yield ("rig",), Message("config.rig-with-thickness")
    if plan.fresh and (plan.rig or plan.cycles):
        yield ("specimens", "per_inspection"), Message("config.fresh-not-here")
    if plan.cycles and plan.properties.keys() - {THICKNESS, FORCE, SPACER}:
        yield ("properties",), Message("config.cycles-with-other-properties")
    if timing.conditioning and (plan.fresh or not plan.clamps):
        yield ("timing", "conditioning"), Message("config.conditioning-not-here")
    if timing.release and not plan.clamps:
        yield ("timing", "release"), Message("config.release-without-clamps")
    elif timing.release == "hot" and timing.cooling:
        yield ("timing", "cooling"), Message("config.hot-release-with-cooling")
    elif timing.release == "cooled" and not timing.cooling:
        yield ("timing", "cooling"), Message("config.cooled-release-without-cooling")


def _humidity(plan: Plan) -> Errors:
    if not any(group.humidity for group in plan.oven_groups):
        if plan.storage.humidity:
            yield ("storage", "humidity"), Message("config.storage-humidity-untested")
        elif plan.is_humid:
            yield ("groups",), Message("config.humidity-only-in-the-room")
        return
    if plan.cycles or plan.rig:
        yield ("groups",), Message("config.humidity-not-here")
    if plan.storage.humidity is None:
        yield ("storage", "humidity"), Message("config.needs-storage-humidity")
    for number, group in enumerate(plan.groups):
        if group.humidity is None and not group.reference:
            yield ("groups", number, "humidity"), Message("config.needs-group-humidity")


def _group(plan: Plan, group: Group, at: Place) -> Errors:
    for name in group.materials or ():
        if name not in plan.materials:
            suggestion = suggest(name, plan.materials)
            yield (*at, "materials"), Message("config.no-such-material", name=name, suggestion=suggestion)
    if group.alongside and (plan.cycles or plan.rig):
        yield (*at, "alongside"), Message("config.alongside-not-here")
    if group.reference:
        yield from _reference(plan, group, at)
    if not plan.fresh:
        if "batches" in group.model_fields_set:
            yield (*at, "batches"), Message("config.batches-need-fresh")
        return
    if group.batches < len(group.inspections):
        yield (*at, "batches"), Message("config.too-few-batches", least=len(group.inspections))
    on_the_bench = plan.cooling_of(group) + plan.timing.rest
    for earlier, later in pairwise(group.inspections):
        if later - earlier <= on_the_bench:
            yield (
                (*at, "inspections"),
                Message(
                    "config.inspections-too-close",
                    earlier=format_duration(earlier),
                    later=format_duration(later),
                    wait=format_duration(on_the_bench),
                ),
            )
            return


def _reference(plan: Plan, group: Group, at: Place) -> Errors:
    first = next((each for each in plan.reference_groups if each.inspections), group)
    if plan.cycles or plan.rig:
        yield (*at, "reference"), Message("config.reference-not-here")
    elif group.temperature is None:
        yield (*at, "temperature"), Message("config.needs-room-temperature")
    elif group.temperature > WARMEST_ROOM_C:
        yield (*at, "temperature"), Message("config.room-too-warm", celsius=group.temperature, most=WARMEST_ROOM_C)
    elif group.inspections and first.temperature is not None and not group.has_condition_of(first):
        yield at, Message("config.one-room", other=first.name, condition=first.condition_message)
    if group.alongside is not None:
        yield (*at, "alongside"), Message("config.reference-takes-no-turn")


def _specimens(plan: Plan) -> Errors:
    values = sum(
        plan.number_at_inspection(group) * max(len(group.inspections), plan.fresh * group.batches)
        for group in plan.groups
    )
    if values > MAX_VALUES:
        yield ("groups",), Message("config.too-many-values", most=MAX_VALUES)
        return
    if len(plan.materials) > 1:  # else the group's name, which is unique, is all but the number
        names = Counter(name for group in plan.groups for name in plan.specimens_of(group))
        if twice := next((name for name, count in names.items() if count > 1), None):
            yield ("groups",), Message("config.specimen-name-twice", name=twice)
