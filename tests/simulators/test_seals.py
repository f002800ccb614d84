import math
import random
from datetime import UTC, datetime, timedelta
from statistics import fmean

import pytest

from config.document import Document
from config.setup import check_plan
from simulators.lab import Lab, LabState
from simulators.physics.materials import rubbers_for
from simulators.physics.seals import Fixture, SimulatedSpecimen, true_life_years
from tests.daq.rehearsal import ONE_OVEN, cycle, small_plan

YEAR_S = 365 * 86400


def plan_of(*arguments, **options):
    return check_plan(Document("plan", small_plan(*arguments, **options)))


def share_still_good(plan, fixture):
    rng, material, good = random.Random(1), rubbers_for(plan), []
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
