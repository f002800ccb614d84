"""Aidebao (Handpi) HP force gauges that speak Modbus RTU. The registers are those that two public programs read."""

import struct
from functools import cached_property

from pydantic import Field

from drivers.errors import BadReply
from drivers.gauges.units import Sign, exact, to_newtons
from drivers.messages import Message
from drivers.modbus import Modbus, from_words
from drivers.roles import DriverOptions, ForceGauge, Measurement

_REGISTERS = 12  # the force in the first two and its unit in the last, so that both are of one moment
_UNITS = dict(enumerate(["N", "kN", "gf", "kgf", "tf", "lbf", "klbf"]))


class AidebaoOptions(DriverOptions):
    address: int = Field(1, ge=1, le=247)
    compression: Sign  # no source says


class AidebaoHP(ForceGauge[AidebaoOptions]):
    """Reads the force and its unit from an Aidebao HP gauge."""

    name = "aidebao-hp"
    models = Message("drivers.aidebao-hp.models")
    evidence = Message("drivers.aidebao-hp.evidence")
    Options = AidebaoOptions

    @cached_property
    def _bus(self) -> Modbus:
        return Modbus(self.link, self.options.address)

    def read(self) -> Measurement:
        words = self._bus.read(0, _REGISTERS)
        if words[-1] not in _UNITS:
            raise BadReply(Message("drivers.aidebao-hp.unknown-unit", unit_code=words[-1]))
        force = exact(from_words(words[:2], "float32", "high-first"))
        newtons = to_newtons(force, _UNITS[words[-1]], self.options.compression)
        return Measurement(newtons, struct.pack(f">{_REGISTERS}h", *words))
