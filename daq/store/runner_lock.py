"""The lock on a PostgreSQL server that keeps out a runner on another PC."""

import hashlib
import time
import uuid
from contextlib import suppress

from sqlalchemy import Connection, func, select, text
from sqlalchemy.exc import DBAPIError

from daq.store.engine import RUNNER_LOCK
from daq.store.store import Store, StoreError
from daq.text.message import Message

_FREED_WITHIN_S = 5.0
_HOLDER = text(
    "SELECT pid, application_name FROM pg_locks JOIN pg_stat_activity USING (pid) "
    f"WHERE locktype = 'advisory' AND granted AND (classid, objid, objsubid) = (0, {RUNNER_LOCK}, 1) "
    "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
)


class RunnerLock:
    """An advisory lock that one runner at a time can have.

    The server releases it only when it notices that the holder's connection is dead, which can take long.
    """

    def __init__(self, store: Store, location: str) -> None:
        """`location` names the PC and the folder. The caller has made sure that no other runner lives there."""
        self._store = store
        self._connection: Connection | None = None
        from_here = f"sealbench runner {hashlib.sha256(location.encode(errors='replace')).hexdigest()[:16]}"
        self._name = f"{from_here} {uuid.uuid4().hex[:16]}"
        self._stale_names_begin = from_here

    def take(self) -> bool:
        """Takes or keeps the lock, and returns False if another runner has it.

        Call it again and again, since a restart of the server drops the lock.
        """
        if self._connection:
            with suppress(DBAPIError):
                return bool(self._connection.scalar(select(1)))
        self.close()
        taken = False
        try:
            with self._store.explained():
                self._connection = self._store.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
                taken = self._take_with(self._connection)
        finally:
            if not taken:
                self.close()
        return taken

    def close(self) -> None:
        if self._connection:
            self._connection.invalidate()
            self._connection.close()
            self._connection = None

    def _take_with(self, connection: Connection) -> bool:
        connection.execute(select(func.set_config("application_name", self._name, False)))
        deadline = time.monotonic() + _FREED_WITHIN_S
        while not connection.scalar(select(func.pg_try_advisory_lock(RUNNER_LOCK))):
            for pid, name in connection.execute(_HOLDER).all():
                if not (name or "").startswith(self._stale_names_begin):
                    return False
                connection.execute(select(func.pg_terminate_backend(pid)))
            if time.monotonic() > deadline:
                raise StoreError(Message("store.stale-runner-connection", url=self._store.place))
            time.sleep(0.02)
        # Whoever comes later is another runner, even if its PC is a clone of this one.
        self._stale_names_begin = self._name
        return True
