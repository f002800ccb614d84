"""The small tables of a plan: its waits, tolerances, storage and statistical settings."""

from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from config import quantities
from config.bend_prior import parse_chance, parse_crossover, parse_slope_ratio
from config.fields import (
    Celsius,
    Kelvins,
    Name,
    Probability,
    Share,
    Table,
    Wait,
    lasting,
    one_of,
    within,
)
from config.messages import Message

Method = Literal["mixed", "kinetic", "pseudo-life", "power-law", "coffin-manson", "superposition"]


class Timing(Table):
    """The waits before the baseline and during each inspection."""

    conditioning: Wait  # clamped at room temperature, before the baseline
    baseline_rest: Wait
    cooling: Wait  # out of the chamber, still clamped
    rest: Wait  # unclamped, before measuring
    release: Literal["hot", "cooled"] | None = None


class Rig(Table):
    """A stress-relaxation rig: specimens stay clamped in the chamber, each on a load cell that the runner reads."""

    settling: Wait  # at temperature, before the first force is read


class Stability(Table):
    """How close to its setpoint, and for how long, a chamber must be to count as stable."""

    tolerance_k: Annotated[float, within(quantities.DIFFERENCE_K, "0.1 K", "10 K")] = Field(
        default=1.0, alias="tolerance"
    )
    stable_for: Wait = timedelta(minutes=30)
    humidity_tolerance: Annotated[float, within(quantities.FRACTION, "1 %", "20 %")] = 0.03  # in points of humidity

    @property
    def tolerance_percent(self) -> float:
        return round(100 * self.humidity_tolerance, 6)

    def holds_humidity(self, shown_percent: float | None, target_percent: float | None) -> bool:
        """Whether a relative humidity is within tolerance. Without a target, anything is."""
        if target_percent is None or shown_percent is None:
            return target_percent is None
        return round(abs(shown_percent - target_percent), 6) <= self.tolerance_percent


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
    humidity: Share | None = None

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
    # The prior behind the guarded bound. `analysis` holds its defaults.
    bend_chance: Annotated[float, BeforeValidator(parse_chance)] | None = None
    bend_slope_ratio: Annotated[tuple[float, float], BeforeValidator(parse_slope_ratio)] | None = None
    bend_crossover_c: Annotated[tuple[float, float], BeforeValidator(parse_crossover)] | None = Field(
        default=None, alias="bend_crossover"
    )

    @property
    def required_years(self) -> float | None:
        return self.required_life / timedelta(days=365) if self.required_life else None

    @property
    def bend_prior(self) -> dict[str, Any]:
        """The parts of the prior that are given, by their names in `analysis.BendPrior`."""
        parts = {"chance": self.bend_chance, "slope_ratio": self.bend_slope_ratio, "crossover_c": self.bend_crossover_c}
        return {name: value for name, value in parts.items() if value is not None}
