"""A copy in memory, for reading a database whose disk is read-only or full."""

import sqlite3
import uuid
from contextlib import closing
from pathlib import Path

from daq.store.engine import sqlite_engine
from daq.store.files import connect, reading
from daq.store.migrations import upgrade


class Snapshot:
    """The database as it is now, brought up to this release's schema. It cannot be written to."""

    def __init__(self, database: Path) -> None:
        self._uri = f"file:{uuid.uuid4().hex}?mode=memory&cache=shared"
        self._anchor = self._open()  # the copy lasts as long as a connection to it
        migrating = sqlite_engine(self._open)
        try:
            with reading(database) as original, closing(self._open()) as copy:
                original.backup(copy)
            upgrade(migrating, database)
        except BaseException:
            self.close()
            raise
        finally:
            migrating.dispose()

    def connect(self) -> sqlite3.Connection:
        connection = self._open()
        connection.execute("PRAGMA query_only = ON")
        return connection

    def close(self) -> None:
        self._anchor.close()

    def _open(self) -> sqlite3.Connection:
        connection = connect(self._uri)
        connection.execute("PRAGMA temp_store = MEMORY")
        return connection
