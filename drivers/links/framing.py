"""The bytes that arrive on an open port, cut into frames."""

import re
import time
from collections.abc import Callable

from drivers.errors import BadReply
from drivers.links.transport import Transport
from drivers.messages import Message

Framing = Callable[[bytes], int]
"""Given the bytes so far, the least number still missing from the frame; 0 once it is whole."""

Filler = re.Pattern[bytes]
"""Matches what an instrument sends besides its replies: echoes, empty lines, a greeting."""

NO_FILLER: Filler = re.compile(b"")

_MAX_FRAME_BYTES = 1024
_FRAME_GAP_S = 0.05  # long enough for the rest of a frame that has begun


def ended_by(terminator: bytes) -> Framing:
    """Returns the framing of a reply that ends with this terminator."""
    return lambda received: 0 if received.endswith(terminator) else 1


def of_length(length: int) -> Framing:
    """Returns the framing of a reply that has this many bytes."""
    return lambda received: length - len(received)


class ReceiveBuffer:
    """Collects the bytes from one open port, and cuts them into frames."""

    def __init__(self, port: Transport, address: str) -> None:
        self._port = port
        self._address = address
        self.unread = b""
        self.last_received = time.perf_counter()

    def frame(self, framing: Framing, filler: Filler, wait_s: float) -> bytes | None:
        """Returns the next whole frame, or None if there is none in time. The start of one stays in `unread`."""
        deadline = time.perf_counter() + wait_s
        overdue = False
        length = 0
        while True:
            missing = framing(self.unread[:length])
            if not missing:
                frame = self._take(length)
                length = 0
                if not frame or not filler.fullmatch(frame):
                    return frame
            elif length + missing > _MAX_FRAME_BYTES:
                start = self.take_all()[:24]
                raise BadReply(Message("drivers.link.endless-reply", address=self._address, start=repr(start)))
            elif length + missing <= len(self.unread):
                length += missing
            elif overdue:
                return None
            else:
                # One last read after the deadline: on a busy computer it may be we who are late.
                overdue = time.perf_counter() >= deadline
                self._read_port(wait=not overdue)

    def gather(self, seconds: float) -> bytes:
        """Takes all that is unread, and all that arrives within this time."""
        deadline = time.perf_counter() + seconds
        while len(self.unread) < _MAX_FRAME_BYTES:
            waiting = time.perf_counter() < deadline
            received = self._read_port(wait=waiting)
            if not received and not waiting:
                break
        return self.take_all()

    def take_all(self) -> bytes:
        """Removes and returns what is unread, without reading the port."""
        return self._take(len(self.unread))

    def discard(self, since: float, quiet_s: float, timeout_s: float) -> bytes:
        """Drops all input, until the line has been quiet for `quiet_s`. Gives the last bytes dropped."""
        dropped = b""
        deadline = time.perf_counter() + 2 * quiet_s + timeout_s
        if self.unread:
            quiet_s = max(quiet_s, _FRAME_GAP_S)
        while True:
            if self.unread:
                dropped = self.take_all()
            waiting = time.perf_counter() - since < quiet_s
            received = self._read_port(wait=waiting)
            if received:
                since = self.last_received
                quiet_s = max(quiet_s, _FRAME_GAP_S)
                if since > deadline:
                    raise BadReply(Message("drivers.link.keeps-sending", address=self._address))
            elif not waiting:
                return dropped

    def _take(self, length: int) -> bytes:
        taken = self.unread[:length]
        self.unread = self.unread[length:]
        return taken

    def _read_port(self, *, wait: bool) -> bool:
        """Adds what the port has to `unread`, and returns whether there was anything."""
        if more := self._port.read(wait=wait):
            self.unread += more
            self.last_received = time.perf_counter()
        return bool(more)
