from datetime import timedelta

import pytest

from config.examples import find_plan, starter_bench
from tests.config.test_setup import CYCLING, changed, check, refusal

PLAN = find_plan("nbr-reference").text
ROOM = '\n[[groups]]\nname = "shelf"\nreference = true\ninspections = ["1 d", "90 d"]\n'
SEASONS = 'seasons = [{ temperature = "5 °C", duration = "90 d" }, { temperature = "25 °C", duration = "90 d" }]'


def test_a_reference_group_is_at_the_storage_temperature_and_needs_no_chamber():
    plan = check(PLAN).plan
    assert [(group.name, group.high_c) for group in plan.reference_groups] == [("room", 23)]
    assert list(plan.queues) == ["oven-1", "oven-2", "oven-3", "oven-4"]
    assert starter_bench(plan).count("[chambers.") == 4


def test_in_a_humid_plan_it_is_at_the_storage_humidity_too():
    assert check(find_plan("damp-heat").text).plan.group("room").condition == "25 °C, 50 % RH"


def test_one_made_in_code_is_the_one_that_a_plan_would_give():
    text = find_plan("nbr-two-parameter").text
    plan = check(text).plan
    made = plan.new_reference_group([timedelta(days=1), timedelta(days=90)], "shelf")
    assert plan.with_group(made).groups == check(text + ROOM).plan.groups


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        (
            changed(PLAN, "reference = true", 'temperature = "23 °C"'),
            '"oven", or for a group that is kept at room temperature, ref',
        ),
        (PLAN + 'chamber = "oven-1"', "has no chamber; remove this key"),
        (PLAN + 'temperature = "50 °C"', "50 °C is too warm for a reference group"),
        (changed(PLAN, 'temperature = "23 °C"', 'temperature = "40 °C"'), "40 °C is too warm"),
        (changed(PLAN, 'temperature = "23 °C"', SEASONS), "give the usual temperature of the room"),
        (PLAN + ROOM + 'temperature = "5 °C"', "group room has it at 23 °C"),
        (PLAN + 'humidity = "50 %"', "no chamber has a humidity"),
        (PLAN + "alongside = false", "never waits for its turn"),
        (changed(PLAN, "reference = true", 'reference = "yes"'), "needs true or false"),
        (changed(PLAN, '"oven-1"', '"(room)"'), "give the chamber another name"),
        (PLAN.split("[[groups]]")[0] + ROOM, "reference groups alone give no life"),
        (CYCLING + ROOM, "neither cycles nor a rig"),
        (find_plan("nbr-relaxation").text + ROOM, "neither cycles nor a rig"),
    ],
    ids=lambda each: each[-30:],
)
def test_what_makes_no_sense_is_one_error_with_its_cure(plan, said):
    message = refusal(plan)
    assert said in message
    assert "errors" not in message
