"""A group of specimens: its chamber, its temperature or cycle, and its inspections."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, StrictBool, ValidationInfo, ValidatorFunctionWrapHandler, field_validator, model_validator

from config import quantities
from config.bench import ROOM, ChamberRange
from config.document import suggest
from config.fields import Celsius, Name, RampRate, Table, above, count, entries, lasting, one_of, within
from config.messages import Coded, Message, coded, listed
from config.quantities import format_duration

MAX_INSPECTIONS = 500
WARMEST_ROOM_C = 35.0


@dataclass
class Surroundings:
    """What a group's validators need to know of other tables, so that they run even when those have errors."""

    chambers: Mapping[str, ChamberRange | None] | None = None  # None: no bench. A None range: that table has errors
    why_not_cycle: Callable[[str, "Cycle"], Coded | str | None] = lambda chamber, cycle: None
    may_lack_chambers: bool = False
    group_names: set[str] = field(default_factory=set)


class Cycle(Table):
    """A temperature cycle: ramp up, hold hot, ramp down, hold cold. The hot hold takes what is left of the period."""

    low_c: Celsius = Field(alias="low")
    high_c: Annotated[Celsius, above("low_c", "low")] = Field(alias="high")
    ramp_k_per_min: RampRate = Field(alias="ramp")
    cold_hold: Annotated[timedelta, lasting("1 min", "2 d")]
    period: Annotated[timedelta, lasting("10 min", "4 d")]

    @field_validator("period")
    @classmethod
    def _holds_the_cycle(cls, period: timedelta, info: ValidationInfo) -> timedelta:
        if info.data.keys() >= {"low_c", "high_c", "ramp_k_per_min", "cold_hold"}:
            needed = 2 * cls.model_construct(**info.data).ramp_time + info.data["cold_hold"]
            if needed >= period:
                raise ValueError(
                    Message("config.no-hot-hold", needed=format_duration(needed), period=format_duration(period))
                )
        return period

    @property
    def ramp_time(self) -> timedelta:
        return timedelta(minutes=self.swing_k / self.ramp_k_per_min)

    @property
    def swing_k(self) -> float:
        return self.high_c - self.low_c


class Group(Table):
    """Specimens that age together in one chamber, and the ageing times at which they are inspected.

    A reference group ages in the room instead, and has `ROOM` as its chamber. `Plan.new_reference_group` makes one.
    """

    name: Name
    reference: StrictBool = False
    chamber: Name = Field(None, validate_default=True)
    cycle: Cycle | None = None
    temperature: Celsius | None = Field(None, validate_default=True)
    humidity: Annotated[float, within(quantities.FRACTION, "1 %", "100 %")] | None = None
    inspections: Annotated[
        tuple[Annotated[timedelta, lasting("1 min", "10 years")], ...],
        entries(MAX_INSPECTIONS, Message("config.needs-inspections", most=MAX_INSPECTIONS)),
    ]
    materials: tuple[Name, ...] | None = Field(None, min_length=1)  # all of the plan's, unless given
    specimens: Annotated[int, count(1, 200)] | None = None  # of each material, if not as under [specimens]
    batches: Annotated[int, count(1, MAX_INSPECTIONS)] = 0  # of fresh specimens: one for each inspection, unless given
    alongside: bool | None = None  # whether it shares its chamber with an earlier group of the same condition

    @model_validator(mode="after")
    def _a_batch_for_each_inspection(self) -> Self:
        """Fixed here, so that an amended schedule changes no specimen."""
        vars(self)["batches"] = self.batches or len(self.inspections)
        return self

    @field_validator("name")
    @classmethod
    def _unique(cls, name: str, info: ValidationInfo) -> str:
        if info.context:
            if name in info.context.group_names:
                raise ValueError(Message("config.group-name-taken", name=name))
            info.context.group_names.add(name)
        return name

    @field_validator("chamber", mode="wrap")
    @classmethod
    def _on_the_bench(cls, written: object, as_name: ValidatorFunctionWrapHandler, info: ValidationInfo) -> str:
        reference = info.data.get("reference")  # None: that key has an error of its own
        if written is None:
            if reference is False:
                raise ValueError(Message("config.chamber-or-reference"))
            return ROOM
        if reference:
            raise ValueError(Message("config.reference-with-chamber"))
        chamber: str = as_name(written)
        if chamber == ROOM:
            raise ValueError(Message("config.chamber-name-reserved", name=ROOM))
        chambers = info.context.chambers if info.context else None
        if info.context and chambers and chamber not in chambers and not info.context.may_lack_chambers:
            raise ValueError(Message("config.no-such-chamber", chamber=chamber, suggestion=suggest(chamber, chambers)))
        return chamber

    @field_validator("cycle", "temperature")
    @classmethod
    def _within_the_chamber(cls, condition: Cycle | float | None, info: ValidationInfo) -> Cycle | float | None:
        if info.data.get("reference", True):
            if isinstance(condition, Cycle):
                raise ValueError(Message("config.reference-not-here"))
            return condition  # `config.plan_rules` judges it, once the storage has supplied what was left out
        if info.field_name == "temperature":
            one_of(info, condition, "cycle", Message("config.temperature-or-cycle"))
        chamber = info.data.get("chamber", "")
        limits = (info.context.chambers or {}).get(chamber) if info.context and chamber else None
        if limits is None or condition is None:
            return condition
        for setpoint_c in (condition.low_c, condition.high_c) if isinstance(condition, Cycle) else (condition,):
            if not limits.min_c <= setpoint_c <= limits.max_c:
                raise ValueError(
                    Message(
                        "config.beyond-chamber-range",
                        setpoint_c=setpoint_c,
                        chamber=chamber,
                        min_c=limits.min_c,
                        max_c=limits.max_c,
                    )
                )
        if not isinstance(condition, Cycle):
            return condition
        if condition.ramp_k_per_min > (limits.max_ramp_k_per_min or float("inf")):
            raise ValueError(
                Message(
                    "config.ramp-too-fast",
                    chamber=chamber,
                    most=limits.max_ramp_k_per_min,
                    given=condition.ramp_k_per_min,
                )
            )
        reason = info.context.why_not_cycle(chamber, condition) if info.context else None
        if reason:
            raise ValueError(Message("config.cannot-cycle", chamber=chamber, reason=coded(reason)))
        return condition

    @field_validator("inspections")
    @classmethod
    def _in_order(cls, times: tuple[timedelta, ...], info: ValidationInfo) -> tuple[timedelta, ...]:
        wrong = [
            Message("config.time-follows", time=format_duration(time), previous=format_duration(previous))
            for previous, time in pairwise(times)
            if time <= previous
        ]
        if wrong:
            raise ValueError(Message("config.times-out-of-order", pairs=listed(wrong)))
        cycle = info.data.get("cycle")
        if cycle is None:
            return times
        broken = [format_duration(time) for time in times if time % cycle.period]
        if broken:
            raise ValueError(
                Message("config.times-in-mid-cycle", times=listed(broken), period=format_duration(cycle.period))
            )
        return times

    @property
    def high_c(self) -> float:
        """The constant temperature, or the top of the cycle."""
        if self.cycle:
            return self.cycle.high_c
        assert self.temperature is not None
        return self.temperature

    @property
    def humidity_percent(self) -> float | None:
        return None if self.humidity is None else round(100 * self.humidity, 6)

    def has_condition_of(self, other: "Group") -> bool:
        return (self.temperature, self.humidity, self.cycle) == (other.temperature, other.humidity, other.cycle)

    @property
    def condition_message(self) -> Message:
        """The temperature, or the range of the cycle, for people to read."""
        if self.cycle:
            return Message("config.condition-cycle", low_c=self.cycle.low_c, high_c=self.high_c)
        if self.humidity_percent is not None:
            return Message("config.condition-humid", temperature_c=self.high_c, humidity=self.humidity_percent)
        return Message("config.condition-constant", temperature_c=self.high_c)

    @property
    def condition(self) -> str:
        """`condition_message` in English."""
        return str(self.condition_message)
