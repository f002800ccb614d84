"""A made-up gauge that answers a question mark with a number, as a bench can describe one."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.emulator import ProtocolEmulator


class PlainTextEmulator(ProtocolEmulator):
    """Stands in for a durometer, a balance or any other gauge. It follows no maker's protocol."""

    def __init__(self, gauge: GaugeModel) -> None:
        self.gauge = gauge

    def answer(self, request: bytes) -> bytes:
        return self.press() if request == b"?\r" else b""

    def press(self) -> bytes:
        return f"{self.gauge.display():.{self.gauge.decimals}f}\r\n".encode()
