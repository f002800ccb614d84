"""The side channel by which other programs read a simulated lab's clock, move its specimens and set its faults."""

import json
import socket
import threading
from collections.abc import Callable
from datetime import datetime
from typing import Any

from config.errors import InputError
from simulators.lab import Lab
from simulators.protocols.emulator import ProtocolEmulator
from simulators.wire import LOOPBACK


class ControlEmulator(ProtocolEmulator):
    """Answers a `RemoteLab`, one line of JSON for each request."""

    terminator = b"\n"

    def __init__(
        self, lab: Lab, simulation_id: str, on_change: Callable[[], None], set_fault: Callable[..., str]
    ) -> None:
        self._lab = lab
        self._id = simulation_id
        self._on_change = on_change
        self._set_fault = set_fault

    def answer(self, request: bytes) -> bytes:
        try:
            simulation_id, verb, arguments = json.loads(request)
            # A port left by one simulation can be taken by another.
            reply = {"result": self._do(verb, arguments)} if simulation_id == self._id else {}
        except InputError as error:
            reply = {"refusal": str(error)}
        except (ValueError, TypeError, LookupError):
            reply = {}
        return json.dumps(reply).encode() + b"\n"

    def _do(self, verb: str, arguments: dict[str, Any]) -> object:
        match verb:
            case "now":
                return self._lab.clock.now().isoformat()
            case "read":
                shown, steady_s = self._lab.clock.read()
                return shown.isoformat(), steady_s
            case "fault":
                return self._set_fault(**arguments)
            case "speed":
                return self._lab.clock.speed
            case "place":
                self._lab.place(**arguments)
            case "place_piece":
                self._lab.place_piece(**arguments)
            case "gauge_display":
                return self._lab.gauge_display(**arguments)
            case "room_display":
                return self._lab.room_display()
            case "set_oven":
                self._lab.set_oven(**arguments)
                self._on_change()
            case "add_group":
                self._lab.add_group(**arguments)
                self._on_change()
            case "handle":
                self._lab.handle(**arguments)
                self._on_change()
            case "take_batches":
                self._lab.take_batches(**arguments)
                self._on_change()
            case _:
                raise LookupError(verb)
        return None


class RemoteLab:
    """A lab served by another program: its clock, its specimens and its faults."""

    def __init__(self, port: int, simulation_id: str, unreachable: Callable[[], Exception]) -> None:
        """`unreachable` makes the error that is raised when the lab does not answer."""
        self._unreachable = unreachable
        self._port = port
        self._id = simulation_id
        self._lock = threading.Lock()
        self._socket: socket.socket | None = None
        self._speed: float | None = None  # until the simulator is restarted

    @property
    def speed(self) -> float:
        if self._speed is None:
            self._speed = float(self._call("speed"))
        return self._speed

    def now(self) -> datetime:
        return datetime.fromisoformat(self._call("now"))

    def read(self) -> tuple[datetime, float]:
        """What the PC's clock shows, and steady seconds that its error does not touch."""
        shown, steady_s = self._call("read")
        return datetime.fromisoformat(shown), steady_s

    def set_fault(self, instrument: str, kind: str, value: str | None = None) -> str:
        return str(self._call("fault", instrument=instrument, kind=kind, value=value))

    def add_group(self, table: dict[str, Any]) -> None:
        self._call("add_group", table=table)

    def handle(self, group: str, *, clamped: bool, chamber: str | None) -> None:
        self._call("handle", group=group, clamped=clamped, chamber=chamber)

    def take_batches(self, group: str, last: int, *, clamped: bool) -> None:
        self._call("take_batches", group=group, last=last, clamped=clamped)

    def place(self, specimen: str, quantity: str, point: int) -> None:
        self._call("place", specimen=specimen, quantity=quantity, point=point)

    def place_piece(self, quantity: str, value: float) -> None:
        self._call("place_piece", quantity=quantity, value=value)

    def gauge_display(self, quantity: str) -> float:
        return float(self._call("gauge_display", quantity=quantity))

    def room_display(self) -> tuple[float, float | None]:
        celsius, percent = self._call("room_display")
        return celsius, percent

    def set_oven(self, chamber: str, temperature_c: float, humidity_percent: float | None) -> None:
        self._call("set_oven", chamber=chamber, temperature_c=temperature_c, humidity_percent=humidity_percent)

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = self._speed = None

    def _call(self, verb: str, **arguments: object) -> Any:
        with self._lock:
            try:
                self._socket = self._socket or socket.create_connection((LOOPBACK, self._port), timeout=10)
                self._socket.sendall(json.dumps([self._id, verb, arguments]).encode() + b"\n")
                reply = b""
                while not reply.endswith(b"\n") and (more := self._socket.recv(4096)):
                    reply += more
                answer = json.loads(reply)
                if "refusal" in answer:
                    raise InputError(answer["refusal"])
                return answer["result"]
            except (OSError, ValueError, LookupError) as error:
                self.close()
                raise self._unreachable() from error
