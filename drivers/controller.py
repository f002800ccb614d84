"""What every wired chamber does alike: a setpoint written only when it changes, and an emergency stop."""

import math
import time
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import ClassVar

from drivers.errors import InstrumentError, Refused, SensorFault
from drivers.roles import SETPOINT_SLACK_K, Chamber, OptionsT, Progress

# Someone else's profile, on a controller that does not say how far it has come.
FOREIGN_PROFILE = Progress(ours=False, paused=False, step=1, left_s=0)

_LOOK_AGAIN_S = 0.25


def same_setpoint(one_c: float, other_c: float) -> bool:
    return abs(one_c - other_c) <= SETPOINT_SLACK_K


def sensed_c(value_c: float) -> float:
    """Refuses what only a broken sensor gives. The chamber's own range is no test: overheating must get through."""
    if not -200 < value_c < 1000:
        fault = sensor_fault(f"it shows {value_c:g} °C")
        fault.shown_c = value_c if math.isfinite(value_c) else None
        raise fault
    return value_c


def sensor_fault(sign: str) -> SensorFault:
    return SensorFault(f"The controller reports a sensor fault ({sign}). Check its sensor.")


def refuse_beyond_limits(setpoint_c: float, low_c: float, high_c: float) -> None:
    if not low_c <= setpoint_c <= high_c:
        raise Refused(
            f"{setpoint_c:g} °C is beyond the controller's own limits, {low_c:g} to {high_c:g} °C. "
            "Change them on its panel if the chamber can take it."
        )


class Controller(Chamber[OptionsT]):
    patience_s: ClassVar[float] = 2.0  # for a command to show in what the controller reports

    def shut_down(self, standby_c: float) -> None:
        # Nothing here reads the temperature: a broken sensor must not stand in the way.
        failures: dict[str, InstrumentError] = {}
        steps: dict[str, Callable[[], None]] = {
            "end its profile": self._end_any_profile,
            "set standby": partial(self._set_constant, standby_c),
            "switch off": partial(self._switch, on=False),
        }
        for purpose, step in steps.items():
            try:
                step()
            except InstrumentError as error:
                failures[purpose] = error
        if failures:
            first = next(iter(failures.values()))
            raise type(first)(
                f"Switch the chamber off by hand: sealbench could not {' or '.join(failures)}. {first}"
            ) from first

    @abstractmethod
    def _constant_c(self) -> float:
        """The setpoint that applies when no profile runs."""

    @abstractmethod
    def _store_constant(self, setpoint_c: float) -> None: ...

    @abstractmethod
    def _switch(self, *, on: bool) -> None:
        """Starts or stops control at the constant setpoint, as far as the controller can. Writes only a change."""

    @abstractmethod
    def _end_profile(self) -> None:
        """Sends the command, whoever's profile it is."""

    def _profile_running(self) -> bool | None:
        """None where the controller cannot be asked."""
        return None

    def _write_setpoint(self, setpoint_c: float) -> None:
        if self._profile_running():
            raise Refused("The controller is running a profile. End it on the panel if the chamber is free.")
        # In this order, so that the chamber is never switched on at a setpoint that someone left in it.
        self._set_constant(setpoint_c)
        self._switch(on=True)

    def _set_constant(self, setpoint_c: float) -> None:
        self._refuse_beyond_range(setpoint_c)
        if not same_setpoint(self._constant_c(), setpoint_c):
            self._store_constant(setpoint_c)
            self._confirm(lambda: same_setpoint(self._constant_c(), setpoint_c), f"take {setpoint_c:g} °C")

    def _end_any_profile(self) -> None:
        running = None
        with suppress(InstrumentError):  # in doubt, the command is sent
            running = self._profile_running()
        if running is not False:
            self._end_profile()
        if running:
            self._confirm(lambda: not self._profile_running(), "end its profile")

    def _confirm(self, done: Callable[[], bool], deed: str) -> None:
        deadline = time.monotonic() + self.patience_s
        while not done():
            if time.monotonic() >= deadline:
                raise Refused(f"The controller was told to {deed}, but did not. Look at its panel.")
            time.sleep(_LOOK_AGAIN_S)
