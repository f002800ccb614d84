"""A bench: one lab's instruments, and how each is reached."""

import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, ValidationInfo, field_validator

from config import quantities
from config.fields import Celsius, Day, Name, RampRate, Table, above, count, known_format, lasting, parse_within
from config.hours import WorkingHours
from config.messages import Message
from config.properties import MAX_PROPERTIES, Property
from config.safeguards import Alarms, Backup, DatabaseUrl, Notify

ROOM = "(room)"  # stands where a chamber's name would, for the room in which reference groups age

Address = Annotated[str, Field(min_length=1, max_length=200)]


class Instrument(Table):
    """An instrument's driver, connection and calibration.

    Line settings left out are the driver's. Keys not listed here are the driver's own options.
    """

    model_config = ConfigDict(extra="allow")

    driver: Name
    port: Address | None = None
    visa: Address | None = None
    tcp: Address | None = None
    baud: Annotated[int, count(50, 4_000_000)] | None = None
    data_bits: Literal[7, 8] | None = None
    parity: Literal["none", "even", "odd"] | None = None
    stop_bits: Literal[1, 2] | None = None
    dtr: bool | None = None
    rts: bool | None = None
    timeout: Annotated[timedelta, lasting("0.05 s", "30 s")] | None = None
    pause: Annotated[timedelta, lasting("0 s", "10 s")] | None = None
    serial: Name | None = None
    calibrated: Day | None = None
    calibration_due: Day | None = None

    @property
    def address(self) -> str | None:
        return self.port or self.visa or self.tcp

    @property
    def place(self) -> str:
        """The port and bus address in a standard form, which is equal for two tables that name one instrument."""
        port = re.sub(r"^asrl(\d+)(::instr)?$", r"com\1", (self.address or "").lower())
        port = re.sub(r"^(?:socket://|tcpip\d*::)(.+?)::?(\d+)(?:::socket)?$", r"\1:\2", port)
        return f"{port} address {self.options.get('address', 1)}"

    @property
    def line_settings(self) -> dict[str, Any]:
        return self.model_dump(include={"baud", "data_bits", "parity", "stop_bits", "dtr", "rts"}, exclude_none=True)

    @property
    def options(self) -> dict[str, object]:
        return self.model_extra or {}


class ChamberRange(Table):
    """The temperatures and the ramp rate that a chamber can reach."""

    min_c: Celsius = Field(alias="min_temperature")
    max_c: Annotated[Celsius, above("min_c", "min_temperature")] = Field(alias="max_temperature")
    max_ramp_k_per_min: RampRate | None = Field(None, alias="max_ramp")


class Chamber(Instrument, ChamberRange):
    """An oven or climate chamber, with the standby temperature that it holds when empty."""

    model_config = ConfigDict(extra="allow")

    standby_c: Celsius = Field(alias="standby")

    @property
    def by_hand(self) -> bool:
        return self.driver == "manual"

    @field_validator("standby_c")
    @classmethod
    def _within_the_range(cls, standby_c: float, info: ValidationInfo) -> float:
        if not info.data.get("min_c", standby_c) <= standby_c <= info.data.get("max_c", standby_c):
            raise ValueError(Message("config.standby-beyond-range", standby_c=standby_c))
        return standby_c


class HandGauge(Instrument):
    """A gauge that the operator uses, with its checks before each inspection."""

    trigger: Literal["keyboard", "button"] = "keyboard"  # what takes a reading: Enter, or the gauge's own button
    check_zero: bool = False
    # A gauge block or a weight. Its unit is that of the plan's property, so `config.setup` checks both.
    reference: Any = None
    reference_tolerance: Any = None

    def reference_value(self, measured: Property) -> float | None:
        return None if self.reference is None else measured.dimension.parse(self.reference)

    def tolerance(self, measured: Property) -> float:
        """Gives the error allowed at the reference and at zero. Unless given, it is two counts of a usual gauge."""
        if self.reference_tolerance is None:
            return 2 * measured.count
        return measured.dimension.parse(self.reference_tolerance)


_TYPED = HandGauge(driver="manual")


class ReferenceRoom(Table):
    """The room in which reference groups age. Without a thermometer, its temperature is typed."""

    thermometer: Instrument | None = None  # only ever read


class Simulation(Table):
    """Where the simulator keeps its clock, always on this computer. Its presence marks a bench as simulated."""

    port: Annotated[int, count(1, 65535)]
    id: Name


class Bench(Table):
    """One lab's instruments, working hours, alarms and storage of records."""

    format: Annotated[int, known_format(1)] = 1
    database: DatabaseUrl | None = None
    chambers: dict[Name, Chamber] = Field(min_length=1, max_length=64)
    gauges: dict[Name, HandGauge] = Field({}, max_length=MAX_PROPERTIES + 2)  # by property
    load_cells: dict[Name, Instrument] = Field({}, max_length=500)  # fixed in a rig, by specimen
    room: ReferenceRoom = ReferenceRoom()
    working_hours: WorkingHours = WorkingHours()
    alarms: Alarms = Alarms()
    notify: Notify = Notify()
    backup: Backup = Backup()
    simulation: Simulation | None = None
    log_every: timedelta = timedelta(minutes=1)

    @field_validator("log_every", mode="before")
    @classmethod
    def _close_enough(cls, written: object, info: ValidationInfo) -> timedelta:
        """A longer pace would hide a real outage, but a demo has none."""
        longest = "6 h" if info.data.get("simulation") else "1 h"
        return timedelta(seconds=parse_within(quantities.DURATION_S, written, "5 s", longest))

    @field_validator("chambers")
    @classmethod
    def _not_the_room(cls, chambers: dict[str, Chamber]) -> dict[str, Chamber]:
        if ROOM in chambers:
            raise ValueError(Message("config.chamber-name-reserved", name=ROOM))
        return chambers

    def gauge_for(self, measured: Property) -> HandGauge:
        """Gives the table of a property's gauge. Without one, its values are typed."""
        return self.gauges.get(measured.gauge, _TYPED)

    @property
    def instruments(self) -> dict[tuple[str, str], Instrument]:
        """Every instrument, by the two parts of its heading, such as ("chambers", "oven")."""
        sections: dict[str, Mapping[str, Instrument]] = {
            "chambers": self.chambers,
            "gauges": self.gauges,
            "load_cells": self.load_cells,
            "room": {"thermometer": self.room.thermometer} if self.room.thermometer else {},
        }
        return {(key, name): table for key, tables in sections.items() for name, table in tables.items()}
