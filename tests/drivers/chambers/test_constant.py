"""What every wired chamber must do, against its simulator."""

import pytest

from drivers.chambers import CHAMBERS
from drivers.chambers.manual import ManualChamber
from drivers.errors import InstrumentError, Refused
from drivers.roles import ChamberState
from tests.drivers.chambers.rigs import CYCLERS, HOUR, PAIRS, Rig, drive, foreign_profile
from tests.drivers.wires import transcript

every_chamber = pytest.mark.parametrize("name", PAIRS)
SWITCHABLE = [name for name in PAIRS if name not in ("2400", "3200")]


def running_a_foreign_profile(name):
    rig = Rig(name, **({"model": 5187} if name == "yudian" else {}))
    rig.chamber.profiles[3] = foreign_profile()
    rig.chamber.start_profile(3)
    rig.wait(HOUR)
    return rig


def test_every_wired_driver_is_tested_here():
    assert {kind for kind, _, _ in PAIRS.values()} == {kind for kind in CHAMBERS if kind.wired}


@every_chamber
@pytest.mark.parametrize("setpoint_c", [70.3, -35.0, -0.1, 0.0])
def test_a_setpoint_is_reached_and_written_once(name, setpoint_c):
    rig = Rig(name)
    rig.driver.hold(setpoint_c)
    rig.wait(HOUR)
    rig.restart()
    rig.driver.hold(setpoint_c)
    assert rig.driver.read() == ChamberState(setpoint_c, setpoint_c, constant=True)
    assert rig.emulator.memory_writes["setpoint"] == 1


@every_chamber
@pytest.mark.parametrize("setpoint_c", [160.1, -60.1, float("nan")])
def test_a_setpoint_beyond_the_range_is_never_sent(name, setpoint_c):
    rig = Rig(name)
    with pytest.raises(Refused, match="beyond this chamber's range"):
        rig.driver.hold(setpoint_c)
    assert rig.port.requests == []


@every_chamber
def test_a_setpoint_beyond_the_controllers_limits_is_refused(name):
    rig = Rig(name, limits_c=(-40, 100))
    with pytest.raises(Refused):
        rig.driver.hold(125)
    assert rig.chamber.setpoint_c == 23


@pytest.mark.parametrize("name", SWITCHABLE)
def test_a_chamber_that_ignores_the_setpoint_is_not_switched_on_at_its_old_one(name):
    rig = Rig(name)
    rig.driver.shut_down(23)
    rig.chamber.setpoint_c = 150
    rig.emulator.ignores_setpoints = True
    with pytest.raises(Refused, match="told to take 70 °C, but did not"):
        rig.driver.hold(70)
    assert not rig.heating


def test_a_slow_controller_is_given_time():
    rig = Rig("f4t-scpi", ignores_setpoints=True)

    def catch_up(request):
        rig.chamber.setpoint_c = 70
        return rig.emulator.answer(request)

    rig.driver.confirm_timeout_s = 30
    rig.spoil(10, catch_up)  # after the first look at the new setpoint
    rig.driver.hold(70)
    assert rig.port.requests[7] == b":SOURCE:CLOOP1:SPOINT 70.00\n"
    assert rig.emulator.memory_writes["setpoint"] == 1


@pytest.mark.parametrize("name", ["f4", "f4t-rtu", "f4t-tcp", "f4t-scpi", "2400", "3200"])
def test_fahrenheit_is_neither_read_nor_written(name):
    rig = Rig(name)
    rig.driver.read()
    rig.emulator.fahrenheit = True
    for attempt in (rig.driver.read, lambda: rig.driver.hold(70), lambda: rig.driver.shut_down(40)):
        with pytest.raises(Refused, match="°F"):
            attempt()
    assert rig.chamber.setpoint_c == 23


@every_chamber
def test_a_broken_sensor_gives_no_reading_but_allows_a_shut_down(name):
    rig = Rig(name)
    rig.driver.hold(150)
    rig.emulator.sensor_broken = True
    with pytest.raises(InstrumentError):
        rig.driver.read()
    rig.driver.shut_down(23)
    assert rig.chamber.setpoint_c == 23


@every_chamber
def test_overheating_is_a_reading_and_a_sensor_off_its_scale_is_not(name):
    rig = Rig(name)
    rig.chamber.sensor_c = 320
    assert rig.driver.read().temperature_c == 320
    rig.chamber.sensor_c = 1372
    with pytest.raises(Refused, match="sensor fault"):
        rig.driver.read()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("f4t-tcp", "alarm 1"),
        ("p300", "alarm 7"),
        ("simserv", "alarm (see its panel)"),
        ("2400", "alarm 1"),
        ("yudian", "high alarm"),
    ],
)
def test_an_alarm_comes_with_the_reading(name, words):
    state = Rig(name, alarm=True).driver.read()
    assert state == ChamberState(23, 23, constant=True, alarm=state.alarm_message)
    assert str(state.alarm) == words


@pytest.mark.parametrize("name", [*CYCLERS, "2400", "3200", "yudian"])
def test_a_foreign_profile_is_seen_and_left_running(name):
    rig = running_a_foreign_profile(name)
    state = rig.driver.read()
    assert (state.setpoint_c, state.constant, state.profile.ours) == (150, False, False)
    with pytest.raises(Refused, match="running a profile"):
        rig.driver.hold(70)
    assert rig.chamber.run
    assert not rig.emulator.memory_writes


@every_chamber
def test_a_shut_down_ends_any_profile_and_can_be_repeated_without_wear(name):
    rig = running_a_foreign_profile(name)
    rig.chamber.setpoint_c = 120
    rig.chamber.stop_keeps_live_setpoint = True
    rig.driver.shut_down(30)
    assert (rig.chamber.run, rig.chamber.setpoint_c, rig.heating) == (None, 30, name not in SWITCHABLE)
    rig.emulator.memory_writes.clear()
    rig.driver.shut_down(30)
    assert not rig.emulator.memory_writes


@pytest.mark.parametrize("name", SWITCHABLE)
def test_a_shut_down_switches_off_even_if_standby_is_refused(name):
    rig = Rig(name, ignores_setpoints=True)
    with pytest.raises(Refused, match="by hand: sealbench could not set standby"):
        rig.driver.shut_down(30)
    assert not rig.heating
    assert not rig.driver.read().constant
    rig.driver.hold(23)
    assert rig.heating


@every_chamber
def test_a_shut_down_stops_the_heat_whichever_request_is_lost(name):
    clean = running_a_foreign_profile(name)
    clean.driver.shut_down(30)
    for number in range(len(clean.port.requests)):
        rig = running_a_foreign_profile(name)
        rig.spoil(number, rig.lose_request)
        try:
            rig.driver.shut_down(30)
        except InstrumentError as error:
            assert "Switch the chamber off by hand" in str(error)
            rig.driver.shut_down(30)
        assert not rig.heating or rig.chamber.live_setpoint_c == 30


@every_chamber
def test_a_setpoint_outlasts_a_power_cut(name):
    rig = Rig(name)
    rig.driver.hold(90)
    rig.wait(HOUR)
    rig.chamber.powered = False
    rig.wait(HOUR)
    with pytest.raises(InstrumentError, match="does not answer"):
        rig.driver.read()
    rig.chamber.power_cycle()
    state = rig.driver.read()
    assert state.holds(90)
    assert state.temperature_c == pytest.approx(57.4, abs=0.05)


def test_a_manual_chamber_tells_the_operator_what_to_do():
    with transcript([]) as link:
        oven = drive(ManualChamber, link)
        with pytest.raises(Refused, match="Read its display"):
            oven.read()
        with pytest.raises(Refused, match="Set it to 90 °C by hand"):
            oven.hold(90)
        with pytest.raises(Refused, match="Set it to 23 °C by hand"):
            oven.shut_down(23)
        with pytest.raises(Refused, match="range"):
            oven.hold(300)
