from dataclasses import replace
from datetime import timedelta

import pytest

from daq.faces.terminal.output import terminal
from daq.faces.terminal.status import status_view
from daq.services.campaign.measurements import Measurements
from daq.services.corrections.amend import amend
from daq.services.estimation.stopping import advise
from daq.store.kinds import Action
from daq.store.records import EstimateRecord
from tests.daq.rehearsal import small_plan, staged

OVENS = {
    "60C": ("60 °C", ["6 h", "12 h", "24 h", "48 h", "60 h"]),
    "75C": ("75 °C", ["3 h", "9 h", "20 h", "40 h", "55 h"]),
    "90C": ("90 °C", ["1 h", "2 h", "4 h", "8 h", "50 h"]),
}


def plan_requiring(required, more=""):
    return small_plan(OVENS, specimens=3, more=f'[estimate]\nrequired_life = "{required}"\n{more}')


def with_settings(plan, **settings):
    return plan.model_copy(update={"estimate": plan.estimate.model_copy(update=settings)})


@pytest.fixture(scope="module")
def late(tmp_path_factory):
    """A campaign whose first group to finish has had all but one specimen of its last inspection measured."""
    with staged(tmp_path_factory.mktemp("late"), plan_requiring("100 d")) as stage:
        measurements = Measurements(stage.store, stage.timeline.plan)

        def partly_measured(_):
            measurements.refresh()
            return sum(key.inspection == 5 for key in measurements.values) == 2

        stage.play_until(partly_measured)
        yield stage, measurements.values


def advice_for(late, required_years, before=None, values=None, **settings):
    stage, measured = late
    timeline = stage.timeline
    timeline.plan = with_settings(timeline.plan, required_life=timedelta(days=365 * required_years), **settings)
    return advise(timeline, values or measured, stage.campaign.setup.plan, before)


def test_status_says_that_the_life_is_shown_and_how_to_stop(late):
    status, screen = late[0].status(), terminal()
    advice = status.to_dict()["advice"]
    assert (advice["verdict"], advice["inspections"]) == ("shown", 12)
    assert 100 / 365 < advice["lower_years"] < late[0].lab.true_lives_years["NBR"]
    with screen.capture() as printed:
        screen.print(status_view(status))
    words = " ".join(printed.get().split())
    assert "Advice: The data show the required life of 100 days for half of the seals." in words
    assert "sealbench amend end" in words


def test_a_shown_life_says_what_it_assumes_and_whether_the_guarded_bound_reaches_it(late):
    modest = advice_for(late, 0.02)
    assert "line stays straight below the coolest oven" in str(modest.message)
    assert "reaches that life too" in str(modest.message)
    advice = advice_for(late, 1.01 * modest.guarded_years)
    assert (advice.verdict, advice.is_guarded) == ("shown", False)
    assert "does NOT reach that life" in str(advice.message)
    assert f"Below 60 °C the slope could fall by {int(100 * advice.slope_reserve['share'])} %" in str(advice.message)


def test_the_first_advice_was_to_go_on(late):
    first = late[0].store.where(EstimateRecord, EstimateRecord.readings < 30)
    assert {record.estimate["advice"]["verdict"] for record in first} == {"needs-longer"}


def test_an_inspection_under_way_does_not_count(late):
    wild = {key: 3.49 if key.inspection == 5 else value for key, value in late[1].items()}
    assert advice_for(late, 1, values=wild) == advice_for(late, 1)


def test_a_life_far_above_the_truth_cannot_be_shown(late):
    advice = advice_for(late, 60)
    assert advice.verdict == "cannot-show"
    assert "even if it runs to its end" in str(advice.message)


@pytest.mark.parametrize("settings", [{"method": "kinetic"}, {"alpha": 0.43}, {"confidence": 0.995}])
def test_a_bound_of_unmeasured_error_gets_no_advice(late, settings):
    assert advice_for(late, 0.01, **settings).verdict == "no-advice"


def test_added_inspections_tighten_each_look_and_dropped_ones_do_not_loosen_it(late):
    stage, values = late
    written = stage.campaign.setup.plan

    def bound_with(inspections):
        timeline, first = stage.timeline, written.groups[0]
        changed = first.model_copy(update={"inspections": inspections(first.inspections)})
        timeline.plan = written.model_copy(update={"groups": (changed, *written.groups[1:])})
        return advise(timeline, values, written, None).lower_years

    more = bound_with(lambda ages: (*ages, *(timedelta(days=n) for n in range(3, 30))))
    assert more < bound_with(lambda ages: ages) == bound_with(lambda ages: ages[:-1])


def test_a_shown_life_stands_until_the_ordinary_bound_falls_below_it(late):
    stage, values = late
    now = advice_for(late, 0.1)
    # Spoiling the latest inspection lowers the latest bound, and leaves the look before it as it was.
    last = max((stage.timeline.time_of(name, 4, Action.PUT_IN), name) for name in OVENS)[1]

    def disturbed(by_mm):
        return {r: v + by_mm * (r.specimen.startswith(last) and r.inspection == 4) for r, v in values.items()}

    before = replace(now, inspections=11)
    fresh = advice_for(late, 0.1, values=disturbed(-0.01))
    required = fresh.lower_years * 1.01
    assert advice_for(late, required, values=disturbed(-0.01)).verdict == "needs-longer"
    kept = advice_for(late, required, before, disturbed(-0.01))
    assert (kept.verdict, kept.inspections) == ("shown", 11)
    assert advice_for(late, required, before, disturbed(-0.12)).verdict != "shown"
    assert advice_for(late, kept.lower_years * 1.01, before, disturbed(-0.01)).verdict != "shown"


def test_acting_on_the_advice_ends_with_the_life_shown(tmp_path):
    with staged(tmp_path, plan_requiring("30 d")) as stage, stage.running():
        stage.play_until(lambda _: stage.store.latest(EstimateRecord).estimate["advice"]["verdict"] == "shown")
        for name in OVENS:
            amend(stage.campaign, "me", "shown", lambda amender, name=name: amender.end_group(name))
        stage.play_until()
    status = stage.status()
    assert (status.state, status.advice.verdict) == ("finished", "shown")
    assert status.inspections_done < 15
    assert "amend" not in str(status.advice.message)


def test_no_required_life_means_no_advice(tmp_path):
    with staged(tmp_path) as stage:
        assert stage.status().to_dict()["advice"] is None


def test_a_plan_too_small_for_a_bound_is_reported_at_once(tmp_path):
    two_ovens = small_plan(dict(list(OVENS.items())[:2]), more='[estimate]\nrequired_life = "5 years"')
    with staged(tmp_path, two_ovens) as stage:
        advice = stage.status().advice
    assert advice.verdict == "cannot-show"
    assert "3 temperatures" in str(advice.message)
