"""Typed lines, read without blocking, on any system."""

import io
import os
import queue
import sys
import threading
from contextlib import suppress

_MAX_LINE_BYTES = 4096


def on_a_terminal() -> bool:
    """Whether a person is at this program's keyboard."""
    if sys.stdin is None or not sys.stdin.isatty():
        return False
    if sys.platform == "win32":
        return True
    try:
        # A job in the background is frozen, chambers and all, the moment it reads its terminal.
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except OSError:
        return True


class Keyboard:
    """Reads a line only when one is asked for, so that a full screen can have the keys in between."""

    def __init__(self) -> None:
        self.interactive = on_a_terminal()
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._listening = False
        self._ended = False

    def line(self, wait_s: float) -> str | None:
        """Returns the next line, or None if there is none in time. Raises EOFError once input has ended."""
        if not self._ended:
            if not self._listening:
                self._listening = True
                threading.Thread(target=self._read_a_line, daemon=True).start()
            try:
                line = self._lines.get(timeout=wait_s)
            except queue.Empty:
                return None
            self._listening = False
            if line is not None:
                return line
        self._ended = True
        raise EOFError

    def discard_typed_ahead(self) -> None:
        """Discards lines typed before the question appeared. Piped lines are kept, since they are meant as answers."""
        with suppress(EOFError):
            while self.interactive and self.line(0.01) is not None:
                pass

    def _read_a_line(self) -> None:
        line = b""
        # Unbuffered, since a thread that holds the buffer's lock makes Python abort on its way out.
        with suppress(OSError, ValueError):
            if sys.stdin is not None and isinstance(sys.stdin.buffer, io.BufferedReader):
                line = sys.stdin.buffer.raw.readline(_MAX_LINE_BYTES)
        self._lines.put(line.decode(sys.stdin.encoding, errors="replace").strip() if line else None)
