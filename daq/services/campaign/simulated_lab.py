"""What a simulated campaign needs of its simulator. `daq.simulated` supplies it, so nothing else knows of one."""

from collections.abc import Callable
from typing import Any, Protocol

from config.bench import Simulation
from config.errors import InputError
from daq.services.campaign.time_sources import TimeSource
from daq.text.message import Message


class LabUnreachable(InputError):
    """The simulator of a simulated campaign does not answer."""

    def __init__(self) -> None:
        super().__init__(Message("campaign.simulator-not-running"))


class SpecimenHandler(Protocol):
    """Does to simulated specimens what a person does to real ones."""

    def add_group(self, table: dict[str, Any]) -> None: ...

    def handle(self, group: str, *, clamped: bool, chamber: str | None) -> None: ...

    def take_batches(self, group: str, last: int, *, clamped: bool) -> None: ...

    def place(self, specimen: str, quantity: str, point: int) -> None: ...

    def place_piece(self, quantity: str, value: float) -> None: ...

    def gauge_display(self, quantity: str) -> float: ...

    def room_display(self) -> tuple[float, float | None]: ...

    def set_oven(self, chamber: str, temperature_c: float, humidity_percent: float | None) -> None: ...


class SimulatedLab(TimeSource, SpecimenHandler, Protocol):
    """A connection to a simulator in another program. Each call may raise LabUnreachable."""

    def close(self) -> None: ...


LabConnector = Callable[[Simulation], SimulatedLab]


def no_connection(simulation: Simulation) -> SimulatedLab:
    raise LabUnreachable
