"""A record of every byte on every wire. It is a debug log for bug reports, and so is not translated."""

import platform
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from config.errors import InputError
from daq.text.message import Message
from drivers.errors import LinkDown
from drivers.links.transport import Connect, Line, Transport

_HEADING = "Wire transcript of sealbench"


@dataclass
class _Entry:
    seconds: float
    address: str
    what: str
    data: bytes
    is_reply: bool = False


class Transcript:
    """Records what is sent and received on each port that is opened through `tap`."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._entries: list[_Entry] = []

    def tap(self, connect: Connect) -> Connect:
        def connect_recorded(address: str, line: Line) -> Transport:
            self.note(address, f"open at {line.settings}, DTR {_state(line.dtr)}, RTS {_state(line.rts)}")
            with self.noting_failure(address):
                return _RecordedPort(connect(address, line), address, self)

        return connect_recorded

    def note(self, address: str, what: str, data: bytes = b"") -> None:
        self._entries.append(_Entry(time.monotonic() - self._start, address, what, data))

    def note_reply(self, address: str, data: bytes) -> None:
        last = self._entries[-1] if self._entries else None
        if last and last.is_reply and last.address == address:
            last.data += data  # a slow line brings a reply byte by byte
        else:
            self._entries.append(_Entry(time.monotonic() - self._start, address, "received", data, is_reply=True))

    @contextmanager
    def noting_failure(self, address: str) -> Iterator[None]:
        try:
            yield
        except (OSError, LinkDown) as error:
            self.note(address, f"failed: {error.__cause__ or error!r}")
            raise

    def save(self, file: Path, preface: Sequence[str]) -> None:
        """Writes the transcript to a file, after these lines."""
        lines = [f"{_HEADING} {version('sealbench')} on {platform.platform()}", *preface, "", *self._lines()]
        try:
            file.write_text("\n".join(lines) + "\n", encoding="utf-8")
        except OSError as error:
            raise InputError(Message("probe.cannot-write", file=file, cause=error.strerror)) from None

    def _lines(self) -> Iterator[str]:
        for entry in self._entries:
            shown = f" {entry.data.hex(' ')}  {repr(entry.data)[1:]}" if entry.data else ""
            yield f"{entry.seconds:7.3f}  {entry.address}  {entry.what}{shown}"


def refuse_to_overwrite(file: Path) -> None:
    """Raises if the file holds anything but an earlier transcript: a mistyped name must not cost the database."""
    try:
        with file.open("rb") as existing:
            start = existing.read(len(_HEADING))
    except OSError:
        return  # if it cannot be written either, saving says so
    if start not in (b"", _HEADING.encode()):
        raise InputError(Message("probe.not-a-transcript", file=file))


def _state(on: bool) -> str:
    return "on" if on else "off"


class _RecordedPort:
    def __init__(self, port: Transport, address: str, transcript: Transcript) -> None:
        self._port = port
        self._address = address
        self._transcript = transcript

    def write(self, data: bytes) -> None:
        self._transcript.note(self._address, "sent", data)
        with self._transcript.noting_failure(self._address):
            self._port.write(data)

    def read(self, *, wait: bool) -> bytes:
        with self._transcript.noting_failure(self._address):
            data = self._port.read(wait=wait)
        if data:
            self._transcript.note_reply(self._address, data)
        return data

    def set_dtr(self, on: bool) -> None:
        self._transcript.note(self._address, f"DTR {_state(on)}")
        self._port.set_dtr(on)

    def close(self) -> None:
        self._transcript.note(self._address, "close")
        self._port.close()
