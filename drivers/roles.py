"""The roles that an instrument can fill."""

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from drivers.errors import InstrumentError, Refused
from drivers.links.link import Link
from drivers.links.transport import Line
from drivers.messages import Message, as_message

# Half the last digit of a controller that shows tenths.
SETPOINT_SLACK_K = 0.051


class DriverOptions(BaseModel):
    """A driver's own keys in its bench table."""

    model_config = ConfigDict(extra="forbid", frozen=True)


OptionsT = TypeVar("OptionsT", bound=DriverOptions)


class Instrument(ABC, Generic[OptionsT]):
    """The base of every driver: what the catalog says of it, its link and its options."""

    name: ClassVar[str]  # as in a bench
    kind: ClassVar[str]
    models: ClassVar[Message | str] = ""  # what it is for, as `sealbench drivers` lists it
    evidence: ClassVar[Message | str] = ""  # what its knowledge of the protocol rests on
    wired: ClassVar[bool] = True
    takes_humidity: ClassVar[bool] = False  # whether a group with a humidity can age in it
    tells_serial_number: ClassVar[bool] = False  # whether `identify` tells two of one model apart
    line: ClassVar[Line] = Line()
    Options: ClassVar[type[DriverOptions]] = DriverOptions

    def __init__(self, link: Link, options: OptionsT) -> None:
        self.link = link
        self.options = options

    def identify(self) -> str | None:
        """Returns what the instrument says it is, with any serial number, or None if it cannot be asked.

        The text is stored and compared as an identifier, so it is never reworded or translated.
        """
        return None


@dataclass(frozen=True)
class Progress:
    """Where a controller is in a profile."""

    ours: bool
    paused: bool
    step: int  # from 1
    left_s: float  # of this step, to the controller's resolution


@dataclass(frozen=True)
class ChamberState:
    """One reading of a chamber: its temperature, its setpoint and what its controller is doing."""

    temperature_c: float
    setpoint_c: float  # the live one, during a profile
    constant: bool  # switched on and controlling to a fixed setpoint
    profile: Progress | None = None  # while one is running or paused
    alarm: Message | str | None = None  # the controller's own; a third-party driver gives plain text

    @property
    def alarm_message(self) -> Message | None:
        """The controller's own alarm as a Message, or None if there is none."""
        return as_message(self.alarm) if self.alarm else None

    def holds(self, setpoint_c: float) -> bool:
        """Returns whether the chamber is controlling to this constant setpoint."""
        return self.constant and abs(self.setpoint_c - setpoint_c) <= SETPOINT_SLACK_K


class Chamber(Instrument[OptionsT]):
    """An oven or climate chamber that can be read, held at a setpoint within its range, and shut down."""

    kind = "chamber"

    def __init__(self, link: Link, options: OptionsT, *, min_c: float, max_c: float) -> None:
        super().__init__(link, options)
        self._min_c = min_c
        self._max_c = max_c

    @abstractmethod
    def read(self) -> ChamberState:
        """Reads the chamber's state, and changes nothing."""

    def hold(self, setpoint_c: float) -> None:
        """Brings the chamber to a constant setpoint, and reads it back. Writes nothing if it is there already."""
        self._refuse_beyond_range(setpoint_c)
        if self.read().holds(setpoint_c):
            return
        self._write_setpoint(setpoint_c)
        _refuse_unless_held(self.read(), setpoint_c)

    def shut_down(self, standby_c: float) -> None:
        """Does all that this controller offers to stop the heat, even with a broken sensor. Safe to repeat.

        Raises an InstrumentError unless the controller confirms it.
        """
        self._refuse_beyond_range(standby_c)
        with suppress(InstrumentError):  # in doubt, the setpoint is sent
            if self.read().holds(standby_c):
                return
        self._write_setpoint(standby_c)
        try:
            state = self.read()
        except InstrumentError as error:
            raise unconfirmed(standby_c, error) from error
        _refuse_unless_held(state, standby_c)

    @abstractmethod
    def _write_setpoint(self, setpoint_c: float) -> None:
        """Sends a constant setpoint. The caller checks the range and reads it back."""

    def _refuse_beyond_range(self, setpoint_c: float) -> None:
        if not self._min_c <= setpoint_c <= self._max_c:  # also refuses NaN
            raise Refused(
                Message("drivers.chamber.beyond-range", setpoint_c=setpoint_c, min_c=self._min_c, max_c=self._max_c)
            )


def unconfirmed(setpoint_c: float, cause: InstrumentError) -> Refused:
    """Returns the error for a setpoint that was sent but could not be read back."""
    return Refused(Message("drivers.chamber.unconfirmed", setpoint_c=setpoint_c, cause=cause.message))


def holds_other_setpoint(setpoint_c: float, held_c: float) -> Refused:
    """Returns the error for a setpoint that was read back as another."""
    # As text, since a third-party driver may give NaN, which JSON cannot hold.
    return Refused(Message("drivers.chamber.holds-other-setpoint", setpoint_c=setpoint_c, held_c=f"{held_c:g}"))


def _refuse_unless_held(state: ChamberState, setpoint_c: float) -> None:
    if not state.constant:
        raise Refused(Message("drivers.chamber.not-controlling", setpoint_c=setpoint_c))
    if not state.holds(setpoint_c):
        raise holds_other_setpoint(setpoint_c, state.setpoint_c)


@dataclass(frozen=True)
class Measurement:
    """One reading of a gauge, with the bytes that it came from."""

    value: float  # in the unit of the gauge's role
    raw: bytes


class Gauge(Instrument[OptionsT]):
    """An instrument that measures one value of a specimen."""

    unit: ClassVar[str]
    has_button: ClassVar[bool] = False  # whether `listen` works

    @abstractmethod
    def read(self) -> Measurement:
        """Asks the gauge for its present value."""

    def listen(self, wait_s: float) -> Measurement | None:
        """Waits for a reading sent by the gauge's own button or foot switch. Returns None if none came in time."""
        raise Refused(Message("drivers.gauge.no-button"))

    @property
    def display_unit(self) -> str:
        """The unit of a number that the operator copies from the display."""
        return str(getattr(self.options, "unit", None) or self.unit)


class ThicknessGauge(Gauge[OptionsT]):
    """A gauge that gives a thickness in mm."""

    kind = "thickness"
    unit = "mm"


class ForceGauge(Gauge[OptionsT]):
    """A gauge that gives a force in N. Compression is positive, whatever the gauge's own convention."""

    kind = "force"
    unit = "N"


class PropertyGauge(Gauge[OptionsT]):
    """A gauge for any other property, such as a durometer or a balance. It gives a number in the plan's unit."""

    kind = "property"
    unit = ""


AnyInstrument = Instrument[Any]
