"""Lasting faults as a person asks for them: checks the words, sets the fault, and says what now happens."""

from dataclasses import dataclass
from datetime import timedelta

from config.errors import InputError
from config.examples import toml_key
from config.quantities import DIFFERENCE_K, DURATION_S, TEMPERATURE_C, Dimension, format_duration
from simulators.cables import Cables
from simulators.lab import Lab
from simulators.physics.chamber import ChamberModel
from simulators.physics.hunting import PERIOD_S, Hunting

_CLOCK = "clock"
_CABLE_KINDS = ("cable-out", "swap", "none")
_KINDS = {
    "chambers": ("sensor-shows", "sensor-frozen", "sensor-open", "hunting", "power-cut", "no-water", *_CABLE_KINDS),
    "gauges": _CABLE_KINDS,
    "load_cells": _CABLE_KINDS,
    _CLOCK: ("ahead", "behind", "none"),
}
_NEEDS = {
    "sensor-shows": "a temperature, such as 900C",
    "swap": "the other instrument's name",
    "ahead": "a time, such as 8h",
    "behind": "a time, such as 8h",
}
_MAY_HAVE_A_VALUE = ("sensor-frozen", "hunting")
_USUAL_HUNTING_K = 2.0


@dataclass(frozen=True)
class _Quantity:
    dimension: Dimension
    bare_unit: str  # of a number that is given without one
    low: float
    high: float
    span: str

    def parse(self, kind: str, text: str) -> float:
        try:
            value = self.dimension.parse(text + self.bare_unit if text[-1].isdigit() else text)
        except ValueError as error:
            raise InputError(f"{kind}: {error}.") from None
        if not self.low <= value <= self.high:
            raise InputError(f"{kind}: {text} is out of range. Give {self.span}.")
        return value


_READING = _Quantity(TEMPERATURE_C, " °C", -273, 3000, "-273 to 3000 °C")  # in tenths, it must fit 16 bits
_AIR = _Quantity(TEMPERATURE_C, " °C", -100, 400, "-100 to 400 °C")
_SWING = _Quantity(DIFFERENCE_K, " K", 0.1, 50, "0.1 to 50 K")
_CLOCK_ERROR = _Quantity(DURATION_S, "", 1, 50 * 365 * 86400, "1 s to 50 years")


@dataclass(frozen=True)
class _Instrument:
    table: str
    name: str

    @property
    def heading(self) -> str:
        return f"{self.table}.{toml_key(self.name)}"


class FaultPanel:
    """Switches a simulated lab's faults on and off by name."""

    def __init__(self, lab: Lab, cables: Cables) -> None:
        self._lab = lab
        self._cables = cables
        tables = {"chambers": lab.state.chambers.keys(), "gauges": lab.gauges, "load_cells": lab.load_cells}
        modelled = [_Instrument(table, name) for table, names in tables.items() for name in names]
        self._instruments = [_Instrument(_CLOCK, _CLOCK), *(each for each in modelled if each.heading in cables)]

    def set_fault(self, instrument: str, kind: str, value: str | None) -> str:
        """Call with the lab brought up to the present. Bad input raises InputError, and changes nothing."""
        target = self._find(instrument)
        value = (value or "").strip()
        _check_kind(target, kind, value)
        if target.table == _CLOCK:
            return self._set_clock(kind, value)
        if kind == "swap":
            return self._swap(target, self._find(value))
        if kind == "cable-out":
            self._cables.unplug(target.heading)
            return f"{target.name}: its cable is out. It works on, but nothing answers."
        if kind == "none":
            self._clear(target)
            return f"{target.name}: has no fault now."
        return f"{target.name}: {_set_chamber_fault(self._lab.state.chambers[target.name], kind, value)}"

    def _find(self, name: str) -> _Instrument:
        for each in self._instruments:
            if name in (each.name, each.heading, f"{each.table}.{each.name}"):
                return each
        names = ", ".join(each.name for each in self._instruments)
        raise InputError(f'The simulated lab has no instrument "{name}". Choose from: {names}.')

    def _set_clock(self, kind: str, value: str) -> str:
        if kind == "none":
            self._lab.clock.error = timedelta()
            return "The PC's clock is right."
        error = timedelta(seconds=_CLOCK_ERROR.parse(kind, value))
        self._lab.clock.error = error if kind == "ahead" else -error
        return f"The PC's clock is {format_duration(error)} {kind}. The lab's true time goes on as before."

    def _swap(self, one: _Instrument, other: _Instrument) -> str:
        if one == other or one.table != other.table:
            raise InputError(f"swap: {one.name} can be swapped only with another of the {one.table.replace('_', ' ')}.")
        self._cables.swap(one.heading, other.heading)
        return f"{one.name} and {other.name}: their cables are swapped, so each answers in the other's place."

    def _clear(self, target: _Instrument) -> None:
        self._cables.restore(target.heading)
        if target.table == "chambers":
            chamber = self._lab.state.chambers[target.name]
            chamber.restore_control()
            if chamber.humidity:
                chamber.humidity.has_water = True
            if not chamber.powered:
                chamber.power_cycle()


def _check_kind(target: _Instrument, kind: str, value: str) -> None:
    if kind not in _KINDS[target.table]:
        raise InputError(
            f'{target.name}: cannot have the fault "{kind}". Choose from: {", ".join(_KINDS[target.table])}.'
        )
    if kind in _NEEDS and not value:
        raise InputError(f"{kind}: needs {_NEEDS[kind]}.")
    if value and kind not in (*_NEEDS, *_MAY_HAVE_A_VALUE):
        raise InputError(f'{kind}: takes no value. Leave out "{value}".')


def _set_chamber_fault(chamber: ChamberModel, kind: str, value: str) -> str:
    match kind:
        case "sensor-shows":
            chamber.stick_sensor(_READING.parse(kind, value))
            return f"its sensor shows {chamber.shown_c:g} °C, and the controller acts on that."
        case "sensor-frozen":
            drifts_to_c = _AIR.parse(kind, value) if value else None
            chamber.freeze_sensor(drifts_to_c)
            air = "stays as it is" if drifts_to_c is None else f"drifts to {drifts_to_c:g} °C"
            return f"its reading is frozen at {chamber.shown_c:.1f} °C. While that is the setpoint, the air {air}."
        case "sensor-open":
            chamber.restore_control()
            chamber.sensor_open = True
            return "the controller reports a sensor fault. The air goes on following the setpoint."
        case "hunting":
            amplitude_k = _SWING.parse(kind, value) if value else _USUAL_HUNTING_K
            chamber.restore_control()
            chamber.hunting = Hunting(amplitude_k)
            return f"its air and reading swing ±{amplitude_k:g} K around the setpoint, every {PERIOD_S / 60:g} min."
        case "no-water":
            if chamber.humidity is None:
                raise InputError("no-water: this chamber controls no humidity. Simulate a plan such as damp-heat.")
            chamber.humidity.has_water = False
            return "its water has run out. It holds its temperature, and its air dries."
        case _:
            chamber.powered = False
            return "its power is cut. It is silent, and its air goes to room temperature."
