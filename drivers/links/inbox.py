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
    return lambda received: 0 if received.endswith(terminator) else 1


def of_length(length: int) -> Framing:
    return lambda received: length - len(received)


class Inbox:
    def __init__(self, port: Transport, address: str) -> None:
        self._port, self._address = port, address
        self.unread = b""
        self.last_heard = time.perf_counter()

    def frame(self, framing: Framing, filler: Filler, wait_s: float) -> bytes | None:
        """The next whole frame, or None if there is none in time. The start of one stays in `unread`."""
        deadline, overdue, length = time.perf_counter() + wait_s, False, 0
        while True:
            missing = framing(self.unread[:length])
            if not missing:
                frame, self.unread, length = self.unread[:length], self.unread[length:], 0
                if not frame or not filler.fullmatch(frame):
                    return frame
            elif length + missing > _MAX_FRAME_BYTES:
                start, self.unread = self.unread[:24], b""
                raise BadReply(Message("drivers.link.endless-reply", address=self._address, start=repr(start)))
            elif length + missing <= len(self.unread):
                length += missing
            elif overdue:
                return None
            else:
                # One last look after the deadline: on a busy computer it may be we who are late.
                overdue = time.perf_counter() >= deadline
                self._hear(wait=not overdue)

    def gather(self, seconds: float) -> bytes:
        """Takes all that is unread, and all that arrives within this time."""
        deadline = time.perf_counter() + seconds
        while len(self.unread) < _MAX_FRAME_BYTES:
            waiting = time.perf_counter() < deadline
            if not self._hear(wait=waiting) and not waiting:
                break
        gathered, self.unread = self.unread, b""
        return gathered

    def discard(self, since: float, quiet_s: float, patience_s: float) -> bytes:
        """Drops all input, until the line has been quiet for `quiet_s`. Gives the last bytes dropped."""
        dropped = b""
        deadline = time.perf_counter() + 2 * quiet_s + patience_s
        if self.unread:
            quiet_s = max(quiet_s, _FRAME_GAP_S)
        while True:
            dropped, self.unread = self.unread or dropped, b""
            waiting = time.perf_counter() - since < quiet_s
            if self._hear(wait=waiting):
                since, quiet_s = self.last_heard, max(quiet_s, _FRAME_GAP_S)
                if since > deadline:
                    raise BadReply(Message("drivers.link.keeps-sending", address=self._address))
            elif not waiting:
                return dropped

    def _hear(self, *, wait: bool) -> bool:
        if more := self._port.read(wait=wait):
            self.unread += more
            self.last_heard = time.perf_counter()
        return bool(more)
