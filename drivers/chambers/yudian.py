"""Yudian AI-516 and AI-518 controllers over AIBUS.

The frame is that of Yudian's AIBUS description and an open driver; the parameter codes are from another open driver.
The alarm bits are those on which three more agree, one of them quoting Yudian's description.
"""

import struct
from functools import cached_property
from typing import NamedTuple

from pydantic import Field

from drivers.controller import FOREIGN_PROFILE, Controller, plausible_c, same_setpoint, sensor_fault
from drivers.errors import BadReply, Refused
from drivers.links.link import of_length
from drivers.links.transport import Line
from drivers.messages import Message, joined
from drivers.roles import ChamberState, DriverOptions

SETPOINT = 0x00
DECIMALS = 0x0C
MODEL = 0x15
RUN_STATE = 0x1B
SEGMENT_COUNT = 0x2B

_READ = 0x52
_WRITE = 0x43
_RUN = 0
_STOP = 1
_NO_DATA = 32767
_HIDDEN_DECIMAL = 128  # added to the decimals when the wire has one more than the display
_ALARMS = {
    1: Message("drivers.alarm.high"),
    2: Message("drivers.alarm.low"),
    4: Message("drivers.alarm.high-deviation"),
    8: Message("drivers.alarm.low-deviation"),
}
_OVER_RANGE = 16  # "orAL" on its display
_MODELS = {5160: "AI-516", 5167: "AI-516P", 5180: "AI-518", 5187: "AI-518P"}


class _Reply(NamedTuple):
    process_value: int
    live_setpoint: int
    alarms: int
    parameter: int


class YudianOptions(DriverOptions):
    address: int = Field(1, ge=0, le=80)


class Yudian(Controller[YudianOptions]):
    """Drives a Yudian AI-516 or AI-518 at a constant setpoint."""

    name = "yudian"
    models = Message("drivers.yudian.models")
    evidence = Message("drivers.yudian.evidence")
    Options = YudianOptions
    line = Line(stop_bits=2, pause_s=0.05)

    def identify(self) -> str:
        code = self._get(MODEL)
        return f"Yudian {_MODELS.get(code, f'model {code}')}"

    def read(self) -> ChamberState:
        reply = self._exchange(_READ, DECIMALS)  # so the numbers and their scale come in one frame
        scale = _scale(reply.parameter)
        if abs(reply.process_value) >= _NO_DATA:
            raise sensor_fault(Message("drivers.sensor.no-data"))
        if reply.alarms & _OVER_RANGE:
            raise sensor_fault(Message("drivers.sensor.out-of-range"))
        running = self._get(RUN_STATE) != _STOP
        in_program = running and self._has_program()
        return ChamberState(
            plausible_c(reply.process_value / scale),
            reply.live_setpoint / scale if in_program else self._get(SETPOINT) / scale,
            constant=running and not in_program,
            profile=FOREIGN_PROFILE if in_program else None,
            alarm=joined(alarm for bit, alarm in _ALARMS.items() if reply.alarms & bit),
        )

    def _exchange(self, function: int, parameter: int, value: int = 0) -> _Reply:
        address = self.options.address
        check_sum = (parameter * 256 + function + value + address) & 0xFFFF
        request = struct.pack("<4BhH", 0x80 + address, 0x80 + address, function, parameter, value, check_sum)

        def parse(frame: bytes) -> _Reply:
            *words, sent_sum = struct.unpack("<4hH", frame)
            if (sum(words) + address) & 0xFFFF != sent_sum:
                raise BadReply(Message("drivers.yudian.garbled", address=self.link.address, frame=frame.hex(" ")))
            return _Reply(words[0], words[1], words[2] >> 8, words[3])

        return self.link.ask(request, of_length(10), parse, tries=2 if function == _READ else 1)

    def _get(self, parameter: int) -> int:
        value = self._exchange(_READ, parameter).parameter
        if value == _NO_DATA:
            raise Refused(Message("drivers.yudian.no-such-parameter", parameter=parameter))
        return value

    @cached_property
    def _programmable(self) -> bool:
        code = self._get(MODEL)
        if code not in _MODELS:  # other models give the same codes other meanings
            raise Refused(Message("drivers.yudian.unknown-model", model=code))
        return _MODELS[code].endswith("P")

    def _has_program(self) -> bool:
        return self._programmable and self._get(SEGMENT_COUNT) > 0

    def _profile_running(self) -> bool:
        return self._has_program() and self._get(RUN_STATE) != _STOP

    def _constant_c(self) -> float:
        return self._get(SETPOINT) / _scale(self._get(DECIMALS))

    def _store_constant(self, setpoint_c: float) -> None:
        decimals = self._get(DECIMALS)
        scale = _scale(decimals)
        shown_c = round(setpoint_c, decimals % _HIDDEN_DECIMAL)
        if not same_setpoint(shown_c, setpoint_c) or abs(shown_c * scale) >= _NO_DATA:
            raise Refused(Message("drivers.yudian.too-few-decimals", setpoint_c=setpoint_c))
        self._exchange(_WRITE, SETPOINT, round(shown_c * scale))

    def _switch(self, *, on: bool) -> None:
        if self._has_program() and on:
            raise Refused(Message("drivers.yudian.would-start-program"))
        if (self._get(RUN_STATE) != _STOP) != on:
            self._exchange(_WRITE, RUN_STATE, _RUN if on else _STOP)
            failure = Message("drivers.controller.did-not-run") if on else Message("drivers.controller.did-not-stop")
            self._confirm(lambda: (self._get(RUN_STATE) != _STOP) == on, failure)

    def _end_profile(self) -> None:
        self._switch(on=False)


def _scale(decimals: int) -> int:
    """Returns the counts per °C for a value of the decimals parameter."""
    hidden, shown = divmod(decimals, _HIDDEN_DECIMAL)
    if hidden not in (0, 1) or shown > 3:
        raise BadReply(Message("drivers.yudian.bad-decimals", decimals=decimals))
    return int(10 ** (shown + hidden))
