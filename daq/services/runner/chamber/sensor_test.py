"""Testing a sensor that has stood still, by lowering the setpoint a little until the reading follows."""

from datetime import timedelta

from config.group import Group
from daq.rules.plausibility import ChamberSample
from daq.services.runner.chamber.context import AT_THE_SETPOINT, ChamberContext
from daq.services.runner.chamber.liveness import Liveness
from daq.services.runner.chamber.setpoint import SetpointControl
from daq.store.kinds import EventType
from daq.store.records import Event
from daq.store.seconds import duration_of
from drivers.roles import ChamberState


class SensorTest:
    """Tests the sensor of a chamber at a constant temperature. `Liveness` doubts one that does not follow."""

    def __init__(self, context: ChamberContext, setpoint: SetpointControl) -> None:
        self._context = context
        self._setpoint = setpoint

    @property
    def under_way(self) -> Event | None:
        test = self._context.timeline.sensor_tests.get(self._context.name)
        return test if test and test.event_type is EventType.SENSOR_TEST_BEGUN else None

    def run(self, group: Group | None, state: ChamberState, sample: ChamberSample, liveness: Liveness) -> bool:
        """Begins, keeps up or ends a test. Gives True if it has had charge of the setpoint this time."""
        context = self._context
        test = self.under_way
        holding = group is not None and context.phase_for(group) in AT_THE_SETPOINT
        if test is None:
            if not (group and holding and state.holds(group.high_c) and context.timeline.present_stay(context.name)):
                return False
            lowered_c = liveness.test_setpoint_c(sample, self._last_passed_after())
            if lowered_c is None or lowered_c < context.table.min_c or liveness.first is None:
                return False
            context.record(EventType.SENSOR_TEST_BEGUN, group, since=liveness.first.at, value=lowered_c)
            self._hold(lowered_c)
            return True
        followed = liveness.first is None or liveness.first.at > test.at
        if holding and not followed and test.value is not None:
            if not state.holds(test.value):
                self._hold(test.value)
            return True
        if group and holding:
            self._hold(group.high_c)
        still_for = test.at - (test.since or test.at)
        context.record(EventType.SENSOR_TEST_ENDED, group, value=still_for.total_seconds() if holding else None)
        return holding

    def _hold(self, setpoint_c: float) -> None:
        with self._setpoint.write_backoff():
            self._context.chamber.hold(setpoint_c)

    def _last_passed_after(self) -> timedelta:
        ended = self._context.timeline.sensor_tests.get(self._context.name)
        return duration_of(ended.value) if ended else timedelta()
