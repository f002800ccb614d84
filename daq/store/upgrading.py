"""Upgrading the database of a campaign under way: never without a backup, and never under a runner."""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from importlib import import_module
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, Engine, func, inspect, select, text
from sqlalchemy.exc import DBAPIError

from config.errors import InputError
from daq.store.backup import STAMP, back_up_to
from daq.store.engine import RUNNER_LOCK, write_transaction
from daq.store.errors import StoreError, cause_of
from daq.store.migrations import HEAD, migrate, revision_of
from daq.store.server_backup import back_up_to_schema
from daq.text.message import Message

# Any command, or a Python user's call, may be the one that upgrades. The command line shows this log on stderr.
_log = logging.getLogger(__name__)


class RunnerAtWork(StoreError):
    """The database needs an upgrade, which would change its tables under a runner."""


def upgrade_with_backup(engine: Engine, place: Path | str, is_runner_at_work: Callable[[], bool]) -> None:
    """Creates the tables, or backs up and migrates those of an earlier release. Logs where the backup is.

    It all happens under the writers' lock, so the backup lacks no record, and of two programs only one upgrades.
    Raises a StoreError, with nothing changed, if a runner is at work or no backup can be made.
    """
    with engine.connect() as connection:
        if revision_of(connection, place) == HEAD:
            return
    import_module("alembic.command")  # slow, and a server ends a transaction that waits
    backup: Path | str | None = None
    try:
        with write_transaction(engine) as connection:
            revision = revision_of(connection, place)
            if revision == HEAD:
                return
            if revision and connection.scalar(text("SELECT count(*) FROM origin")):
                if is_runner_at_work() or not _lock_out_runners(connection):
                    raise RunnerAtWork(Message("upgrade.runner-at-work", place=place))
                backup = _back_up(connection, place, revision)
            migrate(connection, HEAD)
    except Exception:
        if isinstance(backup, Path):  # a schema goes with its transaction
            _remove_unless_upgraded(engine, place, backup)
        raise
    if isinstance(backup, Path):
        _log.warning("%s", Message("upgrade.file-done", place=place, backup=backup))
    elif backup:
        _log.warning("%s", Message("upgrade.server-done", place=place, schema=backup))


def _lock_out_runners(connection: Connection) -> bool:
    """Takes the lock that every release's runner holds on a server, until the commit. Returns False if one has it."""
    if connection.dialect.name == "sqlite":
        return True
    return bool(connection.scalar(select(func.pg_try_advisory_xact_lock(RUNNER_LOCK))))


def _back_up(connection: Connection, place: Path | str, revision: str) -> Path | str:
    """Returns the backup's file, or its schema on a server."""
    names = _backup_names(revision)
    if isinstance(place, Path):
        try:
            files = (place.with_name(f"{name}.db") for name in names)
            return back_up_to(place, next(file for file in files if not file.exists()))
        except InputError as error:  # damage too: the runner then guards its chambers, and what is sound can be read
            raise StoreError(Message("upgrade.no-file-backup", place=place, why=error.message)) from None
    try:
        schemas = (name.replace("-", "_") for name in names)
        unused = next(schema for schema in schemas if not inspect(connection).has_schema(schema))
        return back_up_to_schema(connection, unused, revision)
    except DBAPIError as error:
        cause = cause_of(error.orig or error)
    except StoreError as error:
        cause = cause_of(error)
    raise StoreError(Message("upgrade.no-server-backup", place=place, cause=cause))


def _backup_names(revision: str) -> Iterator[str]:
    """Yields names to choose an unused one from. None of them fits the pattern that the rotation removes."""
    name = f"before-upgrade-{revision}-{datetime.now(UTC):{STAMP}}"
    yield name
    for number in count(2):
        yield f"{name}-{number}"


def _remove_unless_upgraded(engine: Engine, place: Path | str, backup: Path) -> None:
    """Removes the backup of an upgrade that failed, since a runner that tries again and again would fill the disk."""
    with suppress(DBAPIError, StoreError, OSError), engine.connect() as connection:
        if revision_of(connection, place) != HEAD:
            backup.unlink()
