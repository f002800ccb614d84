"""An Aidebao HP force gauge that speaks Modbus RTU."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.modbus import BAD_FUNCTION, BAD_REGISTER, ModbusEmulator, ModbusError, long_words

_PER_NEWTON = [1, 1e-3, 101.9716, 0.1019716, 1.019716e-4, 0.2248089, 2.248089e-4]  # by unit code


class AidebaoHPEmulator(ModbusEmulator):
    """Serves a gauge's force and unit in twelve read-only registers."""

    def __init__(self, gauge: GaugeModel) -> None:
        self.gauge = gauge
        self.unit_code = 0
        self.compression_sign = 1  # not known
        self.unknown_registers = 0  # what registers 2 to 10 hold
        self.overload_value = float("nan")  # not known

    def read_block(self, first: int, count: int) -> list[int]:
        if first + count > 12:
            raise ModbusError(BAD_REGISTER)
        shown = self.compression_sign * self.gauge.display() * _PER_NEWTON[self.unit_code]
        force = long_words(self.overload_value if self.gauge.overloaded else shown, as_float=True, low_first=False)
        return [*force, *[self.unknown_registers] * 9, self.unit_code][first : first + count]

    def read(self, register: int) -> int:
        return self.read_block(register, 1)[0]

    def write(self, register: int, value: int) -> None:
        raise ModbusError(BAD_FUNCTION)
