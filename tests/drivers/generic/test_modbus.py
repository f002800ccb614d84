"""The generic Modbus driver, as the how-to describes it, against exact bytes and against pymodbus as the server."""

import re

import pytest
from pymodbus.client import ModbusTcpClient

from drivers.errors import InstrumentError, Refused
from drivers.generic.modbus import ModbusForce
from drivers.roles import ChamberState, Measurement
from tests.drivers.gauges.benches import front_of, gauge_on
from tests.drivers.generic.manuals import example
from tests.drivers.test_modbus_peers import floats, their_server
from tests.drivers.wires import served, transcript


def oven(link, **changes):
    return example(link, "chamber", "generic-modbus", **changes)


def test_the_indicator_byte_for_byte():
    """The request is a public program's; the reply is built."""
    with transcript([(bytes.fromhex("01 04 00 37 00 02 C0 05"), bytes.fromhex("01 04 04 00 00 0D DE 7F 4C"))]) as link:
        assert example(link, "thickness", "generic-modbus").read() == Measurement(3.55, bytes.fromhex("00000DDE"))


@pytest.mark.parametrize(
    ("data_type", "word_order", "framing", "temperature"),
    [
        ("int16", None, None, -351),
        ("uint16", None, "rtu", 40000),
        ("int32", "low-first", "rtu", -351),
        ("uint32", "high-first", "tcp", 70000),
        ("float32", "low-first", "tcp", 231.5),
    ],
)
def test_every_data_type_is_read_and_written_on_their_server(data_type, word_order, framing, temperature):
    def words(number):
        order = "little" if word_order == "low-first" else "big"
        return ModbusTcpClient.convert_to_registers(number, ModbusTcpClient.DATATYPE[data_type.upper()], order)

    described = {"data_type": data_type, "word_order": word_order, "framing": framing, "no_data": None}
    with their_server({0: words(temperature), 10: words(1500)}, framing or "tcp") as link:
        chamber = oven(link, setpoint_register=10, **described)
        assert chamber.read() == ChamberState(temperature / 10, 150, constant=True)
        chamber.hold(70.3)
        assert chamber.read().setpoint_c == 70.3


def test_the_aidebao_driver_on_their_server():
    with their_server({0: [*floats(-12.3, order="big"), *[0] * 9, 1]}, "rtu") as link:
        assert gauge_on(link, "aidebao-hp", compression="negative").read().value == 12300


@pytest.mark.parametrize("word", [0x7FFF, 0x8000])
def test_a_no_data_value_is_no_temperature(word):
    with their_server({0: [word, 250]}, "tcp") as link, pytest.raises(Refused, match="has no value"):
        oven(link).read()


def test_a_setpoint_beyond_the_data_type_is_not_wrapped_round():
    with their_server({0: [23000, 25000]}, "tcp") as link:
        chamber = oven(link, scale=0.001)
        with pytest.raises(Refused, match="90000 does not fit"):
            chamber.hold(90)
        assert chamber.read().setpoint_c == 25


@pytest.mark.parametrize("overload_value", [float("nan"), float("inf"), 9999.9])
def test_an_aidebao_can_be_described_in_the_bench(overload_value):
    described = {"register": 0, "data_type": "float32", "word_order": "high-first", "no_data": [9999.9]}
    emulator = front_of("aidebao-hp", overload_value=overload_value)
    with served(emulator) as link:
        gauge = ModbusForce(link, ModbusForce.Options(unit="N", compression="positive", **described))
        assert gauge.read().value == 12.34
        emulator.gauge.overloaded = True
        with pytest.raises(InstrumentError, match="sensor"):
            gauge.read()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"data_type": "float32"}, "add word_order"),
        ({"no_data": [32768]}, "no int16 can be"),
        ({"no_data": [0.5]}, "no int16 can be"),
        ({"no_data": [float("nan")]}, "no int16 can be"),
        ({"setpoint_register": 0}, "overlap"),
        ({"data_type": "int32", "word_order": "low-first"}, "overlap"),
        ({"register": 400001}, "65535"),
        ({"function": 6}, "3 or 4"),
    ],
)
def test_a_faulty_description_is_refused_with_advice(changes, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        oven(None, **changes)
