"""Both ends of our Modbus against pymodbus, which shares no code with either."""

import asyncio
import threading
from contextlib import closing, contextmanager

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from drivers.chambers.eurotherm import Eurotherm
from drivers.chambers.watlow_f4 import WatlowF4
from drivers.chambers.watlow_f4t import WatlowF4T
from drivers.links.routes import link_to
from drivers.modbus import Modbus, NoSuchRegister
from drivers.roles import ChamberState
from simulators.wire import LOOPBACK, Wire
from tests.drivers.chambers.rigs import Rig, cycles, drive
from tests.drivers.wires import PATIENT

FRAMERS = {"rtu": FramerType.RTU, "tcp": FramerType.SOCKET}
FLOAT32 = ModbusTcpClient.DATATYPE.FLOAT32


def floats(*values, order):
    return [word for value in values for word in ModbusTcpClient.convert_to_registers(value, FLOAT32, order)]


@contextmanager
def their_client(rig, framing):
    with closing(Wire(rig.emulator)) as wire:
        client = ModbusTcpClient(LOOPBACK, port=wire.listen(), framer=FRAMERS[framing], timeout=10)
        with client:
            yield client


@contextmanager
def their_server(registers, framing):
    blocks = [SimData(first, values=words, datatype=DataType.REGISTERS) for first, words in sorted(registers.items())]

    async def listen():
        server = ModbusTcpServer(SimDevice(1, blocks), framer=FRAMERS[framing], address=(LOOPBACK, 0))
        await server.serve_forever(background=True)
        return server

    with closing(asyncio.new_event_loop()) as loop:
        server = loop.run_until_complete(listen())
        port = server.transport.sockets[0].getsockname()[1]
        thread = threading.Thread(target=loop.run_forever, daemon=True)
        thread.start()
        try:
            with closing(link_to("tcp", f"{LOOPBACK}:{port}", PATIENT)) as link:
                yield link
        finally:
            asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
            loop.call_soon_threadsafe(loop.stop)
            thread.join()


def test_their_client_on_our_f4():
    rig = Rig("f4")
    rig.chamber.sensor_c = -35
    rig.driver.load(cycles(10))
    with their_client(rig, "rtu") as client:
        assert client.read_holding_registers(100).registers == client.read_input_registers(100).registers == [65186]
        assert not client.write_register(300, 703).isError()
        assert client.write_register(300, 12000).exception_code == 3
        assert client.write_register(45, 1).exception_code == 2
        assert client.read_discrete_inputs(1).exception_code == 1
        client.write_registers(4000, [1, 5])
        window = client.read_holding_registers(4003, count=60).registers
    assert rig.chamber.setpoint_c == 70.3
    assert (window[0], window[47:50]) == (4, [1, 1, 9])


@pytest.mark.parametrize(
    ("name", "framing", "order", "sensor", "setpoint"),
    [
        ("f4t-rtu", "rtu", "little", 2820, 2782),
        ("f4t-tcp", "tcp", "little", 2820, 2782),
        ("2400", "rtu", "big", 32770, 32772),
    ],
)
def test_their_client_moves_floats_to_and_from_our_simulators(name, framing, order, sensor, setpoint):
    rig = Rig(name)
    rig.chamber.sensor_c = 70.3
    with their_client(rig, framing) as client:
        assert client.read_holding_registers(sensor, count=2).registers == floats(70.3, order=order)
        assert not client.write_registers(setpoint, floats(-35.25, order=order)).isError()
        assert client.write_register(setpoint, 1).exception_code == 2
    assert rig.chamber.setpoint_c == -35.25


@pytest.mark.parametrize("framing", FRAMERS)
def test_our_client_on_their_server(framing):
    with their_server({10: [65534, 61072, 0, 0]}, framing) as link:
        bus = Modbus(link, 1, framing)
        assert bus.read_number(10, "int32", function=4) == -70000
        bus.write(10, -1)
        bus.write_many(11, [1, 2, -3])
        assert bus.read(10, 4) == (-1, 1, 2, -3)
        with pytest.raises(NoSuchRegister):
            bus.read_one(99)


F4 = {25: [0], 100: [65186, 0], 200: [0], 300: [230], 602: [64836, 1800], 606: [1], 901: [1]}
F4T = {
    16: list(b"F4T1L5AAA2C1AAA"),
    1356: [61],
    2730: [10],
    2774: floats(-73.3, 176.7, order="little"),
    2782: floats(23.0, order="little"),
    2814: [10],
    2820: floats(-35.0, order="little"),
}
EUROTHERM = {75: [0], 516: [0], 32770: floats(-35.0, 23.0, order="big")}


@pytest.mark.parametrize(
    ("kind", "registers", "framing", "options"),
    [
        (WatlowF4, F4, "rtu", {}),
        (WatlowF4T, {**F4T, 14080: [15]}, "rtu", {"framing": "rtu"}),
        (WatlowF4T, {**F4T, 6730: [15]}, "tcp", {}),
        (Eurotherm, EUROTHERM, "rtu", {}),
    ],
    ids=["f4", "f4t-rtu", "f4t-tcp", "eurotherm"],
)
def test_our_drivers_on_their_server(kind, registers, framing, options):
    with their_server(registers, framing) as link:
        driver = drive(kind, link, **options)
        driver.hold(-20.3)
        assert driver.read() == ChamberState(-35, -20.3, constant=True)
