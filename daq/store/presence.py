"""Who is at work just now: the runner's heartbeat, and which operator has locked which specimen."""

from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Row, delete, func, insert, or_, select

from daq.store.records import Presence
from daq.store.store import Poll, Store, Writer

HEARTBEAT_S = 10.0

_RUNNER = "\trunner"  # no operator's name has a tab
_LOCK_LASTS = timedelta(seconds=2 * HEARTBEAT_S)  # unless renewed, so that a dead console keeps no specimen
_EVERYONE = select(Presence.holder, Presence.specimen, Presence.at)


def show_runner(store: Store, *, alive: bool = True) -> None:
    """Renews the runner's heartbeat, or removes it as the runner stops."""
    with store.writing() as writer:
        if alive:
            hold(writer, _RUNNER)
        else:
            let_go(writer, _RUNNER)


def runner_is_alive(store: Store) -> bool:
    recent = timedelta(seconds=3 * HEARTBEAT_S)
    return any(row.holder == _RUNNER for row in _seen_within(store, recent))


class SpecimenLocks:
    """Tells which specimens operators have locked for measuring."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._holders = Poll(store, select(Presence.holder).where(Presence.specimen.is_not(None)))

    def of(self, holder: str) -> str | None:
        """Returns the specimen that this operator locked last, even if the lock has expired."""
        return next((row.specimen for row in self._store.rows(_EVERYONE) if row.holder == holder), None)

    def of_all_but(self, holder: str) -> set[str]:
        """Returns the specimens on which any other operator has a lock that has not expired."""
        if all(row[0] == holder for row in self._holders.rows()):
            return set()
        return {row.specimen for row in _seen_within(self._store, _LOCK_LASTS) if row.specimen and row.holder != holder}


def hold(writer: Writer, holder: str, specimen: str | None = None) -> None:
    """Takes or renews a lock on a specimen, in place of any earlier one. With no specimen it is only a heartbeat."""
    earlier = or_(Presence.holder == holder, Presence.specimen == specimen) if specimen else Presence.holder == holder
    writer.connection.execute(delete(Presence).where(earlier))
    on_a_server = writer.connection.dialect.name != "sqlite"
    now = func.timezone("UTC", func.clock_timestamp()) if on_a_server else datetime.now(UTC)
    writer.connection.execute(insert(Presence).values(holder=holder, specimen=specimen, at=now))


def let_go(writer: Writer, holder: str) -> None:
    """Removes this holder's lock or heartbeat."""
    writer.connection.execute(delete(Presence).where(Presence.holder == holder))


def _seen_within(store: Store, span: timedelta) -> list[Row[Any]]:
    """Returns the rows renewed within this span, by the server's clock if there is one, since PCs' clocks differ."""
    rows = store.rows(_EVERYONE)
    now = store.server_time() or datetime.now(UTC)
    return [row for row in rows if abs(now - row.at) < span]
