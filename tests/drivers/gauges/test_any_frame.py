"""Properties of every frame parser, with a fixed seed."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers.errors import InstrumentError
from tests.drivers.gauges.benches import GAUGES, front_of, gauge_on
from tests.drivers.wires import Script, stopped_clock, transcript

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
every_gauge = pytest.mark.parametrize("name", GAUGES)
values = st.integers(-9999, 9999).map(lambda hundredths: hundredths / 100)


class Altered(Script):
    """Passes an emulator's replies through `alter`, and hands them over a few bytes at a time."""

    def __init__(self, emulator, alter, chunk):
        super().__init__()
        self.emulator = emulator
        self.alter = alter
        self.chunk = chunk

    def write(self, data):
        reply = self.emulator.answer(data)
        self.arriving += reply if data in (b"MOD?\r", b"UNI?\r") else self.alter(reply)

    def read(self, *, wait):
        if not self.arriving:
            return super().read(wait=wait)
        data = self.arriving[: self.chunk]
        self.arriving = self.arriving[self.chunk :]
        return data


def reading(name, value, alter, chunk=1000):
    with stopped_clock(), transcript(Altered(front_of(name, value), alter, chunk)) as link:
        try:
            return gauge_on(link, name).read().value
        except InstrumentError:
            return None


@every_gauge
@seeded
@given(value=values, chunk=st.integers(1, 12))
def test_any_value_comes_through_exactly_in_pieces_of_any_size(name, value, chunk):
    assert reading(name, value, bytes, chunk) == value


@every_gauge
@seeded
@given(value=values, data=st.data())
def test_no_start_of_a_frame_is_a_reading(name, value, data):
    lost = data.draw(st.integers(1, 12))
    assert reading(name, value, lambda reply: reply[:-lost]) is None


@every_gauge
@seeded
@given(value=values, place=st.integers(0, 28), byte=st.integers(0, 255), inserted=st.booleans())
def test_a_foreign_byte_never_changes_the_value(name, value, place, byte, inserted):
    """A text frame has no check sum, so a byte that could be part of a number cannot be found out."""
    if name != "aidebao-hp" and re.match(rb"[-+ .0-9KOkKmM]", bytes([byte])):
        byte |= 0x80

    def spoil(reply):
        at = place % len(reply)
        return reply[:at] + bytes([byte]) + reply[at + (not inserted) :]

    assert reading(name, value, spoil) in (None, value)


@every_gauge
@seeded
@given(junk=st.binary(max_size=40) | st.text("01A+-.9 \r\nNTOE*", max_size=16).map(str.encode))
def test_any_bytes_give_a_finite_number_or_an_instrument_error(name, junk):
    value = reading(name, 0, lambda reply: junk)
    assert value is None or (math.isfinite(value) and re.search(rb"[0-9]", junk))
