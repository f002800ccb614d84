"""A Mitutoyo indicator behind a Digimatic interface."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.emulator import ProtocolEmulator


class DigimaticEmulator(ProtocolEmulator):
    """Sends a gauge's value as channel 1, when asked or at a press of its button."""

    def __init__(self, gauge: GaugeModel) -> None:
        self.gauge = gauge
        self.switched_on = True
        self.in_inches = False
        self.value_width = 8  # one note on the IT-007R shows 9

    def answer(self, request: bytes) -> bytes:
        return self.press() if request == b"1\r" else b""

    def press(self) -> bytes:
        if not self.switched_on:
            return b"911\r"
        shown = self.gauge.display()
        decimals = self.gauge.decimals
        if self.in_inches:
            shown /= 25.4
            decimals = 5
        return f"01A{shown:+0{self.value_width + 1}.{decimals}f}\r".encode()
