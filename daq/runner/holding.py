"""Bringing a chamber to a constant setpoint, and judging when it is stable there."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from config.group import Group
from daq.runner.station import AT_THE_SETPOINT, Station
from daq.store.kinds import Happening
from drivers.errors import Refused
from drivers.roles import ChamberState

_FIRST_WAIT, _LONGEST_WAIT = timedelta(minutes=1), timedelta(minutes=30)


class Holder:
    """Writes a chamber's constant setpoint, and records how far it has come."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._in_band_since: datetime | None = None
        self._refusal: Refused | None = None
        self._refused_at, self._wait = station.campaign.clock.now(), _FIRST_WAIT

    @contextmanager
    def sparing_its_memory(self) -> Iterator[None]:
        """A write that is refused is tried ever more rarely, since each try may wear the controller's memory."""
        now = self._station.campaign.clock.now()
        if self._refusal and self._refused_at <= now < self._refused_at + self._wait:
            raise self._refusal.with_traceback(None)
        try:
            yield
        except Refused as refusal:
            self._wait = min(2 * self._wait, _LONGEST_WAIT) if self._refusal else _FIRST_WAIT
            self._refusal, self._refused_at = refusal, now
            raise
        self._refusal = None

    def start_afresh(self) -> None:
        """As after a restart. It can only lengthen the wait for stability."""
        self._in_band_since = None

    def keep(self, group: Group | None, state: ChamberState, target_c: float, *, believed: bool) -> None:
        """With no group, this sends the chamber to standby. `believed`: its sensor is seen to follow its air."""
        station, phase = self._station, self._station.phase_for(group)
        if not state.holds(target_c):
            if state.alarm and group and phase is not None and not state.constant:
                return  # a controller that has tripped is not switched on again
            if phase is not Happening.SETTING:
                found = f"at a setpoint of {state.setpoint_c:g} °C" if state.constant else "not holding a setpoint"
                detail = f"it was found {found}" if phase in AT_THE_SETPOINT else None
                station.record(Happening.SETTING, group, value=target_c, detail=detail)
            with self.sparing_its_memory():
                station.chamber.hold(target_c)
            if group is None:
                return  # it is let go once its sensor has followed, which vouches for the last of its log
        elif group and phase in AT_THE_SETPOINT:
            self._judge_stability(group, state, target_c, was_stable=phase is Happening.STABLE, believed=believed)
            return
        elif group is None and not believed:
            return
        self.start_afresh()
        station.record(Happening.SET if group else Happening.STANDBY, group, value=target_c)

    def _judge_stability(
        self, group: Group, state: ChamberState, target_c: float, *, was_stable: bool, believed: bool
    ) -> None:
        station = self._station
        stability, now = station.timeline.plan.stability, station.campaign.clock.now()
        if station.off_by_k(state, target_c) > stability.tolerance_k or not believed:
            self.start_afresh()
            if was_stable:
                station.record(Happening.UNSTABLE, group, value=state.temperature_c)
            return
        self._in_band_since = self._in_band_since or now
        if not was_stable and now - self._in_band_since >= stability.stable_for:
            station.record(Happening.STABLE, group, value=state.temperature_c)
