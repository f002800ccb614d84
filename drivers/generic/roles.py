"""What the generic drivers share, whatever their protocol: from the instrument's own number to each role's unit."""

from abc import abstractmethod
from contextlib import suppress
from decimal import Decimal
from typing import Annotated, TypeVar

from pydantic import PlainValidator

from drivers.controller import same_setpoint
from drivers.errors import InstrumentError, Refused
from drivers.gauges.units import ForceUnit, LengthUnit, Sign, exact, to_mm, to_newtons
from drivers.messages import Message
from drivers.roles import SETPOINT_SLACK_K, Chamber, ChamberState, DriverOptions, holds_other_setpoint, unconfirmed

EVIDENCE = Message("drivers.generic.evidence")

_COLDEST_ROOM_C = 5.0
_UNDERSHOOT_K = 10.0


def _scale(written: object) -> Decimal:
    if isinstance(written, bool) or not isinstance(written, int | float) or not 1e-9 <= abs(written) <= 1e9:
        raise ValueError(Message("drivers.generic.bad-scale"))
    return exact(written)


def _positive_scale(written: object) -> Decimal:
    scale = _scale(written)
    if scale < 0:
        raise ValueError(Message("drivers.generic.negative-scale"))
    return scale


PositiveScale = Annotated[Decimal, PlainValidator(_positive_scale)]


class ThicknessOptions(DriverOptions):
    unit: LengthUnit
    scale: Annotated[Decimal, PlainValidator(_scale)] = Decimal(1)  # negative for a gauge that counts downwards

    def converted(self, number: Decimal) -> float:
        return to_mm(number * self.scale, self.unit)


class ForceOptions(DriverOptions):
    unit: ForceUnit
    scale: PositiveScale = Decimal(1)
    compression: Sign

    def converted(self, number: Decimal) -> float:
        return to_newtons(number * self.scale, self.unit, self.compression)


class PropertyOptions(DriverOptions):
    scale: Annotated[Decimal, PlainValidator(_scale)] = Decimal(1)  # to the unit of the plan's property

    def converted(self, number: Decimal) -> float:
        return float(number * self.scale) + 0.0  # never -0.0


class ChamberOptions(DriverOptions):
    """The scale of a generic chamber, which always works in °C.

    A setpoint sent in °F to a controller that someone has switched to °C would overheat it.
    """

    scale: PositiveScale = Decimal(1)  # one for both numbers, so that a true temperature confirms it

    def converted(self, number: Decimal) -> float:
        return float(number * self.scale)


ChamberOptionsT = TypeVar("ChamberOptionsT", bound=ChamberOptions)


class GenericChamber(Chamber[ChamberOptionsT]):
    """The base of the chambers that a bench describes. It holds a constant setpoint only.

    Its abstract methods deal in the controller's own numbers, before scaling.
    """

    evidence = EVIDENCE

    @abstractmethod
    def _temperature(self) -> Decimal: ...

    @abstractmethod
    def _setpoint(self) -> Decimal: ...

    @abstractmethod
    def _nearest_sendable(self, number: Decimal) -> Decimal: ...

    @abstractmethod
    def _send_setpoint(self, number: Decimal) -> None: ...

    def read(self) -> ChamberState:
        with self.link.exclusive():
            temperature = self._temperature()
            setpoint = self._setpoint()
        return ChamberState(self.options.converted(temperature), self.options.converted(setpoint), constant=True)

    def shut_down(self, standby_c: float) -> None:
        self._refuse_beyond_range(standby_c)
        held_c = None
        with suppress(InstrumentError):  # in doubt, the setpoint is sent
            held_c = self._setpoint_c()
        if held_c is not None and same_setpoint(held_c, standby_c):
            return
        if held_c is not None and self._is_too_cold(held_c):
            # This turns it up, and the scale is in doubt: only the temperature can confirm it.
            self._write_setpoint(standby_c)
        else:
            self._send_setpoint(self._number_for(standby_c))
        try:
            held_c = self._setpoint_c()
        except InstrumentError as error:
            raise unconfirmed(standby_c, error) from error
        if not same_setpoint(held_c, standby_c):
            raise holds_other_setpoint(standby_c, held_c)

    def _setpoint_c(self) -> float:
        return self.options.converted(self._setpoint())

    def _is_too_cold(self, celsius: float) -> bool:
        return celsius < min(self._min_c - _UNDERSHOOT_K, _COLDEST_ROOM_C)

    def _number_for(self, setpoint_c: float) -> Decimal:
        number = self._nearest_sendable(exact(setpoint_c) / self.options.scale)
        sendable_c = self.options.converted(number)
        if abs(sendable_c - setpoint_c) > SETPOINT_SLACK_K:
            raise Refused(
                Message("drivers.generic.setpoint-not-sendable", setpoint_c=setpoint_c, sendable_c=sendable_c)
            )
        return number

    def _write_setpoint(self, setpoint_c: float) -> None:
        number = self._number_for(setpoint_c)
        # A scale that is ten times too small would send ten times the setpoint, and read it back as right.
        state = self.read()
        if setpoint_c > state.setpoint_c and self._is_too_cold(state.temperature_c):
            raise Refused(Message("drivers.generic.too-cold", temperature_c=state.temperature_c))
        self._send_setpoint(number)
