"""What can go wrong with a database, and the cure for each."""

import sqlite3
from pathlib import Path

from config.errors import InputError

_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_DAMAGE_WORDS = ("Could not decode to UTF-8", "malformed", "no such table", "no such column", "unsupported file format")
_DAMAGE_ON_A_SERVER = ("XX001", "XX002")
_LOCK_CODES = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
_LONGEST_CAUSE = 150


class StoreError(InputError):
    """The database could not be read or written. Waiting may mend it: a full disk, a lock, an absent server."""


class DatabaseDamaged(StoreError):
    """The database is damaged, deleted or replaced. Waiting cannot mend it."""

    def __init__(self, message: str, flaw: str = "") -> None:
        super().__init__(message)
        self.flaw = flaw or message  # without the file and the cure


def damaged(place: Path | str, flaw: object) -> DatabaseDamaged:
    """The error for a database whose contents make no sense."""
    cause = _first_line(flaw)
    if isinstance(place, Path):
        cure = "If it is this campaign's, `sealbench restore` brings back the latest backup."
    else:
        cure = "Restore it on the server, with pg_restore."
    return DatabaseDamaged(f"{place}: is damaged ({cause}). {cure}", f"it is damaged: {cause}")


def explain(place: Path | str, error: BaseException) -> StoreError:
    """Turns an error of the database's driver into a message with a cure."""
    if is_damage(error):
        return damaged(place, error)
    if not isinstance(place, Path):
        cure = "Check the server, the network, and the password in PGPASSWORD."
    elif is_locked(error):
        cure = "Close any other program that has it open."
    else:
        cure = "Check that its disk is local, writable and not full."
    return StoreError(f"{place}: cannot be used ({_first_line(error)}). {cure}")


def is_damage(error: BaseException) -> bool:
    if isinstance(error, UnicodeDecodeError):  # SQLite's own message quotes the garbage
        return True
    if isinstance(error, sqlite3.Error):
        return _code_of(error) in _DAMAGE_CODES or str(error).startswith(_DAMAGE_WORDS)
    return getattr(error, "sqlstate", None) in _DAMAGE_ON_A_SERVER


def is_locked(error: BaseException) -> bool:
    return _code_of(error) in _LOCK_CODES


def _code_of(error: BaseException) -> int:
    """SQLite's primary result code."""
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _first_line(cause: object) -> str:
    line = str(cause).partition("\n")[0][:_LONGEST_CAUSE]
    return "".join(sign if sign.isprintable() else "?" for sign in line)
