"""Each driver joined to its simulator in one thread, by a port that can lose and spoil what passes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from drivers.chambers.espec import Espec
from drivers.chambers.eurotherm import Eurotherm
from drivers.chambers.simserv import SimServ
from drivers.chambers.watlow_f4 import WatlowF4
from drivers.chambers.watlow_f4t import WatlowF4T
from drivers.chambers.watlow_f4t_scpi import WatlowF4TScpi
from drivers.chambers.yudian import Yudian
from drivers.cycling import OUR_NAME, Profile, compile_cycle
from drivers.links.link import Link
from simulators.physics.chamber import ChamberModel
from simulators.physics.programmer import Step, StoredProfile
from simulators.protocols.espec import EspecEmulator, EspecScp220Emulator
from simulators.protocols.eurotherm import Eurotherm3200Emulator, EurothermEmulator
from simulators.protocols.modbus import with_crc
from simulators.protocols.simserv import SimServEmulator
from simulators.protocols.watlow_f4 import WatlowF4Emulator
from simulators.protocols.watlow_f4t import WatlowF4TEmulator, WatlowF4TTcpEmulator
from simulators.protocols.watlow_f4t_scpi import WatlowF4TScpiEmulator
from simulators.protocols.yudian import YudianEmulator
from tests.drivers.wires import INSTANT, Script

PAIRS = {
    "f4": (WatlowF4, WatlowF4Emulator, {"run_event": 1}),
    "f4t-rtu": (WatlowF4T, WatlowF4TEmulator, {"run_event": 1, "framing": "rtu"}),
    "f4t-tcp": (WatlowF4T, WatlowF4TTcpEmulator, {"framing": "tcp"}),
    "p300": (Espec, EspecEmulator, {}),
    "scp-220": (Espec, EspecScp220Emulator, {"model": "scp-220"}),
    "f4t-scpi": (WatlowF4TScpi, WatlowF4TScpiEmulator, {"run_event": 1}),
    "simserv": (SimServ, SimServEmulator, {}),
    "2400": (Eurotherm, EurothermEmulator, {}),
    "3200": (Eurotherm, Eurotherm3200Emulator, {}),
    "yudian": (Yudian, YudianEmulator, {}),
}
CYCLERS = list(PAIRS)[:5]

NO_WAITING = replace(INSTANT, timeout_s=0)  # a reply is there at once, or never

HOUR = 3600
FOUR_HOURS = compile_cycle(-35, 70, 5, 99 * 60, 4 * HOUR, tick_s=60)


def cycles(count, segments=FOUR_HOURS):
    return Profile(segments, count, park_c=25)


def foreign_profile(name="BURN IN"):
    return StoredProfile(name, [Step("ramp", 150.0, 600), Step("hold", 150.0, 9 * HOUR), Step("end")])


def drive(kind, link, **options):
    driver = kind(link, kind.Options(**options), min_c=-60, max_c=160)
    driver.confirm_timeout_s = 0  # a simulator acts at once or never
    return driver


def rtu(text):
    return with_crc(bytes.fromhex(text))


@dataclass
class Port(Script):
    emulator: object
    exchange: Callable[[int, bytes], bytes] | None = None  # given the request's number, in place of the emulator
    requests: list[bytes] = field(default_factory=list)
    arriving: bytes = b""

    def write(self, data):
        number = len(self.requests)
        self.requests.append(data)
        assert self.emulator.request_length(data) == len(data)
        self.arriving += self.exchange(number, data) if self.exchange else self.emulator.answer(data)


class Rig:
    """A chamber driver joined to its simulator. Keywords set attributes of the simulator."""

    def __init__(self, name, chamber=None, **switches):
        self.kind, emulator_type, options = PAIRS[name]
        self.options = dict(options)
        self.chamber = chamber or ChamberModel(lag_s=20, max_ramp_k_per_min=20)
        self.emulator = emulator_type(self.chamber, (-70, 180))
        for key, value in {"run_event": options.get("run_event"), **switches}.items():
            assert hasattr(self.emulator, key)
            setattr(self.emulator, key, value)
        self.restart()

    def restart(self):
        self.port = Port(self.emulator)
        self.driver = self.driver_on(Link("COM9", NO_WAITING, lambda address, line: self.port))

    def driver_on(self, link):
        return drive(self.kind, link, **self.options)

    def wait(self, seconds):
        return list(self.chamber.advance(seconds))

    @property
    def heating(self):
        return self.chamber.switched_on and self.chamber.controlling

    @property
    def ours(self):
        return {slot: profile for slot, profile in self.chamber.profiles.items() if profile.name == OUR_NAME}

    def spoil(self, first, spoil, count=1):
        """From the request with this number on, `spoil(request)` gives what comes back."""
        self.port.requests.clear()
        self.port.exchange = lambda n, request: (spoil if first <= n < first + count else self.emulator.answer)(request)

    def lose_request(self, request):
        return b""

    def lose_reply(self, request):
        self.emulator.answer(request)
        return b""
