"""What is particular to one controller."""

import pytest

from drivers.chambers.espec import Espec
from drivers.cycling import Segment
from drivers.errors import Refused
from drivers.roles import ChamberState
from tests.drivers.chambers.rigs import HOUR, Rig, cycles, drive, foreign_profile


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("f4", "Watlow model 5270, serial number 12-3456, software 402"),
        ("f4t-tcp", "Watlow F4T1L5EAA2C1AAA, serial number 123456"),
        ("f4t-scpi", "Watlow Electric,F4T simulated,0,04:07:0012"),
        ("p300", "Espec SIMULATED 1.00"),
        ("2400", "Eurotherm, identifier 2480"),
        ("3200", None),
        ("yudian", "Yudian AI-518"),
    ],
)
def test_identity(name, words):
    assert Rig(name).driver.identify() == words


@pytest.mark.parametrize(("name", "decimals"), [("f4", 0), ("f4", 2), ("yudian", 0), ("yudian", 128), ("yudian", 129)])
def test_other_decimals_give_the_same_temperatures(name, decimals):
    rig = Rig(name, decimals=decimals)
    rig.driver.hold(-35)
    rig.wait(HOUR)
    assert rig.chamber.setpoint_c == -35
    assert rig.driver.read() == ChamberState(-35, -35, constant=True)


@pytest.mark.parametrize(("name", "decimals"), [("f4", 0), ("yudian", 0), ("yudian", 128), ("yudian", 3)])
def test_a_setpoint_that_the_display_cannot_show_is_not_rounded(name, decimals):
    rig = Rig(name, decimals=decimals)
    with pytest.raises(Refused, match=r"cannot hold 70\.5 °C"):
        rig.driver.hold(70.5)
    assert not rig.emulator.memory_writes


def test_an_f4_profile_keeps_the_events_that_the_lab_has_on():
    rig = Rig("f4")
    rig.emulator.set_event(3, on=True)
    rig.driver.load(cycles(1))
    events = [[step.extras[str(4030 + n)] for n in range(4)] for step in rig.ours[1].steps[:4]]
    assert events == [[1, 0, 1, 0]] * 4


@pytest.mark.parametrize("limits_c", [(-70, 180), (-73.333, 176.667), (-1128.333, 5537.222), (0, 300)])
def test_an_f4t_with_its_words_swapped_gives_no_reading(limits_c):
    assert Rig("f4t-tcp", limits_c=limits_c).driver.read().temperature_c == 23
    with pytest.raises(Refused, match="word order"):
        Rig("f4t-tcp", limits_c=limits_c, low_word_first=False).driver.read()


@pytest.mark.parametrize(("part", "words"), [("F4T1L5EAA2C6AAA", "cascade"), ("\0" * 15, "data map 1")])
def test_an_f4t_whose_registers_differ_is_refused(part, words):
    with pytest.raises(Refused, match=words):
        Rig("f4t-tcp", part_number=part).driver.read()


def test_an_f4t_without_profiles_holds_but_does_not_cycle():
    rig = Rig("f4t-tcp", part_number="F4T1L5AAA2C1AAA")
    rig.driver.hold(70)
    with pytest.raises(Refused, match="without profiles"):
        rig.driver.load(cycles(2))


def test_espec_alarm_limits_are_obeyed_and_copied_but_never_moved():
    rig = Rig("p300")
    rig.chamber.settings = {"low alarm": -45, "high alarm": 85}
    with pytest.raises(Refused, match="alarm limits, -45 and 85 °C"):
        rig.driver.hold(85)
    rig.driver.load(cycles(2))
    assert rig.ours[40].extras == {"HTEMP": 85, "LTEMP": -45}
    rig.chamber.settings["high alarm"] = 80
    rig.driver.start()
    assert rig.ours[40].extras == {"HTEMP": 80, "LTEMP": -45}
    assert rig.chamber.settings == {"low alarm": -45, "high alarm": 80}


def test_an_espec_counts_whole_minutes():
    with pytest.raises(Refused, match="multiple of 60 s"):
        Rig("p300").driver.load(cycles(1, (Segment(70, 90, ramp=True),)))


def test_espec_refusals_say_what_to_do():
    with pytest.raises(Refused, match="remote protection"):
        Rig("p300", protected=True).driver.hold(70)
    with pytest.raises(Refused, match='model = "scp-220"'):
        drive(Espec, Rig("scp-220").driver.link).read()


def test_an_espec_edit_left_open_on_another_free_slot_is_cancelled():
    rig = Rig("p300")
    rig.emulator.answer(b"PRGM DATA WRITE,PGM38,EDIT START\r\n")
    rig.driver.load(cycles(2))
    assert list(rig.chamber.profiles) == [40]


def test_an_espec_program_missing_from_a_spoilt_list_is_not_overwritten():
    rig = Rig("p300")
    rig.chamber.profiles = {4: foreign_profile(), 40: foreign_profile()}
    rig.spoil(0, lambda request: rig.emulator.answer(request).replace(b"2,4,40", b"2,4,4"), count=10**6)
    rig.driver.load(cycles(2))
    assert (list(rig.ours), rig.chamber.profiles[40]) == ([39], foreign_profile())


@pytest.mark.parametrize(
    ("name", "switch"),
    [
        ("f4t-tcp", {"limit_bay": 5}),
        ("f4t-scpi", {"error_reply": b"ERROR\n"}),
        ("simserv", {"refuses_needless_stop": False}),
        ("2400", {"program_states": None, "decimals": 1}),
        ("3200", {"identifier": 0xE480 - 0x10000}),
        ("yudian", {"other_status": 0b111}),
    ],
)
def test_no_setpoint_depends_on_what_is_optional_or_unknown(name, switch):
    rig = Rig(name, **switch)
    rig.driver.shut_down(30)
    rig.driver.hold(70.3)
    assert rig.driver.read() == ChamberState(23, 70.3, constant=True)


def test_an_scp_220_resumed_on_its_panel_is_no_longer_taken_for_paused():
    rig = Rig("scp-220")
    rig.driver.load(cycles(2))
    rig.driver.start()
    rig.driver.pause()
    rig.chamber.run.paused = False
    rig.wait(60)
    assert not rig.driver.read().profile.paused


def test_a_eurotherm_in_manual_mode_is_put_back_to_automatic_by_a_shut_down():
    rig = Rig("2400")
    rig.chamber.controlling = False
    assert not rig.driver.read().constant
    rig.driver.shut_down(30)
    assert rig.driver.read().holds(30)


def test_a_yudian_is_not_switched_on_into_its_stored_program():
    rig = Rig("yudian", model=5187)
    rig.chamber.profiles[1] = foreign_profile()
    rig.chamber.controlling = False
    with pytest.raises(Refused, match="Pno"):
        rig.driver.hold(70)
    assert not rig.heating


def test_an_unknown_yudian_is_not_written_to():
    rig = Rig("yudian", model=7080)
    with pytest.raises(Refused, match="7080"):
        rig.driver.hold(70)
    assert not rig.emulator.memory_writes


def test_a_yudian_out_of_range_gives_no_reading_however_likely_its_number():
    with pytest.raises(Refused, match="input out of range"):
        Rig("yudian", sensor_broken=True, broken_shows=3100).driver.read()


@pytest.mark.parametrize(("bay", "registers"), [(1, (28, 1667, 61)), (5, (62, 32, 61)), (6, (62, 1667, 65))])
def test_an_f4t_limit_is_found_in_any_bay_and_by_any_of_its_signs(bay, registers):
    state = Rig("f4t-tcp", limit_bay=bay, limit_registers=registers).driver.read()
    assert str(state.alarm) == f"limit {bay} has tripped"
