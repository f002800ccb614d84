"""A group of specimens: its chamber, its temperature or cycle, and its inspections."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from config.bench import ChamberRange
from config.document import suggest
from config.fields import Celsius, Name, RampRate, Table, lasting, one_of
from config.quantities import format_duration

MAX_INSPECTIONS = 500


@dataclass
class Surroundings:
    """What a rule needs to know beyond its own table, so that it runs even when other tables are faulty."""

    chambers: Mapping[str, ChamberRange | None] | None = None  # None: no bench. A None range: that chamber is faulty
    why_not_cycle: Callable[[str, "Cycle"], str | None] = lambda chamber, cycle: None
    may_lack_chambers: bool = False
    group_names: set[str] = field(default_factory=set)


class Cycle(Table):
    """Ramp up, hold hot, ramp down, hold cold. The hot hold takes what is left of the period."""

    low_c: Celsius = Field(alias="low")
    high_c: Celsius = Field(alias="high")
    ramp_k_per_min: RampRate = Field(alias="ramp")
    cold_hold: Annotated[timedelta, lasting("1 min", "2 d")]
    period: Annotated[timedelta, lasting("10 min", "4 d")]

    @field_validator("high_c")
    @classmethod
    def _above_low(cls, high_c: float, info: ValidationInfo) -> float:
        if high_c <= info.data.get("low_c", -273):
            raise ValueError("is not above low; swap them")
        return high_c

    @field_validator("period")
    @classmethod
    def _holds_the_cycle(cls, period: timedelta, info: ValidationInfo) -> timedelta:
        if info.data.keys() >= {"low_c", "high_c", "ramp_k_per_min", "cold_hold"}:
            needed = 2 * cls.model_construct(**info.data).ramp_time + info.data["cold_hold"]
            if needed >= period:
                raise ValueError(
                    f"two ramps and the cold hold take {format_duration(needed)}, which leaves no hot hold in "
                    f"{format_duration(period)}; give a longer period or a faster ramp"
                )
        return period

    @property
    def ramp_time(self) -> timedelta:
        return timedelta(minutes=self.swing_k / self.ramp_k_per_min)

    @property
    def swing_k(self) -> float:
        return self.high_c - self.low_c


class Group(Table):
    name: Name
    chamber: Name
    cycle: Cycle | None = None
    temperature: Celsius | None = Field(None, validate_default=True)
    inspections: tuple[Annotated[timedelta, lasting("1 min", "10 years")], ...]

    @field_validator("name")
    @classmethod
    def _unique(cls, name: str, info: ValidationInfo) -> str:
        if info.context:
            if name in info.context.group_names:
                raise ValueError(f'another group is called "{name}"; rename one')
            info.context.group_names.add(name)
        return name

    @field_validator("chamber")
    @classmethod
    def _on_the_bench(cls, chamber: str, info: ValidationInfo) -> str:
        chambers = info.context.chambers if info.context else None
        if info.context and chambers and chamber not in chambers and not info.context.may_lack_chambers:
            raise ValueError(f'the bench has no chamber "{chamber}"; add it there, or {suggest(chamber, chambers)}')
        return chamber

    @field_validator("cycle", "temperature")
    @classmethod
    def _within_the_chamber(cls, condition: Cycle | float | None, info: ValidationInfo) -> Cycle | float | None:
        if info.field_name == "temperature":
            one_of(info, condition, "cycle", 'temperature = "70 °C" or a cycle')
        chamber = info.data.get("chamber")
        limits = (info.context.chambers or {}).get(chamber) if info.context else None
        if limits is None or condition is None:
            return condition
        for setpoint_c in (condition.low_c, condition.high_c) if isinstance(condition, Cycle) else (condition,):
            if not limits.min_c <= setpoint_c <= limits.max_c:
                raise ValueError(
                    f'{setpoint_c:g} °C is beyond the range of chamber "{chamber}" ({limits.min_c:g} to '
                    f"{limits.max_c:g} °C on the bench); change the temperature or use another chamber"
                )
        if isinstance(condition, Cycle) and condition.ramp_k_per_min > (limits.max_ramp_k_per_min or float("inf")):
            raise ValueError(
                f'chamber "{chamber}" ramps at {limits.max_ramp_k_per_min:g} K/min at most, not '
                f"{condition.ramp_k_per_min:g}; give a slower ramp or use another chamber"
            )
        if isinstance(condition, Cycle) and info.context and (why := info.context.why_not_cycle(chamber, condition)):
            raise ValueError(f'chamber "{chamber}" cannot run this cycle: {why}')
        return condition

    @field_validator("inspections", mode="before")
    @classmethod
    def _of_usable_length(cls, written: Any) -> Any:
        if isinstance(written, list) and not 0 < len(written) <= MAX_INSPECTIONS:
            raise ValueError(f'needs 1 to {MAX_INSPECTIONS} ageing times, such as ["1 d", "2 d", "4 d"]')
        return written

    @field_validator("inspections")
    @classmethod
    def _in_order(cls, times: tuple[timedelta, ...], info: ValidationInfo) -> tuple[timedelta, ...]:
        if wrong := [f"{format_duration(b)} follows {format_duration(a)}" for a, b in pairwise(times) if b <= a]:
            raise ValueError(f"out of order ({', '.join(wrong)}); list ageing times from the start, shortest first")
        cycle = info.data.get("cycle")
        if cycle and (broken := [format_duration(time) for time in times if time % cycle.period]):
            raise ValueError(
                f"{', '.join(broken)} would end in mid-cycle; give multiples of {format_duration(cycle.period)}"
            )
        return times

    @property
    def high_c(self) -> float:
        if self.cycle:
            return self.cycle.high_c
        assert self.temperature is not None
        return self.temperature

    @property
    def condition(self) -> str:
        return f"{self.cycle.low_c:g} to {self.high_c:g} °C" if self.cycle else f"{self.high_c:g} °C"
