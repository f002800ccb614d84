"""The air in a chamber, which lags its setpoint and differs from what the sensor shows, and its controller's state."""

import math
import random
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise

from simulators.physics.humidity import HumidityModel
from simulators.physics.hunting import Hunting
from simulators.physics.programmer import Run, StoredProfile

ROOM_C = 23.0

_IDLE_LAG_S = 5400.0  # with neither heater nor cooler
_FLAT_OUT_LAG_S = 7800.0  # 1 K/min at 70 °C
_CONTENT_K = 0.5  # a controller whose reading is this near its setpoint leaves the heater as it is
_STRETCH_K = 2.0  # a stretch is short enough to age a seal at one temperature


@dataclass
class Memory:
    setpoint_c: float
    profiles: dict[int, StoredProfile]


@dataclass
class StuckSensor:
    shown_c: float
    # Where the heater's power leads while the controller is content. It is lost once the controller acts.
    settles_c: float = ROOM_C


@dataclass
class ChamberModel:
    """A chamber's air, sensor and controller, as they change with time."""

    offset_k: float = 0.0  # the air is this much warmer than the sensor
    max_ramp_k_per_min: float = 3.0
    sensor_c: float = ROOM_C  # the true temperature at the sensor; the controller goes by `shown_c`
    setpoint_c: float = ROOM_C  # the constant one, which a profile overrides while it runs
    lag_s: float = 300.0
    powered: bool = True
    switched_on: bool = True  # the chamber's run switch
    controlling: bool = True  # the controller's loop
    flat_out_c: float = 200.0  # where full heat leads

    flicker_k: float = 0.0  # the standard deviation of a healthy reading
    flicker_seed: str = ""
    elapsed_s: float = 0.0

    sensor_open: bool = False
    stuck: StuckSensor | None = None
    hunting: Hunting | None = None

    humidity: HumidityModel | None = None  # in a climate chamber

    # What no manual says.
    repeats_are_extra: bool = True  # a repeat count of n gives n + 1 passes; otherwise n
    profile_survives_power_cut: bool = True  # its timer having stood still
    stop_keeps_live_setpoint: bool = False

    profiles: dict[int, StoredProfile] = field(default_factory=dict)  # by slot
    run: Run | None = None
    settings: dict[str, float] = field(default_factory=dict)  # whatever else a front keeps
    # These three go with the power.
    selection: dict[str, int] = field(default_factory=dict)
    draft: StoredProfile | None = None
    last_saved: Memory | None = None  # only while there are changes that await a save command

    @property
    def live_setpoint_c(self) -> float:
        return self.run.setpoint_c if self.run else self.setpoint_c

    @property
    def shown_c(self) -> float:
        """The controller's reading. Its flicker is the same whenever it is read at the same moment."""
        if self.stuck:
            return self.stuck.shown_c
        if not self.flicker_k:
            return self.sensor_c
        return random.Random(f"flicker {self.flicker_seed} {self.elapsed_s:.3f}").gauss(self.sensor_c, self.flicker_k)

    @property
    def active(self) -> bool:
        return self.powered and self.switched_on and self.controlling

    def restore_control(self) -> None:
        """Ends any sensor fault, and hunting."""
        self.sensor_open = False
        self.stuck = None
        self.hunting = None

    def stick_sensor(self, shown_c: float) -> None:
        holding = self.active and all(abs(c - shown_c) <= _CONTENT_K for c in (self.sensor_c, self.live_setpoint_c))
        self.restore_control()
        self.stuck = StuckSensor(shown_c, self.sensor_c if holding else ROOM_C)

    def freeze_sensor(self, drifts_to_c: float | None = None) -> None:
        frozen = StuckSensor(self.shown_c, self.sensor_c if drifts_to_c is None else drifts_to_c)
        self.restore_control()
        self.stuck = frozen

    def start_profile(self, slot: int, step: int = 1) -> None:
        self.run = Run(slot, deepcopy(self.profiles[slot].steps), self.live_setpoint_c, index=step - 1)
        self._reach_a_timed_step()

    def stop_profile(self) -> None:
        if self.stop_keeps_live_setpoint:
            self.setpoint_c = self.live_setpoint_c
        self.run = None

    def begin_unsaved_change(self) -> None:
        self.last_saved = self.last_saved or Memory(self.setpoint_c, deepcopy(self.profiles))

    def power_cycle(self) -> None:
        """Off and on again at once. For an outage, clear `powered` and let time pass."""
        self._forget()
        self.powered = True

    def advance(self, seconds: float) -> Iterator[tuple[float, float]]:
        """Moves time on, giving each stretch's length and true air temperature. A settled chamber takes one step."""
        if not self.powered:
            self._forget()
        self.elapsed_s += seconds
        while seconds > 0:
            run = self.run if self.run and self.powered and not self.run.paused else None
            span_s = min(seconds, run.left_s) if run else seconds
            rate = run.rate_k_per_s if run else 0.0
            if not self.active:
                yield from self._cool(span_s)
            elif self.stuck:
                yield from self._control_blindly(span_s, rate, self.stuck)
            elif self.hunting:
                yield from self._hunt(span_s, rate, self.hunting)
            else:
                yield from self._follow(span_s, self.live_setpoint_c, rate, self.lag_s)
            seconds -= span_s
            if run:
                run.elapsed_s += span_s
                self._reach_a_timed_step()

    def _cool(self, seconds: float) -> Iterator[tuple[float, float]]:
        if self.stuck:
            self.stuck.settles_c = ROOM_C
        if self.hunting:
            self.hunting.phase_s = 0.0
        yield from self._follow(seconds, ROOM_C, 0.0, _IDLE_LAG_S)

    def _control_blindly(self, seconds: float, rate: float, stuck: StuckSensor) -> Iterator[tuple[float, float]]:
        """The controller acts on a reading that does not move, while its setpoint moves at `rate` K/s."""
        first_gap_k = self.live_setpoint_c - stuck.shown_c
        crossings_s = [(edge_k - first_gap_k) / rate for edge_k in (-_CONTENT_K, _CONTENT_K)] if rate else []
        moments_s = [0.0, *sorted(moment for moment in crossings_s if 0 < moment < seconds), seconds]
        for start_s, end_s in pairwise(moments_s):
            gap_k = first_gap_k + rate * (start_s + end_s) / 2
            if gap_k > _CONTENT_K:
                stuck.settles_c = ROOM_C
                yield from self._follow(end_s - start_s, self.flat_out_c, 0.0, _FLAT_OUT_LAG_S)
            elif gap_k < -_CONTENT_K:
                yield from self._cool(end_s - start_s)
            else:
                yield from self._follow(end_s - start_s, stuck.settles_c, 0.0, _IDLE_LAG_S)

    def _hunt(self, seconds: float, rate: float, hunting: Hunting) -> Iterator[tuple[float, float]]:
        """The swing rides on the course that a sound controller would take."""
        self.sensor_c -= hunting.swing_k
        for stretch_s, air_c in self._follow(seconds, self.live_setpoint_c, rate, self.lag_s):
            for part_s, swing_k in hunting.advance(stretch_s):
                yield part_s, air_c + swing_k
        self.sensor_c += hunting.swing_k

    def _follow(self, seconds: float, goal_c: float, rate: float, lag_s: float) -> Iterator[tuple[float, float]]:
        """The sensor follows a goal that moves at `rate` K/s."""
        limit = self.max_ramp_k_per_min / 60
        while seconds > 0:
            gap_k = goal_c - self.sensor_c
            speed = min(max(abs(gap_k) / lag_s, abs(rate)), limit)
            stretch_s = seconds if speed * seconds <= _STRETCH_K else _STRETCH_K / speed
            middle_c = goal_c + rate * stretch_s / 2 - _gap_after(stretch_s / 2, gap_k, rate, lag_s, limit)
            goal_c += rate * stretch_s
            self.sensor_c = goal_c - _gap_after(stretch_s, gap_k, rate, lag_s, limit)
            seconds -= stretch_s
            yield stretch_s, middle_c + self.offset_k

    def _reach_a_timed_step(self) -> None:
        while run := self.run:
            step = run.step
            if step.switched_on is not None:
                self.switched_on = step.switched_on
            if step.kind == "end":
                ends_at = {"idle": run.target_c, "last": run.from_c}
                self.setpoint_c = ends_at.get(step.end_action, self.setpoint_c)
                self.controlling &= step.end_action != "off"
                self.run = None
            elif step.kind == "jump" or run.left_s < 1e-6:
                run.move_on(repeats_are_extra=self.repeats_are_extra)
            else:
                return

    def _forget(self) -> None:
        if not self.profile_survives_power_cut:
            self.run = None
        if self.last_saved:
            self.setpoint_c = self.last_saved.setpoint_c
            self.profiles = self.last_saved.profiles
        self.selection = {}
        self.draft = None
        self.last_saved = None


def _gap_after(seconds: float, gap_k: float, rate: float, lag_s: float, limit: float) -> float:
    """Solves gap' = rate − clip(gap / lag, ±limit) exactly: flat out, then a lag, then flat out if left behind."""
    band_k = limit * lag_s
    if abs(gap_k) > band_k:
        side = math.copysign(1, gap_k)
        closing = limit - side * rate
        if closing * seconds <= abs(gap_k) - band_k:
            return gap_k - side * closing * seconds
        seconds = seconds - (abs(gap_k) - band_k) / closing
        gap_k = side * band_k
    steady_k = rate * lag_s
    if abs(steady_k) > band_k:
        edge_k = math.copysign(band_k, rate)
        to_edge_s = lag_s * math.log((gap_k - steady_k) / (edge_k - steady_k))
        if to_edge_s < seconds:
            return edge_k + (rate - math.copysign(limit, rate)) * (seconds - to_edge_s)
    return steady_k + (gap_k - steady_k) * math.exp(-seconds / lag_s)
