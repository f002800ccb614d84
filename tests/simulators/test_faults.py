"""Lasting faults, as the real drivers see them and as the seals feel them."""

import math
from contextlib import ExitStack, closing
from datetime import timedelta
from statistics import fmean, stdev

import pytest

from config.document import Document
from config.errors import InputError
from config.setup import check_plan
from drivers.chambers.watlow_f4 import WatlowF4
from drivers.chambers.watlow_f4t import WatlowF4T
from drivers.errors import LinkDown, SensorFault
from drivers.links.routes import link_to
from simulators.control import RemoteLab
from simulators.physics.chamber import ROOM_C
from simulators.physics.hunting import Hunting
from simulators.simulation import SavedSimulation, Simulation
from simulators.wire import LOOPBACK
from tests.daq.rehearsal import cycle, small_plan
from tests.drivers.chambers.rigs import HOUR, drive
from tests.drivers.gauges.benches import gauge_on
from tests.drivers.wires import PATIENT
from tests.simulators.test_chamber import cycling, wait

OVEN, OTHER = "oven-80C", "oven-90C"


class Bench(ExitStack):
    """A simulation whose first oven has settled at 80 °C."""

    def __init__(self, path, plan_text=None):
        super().__init__()
        self.plan, self.path = check_plan(Document("plan", plan_text or small_plan(force=1))), path / "simulation.json"
        self._start(SavedSimulation.new(self.plan, 1))
        self.oven.setpoint_c = self.oven.sensor_c = 80

    def _start(self, saved):
        self.saved = saved
        self.simulation = self.enter_context(closing(Simulation(self.plan, saved, self.path, speed=0)))
        self.lab, self.set_fault = self.simulation.lab, self.simulation.set_fault
        self.oven = next(iter(self.lab.state.chambers.values()))

    def restart(self):
        """From what was on the disk before it closed, as after a kill."""
        saved = SavedSimulation.load(self.path)
        self.close()
        self._start(saved)

    def wait(self, seconds):
        """Gives the true temperature at the first oven's sensor."""
        self.lab.clock.skip_to(self.lab.clock.now() + timedelta(seconds=seconds))
        with self.lab.present():
            return self.oven.sensor_c

    def link(self, heading, route="port"):
        forms = {"port": "socket://{}:{}", "tcp": "{}:{}", "visa": "TCPIP::{}::{}::SOCKET"}
        address = forms[route].format(LOOPBACK, self.saved.ports[heading])
        return self.enter_context(closing(link_to(route, address, PATIENT)))

    def f4(self, name=OVEN):
        return drive(WatlowF4, self.link(f"chambers.{name}"))


@pytest.fixture
def bench(tmp_path):
    with Bench(tmp_path) as bench:
        yield bench


@pytest.mark.parametrize(
    ("written", "shown_c", "final_c"),
    [("900", 900, ROOM_C), ("900 °C", 900, ROOM_C), ("-40C", -40, 200), ("79.4", 79.4, 200), ("80.3C", 80.3, 80)],
)
def test_a_controller_acts_on_what_its_sensor_shows(bench, written, shown_c, final_c):
    bench.set_fault(OVEN, "sensor-shows", written)
    assert bench.wait(48 * HOUR) == pytest.approx(final_c, abs=0.01)
    assert bench.f4().read().temperature_c == shown_c
    bench.set_fault(OVEN, "none")
    assert bench.wait(3 * HOUR) == pytest.approx(80, abs=0.01)


def test_a_runaway_starts_at_a_kelvin_a_minute_and_ends_with_a_stop(bench):
    bench.set_fault(OVEN, "sensor-shows", "23")
    assert bench.wait(600) == pytest.approx(90, abs=1.5)
    bench.f4().shut_down(23)
    assert bench.wait(24 * HOUR) == pytest.approx(ROOM_C, abs=0.01)


def test_a_chamber_that_is_switched_off_cools_whatever_it_shows(bench):
    bench.set_fault(OVEN, "sensor-shows", "-250")
    bench.oven.switched_on = False
    assert bench.wait(24 * HOUR) == pytest.approx(ROOM_C, abs=0.01)


@pytest.mark.parametrize(("value", "final_c"), [(None, 80), ("25", 25), ("110C", 110)])
def test_a_frozen_reading_hides_the_air(bench, value, final_c):
    driver = bench.f4()
    before = driver.read()
    bench.set_fault(OVEN, "sensor-frozen", value)
    assert bench.wait(5400) == pytest.approx(final_c + (80 - final_c) / math.e)
    assert driver.read() == before
    driver.hold(90)
    assert bench.wait(48 * HOUR) == pytest.approx(200, abs=0.01)


def test_a_sensor_fault_replaces_the_one_before(bench):
    bench.set_fault(OVEN, "sensor-shows", "23")
    bench.set_fault(OVEN, "sensor-open")
    assert bench.wait(HOUR) == 80
    with pytest.raises(SensorFault):
        bench.f4().read()
    bench.set_fault(OVEN, "sensor-shows", "900")
    assert bench.f4().read().temperature_c == 900


@pytest.mark.parametrize(("value", "swing_k"), [(None, 2), ("5", 5), ("0.5 K", 0.5)])
def test_hunting_swings_air_and_reading(bench, value, swing_k):
    bench.set_fault(OVEN, "hunting", value)
    for quarter in (1, 0, -1, 0, 1):
        assert bench.wait(19 * 60 / 4) == pytest.approx(80 + quarter * swing_k)
        assert bench.oven.shown_c == pytest.approx(80 + quarter * swing_k, abs=0.25)
    assert len(wait(bench.oven, 1e7)) < 50


@pytest.mark.parametrize("fault", [lambda c: c.stick_sensor(30), lambda c: setattr(c, "hunting", Hunting(3))])
def test_the_size_of_the_time_steps_changes_no_fault(fault):
    def outcome(step_s):
        chamber = cycling(lag_s=20, max_ramp_k_per_min=20)
        fault(chamber)
        stretches = [stretch for _ in range(9 * HOUR // step_s) for stretch in chamber.advance(step_s)]
        return chamber.sensor_c, sum(seconds * math.exp(air_c / 12) for seconds, air_c in stretches)

    (whole_c, whole_dose), (pieces_c, pieces_dose) = outcome(9 * HOUR), outcome(20)
    assert whole_c == pytest.approx(pieces_c)
    assert whole_dose == pytest.approx(pieces_dose, rel=5e-3)


def test_a_power_cut_is_silent_and_cools(bench):
    bench.set_fault(OVEN, "power-cut")
    assert bench.wait(24 * HOUR) == pytest.approx(ROOM_C, abs=0.01)
    assert not bench.oven.powered
    bench.set_fault(OVEN, "none")
    assert bench.f4().read().holds(80)


def test_a_cable_that_is_out_fails_without_a_timeout(bench):
    driver = bench.f4()
    driver.read()
    bench.set_fault(f"chambers.{OVEN}", "cable-out")
    with pytest.raises(LinkDown):
        driver.read()
    assert bench.wait(HOUR) == 80
    bench.set_fault(OVEN, "none")
    assert bench.f4().read().holds(80)


def test_swapped_cables_lead_to_each_other_on_open_connections(bench):
    drivers = [bench.f4(name) for name in bench.lab.state.chambers]
    first, second, third = (driver.identify() for driver in drivers)
    assert len({first, second, third}) == 3
    bench.set_fault(OVEN, "swap", OTHER)
    assert [driver.identify() for driver in drivers] == [second, first, third]
    drivers[1].hold(60)
    assert bench.oven.setpoint_c == 60
    bench.set_fault("oven-100C", "swap", OTHER)
    assert [driver.identify() for driver in drivers] == [first, third, second]
    bench.set_fault(OTHER, "none")
    assert [driver.identify() for driver in drivers] == [first, second, third]


def test_each_f4t_has_its_own_serial_number(tmp_path):
    with Bench(tmp_path, small_plan({str(n): (cycle(), ["8 h"]) for n in range(7)})) as bench:
        one, other = (drive(WatlowF4T, bench.link(f"chambers.oven-{n}", "tcp")).identify() for n in (2, 6))
        assert one != other


def test_load_cells_can_be_swapped_and_unplugged(tmp_path):
    with Bench(tmp_path, small_plan(rig=True)) as bench:
        gauge = gauge_on(bench.link("load_cells.80C-1", "tcp"), "mark-10")
        other = bench.lab.load_cells["90C-2"]
        other.noise = 0
        bench.set_fault("80C-1", "swap", "90C-2")
        assert gauge.read().value == round(other.true_value, 1) != round(bench.lab.load_cells["80C-1"].true_value, 1)
        bench.set_fault("90C-2", "cable-out")
        with pytest.raises(LinkDown):
            gauge.read()


def test_a_gauge_on_visa_fails_without_a_timeout_too(bench):
    gauge = gauge_on(bench.link("gauges.force", "visa"), "mark-10")
    gauge.read()
    bench.set_fault("force", "cable-out")
    with pytest.raises(LinkDown):
        gauge.read()


@pytest.mark.parametrize(
    ("kind", "value", "error"), [("ahead", "1 year", timedelta(days=365)), ("behind", "8h", timedelta(hours=-8))]
)
def test_a_wrong_clock_leaves_the_true_time_alone(bench, kind, value, error):
    true = bench.lab.clock.now()
    with closing(RemoteLab(bench.saved.ports["simulation"], bench.saved.id, ConnectionError)) as remote:
        remote.set_fault("clock", kind, value)
        assert remote.read() == bench.lab.clock.read() == (true + error, true.timestamp())
        assert remote.now() == true
        remote.set_fault("clock", "none")
        assert remote.read() == (true, true.timestamp())


def test_faults_outlast_the_simulator(bench):
    bench.set_fault(OVEN, "sensor-shows", "900")
    bench.set_fault(OVEN, "swap", OTHER)
    bench.set_fault(OTHER, "sensor-open")
    bench.set_fault("oven-100C", "cable-out")
    bench.set_fault("clock", "behind", "1 year")
    bench.restart()
    assert bench.f4(OTHER).read().temperature_c == 900
    for name, error in ((OVEN, SensorFault), ("oven-100C", LinkDown)):
        with pytest.raises(error):
            bench.f4(name).read()
    assert bench.lab.clock.error == timedelta(days=-365)


def test_bad_input_is_explained_and_changes_nothing(bench):
    bench.set_fault(OVEN, "sensor-open")
    before = bench.path.read_bytes()
    for words, message in [
        (("oven", "none"), "Choose from: clock, oven-80C, oven-90C, oven-100C, thickness, force"),
        ((OVEN, "fire"), "Choose from: sensor-shows"),
        (("force", "hunting"), "Choose from: cable-out, swap, none"),
        ((OVEN, "sensor-shows"), "needs a temperature"),
        ((OVEN, "sensor-shows", "nan"), "not a temperature"),
        ((OVEN, "sensor-shows", "1e9"), "out of range"),
        ((OVEN, "sensor-frozen", "-273"), "out of range"),
        ((OVEN, "hunting", "-2"), "out of range"),
        ((OVEN, "power-cut", "2h"), "takes no value"),
        ((OVEN, "swap", OVEN), "only with another of the chambers"),
        ((OVEN, "swap", "force"), "only with another of the chambers"),
        (("clock", "ahead", "8"), "has no unit"),
        (("clock", "behind", "9000 years"), "out of range"),
    ]:
        with pytest.raises(InputError, match=message):
            bench.set_fault(*words)
    bench.simulation.save()
    assert bench.path.read_bytes() == before


def test_a_healthy_sensor_flickers_by_the_time_alone(bench, tmp_path):
    shown = []
    for _ in range(400):
        assert bench.wait(60) == 80
        shown.append(bench.oven.shown_c)
    assert (fmean(shown), stdev(shown)) == pytest.approx((80, 0.05), abs=0.008)
    with Bench(tmp_path) as same:
        same.wait(400 * 60)
        assert same.oven.shown_c == same.oven.shown_c == shown[-1]
    assert len({chamber.shown_c for chamber in list(bench.lab.state.chambers.values())[1:]}) == 2


def test_true_ageing_goes_by_the_true_air_less_the_ovens_offset(bench):
    bench.wait(HOUR)
    bench.lab.handle("80C", clamped=True, chamber=OVEN)
    bench.wait(HOUR)
    assert bench.oven.offset_k
    assert bench.lab.true_ageing_s("80C") == pytest.approx(HOUR)
    bench.set_fault(OVEN, "sensor-frozen", "90")
    bench.oven.sensor_c = 90
    bench.wait(HOUR)
    bench.lab.handle("80C", clamped=True, chamber=None)
    bench.wait(HOUR)
    assert bench.lab.true_ageing_s("80C") == pytest.approx((1 + 2.3257) * HOUR, rel=1e-3)  # at 90 kJ/mol
    assert bench.lab.true_ageing_s("90C") == 0
