"""The SQLite file that a program has open, and noticing when it is no longer the one at its path."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakSet

from daq.store.errors import DatabaseDamaged, damaged, explain
from daq.store.files import connect, index_of, keep_its_cache_small, log_of, refuse_if_cut_short, size_of, uri_of
from daq.text.message import Message

_MODE_BYTE = 18  # of the file's header
_WITHOUT_A_LOG = b"\x01"

_opening = threading.Lock()
_open_here: "WeakSet[LiveFile]" = WeakSet()


class LiveFile:
    """Opens or creates a database, and keeps one connection that can still read it after it is deleted."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        self._was_overwritten = False
        self.flushes_each_commit = True  # for connections that are opened from now on
        with _opening:
            if size_of(path):
                _refuse_if_unusable(path)
            self._anchor = _durable_connection(path, "rw" if path.exists() else "rwc")
            self._seen = {file: file.stat() for file in (path, log_of(path), index_of(path))}
            _open_here.add(self)

    @property
    def is_open(self) -> bool:
        return self in _open_here

    def close(self) -> None:
        with _opening, self._lock:
            _open_here.discard(self)
            self._anchor.close()
            self._seen = {self.path: self._seen[self.path]}  # the log goes with the last connection

    def connect(self) -> sqlite3.Connection:
        """Opens a further connection to the same file. It never creates a file."""
        self.refuse_if_lost()
        connection = _durable_connection(self.path, "rw")
        if not self.flushes_each_commit:
            connection.execute("PRAGMA synchronous = NORMAL")
        return connection

    def refuse_if_lost(self) -> None:
        """Raises if what is written now would not be found by the next program. It costs microseconds."""
        for file, before in self._seen.items():
            try:
                now = file.stat()
            except (FileNotFoundError, NotADirectoryError):
                raise DatabaseDamaged(Message("store.deleted-in-use", file=file)) from None
            except OSError as error:
                raise explain(self.path, error) from error
            if not os.path.samestat(before, now):
                raise DatabaseDamaged(Message("store.replaced-in-use", file=file))
            if file is self.path:
                # Records are only appended, so the database never shrinks.
                self._was_overwritten |= now.st_size < before.st_size
                self._seen[file] = now
        if self._was_overwritten:
            raise damaged(self.path, Message("store.overwritten-in-use"))

    @contextmanager
    def last_connection(self) -> Iterator[sqlite3.Connection]:
        """Gives the connection that can still read a lost file, for saving its records."""
        with self._lock:
            self._anchor.executescript("BEGIN IMMEDIATE; ROLLBACK")  # waits for a write that began before the loss
            try:
                yield self._anchor
            finally:
                if not self._was_overwritten:
                    # A file that was moved then has all its records, and no other file can take in its log.
                    with suppress(sqlite3.Error):
                        self._anchor.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _refuse_if_unusable(path: Path) -> None:
    """Checks the file before SQLite opens it, since opening would hide these defects or make them worse."""
    refuse_if_cut_short(path)
    if not os.access(path, os.W_OK) and not index_of(path).exists():
        # SQLite would leave a read-only log beside it, which stays in the way once the file is writable again.
        raise sqlite3.OperationalError(Message("store.read-only"))
    status = path.stat()
    if any(os.path.samestat(status, other._seen[other.path]) for other in _open_here):
        return  # closing a file drops every lock that this program has on it
    if size_of(log_of(path)):
        with path.open("rb") as file:
            if file.read(_MODE_BYTE + 1)[_MODE_BYTE:] == _WITHOUT_A_LOG:
                raise damaged(path, Message("store.copied-over", log=log_of(path).name))


def _durable_connection(path: Path, mode: str) -> sqlite3.Connection:
    connection = connect(uri_of(path, f"mode={mode}"))
    try:
        if connection.execute("PRAGMA journal_mode = WAL").fetchone() != ("wal",):
            raise sqlite3.OperationalError(Message("store.no-write-ahead-log"))
        connection.execute("PRAGMA synchronous = FULL")
        keep_its_cache_small(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA cell_size_check = ON")
        connection.execute("PRAGMA schema_version")  # the first read opens the log
    except BaseException:
        connection.close()
        raise
    return connection
