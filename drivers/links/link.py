"""One exchange at a time with an instrument, each reply matched to its own request.

Times are by `perf_counter`: on Windows `monotonic` moves in steps of 16 ms, which can swallow a whole pause.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from typing import TypeVar

from drivers.errors import BadReply, LinkDown, NoReply, Refused
from drivers.links.framing import NO_FILLER, Filler, Framing, ReceiveBuffer, ended_by, of_length
from drivers.links.transport import Connect, Line, Transport
from drivers.messages import Message, detail_of

__all__ = ["DtrPulse", "Framing", "Link", "ended_by", "of_length"]

Result = TypeVar("Result")

_FIRST_BACK_OFF_S = 0.02
_SILENCES_BEFORE_REOPENING = 3  # a dead adapter or a half-open connection reports no error
_LATEST_REPLY_TIMEOUTS = 5  # a reply that has not come by then is taken as lost
_SLOWEST_STREAM_S = 0.6  # a Mark-10 can be set to send two readings a second


@dataclass(frozen=True)
class DtrPulse:
    """A request made by taking DTR away for a moment."""

    seconds: float


@dataclass
class _Opening:
    """The state of a port from its opening to its closing."""

    port: Transport
    buffer: ReceiveBuffer
    silences: int = 0
    stream_ruled_out: bool = False


class Link:
    """The connection to an instrument, over which one exchange runs at a time.

    It opens its port when first needed, and a fresh one after any I/O error.
    """

    def __init__(self, address: str, line: Line, connect: Connect, *, networked: bool = False) -> None:
        self.address = address
        self.line = line
        self.networked = networked  # to the instrument's own Ethernet port, where some speak another framing
        self.after_discard: Callable[[], object] = lambda: None  # for a gauge on which a press leaves a trace
        self.openings = 0  # after each, another instrument may be at the far end
        self._connect = connect
        self._lock = threading.RLock()
        self._opening: _Opening | None = None
        self._last_exchange = -math.inf
        self._free_at = -math.inf
        self._back_off_s = 0.0
        self._unanswered_since: float | None = None
        self._quiet_needed_s = 0.0

    def exclusive(self) -> AbstractContextManager[object]:
        """Holds the line over several exchanges."""
        return self._lock

    def ask(
        self,
        request: bytes | DtrPulse,
        framing: Framing,
        parse: Callable[[bytes], Result],
        *,
        tries: int = 1,
        pause_after_s: float = 0.0,
        filler: Filler = NO_FILLER,
        alone: bool = False,
    ) -> Result:
        """Sends `request` and parses the reply. Only a request that is safe to repeat may have several tries.

        `alone` refuses a reply that is followed by more than filler: it may have been a stray frame, or part of one.
        """

        def once() -> Result:
            longest_s = _LATEST_REPLY_TIMEOUTS * self.line.timeout_s
            with self._exchange(pause_after_s) as opening:
                # These stand unless a good reply arrives: even after a stray frame, the true one may be on its way.
                earlier = self._unanswered_since if time.perf_counter() - self._last_exchange < longest_s else None
                self._unanswered_since = earlier or time.perf_counter()
                self._quiet_needed_s = self.line.timeout_s
                _send_request(opening.port, request)
                reply = self._receive(opening, framing, filler)
                if alone:
                    self._refuse_extra_output(opening, filler, self.line.latency_s)
            try:
                result = parse(reply)
            except Refused:
                self._unanswered_since = earlier  # an error frame is an answer
                raise
            # If this answered an earlier request, the answer to ours will be as late as it was.
            lateness_s = time.perf_counter() - earlier if earlier else 0.0
            self._unanswered_since = None
            self._quiet_needed_s = min(1.5 * lateness_s, longest_s)
            return result

        with self._lock:
            for _ in range(tries - 1):
                with suppress(LinkDown, NoReply, BadReply):
                    return once()
            return once()

    def send(self, request: bytes, *, pause_after_s: float = 0.0) -> None:
        """Sends, once, a request that has no reply."""
        with self._lock, self._exchange(pause_after_s) as opening:
            opening.port.write(request)

    def listen(self, wait_s: float, framing: Framing, filler: Filler = NO_FILLER) -> bytes | None:
        """Returns a frame that the instrument sent by itself, or None. Part of a frame is kept for the next call."""
        with self._lock, self._port() as opening:
            if self._quiet_needed_s:  # the late answer to a request must not pass for a press
                self._discard(opening)
                self._quiet_needed_s = 0.0
            buffer = opening.buffer
            try:
                frame = buffer.frame(framing, filler, wait_s)
                if frame is not None:
                    # A stream looks like presses. The first frame is watched for long enough to tell them apart.
                    ruled_out = opening.stream_ruled_out
                    opening.stream_ruled_out = False
                    watch_s = self.line.latency_s if ruled_out else min(_SLOWEST_STREAM_S, self.line.timeout_s)
                    self._refuse_extra_output(opening, filler, watch_s)
                    opening.stream_ruled_out = True
                elif time.perf_counter() - buffer.last_received > self.line.timeout_s:
                    fragment = buffer.take_all()
                    if fragment and not filler.fullmatch(fragment):
                        raise NoReply(
                            Message("drivers.link.partial-press", address=self.address, fragment=repr(fragment[:24]))
                        )
            except (NoReply, BadReply):
                # The rest of a partial frame could pass for a whole one.
                self._last_exchange = time.perf_counter()
                self._quiet_needed_s = self.line.timeout_s / 4
                raise
            return frame

    def discard_input(self) -> None:
        """Forgets whatever has been sent so far, so that an earlier press does not answer a new question."""
        with self._lock:
            with self._port() as opening:
                dropped = self._discard(opening)
                if dropped and not dropped.endswith((b"\r", b"\n")):  # its tail could pass for a whole frame
                    opening.buffer.discard(time.perf_counter(), self.line.timeout_s / 2, self.line.timeout_s)
            self._quiet_needed_s = 0.0
            self.after_discard()

    def close(self) -> None:
        with self._lock:
            opening = self._opening
            self._opening = None
            if opening:
                with suppress(OSError, LinkDown):
                    opening.port.close()

    @contextmanager
    def _exchange(self, pause_after_s: float) -> Iterator[_Opening]:
        self._wait_until_free()
        try:
            with self._port() as opening:
                self._discard(opening)
                yield opening
        finally:
            self._last_exchange = time.perf_counter()
            if not self.line.skip_pauses:
                self._free_at = max(self._free_at, self._last_exchange + max(self.line.pause_s, pause_after_s))

    @contextmanager
    def _port(self) -> Iterator[_Opening]:
        try:
            opening = self._opening
            if opening is None:
                opening = self._open()
            yield opening
        except (OSError, LinkDown) as error:
            self.close()  # an open handle keeps a replugged adapter from getting its old name back
            # Never longer than a timeout, so that a dead port holds up its caller no more than a silent one.
            self._back_off_s = min(max(2 * self._back_off_s, _FIRST_BACK_OFF_S), self.line.timeout_s)
            if not self.line.skip_pauses:
                self._free_at = max(self._free_at, time.perf_counter() + self._back_off_s)
            if isinstance(error, LinkDown):
                raise
            raise LinkDown(Message("drivers.link.broken", address=self.address, error=detail_of(error))) from error
        self._back_off_s = 0.0

    def _open(self) -> _Opening:
        self._wait_until_free()
        port = self._connect(self.address, self.line)
        self.openings += 1
        opening = _Opening(port, ReceiveBuffer(port, self.address))
        self._opening = opening
        opening.buffer.discard(time.perf_counter(), self.line.latency_s, self.line.timeout_s)
        return opening

    def _wait_until_free(self) -> None:
        wait_s = self._free_at - time.perf_counter()
        if wait_s > 0:
            time.sleep(wait_s)

    def _discard(self, opening: _Opening) -> bytes:
        return opening.buffer.discard(self._last_exchange, self._quiet_needed_s, self.line.timeout_s)

    def _receive(self, opening: _Opening, framing: Framing, filler: Filler) -> bytes:
        reply = opening.buffer.frame(framing, filler, self.line.timeout_s)
        if reply is not None:
            opening.silences = 0
            return reply
        if fragment := opening.buffer.unread:
            raise NoReply(Message("drivers.link.partial-reply", address=self.address, fragment=repr(fragment[:24])))
        opening.silences += 1
        if opening.silences >= _SILENCES_BEFORE_REOPENING:
            self.close()
        raise NoReply(Message("drivers.link.no-reply", address=self.address))

    def _refuse_extra_output(self, opening: _Opening, filler: Filler, watch_s: float) -> None:
        """Raises BadReply if anything but filler arrives within `watch_s`."""
        more = opening.buffer.gather(watch_s)
        if more and not filler.fullmatch(more):
            raise BadReply(Message("drivers.link.extra-output", address=self.address))


def _send_request(port: Transport, request: bytes | DtrPulse) -> None:
    if isinstance(request, bytes):
        port.write(request)
        return
    port.set_dtr(False)
    try:
        time.sleep(request.seconds)
    finally:
        port.set_dtr(True)
