"""Any wired chamber's controller, or a generic instrument, used only to read a temperature."""

import math
from typing import Any

from drivers.controller import plausible_c
from drivers.links.link import Link
from drivers.roles import AnyInstrument, Chamber, DriverOptions, Gauge


class Thermometer:
    """Reads a temperature, and offers no way to change one."""

    def __init__(self, driver: type[AnyInstrument], link: Link, options: DriverOptions) -> None:
        self.instrument: Chamber[Any] | Gauge[Any]
        if issubclass(driver, Chamber):
            # With no setpoint within its range, it would refuse to send any.
            self.instrument = driver(link, options, min_c=math.inf, max_c=-math.inf)
        else:
            assert issubclass(driver, Gauge)
            self.instrument = driver(link, options)

    def read_c(self) -> float:
        if isinstance(self.instrument, Chamber):
            return self.instrument.read().temperature_c
        return plausible_c(self.instrument.read().value)
