"""What the emulators of all chamber controllers share."""

from abc import abstractmethod
from collections import Counter

from simulators.physics.chamber import ChamberModel
from simulators.physics.programmer import Step
from simulators.protocols.emulator import ProtocolEmulator
from simulators.protocols.modbus import BAD_VALUE, ModbusEmulator, ModbusError

_CLOCK_UNITS = {"hours": (3600, 100), "minutes": (60, 60), "seconds": (1, 60)}  # seconds in one, and how many fit


class ChamberEmulator(ProtocolEmulator):
    """The base of the chamber controllers, which answer only while the chamber has power.

    Its own attributes are how the controller was built and set up. What commands change is in the chamber's model.
    """

    def __init__(self, chamber: ChamberModel, limits_c: tuple[float, float] = (-70, 180)) -> None:
        self.chamber = chamber
        self.limits_c = limits_c
        self.fahrenheit = False
        self.alarm = False
        self.run_event: int | None = None  # the event output that is wired as the chamber's switch
        self.ignores_setpoints = False  # accepts them, and does nothing
        self.memory_writes: Counter[object] = Counter()  # by register or command

    @property
    def sensor_broken(self) -> bool:
        return self.chamber.sensor_open

    @sensor_broken.setter
    def sensor_broken(self, broken: bool) -> None:
        self.chamber.sensor_open = broken

    @abstractmethod
    def respond(self, request: bytes) -> bytes: ...

    def answer(self, request: bytes) -> bytes:
        return self.respond(request) if self.chamber.powered else b""

    def shown(self, celsius: float) -> float:
        return celsius * 1.8 + 32 if self.fahrenheit else celsius

    def celsius(self, shown: float) -> float:
        return (shown - 32) / 1.8 if self.fahrenheit else shown

    def allows(self, celsius: float) -> bool:
        return self.limits_c[0] - 1e-4 <= celsius <= self.limits_c[1] + 1e-4

    def take_setpoint(self, celsius: float) -> None:
        self.memory_writes["setpoint"] += 1
        if not self.ignores_setpoints:
            self.chamber.setpoint_c = celsius

    def event(self, number: int) -> bool:
        if number == self.run_event:
            return self.chamber.switched_on
        return bool(self.chamber.settings.get(f"event {number}"))

    def set_event(self, number: int, on: bool) -> None:
        self.memory_writes["event"] += 1
        self.chamber.settings[f"event {number}"] = on
        if number == self.run_event:
            self.chamber.switched_on = on


class ModbusChamberEmulator(ChamberEmulator, ModbusEmulator):
    """The base of the chamber controllers that speak Modbus."""

    def respond(self, request: bytes) -> bytes:
        return ModbusEmulator.answer(self, request)

    def accepted_c(self, shown: float) -> float:
        celsius = self.celsius(shown)
        if not self.allows(celsius):
            raise ModbusError(BAD_VALUE)
        return celsius


def clock_part(seconds: float, unit: str) -> int:
    size, count = _CLOCK_UNITS[unit]
    return round(seconds) // size % count


def set_clock_part(step: Step, unit: str, value: int) -> None:
    size, count = _CLOCK_UNITS[unit]
    if not 0 <= value < count:
        raise ModbusError(BAD_VALUE)
    step.seconds += (value - clock_part(step.seconds, unit)) * size
