from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

from config.document import Document
from config.setup import check_plan
from daq.rules.forecast import end_of, forecast
from daq.rules.timeline import Timeline
from daq.store.kinds import Action
from tests.daq.rehearsal import HOUR, cycle, small_plan, staged

START = datetime(2027, 1, 4, 8, tzinfo=UTC)
AGES = ["4 h", "8 h", "16 h", "20 h"]
OVENS = {"70C": ("70 °C", AGES), "80C": ("80 °C", AGES)}
PLANS = {
    "side by side": small_plan(OVENS),
    "in turn": small_plan(OVENS, chamber="oven"),
    "rig": small_plan(OVENS, rig=True),
    "cycles in turn": small_plan({"A": (cycle(), AGES), "B": (cycle(high=50), AGES[:1])}, chamber="chamber"),
}


@pytest.mark.parametrize("name", PLANS)
def test_the_calendar_is_what_a_punctual_operator_does(tmp_path, name):
    with staged(tmp_path, PLANS[name]) as stage:
        foreseen = forecast(stage.timeline, stage.clock.now())
        stage.play_until()
        timeline = stage.timeline
        afterwards = forecast(stage.timeline, stage.clock.now())
    for each in foreseen:
        assert abs(each.begins - timeline.time_of(each.group.name, each.inspection, Action.OPEN)) < 0.75 * HOUR
        assert abs(each.ends - end_of(timeline, each.group, each.inspection)) < 0.75 * HOUR
    assert len(afterwards) == len(foreseen)
    assert all(each.done and not each.hands_on for each in afterwards)


def test_an_inspection_is_a_visit_for_each_wait():
    _, first, *_, last = (each for each in forecast(timeline_of("side by side"), START) if each.group.name == "70C")
    assert [visit.tasks for visit in first.visits] == [("take-out",), ("unclamp",), ("measure", "clamp", "put-in")]
    assert [visit.begins - first.begins for visit in first.visits] == [timedelta(minutes=n) for n in (0, 20, 30)]
    assert first.hands_on == timedelta(minutes=3 * 5, seconds=4 * 10)
    assert last.visits[-1].tasks == ("measure", "put-away")


def test_only_time_in_the_chamber_counts_between_inspections():
    own = [each for each in forecast(timeline_of("side by side"), START) if each.group.name == "70C"]
    assert [(later.begins - earlier.ends) / HOUR for earlier, later in pairwise(own)] == [4, 4, 8, 4]


def test_a_late_inspection_shortens_the_next_stay(tmp_path):
    with staged(tmp_path, small_plan({"70C": ("70 °C", AGES)})) as stage:
        stage.play_until_in("70C")
        stage.pass_time(10 * HOUR)
        own = forecast(stage.timeline, stage.clock.now())
    stays = [(later.begins - earlier.ends) / HOUR for earlier, later in pairwise(own)]
    assert stays == pytest.approx([10, 0, 6, 4], abs=0.05)


def timeline_of(name):
    return Timeline(check_plan(Document("plan", PLANS[name])))
