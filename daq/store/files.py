"""A SQLite database as files on a disk, and reading them without writing a byte."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from daq.store.errors import damaged, is_damage, is_locked
from daq.text.message import Message

BUSY_TIMEOUT_S = 30

_LOG_HEADER_BYTES = 32
_FRAME_HEADER_BYTES = 24
_NO_LOCKS = "win32-none" if sys.platform == "win32" else "unix-none"


def log_of(database: Path) -> Path:
    """Returns the path of the write-ahead log, which holds the latest records."""
    return Path(f"{database}-wal")


def index_of(database: Path) -> Path:
    """Returns the path of the log's index, which programs share. It holds no records."""
    return Path(f"{database}-shm")


def size_of(file: Path) -> int:
    """Returns a file's size in bytes, or 0 if it is missing."""
    try:
        return file.stat().st_size
    except (FileNotFoundError, NotADirectoryError):
        return 0


def uri_of(database: Path, options: str) -> str:
    path = database.absolute().as_posix()
    rooted = path if path.startswith("/") else f"/{path}"  # a drive letter
    return f"file://{quote(os.fsencode(rooted), safe='/:')}?{options}"


def connect(uri: str) -> sqlite3.Connection:
    # Python's own transactions begin deferred, and those can fail at once on a busy database. Ours are explicit.
    return sqlite3.connect(uri, uri=True, timeout=BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False)


def keep_its_cache_small(connection: sqlite3.Connection) -> None:
    connection.execute("PRAGMA cache_size = -256")  # kB; old records are seldom read again


@contextmanager
def reading(database: Path) -> Iterator[sqlite3.Connection]:
    """Opens a read-only connection that sees the log too, and works on a read-only or full disk."""
    if shared := _join_other_programs(database):
        with closing(shared):
            yield shared
        return
    before = _last_changes(database)
    options = f"mode=ro&vfs={_NO_LOCKS}" if size_of(log_of(database)) else "mode=ro&immutable=1"
    with closing(connect(uri_of(database, options))) as connection:
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # which keeps the log's index in memory
        try:
            yield connection
        finally:
            # No lock was held, so what was read counts only if nobody wrote meanwhile.
            if _last_changes(database) != before:
                raise sqlite3.OperationalError(Message("store.changed-while-read"))


def refuse_if_cut_short(database: Path) -> None:
    """Raises if the file ends in the middle of a page, whose missing end SQLite would read as zeros."""
    size = size_of(database)
    with closing(connect(uri_of(database, "mode=ro&immutable=1"))) as connection:
        (page_bytes,) = connection.execute("PRAGMA page_size").fetchone()
    whole_pages, odd_bytes = divmod(size, page_bytes)
    # A full disk can leave half a page behind, and then the log still has the whole one.
    if odd_bytes and whole_pages + 1 not in _pages_in_log(database, page_bytes) and size == size_of(database):
        raise damaged(database, Message("store.ends-in-mid-page"))


def flush(file: Path) -> None:
    """Writes a file through to the disk. Not for an open database: closing a file drops this program's locks."""
    with file.open("r+b") as opened:
        os.fsync(opened.fileno())


def flush_folder(folder: Path) -> None:
    """Writes a folder's names through to the disk, where the system allows it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _join_other_programs(database: Path) -> sqlite3.Connection | None:
    if not (log_of(database).exists() and index_of(database).exists()):
        return None
    connection = connect(uri_of(database, "mode=ro"))
    try:
        connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        connection.close()
        if is_damage(error) or is_locked(error):
            raise
        return None  # the index was left behind, and cannot be made anew
    return connection


def _last_changes(database: Path) -> tuple[int, int]:
    return database.stat().st_mtime_ns, size_of(log_of(database))


def _pages_in_log(database: Path, page_bytes: int) -> set[int]:
    pages: set[int] = set()
    if size_of(log_of(database)):
        with log_of(database).open("rb") as log:
            salt = log.read(_LOG_HEADER_BYTES)[16:24]  # frames with another are left over from an earlier round
            while (frame := log.read(_FRAME_HEADER_BYTES + page_bytes)) and frame[8:16] == salt:
                pages.add(int.from_bytes(frame[:4]))
    return pages
