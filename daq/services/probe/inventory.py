"""The drivers and the serial ports that this computer has."""

from dataclasses import dataclass

from daq.text.message import Message
from drivers.catalog import catalog
from drivers.cycling import Cycler
from drivers.errors import LinkDown
from drivers.links.adapters import SerialPort, serial_ports
from drivers.roles import Gauge


@dataclass(frozen=True)
class DriverInfo:
    """One driver. The fields are the keys of `sealbench drivers --json`."""

    name: str
    kind: str
    models: str
    evidence: str
    cycles: bool
    button: bool


@dataclass(frozen=True)
class PortList:
    """The serial ports, or why they could not be listed."""

    ports: list[SerialPort]
    error: Message | None = None


def list_drivers() -> list[DriverInfo]:
    """Returns every driver, built in or from a plugin, kind by kind."""
    return [
        DriverInfo(
            name=name,
            kind=kind,
            models=str(driver.models),
            evidence=str(driver.evidence),
            cycles=issubclass(driver, Cycler),
            button=issubclass(driver, Gauge) and driver.has_button,
        )
        for kind, drivers in catalog().items()
        for name, driver in drivers.items()
    ]


def list_ports() -> PortList:
    """Lists the serial ports without opening any."""
    try:
        return PortList(serial_ports())
    except LinkDown as error:
        return PortList([], Message.of(error.message))
