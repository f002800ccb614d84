"""Who is at work just now: the runner, and which operator has which specimen in hand."""

from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Row, delete, func, insert, or_, select

from daq.store.records import Presence
from daq.store.store import Poll, Store, Writer

HEARTBEAT_S = 10.0

_RUNNER = "\trunner"  # no operator's name has a tab
_HOLD_LASTS = timedelta(seconds=2 * HEARTBEAT_S)  # unless renewed, so that a dead console keeps no specimen
_EVERYONE = select(Presence.holder, Presence.specimen, Presence.at)


def show_runner(store: Store, *, alive: bool = True) -> None:
    with store.writing() as writer:
        (hold if alive else let_go)(writer, _RUNNER)


def runner_is_alive(store: Store) -> bool:
    recent = timedelta(seconds=3 * HEARTBEAT_S)
    return any(row.holder == _RUNNER for row in _seen_within(store, recent))


class SpecimenLocks:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._holders = Poll(store, select(Presence.holder).where(Presence.specimen.is_not(None)))

    def of(self, holder: str) -> str | None:
        """However long ago."""
        return next((row.specimen for row in self._store.rows(_EVERYONE) if row.holder == holder), None)

    def of_all_but(self, holder: str) -> set[str]:
        if all(row[0] == holder for row in self._holders.rows()):
            return set()
        return {row.specimen for row in _seen_within(self._store, _HOLD_LASTS) if row.specimen and row.holder != holder}


def hold(writer: Writer, holder: str, specimen: str | None = None) -> None:
    earlier = or_(Presence.holder == holder, Presence.specimen == specimen) if specimen else Presence.holder == holder
    writer.connection.execute(delete(Presence).where(earlier))
    on_a_server = writer.connection.dialect.name != "sqlite"
    now = func.timezone("UTC", func.clock_timestamp()) if on_a_server else datetime.now(UTC)
    writer.connection.execute(insert(Presence).values(holder=holder, specimen=specimen, at=now))


def let_go(writer: Writer, holder: str) -> None:
    writer.connection.execute(delete(Presence).where(Presence.holder == holder))


def _seen_within(store: Store, span: timedelta) -> list[Row[Any]]:
    """By the server's clock where there is one, since two PCs' clocks may differ by any amount."""
    rows = store.rows(_EVERYONE)
    now = store.server_time() or datetime.now(UTC)
    return [row for row in rows if abs(now - row.at) < span]
