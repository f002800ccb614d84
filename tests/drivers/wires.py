"""Links for tests: to a script of exact bytes, or to a simulated instrument by every route."""

import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

from drivers.links.link import Link
from drivers.links.routes import link_to
from drivers.links.transport import Line
from simulators.protocols.emulator import ProtocolEmulator
from simulators.wire import LOOPBACK, Wire

# Patient, so that a busy machine does not look like silence. Tests of silence use a transcript or a shorter timeout.
PATIENT = Line(timeout_s=5.0, skip_pauses=True, latency_s=0.0)
INSTANT = replace(PATIENT, timeout_s=0.002)

needs_terminals = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
SERIAL_ROUTES = ["socket", pytest.param("pty", marks=needs_terminals), pytest.param("visa-pty", marks=needs_terminals)]
NETWORK_ROUTES = ["tcp", "visa-socket"]  # on these, `link.networked` is true
ROUTES = [*SERIAL_ROUTES, *NETWORK_ROUTES]

DTR_OFF = b"<DTR off>"
DTR_ON = b"<DTR on>"


class Clock:
    def __init__(self) -> None:
        self.now = 1000.0

    def perf_counter(self) -> float:
        return self.now

    def sleep(self, seconds: float) -> None:
        self.now += seconds


@contextmanager
def stopped_clock() -> Iterator[Clock]:
    """Links and scripts wait on a clock that only their own waits move, so no timeout takes real time."""
    clock = Clock()
    with pytest.MonkeyPatch.context() as patch:
        for module in ("drivers.links.link", "drivers.links.framing", __name__):
            patch.setattr(f"{module}.time", clock)
        yield clock


class Script:
    """A port that expects these requests in this order. A reply of None is silence."""

    def __init__(self, lines: Iterable[tuple[bytes, bytes | None]] = ()) -> None:
        self.lines = deque(lines)
        self.arriving = b""

    def write(self, data: bytes) -> None:
        assert self.lines, f"{data!r} was sent after the transcript's end"
        expected, reply = self.lines.popleft()
        assert data == expected, f"{data!r} was sent in place of {expected!r}"
        self.arriving += reply or b""

    def read(self, *, wait: bool) -> bytes:
        if wait and not self.arriving:
            time.sleep(0.001)
        data = self.arriving
        self.arriving = b""
        return data

    def set_dtr(self, on: bool) -> None:
        self.write(DTR_ON if on else DTR_OFF)

    def close(self) -> None:
        self.arriving = b""


@contextmanager
def transcript(
    lines: Iterable[tuple[bytes, bytes | None]] | Script, *, networked: bool = False, line: Line = INSTANT
) -> Iterator[Link]:
    """Fails on a request that differs by one byte, and on lines left unused."""
    script = lines if isinstance(lines, Script) else Script(lines)
    yield Link("COM9", line, lambda address, line: script, networked=networked)
    assert not script.lines, f"never sent: {[sent for sent, _ in script.lines]}"


@contextmanager
def served(instrument: ProtocolEmulator | Wire, route: str = "socket", line: Line = PATIENT) -> Iterator[Link]:
    """A link to a simulated instrument. Pass a Wire to keep hold of its faults; it is closed at the end."""
    wire = instrument if isinstance(instrument, Wire) else Wire(instrument)
    with closing(wire):
        match route:
            case "socket":
                link = link_to("port", f"socket://{LOOPBACK}:{wire.listen()}", line)
            case "tcp":
                link = link_to("tcp", f"{LOOPBACK}:{wire.listen()}", line)
            case "visa-socket":
                link = link_to("visa", f"TCPIP::{LOOPBACK}::{wire.listen()}::SOCKET", line)
            case "pty":
                link = link_to("port", wire.open_terminal(), line)
            case "visa-pty":
                link = link_to("visa", f"ASRL{wire.open_terminal()}::INSTR", line)
            case _:
                raise ValueError(route)
        with closing(link):
            yield link
