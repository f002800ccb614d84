"""An oven without a cable: the operator sets it and reads its display."""

from drivers.errors import Refused
from drivers.messages import Message
from drivers.roles import Chamber, ChamberState, DriverOptions


class ManualChamber(Chamber[DriverOptions]):
    """Refuses each command with an error that tells the operator what to do by hand."""

    name = "manual"
    models = Message("drivers.manual-chamber.models")
    evidence = Message("drivers.manual-chamber.evidence")
    wired = False
    takes_humidity = True

    def read(self) -> ChamberState:
        raise Refused(Message("drivers.manual-chamber.read-by-hand"))

    def hold(self, setpoint_c: float) -> None:
        self._refuse_beyond_range(setpoint_c)
        self._write_setpoint(setpoint_c)

    def _write_setpoint(self, setpoint_c: float) -> None:
        raise Refused(Message("drivers.manual-chamber.set-by-hand", setpoint_c=setpoint_c))
