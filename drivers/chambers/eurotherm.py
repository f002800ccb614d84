"""Eurotherm 2400 and 3200 series over Modbus RTU, from the Series 2000 communications handbook (HA026230).

Temperatures go through the floating-point copies of their registers, which depend on neither the display's decimals
nor the resolution setting.
"""

from contextlib import suppress
from functools import cached_property

from pydantic import Field

from drivers.controller import FOREIGN_PROFILE, Controller, plausible_c, sensor_fault
from drivers.errors import Refused
from drivers.messages import Message, joined
from drivers.modbus import Modbus, NoSuchRegister
from drivers.roles import ChamberState, DriverOptions

PROCESS_VALUE = 1
TARGET_SETPOINT = 2
WORKING_SETPOINT = 5
PROGRAM_STATE = 23
STATUS = 75
IDENTIFIER = 122
MANUAL = 273
UNITS = 516

_CELSIUS = 0
_MANUAL = 1 << 4
_SENSOR_BREAK = 1 << 5
_ALARMS = {
    1 << 0: Message("drivers.alarm.numbered", number=1),
    1 << 1: Message("drivers.alarm.numbered", number=2),
    1 << 2: Message("drivers.alarm.numbered", number=3),
    1 << 3: Message("drivers.alarm.numbered", number=4),
    1 << 6: Message("drivers.alarm.loop-break"),
}


def _float_copy(register: int) -> int:
    return 0x8000 + 2 * register


class EurothermOptions(DriverOptions):
    address: int = Field(1, ge=1, le=254)


class Eurotherm(Controller[EurothermOptions]):
    """Drives a Eurotherm 2400 or 3200 at a constant setpoint."""

    name = "eurotherm"
    models = Message("drivers.eurotherm.models")
    evidence = Message("drivers.eurotherm.evidence")
    Options = EurothermOptions

    @cached_property
    def _bus(self) -> Modbus:
        return Modbus(self.link, self.options.address)

    def identify(self) -> str | None:
        identifier = self._read_if_present(IDENTIFIER)
        return f"Eurotherm, identifier {identifier & 0xFFFF:04X}" if identifier else None

    def read(self) -> ChamberState:
        self._refuse_other_units()
        temperature_c = self._read_float(PROCESS_VALUE)
        status = self._bus.read_one(STATUS)
        if status & _SENSOR_BREAK:
            raise sensor_fault(Message("drivers.sensor.break"))
        in_program = self._profile_running()
        return ChamberState(
            plausible_c(temperature_c),
            self._read_float(WORKING_SETPOINT if in_program else TARGET_SETPOINT),
            constant=not in_program and not status & _MANUAL,
            profile=FOREIGN_PROFILE if in_program else None,
            alarm=joined(alarm for bit, alarm in _ALARMS.items() if status & bit),
        )

    def _refuse_other_units(self) -> None:
        if self._bus.read_one(UNITS) != _CELSIUS:
            raise Refused(Message("drivers.eurotherm.not-celsius"))

    def _read_float(self, register: int) -> float:
        return self._bus.read_number(_float_copy(register), "float32")

    def _read_if_present(self, register: int) -> int:
        with suppress(NoSuchRegister):
            return self._bus.read_one(register)
        return 0

    def _constant_c(self) -> float:
        self._refuse_other_units()
        return self._read_float(TARGET_SETPOINT)

    def _store_constant(self, setpoint_c: float) -> None:
        self._bus.write_number(_float_copy(TARGET_SETPOINT), setpoint_c, "float32")

    def _switch(self, *, on: bool) -> None:
        """Selects automatic mode, whether `on` or not: there is no switch, and manual mode would freeze the power."""
        if self._bus.read_one(STATUS) & _MANUAL:
            self._bus.write(MANUAL, 0)
            self._confirm(
                lambda: not self._bus.read_one(STATUS) & _MANUAL,
                Message("drivers.controller.did-not-leave-manual-mode"),
            )

    @cached_property
    def _reset_state(self) -> int:
        """The program state that means "reset". A 1 means that in series 2000, but "run" in a 3200."""
        return 1 if self._read_if_present(IDENTIFIER) >> 12 == 2 else 0

    def _profile_running(self) -> bool:
        state = self._read_if_present(PROGRAM_STATE)
        return state != 0 and state != self._reset_state

    def _end_profile(self) -> None:
        self._bus.write(PROGRAM_STATE, self._reset_state)
