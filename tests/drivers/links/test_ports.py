"""The transports, on real sockets and pseudo-terminals, and on a stand-in for what only hardware can show."""

import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pytest
import serial

from drivers.errors import LinkDown, NoReply, NoSuchPort, PortInUse
from drivers.links import adapters
from drivers.links.adapters import SerialPort
from drivers.links.link import DtrPulse, Link, ended_by, of_length
from drivers.links.routes import link_to
from drivers.links.serial_port import explain_opening
from drivers.links.tcp_socket import host_and_port
from drivers.links.watchdog import Watchdog
from simulators import faults
from simulators.protocols.emulator import ProtocolEmulator
from simulators.wire import LOOPBACK, Wire
from tests.drivers.wires import INSTANT, NETWORK_ROUTES, PATIENT, ROUTES, Script, needs_terminals, served

CR = ended_by(b"\r")


class Says(ProtocolEmulator):
    def __init__(self, reply):
        self.reply = reply

    def answer(self, request):
        return self.reply


def ask(link, **options):
    return link.ask(b"?\r", CR, bytes, **options)


@pytest.mark.parametrize("route", ROUTES)
def test_every_byte_is_data_and_a_reply_needs_no_terminator(route):
    wire = Wire(Says(bytes(range(256))))
    with served(wire, route) as link:
        assert link.ask(b"?\r", of_length(256), bytes) == bytes(range(256))
        wire.emulator.reply = b"\n1\n\x00\x11\x132"
        wire.faults.append(faults.split)
        assert link.ask(b"?\r", of_length(7), bytes) == b"\n1\n\x00\x11\x132"
        assert link.networked == (route in NETWORK_ROUTES)


@pytest.mark.parametrize("route", ["socket", *NETWORK_ROUTES])
def test_a_dropped_connection_is_reported_and_made_anew(route):
    wire = Wire(Says(b"ok\r"))
    with served(wire, route, replace(PATIENT, timeout_s=0.2)) as link:
        wire.faults.append(faults.unplug)
        with pytest.raises(LinkDown):
            while True:  # on a busy machine the drop may be seen only at the next request
                with suppress(NoReply):
                    ask(link)
                    pytest.fail("the connection was not dropped")
        link.line = PATIENT
        assert ask(link) == b"ok\r"


@pytest.mark.parametrize(
    ("route", "form"), [("tcp", "{}:{}"), ("port", "socket://{}:{}"), ("visa", "TCPIP::{}::{}::SOCKET")]
)
def test_a_port_on_which_nothing_listens_is_a_link_fault(route, form):
    with socket.socket() as reserved:
        reserved.bind((LOOPBACK, 0))
        with pytest.raises(LinkDown, match="refuse"):
            ask(link_to(route, form.format(*reserved.getsockname()), PATIENT))


@pytest.mark.parametrize(
    "address",
    [
        "localhost",
        "localhost:",
        ":502",
        "localhost:0",
        "localhost:70000",
        "a b:1",
        "a..b:1",
        "tcp://localhost:502",
        "COM3",
    ],
)
def test_a_bad_network_address_says_how_to_write_one(address):
    with pytest.raises(ValueError, match='write "HOST:PORT"'):
        host_and_port(address)


def test_network_addresses_are_names_or_numbers():
    assert [host_and_port(text) for text in ("localhost:502", "127.0.0.1:1", "[::1]:65535")] == [
        ("localhost", 502),
        ("127.0.0.1", 1),
        ("::1", 65535),
    ]


@pytest.mark.parametrize("route", ["socket", *NETWORK_ROUTES])
def test_a_network_cannot_pulse_dtr_and_says_so(route):
    with served(Says(b""), route) as link, pytest.raises(LinkDown, match="DTR"):
        link.ask(DtrPulse(0), CR, bytes)


@needs_terminals
@pytest.mark.parametrize(("route", "form"), [("port", "{}"), ("visa", "ASRL{}::INSTR")])
def test_a_second_program_is_told_that_the_port_is_in_use(route, form):
    with closing(Wire(Says(b"ok\r"))) as wire:
        name = wire.open_terminal()
        first = link_to("port", name, PATIENT)
        second = link_to(route, form.format(name), PATIENT)
        ask(first)
        with pytest.raises(PortInUse, match="in use by another program"):
            ask(second)
        first.close()
        assert ask(second) == b"ok\r"
        second.close()


@pytest.mark.parametrize(
    ("cause", "kind"),
    [
        ("PermissionError(13, 'Zugriff verweigert', None, 5)", PortInUse),
        ("PermissionError(13, 'A device attached to the system is not functioning.', None, 31)", LinkDown),
        ("FileNotFoundError(2, '系统找不到指定的文件。', None, 2)", NoSuchPort),
        ("OSError(22, 'The semaphore timeout period has expired.', None, 121)", LinkDown),
    ],
)
def test_windows_errors_are_told_apart_in_any_language(cause, kind):
    """Built as pyserial's serialwin32.py builds them."""
    assert type(explain_opening("COM3", serial.SerialException(f"could not open port 'COM3': {cause}"))) is kind


def test_threads_take_turns_at_making_the_visa_manager(monkeypatch):
    at_work = []
    company = []

    def manager():
        at_work.append(None)
        time.sleep(0.01)
        company.append(len(at_work))
        at_work.pop()
        raise OSError("seen enough")

    monkeypatch.setattr("pyvisa.ResourceManager", manager)
    with ThreadPoolExecutor(3) as pool:
        for _ in range(3):
            pool.submit(ask, link_to("visa", f"TCPIP::{LOOPBACK}::5025::SOCKET", PATIENT))
    assert company == [1, 1, 1]


def test_a_visa_socket_that_times_out_on_opening_is_explained():
    """As pyvisa-py words it. Windows reports a refusal in a way that it does not look for."""
    error = explain_opening(f"TCPIP::{LOOPBACK}::5025::SOCKET", Exception("could not connect: -1073807339"))
    assert "refuses the connection" in str(error)


@needs_terminals
def test_a_visa_serial_port_is_not_set_up_anew_during_an_exchange(monkeypatch):
    """On Windows that programs the adapter afresh, whether or not a setting has changed."""
    wire = Wire(Says(b"ok\r"))
    setups = []
    with served(wire, "visa-pty") as link:
        link.discard_input()
        monkeypatch.setattr(serial.Serial, "_reconfigure_port", lambda *args, **keywords: setups.append(args))
        wire.faults.append(faults.late(0.01))
        assert (ask(link), setups) == (b"ok\r", [])


@pytest.mark.parametrize("address", ["com12", "\\\\.\\COM12"])
def test_a_windows_port_is_matched_to_its_adapter_without_being_touched(monkeypatch, address):
    ports = [SerialPort("COM12", "", "A1")]
    adapter = adapters.Adapter()
    with monkeypatch.context() as patch:
        patch.setattr(adapters, "serial_ports", lambda: ports)
        patch.setattr(adapters, "SerialTransport", lambda port, line: Script())
        patch.delattr(adapters, "os")  # whose `realpath` opens the port
        adapter(address, PATIENT)
        ports[0] = SerialPort("COM12", "", "B2")
        with pytest.raises(LinkDown, match="another adapter"):
            adapter(address, PATIENT)


def test_the_lines_are_set_before_the_port_opens(monkeypatch):
    at_opening = []

    class Watched(serial.SerialBase):
        def open(self):
            at_opening.append((self.dtr, self.rts, self.baudrate, self.bytesize, self.parity, self.stopbits))
            at_opening.append((self.exclusive, self.write_timeout))
            raise serial.SerialException("seen enough")

    monkeypatch.setattr(serial, "Serial", Watched)
    line = replace(PATIENT, baud=4800, data_bits=7, parity="even", stop_bits=2, rts=False)
    with pytest.raises(LinkDown, match="seen enough"):
        ask(link_to("port", "COM99", line))
    assert at_opening == [(True, False, 4800, 7, "E", 2), (True, line.timeout_s)]


@pytest.fixture
def usb(monkeypatch):
    """Two instruments on pseudo-terminals, and what the system says of their adapters."""
    with closing(Wire(Says(b"left\r"))) as left, closing(Wire(Says(b"right\r"))) as right:
        numbers = {left.open_terminal(): "A1", right.open_terminal(): "B2"}
        monkeypatch.setattr(adapters, "serial_ports", lambda: [SerialPort(n, "", s) for n, s in numbers.items()])
        yield numbers


def swap(numbers):
    numbers.update(zip(numbers, reversed(list(numbers.values())), strict=True))


@needs_terminals
def test_an_adapter_is_found_by_its_serial_number_under_a_new_name(usb):
    with closing(link_to("port", "usb:a1", PATIENT)) as link:
        assert ask(link) == b"left\r"
        link.close()
        swap(usb)
        assert ask(link) == b"right\r"


@needs_terminals
def test_another_adapter_under_the_old_name_is_refused(usb):
    with closing(link_to("port", next(iter(usb)), PATIENT)) as link:
        ask(link)
        link.close()
        swap(usb)
        with pytest.raises(LinkDown, match='port = "usb:A1"'):
            ask(link)
        swap(usb)
        assert ask(link) == b"left\r"


@needs_terminals
def test_a_missing_or_ambiguous_serial_number_opens_nothing(usb):
    with pytest.raises(NoSuchPort, match='serial number "C3"'):
        ask(link_to("port", "usb:C3", PATIENT))
    usb.update(dict.fromkeys(usb, "0001"))
    with pytest.raises(LinkDown, match="the same serial number"):
        ask(link_to("port", "usb:0001", PATIENT))


@pytest.fixture
def release():
    event = threading.Event()
    yield event
    event.set()


def watched(*ports, grace_s=0.05):
    remaining = list(ports)
    return Link("COM9", INSTANT, Watchdog(lambda address, line: remaining.pop(0), grace_s))


@pytest.mark.parametrize("call", ["write", "read"])
def test_a_call_that_never_returns_is_abandoned_for_a_new_port(release, call):
    stuck = Script()
    closed = threading.Event()
    setattr(stuck, call, lambda *args, **keywords: release.wait())
    stuck.close = closed.set
    link = watched(stuck, Script([(b"?\r", b"ok\r")]), grace_s=0.2)
    with pytest.raises(LinkDown, match="stopped responding"):
        ask(link)
    link.line = PATIENT
    assert ask(link) == b"ok\r"
    assert not closed.is_set()
    release.set()
    assert closed.wait(30)  # should the call return after all


def test_a_port_that_hangs_at_every_opening_does_not_use_up_the_threads(release):
    before = set(threading.enumerate())
    link = Link("COM9", INSTANT, Watchdog(lambda address, line: release.wait() and Script(), grace_s=0.01))
    for _ in range(20):
        with pytest.raises(LinkDown, match="stopped responding"):
            ask(link)
    assert len(set(threading.enumerate()) - before) == 3


def test_a_close_that_never_returns_stops_neither_the_caller_nor_the_exit():
    program = """
import threading, types
from drivers.links.transport import Line
from drivers.links.watchdog import Watchdog
port = types.SimpleNamespace(close=threading.Event().wait)
Watchdog(lambda address, line: port, grace_s=0.5)("COM9", Line(timeout_s=0)).close()
print("went on")
"""
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True, timeout=60) == "went on\n"
