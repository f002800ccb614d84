"""A Eurotherm 2400 or 3200 controller."""

from simulators.protocols.chamber import ModbusChamberEmulator
from simulators.protocols.modbus import BAD_REGISTER, ModbusError, float_of, long_words

_FLOATS = 0x8000


class EurothermEmulator(ModbusChamberEmulator):
    """Emulates a 2400 with a programmer. Manual mode is taken to be at no power."""

    identifier: int | None = 0x2480
    program_states: tuple[int, int, int] | None = (1, 2, 4)  # reset, run, hold; None without a programmer
    decimals = 0  # of the integer registers

    def read(self, register: int) -> int:
        chamber = self.chamber
        if register >= _FLOATS:
            parameter, half = divmod(register - _FLOATS, 2)
            return long_words(self._temperature(parameter), as_float=True, low_first=False)[half]
        match register:
            case 23 if self.program_states:
                return self.program_states[1 + chamber.run.paused if chamber.run else 0]
            case 75:
                return self.alarm | (not chamber.controlling) << 4 | self.sensor_broken << 5
            case 122 if self.identifier:
                return self.identifier
            case 273:
                return int(not chamber.controlling)
            case 516:
                return int(self.fahrenheit)
        return round(self._temperature(register) * 10.0**self.decimals)

    def write_block(self, first: int, values: list[int]) -> None:
        if first == _FLOATS + 4 and len(values) == 2:
            self.take_setpoint(self.accepted_c(float_of(values, low_first=False)))
        else:
            super().write_block(first, values)

    def write(self, register: int, value: int) -> None:
        if register == 2:
            self.take_setpoint(self.accepted_c(value / 10**self.decimals))
        elif register == 273:
            self.chamber.controlling = not value
            self.memory_writes["mode"] += 1
        elif register == 23 and self.program_states and value == self.program_states[0]:
            self.chamber.stop_profile()
        else:
            raise ModbusError(BAD_REGISTER)

    def _temperature(self, parameter: int) -> float:
        chamber = self.chamber
        (low_c, high_c) = self.limits_c
        temperatures = {1: chamber.shown_c, 2: chamber.setpoint_c, 5: chamber.live_setpoint_c, 111: high_c, 112: low_c}
        if parameter not in temperatures:
            raise ModbusError(BAD_REGISTER)
        return self.shown(temperatures[parameter])


class Eurotherm3200Emulator(EurothermEmulator):
    """Emulates a 3200, which numbers its program states differently."""

    identifier = None  # not known
    program_states = (0, 1, 2)
