"""Copies of a SQLite database, made through SQLite's own backup interface and checked before they count."""

import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from config.errors import InputError
from daq.store.errors import DatabaseDamaged, StoreError, cause_of, damaged, is_damage
from daq.store.files import flush, flush_folder, index_of, keep_its_cache_small, log_of, reading, refuse_if_cut_short
from daq.store.integrity import check_integrity
from daq.text.message import Message

STAMP = "%Y%m%d-%H%M%S"

_PATTERN = "campaign-*-????????-??????.db"
_SPARE_BYTES = 50_000_000


def backups_in(*folders: Path) -> list[Path]:
    """Returns the regular backups in these folders, oldest first."""
    return sorted({file for folder in folders for file in folder.glob(_PATTERN)}, key=_stamp_of)


def campaign_of(backup: Path) -> str:
    """Returns the campaign's mark, as it stands in a backup's name."""
    return backup.name.split("-")[1]


def mark_of(database: Path) -> str | None:
    """Returns the mark that tells this database's campaign from every other, or None if it cannot be read."""
    with suppress(OSError, sqlite3.Error, UnicodeDecodeError), reading(database) as connection:
        connection.execute("PRAGMA writable_schema = ON")  # reads on, though the file's end is missing
        return _mark_in(connection)
    return None


def back_up(database: Path, folder: Path, keep: int) -> Path:
    """Adds a checked copy to the folder, and removes this campaign's oldest. A damaged database removes none."""
    with _backing_up(database, folder) as connection:
        target = _add_backup(connection, database, folder)
    older = [file for file in backups_in(folder) if campaign_of(file) == campaign_of(target) and file != target]
    for file in older[: 1 - keep]:
        with suppress(OSError):  # open in some viewer; it goes next time
            file.unlink()
    return target


def back_up_to(database: Path, target: Path) -> Path:
    """Makes a checked copy under a name of the caller's, which `back_up` never removes."""
    with _backing_up(database, target.parent) as connection:
        _copy_checked(connection, database, target.with_name("unfinished-upgrade.part"), target)
        flush_folder(target.parent)
    return target


def rescue(connection: sqlite3.Connection, database: Path, folder: Path) -> Path:
    """Backs up a database that exists only behind this connection. Even a damaged copy is kept, under another name."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        return _add_backup(connection, database, folder)
    except DatabaseDamaged:
        target = folder / f"damaged-{datetime.now(UTC):{STAMP}}.db"
        copy_to(target, connection)
        return target


def copy_to(target: Path, original: sqlite3.Connection) -> None:
    """Copies a database with its log into one new file, or else leaves nothing."""
    _remove(target)
    try:
        with closing(sqlite3.connect(target)) as copy:
            for connection in (original, copy):
                keep_its_cache_small(connection)
            original.backup(copy)
        make_one_file(target)
    except BaseException:
        _remove(target)
        raise


def make_one_file(database: Path) -> None:
    """Merges the log into the database, so that the file can be renamed or kept on a network share."""
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # which needs no shared index
        connection.execute("PRAGMA journal_mode = DELETE")
    flush(database)


@contextmanager
def _backing_up(database: Path, folder: Path) -> Iterator[sqlite3.Connection]:
    """Opens the database for copying into this folder, and turns any failure into an error that says what to do."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if shutil.disk_usage(folder).free < database.stat().st_size + _SPARE_BYTES:
            raise OSError(Message("store.would-fill-disk"))
        refuse_if_cut_short(database)
        with reading(database) as connection:
            yield connection
    except DatabaseDamaged:
        raise
    except (OSError, sqlite3.Error, UnicodeDecodeError, StoreError) as error:
        if is_damage(error):
            raise damaged(database, error) from error
        raise InputError(Message("store.no-backup-made", folder=folder, cause=cause_of(error))) from error


def _add_backup(connection: sqlite3.Connection, database: Path, folder: Path) -> Path:
    mark = _mark_in(connection)
    if mark is None:
        raise damaged(database, Message("store.no-campaign"))
    draft = folder / f"unfinished-{mark}.part"  # campaigns may share the folder
    target = folder / f"campaign-{mark}-{_next_stamp(mark, folder, database.parent)}.db"
    _copy_checked(connection, database, draft, target)
    return target


def _copy_checked(connection: sqlite3.Connection, database: Path, draft: Path, target: Path) -> None:
    """Copies the database to `draft`, and names the copy `target` only once it has passed the check."""
    try:
        copy_to(draft, connection)
        check_integrity(draft, database)
        draft.replace(target)
    finally:
        _remove(draft)


def _mark_in(connection: sqlite3.Connection) -> str | None:
    origin = connection.execute("SELECT * FROM origin").fetchone()
    return f"{zlib.crc32(repr(origin).encode()):08x}" if origin else None


def _next_stamp(mark: str, *folders: Path) -> str:
    """Returns the time for a backup's name. It is never before an earlier backup's, whatever the clock says."""
    now = f"{datetime.now(UTC):{STAMP}}"
    latest = max((_stamp_of(file) for file in backups_in(*folders) if campaign_of(file) == mark), default=now)
    if latest > now:
        with suppress(ValueError, OverflowError):  # a name that we did not give
            return f"{datetime.strptime(latest, STAMP).replace(tzinfo=UTC) + timedelta(seconds=1):{STAMP}}"
    return now


def _stamp_of(backup: Path) -> str:
    return backup.stem[-len("20260101-120000") :]


def _remove(database: Path) -> None:
    for file in (database, log_of(database), index_of(database), Path(f"{database}-journal")):
        file.unlink(missing_ok=True)
