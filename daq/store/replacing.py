"""Putting a checked copy of a backup in a database's place, so that a kill at any moment loses nothing."""

import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from sqlalchemy.exc import DBAPIError, IntegrityError

from config.errors import InputError
from daq.store.backup import STAMP, copy_to, make_one_file
from daq.store.engine import sqlite_engine
from daq.store.errors import DatabaseDamaged, damaged, explain, is_damage, is_locked
from daq.store.files import connect, flush, index_of, log_of, reading, refuse_if_cut_short, size_of, uri_of
from daq.store.integrity import check_integrity
from daq.store.migrations import upgrade
from daq.text.message import Message


def copy_and_check(backup: Path, draft: Path) -> None:
    """Copies a backup to `draft`, checks the copy, and brings it up to this release's schema.

    Raises DatabaseDamaged if the backup is bad, and a plain StoreError if the draft's disk fails.
    """
    try:
        backup.open("rb").close()
    except OSError as error:
        raise DatabaseDamaged(Message("store.cannot-be-read", cause=error.strerror)) from None
    try:
        refuse_if_cut_short(backup)
        with reading(backup) as original:
            _refuse_a_wrong_size(original, backup)
            copy_to(draft, original)
    except (OSError, sqlite3.Error, UnicodeDecodeError) as error:
        if is_damage(error) or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_IOERR_READ:
            raise damaged(backup, error) from error
        raise explain(draft, error) from error
    check_integrity(draft, backup)
    _upgrade_draft(draft, backup)


def replace_database(database: Path, draft: Path) -> Path | None:
    """Puts the draft in the database's place, and returns the name under which the old one is kept, if any.

    In between there is no database, and commands refuse to run without one.
    """
    try:
        make_one_file(draft)
    except (OSError, sqlite3.Error) as error:
        raise explain(draft, error) from error
    if size_of(database):  # opening an empty one would delete its log
        _refuse_if_in_use(database)
    aside = _unused_name(database)
    existed = database.exists()
    try:
        # The log holds the latest records, so both names have it until the database has moved.
        if size_of(log_of(database)):
            shutil.copyfile(log_of(database), log_of(aside))
            flush(log_of(aside))
    except OSError as error:
        log_of(aside).unlink(missing_ok=True)
        raise explain(log_of(aside), error) from error
    try:
        if existed:
            database.rename(aside)
        # Left behind, these would be played into the wrong database.
        for file in (log_of(database), index_of(database), Path(f"{database}-journal")):
            file.unlink(missing_ok=True)
        draft.rename(database)
    except OSError as error:
        message = Message("store.cannot-replace", file=database, cause=error.strerror)
        if aside.exists():
            message = Message("store.old-one-kept", failure=message, file=aside)
        raise InputError(message) from None
    return aside if existed else None


def _upgrade_draft(draft: Path, backup: Path) -> None:
    """Migrates the copy with no further backup, since the one that it came from stays as it is."""
    engine = sqlite_engine(lambda: connect(uri_of(draft, "mode=rw")))
    try:
        upgrade(engine, backup)
    except IntegrityError as error:  # from a migration, which copies rows
        raise damaged(backup, error.orig or error) from error
    except DBAPIError as error:
        raise explain(draft, error.orig or error) from error
    finally:
        engine.dispose()


def _refuse_a_wrong_size(connection: sqlite3.Connection, backup: Path) -> None:
    (expected,) = connection.execute(
        "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    ).fetchone()
    if size_of(backup) < expected and not size_of(log_of(backup)):
        raise damaged(backup, Message("store.too-short", size=size_of(backup), expected=expected))


def _refuse_if_in_use(database: Path) -> None:
    """Raises if another program has it open, since that would go on using the file that was put aside."""
    try:
        with closing(sqlite3.connect(uri_of(database, "mode=rw"), uri=True, timeout=1)) as connection:
            connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
    except (sqlite3.Error, UnicodeDecodeError) as error:
        if is_locked(error):
            raise InputError(Message("store.in-use", file=database)) from None


def _unused_name(database: Path) -> Path:
    stamp = f"{datetime.now(UTC):{STAMP}}"
    names = (database.with_name(f"replaced-{stamp}{f'-{n}' if n else ''}.db") for n in count())
    return next(name for name in names if not (name.exists() or log_of(name).exists()))
