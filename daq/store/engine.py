"""Connections that keep a committed row through a crash or a power cut."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from sqlalchemy import Connection, Engine, QueuePool, create_engine, event, make_url, text
from sqlalchemy.exc import DBAPIError

from config.errors import InputError
from daq.store.errors import StoreError
from daq.store.files import BUSY_TIMEOUT_S
from daq.store.garbage import CHECKED_TYPES
from daq.text.message import Message

_WRITERS_LOCK = 0x5EA1  # any number that no other program uses in the campaign's own database
RUNNER_LOCK = _WRITERS_LOCK + 1

_OUTCOME_WITHIN_S = 5.0
_OUTCOME = text("SELECT txid_status(:number)")
_END_ITS_BACKEND = text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
    "WHERE backend_xid::text = (CAST(:number AS bigint) % 4294967296)::text"
)


def sqlite_engine(connect: Callable[[], sqlite3.Connection]) -> Engine:
    engine = create_engine("sqlite://", creator=connect, poolclass=QueuePool, pool_size=8, max_overflow=-1)
    engine.dialect.colspecs = {**engine.dialect.colspecs, **CHECKED_TYPES}
    return engine


def postgres_engine(url: str) -> Engine:
    # A PC that dies in mid-write, or a cable pulled out, must not hold up the others for long.
    server_options = (
        f"-c lock_timeout={BUSY_TIMEOUT_S}s -c idle_in_transaction_session_timeout=20s -c synchronous_commit=on "
        "-c tcp_keepalives_idle=20 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3"
    )
    try:
        from daq.store.silent_server import WatchedConnection

        engine = create_engine(
            make_url(url).set(drivername="postgresql+psycopg"),
            connect_args={
                "connect_timeout": 5,
                "keepalives_idle": 10,
                "keepalives_interval": 3,
                "tcp_user_timeout": 20_000,
                "options": server_options,
            },
            pool_pre_ping=True,
            max_overflow=-1,
        )
    except ImportError:
        raise InputError(Message("store.no-postgres-driver", url=url)) from None
    event.listen(engine, "do_connect", lambda _, __, args, options: WatchedConnection.opened(*args, **options))
    return engine


@contextmanager
def write_transaction(engine: Engine) -> Iterator[Connection]:
    """Opens a transaction that locks out other writers, so that what it checks still holds at the commit."""
    if engine.dialect.name == "sqlite":
        with engine.begin() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
        return
    with engine.connect() as connection:
        number = connection.exec_driver_sql(f"SELECT txid_current(), pg_advisory_xact_lock({_WRITERS_LOCK})").scalar()
        yield connection
        try:
            connection.commit()
        except DBAPIError as error:
            if not (error.connection_invalidated and _was_committed(engine, number)):
                raise


def _was_committed(engine: Engine, number: int | None) -> bool:
    """Asks the server about a commit whose answer was lost, since a write reported as failed would be repeated."""
    deadline = time.monotonic() + _OUTCOME_WITHIN_S
    with suppress(DBAPIError):
        while time.monotonic() < deadline:
            with engine.connect() as connection:
                if (outcome := connection.scalar(_OUTCOME, {"number": number})) != "in progress":
                    return bool(outcome == "committed")
                connection.execute(_END_ITS_BACKEND, {"number": number})  # it keeps every other writer waiting
            time.sleep(0.02)
    raise StoreError(Message("store.commit-unknown", url=str(engine.url.set(drivername="postgresql"))))
