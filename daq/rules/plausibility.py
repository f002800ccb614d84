"""Whether a chamber can have been at the temperature that its sensor shows."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from config.bench import Chamber
from config.plan import Plan
from daq.rules.exposure import FAR_OFF_K
from daq.store.kinds import EventType
from daq.store.records import Event

_BEYOND_RANGE_K = 30.0
_FASTEST_RISE_K_PER_MIN = 10.0
_FASTEST_FALL_K_PER_MIN = 20.0  # with the door open
_JUMP_SLACK_K = 5.0
_LEAST_MINUTES = 0.5  # a controller's reading can be that much older than its answer
_SIGN_OF_LIFE_K = 2.0


@dataclass(frozen=True)
class ChamberSample:
    """One look at a chamber."""

    at: datetime
    temperature_c: float
    setpoint_c: float
    planned_c: float  # the hottest that it is meant to get just now
    controlling: bool = True
    cycling: bool = False


@dataclass(frozen=True)
class SensorDoubt:
    """Why a sensor is not believed, and from when."""

    since: datetime
    shown_c: float
    why: str


def sensor_event(chamber: str, at: datetime, doubt: SensorDoubt | None) -> Event:
    """The record of a doubt's beginning, or of its end."""
    if doubt is None:
        return Event(at=at, event_type=EventType.SENSOR_TRUSTED, chamber=chamber)
    event_type = EventType.SENSOR_DOUBTED
    return Event(
        at=at, event_type=event_type, chamber=chamber, since=doubt.since, value=doubt.shown_c, detail=doubt.why
    )


class Plausibility:
    """Doubts a reading beyond the chamber's range or one that jumps, until the readings behave again."""

    def __init__(self, table: Chamber, plan: Plan) -> None:
        self._lowest_c = min(table.min_c, 0.0) - _BEYOND_RANGE_K
        self._highest_c = table.max_c + _BEYOND_RANGE_K
        ramps = [table.max_ramp_k_per_min or 0.0, *(group.cycle.ramp_k_per_min for group in plan.groups if group.cycle)]
        self._rise_k_per_min = max(_FASTEST_RISE_K_PER_MIN, 2 * max(ramps))
        self._fall_k_per_min = max(_FASTEST_FALL_K_PER_MIN, 2 * max(ramps))
        self.doubt: SensorDoubt | None = None
        self.last: ChamberSample | None = None
        self._believed_c: float | None = None
        self._landed_c = 0.0  # where the doubted readings last jumped to

    def distrust(self, doubt: SensorDoubt) -> None:
        """Takes on a doubt that was found some other way."""
        self.doubt = doubt
        self._landed_c = doubt.shown_c

    def weigh(self, look: ChamberSample) -> None:
        flaw = self._beyond_range(look) or self._jump(look)
        if self.doubt is None and flaw:
            self.distrust(SensorDoubt(look.at, look.temperature_c, flaw))
        elif self.doubt and self._has_recovered(look, jumped=flaw is not None):
            self.doubt = None
        elif flaw:
            self._landed_c = look.temperature_c
        if self.doubt is None:
            self._believed_c = look.temperature_c
        self.last = look

    def _beyond_range(self, look: ChamberSample) -> str | None:
        if self._lowest_c <= look.temperature_c <= self._highest_c:
            return None
        return f"it showed {look.temperature_c:g} °C, which this chamber cannot reach"

    def _jump(self, look: ChamberSample) -> str | None:
        last = self.last
        if last is None:
            return None
        minutes = max((look.at - last.at) / timedelta(minutes=1), _LEAST_MINUTES)
        change_k = look.temperature_c - last.temperature_c
        fastest = self._rise_k_per_min if change_k > 0 else self._fall_k_per_min
        # However long it had, a climb far beyond all that it was set to counts only if it was seen on its way.
        unseen_climb = look.temperature_c > max(last.temperature_c, look.setpoint_c, look.planned_c) + 2 * FAR_OFF_K
        if unseen_climb or abs(change_k) > _JUMP_SLACK_K + fastest * minutes:
            return f"it jumped from {last.temperature_c:g} to {look.temperature_c:g} °C between two readings"
        return None

    def _has_recovered(self, look: ChamberSample, *, jumped: bool) -> bool:
        celsius = look.temperature_c
        expected_c = [look.setpoint_c, look.planned_c, *([] if self._believed_c is None else [self._believed_c])]
        if self._beyond_range(look) or celsius > max(expected_c) + FAR_OFF_K:
            return False
        if jumped and all(abs(celsius - each) > FAR_OFF_K for each in expected_c):
            return False
        return abs(celsius - self._landed_c) > _SIGN_OF_LIFE_K
