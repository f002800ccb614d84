"""What each driver puts on the wire.

No frame here was recorded from hardware. They are built from the makers' register lists and command formats, except
where a test says otherwise.
"""

import pytest

from drivers.chambers.espec import Espec
from drivers.chambers.eurotherm import Eurotherm
from drivers.chambers.simserv import SimServ
from drivers.chambers.watlow_f4 import WatlowF4
from drivers.chambers.watlow_f4t import WatlowF4T
from drivers.chambers.watlow_f4t_scpi import WatlowF4TScpi
from drivers.chambers.yudian import Yudian
from drivers.errors import Refused
from drivers.messages import Message
from drivers.roles import ChamberState, Progress
from tests.drivers.chambers.rigs import Rig, cycles, drive, rtu
from tests.drivers.wires import transcript

frame = bytes.fromhex


def words(values):
    return "".join(f"{value & 0xFFFF:04X}" for value in values)


def reading(register, *values, unit=1):
    return rtu(f"{unit:02X} 03 {words([register, len(values)])}"), rtu(
        f"{unit:02X} 03 {2 * len(values):02X} {words(values)}"
    )


def writing(register, value):
    return (rtu(f"01 06 {words([register, value])}"),) * 2


def lines(*pairs, ends=("\r\n", "\r\n")):
    return [
        ((sent + ends[0]).encode("latin-1"), reply and (reply + ends[1]).encode("latin-1")) for sent, reply in pairs
    ]


def upload(name, **switches):
    """Every request of a first upload and start."""
    rig = Rig(name, **switches)
    rig.driver.load(cycles(10))
    rig.driver.start()
    return rig.port.requests


def holds_run(requests, run):
    return any(requests[start : start + len(run)] == run for start in range(len(requests)))


F4_SCALE = [reading(901, 1), reading(606, 1)]


def test_f4_hold():
    def read(setpoint, switch):
        return [*F4_SCALE, reading(100, 700, 0), reading(200, 0), reading(300, setpoint), reading(2010, switch)]

    wire = [
        *read(700, 0),
        *[reading(200, 0), *F4_SCALE, reading(300, 700), *F4_SCALE, reading(602, -700, 1800)],
        (frame("01 06 01 2C FE A2 88 26"),) * 2,
        (frame("01 06 00 19 00 00 58 0D"),) * 2,
        *[*F4_SCALE, reading(300, -350), reading(2010, 0), writing(2010, 1), writing(25, 0), reading(2010, 1)],
        *read(-350, 1),
    ]
    with transcript(wire) as link:
        drive(WatlowF4, link, run_event=2).hold(-35)


def test_f4_in_a_profile_with_two_decimals():
    wire = [
        reading(901, 1, unit=201),
        reading(606, 2, unit=201),
        reading(100, -3498, 0, unit=201),
        reading(200, 3, unit=201),
        reading(4100, 2, 4, 3, *[0] * 16, 1, 2, 3, -3500, unit=201),
        reading(3510, *b"SEALBENCH ", unit=201),
    ]
    with transcript(wire) as link:
        state = drive(WatlowF4, link, address=201).read()
    assert state == ChamberState(-34.98, -35, constant=False, profile=Progress(True, True, 4, 3723))


def test_f4_upload():
    def timed(number, step_type, target, hours, minutes):
        fields = {4001: number, 4002: 2, 4003: step_type, 4012: 0, 4030: 1, **dict.fromkeys(range(4031, 4038), 0)}
        return [(4000, 1), *(fields | {4044: target, 4009: hours, 4010: minutes, 4011: 0, 4046: 0, 4048: 0}).items()]

    expected = [
        *timed(1, 1, 700, 0, 21),
        *timed(2, 3, 700, 1, 39),
        *timed(3, 1, -350, 0, 21),
        *timed(4, 3, -350, 1, 39),
        *[(4000, 1), (4001, 5), (4002, 2), (4003, 4), (4050, 1), (4051, 1), (4052, 9)],
        *[(4000, 1), (4001, 6), (4060, 3), (4061, 250), (25, 0)],
    ]
    requests = upload("f4")
    writes = [request for request in requests if request[1] != 3]
    assert writes[0] == writing(4002, 1)[0]
    assert rtu(f"01 10 0DAC 000A 14 {words(b'SEALBENCH ')}") in writes
    assert holds_run(writes, [writing(*pair)[0] for pair in expected])
    assert writes[-3:] == [writing(4000, 1)[0], writing(4001, 1)[0], frame("01 06 0F A2 00 05 EB 3F")]
    assert max(int.from_bytes(request[4:6]) for request in requests if request[1] == 3) <= 32


@pytest.mark.parametrize(
    ("name", "pause", "resume", "stop"),
    [("f4", (1210, 1), (1209, 1), (1217, 1)), ("f4t-rtu", (16566, 146), (16564, 147), (16566, 148))],
)
def test_watlow_pause_resume_and_stop(name, pause, resume, stop):
    rig = Rig(name)
    rig.driver.load(cycles(2))
    rig.driver.start()
    rig.restart()
    rig.driver.pause()
    rig.driver.resume()
    rig.driver.stop()
    assert [sent for sent in rig.port.requests if sent[1] != 3] == [writing(*pair)[0] for pair in (pause, resume, stop)]


def test_f4t_read():
    wire = [
        reading(16, *b"F4T1L5EAA2C1AAA"),
        *((reading(register, 0)[0], rtu("01 83 02")) for register in (11250, 11310, 11370, 11430)),
        reading(11490, 62),
        reading(11550, 0),
        reading(14080, 15),
        reading(2774, 0, 0xC28C, 0, 0x4334),
        reading(2820, 0, 0xC20C),
        reading(2814, 10),
        reading(16568, 149),
        reading(16588, 2, 0, 3),
        reading(16622, 3, 0, 2, 0, 1),
        reading(16588, 2, 0, 3),
        reading(16926, *b"SEALBENCH".ljust(20, b"\0")),
        reading(2810, 0, 0x428C),
        reading(1356, 88),
        reading(11504, 32),
    ]
    with transcript(wire) as link:
        state = drive(WatlowF4T, link).read()
    alarm = Message("drivers.alarm.limit-tripped", bay=5)
    assert state == ChamberState(-35, 70, False, Progress(True, False, 3, 3723), alarm)


def test_f4t_upload():
    def step(index, step_type, *fields):
        events = [(19146, 63), *((register, 1557) for register in (19148, 19150, 19152, 19162, 19164, 19166, 19168))]
        return [writing(18888, 40)[0]] + [
            rtu(f"01 10 {words([register + 170 * index])} 0002 04 {value}")
            if register == 19114
            else writing(register + 170 * index, value)[0]
            for register, value in [(19094, step_type), *events, *fields]
        ]

    ramp, soak = ([(19138, 62), (19100, 0), (19098, minutes), (19096, hours)] for hours, minutes in ((0, 21), (1, 39)))
    expected = [
        *step(0, 1928, (19114, "0000 428C"), *ramp),
        *step(1, 87, *soak),
        *step(2, 1928, (19114, "0000 C20C"), *ramp),
        *step(3, 87, *soak),
        *step(4, 116, (19102, 1), (19104, 9)),
        *step(5, 27, (19170, 100)),
    ]
    writes = [request for request in upload("f4t-rtu") if request[1] != 3]
    assert writes[:2] == [writing(18888, 40)[0], writing(18890, 1375)[0]]
    assert holds_run(writes, [rtu(f"01 10 48AE 0014 28 {words(b'SEALBENCH') + '0000' * 11}"), *expected])
    assert writes[-4:] == [
        rtu("01 10 0ADE 0002 04 0000 41C8"),
        *(writing(*pair)[0] for pair in [(16558, 40), (16560, 1), (16562, 1782)]),
    ]


def test_espec_hold_on_rs485():
    """The first reply to TEMP? was recorded from an SH-641 by the ATWG project."""
    wire = lines(
        ("3,MON?", "26.4,,STANDBY,0"),
        ("3,TEMP?", "26.4,0.0,140.0,-50.0"),
        ("3,MODE?", "STANDBY"),
        ("3,CONSTANT SET?,TEMP", "0.0,ON"),
        ("3,TEMP?", "26.4,0.0,140.0,-50.0"),
        ("3,TEMP, S-35.0", "OK:03,TEMP, S-35.0"),
        ("3,CONSTANT SET?,TEMP", "-35.0,ON"),
        ("3,MODE?", "STANDBY"),
        ("3,MODE,CONSTANT", "OK:03,MODE,CONSTANT"),
        ("3,MODE?", "CONSTANT"),
        ("3,MON?", "26.3,,CONSTANT,0"),
        ("3,TEMP?", "26.3,-35.0,140.0,-50.0"),
    )
    with transcript(wire) as link:
        drive(Espec, link, model="scp-220", address=3).hold(-35)


@pytest.mark.parametrize(("humidity", "place"), [("", "2,-35.0,1:39,9,0"), ("45", "2,-35.0,OFF,1:39,9,0")])
def test_espec_in_a_program(humidity, place):
    wire = lines(
        ("MON?,DETAIL", f"-34.9,{humidity},RUN PAUSE,2"),
        ("PRGM SET?", "RAM:1,CYC,END(STANDBY)"),
        ("PRGM MON?", place),
        ("ALARM?", "2,1,7"),
    )
    with transcript(wire) as link:
        assert drive(Espec, link).read() == ChamberState(
            -34.9, -35, False, Progress(False, True, 2, 5940), Message("drivers.alarm.codes", codes="1, 7")
        )


def test_espec_humidity():
    free, held = ("HUMI?", "31,OFF,98,5"), ("HUMI?", "32,85,98,5")
    wire = lines(
        *(free, free, ("HUMI, S85.0", "OK:HUMI, S85.0"), held),
        held,
        *(held, ("HUMI,SOFF", "OK:HUMI,SOFF"), free),
        *(free, free),
        ("HUMI?", ",OFF,98,5"),
    )
    with transcript(wire) as link:
        chamber = drive(Espec, link)
        chamber.hold_humidity(85)
        chamber.hold_humidity(85)
        chamber.hold_humidity(None)
        with pytest.raises(Refused, match="98"):
            chamber.hold_humidity(99)
        with pytest.raises(Refused):
            chamber.read_humidity()


def test_espec_upload():
    edits = [
        "EDIT START",
        "STEP1,TEMP70.0,TRAMPON,TIME0:21,GRANTY OFF,PAUSE OFF,REF9",
        "STEP2,TEMP70.0,TRAMPOFF,TIME1:39,GRANTY OFF,PAUSE OFF,REF9",
        "STEP3,TEMP-35.0,TRAMPON,TIME0:21,GRANTY OFF,PAUSE OFF,REF9",
        "STEP4,TEMP-35.0,TRAMPOFF,TIME1:39,GRANTY OFF,PAUSE OFF,REF9",
        *["COUNT,A(1.4.9)", "NAME,SEALBENCH", "END,CONSTANT", "HTEMP,190.0", "LTEMP,-80.0", "EDIT END"],
    ]
    expected = [*(f"PRGM DATA WRITE,PGM40,{edit}" for edit in edits), "TEMP, S25.0", "PRGM,RUN,RAM:40,STEP1"]
    assert [sent for sent in upload("p300") if b"?" not in sent] == [f"{line}\r\n".encode() for line in expected]


def test_scpi_hold():
    def setpoint(value):
        return [(":UNIT:TEMPERATURE?", "C"), (":SOURCE:CLOOP1:SPOINT?", value)]

    sensor = [(":SOURCE:CLOOP1:PVALUE?", "2.31E+01"), (":SOURCE:CLOOP1:ERROR?", "NONE")]
    wire = lines(
        *[*setpoint("23.0"), *sensor, *setpoint("23.0")],
        (":SOURCE:CLOOP1:SPOINT -35.00", None),
        *[*setpoint("-35.0"), *setpoint("-35.0"), *sensor],
        ends=("\n", "\n"),
    )
    with transcript(wire) as link:
        drive(WatlowF4TScpi, link).hold(-35)


def test_simserv_hold():
    wire = lines(
        *[("11004¶1¶1", "1¶23.1"), ("11002¶1¶1", "1¶23.0"), ("10012¶1", "1¶1"), ("11002¶1¶1", "1¶23.0")],
        *[("11001¶1¶1¶70.0", "1"), ("11002¶1¶1", "1¶70.0"), ("10012¶1", "1¶1"), ("14001¶1¶1¶1", "1")],
        *[("10012¶1", "1¶3"), ("11004¶1¶1", "1¶23.1"), ("11002¶1¶1", "1¶70.0"), ("10012¶1", "1¶7")],
        ("11004¶1¶1", "-8"),
        ends=("\r", "\r\n"),
    )
    assert wire[0][0] == b"11004\xb61\xb61\r"
    with transcript(wire) as link:
        chamber = drive(SimServ, link)
        chamber.hold(70)
        with pytest.raises(Refused, match="could not be read"):
            chamber.read()


def test_eurotherm_hold_without_a_programmer():
    no_programmer = (rtu("01 03 0017 0001"), rtu("01 83 02"))

    def read(setpoint):
        return [
            reading(516, 0),
            reading(0x8002, 0x41B8, 0),
            reading(75, 0),
            no_programmer,
            reading(0x8004, setpoint, 0),
        ]

    wire = [
        *[*read(0x41B8), no_programmer, reading(516, 0), reading(0x8004, 0x41B8, 0)],
        (rtu("01 10 8004 0002 04 C20C 0000"), rtu("01 10 8004 0002")),
        *[reading(516, 0), reading(0x8004, 0xC20C, 0), reading(75, 0), *read(0xC20C)],
    ]
    with transcript(wire) as link:
        drive(Eurotherm, link).hold(-35)


def test_yudian_hold():
    """Replies: -35.0 °C, the live setpoint, output and alarms, the parameter, the sum."""
    decimals = frame("81 81 52 0C 00 00 53 0C")
    run_state = frame("81 81 52 1B 00 00 53 1B")
    setpoint = frame("81 81 52 00 00 00 53 00")
    wire = [
        (decimals, frame("A2FE 0000 0000 0100 A4FE")),
        (run_state, frame("A2FE 0000 0000 0000 A3FE")),
        (frame("81 81 52 15 00 00 53 15"), frame("A2FE 0000 0000 3C14 DF12")),
        *[(setpoint, frame("A2FE 0000 0000 0000 A3FE"))] * 2,
        *[(decimals, frame("A2FE 0000 0000 0100 A4FE"))] * 2,
        (frame("81 81 43 00 BC 02 00 03"), frame("A2FE BC02 0000 BC02 1B04")),
        (setpoint, frame("A2FE BC02 0000 BC02 1B04")),
        (decimals, frame("A2FE BC02 0000 0100 6001")),
        (run_state, frame("A2FE BC02 0000 0000 5F01")),
        (decimals, frame("A2FE BC02 6401 0100 C402")),
        (run_state, frame("A2FE BC02 0000 0000 5F01")),
        (setpoint, frame("A2FE BC02 0000 BC02 1B04")),
    ]
    with transcript(wire) as link:
        drive(Yudian, link).hold(70)
