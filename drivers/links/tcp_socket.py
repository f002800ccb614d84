"""An instrument's own Ethernet port."""

import re
import select
import socket

from drivers.errors import LinkDown
from drivers.links.transport import READ_CHUNK_BYTES, READ_SLICE_S, Line
from drivers.messages import Message, detail_of

_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|((?:[\w-]{1,63}\.)*[\w-]{1,63})):([0-9]{1,5})", re.ASCII)


def host_and_port(address: str) -> tuple[str, int]:
    """Splits "HOST:PORT". Raises a ValueError with a Message if the address has another form."""
    match = _ADDRESS.fullmatch(address.strip())
    if not match or not 0 < int(match[3]) < 65536:
        raise ValueError(Message("drivers.network.bad-address", address=address))
    return match[1] or match[2], int(match[3])


class TcpTransport:
    """An open TCP connection to an instrument."""

    def __init__(self, address: str, line: Line) -> None:
        try:
            self._socket = socket.create_connection(host_and_port(address), timeout=line.timeout_s)
        except ValueError as error:
            raise LinkDown(Message("drivers.network.unusable-address", reason=detail_of(error))) from None
        except socket.gaierror as error:
            raise LinkDown(Message("drivers.network.unknown-host", address=address)) from error
        except ConnectionRefusedError as error:
            raise LinkDown(Message("drivers.network.refused", address=address)) from error
        except OSError as error:
            raise LinkDown(Message("drivers.network.unreachable", address=address, error=str(error))) from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)

    def read(self, *, wait: bool) -> bytes:
        return arrived(self._socket, wait=wait)

    def set_dtr(self, on: bool) -> None:
        raise LinkDown(Message("drivers.network.no-dtr"))

    def close(self) -> None:
        self._socket.close()


def arrived(connection: socket.socket, *, wait: bool, flags: int = 0) -> bytes:
    """Returns the bytes that have arrived on a socket, and raises OSError if the other end has closed it."""
    if not select.select([connection], [], [], READ_SLICE_S if wait else 0)[0]:
        return b""
    if data := connection.recv(READ_CHUNK_BYTES, flags):
        return data
    raise ConnectionResetError(Message("drivers.network.closed"))
