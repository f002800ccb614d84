"""Times that are the lengths of stays in the oven, and not ages."""

from itertools import accumulate

import pytest

from tests.daq.importer.lab import TEMPERATURES, lines, write
from tests.daq.importer.scattered import KEYS, SET, Outcome, readings, sets


def stays_and_ages(stays, header=KEYS):
    rows = [
        (celsius, stay, age) for celsius in TEMPERATURES for stay, age in zip(stays, accumulate(stays), strict=True)
    ]
    text = lines(f"{header},{SET}", *((celsius, stay, *sets(celsius, age, count=1)) for celsius, stay, age in rows))
    return text, readings([(celsius, age) for celsius, _, age in rows], count=1)


@pytest.mark.parametrize("stays", [(7, 7, 7, 7, 7), (3, 4, 7, 7, 7, 14, 14)], ids=["even", "growing"])
def test_times_that_stand_still_while_set_grows_are_asked_about(tmp_path, stays):
    text, aged = stays_and_ages(stays)
    asked = Outcome(write(tmp_path, text))
    assert asked.answering("interval=").readings == aged
    assert {days for _, days, _ in asked.answering("time=").readings} == set(stays)


def test_a_header_that_says_interval_is_added_up(tmp_path):
    text, aged = stays_and_ages((3, 4, 7, 7, 14), "Temperature (°C),Interval (d)")
    assert Outcome(write(tmp_path, text)).readings == aged


def test_intervals_that_only_grow_are_taken_for_ages_with_a_warning(tmp_path):
    text, aged = stays_and_ages((3, 4, 7, 14), "Temperature (°C),Interval (d)")
    path = write(tmp_path, text)
    assert Outcome(path).warnings == ["intervals-as-ages"]
    assert Outcome(path, '--column interval="Interval (d)"').readings == aged


def test_replicates_in_rising_order_are_no_intervals(tmp_path):
    assert Outcome(write(tmp_path, lines(f"{KEYS},{SET}", *readings()))).readings == readings()
