"""This computer's serial ports, and USB adapters known by serial number, since their names change on replugging."""

import os
from dataclasses import dataclass

from serial.tools import list_ports

from drivers.errors import LinkDown, NoSuchPort
from drivers.links.serial_port import SerialTransport
from drivers.links.transport import Line, Transport
from drivers.messages import Message

USB_PREFIX = "usb:"


@dataclass(frozen=True)
class SerialPort:
    """A serial port as the system lists it."""

    name: str
    description: str
    serial_number: str | None


def serial_ports() -> list[SerialPort]:
    """Lists this computer's serial ports, without opening any."""
    try:
        ports = sorted(list_ports.comports())
    except Exception as error:  # pyserial trips in various ways over an adapter that is pulled out meanwhile
        raise LinkDown(Message("drivers.port.listing-failed", error=repr(error))) from error
    return [
        SerialPort(port.device, "" if port.description == "n/a" else port.description, port.serial_number or None)
        for port in ports
    ]


class Adapter:
    """Opens one bench's port again and again, and never another adapter that has taken its name."""

    def __init__(self) -> None:
        self._serial_number: str | None = None

    def __call__(self, address: str, line: Line) -> Transport:
        if address.lower().startswith(USB_PREFIX):
            return SerialTransport(_port_numbered(address[len(USB_PREFIX) :].strip()), line)
        # Not on a Windows name: there `realpath` opens what it is given, which would move DTR and RTS.
        device = os.path.realpath(address) if address.startswith("/") else address.removeprefix("\\\\.\\")
        names = {address.lower(), device.lower()}
        listed = next((port for port in serial_ports() if port.name.lower() in names), None)
        if listed and self._serial_number and listed.serial_number != self._serial_number:
            raise LinkDown(
                Message(
                    "drivers.port.adapter-changed",
                    address=address,
                    prefix=USB_PREFIX,
                    serial_number=self._serial_number,
                )
            )
        transport = SerialTransport(address, line)
        if listed:
            self._serial_number = listed.serial_number
        return transport


def _port_numbered(serial_number: str) -> str:
    names = [port.name for port in serial_ports() if (port.serial_number or "").lower() == serial_number.lower()]
    if not names or not serial_number:
        raise NoSuchPort(Message("drivers.port.no-such-adapter", serial_number=serial_number))
    if len(names) > 1:
        raise LinkDown(
            Message(
                "drivers.port.same-serial-number",
                others=", ".join(names[:-1]),
                last=names[-1],
                serial_number=serial_number,
            )
        )
    return names[0]
