"""Loading, running and following a profile on each controller that can."""

from copy import deepcopy
from dataclasses import replace
from itertools import pairwise

import pytest

from drivers.cycling import OUR_NAME, Profile, Segment
from drivers.errors import Refused
from drivers.roles import ChamberState, Progress
from tests.drivers.chambers.rigs import CYCLERS, FOUR_HOURS, HOUR, Rig, cycles, foreign_profile

pytestmark = pytest.mark.parametrize("name", CYCLERS)


def started(name, count=3):
    rig = Rig(name)
    rig.driver.load(cycles(count))
    rig.driver.start()
    return rig


def peaks(stretches):
    return sum(before < 69 <= after for (_, before), (_, after) in pairwise(stretches))


@pytest.mark.parametrize(("count", "extra", "passes"), [(1, True, 1), (1, False, 1), (5, True, 5), (5, False, 4)])
def test_the_chamber_cycles_by_itself_and_parks(name, count, extra, passes):
    rig = Rig(name)
    rig.chamber.repeats_are_extra = extra
    rig.driver.shut_down(23)
    rig.driver.load(cycles(count))
    rig.chamber.setpoint_c = 150  # left by someone since the load
    rig.driver.start()
    assert peaks(rig.wait(30 * HOUR)) == passes
    rig.restart()
    assert rig.driver.read() == ChamberState(25, 25, constant=True)
    rig.driver.hold(70)
    assert rig.chamber.setpoint_c == 70


def test_a_single_cycle_has_no_jump(name):
    rig = Rig(name)
    rig.driver.load(cycles(9))
    rig.driver.load(cycles(1))
    (profile,) = rig.ours.values()
    assert [step.kind for step in profile.steps[:5]] == ["ramp", "hold", "ramp", "hold", "end"]


def test_progress_is_followed_after_a_restart(name):
    rig = started(name)
    rig.wait(4 * HOUR + 7 * 60)
    seen = []
    for _ in range(4):
        rig.restart()
        state = rig.driver.read()
        seen.append((state.setpoint_c, state.constant, state.profile))
        rig.wait(HOUR)
    assert seen == [
        (0, False, Progress(True, False, 1, 14 * 60)),
        (70, False, Progress(True, False, 2, 53 * 60)),
        (35, False, Progress(True, False, 3, 14 * 60)),
        (-35, False, Progress(True, False, 4, 53 * 60)),
    ]


def test_pause_resume_start_and_stop_can_each_be_repeated(name):
    rig = started(name)
    rig.wait(HOUR)
    rig.driver.start()
    for _ in range(2):
        rig.driver.pause()
        rig.wait(5 * HOUR)
    assert rig.driver.read().profile == Progress(True, True, 2, HOUR)
    rig.restart()
    for _ in range(2):
        rig.driver.resume()
        rig.wait(600)
    assert rig.driver.read().profile == Progress(True, False, 2, HOUR - 1200)
    for _ in range(2):
        rig.driver.stop()
    assert rig.driver.read().profile is None
    rig.driver.hold(40)
    assert rig.driver.read().holds(40)


def test_an_identical_profile_writes_nothing_to_memory(name):
    rig = Rig(name)
    rig.driver.load(cycles(3))
    assert rig.emulator.memory_writes
    rig.emulator.memory_writes.clear()
    rig.restart()
    rig.driver.load(cycles(3))
    assert not rig.emulator.memory_writes


def test_a_foreign_profile_is_never_disturbed(name):
    rig = Rig(name)
    rig.driver.load(cycles(3))
    rig.chamber.profiles[7] = foreign_profile("SEALBENCH2")
    rig.chamber.start_profile(7)
    before = deepcopy((rig.chamber.run, rig.chamber.profiles))
    rig.driver.stop()
    for attempt in (rig.driver.start, rig.driver.pause, rig.driver.resume, lambda: rig.driver.load(cycles(2))):
        with pytest.raises(Refused):
            attempt()
    assert (rig.chamber.run, rig.chamber.profiles) == before


def test_our_running_profile_is_neither_replaced_nor_overridden(name):
    rig = started(name)
    for attempt in (lambda: rig.driver.load(cycles(3)), lambda: rig.driver.hold(40)):
        with pytest.raises(Refused, match="running a profile"):
            attempt()


def test_what_an_earlier_program_left_is_not_started_unchecked(name):
    rig = Rig(name)
    rig.driver.load(cycles(3))
    rig.restart()
    with pytest.raises(Refused, match="Load it again"):
        rig.driver.start()
    assert rig.chamber.run is None


@pytest.mark.parametrize(
    ("index", "edit"),
    [(0, {"target_c": 170.0}), (1, {"seconds": 60}), (2, {"kind": "hold"}), (4, {"repeats": 999}), (4, {"to_step": 2})],
)
def test_an_edit_on_the_panel_is_undone_before_the_start(name, index, edit):
    rig = Rig(name)
    rig.driver.load(cycles(3))
    (profile,) = rig.ours.values()
    steps = deepcopy(profile.steps)
    profile.steps[index] = replace(profile.steps[index], **edit)
    rig.driver.start()
    assert rig.chamber.run.steps == steps


def test_a_copy_under_our_name_is_removed(name):
    rig = Rig(name)
    rig.chamber.profiles = {2: foreign_profile(OUR_NAME), 3: foreign_profile(), 9: foreign_profile(OUR_NAME)}
    rig.driver.load(cycles(3))
    assert len(rig.ours) == 1
    assert rig.chamber.profiles == {**rig.ours, 3: foreign_profile()}


def test_a_full_controller_is_left_as_it_is(name):
    rig = Rig(name)
    rig.chamber.profiles = {slot: foreign_profile() for slot in range(1, 41)}
    with pytest.raises(Refused, match="no room"):
        rig.driver.load(cycles(3))
    assert not rig.emulator.memory_writes


def test_a_controller_that_alters_the_profile_is_caught(name):
    rig = Rig(name)

    def clip_repeats(request):
        reply = rig.emulator.answer(request)
        for step in (step for profile in rig.ours.values() for step in profile.steps):
            step.repeats = min(step.repeats, 99)
        return reply

    rig.spoil(0, clip_repeats, count=10**6)
    with pytest.raises(Refused, match="read back differs"):
        rig.driver.load(cycles(180))
    with pytest.raises(Refused):
        rig.driver.start()
    assert rig.chamber.profiles == {}


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        (cycles(2, (Segment(161, 600, ramp=True),)), "chamber's range"),
        (Profile(FOUR_HOURS, 2, park_c=-61), "chamber's range"),
        (cycles(2, (Segment(155, 600, ramp=True),)), "limits"),
        (cycles(0), "1 to 900 cycles"),
        (cycles(901), "1 to 900 cycles"),
        (cycles(2, ()), "at least one step"),
        (cycles(2, (Segment(70, 0, ramp=True),)), "cannot last 0 s"),
        (cycles(2, FOUR_HOURS[1:]), "must follow a ramp"),
    ],
)
def test_a_profile_that_cannot_run_is_not_written(name, profile, words):
    rig = Rig(name, limits_c=(-70, 140))
    with pytest.raises(Refused, match=words):
        rig.driver.load(profile)
    assert not rig.emulator.memory_writes


@pytest.mark.parametrize("survives", [True, False])
def test_a_power_cut_leaves_the_profile_where_it_was_or_the_chamber_parked(name, survives):
    rig = started(name)
    rig.chamber.profile_survives_power_cut = survives
    rig.wait(HOUR)
    rig.chamber.powered = False
    rig.wait(HOUR)
    rig.chamber.power_cycle()
    state = rig.driver.read()
    assert (state.profile, state.setpoint_c) == ((Progress(True, False, 2, HOUR), 70) if survives else (None, 25))
    assert len(rig.ours) == 1


@pytest.mark.parametrize("moment_s", [2 * HOUR - 30, 4 * HOUR - 30], ids=["next step", "end"])
def test_a_step_that_ends_in_mid_reading_gives_no_false_state(name, moment_s):
    rig = started(name, count=1)
    rig.wait(moment_s)
    before = rig.driver.read()
    chamber = deepcopy(rig.chamber)
    rig.wait(60)
    after = rig.driver.read()
    for number in range(12):
        rig = Rig(name, deepcopy(chamber))
        rig.spoil(number, lambda request, rig=rig: rig.wait(60) and rig.emulator.answer(request))
        state = rig.driver.read()
        assert state.profile in (before.profile, after.profile)
        assert state.setpoint_c in (before.setpoint_c, after.setpoint_c)


def test_a_reading_takes_few_exchanges(name):
    rig = started(name)
    rig.port.requests.clear()
    rig.driver.read()
    assert len(rig.port.requests) <= {"f4": 6, "f4t-rtu": 11, "f4t-tcp": 11}.get(name, 3)
