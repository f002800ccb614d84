"""Every reply that a driver parses, spoilt at seeded random: the outcome is the truth or an error, and nothing else."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy
from itertools import product

import pytest

from drivers.errors import InstrumentError
from tests.drivers.chambers.rigs import CYCLERS, HOUR, PAIRS, Rig, cycles

# Text has no check sum and Modbus TCP relies on TCP's, so a digit changed into another is beyond any parser.
CHECKED = ["f4", "f4t-rtu", "2400", "3200", "yudian"]


def cut(reply, rng):
    return reply[: rng.randrange(len(reply))]


def garbage(reply, rng):
    return rng.randbytes(rng.randrange(1, 40)) + rng.choice([b"", b"\r\n"])


def noise(reply, rng, masks=range(0x80, 0x100)):
    place = rng.randrange(len(reply))
    return reply[:place] + bytes([reply[place] ^ rng.choice(masks)]) + reply[place + 1 :]


def any_noise(reply, rng):
    return noise(reply, rng, range(1, 0x100))


def spoilers(name):
    if name in CHECKED:
        return [cut, garbage, any_noise]
    if name == "f4t-tcp":
        return [cut, garbage]
    return [cut, garbage, noise]


def spoil_one_reply(rig, number, spoiler, rng):
    rig.spoil(number, lambda request: (reply := rig.emulator.answer(request)) and spoiler(reply, rng))


@pytest.mark.parametrize("name", PAIRS)
def test_any_temperature_is_read_as_it_is(name):
    rig = Rig(name)
    rng = random.Random(name)
    for _ in range(60):
        rig.chamber.sensor_c = rng.randint(-990, 4000) / 10
        rig.chamber.setpoint_c = rng.randint(-700, 1800) / 10
        state = rig.driver.read()
        assert (state.temperature_c, state.setpoint_c) == (rig.chamber.sensor_c, rig.chamber.setpoint_c)


@pytest.mark.parametrize(("name", "cycling"), [(name, False) for name in PAIRS] + [(name, True) for name in CYCLERS])
def test_a_spoilt_reply_is_asked_for_again_and_never_read(name, cycling):
    rig = Rig(name, alarm=True)
    rng = random.Random(name)
    rig.driver.hold(-35.5)
    if cycling:
        rig.driver.load(cycles(3))
        rig.driver.start()
    rig.wait(2.1 * HOUR)
    rig.restart()
    truth = rig.driver.read()

    def read(case):
        spoilt = Rig(name, deepcopy(rig.chamber), alarm=True)
        spoil_one_reply(spoilt, *case, random.Random(seeds[case]))
        return spoilt.driver.read()

    seeds = {case: rng.random() for case in product(range(len(rig.port.requests)), spoilers(name))}
    with ThreadPoolExecutor(16) as pool:  # each waits for the line to fall quiet
        assert dict(zip(seeds, pool.map(read, seeds), strict=True)) == dict.fromkeys(seeds, truth)


def test_no_spoilt_espec_reply_makes_an_upload_go_wrong():
    clean = Rig("p300")
    rng = random.Random(0)
    clean.driver.load(cycles(2))
    start = deepcopy(clean.chamber)
    clean.restart()
    clean.driver.load(cycles(3))
    for number in range(len(clean.port.requests)):
        rig = Rig("p300", deepcopy(start))
        spoil_one_reply(rig, number, rng.choice(spoilers("p300")), rng)
        with suppress(InstrumentError):
            rig.driver.load(cycles(3))
        rig.driver.load(cycles(3))
        assert rig.chamber.profiles == clean.chamber.profiles


@pytest.mark.parametrize("name", PAIRS)
def test_a_simulator_survives_any_request(name):
    rig = Rig(name)
    rng = random.Random(name)
    rig.driver.hold(70)
    for request in rig.port.requests * 10:
        spoilt = rng.choice([garbage, any_noise])(request, rng)
        if length := rig.emulator.request_length(spoilt):
            rig.emulator.answer(spoilt[:length])
    assert rig.driver.read().temperature_c == 23
