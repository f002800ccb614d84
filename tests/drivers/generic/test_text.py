"""The generic text driver, as the how-to describes it. All frames are built."""

import re
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers.errors import BadReply, Refused
from drivers.gauges.units import exact
from drivers.generic import patterns
from drivers.generic.text import TextThickness
from drivers.roles import ChamberState, Measurement
from tests.drivers.gauges.benches import front_of
from tests.drivers.generic.manuals import example
from tests.drivers.wires import ROUTES, Script, served, transcript

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def gauge(link, **changes):
    return example(link, "force", "generic-text", **changes)


def oven(link, **changes):
    return example(link, "chamber", "generic-text", **changes)


def state(temperature, setpoint):
    return [(b"PV?\r", b"PV %b C\r" % temperature), (b"SP?\r", b"SP  %b C\r" % setpoint)]


def test_the_gauge_is_scaled_and_signed_when_polled_or_pressed():
    script = Script([(b"F?\r", b"F=-1234 cN\r\n")])
    with transcript(script) as link:
        assert gauge(link).read() == Measurement(12.34, b"F=-1234 cN\r\n")
        script.arriving = b"F=-50 cN\r\n"
        assert gauge(link).listen(0).value == 0.5


@pytest.mark.parametrize("reply", [b"OVER\r\n", b"E07\r\n", b"F=9999 cN\r\n"])
def test_an_error_pattern_wins_over_the_reply_pattern(reply):
    with transcript([(b"F?\r", reply)]) as link, pytest.raises(Refused, match="reports an error"):
        gauge(link, errors=["OVER", "E{char}{char}", "F=9999 cN"]).read()


@pytest.mark.parametrize("reply", [b"F=-1234 lb", b"=-1234 cN", b"F=-12,34 cN", b"F=nan cN", b"F= cN", b"F=1 cN x"])
def test_anything_but_the_whole_pattern_is_refused(reply):
    with transcript([(b"F?\r", reply + b"\r\n")] * 2) as link, pytest.raises(BadReply, match="does not fit"):
        gauge(link).read()


def test_a_reply_may_be_framed_by_its_length():
    with transcript([(b"\x05", b"\x020120")]) as link:
        described = gauge(link, request="\x05", terminator=None, length=5, reply="\x02{value}", compression="positive")
        assert described.read().value == 1.2


@pytest.mark.parametrize("route", ROUTES)
def test_a_digimatic_can_be_described_in_the_bench(route):
    options = TextThickness.Options(request="1\r", terminator="\r", reply="01A{value}", unit="in", scale=-1)
    with served(front_of("digimatic", value=-0.1), route) as link:
        assert TextThickness(link, options).read().value == 2.54


@pytest.mark.parametrize(("write_reply", "answer"), [("OK", b"OK\r"), (None, None)])
def test_the_oven_is_written_once_and_read_back(write_reply, answer):
    before = state(b"23.1", b"25.0")
    after = state(b"23.1", b"90.0")
    with transcript([*before, *before, (b"SP 090.0\r", answer), *after, *after, *after]) as link:
        chamber = oven(link, write_reply=write_reply)
        chamber.hold(90)
        chamber.hold(90)
        assert chamber.read() == ChamberState(23.1, 90, constant=True)


def test_a_setpoint_that_is_ignored_or_refused_is_reported():
    before = state(b"23.1", b"25.0")
    with transcript([*before * 2, (b"SP 090.0\r", b"OK\r"), *before]) as link, pytest.raises(Refused, match="holds 25"):
        oven(link).hold(90)
    with transcript([*before * 2, (b"SP 090.0\r", b"ERR 3\r")]) as link, pytest.raises(Refused, match="ERR 3"):
        oven(link).hold(90)


def test_a_setpoint_that_the_format_cannot_carry_is_not_sent():
    with transcript(state(b"23", b"25")) as link, pytest.raises(Refused, match=r"nearest .* is 90 °C"):
        oven(link, write_request="SP {value:0}\r").hold(90.4)


def test_a_scale_ten_times_too_small_does_not_send_ten_times_the_setpoint():
    with transcript(state(b"23.1", b"25.0") * 2) as link, pytest.raises(Refused, match="Check the scale"):
        oven(link, scale=0.1).hold(90)


@pytest.mark.parametrize(
    ("picture", "number", "sent"),
    [("000.0", "90", b"090.0"), ("000.0", "-5.5", b"-005.5"), ("0", "125", b"125"), ("+0.00", "7", b"+7.00")],
)
def test_a_picture_gives_the_digits(picture, number, sent):
    assert patterns.template(f"{{{{S{{value:{picture}}}\r").filled(Decimal(number)) == b"{S" + sent + b"\r"


@pytest.mark.parametrize(
    ("written", "reply", "value"),
    [
        ("{text},{value},{text}", b"ch 1,+ 3.55,OK 7", "3.55"),
        ("{value}{char}", b"1.2E+01N", "12"),
        ("{{{value}}}", b"{.5}", "0.5"),
        ("(a+)+{value}", b"(a+)+7", "7"),
        ("(a+)+{value}", b"aa7", None),
        ("{value}{char}", b"123", None),  # the number gives up no digit to make the rest fit
        ("{value}{text}", b"1234567890123", None),
    ],
)
def test_patterns(written, reply, value):
    match = patterns.value_pattern(written).fullmatch(reply)
    assert (match and exact(match[1])) == (value and Decimal(value))


def test_the_worst_pattern_ends():
    """With backtracking this would take longer than any campaign."""
    assert not patterns.pattern("{spaces}" * 12 + "{text} " * 12 + "x").fullmatch(b" " * 1000)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"reply": "PV"}, "needs {value} exactly once"),
        ({"reply": "{value} {value}"}, "needs {value} exactly once"),
        ({"reply": "{number}"}, "{number} is not known"),
        ({"reply": "{value"}, "{ is not known"),
        ({"reply": "{text}{value}"}, "could swallow"),
        ({"reply": "{value}\r"}, "leave that out"),
        ({"request": "PV?\\r"}, "double quotes"),
        ({"request": "温度"}, "not one byte"),
        ({"request": 5}, "needs text"),
        ({"request": "x" * 201}, "1 to 200"),
        ({"length": 7}, "either terminator"),
        ({"terminator": None}, "either terminator"),
        ({"write_request": "SP {value}\r"}, "{value:0.0}"),
        ({"write_request": "{value.__class__}"}, "{value:0.0}"),
        ({"write_request": "{value:0999999999}"}, "{value:0.0}"),
        ({"setpoint_request": "PV?\r", "setpoint_reply": "PV{spaces}{value} C"}, "read alike"),
        ({"scale": 0}, "other than 0"),
        ({"scale": float("nan")}, "other than 0"),
        ({"scale": "0.1"}, "without quotes"),
        ({"scale": -1}, "above 0"),
    ],
)
def test_a_faulty_description_is_refused_with_advice(changes, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        oven(None, **changes)


pieces = st.sampled_from(
    ["{value}", "{char}", "{text}", "{spaces}", "{", "}", "\\", "]", "^", "(", "*", "1", "-", "\n"]
)


@seeded
@given(st.lists(pieces, max_size=5), st.lists(pieces, max_size=3), st.text("0123456789+-. eE]^", max_size=8))
def test_any_pattern_is_refused_or_yields_only_numbers(before, after, reply):
    with suppress(ValueError):
        match = patterns.value_pattern("".join([*before, "{value}", *after])).fullmatch(reply.encode())
        assert match is None or exact(match[1]).is_finite()


@seeded
@given(st.decimals(-999, 999, places=1))
def test_what_a_template_writes_a_pattern_reads(number):
    sent = patterns.template("SP {value:+000.0};").filled(number)
    assert exact(patterns.value_pattern("SP {value};").fullmatch(sent)[1]) == number
