"""Serial ports, through pyserial."""

import errno
import re
import select
import threading

import serial

from drivers.errors import LinkDown, NoSuchPort, PortInUse
from drivers.links.transport import READ_CHUNK_BYTES, READ_SLICE_S, Line
from drivers.messages import Message

_PARITY = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}
# Windows errors 5 and 32. A failing adapter gives 31, which is a PermissionError too.
_IN_USE = re.compile(r"PermissionError\(.*, (?:5|32)\)|VI_ERROR_RSRC_BUSY")


class SerialTransport:
    """An open serial port. `port` is COM3, /dev/ttyUSB0, or one of pyserial's URLs."""

    _read_timeout_s = READ_SLICE_S

    def __init__(self, port: str, line: Line) -> None:
        try:
            self._port = serial.serial_for_url(
                port,
                baudrate=line.baud,
                bytesize=line.data_bits,
                parity=_PARITY[line.parity],
                stopbits=line.stop_bits,
                timeout=self._read_timeout_s,
                write_timeout=line.timeout_s,
                exclusive=True,
                do_not_open=True,
            )
            # Set before opening: some cables draw their power from these lines, and some devices reset on a change.
            self._port.dtr = line.dtr
            self._port.rts = line.rts
            self._port.open()
        except Exception as error:  # a bad name or setting comes as ValueError or termios.error
            raise explain_opening(port, error) from error

    def write(self, data: bytes) -> None:
        if self._port.write(data) != len(data):  # Windows reports a cancelled write by its count alone
            raise OSError(Message("drivers.port.write-cut-short"))

    def read(self, *, wait: bool) -> bytes:
        count = self._port.in_waiting or int(wait)
        return self._port.read(count) if count else b""

    def set_dtr(self, on: bool) -> None:
        self._port.dtr = on

    def close(self) -> None:
        self._port.close()


class SerialServerTransport(SerialTransport):
    """socket://host:port, a serial port at the far end of a network connection."""

    _read_timeout_s = 0.0

    def read(self, *, wait: bool) -> bytes:
        # pyserial's in_waiting is never more than 1 here, which would mean a read for every byte.
        if wait and not select.select([self._port], [], [], READ_SLICE_S)[0]:
            return b""
        return self._port.read(READ_CHUNK_BYTES)

    def set_dtr(self, on: bool) -> None:
        raise LinkDown(Message("drivers.port.serial-server-has-no-dtr"))

    def close(self) -> None:
        # pyserial sleeps for 0.3 s once the socket is closed.
        threading.Thread(target=self._port.close, daemon=True).start()


def explain_opening(port: str, error: Exception) -> LinkDown:
    """Turns a library's error on opening a port into one that tells the operator what to do."""
    # On Windows pyserial gives no number, only the text of the system's error.
    number = getattr(error, "errno", None)
    text = str(error)
    if number in (errno.EAGAIN, errno.EBUSY) or _IN_USE.search(text):
        return PortInUse(Message("drivers.port.in-use", port=port))
    if number == errno.ENOENT or "FileNotFoundError(" in text or "VI_ERROR_RSRC_NFOUND" in text:
        return NoSuchPort(Message("drivers.port.missing", port=port))
    if number == errno.EACCES:
        return LinkDown(Message("drivers.port.no-permission", port=port))
    if text.startswith("could not connect"):  # pyvisa-py, which on Windows takes a refusal for a timeout
        return LinkDown(Message("drivers.port.not-connected", port=port, error=text))
    return LinkDown(Message("drivers.port.cannot-open", port=port, error=text))
