"""A simulated lab on the wire: its sockets, the bench that describes them, and the file that lets it go on later."""

import json
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import cycle
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from config.errors import InputError
from config.examples import toml_key
from config.plan import Plan
from config.properties import FORCE, OTHER_GAUGE, THICKNESS
from simulators.cables import Cables, Cabling
from simulators.control import ControlEmulator
from simulators.fault_panel import FaultPanel
from simulators.lab import Lab, LabState
from simulators.physics.chamber import ROOM_C
from simulators.physics.gauge import GaugeModel
from simulators.protocols.chamber import ChamberEmulator
from simulators.protocols.digimatic import DigimaticEmulator
from simulators.protocols.emulator import ProtocolEmulator
from simulators.protocols.espec import EspecEmulator
from simulators.protocols.mark10 import Mark10Emulator
from simulators.protocols.plain_text import PlainTextEmulator
from simulators.protocols.watlow_f4 import WatlowF4Emulator
from simulators.protocols.watlow_f4t import WatlowF4TTcpEmulator
from simulators.wire import LOOPBACK, Wire

_SERIAL = f'port = "socket://{LOOPBACK}:{{port}}"\npause = "0 s"'
_TCP = f'tcp = "{LOOPBACK}:{{port}}"\npause = "0 s"'
_MANUAL = 'driver = "manual"'
_F4 = WatlowF4Emulator, f'driver = "watlow-f4"\n{_SERIAL}'
_ESPEC = EspecEmulator, f'driver = "espec"\n{_TCP}'
_F4T = WatlowF4TTcpEmulator, f'driver = "watlow-f4t"\n{_TCP}'
_CYCLERS: list[tuple[type[ChamberEmulator], str]] = [_F4, _ESPEC, _F4T, _ESPEC]
_GAUGES: dict[str, tuple[Callable[[GaugeModel], ProtocolEmulator], str]] = {
    THICKNESS: (DigimaticEmulator, f'driver = "digimatic"\n{_SERIAL}\nunit = "mm"\ncheck_zero = true'),
    FORCE: (Mark10Emulator, f'driver = "mark-10"\nvisa = "TCPIP::{LOOPBACK}::{{port}}::SOCKET"\nseries = 5'),
}
_TEXT = f'driver = "generic-text"\n{_TCP}\nrequest = "?\\r"\nreply = "{{{{value}}}}"\nterminator = "\\r\\n"'
_PLAIN_TEXT = {
    THICKNESS: f'{_TEXT}\nunit = "mm"',
    FORCE: f'{_TEXT}\nunit = "N"\ncompression = "positive"',
    OTHER_GAUGE: _TEXT,
}


@dataclass
class SavedSimulation:
    """What `simulation.json` holds."""

    lab: LabState
    id: str = field(default_factory=lambda: uuid.uuid4().hex[:12])
    ports: dict[str, int] = field(default_factory=dict)
    cabling: Cabling = field(default_factory=Cabling)
    clock_error: timedelta = timedelta()
    manual: bool = False  # no instrument has a cable
    log_every_min: int | None = None  # unless it goes by the speed

    @classmethod
    def new(cls, plan: Plan, seed: int, *, manual: bool = False) -> "SavedSimulation":
        return cls(LabState.new(plan, seed, datetime.now(UTC).replace(microsecond=0)), manual=manual)

    @classmethod
    def load(cls, path: Path) -> "SavedSimulation":
        try:
            return _JSON.validate_json(path.read_bytes())
        except (OSError, ValidationError):
            raise InputError(f"{path}: is missing or damaged, so it cannot go on. Simulate in a new folder.") from None


_JSON = TypeAdapter(SavedSimulation)


class Simulation:
    """Serves a simulated lab's instruments on loopback sockets, from its making until `close`."""

    def __init__(
        self, plan: Plan, saved: SavedSimulation, path: Path, speed: float, database: str | None = None
    ) -> None:
        self.lab = Lab(plan, saved.lab, speed)
        self.wires: dict[str, Wire] = {}  # by the instrument's heading in the bench
        self._saved = saved
        self._path = path
        self.lab.clock.error = saved.clock_error
        with self.lab.present():  # nothing is answered before the saved faults are back
            self.bench_text = self._serve_bench(plan, database)
            self._panel = FaultPanel(self.lab, Cables(self.wires, saved.cabling))
        self.save()

    def set_fault(self, instrument: str, kind: str, value: str | None = None) -> str:
        """Switches a fault on, or with "none" off, and says what now happens. Bad input raises InputError."""
        with self.lab.present():
            outcome = self._panel.set_fault(instrument, kind, value)
            self.save()
        return outcome

    def save(self) -> None:
        with self.lab.present():
            self._saved.clock_error = self.lab.clock.error
            draft = self._path.with_suffix(".part")
            draft.write_bytes(_JSON.dump_json(self._saved, indent=1))
            draft.replace(self._path)

    def close(self) -> None:
        for wire in self.wires.values():
            wire.close()
        self.save()

    def _serve_bench(self, plan: Plan, database: str | None) -> str:
        text = "# Written by `sealbench simulate`. Every instrument here is simulated.\nformat = 1\n"
        # A faster clock could not keep up a closer log.
        speed = self.lab.clock.speed
        text += f'log_every = "{self._saved.log_every_min or (60 if not speed else 1 if speed <= 600 else 10)} min"\n'
        text += f"database = {json.dumps(database)}\n" if database else ""
        control = ControlEmulator(self.lab, self._saved.id, self.save, self.set_fault)
        text += self._serve("simulation", control, f'port = {{port}}\nid = "{self._saved.id}"')
        return text + self._serve_chambers(plan) + self._serve_gauges(plan)

    def _serve_chambers(self, plan: Plan) -> str:
        text = ""
        controllers = cycle(_CYCLERS if plan.cycles else [_ESPEC if plan.is_humid else _F4])
        for place, (name, groups) in enumerate(plan.queues.items()):
            emulator_class, keys = next(controllers)
            lowest_c = min(-70, *(group.cycle.low_c if group.cycle else group.high_c for group in groups))
            highest_c = max(180, *(group.high_c for group in groups))
            heading = f"chambers.{toml_key(name)}"
            if self._saved.manual:
                text += f"\n[{heading}]\n{_MANUAL}\n"
            else:
                emulator = emulator_class(self.lab.state.chambers[name], (lowest_c, highest_c))
                if isinstance(emulator, WatlowF4Emulator | WatlowF4TTcpEmulator):
                    emulator.serial_number += place
                text += self._serve(heading, emulator, keys)
            text += f'min_temperature = "{lowest_c:g} °C"\nmax_temperature = "{highest_c:g} °C"\n'
            text += f'standby = "{ROOM_C:g} °C"\n'
        return text

    def _serve_gauges(self, plan: Plan) -> str:
        text = ""
        for specimen, cell in self.lab.load_cells.items():
            text += self._serve(f"load_cells.{toml_key(specimen)}", Mark10Emulator(cell), f'driver = "mark-10"\n{_TCP}')
        for name, measured in {} if plan.rig else plan.properties.items():
            heading = f"gauges.{toml_key(name)}"
            if measured.gauge != name:
                continue
            if self._saved.manual:
                text += f"\n[{heading}]\n{_MANUAL}\n"
            else:
                emulator_class, keys = _GAUGES.get(name) or (PlainTextEmulator, _PLAIN_TEXT[measured.gauge_kind])
                text += self._serve(heading, emulator_class(self.lab.gauges[name]), keys)
        return text

    def _serve(self, heading: str, emulator: ProtocolEmulator, keys: str) -> str:
        """Starts one instrument, and gives its table for the bench."""
        wire = self.wires[heading] = Wire(emulator, self.lab.present)
        try:
            # The same port as last time lets a runner that is still up carry on.
            port = wire.listen(self._saved.ports.get(heading, 0))
        except OSError:
            port = wire.listen()
        self._saved.ports[heading] = port
        return f"\n[{heading}]\n{keys.format(port=port)}\n"
