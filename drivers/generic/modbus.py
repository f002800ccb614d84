"""Instruments that keep a number in a Modbus register."""

import struct
from decimal import Decimal
from functools import cached_property
from typing import Self, TypeVar

from pydantic import Field, StrictFloat, model_validator

from drivers.errors import Refused, SensorFault
from drivers.gauges.units import exact
from drivers.generic.roles import (
    EVIDENCE,
    ChamberOptions,
    ForceOptions,
    GenericChamber,
    PropertyOptions,
    ThicknessOptions,
)
from drivers.messages import Message
from drivers.modbus import Modbus, ModbusFraming, NumberType, ReadFunction, WordOrder, from_words, to_words
from drivers.roles import DriverOptions, ForceGauge, Gauge, Instrument, Measurement, PropertyGauge, ThicknessGauge


class ModbusOptions(DriverOptions):
    """Where a Modbus instrument keeps its value, and in what form."""

    address: int = Field(1, ge=1, le=255, strict=True)
    framing: ModbusFraming | None = None
    value_register: int = Field(alias="register", ge=0, le=65535, strict=True)  # pydantic has a `register` of its own
    function: ReadFunction = 3
    data_type: NumberType
    word_order: WordOrder | None = None
    no_data: tuple[StrictFloat, ...] = Field((), max_length=50)

    @property
    def word_count(self) -> int:
        return 1 if self.data_type.endswith("16") else 2

    @property
    def layout(self) -> tuple[NumberType, WordOrder]:
        return self.data_type, self.word_order or "high-first"

    def words_of(self, number: float) -> tuple[int, ...] | None:
        """Encodes a number as register values. Returns None if the data type cannot hold it."""
        try:
            return to_words(number if self.data_type == "float32" else _whole(number), *self.layout)
        except (struct.error, OverflowError):
            return None

    @model_validator(mode="after")
    def _fits_the_data_type(self) -> Self:
        if self.word_count == 2 and self.word_order is None:
            raise ValueError(Message("drivers.generic-modbus.word-order-missing", data_type=self.data_type))
        for code in self.no_data:
            if self.words_of(code) is None:  # it would never match, and the fault would pass for a reading
                raise ValueError(
                    Message("drivers.generic-modbus.impossible-no-data", number=f"{code:g}", data_type=self.data_type)
                )
        return self


def _whole(number: float) -> float:
    return int(number) if float(number).is_integer() else number


_OptionsT = TypeVar("_OptionsT", bound=ModbusOptions)


class _Registers(Instrument[_OptionsT]):
    name = "generic-modbus"
    models = Message("drivers.generic-modbus.models")
    evidence = EVIDENCE

    @cached_property
    def _bus(self) -> Modbus:
        return Modbus(self.link, self.options.address, self.options.framing)

    def _number_at(self, register: int, function: ReadFunction) -> tuple[Decimal, bytes]:
        words = self._bus.read(register, self.options.word_count, function=function)
        number = from_words(words, *self.options.layout)
        if words in map(self.options.words_of, self.options.no_data):
            raise SensorFault(Message("drivers.generic-modbus.no-data", register=register, number=number))
        return exact(number), struct.pack(f">{len(words)}h", *words)


class ModbusThicknessOptions(ModbusOptions, ThicknessOptions):
    pass


class ModbusForceOptions(ModbusOptions, ForceOptions):
    pass


class ModbusPropertyOptions(ModbusOptions, PropertyOptions):
    pass


_GaugeOptionsT = TypeVar("_GaugeOptionsT", bound=ModbusThicknessOptions | ModbusForceOptions | ModbusPropertyOptions)


class _Gauge(_Registers[_GaugeOptionsT], Gauge[_GaugeOptionsT]):
    def read(self) -> Measurement:
        number, raw = self._number_at(self.options.value_register, self.options.function)
        return Measurement(self.options.converted(number), raw)


class ModbusThickness(_Gauge[ModbusThicknessOptions], ThicknessGauge[ModbusThicknessOptions]):
    """A thickness gauge whose register is described in the bench."""

    Options = ModbusThicknessOptions


class ModbusForce(_Gauge[ModbusForceOptions], ForceGauge[ModbusForceOptions]):
    """A force gauge whose register is described in the bench."""

    Options = ModbusForceOptions


class ModbusProperty(_Gauge[ModbusPropertyOptions], PropertyGauge[ModbusPropertyOptions]):
    """A gauge for any other property, whose register is described in the bench."""

    Options = ModbusPropertyOptions


class ModbusChamberOptions(ModbusOptions, ChamberOptions):
    setpoint_register: int = Field(ge=0, le=65535, strict=True)  # a holding register, since it is written

    @model_validator(mode="after")
    def _two_numbers(self) -> Self:
        if self.function == 3 and abs(self.value_register - self.setpoint_register) < self.word_count:
            raise ValueError(Message("drivers.generic-modbus.registers-overlap"))
        return self


class ModbusChamber(_Registers[ModbusChamberOptions], GenericChamber[ModbusChamberOptions]):
    """A chamber whose temperature and setpoint registers are described in the bench."""

    Options = ModbusChamberOptions

    def _temperature(self) -> Decimal:
        return self._number_at(self.options.value_register, self.options.function)[0]

    def _setpoint(self) -> Decimal:
        return self._number_at(self.options.setpoint_register, 3)[0]

    def _nearest_sendable(self, number: Decimal) -> Decimal:
        nearest = number if self.options.data_type == "float32" else number.to_integral_value()
        if self.options.words_of(float(nearest)) is None:
            raise Refused(
                Message("drivers.generic-modbus.does-not-fit", number=f"{nearest:f}", data_type=self.options.data_type)
            )
        return nearest

    def _send_setpoint(self, number: Decimal) -> None:
        self._bus.write_number(self.options.setpoint_register, float(number), *self.options.layout)
