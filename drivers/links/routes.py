"""Which transport serves each of a bench's three kinds of address."""

from collections.abc import Callable
from typing import Literal

from drivers.links.adapters import Adapter
from drivers.links.link import Link
from drivers.links.serial_port import SerialServerTransport
from drivers.links.tcp_socket import TcpTransport
from drivers.links.transport import Connect, Line, Transport
from drivers.links.watchdog import Watchdog

Route = Literal["port", "visa", "tcp"]
Tap = Callable[[Connect], Connect]


def untapped(connect: Connect) -> Connect:
    """Returns `connect` unchanged, for a link whose traffic is not recorded."""
    return connect


def link_to(route: Route, address: str, line: Line, tap: Tap = untapped) -> Link:
    """Returns a link to an address, without opening it. `tap` may wrap its ports to record their traffic."""
    networked = route == "tcp" or (route == "visa" and address.upper().startswith("TCPIP"))
    return Link(address, line, tap(_connect_for(route, address.lower())), networked=networked)


def _connect_for(route: Route, address: str) -> Connect:
    """Chooses how an address is opened. Sockets keep to their timeouts, so they need no watchdog."""
    if route == "tcp":
        return TcpTransport
    if route == "visa":
        return _open_visa if address.endswith("::socket") else Watchdog(_open_visa, grace_s=15)  # VISA loads slowly
    return SerialServerTransport if address.startswith("socket://") else Watchdog(Adapter())


def _open_visa(resource: str, line: Line) -> Transport:
    from drivers.links.visa_resource import VisaTransport  # pyvisa is slow to load, and most benches do without

    return VisaTransport(resource, line)
