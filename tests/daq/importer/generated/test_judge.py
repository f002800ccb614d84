"""The judge passes plain tables, and notices each way in which a reading or a piece of advice can be wrong."""

import shlex

import pytest

from tests.daq.importer.generated.case import generate
from tests.daq.importer.generated.choices import SHARES
from tests.daq.importer.generated.judge import difference
from tests.daq.importer.generated.release import analyse
from tests.daq.importer.generated.user import Outcome, advised_options, try_case

PLAIN = {name: next(iter(shares)) for name, shares in SHARES.items()}


def plain(folder, **choices):
    return generate(1, folder, **PLAIN | choices)


@pytest.mark.parametrize(
    "choices",
    [
        {},
        {"quantity": "thickness", "points": "down"},
        {"quantity": "force", "baseline": "column"},
        {"quantity": "elongation", "specimens": 1},
        {"across": "temperature specimen", "temperature_unit": "°F"},
        {"across": "time", "split": "stacked", "share_as": "fraction"},
    ],
)
def test_plain_tables_are_right(tmp_path, choices):
    verdict = try_case(plain(tmp_path, **choices), analyse)
    assert (verdict.outcome, verdict.story) == (Outcome.RIGHT, [])


FAULTS = {
    "one lost": lambda rows: rows[1:],
    "one doubled": lambda rows: [*rows, rows[0]],
    "last digit": lambda rows: [rows[0]._replace(value=rows[0].value + 0.001), *rows[1:]],
    "another oven": lambda rows: [rows[0]._replace(celsius=rows[-1].celsius), *rows[1:]],
    "an hour late": lambda rows: [row._replace(days=row.days + 1 / 24) for row in rows],
    "made up at time 0": lambda rows: [*rows, rows[0]._replace(days=0)],
    "specimens forgotten": lambda rows: [row._replace(specimen=None) for row in rows],
    "specimens swapped": lambda rows: [rows[0]._replace(specimen=1), rows[1]._replace(specimen=0), *rows[2:]],
}


@pytest.mark.parametrize("fault", FAULTS)
def test_wrong_readings_are_noticed(tmp_path, fault):
    case = plain(tmp_path)
    (true,) = case.materials
    assert not difference(case, {"": true[::-1]})
    assert difference(case, {"": FAULTS[fault](true)})


def test_materials_must_be_apart_and_only_the_user_may_drop_one(tmp_path):
    case = plain(tmp_path, factor="material")
    first, second = case.materials
    assert not difference(case, {"b": second, "a": first})
    assert not difference(case, {"": second}, may_choose=True)
    assert difference(case, {"": second})
    assert difference(case, {"a": first, "b": first})
    assert difference(case, {"": first + second}, may_choose=True)


def test_a_question_is_answered_from_its_text(tmp_path):
    verdict = try_case(plain(tmp_path, units="no time unit"), analyse)
    assert (verdict.outcome, verdict.bad_advice) == (Outcome.ANSWERED, [])


@pytest.mark.parametrize("advice", ["--decimal point", "--decimal dot", "--no-such option"])
def test_advice_that_is_rejected_or_changes_nothing_is_counted(tmp_path, advice):
    def always_asks(arguments):
        result = analyse(arguments)
        return result if "rejected" in result else {"question": f"If so, give {advice}."}

    verdict = try_case(plain(tmp_path), always_asks)
    assert (verdict.outcome, len(verdict.bad_advice)) == (Outcome.DEAD_END, 1)


def test_options_are_taken_from_a_message_as_they_would_be_pasted():
    message = (
        'If so, give --column ignore="St. dev. (%)" --row ignore=12-15. If not, give --parallel materials. Check '
        "--spacer and the unit, or give --unit time=h (or d, weeks), --column time=HEADER or --column set=HEADER."
    )
    assert [shlex.join(options) for options in advised_options(message, {"time": "Soak"})] == [
        "--column 'ignore=St. dev. (%)' --row ignore=12-15",
        "--parallel materials",
        *(f"--unit time={unit}" for unit in ("h", "d", "weeks")),
        "--column time=Soak",
    ]
