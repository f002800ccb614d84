"""Whether a chamber's sensor follows its air: one that is frozen or stuck low lets the controller heat without end."""

from datetime import datetime, timedelta

from daq.rules.exposure import FAR_OFF_K
from daq.rules.plausibility import ChamberSample, SensorDoubt

_WARM_C = 40.0  # below it an oven may stay as it is with no heat at all
_TIME_TO_RESPOND = timedelta(minutes=30)
_TIME_TO_STIR = timedelta(minutes=15)
_WARMING_K = 2.0
_LEAP_K = 2.5
_SHORTFALL_K = {False: 2.0, True: 0.5}  # in a chamber at work, and in one that is stopped and so has nothing to lose
_LOOKS_TO_WONDER = 3
_LOOKS_TO_TEST = 15
_LONGEST_PATIENCE = timedelta(hours=12)
_ROUNDING_K = 0.051
# For a controller that shows tenths, and for one that shows whole degrees.
_TEST_DROP_K = {False: 0.5, True: 2.0}
_STRAY_K = {False: 1.0, True: 1.5}
_PATIENCE = {False: timedelta(minutes=30), True: timedelta(hours=2)}


class Liveness:
    """A steady oven can show one value for hours. So a sensor is judged only when its oven is told to change."""

    def __init__(self) -> None:
        self.first: ChamberSample | None = None  # of the present run of equal readings
        self.thawed_from: ChamberSample | None = None  # the first of a run that the latest look ended with a leap
        self.whole_degrees = True
        self._is_unbroken = False
        self._looks = 0
        self._highest_setpoint_c = 0.0  # of that run
        self._told_to_cool_at: datetime | None = None
        self._below_since: datetime | None = None  # of the present run, under a setpoint
        self._cold: ChamberSample | None = None  # when it fell far below its setpoint, or last grew warmer
        self._coldest_c = 0.0

    @property
    def awaits_response(self) -> bool:
        """Whether it has been told to cool, and has not yet been seen to."""
        return self._told_to_cool_at is not None

    @property
    def needs_closer_looks(self) -> bool:
        """A few equal readings, far apart, can be chance."""
        return _LOOKS_TO_WONDER <= self._looks < _LOOKS_TO_TEST

    def interrupt(self) -> None:
        """The chamber was not seen for a while, and may have been without power."""
        self._told_to_cool_at = self._cold = self._below_since = None
        self._is_unbroken = False

    def begin_run(self, look: ChamberSample) -> None:
        self.first = look
        self.whole_degrees &= look.temperature_c == round(look.temperature_c)
        self._looks = 0
        self._highest_setpoint_c = look.setpoint_c
        self._told_to_cool_at = self._below_since = None

    def weigh(self, look: ChamberSample, *, stopped: bool) -> SensorDoubt | None:
        self.thawed_from = None
        if self.first is None or look.temperature_c != self.first.temperature_c:
            self.thawed_from = self.first if self._ends_abruptly(look) else None
            self.begin_run(look)
        self._is_unbroken = True
        self._looks += 1
        self._highest_setpoint_c = max(self._highest_setpoint_c, look.setpoint_c)
        return self._frozen(look) or self._not_warming(look) or self._stuck_while_cool(look, stopped=stopped)

    def test_setpoint_c(self, look: ChamberSample, last_passed_after: timedelta) -> float | None:
        """A setpoint just below the reading, if that has stood still for long enough to need a test.

        `last_passed_after` is how long it had stood still when it last passed one.
        """
        # Stuck below its setpoint, it keeps the heater on, and so is tested sooner.
        is_low = look.setpoint_c - look.temperature_c > _TEST_DROP_K[self.whole_degrees] / 2 + _ROUNDING_K
        least = _TIME_TO_STIR if is_low else _PATIENCE[self.whole_degrees]
        patience = min(max(least, 2 * last_passed_after), _LONGEST_PATIENCE / (12 if is_low else 1))
        if self.first is None or self._looks < _LOOKS_TO_TEST or look.at - self.first.at < patience:
            return None
        if look.temperature_c <= _WARM_C:
            return None
        return round(min(look.temperature_c, look.setpoint_c) - _TEST_DROP_K[self.whole_degrees], 1)

    def _ends_abruptly(self, look: ChamberSample) -> bool:
        """As when a frozen sensor comes back to life, and shows where its oven has drifted to."""
        if self.first is None or self._looks < 2 or not self._is_unbroken:
            return False
        was_left_alone = abs(look.setpoint_c - self.first.setpoint_c) <= _TEST_DROP_K[True] and not look.cycling
        leap_k = abs(look.temperature_c - self.first.temperature_c)
        # Its controller may have brought it most of the way back before it is seen.
        has_strayed = min(leap_k, abs(look.temperature_c - look.setpoint_c)) > _STRAY_K[self.whole_degrees]
        return was_left_alone and (leap_k > _LEAP_K or has_strayed)

    def _frozen(self, look: ChamberSample) -> SensorDoubt | None:
        assert self.first
        if self._told_to_cool_at is None and self._is_told_to_cool(look):
            self._told_to_cool_at = look.at
        if self._told_to_cool_at is None or look.at - self._told_to_cool_at < _TIME_TO_RESPOND:
            return None
        why = f"it stood still at {look.temperature_c:g} °C, even when the chamber was told to cool"
        return SensorDoubt(self.first.at, look.temperature_c, why)

    def _is_told_to_cool(self, look: ChamberSample) -> bool:
        if look.temperature_c <= _WARM_C and not look.cycling:
            return False
        above_k = look.temperature_c - look.setpoint_c
        lowered = look.setpoint_c < self._highest_setpoint_c - _ROUNDING_K
        return above_k > FAR_OFF_K or (lowered and above_k > _TEST_DROP_K[self.whole_degrees] - _ROUNDING_K)

    def _not_warming(self, look: ChamberSample) -> SensorDoubt | None:
        assert self.first
        if not look.controlling or look.setpoint_c - look.temperature_c <= FAR_OFF_K:
            self._cold = None
            return None
        if self._cold is None or look.temperature_c > self._coldest_c + _WARMING_K:
            self._cold = look
            self._coldest_c = look.temperature_c
        self._coldest_c = min(self._coldest_c, look.temperature_c)
        cold_for = look.at - self._cold.at
        still_for = min(cold_for, look.at - self.first.at)
        if cold_for < _TIME_TO_RESPOND and still_for < _TIME_TO_STIR:
            return None
        why = (
            f"it stayed at {look.temperature_c:g} °C or so with the chamber set to {look.setpoint_c:g} °C. The sensor "
            "is stuck or has slipped out, or else the heater has failed or the door is open"
        )
        return SensorDoubt(min(self._cold.at, self.first.at), look.temperature_c, why)

    def _stuck_while_cool(self, look: ChamberSample, *, stopped: bool) -> SensorDoubt | None:
        """No test can be made down here, but a reading just below the setpoint keeps the heater on all the same."""
        assert self.first
        is_short = look.setpoint_c - look.temperature_c > _SHORTFALL_K[stopped]
        if not (look.controlling and is_short and look.temperature_c <= _WARM_C):
            self._below_since = None
            return None
        self._below_since = self._below_since or look.at
        if look.at - self._below_since < _TIME_TO_STIR:
            return None
        why = f"it stood still at {look.temperature_c:g} °C with the chamber set to {look.setpoint_c:g} °C"
        return SensorDoubt(self.first.at, look.temperature_c, why)
