"""An Imada DS2, DST or DSV force gauge."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.emulator import ProtocolEmulator

_PER_NEWTON = {"N": 1.0, "K": 0.101972, "O": 0.224809}


class ImadaEmulator(ProtocolEmulator):
    """Answers `D` with a gauge's force, unit, mode and overload state."""

    def __init__(self, gauge: GaugeModel) -> None:
        self.gauge = gauge
        self.unit_letter = "N"
        self.compression_sign = 1  # not known
        self.just_started = False

    def answer(self, request: bytes) -> bytes:
        greeting = b"Gauge Started.\r" if self.just_started else b""
        self.just_started = False
        if request != b"D\r":
            return greeting + b"E\r"
        shown = self.compression_sign * self.gauge.display() * _PER_NEWTON[self.unit_letter]
        mode = "T" if self.gauge.held_peak is None else "P"
        state = "E" if self.gauge.overloaded else "O"
        return greeting + f"{shown:+#06.{self.gauge.decimals}f}{self.unit_letter}{mode}{state}\r".encode()
