"""Mark-10 force gauges, from the user's guides of Series 3, 4, 5 and 7."""

import re
from typing import Literal

from drivers.errors import Refused
from drivers.gauges.text import TextGauge
from drivers.gauges.units import ForceUnit, exact, to_newtons
from drivers.links.framing import Framing, ended_by
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import DriverOptions, ForceGauge, Measurement

_VALUE = re.compile(rb" *(-?[0-9]{1,7}(?:\.[0-9]{1,7})?)(?: +(mN|N|kN|gF|kgF|ozF|lbF))? *\r\n", re.IGNORECASE)
_ERROR = re.compile(rb"\*([0-9]+)\r\n")
_SETTINGS = re.compile(rb"[ -:<-~]+(?:;[ -:<-~]+)+\r\n")
_STREAMING = re.compile(rb";AOUT0*[1-9]")
_WORDS = re.compile(rb"[ -~]+\r\n")
_ILLEGAL_COMMAND = b"*10\r\n"


class Mark10Options(DriverOptions):
    series: Literal[3, 4, 5, 7] | None = None  # left out, the gauge is tried as a Series 5 first
    unit: ForceUnit | None = None  # needed only when the gauge is set to "Numeric Only"


class Mark10(TextGauge[Mark10Options], ForceGauge[Mark10Options]):
    """Reads a Mark-10 gauge. A Series 5 or 7 is asked for the live force, whatever it displays."""

    name = "mark-10"
    models = Message("drivers.mark-10.models")
    evidence = Message("drivers.mark-10.evidence")
    Options = Mark10Options
    line = Line(baud=115200)
    has_button = True
    request = b"?\r"  # gives the display, which may be a held peak

    def framing(self) -> Framing:
        return ended_by(b"\r\n")

    def read(self) -> Measurement:
        with self.link.exclusive():
            live = self._ask_newer_series(b"?C\r", _VALUE)
            return self.measured(live) if live else super().read()

    def pressed(self, frame: bytes) -> Measurement:
        measurement = self.measured(frame)
        settings = self._ask_newer_series(b"LIST\r", _SETTINGS)
        if settings and b"CUR" not in settings.split(b";"):
            raise Refused(Message("drivers.mark-10.peak-mode"))
        if settings and _STREAMING.search(settings):
            raise Refused(Message("drivers.mark-10.automatic-output"))
        return measurement

    def identify(self) -> str | None:
        model = self._ask_newer_series(b"RM\r", _WORDS)
        if not model:
            return None
        number = self._ask_newer_series(b"RS\r", _WORDS)
        if not number:
            return None
        return f"Mark-10 {model.decode().strip()}, serial number {number.decode().strip()}"

    def decode(self, frame: bytes) -> float:
        match = self.matched(_VALUE, _unless_error(frame))
        unit = match[2].decode() if match[2] else self.options.unit
        if unit is None:
            raise Refused(Message("drivers.mark-10.no-unit"))
        return to_newtons(exact(match[1]), unit)

    def _ask_newer_series(self, request: bytes, reply: re.Pattern[bytes]) -> bytes | None:
        """Sends a command of Series 5 and 7 and returns the reply, or None from a Series 3 or 4."""

        def parse(frame: bytes) -> bytes | None:
            if frame == _ILLEGAL_COMMAND and self.options.series is None:
                return None
            return self.matched(reply, _unless_error(frame))[0]

        if self.options.series in (3, 4):
            return None
        return self.link.ask(request, self.framing(), parse, tries=2, alone=True)


def _unless_error(frame: bytes) -> bytes:
    if error := _ERROR.fullmatch(frame):
        raise Refused(Message("drivers.mark-10.error-reply", number=int(error[1])))
    return frame
