"""VISA resources, through pyvisa. It uses a vendor's library where one is installed, and pyvisa-py otherwise."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import pyvisa
import serial
from pyvisa.constants import LineState, Parity, ResourceAttribute, SerialTermination, StatusCode, StopBits
from pyvisa.resources import MessageBasedResource, SerialInstrument

from drivers.errors import LinkDown
from drivers.links.serial_port import explain_opening
from drivers.links.tcp_socket import arrived
from drivers.links.transport import READ_SLICE_S, Line
from drivers.messages import Message, detail_of

_SIGNALS = {"dtr": ResourceAttribute.asrl_dtr_state, "rts": ResourceAttribute.asrl_rts_state}
_POLL_INTERVAL_S = 0.002
_making_manager = threading.Lock()  # pyvisa shows its one manager to other threads before it is whole


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # pyvisa-py raises even bare Exceptions
        raise OSError(detail_of(error)) from error


class VisaTransport:
    """An open VISA resource."""

    def __init__(self, resource: str, line: Line) -> None:
        self._line = line
        self._timeout_s: float | None = None
        try:
            with _making_manager:
                manager = pyvisa.ResourceManager()
            opened = manager.open_resource(resource, open_timeout=round(line.timeout_s * 1000))
            self._resource = cast(MessageBasedResource, opened)
            # pyvisa-py's own socket or serial port, for what it does not offer as VISA. None with a vendor's library.
            session = getattr(opened.visalib, "sessions", {}).get(opened.session)
            self._underneath: object = getattr(session, "interface", None)
            try:
                if isinstance(opened, SerialInstrument):
                    self._configure(opened)
            except Exception:
                opened.close()
                raise
        except Exception as error:
            raise explain_opening(resource, error) from error

    def write(self, data: bytes) -> None:
        with _as_os_error():
            self._wait_at_most(self._line.timeout_s)
            self._resource.write_raw(data)

    def read(self, *, wait: bool) -> bytes:
        # Never more than has arrived, or one byte: pyvisa throws away what it has read when a longer read times out.
        with _as_os_error():
            if isinstance(self._underneath, socket.socket):
                # pyvisa-py takes a closed connection for silence, and a millisecond to find nothing waiting.
                count = len(arrived(self._underneath, wait=wait, flags=socket.MSG_PEEK))
            elif isinstance(self._resource, SerialInstrument):
                count = self._resource.bytes_in_buffer
                if wait and not count:
                    # Not a read with a short timeout: setting one sets up the port anew, with the request in flight.
                    time.sleep(_POLL_INTERVAL_S)
            else:
                return self._read_byte(READ_SLICE_S if wait else 0)
            if not count:
                return b""
            self._wait_at_most(self._line.timeout_s)
            return self._resource.read_bytes(count)

    def set_dtr(self, on: bool) -> None:
        if not isinstance(self._resource, SerialInstrument):
            raise LinkDown(Message("drivers.port.visa-has-no-dtr"))
        with _as_os_error():
            self._set_signal("dtr", on)

    def close(self) -> None:
        with _as_os_error():
            self._resource.close()

    def _configure(self, port: SerialInstrument) -> None:
        if isinstance(self._underneath, serial.SerialBase):
            self._underneath.exclusive = True
        self._wait_at_most(self._line.timeout_s)
        port.baud_rate = self._line.baud
        port.data_bits = self._line.data_bits
        port.parity = Parity[self._line.parity]
        port.stop_bits = StopBits.one if self._line.stop_bits == 1 else StopBits.two
        port.end_input = SerialTermination.none  # 0x0A is data in a Modbus frame
        for signal in _SIGNALS:
            if not getattr(self._line, signal):  # VISA opens a port with both on
                self._set_signal(signal, False)

    def _set_signal(self, signal: str, on: bool) -> None:
        if isinstance(self._underneath, serial.SerialBase):
            setattr(self._underneath, signal, on)
        else:
            self._resource.set_visa_attribute(_SIGNALS[signal], LineState.asserted if on else LineState.unasserted)

    def _read_byte(self, wait_s: float) -> bytes:
        self._wait_at_most(wait_s)
        try:
            return self._resource.read_bytes(1)
        except pyvisa.VisaIOError as error:
            if error.error_code != StatusCode.error_timeout:
                raise
            return b""

    def _wait_at_most(self, seconds: float) -> None:
        if seconds != self._timeout_s:
            self._resource.timeout = seconds * 1000
            self._timeout_s = seconds
