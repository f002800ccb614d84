"""An upload that is cut off at any exchange is repaired by the next."""

from contextlib import suppress
from copy import deepcopy

import pytest

from drivers.errors import InstrumentError, Refused
from tests.drivers.chambers.rigs import FOUR_HOURS, Rig, cycles, foreign_profile

FOREIGN = {1: foreign_profile(), 3: foreign_profile("SEAL")}
NAMES = ["f4", "f4t-tcp", "p300"]
# One step of each kind: further ramps and holds would only repeat the same exchanges.
OLD = cycles(1, FOUR_HOURS[2:])
NEW = cycles(3, FOUR_HOURS[:2])


def prepared(name, earlier, **switches):
    rig = Rig(name, **switches)
    rig.chamber.profiles = deepcopy(FOREIGN)
    if earlier:
        rig.driver.load(earlier)
    rig.restart()
    return rig


def states_during_upload(rig, profile):
    """The controller before the first request and after each. A cut leaves one of these, whichever frame is lost."""
    states = [deepcopy(rig.chamber)]
    changing = []

    def watch(request):
        reply = rig.emulator.answer(request)
        if rig.chamber != states[-1]:
            states.append(deepcopy(rig.chamber))
            changing.append(len(rig.port.requests) - 1)
        return reply

    rig.spoil(0, watch, count=10**6)
    rig.driver.load(profile)
    return states, changing


def runs_as(profile):
    return [(step.kind, step.target_c, step.seconds, step.repeats, step.end_action) for step in profile.steps]


def leftovers(rig, clean):
    """Checks the repair, and gives the profiles that are neither ours nor were there before."""
    ((slot, ours),) = rig.ours.items()
    (wanted,) = clean.ours.values()
    assert runs_as(ours) == runs_as(wanted)
    assert {slot: rig.chamber.profiles[slot] for slot in FOREIGN} == FOREIGN
    assert rig.chamber.draft is None
    return [profile for other, profile in rig.chamber.profiles.items() if other not in (slot, *FOREIGN)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("earlier", "profile"), [(None, cycles(3)), (OLD, NEW), (NEW, OLD)], ids=["first", "longer", "shorter"]
)
def test_after_a_restart(name, earlier, profile):
    clean = prepared(name, earlier)
    states, _ = states_during_upload(clean, profile)
    assert states[-1] == clean.chamber != states[0]
    nameless = []
    for state in states:
        at_cut = [other for other in state.profiles.values() if other.name not in ("SEALBENCH", "BURN IN", "SEAL")]
        at_cut = deepcopy(at_cut)
        rig = Rig(name, state)
        rig.driver.load(profile)
        assert leftovers(rig, clean) == at_cut  # what is not named cannot be proved ours, and is left alone
        nameless += at_cut
    assert bool(nameless) == (name != "p300" and not earlier)
    assert all(step.kind == "end" for profile in nameless for step in profile.steps)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("loss", ["lose_request", "lose_reply"])
def test_without_a_restart_not_even_an_empty_profile_is_left(name, loss):
    clean = prepared(name, None)
    _, changing = states_during_upload(clean, NEW)
    for number in changing:
        rig = prepared(name, None)
        rig.spoil(number, getattr(rig, loss))
        with suppress(InstrumentError):
            rig.driver.load(NEW)
        rig.driver.load(NEW)
        assert leftovers(rig, clean) == [], f"lost at {rig.port.requests[number]!r}"


@pytest.mark.parametrize("name", NAMES)
def test_a_power_cut_in_mid_upload_sends_no_edit_to_a_foreign_profile(name):
    """The controller comes back showing profile 1, and the request that it missed is lost."""
    clean = prepared(name, OLD)
    start = deepcopy(clean.chamber)
    clean.driver.load(NEW)
    for number in range(len(clean.port.requests)):
        rig = Rig(name, deepcopy(start))
        rig.spoil(number, lambda request, rig=rig: rig.chamber.power_cycle() or b"")
        with suppress(InstrumentError):
            rig.driver.load(NEW)
        assert {slot: rig.chamber.profiles[slot] for slot in FOREIGN} == FOREIGN


@pytest.mark.parametrize(
    ("name", "switch"),
    [
        ("f4", {"soak_has_target": False}),
        ("f4", {"writes_one_register_only": True}),
        ("f4", {"deletes_steps": False}),
        ("f4", {"forgets_unsaved": False}),
        ("f4t-tcp", {"add_honours_slot": False}),
        ("f4t-tcp", {"edits_stored_profiles": False}),
        ("p300", {"humidity": True}),
    ],
)
def test_no_upload_depends_on_what_is_unknown(name, switch):
    rig = prepared(name, OLD, **switch)
    rig.chamber.power_cycle()
    rig.driver.load(cycles(2))
    rig.driver.start()
    assert sum(seconds for seconds, air_c in rig.wait(9 * 3600) if air_c > 69) == pytest.approx(2 * 99 * 60, abs=120)
    assert rig.driver.read().holds(25)
    assert rig.chamber.profiles == {**FOREIGN, **rig.ours}


def test_an_f4_upload_cut_before_its_save_is_saved_at_the_start():
    clean = prepared("f4", None)
    states, _ = states_during_upload(clean, NEW)
    rig = Rig("f4", [state for state in states if state.last_saved][-1])
    rig.chamber.setpoint_c = NEW.park_c
    rig.driver.load(NEW)
    assert not rig.emulator.memory_writes
    rig.driver.start()
    rig.chamber.power_cycle()
    assert leftovers(rig, clean) == []


@pytest.mark.parametrize("name", ["f4", "f4t-tcp"])
def test_a_watlow_whose_new_profiles_are_not_empty_is_not_filled_by_retries(name):
    rig = prepared(name, None)

    def with_steps_of_its_own(request):
        reply = rig.emulator.answer(request)
        for slot in rig.chamber.profiles.keys() - FOREIGN.keys():
            rig.chamber.profiles[slot] = foreign_profile("NEW")
        return reply

    rig.spoil(0, with_steps_of_its_own, count=10**6)
    for _ in range(4):
        with pytest.raises(Refused, match="empty"):
            rig.driver.load(NEW)
    assert len(rig.chamber.profiles) == len(FOREIGN) + 2
