"""Sylvac indicators on an Opto-RS cable, from Sylvac's OPTO-RS manual and the Bowers UniCal manual."""

import re
from dataclasses import replace
from typing import Literal, Self

from pydantic import model_validator

from drivers.errors import BadReply, Refused
from drivers.gauges.text import TextGauge
from drivers.gauges.units import LengthUnit, exact, to_mm
from drivers.links.framing import Filler, Framing, ended_by
from drivers.links.link import DtrPulse, Link
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import DriverOptions, Measurement, ThicknessGauge

_VALUE = rb"([-+ ] *[0-9]{1,6}\.[0-9]{1,6}) ?[<=>]?\r"
_UNKNOWN_COMMAND = b"ERR1\r"
_READING = re.compile(_VALUE)
_ANY_ANSWER = re.compile(rb"ERR[0-3]\r|" + _VALUE)
# To a query, an instrument that is only simplex answers with its value.
_OR_ERROR_OR_VALUE = rb"|ERR1\r|" + _VALUE
_UNIT = re.compile(rb"(?:MM|IN)\r" + _OR_ERROR_OR_VALUE)
_MODE = re.compile(rb"(?:NOR|REF|TOL1|MIN|MAX|DEL)\r" + _OR_ERROR_OR_VALUE)
_MODEL = re.compile(rb"SY[ -~]+\r" + _OR_ERROR_OR_VALUE)
_ECHO = rb"(?:UNI|MOD|ID)?\?\r"
_ERRORS = {
    b"ERR0\r": Message("drivers.sylvac.sensor-fault"),
    _UNKNOWN_COMMAND: Message("drivers.sylvac.unknown-command"),
    b"ERR2\r": Message("drivers.sylvac.parity-error"),
    b"ERR3\r": Message("drivers.sylvac.out-of-range"),
}
_SIMPLEX_REQUEST = DtrPulse(0.15)  # the manual asks for at least 110 ms


class SylvacOptions(DriverOptions):
    cable: Literal["duplex", "simplex"] = "duplex"
    unit: LengthUnit | None = None  # for a gauge that cannot be asked

    @model_validator(mode="after")
    def _simplex_cannot_ask(self) -> Self:
        if self.cable == "simplex" and self.unit is None:
            raise ValueError(Message("drivers.sylvac.simplex-needs-unit"))
        return self


class Sylvac(TextGauge[SylvacOptions], ThicknessGauge[SylvacOptions]):
    """Reads a Sylvac indicator, and checks its mode and unit where the cable allows."""

    name = "sylvac"
    models = Message("drivers.sylvac.models")
    evidence = Message("drivers.sylvac.evidence")
    Options = SylvacOptions
    line = Line(baud=4800, data_bits=7, parity="even", stop_bits=2, rts=False)  # DTR and RTS power the plug
    has_button = True
    request = b"?\r"
    filler = re.compile(_ECHO + rb"|SY[0-9A-Z]+\.[ -~]*\r")  # the second is its greeting at power-on

    def __init__(self, link: Link, options: SylvacOptions) -> None:
        super().__init__(link, options)
        self._simplex = options.cable == "simplex"
        self._data_request = _SIMPLEX_REQUEST if self._simplex else self.request
        self._unit = options.unit or "mm"
        if self._simplex:
            link.line = replace(link.line, rts=True)
        # A press puts the gauge in hold until the next data request, and what it sends meanwhile may be the held value.
        link.after_discard = self._release_between_specimens

    def framing(self) -> Framing:
        return ended_by(b"\r")

    def read(self) -> Measurement:
        with self.link.exclusive():
            self._poll()  # releases a hold
            self._check_settings()
            return self.measured(self._poll())

    def pressed(self, frame: bytes) -> Measurement:
        with self.link.exclusive():
            self._poll()  # releases the hold
            self._check_settings()
        return self.measured(frame)

    def identify(self) -> str | None:
        reply = b"" if self._simplex else self._query(b"ID?\r", _MODEL, re.compile(_ECHO))
        return f"Sylvac {reply.decode().strip()}" if reply.startswith(b"SY") else None

    def decode(self, frame: bytes) -> float:
        return to_mm(exact(self._checked(_READING, frame)[1]), self._unit)

    def _release_between_specimens(self) -> None:
        # With nothing under it the gauge may well be out of range, so an error will do for an answer.
        self._query(self._data_request, _ANY_ANSWER, self.filler)

    def _poll(self) -> bytes:
        return self._query(self._data_request, _READING, self.filler)

    def _check_settings(self) -> None:
        if self._simplex:
            return
        mode = self._query(b"MOD?\r", _MODE, self.filler)
        unit = self._query(b"UNI?\r", _UNIT, self.filler)
        if bool(_READING.fullmatch(mode)) != bool(_READING.fullmatch(unit)):
            raise BadReply(Message("drivers.sylvac.pressed-while-read"))
        if mode in (b"MIN\r", b"MAX\r", b"DEL\r"):
            raise Refused(Message("drivers.sylvac.wrong-mode", mode=mode.decode().strip()))
        if unit in (b"MM\r", b"IN\r"):
            self._unit = "mm" if unit == b"MM\r" else "in"
        elif self.options.unit:
            self._unit = self.options.unit
        else:
            raise Refused(Message("drivers.sylvac.no-unit"))

    def _query(self, request: bytes | DtrPulse, reply: re.Pattern[bytes], filler: Filler) -> bytes:
        def parse(frame: bytes) -> bytes:
            return self._checked(reply, frame)[0]

        return self.link.ask(request, self.framing(), parse, tries=2, filler=filler, alone=True)

    def _checked(self, pattern: re.Pattern[bytes], frame: bytes) -> re.Match[bytes]:
        if frame in _ERRORS and not pattern.fullmatch(frame):
            raise Refused(_ERRORS[frame])
        return self.matched(pattern, frame)
