"""Whether a chamber's sensor follows its air: one that is frozen or stuck low lets the controller heat without end."""

from datetime import datetime, timedelta

from daq.rules.exposure import FAR_OFF_K
from daq.rules.plausibility import ChamberSample, SensorDoubt
from daq.text.message import Message

_WARM_C = 40.0  # below it an oven may stay as it is with no heat at all
_TIME_TO_RESPOND = timedelta(minutes=30)
_TIME_TO_MOVE = timedelta(minutes=15)
_WARMING_K = 2.0
_LEAP_K = 2.5
_SHORTFALL_K = {False: 2.0, True: 0.5}  # in a chamber at work, and in one that is stopped and so has nothing to lose
_SAMPLES_TO_SUSPECT = {False: 3, True: 6}  # at a constant temperature, and in a cycle, whose ramps test the sensor
_SAMPLES_TO_TEST = 15
_LONGEST_TEST_DELAY = timedelta(hours=12)
_ROUNDING_K = 0.051
# For a controller that shows tenths, and for one that shows whole degrees.
_TEST_DROP_K = {False: 0.5, True: 2.0}
_STRAY_K = {False: 1.0, True: 1.5}
_TEST_DELAY = {False: timedelta(minutes=30), True: timedelta(hours=2)}


class Liveness:
    """Finds a sensor that does not follow its air.

    A steady oven can show one value for hours, so a sensor is judged only while its oven is set to change.
    """

    def __init__(self) -> None:
        self.first: ChamberSample | None = None  # of the present run of equal readings
        self.thawed_from: ChamberSample | None = None  # the first of a run that the latest sample ended with a leap
        self.whole_degrees = True
        self._is_unbroken = False
        self._samples = 0
        self._highest_setpoint_c = 0.0  # of that run
        self._set_to_cool_at: datetime | None = None
        self._below_since: datetime | None = None  # of the present run, under a setpoint
        self._cold: ChamberSample | None = None  # when it fell far below its setpoint, or last grew warmer
        self._coldest_c = 0.0

    @property
    def awaits_response(self) -> bool:
        """Whether it has been set to cool, and has not yet been seen to."""
        return self._set_to_cool_at is not None

    @property
    def needs_closer_samples(self) -> bool:
        """Whether it should be read more often, since a few equal readings that are far apart can be chance."""
        return _SAMPLES_TO_SUSPECT[bool(self.first and self.first.cycling)] <= self._samples < _SAMPLES_TO_TEST

    def interrupt(self) -> None:
        """Restarts the timers, since the chamber was not read for a while and may have been without power."""
        self._set_to_cool_at = self._cold = self._below_since = None
        self._is_unbroken = False

    def begin_run(self, sample: ChamberSample) -> None:
        """Takes this sample as the first of a run of equal readings."""
        self.first = sample
        self.whole_degrees &= sample.temperature_c == round(sample.temperature_c)
        self._samples = 0
        self._highest_setpoint_c = sample.setpoint_c
        self._set_to_cool_at = self._below_since = None

    def check(self, sample: ChamberSample, *, stopped: bool) -> SensorDoubt | None:
        """Takes in a sample. Gives why the sensor is not believed, if it is not."""
        self.thawed_from = None
        if self.first is None or sample.temperature_c != self.first.temperature_c:
            self.thawed_from = self.first if self._ends_abruptly(sample) else None
            self.begin_run(sample)
        self._is_unbroken = True
        self._samples += 1
        self._highest_setpoint_c = max(self._highest_setpoint_c, sample.setpoint_c)
        return self._frozen(sample) or self._not_warming(sample) or self._stuck_while_cool(sample, stopped=stopped)

    def test_setpoint_c(self, sample: ChamberSample, last_passed_after: timedelta) -> float | None:
        """Gives a setpoint just below the reading, if that has stood still for long enough to need a test.

        `last_passed_after` is how long it had stood still when it last passed one.
        """
        # Stuck below its setpoint, it keeps the heater on, and so is tested sooner.
        is_low = sample.setpoint_c - sample.temperature_c > _TEST_DROP_K[self.whole_degrees] / 2 + _ROUNDING_K
        least = _TIME_TO_MOVE if is_low else _TEST_DELAY[self.whole_degrees]
        delay = min(max(least, 2 * last_passed_after), _LONGEST_TEST_DELAY / (12 if is_low else 1))
        if self.first is None or self._samples < _SAMPLES_TO_TEST or sample.at - self.first.at < delay:
            return None
        if sample.temperature_c <= _WARM_C:
            return None
        return round(min(sample.temperature_c, sample.setpoint_c) - _TEST_DROP_K[self.whole_degrees], 1)

    def _ends_abruptly(self, sample: ChamberSample) -> bool:
        """Tells whether the reading has leapt, as when a frozen sensor works again and its oven has drifted."""
        if self.first is None or self._samples < 2 or not self._is_unbroken:
            return False
        was_left_alone = abs(sample.setpoint_c - self.first.setpoint_c) <= _TEST_DROP_K[True] and not sample.cycling
        leap_k = abs(sample.temperature_c - self.first.temperature_c)
        # Its controller may have brought it most of the way back before it is seen.
        has_strayed = min(leap_k, abs(sample.temperature_c - sample.setpoint_c)) > _STRAY_K[self.whole_degrees]
        return was_left_alone and (leap_k > _LEAP_K or has_strayed)

    def _frozen(self, sample: ChamberSample) -> SensorDoubt | None:
        assert self.first
        if self._set_to_cool_at is None and self._is_set_to_cool(sample):
            self._set_to_cool_at = sample.at
        if self._set_to_cool_at is None or sample.at - self._set_to_cool_at < _TIME_TO_RESPOND:
            return None
        why = Message("sensor.frozen", celsius=sample.temperature_c)
        return SensorDoubt(self.first.at, sample.temperature_c, why)

    def _is_set_to_cool(self, sample: ChamberSample) -> bool:
        if sample.temperature_c <= _WARM_C and not sample.cycling:
            return False
        above_k = sample.temperature_c - sample.setpoint_c
        lowered = sample.setpoint_c < self._highest_setpoint_c - _ROUNDING_K
        return above_k > FAR_OFF_K or (lowered and above_k > _TEST_DROP_K[self.whole_degrees] - _ROUNDING_K)

    def _not_warming(self, sample: ChamberSample) -> SensorDoubt | None:
        assert self.first
        if not sample.controlling or sample.setpoint_c - sample.temperature_c <= FAR_OFF_K:
            self._cold = None
            return None
        if self._cold is None or sample.temperature_c > self._coldest_c + _WARMING_K:
            self._cold = sample
            self._coldest_c = sample.temperature_c
        self._coldest_c = min(self._coldest_c, sample.temperature_c)
        cold_for = sample.at - self._cold.at
        still_for = min(cold_for, sample.at - self.first.at)
        if cold_for < _TIME_TO_RESPOND and still_for < _TIME_TO_MOVE:
            return None
        why = Message("sensor.not-warming", celsius=sample.temperature_c, setpoint_c=sample.setpoint_c)
        return SensorDoubt(min(self._cold.at, self.first.at), sample.temperature_c, why)

    def _stuck_while_cool(self, sample: ChamberSample, *, stopped: bool) -> SensorDoubt | None:
        """Finds a reading that is too cool to be tested, but keeps the heater on by staying below the setpoint."""
        assert self.first
        is_short = sample.setpoint_c - sample.temperature_c > _SHORTFALL_K[stopped]
        if not (sample.controlling and is_short and sample.temperature_c <= _WARM_C):
            self._below_since = None
            return None
        self._below_since = self._below_since or sample.at
        if sample.at - self._below_since < _TIME_TO_MOVE:
            return None
        why = Message("sensor.stuck-cool", celsius=sample.temperature_c, setpoint_c=sample.setpoint_c)
        return SensorDoubt(self.first.at, sample.temperature_c, why)
