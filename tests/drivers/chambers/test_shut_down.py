"""Stopping needs nothing but the wire, whatever the driver."""

import pytest

from drivers.catalog import catalog
from drivers.errors import InstrumentError, Refused, SensorFault
from drivers.generic.modbus import ModbusChamber
from drivers.generic.text import TextChamber
from drivers.plugin import Chamber, DriverOptions
from tests.drivers.chambers.rigs import PAIRS, Rig

GENERIC = {
    "generic-modbus": (
        "f4",
        ModbusChamber,
        {"register": 100, "setpoint_register": 300, "data_type": "int16", "scale": 0.1, "no_data": [20000]},
    ),
    "generic-text": (
        "simserv",
        TextChamber,
        {"terminator": "\r\n", "errors": ["-{char}"], "request": "11004¶1¶1\r", "reply": "1¶{value}"}
        | {"setpoint_request": "11002¶1¶1\r", "setpoint_reply": "1¶{value}"}
        | {"write_request": "11001¶1¶1¶{value:0.0}\r", "write_reply": "1"},
    ),
}
every_driver = pytest.mark.parametrize("name", [*PAIRS, *GENERIC])


def hot_rig(name):
    if name in GENERIC:
        emulator, kind, options = GENERIC[name]
        rig = Rig(emulator)
        rig.kind = kind
        rig.options = options
        rig.restart()
    else:
        rig = Rig(name)
    rig.driver.hold(150)
    return rig


class PlugIn(Chamber[DriverOptions]):
    """Writes only what a package's driver must."""

    def __init__(self, driver):
        super().__init__(driver.link, DriverOptions(), min_c=-60, max_c=160)
        self._driver = driver

    def read(self):
        return self._driver.read()

    def _write_setpoint(self, setpoint_c):
        self._driver._store_constant(setpoint_c)


def test_every_wired_driver_is_tested_here():
    tested = {kind for kind, _, _ in PAIRS.values()} | {kind for _, kind, _ in GENERIC.values()}
    assert tested == {kind for kind in catalog()["chamber"].values() if kind.wired}


@every_driver
@pytest.mark.parametrize("shown_c", [None, 900, 2000, -250])
def test_it_gets_through_any_sensor_fault_and_is_written_once(name, shown_c):
    rig = hot_rig(name)
    identity = rig.driver.identify()
    if shown_c is None:
        rig.emulator.sensor_broken = True
    else:
        rig.chamber.stick_sensor(shown_c)
    rig.restart()
    for standby_c in (23, -60, 23):
        rig.driver.shut_down(standby_c)
        assert rig.chamber.setpoint_c == standby_c
        rig.emulator.memory_writes.clear()
        rig.driver.shut_down(standby_c)
        assert not rig.emulator.memory_writes
    assert rig.driver.identify() == identity


@every_driver
def test_a_setpoint_that_was_not_taken_is_reported(name):
    rig = hot_rig(name)
    rig.chamber.stick_sensor(2000)
    rig.emulator.ignores_setpoints = True
    with pytest.raises(Refused, match="Look at its panel"):
        rig.driver.shut_down(23)


@every_driver
def test_silence_is_no_confirmation(name):
    rig = hot_rig(name)
    rig.spoil(0, rig.lose_reply, count=1000)
    with pytest.raises(InstrumentError):
        rig.driver.shut_down(23)


@pytest.mark.parametrize("name", PAIRS)
def test_a_broken_sensor_has_an_error_of_its_own(name):
    with pytest.raises(SensorFault):
        Rig(name, sensor_broken=True).driver.read()


def test_a_generic_chambers_no_data_value_is_a_sensor_fault():
    rig = hot_rig("generic-modbus")
    rig.chamber.stick_sensor(2000)
    with pytest.raises(SensorFault):
        rig.driver.read()


def test_a_generic_chamber_with_a_scale_too_small_is_not_turned_up_by_a_shut_down():
    rig = hot_rig("generic-modbus")
    rig.chamber.setpoint_c = 23
    options = ModbusChamber.Options(**rig.options | {"scale": 0.01})
    with pytest.raises(Refused, match="Check the scale"):
        ModbusChamber(rig.driver.link, options, min_c=15, max_c=160).shut_down(15)
    assert rig.chamber.setpoint_c == 23


def test_a_stopped_simserv_chamber_is_only_asked():
    rig = hot_rig("simserv")
    rig.driver.shut_down(23)
    rig.restart()
    rig.driver.shut_down(23)
    assert {request[:5] for request in rig.port.requests} == {b"10012", b"11002"}


def test_a_plug_in_with_a_broken_sensor_is_sent_standby_unconfirmed():
    rig = hot_rig("f4")
    rig.emulator.sensor_broken = True
    with pytest.raises(InstrumentError, match="sent 23 °C, but that could not be confirmed"):
        PlugIn(rig.driver).shut_down(23)
    assert rig.chamber.setpoint_c == 23


def test_a_plug_in_that_can_be_read_confirms_and_writes_once():
    rig = hot_rig("f4")
    rig.chamber.stick_sensor(900)
    rig.emulator.memory_writes.clear()
    PlugIn(rig.driver).shut_down(23)
    PlugIn(rig.driver).shut_down(23)
    assert (rig.chamber.setpoint_c, rig.emulator.memory_writes["setpoint"]) == (23, 1)
    rig.emulator.ignores_setpoints = True
    with pytest.raises(Refused, match="sent 10 °C but holds 23 °C"):
        PlugIn(rig.driver).shut_down(10)


@every_driver
def test_a_driver_says_whether_it_tells_a_serial_number(name):
    driver = hot_rig(name).driver
    assert driver.tells_serial_number == ("serial number" in (driver.identify() or ""))
