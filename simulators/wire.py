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
    """Serves one emulator to the drivers that connect to it, and applies any queued fault to its replies."""

    def __init__(
        self, emulator: ProtocolEmulator, guard: Callable[[], AbstractContextManager[None]] = nullcontext
    ) -> None:
        self.emulator = emulator
        self._guard = guard
        self.faults: deque[Fault] = deque()  # each spoils one reply
        self.plugged_in = True  # otherwise a new connection is dropped at once, and an open one when it is used
        self._closed = threading.Event()
        self._listeners: dict[socket.socket, threading.Thread] = {}
        self._clients: list[Send] = []
        self._accept_lock = threading.Lock()

    def listen(self, port: int = 0) -> int:
        """Starts listening on a loopback port, and returns the port's number. 0 picks a free one."""
        listener = socket.create_server((LOOPBACK, port))
        listener.setblocking(False)
        self._listeners[listener] = _start(lambda: self._accept(listener))
        return int(listener.getsockname()[1])

    def open_terminal(self) -> str:
        """Opens a pseudo-terminal and returns its name. It acts as a serial port but ignores line settings."""
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals")
        import tty

        ours, theirs = os.openpty()
        tty.setraw(theirs)

        send = partial(os.write, ours)
        self._clients.append(send)

        def serve() -> None:
            self._answer_requests(ours, lambda: os.read(ours, 4096), send)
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
            self._accept_waiting(listener)  # a port that was opened a moment ago must hear it too
        for send in list(self._clients):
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
            self._accept_waiting(listener)

    def _accept_waiting(self, listener: socket.socket) -> None:
        with self._accept_lock, suppress(OSError):  # ends when no connection is waiting
            while True:
                connection, _ = listener.accept()
                self._serve(connection)

    def _serve(self, connection: socket.socket) -> None:
        def serve() -> None:
            with connection:
                self._answer_requests(connection.fileno(), lambda: connection.recv(4096), connection.sendall)

        connection.setblocking(True)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._clients.append(connection.sendall)
        _start(serve)

    def _readable(self, descriptor: int) -> bool:
        """Waits for input and returns True, or returns False once the wire is closed."""
        while not self._closed.is_set():
            if select.select([descriptor], [], [], _POLL_S)[0]:
                return not self._closed.is_set()
        return False

    def _answer_requests(self, descriptor: int, receive: Callable[[], bytes], send: Send) -> None:
        received = b""
        last_received = 0.0
        with suppress(OSError):
            while self.plugged_in and self._readable(descriptor):
                more = receive()
                if not more or not self.plugged_in:
                    break
                # As on a real line, a fragment is forgotten after a silence.
                if time.monotonic() - last_received > 0.5 or len(received) > _MAX_REQUEST_BYTES:
                    received = b""
                received += more
                last_received = time.monotonic()
                while length := self.emulator.request_length(received):
                    request = received[:length]
                    received = received[length:]
                    self._reply_to(request, send)
        self._clients.remove(send)

    def _reply_to(self, request: bytes, send: Send) -> None:
        with self._guard():
            reply = self.emulator.answer(request)
        if reply and self.faults:
            fault = self.faults.popleft()
            fault(reply, send)
        elif reply:
            send(reply)


def _start(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
