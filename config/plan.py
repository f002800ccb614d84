"""A plan: the experiment, apart from the instruments that run it."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator, model_validator

from config import quantities
from config.document import Document, refuse_faults
from config.fields import (
    FORMAT,
    Celsius,
    Format,
    Kelvins,
    Millimetres,
    Name,
    Probability,
    Share,
    Table,
    Wait,
    count,
    entries,
    lasting,
    one_of,
    within,
)
from config.group import Group
from config.messages import Message

Quantity = str
Method = Literal["mixed", "kinetic", "pseudo-life", "power-law", "coffin-manson", "superposition"]

MAX_GROUPS = 60
MAX_VALUES = 50_000  # specimens times inspections: what one fit takes
MIN_ALPHA = 0.01  # the least that a fit takes


class Seal(Table):
    """The seal under test: its material, its cord, and how far it is compressed."""

    material: Name = "rubber"
    cord_mm: Millimetres = Field(alias="cord")
    squeeze: Share | None = None
    spacer: Millimetres | None = Field(None, validate_default=True)

    @field_validator("spacer")
    @classmethod
    def _squeezes_the_seal(cls, spacer: float | None, info: ValidationInfo) -> float | None:
        one_of(info, spacer, "squeeze", Message("config.spacer-or-squeeze"))
        cord = info.data.get("cord_mm")
        if spacer and cord and spacer >= cord:
            raise ValueError(Message("config.spacer-too-thick", spacer_mm=spacer, cord_mm=cord))
        return spacer

    @property
    def spacer_mm(self) -> float:
        return self.spacer or round(self.cord_mm * (1 - (self.squeeze or 0)), 9)


class Specimens(Table):
    """The number of specimens in a group, and of points measured on each."""

    per_group: Annotated[int, count(1, 200)]
    force_points: Annotated[int, count(0, 32)] = 0
    thickness_points: Annotated[int, count(0, 32)] = Field(0, validate_default=True)

    @field_validator("thickness_points")
    @classmethod
    def _measures_something(cls, points: int, info: ValidationInfo) -> int:
        if not points and info.data.get("force_points") == 0:
            raise ValueError(Message("config.nothing-measured"))
        return points


class Timing(Table):
    """The waits before the baseline and during each inspection."""

    conditioning: Wait
    baseline_rest: Wait
    cooling: Wait
    rest: Wait


class Rig(Table):
    """A stress-relaxation rig: specimens stay clamped in the chamber, each on a load cell that the runner reads."""

    settling: Wait  # at temperature, before the first force is read


class Stability(Table):
    """How close to its setpoint, and for how long, a chamber must be to count as stable."""

    tolerance_k: Annotated[float, within(quantities.DIFFERENCE_K, "0.1 K", "10 K")] = Field(
        default=1.0, alias="tolerance"
    )
    stable_for: Wait = timedelta(minutes=30)


class Room(Table):
    """The room in which specimens are measured. The operator is asked for each range that is given."""

    temperature: tuple[Celsius, Celsius] | None = None
    humidity: tuple[Share, Share] | None = None

    @field_validator("temperature", "humidity", mode="before")
    @classmethod
    def _two_ends(cls, written: Any) -> Any:
        if not isinstance(written, list) or len(written) != 2:
            raise ValueError(Message("config.needs-two-ends"))
        return written

    @field_validator("temperature", "humidity")
    @classmethod
    def _lowest_first(cls, ends: tuple[float, float]) -> tuple[float, float]:
        return min(ends), max(ends)


class Limits(Table):
    """The levels at which a seal has failed, and further levels for tables of lives."""

    set: Share | None = None
    force: Share | None = None
    set_table: tuple[Share, ...] = Field((), max_length=20)
    force_table: tuple[Share, ...] = Field((), max_length=20)

    @property
    def levels(self) -> dict[str, float]:
        return {name: level for name, level in (("set", self.set), ("force", self.force)) if level is not None}

    @property
    def tables(self) -> dict[str, tuple[float, ...]]:
        return {name: levels for name, levels in (("set", self.set_table), ("force", self.force_table)) if levels}


class Season(Table):
    """One part of the storage climate, at one temperature."""

    name: Name | None = None
    temperature_c: Celsius = Field(alias="temperature")
    duration: Annotated[timedelta, lasting("1 min", "10 years")]


class Storage(Table):
    """The climate for which the life is estimated: one temperature, with or without a swing, or seasons."""

    seasons: tuple[Season, ...] | None = Field(None, min_length=1, max_length=1000)
    temperature: Celsius | None = Field(None, validate_default=True)
    swing_k: Kelvins | None = Field(None, alias="swing")
    period: Annotated[timedelta, lasting("1 h", "1 year")] = timedelta(days=1)

    @field_validator("temperature")
    @classmethod
    def _one_climate(cls, temperature: float | None, info: ValidationInfo) -> float | None:
        one_of(info, temperature, "seasons", Message("config.temperature-or-seasons"))
        return temperature

    @field_validator("swing_k")
    @classmethod
    def _swings_from_a_temperature(cls, swing_k: float, info: ValidationInfo) -> float:
        if info.data.get("seasons"):
            raise ValueError(Message("config.swing-with-seasons"))
        return swing_k


class EstimateSettings(Table):
    """The method and the statistical settings of the life estimate."""

    method: Method | None = None
    reliability: Probability = 0.5
    confidence: Probability = 0.95
    alpha: float | None = Field(default=None, gt=0, le=1, strict=True)
    # Of life. It only weighs time spent off the nominal temperature; the estimate fits its own.
    energy_kj_per_mol: Annotated[float, within(quantities.ENERGY_KJ_PER_MOL, "20 kJ/mol", "300 kJ/mol")] = Field(
        default=90.0, alias="activation_energy"
    )
    required_life: Annotated[timedelta, lasting("1 d", "200 years")] | None = None
    path: Literal["exponential", "logarithmic", "linear"] = "exponential"
    frequency_exponent: float | None = Field(default=None, ge=-2, le=2, strict=True)


class Plan(Table):
    """An experiment: the seal, its groups of specimens, what is measured, and how the life is estimated."""

    format: Format = FORMAT
    name: Name
    seal: Seal
    specimens: Specimens
    rig: Rig | None = None
    timing: Timing
    stability: Stability = Stability()
    room: Room = Room()
    limits: Limits
    storage: Storage
    estimate: EstimateSettings = EstimateSettings()
    groups: Annotated[tuple[Group, ...], entries(MAX_GROUPS, Message("config.needs-groups", most=MAX_GROUPS))]

    @model_validator(mode="before")
    @classmethod
    def _a_rig_needs_no_timing(cls, written: Any) -> Any:
        no_waits = dict.fromkeys(Timing.model_fields, "0 s")
        return {"timing": no_waits, **written} if isinstance(written, dict) and "rig" in written else written

    @field_validator("rig")
    @classmethod
    def _measures_force_alone(cls, rig: Rig, info: ValidationInfo) -> Rig:
        specimens = info.data.get("specimens")
        if specimens and specimens.thickness_points:
            raise ValueError(Message("config.rig-with-thickness"))
        return rig

    @field_validator("timing")
    @classmethod
    def _not_in_a_rig(cls, timing: Timing, info: ValidationInfo) -> Timing:
        if info.data.get("rig") and any(dict(timing).values()):
            raise ValueError(Message("config.rig-with-timing"))
        return timing

    @field_validator("limits")
    @classmethod
    def _on_what_is_measured(cls, limits: Limits, info: ValidationInfo) -> Limits:
        if not limits.levels:
            raise ValueError(Message("config.no-limit"))
        alone = sorted(limits.tables.keys() - limits.levels.keys())
        if alone:  # one at most, since there are two kinds and one has a level
            raise ValueError(Message("config.table-without-limit", key=alone[0]))
        specimens = info.data.get("specimens")
        for name, points in (("set", "thickness_points"), ("force", "force_points")):
            if specimens and name in limits.levels and not getattr(specimens, points):
                raise ValueError(Message("config.limit-not-measured", limit=name, points_key=points))
        return limits

    @field_validator("groups")
    @classmethod
    def _suit_the_storage(cls, groups: tuple[Group, ...], info: ValidationInfo) -> tuple[Group, ...]:
        cycling = {group.cycle is not None for group in groups}
        if len(cycling) > 1:
            raise ValueError(Message("config.cycles-and-constant"))
        storage = info.data.get("storage")
        if storage and cycling != {storage.swing_k is not None}:
            raise ValueError(Message("config.swing-mismatch"))
        specimens = info.data.get("specimens")
        if specimens and specimens.per_group * sum(len(group.inspections) for group in groups) > MAX_VALUES:
            raise ValueError(Message("config.too-many-values", most=MAX_VALUES))
        if info.data.get("rig") and (any(cycling) or len({group.chamber for group in groups}) < len(groups)):
            raise ValueError(Message("config.rig-groups"))
        return groups

    @property
    def points(self) -> dict[Quantity, int]:
        """The points on each specimen, in the order of measuring. Force is last, since it squeezes the ring again."""
        counts: dict[Quantity, int] = {
            "thickness": self.specimens.thickness_points,
            "force": self.specimens.force_points,
        }
        return {quantity: number for quantity, number in counts.items() if number}

    @property
    def queues(self) -> dict[str, list[Group]]:
        """The groups of each chamber, in the order in which they take their turns."""
        return {chamber: self.queue(chamber) for chamber in dict.fromkeys(group.chamber for group in self.groups)}

    def queue(self, chamber: str) -> list[Group]:
        return [group for group in self.groups if group.chamber == chamber]

    def group(self, name: str) -> Group:
        return next(group for group in self.groups if group.name == name)

    @property
    def readings_per_inspection(self) -> int:
        return self.specimens.per_group * sum(self.points.values())

    @property
    def planned_inspections(self) -> int:
        return sum(len(group.inspections) for group in self.groups)

    @property
    def planned_readings(self) -> int:
        baselines = sum(bool(group.inspections) for group in self.groups)  # an amendment can drop a group
        return (self.planned_inspections + baselines) * self.readings_per_inspection

    def specimens_of(self, group: Group) -> list[str]:
        return [f"{group.name}-{number}" for number in range(1, self.specimens.per_group + 1)]


def estimate_faults(plan: Plan) -> list[tuple[str, Message]]:
    """Returns each key under [estimate] that the analysis would refuse for this plan, with a message.

    These are no rules of `Plan` itself, since release 0.1.0 stored plans that break them.
    """
    settings = plan.estimate
    cycled = plan.groups[0].cycle is not None
    errors = []
    if cycled and settings.method is not None and settings.method != "coffin-manson":
        errors.append(("method", Message("config.method-needs-constant", method=settings.method)))
    if not cycled and settings.method == "coffin-manson":
        errors.append(("method", Message("config.method-needs-cycles")))
    if settings.alpha is not None and settings.alpha < MIN_ALPHA:
        errors.append(("alpha", Message("config.alpha-too-small", alpha=settings.alpha, least=MIN_ALPHA)))
    return errors


def with_estimate_settings(plan: Plan, written: Mapping[str, object]) -> Plan:
    """Returns the plan with these keys of [estimate] changed, or for None put back to their defaults.

    Raises InputError for what no plan could hold. Whether the result suits the analysis is for `estimate_faults`.
    """
    names = {field.alias or name: name for name, field in EstimateSettings.model_fields.items()}
    given = {key: value for key, value in written.items() if value is not None or key not in names}
    document = Document("", "")
    parsed = document.validate_part(EstimateSettings, given, ())
    refuse_faults(document)
    changes = {names[key]: getattr(parsed, names[key]) for key in written}
    return plan.model_copy(update={"estimate": plan.estimate.model_copy(update=changes)})
