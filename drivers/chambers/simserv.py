"""Weiss and Vötsch chambers, by SimServ on TCP port 2049. Three open drivers share these command numbers."""

from contextlib import suppress

from pydantic import Field

from drivers.chambers._lines import NUMBER, ask_line
from drivers.controller import Controller, plausible_c, sensor_fault
from drivers.errors import InstrumentError, Refused
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import ChamberState, DriverOptions

STATUS = 10012
SET_SETPOINT = 11001
SETPOINT = 11002
ACTUAL_VALUE = 11004
MANUAL_MODE = 14001
STOP_PROGRAM = 19015

_SEPARATOR = "\xb6"
_TEMPERATURE = 1  # the first control variable
_RUNNING = 2
_ALARMS = {8: Message("drivers.alarm.see-panel"), 4: Message("drivers.alarm.warning-see-panel")}
_READ_FAILED = "-8"
_ERRORS = {
    "-5": Message("drivers.simserv.unknown-command"),
    "-6": Message("drivers.simserv.bad-parameters"),
    _READ_FAILED: Message("drivers.simserv.read-failed"),
}


class SimServOptions(DriverOptions):
    address: int = Field(1, ge=1, le=99)  # the chamber's index


class SimServ(Controller[SimServOptions]):
    """Drives a Weiss or Vötsch chamber at a constant setpoint."""

    name = "simserv"
    models = Message("drivers.simserv.models")
    evidence = Message("drivers.simserv.evidence")
    Options = SimServOptions
    line = Line(timeout_s=3.0)

    def read(self) -> ChamberState:
        temperature_c = plausible_c(float(self._get(ACTUAL_VALUE, NUMBER, _TEMPERATURE)))
        setpoint_c = self._constant_c()
        status = self._status()
        alarm = next((message for bit, message in _ALARMS.items() if status & bit), None)
        return ChamberState(temperature_c, setpoint_c, constant=bool(status & _RUNNING), alarm=alarm)

    def _exchange(self, command: int, arguments: tuple[object, ...], form: str, tries: int) -> str:
        request = _SEPARATOR.join(map(str, (command, self.options.address, *arguments)))
        reply = ask_line(self.link, f"{request}\r", f"(-[0-9]{{1,2}})|1{form}", tries=tries)
        if (command, reply[1]) == (ACTUAL_VALUE, _READ_FAILED):
            raise sensor_fault(Message("drivers.sensor.unreadable"))
        if code := reply[1]:
            reason = _ERRORS.get(code, Message("drivers.simserv.other-error", number=code))
            raise Refused(Message("drivers.simserv.refused", command=command, reason=reason))
        return reply[2]

    def _get(self, command: int, form: str, *arguments: object) -> str:
        return self._exchange(command, arguments, f"{_SEPARATOR}({form})", tries=2)

    def _set(self, command: int, *arguments: object) -> None:
        self._exchange(command, arguments, f"((?:{_SEPARATOR}[ -~]*)*)", tries=1)

    def _status(self) -> int:
        return int(self._get(STATUS, "[0-9]{1,2}"))

    def _constant_c(self) -> float:
        return float(self._get(SETPOINT, NUMBER, _TEMPERATURE))

    def _store_constant(self, setpoint_c: float) -> None:
        self._set(SET_SETPOINT, _TEMPERATURE, f"{setpoint_c:z.1f}")

    def _switch(self, *, on: bool) -> None:
        if bool(self._status() & _RUNNING) != on:
            self._set(MANUAL_MODE, 1, int(on))
            failure = Message("drivers.controller.did-not-start") if on else Message("drivers.controller.did-not-stop")
            self._confirm(lambda: bool(self._status() & _RUNNING) == on, failure)

    def _end_profile(self) -> None:
        with suppress(InstrumentError):  # in doubt, the command is sent
            if not self._status() & _RUNNING:
                return
        with suppress(Refused):  # none may be running; the status after switching off tells
            self._set(STOP_PROGRAM)
