"""A Sylvac indicator on an Opto-RS cable."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.emulator import ProtocolEmulator


class SylvacEmulator(ProtocolEmulator):
    """Answers a Sylvac's data requests and queries, and holds its value after a press."""

    def __init__(self, gauge: GaugeModel) -> None:
        self.gauge = gauge
        self.in_inches = False
        self.simplex = False  # such an instrument takes any command for a data request
        self.knows_queries = True  # support varies by model
        self.echoes = False
        self.tolerance_mark = ""
        self.plus_sign = "+"  # or a space
        self.integer_digits = 3  # the padding is not known
        self.hold_answers = True  # whether a gauge in hold sends the held value or a fresh one is not known
        self._held: bytes | None = None

    def answer(self, request: bytes) -> bytes:
        command = request.strip()
        if self.simplex or command in (b"?", b"PRI"):
            reply = self._release()
        else:
            known = {b"UNI?": b"IN" if self.in_inches else b"MM", b"MOD?": self._mode(), b"ID?": b"SY210A"}
            reply = (known if self.knows_queries else {}).get(command, b"ERR1") + b"\r"
        return request + reply if self.echoes else reply

    def dtr_dropped(self, seconds: float) -> bytes:
        """Answers the data request of a simplex cable, which no socket or pseudo-terminal can carry."""
        return self._release() if seconds >= 0.11 else b""

    def press(self) -> bytes:
        self._held = self._release()
        return self._held

    def _mode(self) -> bytes:
        if self.gauge.held_peak is not None:
            return b"MAX"
        return b"TOL1" if self.tolerance_mark else b"NOR"

    def _release(self) -> bytes:
        held = self._held
        self._held = None
        if held and self.hold_answers:
            return held
        if self.gauge.overloaded:
            return b"ERR3\r"
        value = self.gauge.display()
        decimals = self.gauge.decimals
        if self.in_inches:
            value = value / 25.4
            decimals = decimals + 2
        digits = f"{abs(value):0{self.integer_digits + 1 + decimals}.{decimals}f}"
        return f"{'-' if value < 0 else self.plus_sign}{digits}{self.tolerance_mark}\r".encode()
