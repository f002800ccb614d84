"""Watlow F4T over SCPI, on port 5025 of its Ethernet. The commands are those of Espec's F4T SCPI command sheet."""

from pydantic import Field

from drivers.chambers._lines import NUMBER, ask_line
from drivers.controller import Controller, not_switched, plausible_c, sensor_fault
from drivers.errors import Refused
from drivers.links.transport import Line
from drivers.messages import Message
from drivers.roles import ChamberState, DriverOptions

_LOOP = ":SOURCE:CLOOP1"
_REAL = rf"{NUMBER}(?:[Ee][-+]?[0-9]{{1,2}})?"


class ScpiOptions(DriverOptions):
    run_event: int | None = Field(None, ge=1, le=7)


class WatlowF4TScpi(Controller[ScpiOptions]):
    """Drives a Watlow F4T over SCPI, at a constant setpoint."""

    name = "watlow-f4t-scpi"
    models = Message("drivers.watlow-f4t-scpi.models")
    evidence = Message("drivers.watlow-f4t-scpi.evidence")
    Options = ScpiOptions
    line = Line(timeout_s=2.0)

    def identify(self) -> str:
        return self._query("*IDN?", "[ -~]*,[ -~]*")

    def read(self) -> ChamberState:
        setpoint_c = self._constant_c()
        temperature_c = float(self._query(f"{_LOOP}:PVALUE?", _REAL))
        if self._query(f"{_LOOP}:ERROR?", "NONE|ERROR") != "NONE":
            raise sensor_fault(Message("drivers.sensor.loop-error"))
        return ChamberState(plausible_c(temperature_c), setpoint_c, constant=self._is_switched("ON"))

    def _query(self, command: str, form: str) -> str:
        return ask_line(self.link, f"{command}\n", f"({form})", tries=2)[1]

    def _send(self, command: str) -> None:
        self.link.send(f"{command}\n".encode(), pause_after_s=0.5)

    def _constant_c(self) -> float:
        """Reads the active setpoint, since SCPI shows no other."""
        if self._query(":UNIT:TEMPERATURE?", "[CF]") != "C":
            raise Refused(Message("drivers.watlow-f4t-scpi.not-celsius"))
        return float(self._query(f"{_LOOP}:SPOINT?", _REAL))

    def _store_constant(self, setpoint_c: float) -> None:
        self._send(f"{_LOOP}:SPOINT {setpoint_c:z.2f}")

    def _is_switched(self, state: str) -> bool:
        return not self.options.run_event or self._query(f":OUTPUT{self.options.run_event}:STATE?", "ON|OFF") == state

    def _switch(self, *, on: bool) -> None:
        state = "ON" if on else "OFF"
        if not self._is_switched(state):
            self._send(f":OUTPUT{self.options.run_event}:STATE {state}")
            self._confirm(lambda: self._is_switched(state), not_switched(on=on))

    def _end_profile(self) -> None:
        self._send(":PROGRAM:SELECTED:STATE STOP")
