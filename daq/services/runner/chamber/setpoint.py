"""Bringing a chamber to a constant setpoint, and judging when it is stable there."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from config.group import Group
from daq.services.runner.chamber.context import AT_THE_SETPOINT, ChamberContext
from daq.services.runner.chamber.humidity import HumidityControl
from daq.store.kinds import EventType
from daq.text.message import Message
from drivers.errors import Refused
from drivers.roles import ChamberState

_FIRST_WAIT = timedelta(minutes=1)
_LONGEST_WAIT = timedelta(minutes=30)


class SetpointControl:
    """Writes a chamber's constant setpoint, and records how far it has come."""

    def __init__(self, context: ChamberContext, humidity: HumidityControl) -> None:
        self._context = context
        self._humidity = humidity
        self._in_band_since: datetime | None = None
        self._refusal: Refused | None = None
        self._refused_at = context.campaign.clock.now()
        self._wait = _FIRST_WAIT

    @contextmanager
    def write_backoff(self) -> Iterator[None]:
        """Wraps a write, and lets a refused one be tried ever more rarely: each try may wear the controller out."""
        now = self._context.campaign.clock.now()
        if self._refusal and self._refused_at <= now < self._refused_at + self._wait:
            raise self._refusal.with_traceback(None)
        try:
            yield
        except Refused as refusal:
            self._wait = min(2 * self._wait, _LONGEST_WAIT) if self._refusal else _FIRST_WAIT
            self._refusal = refusal
            self._refused_at = now
            raise
        self._refusal = None

    def restart_settling(self) -> None:
        """Forgets how long the chamber has been within tolerance, which can only lengthen the wait."""
        self._in_band_since = None

    def update(self, group: Group | None, state: ChamberState, target_c: float, *, believed: bool) -> None:
        """Sets the chamber if it is not at the target, and records its progress. With no group, that is to standby.

        `believed` says that its sensor is seen to follow its air.
        """
        context = self._context
        phase = self._context.phase_for(group)
        if not state.holds(target_c) or self._humidity.needs_setting(group):
            if state.alarm and group and phase is not None and not state.constant:
                return  # a controller that has tripped is not switched on again
            if phase is not EventType.SETTING:
                why = _describe_found(state, target_c) if phase in AT_THE_SETPOINT else None
                context.record(EventType.SETTING, group, value=target_c, message=why)
            with self.write_backoff():
                context.chamber.hold(target_c)
                self._humidity.hold(group)
            if group is None:
                return  # it is let go once its sensor has followed, which vouches for the last of its log
        elif group and phase in AT_THE_SETPOINT:
            self._check_stability(group, state, target_c, was_stable=phase is EventType.STABLE, believed=believed)
            return
        elif group is None and not believed:
            return
        self.restart_settling()
        context.record(EventType.SET if group else EventType.STANDBY, group, value=target_c)

    def _check_stability(
        self, group: Group, state: ChamberState, target_c: float, *, was_stable: bool, believed: bool
    ) -> None:
        context = self._context
        stability = context.timeline.plan.stability
        now = context.campaign.clock.now()
        holds_temperature = context.off_by_k(state, target_c) <= stability.tolerance_k and believed
        if not (holds_temperature and self._humidity.is_in_tolerance(group)):
            self.restart_settling()
            if was_stable:
                why = _describe_humidity(self._humidity.percent) if holds_temperature else None
                context.record(EventType.UNSTABLE, group, value=state.temperature_c, message=why)
            return
        self._in_band_since = self._in_band_since or now
        if not was_stable and now - self._in_band_since >= stability.stable_for:
            context.record(EventType.STABLE, group, value=state.temperature_c)


def _describe_humidity(percent: float | None) -> Message:
    if percent is None:
        return Message("event.humidity-unknown")
    return Message("event.humidity-unstable", percent=percent)


def _describe_found(state: ChamberState, target_c: float) -> Message:
    if state.holds(target_c):
        return Message("control.found-at-other-humidity")
    if state.constant:
        return Message("control.found-at-setpoint", setpoint_c=state.setpoint_c)
    return Message("control.found-not-holding")
