"""The full check of a SQLite database. It reads every page and row, so it is for backups, not for each opening."""

import sqlite3
from collections import deque
from pathlib import Path

from sqlalchemy import Connection, inspect, select
from sqlalchemy.exc import DBAPIError

from daq.store.engine import sqlite_engine
from daq.store.errors import damaged, explain, first_line
from daq.store.files import keep_its_cache_small, reading
from daq.store.garbage import decoding
from daq.store.migrations import HEAD, revision_of
from daq.store.records import Base, Origin, SetupRecord
from daq.text.message import Message


def check_integrity(database: Path, original: Path) -> None:
    """Raises unless it holds a campaign that this release can read to the last row. Errors name the original."""
    try:
        with reading(database) as opened, sqlite_engine(lambda: opened).connect() as connection:
            keep_its_cache_small(opened)
            revision = revision_of(connection, original)
            if revision is None:
                raise damaged(original, Message("store.empty"))
            verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar_one()
            if verdict != "ok":
                raise damaged(original, first_line(verdict.splitlines()[-1]))
            _read_every_row(connection, original, is_older=revision != HEAD)
            if not all(connection.scalar(select(kind.id).limit(1)) for kind in (Origin, SetupRecord)):
                raise damaged(original, Message("store.no-campaign"))
    except DBAPIError as error:
        raise explain(original, error.orig or error) from error
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise explain(original, error) from error


def _read_every_row(connection: Connection, original: Path, *, is_older: bool) -> None:
    schema = inspect(connection)
    for table in Base.metadata.sorted_tables:
        columns = list(table.c)
        if is_older:  # its migration adds what it lacks
            present = schema.get_columns(table.name) if schema.has_table(table.name) else []
            columns = [column for column in columns if any(column.name == each["name"] for each in present)]
        if columns:
            rows = connection.execution_options(yield_per=1000).execute(select(*columns))
            with decoding(original):
                deque(rows, maxlen=0)
