"""A plan: the experiment, apart from the instruments that run it."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from config.bench import ROOM
from config.document import Document, refuse_errors
from config.fields import (
    Name,
    Table,
    entries,
    known_format,
    one_of,
)
from config.group import WARMEST_ROOM_C, Group
from config.limits import Limit, Limits, parse_limit
from config.materials import MAX_MATERIALS, Material, Seal
from config.messages import Message
from config.properties import (
    FORCE,
    MAX_PROPERTIES,
    SPACER,
    THICKNESS,
    Property,
    PropertyName,
    in_measuring_order,
    with_usual_keys,
)
from config.settings import EstimateSettings, Rig, Room, Stability, Storage, Timing
from config.specimens import UNAGED, Specimen, Specimens, list_specimens

Quantity = str

MAX_GROUPS = 60
PLAN_FORMAT = 2  # from which the groups of one chamber and one condition are in it side by side
MIN_ALPHA = 0.01  # the least that a fit takes

_USUAL_ROOM_C = 23.0
_WAITS = ("conditioning", "baseline_rest", "cooling", "rest")


class Plan(Table):
    """An experiment: its materials, what is measured, its groups of specimens, and how the life is estimated.

    `materials` and `properties` are complete, whether the file has them or the short forms under [seal] and
    [specimens]. `config.plan_rules` has the rules that span its tables.
    """

    format: Annotated[int, known_format(PLAN_FORMAT)] = 1
    name: Name
    seal: Seal | None = None
    materials: dict[Name, Material] = Field({}, max_length=MAX_MATERIALS, validate_default=True)
    specimens: Specimens
    properties: Annotated[dict[PropertyName, Property], BeforeValidator(with_usual_keys)] = Field(
        {}, max_length=MAX_PROPERTIES, validate_default=True
    )
    rig: Rig | None = None
    timing: Timing
    stability: Stability = Stability()
    room: Room = Room()
    limits: Limits = Limits()
    storage: Storage
    estimate: EstimateSettings = EstimateSettings()
    groups: Annotated[tuple[Group, ...], entries(MAX_GROUPS, Message("config.needs-groups", most=MAX_GROUPS))]

    @model_validator(mode="before")
    @classmethod
    def _fill_in_waits_that_do_not_apply(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        if "rig" in written:
            return {"timing": dict.fromkeys(_WAITS, "0 s"), **written}
        timing = written.get("timing")
        specimens = written.get("specimens")
        if not (isinstance(timing, dict) and isinstance(specimens, dict)):
            return written
        optional = ["cooling"] if timing.get("release") == "hot" else []
        if "per_inspection" in specimens:
            optional += ["conditioning", "baseline_rest"]
        if "properties" in written and not _measures_a_clamped_property(written["properties"], specimens):
            optional += ["conditioning", "baseline_rest", "cooling"]
        return {**written, "timing": dict.fromkeys(optional, "0 s") | timing}

    @field_validator("materials")
    @classmethod
    def _with_the_seal(cls, materials: dict[str, Material], info: ValidationInfo) -> dict[str, Material]:
        one_of(info, materials or None, "seal", Message("config.seal-or-materials"))
        if seal := info.data.get("seal"):
            return {seal.material: seal.as_material()}
        return {name: each.model_copy(update={"compound": each.compound or name}) for name, each in materials.items()}

    @field_validator("properties")
    @classmethod
    def _with_thickness_and_force(cls, tables: dict[str, Property], info: ValidationInfo) -> dict[str, Property]:
        specimens = info.data.get("specimens")
        if specimens is None:
            return tables
        points = {THICKNESS: specimens.thickness_points, FORCE: specimens.force_points}
        return in_measuring_order(tables, points, spacers=specimens.own_spacers)

    @field_validator("timing")
    @classmethod
    def _not_in_a_rig(cls, timing: Timing, info: ValidationInfo) -> Timing:
        if info.data.get("rig") and any(dict(timing).values()):
            raise ValueError(Message("config.rig-with-timing"))
        return timing

    @field_validator("groups")
    @classmethod
    def _suit_the_storage(cls, groups: tuple[Group, ...], info: ValidationInfo) -> tuple[Group, ...]:
        heated = [group for group in groups if not group.reference]
        if not heated:
            raise ValueError(Message("config.only-reference-groups"))
        cycling = {group.cycle is not None for group in heated}
        if len(cycling) > 1:
            raise ValueError(Message("config.cycles-and-constant"))
        storage = info.data.get("storage")
        if storage and cycling != {storage.swing_k is not None}:
            raise ValueError(Message("config.swing-mismatch"))
        if info.data.get("rig") and (any(cycling) or len({group.chamber for group in heated}) < len(heated)):
            raise ValueError(Message("config.rig-groups"))
        return tuple(_as_stored(group, storage) for group in groups) if storage else groups

    # The kind of campaign

    @property
    def fresh(self) -> bool:
        """Whether each inspection has specimens of its own, while the others stay in the chamber."""
        return self.specimens.per_inspection is not None

    @property
    def clamps(self) -> bool:
        """Whether the specimens age under compression."""
        return any(material.is_compressed for material in self.materials.values())

    @property
    def cycles(self) -> bool:
        return any(group.cycle for group in self.groups)

    @property
    def is_humid(self) -> bool:
        """Whether humidity is a second stress."""
        return any(group.humidity is not None for group in self.groups)

    # Chambers

    def group(self, name: str) -> Group:
        return next(group for group in self.groups if group.name == name)

    def with_group(self, group: Group) -> "Plan":
        """Gives the plan with this group in place of its namesake, or else after all the others."""
        groups = {each.name: each for each in self.groups} | {group.name: _as_stored(group, self.storage)}
        return self.model_copy(update={"groups": tuple(groups.values())})

    @property
    def queues(self) -> dict[str, list[Group]]:
        """The groups of each chamber, turn after turn. Reference groups are in none."""
        return {chamber: self.queue(chamber) for chamber in dict.fromkeys(group.chamber for group in self.oven_groups)}

    def queue(self, chamber: str) -> list[Group]:
        return [group for turn in self.turns(chamber) for group in turn]

    def turns(self, chamber: str) -> list[list[Group]]:
        """Gives a chamber's turns in order, each with the groups that are in it side by side."""
        turns: list[list[Group]] = []
        for group in self.groups:
            if group.chamber != chamber:
                continue
            alike = [turn for turn in turns if turn[0].has_condition_of(group)] if self._may_share(group) else []
            if alike:
                alike[-1].append(group)
            else:
                turns.append([group])
        return turns

    def turn_of(self, group: Group) -> list[Group]:
        """Gives the group with those that share its chamber at the same time."""
        turns = self.turns(group.chamber)
        return next((turn for turn in turns if any(each.name == group.name for each in turn)), [group])

    def can_share(self, one: Group, other: Group) -> bool:
        """Whether two groups may be in one chamber at the same time."""
        return one.has_condition_of(other) and (self._may_share(one) or self._may_share(other))

    def _may_share(self, group: Group) -> bool:
        """Format 1 meant that the groups of one chamber take turns. A cycling chamber stops for each inspection."""
        if group.cycle:
            return False
        return group.reference or (self.format > 1 if group.alongside is None else group.alongside)

    # Reference groups

    @property
    def oven_groups(self) -> list[Group]:
        return [group for group in self.groups if not group.reference]

    @property
    def reference_groups(self) -> list[Group]:
        return [group for group in self.groups if group.reference]

    def cooling_of(self, group: Group) -> timedelta:
        """Gives how long a group cools at an inspection. A reference group is cool already."""
        return timedelta() if group.reference else self.timing.cooling

    def new_reference_group(self, inspections: Iterable[timedelta], name: str = "room") -> Group:
        """Makes a reference group, for `with_group`. It ages beside the plan's others, or as the seals are stored."""
        stored_c = self.storage.temperature
        usual_c = _USUAL_ROOM_C if stored_c is None or stored_c > WARMEST_ROOM_C else stored_c
        beside = next((group for group in self.reference_groups if group.inspections), None)
        times = tuple(inspections)
        return Group.model_construct(
            {"name", "reference", "temperature", "inspections"},
            name=name,
            reference=True,
            chamber=ROOM,
            temperature=beside.temperature if beside else usual_c,
            humidity=beside.humidity if beside else self.storage.humidity,
            inspections=times,
            batches=len(times),
        )

    # Materials and their limits

    def materials_of(self, group: Group) -> tuple[str, ...]:
        return tuple(name for name in self.materials if group.materials is None or name in group.materials)

    def limits_of(self, material: str) -> dict[str, Limit]:
        """Gives a material's limits, by their names. Those on set and force are levels, as fractions."""
        own = self.materials[material].limits
        limits = {name: Limit("level", level) for name, level in (self.limits.levels | own.levels).items()}
        others = self.limits.others | own.others
        return limits | {name: parse_limit(written, self.properties[name]) for name, written in others.items()}

    def tables_of(self, material: str) -> dict[str, tuple[float, ...]]:
        """Gives the further levels at which a material's life is wanted."""
        return self.limits.tables | self.materials[material].limits.tables

    def limited_property(self, limit_name: str) -> Property:
        return next(each for each in self.properties.values() if each.limit_name == limit_name)

    # Specimens

    @property
    def points(self) -> dict[str, int]:
        """The number of points on a specimen for each property, in the order of measuring."""
        return {name: each.points for name, each in self.properties.items()}

    def specimens_in(self, group: Group) -> Mapping[str, Specimen]:
        """Gives all of a group's specimens, by name."""
        first_batch = UNAGED if any(each.destructive for each in self.properties.values()) else 1
        return list_specimens(
            group.name,
            self.materials_of(group),
            group.specimens or self.specimens.number,
            range(first_batch, group.batches + 1) if self.fresh else None,
            named_by_material=len(self.materials) > 1,
        )

    def specimens_of(self, group: Group) -> list[str]:
        return list(self.specimens_in(group))

    def specimens_at(self, group: Group, inspection: int) -> list[str]:
        """Gives the specimens that are on the bench at an inspection. At the baseline that is all of them."""
        specimens = self.specimens_in(group).values()
        return [each.name for each in specimens if inspection == 0 or each.batch in (None, inspection)]

    def find_specimen(self, name: str) -> Specimen | None:
        candidates = (self.specimens_in(group).get(name) for group in self.groups if name.startswith(group.name))
        return next(filter(None, candidates), None)

    def specimen(self, name: str) -> Specimen:
        found = self.find_specimen(name)
        if found is None:
            raise KeyError(name)
        return found

    def material_of(self, specimen: str) -> Material:
        return self.materials[self.specimen(specimen).material]

    def measured_at(self, group: Group, inspection: int) -> list[tuple[str, Property]]:
        """Gives each specimen and property that an inspection measures, in order.

        What one test destroys is read together, specimen by specimen. Any other property is read on all in turn.
        """
        specimens = self.specimens_in(group)
        aged = [name for name in self.specimens_at(group, inspection) if specimens[name].batch != UNAGED]
        sparing = [each for each in self.properties.values() if not each.destructive]
        destructive = [each for each in self.properties.values() if each.destructive]
        wanted = [(name, each) for each in sparing if inspection == 0 or each.name != SPACER for name in aged]
        destroyed = (name for name, each in specimens.items() if each.batch == inspection)
        return wanted + [(name, each) for name in destroyed for each in destructive]

    def number_at_inspection(self, group: Group) -> int:
        """Gives how many of a group's specimens are measured at each inspection."""
        return (group.specimens or self.specimens.number) * len(self.materials_of(group))

    def readings_at(self, group: Group, inspection: int) -> int:
        if inspection == 0:
            return sum(each.points for _, each in self.measured_at(group, inspection))
        points = sum(each.points for each in self.properties.values() if each.name != SPACER)
        return self.number_at_inspection(group) * points

    @property
    def specimen_count(self) -> int:
        return sum(len(self.specimens_in(group)) for group in self.groups)

    @property
    def planned_inspections(self) -> int:
        return sum(len(group.inspections) for group in self.groups)

    @property
    def planned_readings(self) -> int:
        groups = (group for group in self.groups if group.inspections)  # an amendment can drop a group
        return sum(self.readings_at(group, 0) + len(group.inspections) * self.readings_at(group, 1) for group in groups)


def _as_stored(group: Group, storage: Storage) -> Group:
    """Gives a reference group the temperature and humidity of the storage, where it has none of its own."""
    stored = {"temperature": storage.temperature, "humidity": storage.humidity} if group.reference else {}
    lacking = {key: value for key, value in stored.items() if getattr(group, key) is None}
    return group.model_copy(update=lacking) if lacking else group


def _measures_a_clamped_property(properties: object, specimens: Mapping[str, object]) -> bool:
    in_full = isinstance(properties, dict) and properties.keys() & {THICKNESS, FORCE}
    return bool(in_full or specimens.get("thickness_points") or specimens.get("force_points"))


def estimate_errors(plan: Plan) -> list[tuple[str, Message]]:
    """Returns each key under [estimate] that the analysis would refuse for this plan, with a message.

    These are no rules of `Plan` itself, since release 0.1.0 stored plans that break them.
    """
    settings = plan.estimate
    cycled = plan.cycles
    errors = []
    if cycled and settings.method is not None and settings.method != "coffin-manson":
        errors.append(("method", Message("config.method-needs-constant", method=settings.method)))
    if not cycled and settings.method == "coffin-manson":
        errors.append(("method", Message("config.method-needs-cycles")))
    if plan.is_humid and settings.method not in (None, "mixed"):
        errors.append(("method", Message("config.method-ignores-humidity", method=str(settings.method))))
    if settings.alpha is not None and settings.alpha < MIN_ALPHA:
        errors.append(("alpha", Message("config.alpha-too-small", alpha=settings.alpha, least=MIN_ALPHA)))
    return errors


def with_estimate_settings(plan: Plan, written: Mapping[str, object]) -> Plan:
    """Returns the plan with these keys of [estimate] changed, or for None put back to their defaults.

    Raises InputError for what no plan could hold. Whether the result suits the analysis is for `estimate_errors`.
    """
    names = {field.alias or name: name for name, field in EstimateSettings.model_fields.items()}
    given = {key: value for key, value in written.items() if value is not None or key not in names}
    document = Document("", "")
    parsed = document.validate_part(EstimateSettings, given, ())
    refuse_errors(document)
    changes = {names[key]: getattr(parsed, names[key]) for key in written}
    return plan.model_copy(update={"estimate": plan.estimate.model_copy(update=changes)})
