"""Appending records and reading them back."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Executable, Insert, Row, Select, bindparam, func, insert, select, text
from sqlalchemy.exc import DBAPIError, IntegrityError

from daq.store.backup import rescue
from daq.store.engine import postgres_engine, sqlite_engine, write_transaction
from daq.store.errors import DatabaseDamaged, StoreError, cause_of, damaged, explain, is_locked
from daq.store.files import size_of
from daq.store.garbage import complete_rows, decoding, refuse_incomplete
from daq.store.live_file import LiveFile
from daq.store.records import Record
from daq.store.redating import CORRECTIONS, Redating
from daq.store.snapshot import Snapshot
from daq.store.upgrading import RunnerAtWork, upgrade_with_backup
from daq.text.message import Message

__all__ = ["DatabaseDamaged", "Feed", "Poll", "Store", "StoreError", "Writer", "record_kinds", "select_last_ids"]

RecordT = TypeVar("RecordT", bound=Record)


class Writer:
    """Appends records inside one transaction."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def append(self, *records: Record) -> None:
        for record in records:
            statement, columns = _insert_into(type(record))
            values = {column: getattr(record, name) for name, column in columns.items()}
            key = self.connection.execute(statement, values).inserted_primary_key
            assert key is not None
            record.id = key[0]


class Store:
    """A campaign's database. On a read-only or full disk it can be read, and each write tries that disk again."""

    def __init__(self, place: Path | str, is_runner_at_work: Callable[[], bool] = lambda: False) -> None:
        """Opens, creates or upgrades the database: a file for SQLite, or a URL for PostgreSQL.

        `is_runner_at_work` tells whether another program runs the campaign on this PC. No upgrade is made under one.
        """
        self.place = place
        self._is_runner_at_work = is_runner_at_work
        self.rescue_folder: Path | None = None  # for the records of a file that is lost; else they go beside it
        self._rescued: Path | None = None
        self._file: LiveFile | None = None
        self._reopening = threading.Lock()
        self._opened = ExitStack()
        try:
            if isinstance(place, Path):
                self._open_file_or_snapshot(place)
            else:
                self.engine = postgres_engine(place)
                self._opened.callback(self.engine.dispose)
                with self.explained():
                    upgrade_with_backup(self.engine, place, is_runner_at_work)
            self.refresh_redating()
        except BaseException:
            self._opened.close()
            raise

    def close(self) -> None:
        """Closes the database. A deleted file's records are rescued first, since they end with its last connection."""
        file = self._file
        # Where another file has taken its place, ours may be long out of date. But nobody restores under a runner.
        if file and (self.rescue_folder or (file.path.parent.exists() and not file.path.exists())):
            with suppress(StoreError):
                self.rescue_if_lost()
        self._opened.close()

    def rescue_if_lost(self) -> None:
        """If the file was deleted, moved or replaced, backs up all that it held, once, and raises DatabaseDamaged."""
        if self._file is None or not self._file.is_open:
            return
        try:
            self._file.refuse_if_lost()
        except DatabaseDamaged as loss:
            self._rescued = self._rescued or self._rescue(self._file)
            raise DatabaseDamaged(Message("store.rescued", loss=loss.message, file=self._rescued)) from None
        self._rescued = None

    def stop_flushing_commits(self) -> None:
        """Lets a power cut take the latest records, though never the database. Only a demo can afford that."""
        if self._file:
            self._file.flushes_each_commit = False
            self.engine.dispose()

    def server_time(self) -> datetime | None:
        """Returns the time by the PostgreSQL server's clock, which all PCs share, or None for SQLite."""
        if isinstance(self.place, Path):
            return None
        now: datetime = self.rows(select(func.clock_timestamp()))[0][0]
        return now.astimezone(UTC)

    def refresh_redating(self) -> None:
        """Takes up any correction of the clock. Records that are read from now on have their corrected times."""
        corrections = self.rows(CORRECTIONS)
        with decoding(self.place):
            self.redating = Redating(corrections)

    def append(self, *records: Record) -> None:
        with self.writing() as writer:
            writer.append(*records)

    @contextmanager
    def writing(self) -> Iterator[Writer]:
        """Opens a transaction, which is on disk when the block ends. Never talk to an instrument or a person in it."""
        if self._file is None and isinstance(self.place, Path):
            self._leave_the_snapshot(self.place)
        with self.explained(), write_transaction(self.engine) as connection:
            if self._file:
                self._file.refuse_if_lost()
            yield Writer(connection)

    def where(self, kind: type[RecordT], *conditions: ColumnElement[bool]) -> list[RecordT]:
        return self.records(kind, select(kind).where(*conditions).order_by(kind.id))

    def latest(self, kind: type[RecordT], *conditions: ColumnElement[bool]) -> RecordT | None:
        query = select(kind).where(*conditions).order_by(kind.id.desc()).limit(1)
        return next(iter(self.records(kind, query)), None)

    def records(
        self, kind: type[RecordT], query: Select[RecordT], values: dict[str, Any] | None = None
    ) -> list[RecordT]:
        """Gives the records that a query of one whole table selects. A session would take twice as long over one."""
        build = _builder(kind)
        with self.explained(), self.engine.connect() as connection:
            found = connection.execute(query, values)
            with decoding(self.place):
                records = [build(row) for row in found]
                refuse_incomplete(records)
        self.redating.apply_to(records)
        return records

    def rows(self, query: Executable, values: dict[str, Any] | None = None) -> Sequence[Row[Any]]:
        with self.explained(), self.engine.connect() as connection:
            found = connection.execute(query, values)
            with decoding(self.place):
                return list(complete_rows(query, found.all()))

    def stream(self, query: Executable) -> Iterator[Row[Any]]:
        """Yields a query's rows a few at a time, since the temperature log can outgrow memory."""
        with self.explained(), self.engine.connect() as connection:
            found = connection.execution_options(yield_per=5000).execute(query)
            with decoding(self.place):
                yield from complete_rows(query, found)

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turns the driver's errors into a StoreError that says what to do."""
        try:
            yield
        except IntegrityError:
            raise  # a bug, which no user can correct
        except DBAPIError as error:
            raise explain(self.place, error.orig or error) from error

    def _open_file_or_snapshot(self, path: Path) -> None:
        try:
            self._open_file(path)
        except (DatabaseDamaged, RunnerAtWork):  # under a runner, a snapshot would fall behind without a sign
            raise
        except StoreError as error:
            cause = error.__cause__ or error
            if is_locked(getattr(cause, "orig", cause)) or not os.access(path, os.R_OK):
                raise
            with self._explained_opening():
                snapshot = self._opened.enter_context(closing(Snapshot(path)))
            self.engine = sqlite_engine(snapshot.connect)
            self._opened.callback(self.engine.dispose)

    def _open_file(self, path: Path) -> None:
        with ExitStack() as opened, self._explained_opening():
            file = opened.enter_context(closing(LiveFile(path)))
            engine = sqlite_engine(file.connect)
            opened.callback(engine.dispose)
            upgrade_with_backup(engine, path, self._is_runner_at_work)
            self._opened.enter_context(opened.pop_all())
        self.engine = engine
        self._file = file

    def _leave_the_snapshot(self, path: Path) -> None:
        """Changes from the snapshot to the file itself. Raises while that cannot be written."""
        with self._reopening:
            if self._file:
                return
            with self._explained_opening():
                if not size_of(path):
                    raise DatabaseDamaged(Message("store.missing", file=path))
            self._open_file(path)
            self.refresh_redating()

    @contextmanager
    def _explained_opening(self) -> Iterator[None]:
        try:
            with self.explained():
                yield
        except (OSError, sqlite3.Error, UnicodeDecodeError) as error:
            raise explain(self.place, error) from error
        except IntegrityError as error:  # from a migration, which copies rows
            raise damaged(self.place, error.orig or error) from error

    def _rescue(self, file: LiveFile) -> Path:
        for folder in filter(None, (self.rescue_folder, file.path.parent)):
            try:
                with file.last_connection() as connection:
                    return rescue(connection, file.path, folder)
            except (OSError, sqlite3.Error, UnicodeDecodeError, StoreError) as error:
                failure = Message("store.folder-failed", folder=folder, cause=cause_of(error))
        raise DatabaseDamaged(Message("store.not-rescued", file=file.path, failure=failure))


class Poll:
    """A query without parameters that is asked many times a second, and so goes straight to the driver."""

    def __init__(self, store: Store, query: Select[Any]) -> None:
        self._store = store
        self._sql = str(query.compile(store.engine))

    def rows(self) -> Sequence[Any]:
        engine = self._store.engine
        try:
            with closing(engine.raw_connection()) as connection:
                cursor = connection.cursor()
                cursor.execute(self._sql)
                return cursor.fetchall()
        except (engine.dialect.loaded_dbapi.Error, DBAPIError):
            return self._store.rows(text(self._sql))  # which reconnects, or explains


class Feed:
    """Follows some tables. Records never change and writers take turns, so catching up needs only the new rows."""

    def __init__(self, store: Store, *kinds: type[Record]) -> None:
        self._store = store
        self._last_ids = dict.fromkeys(kinds, 0)
        self._heads = Poll(store, select_last_ids(*kinds))

    def news(self) -> list[Record]:
        """Returns the records added since the last call, table by table, all up to one and the same moment."""
        heads = {kind: head or 0 for kind, head in zip(self._last_ids, self._heads.rows()[0], strict=True)}
        records: list[Record] = []
        for kind, last_id in self._last_ids.items():
            if heads[kind] > last_id:
                records += self._store.records(kind, _select_between(kind), {"after": last_id, "head": heads[kind]})
        self._last_ids = heads
        return records


def record_kinds() -> list[type[Record]]:
    """Returns the class of every table of records."""
    kinds = [mapper.class_ for mapper in Record.registry.mappers if issubclass(mapper.class_, Record)]
    return sorted(kinds, key=lambda kind: kind.__tablename__)


def select_last_ids(*kinds: type[Record]) -> Select[Any]:
    return select(*(select(func.max(kind.id)).scalar_subquery() for kind in kinds))


@cache
def _builder(kind: type[RecordT]) -> Callable[[Row[Any]], RecordT]:
    mapper = kind.__mapper__
    names = [mapper.get_property_by_column(column).key for column in select(kind).selected_columns]

    def build(row: Row[Any]) -> RecordT:
        record: RecordT = mapper.class_manager.new_instance()
        vars(record).update(zip(names, row, strict=True))
        return record

    return build


@cache
def _select_between(kind: type[Record]) -> Select[Any]:
    return select(kind).where(kind.id > bindparam("after"), kind.id <= bindparam("head")).order_by(kind.id)


@cache
def _insert_into(kind: type[Record]) -> tuple[Insert, dict[str, str]]:
    return insert(kind.metadata.tables[kind.__tablename__]), {
        name: column.name for name, column in kind.__mapper__.columns.items() if name != "id"
    }
