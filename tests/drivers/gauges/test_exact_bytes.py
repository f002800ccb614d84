"""Requests and replies byte for byte. None is from hardware: each is marked as a manual's, a program's, or built."""

import pytest

from drivers.catalog import catalog
from drivers.errors import BadReply, NoReply, Refused
from drivers.roles import Measurement
from simulators.protocols.modbus import with_crc
from tests.drivers.gauges.benches import gauge_on
from tests.drivers.wires import DTR_OFF, DTR_ON, Script, transcript

REQUESTS = {"digimatic": b"1\r", "mark-10": b"?\r", "sauter-fh": b"9", "imada": b"D\r", "sylvac": b"?\r"}
SERIES_4 = {"series": 4}


def sylvac_preamble(unit=b"MM\r", mode=b"NOR\r"):
    return [(b"?\r", b"+009.99\r"), (b"MOD?\r", mode), (b"UNI?\r", unit)]


def polls(name, *replies):
    return [*(sylvac_preamble() if name == "sylvac" else []), *((REQUESTS[name], reply) for reply in replies)]


@pytest.mark.parametrize(
    ("name", "options", "frame", "value"),
    [
        ("digimatic", {}, b"01A+0000.123\r", 0.123),  # manual
        ("digimatic", {}, b"01A-001.2340\r", -1.234),  # manual
        ("digimatic", {"unit": "in"}, b"01A+00.12345\r", 3.13563),  # manual
        ("digimatic", {}, b"01A+00036.26\r", 36.26),  # program
        ("digimatic", {}, b"01A+0000.1234\r", 0.1234),  # a note on the IT-007R
        ("digimatic", {}, b"a01A+00036.26\r", 36.26),  # built
        ("mark-10", SERIES_4, b"4.285 N\r\n", 4.285),  # manual
        ("mark-10", SERIES_4, b"-18.78 lbF\r\n", -83.53760193459219),  # manual
        ("mark-10", SERIES_4, b"250 mN\r\n", 0.25),  # built
        ("mark-10", SERIES_4 | {"unit": "kgf"}, b"2.0\r\n", 19.6133),  # built
        ("mark-10", SERIES_4 | {"unit": "kgf"}, b"2.0 N\r\n", 2.0),  # built
        ("sauter-fh", {}, b"0011.70", 11.7),  # manual
        ("sauter-fh", {}, b"1021.15", -21.15),  # manual
        ("sauter-fh", {"unit": "kN"}, b"001.250", 1250),  # built
        ("imada", {}, b"+012.3NTO\r", 12.3),  # built, as are all below
        ("imada", {"compression": "negative"}, b"-012.3NTH\r", 12.3),
        ("imada", {}, b"+02.00KTL\r", 19.6133),
        ("imada", {}, b"+01.00OT0\r", 4.4482216152605),
        ("sylvac", {}, b"+003.55\r", 3.55),
        ("sylvac", {}, b" 3.551\r", 3.551),
        ("sylvac", {}, b"-  0.02\r", -0.02),
        ("sylvac", {}, b"+003.55>\r", 3.55),
    ],
)
def test_a_frame_gives_its_value_and_is_kept(name, options, frame, value):
    with transcript(polls(name, frame)) as link:
        assert gauge_on(link, name, **options).read() == Measurement(value, frame)


@pytest.mark.parametrize(
    ("name", "reply", "value"),
    [  # built
        ("digimatic", b"1\r\r\na\r01A+00036.26\r\na", 36.26),
        ("sylvac", b"SY203.1\r?\r+003.55\r", 3.55),
        ("imada", b"Gauge Started.\r+012.3NTO\r", 12.3),
        ("imada", b"Gauge Started.\r\n+012.3NTO\r\n", 12.3),
        ("sauter-fh", b"0011.70\r\n", 11.7),
    ],
)
def test_echoes_greetings_and_empty_lines_are_passed_over(name, reply, value):
    with transcript(polls(name, reply)) as link:
        assert gauge_on(link, name).read().value == value


@pytest.mark.parametrize(
    ("name", "frame", "words"),
    [
        ("digimatic", b"911\r", "no data"),  # program
        ("digimatic", b"912\r", "malformed"),  # program
        ("sylvac", b"ERR0\r", "sensor fault"),  # manual, as are the next four
        ("sylvac", b"ERR1\r", "did not understand"),
        ("sylvac", b"ERR2\r", "parity"),
        ("sylvac", b"ERR3\r", "out of its range"),
        ("mark-10", b"*10\r\n", "error 10"),
        ("mark-10", b"4.285\r\n", "Numeric Only"),  # built, as are all below
        ("imada", b"+999.9NTE\r", "overloaded"),
        ("imada", b"+012.3NPO\r", "peak"),
        ("imada", b"E\r", "refused"),
    ],
)
def test_an_error_frame_is_explained_and_its_number_is_no_reading(name, frame, words):
    with transcript(polls(name, frame)) as link, pytest.raises(Refused, match=words):
        gauge_on(link, name, **(SERIES_4 if name == "mark-10" else {})).read()


@pytest.mark.parametrize(
    ("name", "reply"),
    [  # built
        ("digimatic", b"02A+00036.26\r"),  # another gauge on a multiplexer
        ("digimatic", b"01A+0036.26\r"),  # a byte lost
        ("digimatic", b"01A+0001"),
        ("digimatic", b"01A+00001.00\r01A+00036.26\r"),  # a press got in first
        ("sylvac", b"03.55\r"),
        ("sylvac", b"SY203.1\r"),
        ("sauter-fh", b"90011.70"),  # an echo
        ("sauter-fh", b"10011.70"),  # a stray digit, which would turn a push into a pull
        ("sauter-fh", b"0011700"),
        ("sauter-fh", b"0011.7"),
        ("imada", b"+0123NTO\r"),
        ("mark-10", b"4.285 Nm\r\n"),
        ("mark-10", b"4.285 N\r"),
        ("mark-10", None),
    ],
)
def test_a_spoilt_reply_is_asked_for_once_more_and_then_given_up(name, reply):
    with transcript(polls(name, reply, reply)) as link, pytest.raises((BadReply, NoReply)):
        gauge_on(link, name, **(SERIES_4 if name == "mark-10" else {})).read()


def test_a_mark10_is_asked_for_the_live_force_where_it_knows_how():
    with transcript([(b"?C\r", b"4.285 N\r\n")]) as link:
        assert gauge_on(link, "mark-10").read().value == 4.285
    with transcript([(b"?C\r", b"*10\r\n"), (b"?\r", b"4.285 N\r\n")]) as link:
        assert gauge_on(link, "mark-10").read().value == 4.285
    with transcript([(b"?C\r", b"*10\r\n")]) as link, pytest.raises(Refused, match="series"):
        gauge_on(link, "mark-10", series=5).read()


def test_a_mark10_press_counts_when_its_settings_show_the_live_force():
    script = Script([(b"LIST\r", b"V1.00;LBF;CUR;FLTC8;FLTP1;AOUT00;AOFF5;FULL;MIT;POL;B0\r\n")])  # manual
    with transcript(script) as link:
        link.discard_input()
        script.arriving = b"4.285 N\r\n"
        assert gauge_on(link, "mark-10").listen(0).value == 4.285
        script.lines.append((b"LIST\r", b"V1.00;N;CUR;AOUT02;FULL;B0\r\n"))  # built
        script.arriving = b"4.285 N\r\n"
        with pytest.raises(Refused, match="automatic output"):
            gauge_on(link, "mark-10").listen(0)


@pytest.mark.parametrize(
    ("name", "lines", "identity"),
    [
        ("sylvac", [(b"ID?\r", b"SY210A\r")], "Sylvac SY210A"),  # manual
        ("sylvac", [(b"ID?\r", b"ERR1\r")], None),
        ("mark-10", [(b"RM\r", b"M5-100\r\n"), (b"RS\r", b"123\r\n")], "Mark-10 M5-100, serial number 123"),  # built
        ("mark-10", [(b"RM\r", b"*10\r\n")], None),
    ],
)
def test_identity(name, lines, identity):
    with transcript(lines) as link:
        assert gauge_on(link, name).identify() == identity


def test_a_press_in_place_of_a_sylvacs_unit_is_not_taken_for_a_simplex_gauge():
    with transcript(sylvac_preamble(unit=b"+0.1398\r")) as link, pytest.raises(BadReply, match="button"):
        gauge_on(link, "sylvac", unit="mm").read()


def test_a_simplex_cable_is_polled_by_dtr_with_rts_on():
    pulses = [(DTR_OFF, None), (DTR_ON, b"+009.99\r"), (DTR_OFF, None), (DTR_ON, b"+0.1000\r")]
    with transcript(pulses) as link:
        link.line = catalog()["thickness"]["sylvac"].line
        assert (link.line.dtr, link.line.rts, link.line.settings) == (True, False, "4800 baud, 7E2")
        gauge = gauge_on(link, "sylvac", cable="simplex", unit="in")
        assert (link.line.dtr, link.line.rts) == (True, True)
        assert gauge.read().value == 2.54


@pytest.mark.parametrize(("unit_code", "newtons"), [(0, 12.3), (1, 12300), (3, 120.621795), (7, None)])
def test_aidebao_force_and_unit_come_in_one_reply(unit_code, newtons):
    """The request is a program's; the reply is built."""
    registers = bytes.fromhex("4144CCCD") + bytes(18) + unit_code.to_bytes(2)
    with transcript([(bytes.fromhex("01 03 00 00 00 0C 45 CF"), with_crc(b"\x01\x03\x18" + registers))]) as link:
        if newtons is None:
            with pytest.raises(BadReply, match="7 as its unit"):
                gauge_on(link, "aidebao-hp").read()
        else:
            assert gauge_on(link, "aidebao-hp").read() == Measurement(newtons, registers)


@pytest.mark.parametrize("kind", ["thickness", "force"])
@pytest.mark.parametrize(("name", "advice"), [("manual", "Type its value"), ("keyboard", "own button")])
def test_a_typed_gauge_touches_no_port(kind, name, advice):
    driver = catalog()[kind][name]
    with transcript([]) as link, pytest.raises(Refused, match=advice):
        driver(link, driver.Options()).read()
    assert not driver.wired


@pytest.mark.parametrize(
    ("kind", "name", "options", "words"),
    [
        ("force", "imada", {}, "the sign that this gauge sends for a push"),
        ("force", "aidebao-hp", {}, "the sign that this gauge sends for a push"),
        ("force", "sauter-fh", {}, "unit"),
        ("thickness", "digimatic", {}, "unit"),
        ("thickness", "sylvac", {"cable": "simplex"}, "cannot ask for the unit"),
    ],
)
def test_what_the_wire_cannot_tell_must_be_in_the_bench(kind, name, options, words):
    with pytest.raises(ValueError, match=words):
        catalog()[kind][name].Options.model_validate(options)
