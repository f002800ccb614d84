"""What a climate chamber adds to an oven: a relative humidity that can be read and held."""

from abc import abstractmethod
from dataclasses import dataclass

from drivers.controller import Controller
from drivers.errors import Refused
from drivers.messages import Message
from drivers.roles import OptionsT

_SETPOINT_SLACK_PERCENT = 0.51  # a controller may keep whole per cent only


@dataclass(frozen=True)
class HumidityState:
    """One reading of a chamber's relative humidity."""

    percent: float
    setpoint_percent: float | None  # None while humidity is not controlled

    def holds(self, setpoint_percent: float | None) -> bool:
        if setpoint_percent is None or self.setpoint_percent is None:
            return setpoint_percent == self.setpoint_percent
        return abs(self.setpoint_percent - setpoint_percent) <= _SETPOINT_SLACK_PERCENT


class ClimateChamber(Controller[OptionsT]):
    """A controller with a loop for humidity. The chamber behind it may still lack one, and then refuses."""

    takes_humidity = True

    @abstractmethod
    def read_humidity(self) -> HumidityState:
        """Reads the humidity and its setpoint, and changes nothing."""

    def hold_humidity(self, setpoint_percent: float | None) -> None:
        """Holds a relative humidity, or with None stops controlling it. Writes only a change, and reads it back."""
        if setpoint_percent is not None and not 0 < setpoint_percent <= 100:  # also refuses NaN
            raise Refused(Message("drivers.humidity.beyond-range", percent=f"{setpoint_percent:g}"))
        if not self.read_humidity().holds(setpoint_percent):
            self._write_humidity(setpoint_percent)
            self._confirm(lambda: self.read_humidity().holds(setpoint_percent), Message("drivers.humidity.not-taken"))

    @abstractmethod
    def _write_humidity(self, setpoint_percent: float | None) -> None:
        """Sends the setpoint, or switches humidity control off. The caller reads it back."""
