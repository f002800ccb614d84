"""A Mark-10 force gauge."""

from simulators.physics.gauge import GaugeModel
from simulators.protocols.emulator import ProtocolEmulator

_IDENTITY = {b"RN": b"Series 5", b"RM": b"M5-100", b"RS": b"SIM0001"}  # the wording of a real gauge is not known


class Mark10Emulator(ProtocolEmulator):
    """Answers the commands of a Mark-10 of the given series."""

    def __init__(self, gauge: GaugeModel, series: int = 5) -> None:
        self.gauge = gauge
        self.series = series
        self.in_pounds = False
        self.numeric_only = False
        self.overload_reply = b""  # not known

    def answer(self, request: bytes) -> bytes:
        command = request.strip()
        if command == b"?":
            return self.press()
        if self.series >= 5:
            if command == b"?C":
                return self._reading(self.gauge.live())
            if command == b"LIST":
                return self._settings()
            if command in _IDENTITY:
                return _IDENTITY[command] + b"\r\n"
        return b"*10\r\n"

    def press(self) -> bytes:
        return self._reading(self.gauge.display())

    def _reading(self, newtons: float) -> bytes:
        if self.gauge.overloaded:
            return self.overload_reply
        shown = f"{newtons * 0.224809:.2f} lbF" if self.in_pounds else f"{newtons:.{self.gauge.decimals}f} N"
        return f"{shown.split()[0] if self.numeric_only else shown}\r\n".encode()

    def _settings(self) -> bytes:
        unit = "LBF" if self.in_pounds else "N"
        mode = "CUR" if self.gauge.held_peak is None else "PC"
        layout = "NUM" if self.numeric_only else "FULL"
        return f"V1.00;{unit};{mode};FLTC8;FLTP1;AOUT00;AOFF5;{layout};MIT;POL;B0\r\n".encode()
