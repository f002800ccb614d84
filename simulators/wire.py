"""A simulated instrument's cable: a loopback socket or a pseudo-terminal, with faults that can be switched on."""

import os
import select
import socket
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial

from simulators.protocols.emulator import ProtocolEmulator

LOOPBACK = "127.0.0.1"

Send = Callable[[bytes], object]
Fault = Callable[[bytes, Send], object]
"""Takes a reply and delivers it in some wrong way."""

_POLL_S = 0.05
_MAX_REQUEST_BYTES = 4096


class Wire:
    def __init__(
        self, emulator: ProtocolEmulator, guard: Callable[[], AbstractContextManager[None]] = nullcontext
    ) -> None:
        self.emulator = emulator
        self._guard = guard
        self.faults: deque[Fault] = deque()  # each spoils one reply
        self.plugged_in = True  # otherwise a new connection is dropped at once, and an open one when it is used
        self._closed = threading.Event()
        self._listeners: dict[socket.socket, threading.Thread] = {}
        self._peers: list[Send] = []
        self._admitting = threading.Lock()

    def listen(self, port: int = 0) -> int:
        listener = socket.create_server((LOOPBACK, port))
        listener.setblocking(False)
        self._listeners[listener] = _start(lambda: self._accept(listener))
        return int(listener.getsockname()[1])

    def open_terminal(self) -> str:
        """The name of a pseudo-terminal, which behaves as a serial port but ignores line settings."""
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals")
        import tty

        ours, theirs = os.openpty()
        tty.setraw(theirs)

        send = partial(os.write, ours)
        self._peers.append(send)

        def serve() -> None:
            self._converse(ours, lambda: os.read(ours, 4096), send)
            os.close(ours)
            os.close(theirs)

        _start(serve)
        return os.ttyname(theirs)

    def press(self, frame: bytes | None = None) -> None:
        """Sends the frame of the instrument's button, or any other, unasked. With no port open it is lost."""
        if not self.plugged_in:
            return
        if frame is None:
            with self._guard():
                frame = self.emulator.press()
        for listener in self._listeners:
            self._admit(listener)  # a port that was opened a moment ago must hear it too
        for send in list(self._peers):
            with suppress(OSError):
                send(frame)

    def close(self) -> None:
        self._closed.set()
        while self._listeners:
            listener, thread = self._listeners.popitem()
            with suppress(OSError):
                socket.create_connection(listener.getsockname(), timeout=1).close()  # wakes its thread
            thread.join()
            listener.close()

    def _accept(self, listener: socket.socket) -> None:
        while self._readable(listener.fileno()):
            self._admit(listener)

    def _admit(self, listener: socket.socket) -> None:
        with self._admitting, suppress(OSError):  # ends when no connection is waiting
            while True:
                self._serve(listener.accept()[0])

    def _serve(self, connection: socket.socket) -> None:
        def serve() -> None:
            with connection:
                self._converse(connection.fileno(), lambda: connection.recv(4096), connection.sendall)

        connection.setblocking(True)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peers.append(connection.sendall)
        _start(serve)

    def _readable(self, descriptor: int) -> bool:
        """Waits for input. False once the wire is closed."""
        while not self._closed.is_set():
            if select.select([descriptor], [], [], _POLL_S)[0]:
                return not self._closed.is_set()
        return False

    def _converse(self, descriptor: int, receive: Callable[[], bytes], send: Send) -> None:
        received = b""
        last_heard = 0.0
        with suppress(OSError):
            while self.plugged_in and self._readable(descriptor) and (more := receive()) and self.plugged_in:
                # As on a real line, a fragment is forgotten after a silence.
                stale = time.monotonic() - last_heard > 0.5 or len(received) > _MAX_REQUEST_BYTES
                received = (b"" if stale else received) + more
                last_heard = time.monotonic()
                while length := self.emulator.request_length(received):
                    request = received[:length]
                    received = received[length:]
                    self._reply_to(request, send)
        self._peers.remove(send)

    def _reply_to(self, request: bytes, send: Send) -> None:
        with self._guard():
            reply = self.emulator.answer(request)
        if reply and self.faults:
            self.faults.popleft()(reply, send)
        elif reply:
            send(reply)


def _start(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
