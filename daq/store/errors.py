"""The errors of a database, each with what to do about it."""

import sqlite3
from pathlib import Path

from config.errors import InputError
from daq.text.message import Message, verbatim

_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
# SQLite has no result code of its own for these, and never translates them.
_DAMAGE_WORDS = ("Could not decode to UTF-8", "malformed", "no such table", "no such column", "unsupported file format")
_DAMAGE_ON_A_SERVER = ("XX001", "XX002")
_LOCK_CODES = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)
_LONGEST_CAUSE = 150


class StoreError(InputError):
    """The database could not be read or written, for a reason that may pass: a full disk, a lock, an absent server."""


class DatabaseDamaged(StoreError):
    """The database is damaged, deleted or replaced. Waiting will not help."""

    def __init__(self, message: Message, cause: Message | None = None) -> None:
        super().__init__(message)
        self.cause = cause or message  # without the file's name and the advice


def damaged(place: Path | str, found: Message | BaseException) -> DatabaseDamaged:
    """Returns the error for a database whose contents make no sense."""
    cause = found if isinstance(found, Message) else cause_of(found)
    if isinstance(place, Path):
        message = Message("store.file-damaged", file=place, cause=cause)
    else:
        message = Message("store.server-damaged", url=place, cause=cause)
    return DatabaseDamaged(message, Message("store.damaged", cause=cause))


def explain(place: Path | str, error: BaseException) -> StoreError:
    """Turns an error of the database's driver into one that says what to do."""
    if is_damage(error):
        return damaged(place, error)
    cause = cause_of(error)
    if not isinstance(place, Path):
        return StoreError(Message("store.server-unusable", url=place, cause=cause))
    if is_locked(error):
        return StoreError(Message("store.file-locked", file=place, cause=cause))
    return StoreError(Message("store.file-unusable", file=place, cause=cause))


def cause_of(error: BaseException) -> Message:
    """Returns the Message that an error was raised with, or else the first line of its text."""
    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    return first_line(str(error))


def first_line(text: str) -> Message:
    """Returns the start of another program's text, without the unprintable characters that damage can put in it."""
    line = text.partition("\n")[0][:_LONGEST_CAUSE]
    return verbatim("".join(character if character.isprintable() else "?" for character in line))


def is_damage(error: BaseException) -> bool:
    if isinstance(error, UnicodeDecodeError):  # SQLite's own message quotes the garbage
        return True
    if isinstance(error, sqlite3.Error):
        return _code_of(error) in _DAMAGE_CODES or str(error).startswith(_DAMAGE_WORDS)
    return getattr(error, "sqlstate", None) in _DAMAGE_ON_A_SERVER


def is_locked(error: BaseException) -> bool:
    return _code_of(error) in _LOCK_CODES


def _code_of(error: BaseException) -> int:
    """Returns SQLite's primary result code, or 0 for another kind of error."""
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF
