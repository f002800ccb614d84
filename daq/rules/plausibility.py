"""Whether a chamber can have been at the temperature that its sensor shows."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from config.bench import Chamber
from config.plan import Plan
from daq.rules.exposure import FAR_OFF_K
from daq.store.kinds import EventType
from daq.store.records import Event
from daq.text.message import Message

_BEYOND_RANGE_K = 30.0
_FASTEST_RISE_K_PER_MIN = 10.0
_FASTEST_FALL_K_PER_MIN = 20.0  # with the door open
_JUMP_SLACK_K = 5.0
_LEAST_MINUTES = 0.5  # a controller's reading can be that much older than its answer
_SIGN_OF_LIFE_K = 2.0


@dataclass(frozen=True)
class ChamberSample:
    """One reading of a chamber, with what it was meant to be doing."""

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
    why: Message


def sensor_event(chamber: str, at: datetime, doubt: SensorDoubt | None) -> Event:
    """Makes the record of a doubt's beginning, or of its end."""
    if doubt is None:
        return Event(at=at, event_type=EventType.SENSOR_TRUSTED, chamber=chamber)
    event_type = EventType.SENSOR_DOUBTED
    return Event(
        at=at, event_type=event_type, chamber=chamber, since=doubt.since, value=doubt.shown_c, message=doubt.why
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

    def weigh(self, sample: ChamberSample) -> None:
        """Takes in a sample, which may begin or end the doubt."""
        objection = self._beyond_range(sample) or self._jump(sample)
        if self.doubt is None and objection:
            self.distrust(SensorDoubt(sample.at, sample.temperature_c, objection))
        elif self.doubt and self._has_recovered(sample, jumped=objection is not None):
            self.doubt = None
        elif objection:
            self._landed_c = sample.temperature_c
        if self.doubt is None:
            self._believed_c = sample.temperature_c
        self.last = sample

    def _beyond_range(self, sample: ChamberSample) -> Message | None:
        if self._lowest_c <= sample.temperature_c <= self._highest_c:
            return None
        return Message("sensor.out-of-range", celsius=sample.temperature_c)

    def _jump(self, sample: ChamberSample) -> Message | None:
        last = self.last
        if last is None:
            return None
        minutes = max((sample.at - last.at) / timedelta(minutes=1), _LEAST_MINUTES)
        change_k = sample.temperature_c - last.temperature_c
        fastest = self._rise_k_per_min if change_k > 0 else self._fall_k_per_min
        # However long it had, a climb far beyond all that it was set to counts only if it was seen on its way.
        unseen_climb = (
            sample.temperature_c > max(last.temperature_c, sample.setpoint_c, sample.planned_c) + 2 * FAR_OFF_K
        )
        if unseen_climb or abs(change_k) > _JUMP_SLACK_K + fastest * minutes:
            return Message("sensor.jumped", from_c=last.temperature_c, to_c=sample.temperature_c)
        return None

    def _has_recovered(self, sample: ChamberSample, *, jumped: bool) -> bool:
        celsius = sample.temperature_c
        expected_c = [sample.setpoint_c, sample.planned_c, *([] if self._believed_c is None else [self._believed_c])]
        if self._beyond_range(sample) or celsius > max(expected_c) + FAR_OFF_K:
            return False
        if jumped and all(abs(celsius - each) > FAR_OFF_K for each in expected_c):
            return False
        return abs(celsius - self._landed_c) > _SIGN_OF_LIFE_K
