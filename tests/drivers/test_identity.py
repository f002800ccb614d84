"""A port that was opened anew may lead to another instrument."""

import pytest

from drivers.errors import Refused
from drivers.gauges.mark10 import Mark10
from drivers.identity import with_identity_checked
from tests.drivers.chambers.rigs import Rig
from tests.drivers.wires import Script, stopped_clock, transcript


def checked(name):
    rig = Rig(name)
    with_identity_checked(rig.driver)
    return rig


def test_another_controller_is_neither_read_nor_set_until_the_first_is_back():
    rig = checked("f4t-tcp")
    other = Rig("f4t-tcp", serial_number=7)
    rig.driver.read()

    def replug(request):
        rig.port.emulator = other.emulator
        rig.port.exchange = None
        raise OSError("unplugged")

    rig.spoil(2, replug)  # in the middle of a reading, whose second try opens the port anew
    for attempt in (rig.driver.read, rig.driver.read, lambda: rig.driver.hold(150)):
        with pytest.raises(Refused, match=r"serial number 7, not to .* serial number 123456"):
            attempt()
    assert not other.emulator.memory_writes
    rig.port.emulator = rig.emulator
    assert rig.driver.read().temperature_c == 23


def test_it_is_asked_once_for_each_opening():
    rig = checked("p300")
    for _ in range(3):
        rig.driver.read()
        rig.driver.read()
        rig.driver.link.close()
    assert rig.port.requests.count(b"ROM?\r\n") == 2 + 1 + 1


@pytest.mark.parametrize("answer", [b"SIMULATED 7.00\r\n", b"NA:CMD ERR\r\n"])
def test_a_spoilt_or_refused_first_answer_shuts_nothing_out(answer):
    rig = checked("p300")
    rig.spoil(2, lambda request: answer)
    rig.driver.read()
    assert rig.port.requests[2] == b"ROM?\r\n"
    rig.driver.link.close()
    assert rig.driver.read().temperature_c == 23


def test_a_press_on_another_gauge_is_refused():
    def named(number):
        return [(b"RM\r", b"M5-100\r\n"), (b"RS\r", number + b"\r\n")]

    port = Script([(b"?C\r", b"4.285 N\r\n"), *named(b"1") * 2, (b"LIST\r", b"V1.00;N;CUR;B0\r\n"), *named(b"2")])
    with stopped_clock(), transcript(port) as link:
        gauge = with_identity_checked(Mark10(link, Mark10.Options()))
        gauge.read()
        link.close()
        assert gauge.listen(0) is None
        port.arriving = b"4.285 N\r\n"
        with pytest.raises(Refused, match="serial number 2, not to"):
            gauge.listen(1)
