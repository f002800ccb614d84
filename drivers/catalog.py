"""Every driver, by the kind of instrument and the name that a bench gives it."""

import inspect
import re
import sys
from contextlib import redirect_stdout
from functools import cache
from importlib.metadata import entry_points

from drivers.chambers import CHAMBERS
from drivers.gauges.aidebao_hp import AidebaoHP
from drivers.gauges.digimatic import Digimatic
from drivers.gauges.imada import Imada
from drivers.gauges.manual import (
    KeyboardForce,
    KeyboardProperty,
    KeyboardThickness,
    ManualForce,
    ManualProperty,
    ManualThickness,
)
from drivers.gauges.mark10 import Mark10
from drivers.gauges.sauter_fh import SauterFH
from drivers.gauges.sylvac import Sylvac
from drivers.generic.modbus import ModbusChamber, ModbusForce, ModbusProperty, ModbusThickness
from drivers.generic.text import TextChamber, TextForce, TextProperty, TextThickness
from drivers.links.transport import Line
from drivers.messages import Message, detail_of
from drivers.roles import AnyInstrument, Chamber, DriverOptions, ForceGauge, PropertyGauge, ThicknessGauge

Catalog = dict[str, dict[str, type[AnyInstrument]]]

ENTRY_POINT_GROUP = "sealbench.drivers"

_BUILT_IN: list[type[AnyInstrument]] = [
    *CHAMBERS,
    TextChamber,
    ModbusChamber,
    Digimatic,
    Sylvac,
    KeyboardThickness,
    ManualThickness,
    TextThickness,
    ModbusThickness,
    Mark10,
    SauterFH,
    Imada,
    AidebaoHP,
    KeyboardForce,
    ManualForce,
    TextForce,
    ModbusForce,
    KeyboardProperty,
    ManualProperty,
    TextProperty,
    ModbusProperty,
]


def catalog() -> Catalog:
    """Returns the built-in and third-party driver classes, by kind of instrument and then by name."""
    return _load_catalog()[0]


def plugin_errors() -> list[Message]:
    """Returns the reason for each third-party driver that was left out of the catalog."""
    return _load_catalog()[1]


@cache
def _load_catalog() -> tuple[Catalog, list[Message]]:
    drivers: Catalog = {}
    for driver in _BUILT_IN:
        drivers.setdefault(driver.kind, {})[driver.name] = driver
    try:
        entries = sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: (entry.name, entry.value))
    except Exception as error:  # any installed package's damaged entry_points.txt
        return drivers, [Message("drivers.plugin.search-failed", error=repr(error))]
    errors = []
    for entry in entries:
        try:
            with redirect_stdout(sys.stderr):  # standard output may be JSON
                driver = _validated(entry.load(), drivers)
            drivers[driver.kind][driver.name] = driver
        except (Exception, SystemExit) as error:
            package = entry.dist.name if entry.dist else entry.value
            errors.append(
                Message(
                    "drivers.plugin.left-out",
                    name=entry.name,
                    error_type=type(error).__name__,
                    error=detail_of(error),
                    package=package,
                )
            )
    return drivers, errors


def _validated(driver: object, known: Catalog) -> type[AnyInstrument]:
    """Returns the driver if it can join the catalog, and raises an error that says why otherwise."""
    if not isinstance(driver, type) or not issubclass(driver, Chamber | ThicknessGauge | ForceGauge | PropertyGauge):
        raise TypeError(Message("drivers.plugin.wrong-base"))
    if inspect.isabstract(driver):
        raise TypeError(Message("drivers.plugin.incomplete", methods=", ".join(sorted(driver.__abstractmethods__))))
    if not re.fullmatch(r"[a-z0-9][a-z0-9.-]{0,39}", driver.name):
        raise ValueError(Message("drivers.plugin.bad-name"))
    if not issubclass(driver.Options, DriverOptions) or not isinstance(driver.line, Line):
        raise TypeError(Message("drivers.plugin.bad-attributes"))
    if driver.name in known[driver.kind]:
        raise ValueError(_name_taken(driver))
    return driver


def _name_taken(driver: type[AnyInstrument]) -> Message:
    if issubclass(driver, Chamber):
        return Message("drivers.plugin.chamber-name-taken", name=driver.name)
    if issubclass(driver, ThicknessGauge):
        return Message("drivers.plugin.thickness-name-taken", name=driver.name)
    if issubclass(driver, PropertyGauge):
        return Message("drivers.plugin.property-name-taken", name=driver.name)
    return Message("drivers.plugin.force-name-taken", name=driver.name)
