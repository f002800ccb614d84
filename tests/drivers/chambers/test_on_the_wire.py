"""Real drivers and simulators on sockets and pseudo-terminals."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace

import pytest
import pyvisa

from drivers.errors import InstrumentError
from drivers.roles import ChamberState, Progress
from simulators import faults
from simulators.protocols.shared_line import SharedLine
from simulators.wire import LOOPBACK, Wire
from tests.drivers.chambers.rigs import HOUR, Rig, cycles
from tests.drivers.wires import PATIENT, needs_terminals, served

TRUTH = ChamberState(-34.5, 23, constant=True)


def on_terminal(*values):
    return pytest.param(*values, marks=needs_terminals)


@pytest.mark.parametrize(
    ("name", "route"),
    [
        *(on_terminal(name, "pty") for name in ("f4", "f4t-rtu", "scp-220", "3200", "yudian")),
        on_terminal("f4", "visa-pty"),
        on_terminal("p300", "visa-pty"),
        ("2400", "socket"),
        ("f4t-rtu", "tcp"),
        ("f4t-tcp", "visa-socket"),
        ("f4t-scpi", "visa-socket"),
        ("f4t-scpi", "tcp"),
        ("simserv", "tcp"),
        ("simserv", "visa-socket"),
        ("yudian", "tcp"),
    ],
)
def test_a_setpoint_by_each_route(name, route):
    rig = Rig(name)
    with served(rig.emulator, route) as link:
        driver = rig.driver_on(link)
        driver.hold(-24.6)  # as tenths, FF 0A: a line feed in the data
        rig.wait(HOUR)
        assert driver.read() == ChamberState(-24.6, -24.6, constant=True)


@pytest.mark.parametrize(("name", "route"), [on_terminal("f4", "pty"), ("f4t-tcp", "tcp"), ("p300", "socket")])
def test_the_chamber_goes_on_cycling_with_the_pc_off(name, route):
    rig = Rig(name)
    with served(rig.emulator, route) as link:
        driver = rig.driver_on(link)
        driver.load(cycles(180))
        driver.start()
    rig.wait(43 * HOUR)
    with served(rig.emulator, route) as link:
        assert rig.driver_on(link).read() == ChamberState(-35, -35, False, Progress(True, False, 4, HOUR))


def test_no_fault_on_the_wire_gives_a_wrong_number():
    """Each fault hits the temperature's reply, which if it came late would pass for the setpoint's."""
    timeout_s = 0.2
    line = replace(PATIENT, timeout_s=timeout_s)
    spoilers = [faults.silence, faults.late(1.3 * timeout_s), faults.split, faults.cut_short, faults.unplug]
    requests_before = {"f4": 2, "f4t-tcp": 9, "p300": 0, "f4t-scpi": 2, "simserv": 0, "2400": 1, "yudian": 0}

    def suffer(name, fault):
        rig = Rig(name)
        rig.chamber.sensor_c = TRUTH.temperature_c
        wire = Wire(rig.emulator)
        wire.faults.extend([faults.intact] * requests_before[name] + [fault])
        states = []
        with served(wire, "tcp", line) as link:
            driver = rig.driver_on(link)
            for _ in range(50):
                with suppress(InstrumentError):  # a busy machine may add timeouts of its own
                    states.append(driver.read())
                if len(states) == 2:
                    break
        return states, len(wire.faults)

    cases = [(name, fault) for name in requests_before for fault in spoilers]
    with ThreadPoolExecutor(12) as pool:  # they mostly wait
        outcomes = dict(zip(cases, pool.map(suffer, *zip(*cases, strict=True)), strict=True))
    assert outcomes == dict.fromkeys(cases, ([TRUTH, TRUTH], 0))


@pytest.mark.parametrize("names", [("f4", "f4", "f4t-rtu", "2400"), ("p300", "scp-220"), ("yudian",) * 3], ids="+".join)
def test_several_controllers_share_a_line_from_several_threads(names):
    rigs = [Rig(name, address=address) for address, name in enumerate(names, 1)]

    def use(rig, link):
        address = rig.emulator.address
        rig.options["address"] = address
        rig.chamber.sensor_c = 100 + address
        driver = rig.driver_on(link)
        for setpoint_c in range(10 * address, 10 * address + 4):
            driver.hold(setpoint_c)
            assert driver.read() == ChamberState(100 + address, setpoint_c, constant=True)

    with served(SharedLine(*(rig.emulator for rig in rigs))) as link, ThreadPoolExecutor(len(rigs)) as pool:
        list(pool.map(use, rigs, [link] * len(rigs)))
    assert [rig.chamber.setpoint_c for rig in rigs] == [13, 23, 33, 43][: len(rigs)]


@pytest.mark.parametrize(
    ("name", "ends", "dialogue"),
    [
        (
            "p300",
            ("\r\n", "\r\n"),
            {
                "TEMP,S -35.0": "OK:TEMP,S -35.0",
                "TEMP?": "23.0,-35.0,190.0,-80.0",
                "TEMP, S900.0": "NA:DATA OUT OF RANGE",
            }
            | {"MON?": "23.0,,CONSTANT,0", "PRGM MON?": "NA:CONT NOT READY-2", "HELLO": "NA:CMD ERR"},
        ),
        ("f4t-scpi", ("\n", "\n"), {":SOURCE:CLOOP1:SPOINT -35.0": None, ":source:cloop1:spoint?": "-35.0000"}),
        (
            "simserv",
            ("\r", "\r\n"),
            {"11001¶1¶1¶-35.0": "1", "11002¶1¶1": "1¶-35.0000", "11002¶2¶1": "-6", "1¶1": "-5"},
        ),
    ],
    ids=["espec", "scpi", "simserv"],
)
def test_pyvisa_py_talks_to_the_text_simulators(name, ends, dialogue):
    with closing(Wire(Rig(name).emulator)) as wire:
        address = f"TCPIP::{LOOPBACK}::{wire.listen()}::SOCKET"
        settings = {"write_termination": ends[0], "read_termination": ends[1], "encoding": "latin-1", "timeout": 10_000}
        with pyvisa.ResourceManager("@py").open_resource(address, **settings) as instrument:
            for command, reply in dialogue.items():
                instrument.write(command)
                assert reply is None or instrument.read() == reply
