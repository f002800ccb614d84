"""Mitutoyo Digimatic interfaces. The frame is that of the QM-Height manual, "USB Data Output Specifications"."""

import re

from drivers.errors import Refused
from drivers.gauges.text import TextGauge
from drivers.gauges.units import LengthUnit, exact, to_mm
from drivers.links.framing import Framing, ended_by
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import DriverOptions, ThicknessGauge

# Channel 1 only: any other is another gauge. Eight characters of value; one note on the IT-007R shows nine.
_VALUE = re.compile(rb"[a\n]*01A([+-](?=[0-9.]{8,9}\r)[0-9]+\.[0-9]+)\r")
_ERRORS = {b"911\r": Message("drivers.digimatic.no-data"), b"912\r": Message("drivers.digimatic.malformed-data")}


class DigimaticOptions(DriverOptions):
    unit: LengthUnit  # the frame has none, and its decimals do not prove one


class Digimatic(TextGauge[DigimaticOptions], ThicknessGauge[DigimaticOptions]):
    """Reads a Mitutoyo gauge on channel 1 of a Digimatic interface."""

    name = "digimatic"
    models = Message("drivers.digimatic.models")
    evidence = Message("drivers.digimatic.evidence")
    Options = DigimaticOptions
    line = Line(baud=9600, timeout_s=2.0, pause_s=1.0)  # an IT-007R gives errors when polled faster
    has_button = True
    request = b"1\r"
    filler = re.compile(rb"[a\r\n]+|1\r")  # a DMX-1 sends stray "a" bytes and empty lines

    def framing(self) -> Framing:
        return ended_by(b"\r")

    def decode(self, frame: bytes) -> float:
        if error := _ERRORS.get(frame.lstrip(b"a\n")):
            raise Refused(error)
        return to_mm(exact(self.matched(_VALUE, frame)[1]), self.options.unit)
