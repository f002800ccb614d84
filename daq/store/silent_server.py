"""Giving up on a PostgreSQL connection that is neither answered nor closed, as behind a hung server or a firewall."""

import time
from collections.abc import Generator
from contextlib import closing, suppress
from typing import Any, Self

import psycopg

from daq.text.message import Message

_IS_AT_WORK = "SELECT 1 FROM pg_stat_activity WHERE pid = %s AND state = 'active'"


class WatchedConnection(psycopg.Connection[Any]):
    """A connection that fails when its server falls silent.

    A long query is silent too, so the server is first asked, on a new connection, whether it is at work on one.
    """

    silence_s = 10.0
    _address: tuple[tuple[Any, ...], dict[str, Any]] | None = None  # None for the connection that asks

    @classmethod
    def opened(cls, *arguments: Any, **options: Any) -> Self:
        connection = cls.connect(*arguments, **options)
        connection._address = arguments, options
        return connection

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._watched(gen), *arguments, **options)

    def _watched(self, exchange: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """Passes an exchange through, timing its silences. psycopg resumes it ten times a second."""
        heard_s = time.monotonic()
        try:
            wanted = next(exchange)
            while True:
                ready = yield wanted
                if ready:
                    heard_s = time.monotonic()
                elif time.monotonic() - heard_s > self.silence_s:
                    if not self._is_being_served():
                        ready = yield wanted  # it may just have answered
                        if not ready:
                            self.pgconn.finish()
                            raise psycopg.OperationalError(Message("store.server-silent"))  # type: ignore[arg-type]
                    heard_s = time.monotonic()
                wanted = exchange.send(ready)
        except StopIteration as end:
            return end.value

    def _is_being_served(self) -> bool:
        if self._address:
            arguments, options = self._address
            with suppress(psycopg.Error), closing(type(self).connect(*arguments, **options)) as other:
                return other.execute(_IS_AT_WORK, [self.pgconn.backend_pid]).fetchone() is not None
        return False
