"""What every wired chamber does alike: a setpoint written only when it changes, and an emergency stop."""

import math
import time
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import ClassVar

from drivers.errors import InstrumentError, Refused, SensorFault
from drivers.messages import Message
from drivers.roles import SETPOINT_SLACK_K, Chamber, OptionsT, Progress

# Someone else's profile, on a controller that does not say how far it has come.
FOREIGN_PROFILE = Progress(ours=False, paused=False, step=1, left_s=0)
# The sign of a sensor fault where a driver gave NaN or infinity as a temperature.
NO_NUMBER = Message("drivers.sensor.no-number")

_POLL_INTERVAL_S = 0.25
# By the steps of a shut-down that failed.
_SHUT_DOWN_FAILURES: dict[tuple[str, ...], Message] = {
    ("profile",): Message("drivers.shut-down.profile-failed"),
    ("standby",): Message("drivers.shut-down.standby-failed"),
    ("switch",): Message("drivers.shut-down.switch-failed"),
    ("profile", "standby"): Message("drivers.shut-down.profile-and-standby-failed"),
    ("profile", "switch"): Message("drivers.shut-down.profile-and-switch-failed"),
    ("standby", "switch"): Message("drivers.shut-down.standby-and-switch-failed"),
    ("profile", "standby", "switch"): Message("drivers.shut-down.profile-and-standby-and-switch-failed"),
}


def same_setpoint(one_c: float, other_c: float) -> bool:
    """Returns whether two setpoints are equal within a controller's resolution."""
    return abs(one_c - other_c) <= SETPOINT_SLACK_K


def plausible_c(value_c: float) -> float:
    """Returns the temperature, or raises SensorFault for a value that only a broken sensor gives.

    The chamber's own range is no test, since overheating must get through.
    """
    if not -200 < value_c < 1000:
        # As text, since it may be NaN, which JSON cannot hold.
        fault = sensor_fault(Message("drivers.sensor.impossible-value", shown_c=f"{value_c:g}"))
        fault.shown_c = value_c if math.isfinite(value_c) else None
        raise fault
    return value_c


def sensor_fault(sign: Message | str) -> SensorFault:
    """Returns the error for a broken sensor. `sign` is what the controller showed of it."""
    return SensorFault(Message("drivers.sensor.fault", sign=sign))


def refuse_beyond_limits(setpoint_c: float, low_c: float, high_c: float) -> None:
    """Raises Refused for a setpoint outside the limits that are set in the controller."""
    if not low_c <= setpoint_c <= high_c:
        raise Refused(Message("drivers.controller.beyond-limits", setpoint_c=setpoint_c, low_c=low_c, high_c=high_c))


def not_switched(*, on: bool) -> Message:
    """Returns the message for a controller that ignored the command to switch on, or off."""
    return Message("drivers.controller.did-not-switch-on") if on else Message("drivers.controller.did-not-switch-off")


class Controller(Chamber[OptionsT]):
    """The base of the built-in wired chambers. It writes only what has changed, and confirms each write."""

    confirm_timeout_s: ClassVar[float] = 2.0  # for a command to show in what the controller reports

    def shut_down(self, standby_c: float) -> None:
        """Ends any profile, sets standby and switches off. Each step is tried even if another fails."""
        # Nothing here reads the temperature: a broken sensor must not stand in the way.
        failures: dict[str, InstrumentError] = {}
        steps: dict[str, Callable[[], None]] = {
            "profile": self._end_any_profile,
            "standby": partial(self._set_constant, standby_c),
            "switch": partial(self._switch, on=False),
        }
        for name, step in steps.items():
            try:
                step()
            except InstrumentError as error:
                failures[name] = error
        if failures:
            first = next(iter(failures.values()))
            failure = _SHUT_DOWN_FAILURES[tuple(failures)]
            raise type(first)(Message("drivers.shut-down.failed", failure=failure, cause=first.message)) from first

    @abstractmethod
    def _constant_c(self) -> float:
        """Reads the setpoint that applies when no profile runs."""

    @abstractmethod
    def _store_constant(self, setpoint_c: float) -> None:
        """Writes the setpoint that applies when no profile runs."""

    @abstractmethod
    def _switch(self, *, on: bool) -> None:
        """Starts or stops control at the constant setpoint, as far as the controller can. Writes only a change."""

    @abstractmethod
    def _end_profile(self) -> None:
        """Sends the command that ends the running profile, whoever's it is."""

    def _profile_running(self) -> bool | None:
        """Returns whether a profile is running, or None if the controller cannot be asked."""
        return None

    def _write_setpoint(self, setpoint_c: float) -> None:
        if self._profile_running():
            raise Refused(Message("drivers.controller.running-profile"))
        # In this order, so that the chamber is never switched on at a setpoint that someone left in it.
        self._set_constant(setpoint_c)
        self._switch(on=True)

    def _set_constant(self, setpoint_c: float) -> None:
        self._refuse_beyond_range(setpoint_c)
        if not same_setpoint(self._constant_c(), setpoint_c):
            self._store_constant(setpoint_c)
            self._confirm(
                lambda: same_setpoint(self._constant_c(), setpoint_c),
                Message("drivers.controller.did-not-take-setpoint", setpoint_c=setpoint_c),
            )

    def _end_any_profile(self) -> None:
        running = None
        with suppress(InstrumentError):  # in doubt, the command is sent
            running = self._profile_running()
        if running is not False:
            self._end_profile()
        if running:
            self._confirm(lambda: not self._profile_running(), Message("drivers.controller.did-not-end-profile"))

    def _confirm(self, done: Callable[[], bool], failure: Message) -> None:
        """Polls until `done` is true, and raises Refused with `failure` if that takes too long."""
        deadline = time.monotonic() + self.confirm_timeout_s
        while not done():
            if time.monotonic() >= deadline:
                raise Refused(failure)
            time.sleep(_POLL_INTERVAL_S)
