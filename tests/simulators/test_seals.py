import math
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from statistics import fmean

import pytest

from config.document import Document
from config.setup import check_plan
from daq.simulated.trial import assume
from simulators.lab import Lab, LabState
from simulators.physics.materials import Decay, rubbers_for
from simulators.physics.seals import Fixture, SimulatedSpecimen, true_life_years
from tests.daq.rehearsal import ONE_OVEN, cycle, small_plan

YEAR_S = 365 * 86400


def plan_of(*arguments, **options):
    return check_plan(Document("plan", small_plan(*arguments, **options)))


def share_still_good(plan, fixture, rubbers=None):
    rng, material, good = random.Random(1), rubbers or rubbers_for(plan), []
    for seal in (SimulatedSpecimen(plan, material, "NBR", rng) for _ in range(3000)):
        new, aged = ({q: seal.true_value(q, 1, each) for q in plan.points} for each in (Fixture(), fixture))
        set_ = (new["thickness"] - aged["thickness"]) / (new["thickness"] - plan.seal.spacer_mm)
        good.append(set_ < 0.31 and ("force" not in aged or aged["force"] / new["force"] > 0.8))
    return fmean(good)


@pytest.mark.parametrize(("reliability", "force"), [(0.5, 0), (0.9, 0), (0.9, 1)])
def test_the_true_life_is_when_that_share_of_stored_seals_is_still_good(reliability, force):
    plan = plan_of(force=force, more=f"[estimate]\nreliability = {reliability}")
    material, stored = rubbers_for(plan), Fixture("store", clamped=True)
    stored.expose(material, true_life_years(plan, material["NBR"], "NBR") * YEAR_S, 25)
    assert share_still_good(plan, stored) == pytest.approx(reliability, abs=0.025)


def test_a_cycled_seal_reaches_its_true_life_in_the_storage_cycle():
    plan = plan_of({"A": (cycle(), ["4 h"])})
    material, stored = rubbers_for(plan), Fixture("store", clamped=True)
    for _ in range(round(true_life_years(plan, material["NBR"], "NBR") * 365)):
        for celsius in (25, 22, 18, 15, 18, 22):
            stored.expose(material, 4 * 3600, celsius)
    assert share_still_good(plan, stored) == pytest.approx(0.5, abs=0.025)


def test_seals_age_by_the_air_and_not_by_the_sensor_whatever_the_step():
    plan, wears = plan_of(ONE_OVEN), []
    for offset_k, steps in ((0, 1), (0, 500), (2, 1)):
        lab = Lab(plan, LabState.new(plan, 1, datetime(2027, 1, 1, tzinfo=UTC)), speed=0)
        oven = lab.state.chambers["oven-70C"]
        oven.setpoint_c, oven.offset_k = 70, offset_k
        lab.handle("70C", clamped=True, chamber="oven-70C")
        for _ in range(steps):
            lab.clock.skip_to(lab.clock.now() + timedelta(days=10) / steps)
            with lab.present():
                pass
        wears.append(lab.state.fixtures["70C"].wear["thickness"])
    assert wears[1] == pytest.approx(wears[0], rel=0.002)
    assert wears[2] / wears[0] == pytest.approx(math.exp(1.25 / 8.617e-5 * (1 / 343.15 - 1 / 345.15)), rel=0.002)


def test_two_processes_are_equally_fast_at_their_crossover_and_the_slow_one_rules_in_the_cold():
    straight = Decay(1.0, 0.5, energy_ev=1.2, reference_c=60, scale_d=100)
    bent = replace(straight, bend=(0.5, 60))
    slow = replace(straight, energy_ev=0.6)
    for celsius in (20, 60, 110):
        assert bent.wear_per_day(celsius) == pytest.approx(
            (straight.wear_per_day(celsius) + slow.wear_per_day(celsius)) / 2
        )


def test_relaxation_goes_by_the_time_in_the_clamp_alone():
    rubbers = {"NBR": {"force": Decay(1.0, 1.0, 1.0, reference_c=60, scale_d=1e15, relaxation=0.02)}}
    for celsius in (5, 80):
        fixture = Fixture("anywhere", clamped=True)
        fixture.expose(rubbers, 99 * 1800, celsius)
        assert rubbers["NBR"]["force"].kept(fixture.wear["force"], fixture.clamped_d) == pytest.approx(0.96)


def test_the_true_life_allows_for_a_bend_and_for_relaxation():
    plan = plan_of(force=1, more="[estimate]\nreliability = 0.9")
    straight, assumed = assume(plan), assume(plan, bend=(0.5, 60), relaxation=0.015)
    stored = Fixture("store", clamped=True)
    stored.expose(assumed.rubbers, assumed.true_life_years * YEAR_S, 25)
    assert share_still_good(plan, stored, assumed.rubbers) == pytest.approx(0.9, abs=0.025)
    assert assumed.true_life_years < straight.true_life_years / 2
    hottest_c = max(group.high_c for group in plan.groups)
    paces = [each.rubbers["NBR"]["force"].wear_per_day(hottest_c) for each in (straight, assumed)]
    assert paces[0] == pytest.approx(paces[1])
    assert assume(plan, life_years=12, relaxation=0.015).true_life_years == pytest.approx(12)
