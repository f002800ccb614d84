"""The names that a driver in another package may import. They are kept stable; the rest of `drivers` is not."""

from drivers.errors import BadReply, InstrumentError, Refused, SensorFault
from drivers.links.framing import ended_by, of_length
from drivers.links.link import Link
from drivers.links.transport import Line
from drivers.modbus import Modbus
from drivers.roles import Chamber, ChamberState, DriverOptions, ForceGauge, Measurement, PropertyGauge, ThicknessGauge

__all__ = [
    "BadReply",
    "Chamber",
    "ChamberState",
    "DriverOptions",
    "ForceGauge",
    "InstrumentError",
    "Line",
    "Link",
    "Measurement",
    "Modbus",
    "PropertyGauge",
    "Refused",
    "SensorFault",
    "ThicknessGauge",
    "ended_by",
    "of_length",
]
