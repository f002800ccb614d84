"""Sauter FH force gauges, from the FH, FH-M and FL manuals and the FH interface description."""

import re

from drivers.gauges.text import TextGauge
from drivers.gauges.units import ForceUnit, exact, to_newtons
from drivers.links.framing import Framing, of_length
from drivers.messages import Message
from drivers.roles import DriverOptions, ForceGauge

# The first digit is the direction: 1021.15 is a pull of 21.15.
_VALUE = re.compile(rb"([01])([0-9]+\.[0-9]*)")


class SauterOptions(DriverOptions):
    unit: ForceUnit  # the frame has none


class SauterFH(TextGauge[SauterOptions], ForceGauge[SauterOptions]):
    """Reads a Sauter force gauge, in the unit that the bench gives."""

    name = "sauter-fh"
    models = Message("drivers.sauter-fh.models")
    evidence = Message("drivers.sauter-fh.evidence")
    Options = SauterOptions
    request = b"9"
    filler = re.compile(rb"[\r\n]+")  # whether a reply has an ending is not known

    def framing(self) -> Framing:
        return of_length(7)

    def decode(self, frame: bytes) -> float:
        direction, magnitude = self.matched(_VALUE, frame).groups()
        return to_newtons(exact(magnitude) * (1 if direction == b"0" else -1), self.options.unit)
