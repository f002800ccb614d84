"""A simulated lab on the wire: its sockets, the bench that describes them, and the file that lets it go on later."""

import json
import uuid
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import cycle
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from config.errors import InputError
from config.examples import toml_key
from config.plan import Plan
from simulators.cables import Cables, Cabling
from simulators.control import ControlEmulator
from simulators.fault_panel import FaultPanel
from simulators.lab import Lab, LabState
from simulators.physics.chamber import ROOM_C
from simulators.protocols.chamber import ChamberEmulator
from simulators.protocols.digimatic import DigimaticEmulator
from simulators.protocols.emulator import ProtocolEmulator
from simulators.protocols.espec import EspecEmulator
from simulators.protocols.mark10 import Mark10Emulator
from simulators.protocols.watlow_f4 import WatlowF4Emulator
from simulators.protocols.watlow_f4t import WatlowF4TTcpEmulator
from simulators.wire import LOOPBACK, Wire

_SERIAL = f'port = "socket://{LOOPBACK}:{{port}}"\npause = "0 s"'
_TCP = f'tcp = "{LOOPBACK}:{{port}}"\npause = "0 s"'
_CYCLERS: list[tuple[type[ChamberEmulator], str]] = [
    (WatlowF4Emulator, f'driver = "watlow-f4"\n{_SERIAL}'),
    (EspecEmulator, f'driver = "espec"\n{_TCP}'),
    (WatlowF4TTcpEmulator, f'driver = "watlow-f4t"\n{_TCP}'),
    (EspecEmulator, f'driver = "espec"\n{_TCP}'),
]


@dataclass
class SavedSimulation:
    lab: LabState
    id: str = field(default_factory=lambda: uuid.uuid4().hex[:12])
    ports: dict[str, int] = field(default_factory=dict)
    cabling: Cabling = field(default_factory=Cabling)
    clock_error: timedelta = timedelta()

    @classmethod
    def new(cls, plan: Plan, seed: int) -> "SavedSimulation":
        return cls(LabState.new(plan, seed, datetime.now(UTC).replace(microsecond=0)))

    @classmethod
    def load(cls, path: Path) -> "SavedSimulation":
        try:
            return _JSON.validate_json(path.read_bytes())
        except (OSError, ValidationError):
            raise InputError(f"{path}: is missing or damaged, so it cannot go on. Simulate in a new folder.") from None


_JSON = TypeAdapter(SavedSimulation)


class Simulation:
    """Serves from its making until `close`."""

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
        text += f'log_every = "{60 if not speed else 1 if speed <= 600 else 10} min"\n'
        text += f"database = {json.dumps(database)}\n" if database else ""
        control = ControlEmulator(self.lab, self._saved.id, self.save, self.set_fault)
        text += self._serve("simulation", control, f'port = {{port}}\nid = "{self._saved.id}"')
        controllers = cycle(_CYCLERS if plan.groups[0].cycle else _CYCLERS[:1])
        for place, (name, groups) in enumerate(plan.queues.items()):
            front_kind, keys = next(controllers)
            lowest_c = min(-70, *(group.cycle.low_c if group.cycle else group.high_c for group in groups))
            highest_c = max(180, *(group.high_c for group in groups))
            emulator = front_kind(self.lab.state.chambers[name], (lowest_c, highest_c))
            if isinstance(emulator, WatlowF4Emulator | WatlowF4TTcpEmulator):
                emulator.serial_number += place
            text += self._serve(
                f"chambers.{toml_key(name)}",
                emulator,
                f'{keys}\nmin_temperature = "{lowest_c:g} °C"\nmax_temperature = "{highest_c:g} °C"\n'
                f'standby = "{ROOM_C:g} °C"',
            )
        for specimen, cell in self.lab.load_cells.items():
            text += self._serve(f"load_cells.{toml_key(specimen)}", Mark10Emulator(cell), f'driver = "mark-10"\n{_TCP}')
        if "thickness" in plan.points:
            keys = f'driver = "digimatic"\n{_SERIAL}\nunit = "mm"\ncheck_zero = true'
            text += self._serve("gauges.thickness", DigimaticEmulator(self.lab.gauges["thickness"]), keys)
        if "force" in plan.points and not plan.rig:
            keys = f'driver = "mark-10"\nvisa = "TCPIP::{LOOPBACK}::{{port}}::SOCKET"\nseries = 5'
            text += self._serve("gauges.force", Mark10Emulator(self.lab.gauges["force"]), keys)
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
