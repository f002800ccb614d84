"""The real drivers against the simulators, and the simulators against clients that we did not write."""

import struct
import threading
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
import pyvisa
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient

from drivers.errors import BadReply, InstrumentError, NoReply, Refused
from drivers.links.link import ended_by
from simulators import faults
from simulators.wire import LOOPBACK, Wire
from tests.drivers.gauges.benches import GAUGES, front_of, gauge_on
from tests.drivers.wires import PATIENT, ROUTES, Script, served, stopped_clock, transcript

WITH_BUTTON = ["digimatic", "sylvac", "mark-10"]


class Direct(Script):
    """An emulator with no wire between, whose replies a fault spoils at once."""

    def __init__(self, emulator, *spoilers):
        super().__init__()
        self.emulator = emulator
        self.spoilers = list(spoilers)

    def write(self, data):
        (self.spoilers.pop(0) if self.spoilers else faults.intact)(self.emulator.answer(data), self.hear)

    def hear(self, data):
        self.arriving += data

    def set_dtr(self, on):
        if on:
            self.hear(self.emulator.dtr_dropped(self.clock.now - self.dropped_at))
        self.dropped_at = self.clock.now


@contextmanager
def direct(name, *spoilers, options=None, **switches):
    port = Direct(front_of(name, **switches), *spoilers)
    with stopped_clock() as port.clock, transcript(port) as link:
        yield gauge_on(link, name, **options or {}), port


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("name", GAUGES)
def test_every_gauge_is_read_over_every_route(name, route):
    wire = Wire(front_of(name))
    with served(wire, route) as link:
        gauge = gauge_on(link, name)
        assert gauge.read().value == 12.34
        wire.emulator.gauge.true_value = -0.5
        wire.faults.append(faults.split)
        assert gauge.read().value == -0.5


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("name", WITH_BUTTON)
def test_a_press_arrives_over_every_route(name, route, monkeypatch):
    monkeypatch.setattr("drivers.links.link._SLOWEST_STREAM_S", 0)
    wire = Wire(front_of(name))
    with served(wire, route) as link:
        gauge = gauge_on(link, name)
        link.discard_input()
        assert gauge.listen(0) is None
        wire.press()
        assert gauge.listen(30).value == 12.34


@pytest.mark.parametrize("name", GAUGES)
@pytest.mark.parametrize("fault", [faults.silence, faults.cut_short, faults.noise, faults.preceded_by(b"\xff7")])
def test_one_spoilt_reply_at_any_step_is_overcome_by_asking_again(name, fault):
    for step in range(4):
        with direct(name, *[faults.intact] * step, fault) as (gauge, _):
            assert gauge.read().value == 12.34


@pytest.mark.parametrize("name", [name for name in GAUGES if name != "aidebao-hp"])
def test_a_stray_frame_during_a_poll_is_not_the_answer(name):
    emulator = front_of(name, value=99.0)
    stray = emulator.press() or emulator.answer(b"D\r" if name == "imada" else b"9")
    for step in range(4):
        with direct(name, *[faults.intact] * step, faults.preceded_by(stray)) as (gauge, _):
            assert gauge.read().value == 12.34


@pytest.mark.parametrize("route", ROUTES)
def test_one_ring_never_gets_its_neighbours_late_reply(route):
    given_up = threading.Event()
    delivered = threading.Event()

    def withheld(reply, send):
        given_up.wait()
        send(reply)
        delivered.set()

    wire = Wire(front_of("digimatic", value=1.0))
    with served(wire, route) as link:
        link.discard_input()
        wire.faults.append(withheld)
        link.line = replace(PATIENT, timeout_s=0.1)
        with pytest.raises(NoReply):
            link.ask(b"1\r", ended_by(b"\r"), bytes)
        given_up.set()
        assert delivered.wait(30)
        wire.emulator.gauge.true_value = 2.0
        link.line = PATIENT
        assert gauge_on(link, "digimatic").read().value == 2.0


@pytest.mark.parametrize(
    ("name", "switches", "options"),
    [
        ("sylvac", {"in_inches": True}, {"unit": "mm"}),
        ("sylvac", {"echoes": True, "plus_sign": " ", "integer_digits": 1, "tolerance_mark": "="}, {}),
        ("sylvac", {"simplex": True}, {"unit": "mm"}),
        ("sylvac", {"simplex": True}, {"unit": "mm", "cable": "simplex"}),
        ("sylvac", {"knows_queries": False}, {"unit": "mm"}),
        ("digimatic", {"value_width": 9}, {}),
        ("digimatic", {"in_inches": True}, {"unit": "in"}),
        ("mark-10", {"in_pounds": True}, {}),
        ("mark-10", {"held_peak": 80.0}, {}),
        ("mark-10", {"series": 3}, {}),
        ("mark-10", {"numeric_only": True}, {"unit": "N"}),
        ("sauter-fh", {"reply_ending": b"\r\n"}, {}),
        ("sauter-fh", {"in_kilograms": True}, {"unit": "kgf"}),
        ("imada", {"unit_letter": "K", "just_started": True}, {}),
        ("imada", {"unit_letter": "O", "compression_sign": -1}, {"compression": "negative"}),
        (
            "aidebao-hp",
            {"compression_sign": -1, "address": 7, "unknown_registers": -1},
            {"compression": "negative", "address": 7},
        ),
        *(("aidebao-hp", {"unit_code": code}, {}) for code in range(7)),
    ],
)
def test_a_changed_unit_or_an_unknown_habit_gives_the_same_value(name, switches, options):
    with direct(name, options=options, **switches) as (gauge, _):
        assert gauge.read().value == pytest.approx(12.34, rel=0.002)


@pytest.mark.parametrize(
    ("name", "switches"),
    [
        *((name, {"overloaded": True}) for name in GAUGES if name != "digimatic"),
        ("mark-10", {"overloaded": True, "overload_reply": b"OVER 100.0\r\n"}),
        ("sauter-fh", {"overloaded": True, "overload_reply": b"0------"}),
        ("digimatic", {"switched_on": False}),
        ("sylvac", {"held_peak": 80.0}),
        ("sylvac", {"knows_queries": False}),
        ("imada", {"held_peak": 80.0}),
    ],
)
def test_a_gauge_in_an_unfit_state_gives_no_number(name, switches):
    with direct(name, **switches) as (gauge, _), pytest.raises(InstrumentError):
        gauge.read()


@pytest.mark.parametrize("name", ["sylvac", "mark-10"])
def test_a_press_in_peak_mode_is_refused(name):
    with direct(name, held_peak=80.0) as (gauge, port):
        gauge.link.discard_input()
        port.hear(port.emulator.press())
        with pytest.raises(Refused, match="mode"):
            gauge.listen(0)


@pytest.mark.parametrize("name", WITH_BUTTON)
def test_a_press_survives_being_split_at_any_byte_but_not_being_doubled(name):
    with direct(name) as (gauge, port):
        gauge.link.discard_input()
        frame = port.emulator.press()
        for cut in range(1, len(frame)):
            port.hear(frame[:cut])
            assert gauge.listen(0) is None
            port.hear(frame[cut:])
            assert gauge.listen(0).raw == frame
        port.hear(frame * 2)
        with pytest.raises(BadReply, match="more than one reading"):
            gauge.listen(0)


@pytest.mark.parametrize("hold_answers", [True, False])
def test_a_sylvac_left_in_hold_never_gives_the_last_rings_value(hold_answers):
    with direct("sylvac", hold_answers=hold_answers) as (gauge, port):
        port.emulator.press()
        port.emulator.gauge.true_value = 2.0
        assert gauge.read().value == 2.0
        port.hear(port.emulator.press())  # too early
        gauge.link.discard_input()
        for value in (3.0, 4.0):
            port.emulator.gauge.true_value = value
            port.hear(port.emulator.press())
            assert gauge.listen(0).value == value


def test_a_sylvac_that_is_out_of_range_between_rings_still_takes_a_press():
    with direct("sylvac", overloaded=True) as (gauge, port):
        gauge.link.discard_input()
        port.emulator.gauge.overloaded = False
        port.hear(port.emulator.press())
        assert gauge.listen(0).value == 12.34


@pytest.mark.parametrize("name", sorted(GAUGES.keys() - WITH_BUTTON))
def test_a_gauge_with_no_known_button_does_not_listen(name):
    with direct(name) as (gauge, _), pytest.raises(Refused, match="own button"):
        gauge.listen(0)


@pytest.mark.parametrize(
    ("name", "request_text", "ending", "reply"),
    [
        ("digimatic", "1\r", "\r", "01A+00012.34"),
        ("sylvac", "?\r", "\r", "+012.34"),
        ("sylvac", "UNI?\r", "\r", "MM"),
        ("mark-10", "?\r\n", "\r\n", "12.34 N"),
        ("mark-10", "nonsense\r", "\r\n", "*10"),
        ("imada", "D\r", "\r", "+12.34NTO"),
        ("sauter-fh", "9", None, "0012.34"),
    ],
)
def test_pyvisa_reads_the_text_simulators(name, request_text, ending, reply):
    with closing(Wire(front_of(name))) as wire:
        resource = pyvisa.ResourceManager("@py").open_resource(
            f"TCPIP::{LOOPBACK}::{wire.listen()}::SOCKET", read_termination=ending, write_termination="", timeout=30_000
        )
        with resource:
            resource.write(request_text)
            assert (resource.read() if ending else resource.read_bytes(7).decode()) == reply


def test_pymodbus_reads_the_aidebao_simulator():
    with (
        closing(Wire(front_of("aidebao-hp", value=1500, unit_code=1))) as wire,
        ModbusTcpClient(LOOPBACK, port=wire.listen(), framer=FramerType.RTU, timeout=30) as client,
    ):
        registers = client.read_holding_registers(0, count=12).registers
        assert (struct.unpack(">f", struct.pack(">2H", *registers[:2])), registers[11]) == ((1.5,), 1)
        assert client.read_holding_registers(12, count=1).exception_code == 2
