"""A climate chamber's humidity. Trouble with it never stands in the way of the temperature's checks."""

from config.group import Group
from daq.services.runner.chamber.context import ChamberContext
from daq.text.message import Message
from drivers.errors import InstrumentError
from drivers.humidity import ClimateChamber, HumidityState


class HumidityControl:
    """Reads and sets a chamber's humidity. In a campaign without humidity it does nothing, and all is in order."""

    def __init__(self, context: ChamberContext) -> None:
        self._timeline = context.timeline
        chamber = context.chamber
        self._chamber = chamber if context.timeline.plan.is_humid and isinstance(chamber, ClimateChamber) else None
        self._state: HumidityState | None = None
        self.error: Message | None = None  # why the last reading failed

    @property
    def percent(self) -> float | None:
        return self._state.percent if self._state else None

    def read(self) -> None:
        self._state = None
        self.error = None
        try:
            self._state = self._chamber.read_humidity() if self._chamber else None
        except InstrumentError as error:
            self.error = Message.of(error.message)

    def needs_setting(self, group: Group | None) -> bool:
        """Whether the controller was last seen with another setpoint than the group's, or than none in standby."""
        return self._state is not None and not self._state.holds(_target_of(group))

    def hold(self, group: Group | None) -> None:
        if self._chamber and self.needs_setting(group):
            self._chamber.hold_humidity(_target_of(group))

    def is_in_tolerance(self, group: Group | None) -> bool:
        return self._timeline.plan.stability.holds_humidity(self.percent, _target_of(group))


def _target_of(group: Group | None) -> float | None:
    return group.humidity_percent if group else None
