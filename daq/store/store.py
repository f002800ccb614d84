"""Appending records and reading them back."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Executable, Insert, Row, Select, bindparam, func, insert, select, text
from sqlalchemy.exc import DBAPIError, IntegrityError
from sqlalchemy.orm import Session

from config.errors import InputError
from daq.store.engine import postgres_engine, sqlite_engine, write_transaction
from daq.store.migrations import upgrade
from daq.store.records import Record
from daq.store.redating import CORRECTIONS, Redating

RecordT = TypeVar("RecordT", bound=Record)


class StoreError(InputError):
    """The database could not be read or written."""


class Writer:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def append(self, *records: Record) -> None:
        for record in records:
            statement, columns = _insert_into(type(record))
            values = {column: getattr(record, column) for column in columns}
            key = self.connection.execute(statement, values).inserted_primary_key
            assert key is not None
            record.id = key[0]


class Store:
    def __init__(self, place: Path | str) -> None:
        """A file for SQLite, or the URL of a PostgreSQL database."""
        self.place = place
        self.engine = sqlite_engine(place) if isinstance(place, Path) else postgres_engine(place)
        try:
            with self.explained():
                upgrade(self.engine, str(place))
            self.refresh_redating()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.engine.dispose()

    def refresh_redating(self) -> None:
        """Takes up any correction of the clock. Records that are read from now on have their corrected times."""
        self.redating = Redating(self.rows(CORRECTIONS))

    def append(self, *records: Record) -> None:
        with self.writing() as writer:
            writer.append(*records)

    @contextmanager
    def writing(self) -> Iterator[Writer]:
        """All or nothing, and on disk when the block ends. Never talk to an instrument or a person inside it."""
        with self.explained(), write_transaction(self.engine) as connection:
            yield Writer(connection)

    def where(self, kind: type[RecordT], *conditions: ColumnElement[bool]) -> list[RecordT]:
        return self.records(select(kind).where(*conditions).order_by(kind.id))

    def latest(self, kind: type[RecordT], *conditions: ColumnElement[bool]) -> RecordT | None:
        return next(iter(self.records(select(kind).where(*conditions).order_by(kind.id.desc()).limit(1))), None)

    def records(self, query: Select[RecordT], values: dict[str, Any] | None = None) -> list[RecordT]:
        with self.explained(), Session(self.engine) as session:
            records = list(session.scalars(query, values))
        self.redating.apply_to(records)
        return records

    def rows(self, query: Executable, values: dict[str, Any] | None = None) -> Sequence[Row[Any]]:
        with self.explained(), self.engine.connect() as connection:
            return connection.execute(query, values).all()

    def stream(self, query: Executable) -> Iterator[Row[Any]]:
        """For the temperature log, which can outgrow memory."""
        with self.explained(), self.engine.connect() as connection:
            yield from connection.execution_options(yield_per=5000).execute(query)

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except IntegrityError:
            raise  # a fault of ours, which no user can mend
        except DBAPIError as error:
            cause = str(error.orig).partition("\n")[0]
            if not isinstance(self.place, Path):
                cure = "Check the server, the network, and the password in PGPASSWORD."
            elif "malformed" in cause or "not a database" in cause:
                cure = "If it is this campaign's, it is damaged: `sealbench restore` brings back the latest backup."
            else:
                cure = "Check that its disk is local, writable and not full."
            raise StoreError(f"{self.place}: cannot be used ({cause}). {cure}") from error


class Poll:
    """A query without parameters that is asked many times a second, and so goes straight to the driver."""

    def __init__(self, store: Store, query: Select[Any]) -> None:
        self._store, self._sql = store, str(query.compile(store.engine))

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
        """What was added up to one and the same moment, table by table."""
        heads = {kind: head or 0 for kind, head in zip(self._last_ids, self._heads.rows()[0], strict=True)}
        records: list[Record] = []
        for kind, last_id in self._last_ids.items():
            if heads[kind] > last_id:
                records += self._store.records(_select_between(kind), {"after": last_id, "head": heads[kind]})
        self._last_ids = heads
        return records


def select_last_ids(*kinds: type[Record]) -> Select[Any]:
    return select(*(select(func.max(kind.id)).scalar_subquery() for kind in kinds))


@cache
def _select_between(kind: type[Record]) -> Select[Any]:
    return select(kind).where(kind.id > bindparam("after"), kind.id <= bindparam("head")).order_by(kind.id)


@cache
def _insert_into(kind: type[Record]) -> tuple[Insert, list[str]]:
    return insert(kind.metadata.tables[kind.__tablename__]), [c.name for c in kind.__table__.c if c.name != "id"]
