"""Bringing a chamber to a constant setpoint, and judging when it is stable there."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from config.group import Group
from daq.services.runner.chamber.context import AT_THE_SETPOINT, ChamberContext
from daq.store.kinds import EventType
from drivers.errors import Refused
from drivers.roles import ChamberState

_FIRST_WAIT = timedelta(minutes=1)
_LONGEST_WAIT = timedelta(minutes=30)


class SetpointControl:
    """Writes a chamber's constant setpoint, and records how far it has come."""

    def __init__(self, context: ChamberContext) -> None:
        self._context = context
        self._in_band_since: datetime | None = None
        self._refusal: Refused | None = None
        self._refused_at = context.campaign.clock.now()
        self._wait = _FIRST_WAIT

    @contextmanager
    def write_backoff(self) -> Iterator[None]:
        """A write that is refused is tried ever more rarely, since each try may wear the controller's memory."""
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

    def start_afresh(self) -> None:
        """As after a restart. It can only lengthen the wait for stability."""
        self._in_band_since = None

    def keep(self, group: Group | None, state: ChamberState, target_c: float, *, believed: bool) -> None:
        """With no group, this sends the chamber to standby. `believed`: its sensor is seen to follow its air."""
        context = self._context
        phase = self._context.phase_for(group)
        if not state.holds(target_c):
            if state.alarm and group and phase is not None and not state.constant:
                return  # a controller that has tripped is not switched on again
            if phase is not EventType.SETTING:
                found = f"at a setpoint of {state.setpoint_c:g} °C" if state.constant else "not holding a setpoint"
                detail = f"it was found {found}" if phase in AT_THE_SETPOINT else None
                context.record(EventType.SETTING, group, value=target_c, detail=detail)
            with self.write_backoff():
                context.chamber.hold(target_c)
            if group is None:
                return  # it is let go once its sensor has followed, which vouches for the last of its log
        elif group and phase in AT_THE_SETPOINT:
            self._judge_stability(group, state, target_c, was_stable=phase is EventType.STABLE, believed=believed)
            return
        elif group is None and not believed:
            return
        self.start_afresh()
        context.record(EventType.SET if group else EventType.STANDBY, group, value=target_c)

    def _judge_stability(
        self, group: Group, state: ChamberState, target_c: float, *, was_stable: bool, believed: bool
    ) -> None:
        context = self._context
        stability = context.timeline.plan.stability
        now = context.campaign.clock.now()
        if context.off_by_k(state, target_c) > stability.tolerance_k or not believed:
            self.start_afresh()
            if was_stable:
                context.record(EventType.UNSTABLE, group, value=state.temperature_c)
            return
        self._in_band_since = self._in_band_since or now
        if not was_stable and now - self._in_band_since >= stability.stable_for:
            context.record(EventType.STABLE, group, value=state.temperature_c)
