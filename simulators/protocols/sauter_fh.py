"""A Sauter FH force gauge."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.emulator import ProtocolEmulator


class SauterFHEmulator(ProtocolEmulator):
    """Answers `9` with a direction digit and the force."""

    def __init__(self, gauge: GaugeModel) -> None:
        self.gauge = gauge
        self.in_kilograms = False
        self.reply_ending = b""  # not known
        self.overload_reply = b""  # not known

    def request_length(self, received: bytes) -> int:
        return min(len(received), 1)

    def answer(self, request: bytes) -> bytes:
        if request != b"9":
            return b""
        if self.gauge.overloaded:
            return self.overload_reply
        push = self.gauge.display() / (9.80665 if self.in_kilograms else 1)
        return f"{int(push < 0)}{abs(push):#06.{self.gauge.decimals}f}".encode() + self.reply_ending
