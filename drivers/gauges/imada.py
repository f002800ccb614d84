"""Imada DS2, DST and DSV force gauges. No maker's document was found: the frame is what three programs agree on."""

import re

from drivers.errors import Refused
from drivers.gauges.text import TextGauge
from drivers.gauges.units import Sign, exact, to_newtons
from drivers.links.framing import Framing, ended_by
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import DriverOptions, ForceGauge

# Value, unit, mode, state. One source writes the state O as a zero.
_VALUE = re.compile(rb"\n?([+-][0-9]{1,6}\.[0-9]{0,6})([NKO])([TP])([O0LHE])\r")
_UNITS = {b"N": "N", b"K": "kgf", b"O": "lbf"}


class ImadaOptions(DriverOptions):
    compression: Sign  # no source says


class Imada(TextGauge[ImadaOptions], ForceGauge[ImadaOptions]):
    """Reads an Imada force gauge, and refuses a peak or an overload."""

    name = "imada"
    models = Message("drivers.imada.models")
    evidence = Message("drivers.imada.evidence")
    Options = ImadaOptions
    line = Line(baud=19200)
    request = b"D\r"
    filler = re.compile(rb"Gauge Started\.\r|D\r|[\r\n]+")

    def framing(self) -> Framing:
        return ended_by(b"\r")

    def decode(self, frame: bytes) -> float:
        if frame == b"E\r":
            raise Refused(Message("drivers.imada.refused"))
        value, unit, mode, state = self.matched(_VALUE, frame).groups()
        if state == b"E":
            raise Refused(Message("drivers.imada.overloaded"))
        if mode == b"P":
            raise Refused(Message("drivers.imada.peak-mode"))
        return to_newtons(exact(value), _UNITS[unit], self.options.compression)
