"""Zeros and codes that stand for no reading."""

import pytest

from tests.daq.importer.lab import lines, write
from tests.daq.importer.scattered import KEYS, SET, Outcome, readings

EVERY = readings()
LATE = EVERY[-1]
FIRST_AT_100 = [each for each in EVERY if each[:2] == (100, 3)]


def with_gaps(gaps, mark):
    return lines(f"{KEYS},{SET}", *((*each[:2], mark) if each in gaps else each for each in EVERY))


def without(gaps):
    return [each for each in EVERY if each not in gaps]


def test_a_set_that_goes_back_to_zero_is_left_out_with_a_warning(tmp_path):
    outcome = Outcome(write(tmp_path, with_gaps([LATE], 0)))
    assert (outcome.readings, outcome.warnings) == (without([LATE]), ["zeros-left-out"])


def test_zeros_that_are_only_unlikely_are_asked_about(tmp_path):
    asked = Outcome(write(tmp_path, with_gaps(FIRST_AT_100, 0)))
    missing = asked.answering("--missing 0")
    assert (missing.readings, missing.warnings) == (without(FIRST_AT_100), [])
    assert asked.answering("--missing none").readings == sorted(without(FIRST_AT_100) + [(100, 3, 0)] * 3)


def test_zeros_before_ageing_and_before_any_set_shows_are_readings(tmp_path):
    outcome = Outcome(write(tmp_path, lines(f"{KEYS},{SET}", (70, 0, 0), (70, 0.01, 0), *EVERY)))
    assert (outcome.readings, outcome.warnings) == ([(70, 0.01, 0), *EVERY], [])


@pytest.mark.parametrize("code", [-999, -99, 9999])
def test_a_code_for_no_reading_is_asked_about(tmp_path, code):
    asked = Outcome(write(tmp_path, with_gaps([LATE], code)))
    assert "row 46" in asked.question
    assert asked.answering(f"--missing {code}").readings == without([LATE])


@pytest.mark.parametrize("mark", ["rikki", "888"])
def test_the_user_may_name_any_mark(tmp_path, mark):
    path = write(tmp_path, with_gaps([LATE], mark))
    assert "row 46" in Outcome(path).question
    assert Outcome(path, f"--missing {mark}").readings == without([LATE])
