"""The chamber's air and its profile engine."""

import math
import random

import pytest
from pydantic import TypeAdapter
from scipy.integrate import solve_ivp

from simulators.physics.chamber import ROOM_C, ChamberModel
from simulators.physics.programmer import Step, StoredProfile
from tests.drivers.chambers.rigs import CYCLERS, HOUR, Rig, cycles


def cycling(repeats=2, end_action="idle", **fields):
    steps = [Step("ramp", 70, 420), Step("hold", None, 6780), Step("ramp", -35, 420), Step("hold", None, 6780)]
    steps += [Step("jump", repeats=repeats), Step("end", 25, end_action=end_action)]
    chamber = ChamberModel(profiles={1: StoredProfile("CYCLE", steps)}, **fields)
    chamber.start_profile(1)
    return chamber


def wait(chamber, seconds):
    return list(chamber.advance(seconds))


@pytest.mark.parametrize(("lag_s", "max_ramp"), [(20, 20), (20, 5), (300, 3), (300, 20)])
@pytest.mark.parametrize("sensor_c", [ROOM_C, 150, -60])
def test_the_air_follows_a_ramp_as_a_numerical_solver_says(lag_s, max_ramp, sensor_c):
    chamber = cycling(lag_s=lag_s, max_ramp_k_per_min=max_ramp, sensor_c=sensor_c)

    def slope(t, sensor):
        gap_k = ROOM_C + (70 - ROOM_C) * min(t / 420, 1) - sensor[0]
        return [max(-max_ramp / 60, min(max_ramp / 60, gap_k / lag_s))]

    for expected in solve_ivp(slope, (0, 600), [sensor_c], t_eval=[200, 400, 600], rtol=1e-8, atol=1e-8).y[0]:
        wait(chamber, 200)
        assert chamber.sensor_c == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("max_ramp", [20, 0.5])
def test_the_size_of_the_time_steps_changes_nothing(max_ramp):
    whole, pieces = (cycling(lag_s=20, max_ramp_k_per_min=max_ramp) for _ in range(2))
    rng = random.Random(1)
    steps = [rng.choice([0.3, 7, 420, 1000]) for _ in range(80)]
    stretches = wait(whole, sum(steps))
    for seconds in steps:
        wait(pieces, seconds)
    assert sum(seconds for seconds, _ in stretches) == pytest.approx(sum(steps))
    assert (pieces.sensor_c, pieces.run.left_s) == pytest.approx((whole.sensor_c, whole.run.left_s))
    assert (pieces.run.index, pieces.run.jumps) == (whole.run.index, whole.run.jumps)


def test_stretches_are_short_enough_to_age_a_seal_by():
    def dose(step_s):
        chamber = cycling(lag_s=20, max_ramp_k_per_min=20, offset_k=1)
        stretches = [stretch for _ in range(4 * HOUR // step_s) for stretch in chamber.advance(step_s)]
        return sum(seconds * math.exp(air_c / 12) for seconds, air_c in stretches)

    assert dose(4 * HOUR) == pytest.approx(dose(2), rel=1e-3)


def test_a_weak_chamber_falls_behind_its_profile():
    chamber = cycling(lag_s=20, max_ramp_k_per_min=5)
    wait(chamber, 2 * HOUR + 420)
    assert (chamber.live_setpoint_c, chamber.sensor_c) == pytest.approx((-35, 35), abs=0.5)


def test_a_month_of_cycles_takes_few_stretches_and_a_settled_chamber_one():
    chamber = cycling(repeats=179, lag_s=20, max_ramp_k_per_min=20)
    assert len(wait(chamber, 180 * 4 * HOUR - 1)) < 180 * 125
    assert chamber.run.jumps == {4: 179}
    wait(chamber, HOUR)
    assert wait(chamber, 1e7) == [(1e7, pytest.approx(25))]


@pytest.mark.parametrize(("action", "final_c"), [("idle", 25), ("constant", 40), ("last", -35), ("off", ROOM_C)])
def test_end_actions(action, final_c):
    chamber = cycling(end_action=action, setpoint_c=40)
    wait(chamber, 48 * HOUR)
    assert chamber.run is None
    assert chamber.sensor_c == pytest.approx(final_c, abs=1e-3)


def test_a_pause_in_a_ramp_holds_its_setpoint():
    chamber = cycling()
    wait(chamber, 210)
    chamber.run.paused = True
    wait(chamber, 9 * HOUR)
    assert (chamber.sensor_c, chamber.run.left_s) == pytest.approx((46.5, 210))


def test_a_power_cut_undoes_what_was_not_saved():
    chamber = ChamberModel()
    chamber.begin_unsaved_change()
    chamber.setpoint_c, chamber.profiles[1] = 90, StoredProfile()
    chamber.power_cycle()
    assert chamber == ChamberModel()


@pytest.mark.parametrize("name", CYCLERS)
def test_a_simulation_saved_in_mid_cycle_goes_on_the_same(name):
    rig, as_json = Rig(name), TypeAdapter(ChamberModel)
    rig.driver.load(cycles(3))
    rig.driver.start()
    rig.wait(6.1 * HOUR)
    reloaded = Rig(name, as_json.validate_json(as_json.dump_json(rig.chamber, warnings="error")))
    assert reloaded.chamber == rig.chamber
    assert reloaded.driver.read() == rig.driver.read()
    assert reloaded.wait(9 * HOUR) == rig.wait(9 * HOUR)
