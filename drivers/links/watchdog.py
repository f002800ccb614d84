"""Runs a port's calls in a thread with a time limit, since with some USB adapters on Windows they never return."""

import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar, cast

from drivers.errors import LinkDown
from drivers.links.transport import Connect, Line, Transport
from drivers.messages import Message

Result = TypeVar("Result")

_GRACE_S = 4.0  # beyond a call's own timeout; a Bluetooth port takes seconds to open
_MAX_STUCK_THREADS = 3


class Watchdog:
    """Opens ports like `connect`, but a call that overruns is abandoned with its thread and its port."""

    def __init__(self, connect: Connect, grace_s: float = _GRACE_S) -> None:
        self._connect = connect
        self._grace_s = grace_s
        self._stuck: list[threading.Thread] = []

    def __call__(self, address: str, line: Line) -> Transport:
        self._stuck[:] = [thread for thread in self._stuck if thread.is_alive()]
        if len(self._stuck) >= _MAX_STUCK_THREADS:  # or months of retries would use up the threads
            raise _hung(address)
        return _WatchedPort(lambda: self._connect(address, line), address, line.timeout_s + self._grace_s, self._stuck)


def _hung(address: str) -> LinkDown:
    return LinkDown(Message("drivers.port.hung", address=address))


class _WatchedPort:
    """Passes each call to a port in that port's own thread, and gives up on one that overruns."""

    def __init__(
        self, open_port: Callable[[], Transport], address: str, limit_s: float, stuck: list[threading.Thread]
    ) -> None:
        self._address = address
        self._limit_s = limit_s
        self._stuck = stuck
        self._calls: SimpleQueue[Callable[[Transport], object] | None] = SimpleQueue()
        self._outcomes: SimpleQueue[Any] = SimpleQueue()
        self._ended = False
        # A daemon, since the standard pools wait for their threads when the program exits.
        self._thread = threading.Thread(target=self._work, args=[open_port], name=f"port {address}", daemon=True)
        self._thread.start()
        self._outcome()

    def write(self, data: bytes) -> None:
        self._call(lambda port: port.write(data))

    def read(self, *, wait: bool) -> bytes:
        return self._call(lambda port: port.read(wait=wait))

    def set_dtr(self, on: bool) -> None:
        self._call(lambda port: port.set_dtr(on))

    def close(self) -> None:
        if not self._ended:
            self._end(wait_s=self._limit_s)

    def _call(self, call: Callable[[Transport], Result]) -> Result:
        if self._ended:
            raise _hung(self._address)
        self._calls.put(call)
        return cast(Result, self._outcome())

    def _outcome(self) -> object:
        try:
            outcome = self._outcomes.get(timeout=self._limit_s)
        except BaseException as error:  # Ctrl-C too: this call's outcome must not be taken for the next one's
            self._end(wait_s=0)
            if isinstance(error, Empty):
                raise _hung(self._address) from None
            raise
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _end(self, wait_s: float) -> None:
        self._ended = True
        self._calls.put(None)
        self._thread.join(wait_s)
        if self._thread.is_alive():
            self._stuck.append(self._thread)

    def _work(self, open_port: Callable[[], Transport]) -> None:
        try:
            port = open_port()
        except Exception as error:
            self._outcomes.put(error)
            return
        self._outcomes.put(None)
        while call := self._calls.get():
            try:
                self._outcomes.put(call(port))
            except Exception as error:
                self._outcomes.put(error)
        with suppress(OSError):
            port.close()
