"""An operator's lock on a specimen, which keeps other consoles from asking for it."""

import time
from contextlib import suppress

from daq.store import presence
from daq.store.store import Store, StoreError, Writer

_RENEW_EVERY_S = presence.HEARTBEAT_S / 2
_EXPIRE_AFTER_S = 600.0  # so that a console left open over lunch does not keep its specimen


class OperatorLock:
    """One operator's lock, on one specimen at a time. It expires unless it is used and renewed."""

    def __init__(self, store: Store, operator: str) -> None:
        self._store = store
        self._operator = operator
        self._locks = presence.SpecimenLocks(store)
        self.specimen: str | None = None
        self._renewed_s = 0.0
        self._used_s = 0.0

    def last_on_record(self) -> str | None:
        """Returns the specimen that this operator locked and never released, however long ago."""
        return self._locks.of(self._operator)

    def locked_by_others(self) -> set[str]:
        return self._locks.of_all_but(self._operator)

    def acquire(self, writer: Writer, specimen: str) -> None:
        """Locks the specimen in the caller's transaction, or counts as a use of the lock if it is locked already."""
        self._used_s = time.monotonic()
        if self.specimen != specimen or self._used_s - self._renewed_s > _RENEW_EVERY_S:
            presence.hold(writer, self._operator, specimen)
            self.specimen = specimen
            self._renewed_s = time.monotonic()

    def renew(self) -> None:
        """Renews the lock if that is due, unless it has long been unused. Call it every few seconds."""
        now_s = time.monotonic()
        if self.specimen and now_s - self._renewed_s > _RENEW_EVERY_S and now_s - self._used_s < _EXPIRE_AFTER_S:
            with suppress(StoreError), self._store.writing() as writer:
                if self.specimen not in self.locked_by_others():
                    presence.hold(writer, self._operator, self.specimen)
                self._renewed_s = now_s

    def release(self) -> None:
        """Releases the lock, if there is one. Should the store fail, the lock expires by itself."""
        if self.specimen:
            with suppress(StoreError), self._store.writing() as writer:
                self.release_in(writer)
            self.specimen = None

    def release_in(self, writer: Writer) -> None:
        """Releases the lock in the caller's transaction, also one that an earlier console left behind."""
        presence.let_go(writer, self._operator)
        self.specimen = None
