"""Testing a sensor that has stood still, by lowering the setpoint a little until the reading follows."""

from datetime import timedelta

from config.group import Group
from daq.campaign.plausibility import Look
from daq.runner.holding import Holder
from daq.runner.liveness import Liveness
from daq.runner.station import AT_THE_SETPOINT, Station
from daq.store.kinds import Happening
from daq.store.records import Event
from daq.store.seconds import duration_of
from drivers.roles import ChamberState


class SensorTest:
    """For a chamber at a constant temperature. `Liveness` gives the verdict, if the reading does not follow."""

    def __init__(self, station: Station, holder: Holder) -> None:
        self._station = station
        self._holder = holder

    @property
    def under_way(self) -> Event | None:
        test = self._station.timeline.sensor_tests.get(self._station.name)
        return test if test and test.happening is Happening.SENSOR_TEST_BEGUN else None

    def run(self, group: Group | None, state: ChamberState, look: Look, liveness: Liveness) -> bool:
        """Begins, keeps up or ends a test. True if it has had charge of the setpoint at this look."""
        station, test = self._station, self.under_way
        holding = group is not None and station.phase_for(group) in AT_THE_SETPOINT
        if test is None:
            if not (group and holding and state.holds(group.high_c) and station.timeline.present_stay(station.name)):
                return False
            lowered_c = liveness.test_setpoint_c(look, self._last_passed_after())
            if lowered_c is None or lowered_c < station.table.min_c or liveness.first is None:
                return False
            station.record(Happening.SENSOR_TEST_BEGUN, group, since=liveness.first.at, value=lowered_c)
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
        station.record(Happening.SENSOR_TEST_ENDED, group, value=still_for.total_seconds() if holding else None)
        return holding

    def _hold(self, setpoint_c: float) -> None:
        with self._holder.sparing_its_memory():
            self._station.chamber.hold(setpoint_c)

    def _last_passed_after(self) -> timedelta:
        ended = self._station.timeline.sensor_tests.get(self._station.name)
        return duration_of(ended.value) if ended else timedelta()
