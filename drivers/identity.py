"""Making sure that a port which was opened anew still leads to the same instrument."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from drivers.errors import InstrumentError, Refused
from drivers.messages import Message
from drivers.roles import AnyInstrument

InstrumentT = TypeVar("InstrumentT", bound=AnyInstrument)


def with_identity_checked(instrument: InstrumentT) -> InstrumentT:
    """Makes an instrument check its identity whenever its port is reopened, and returns it.

    It then gives no reading of another instrument than the first, as far as `identify` tells them apart.
    """
    identity = _IdentityCheck(instrument)
    for name in ("read", "listen"):  # wrapped here, so that no driver, ours or another package's, can forget it
        if method := getattr(instrument, name, None):
            setattr(instrument, name, partial(identity.read_checked, method))
    return instrument


class _IdentityCheck:
    """Remembers the first identity that an instrument gave, and compares later ones with it."""

    def __init__(self, instrument: AnyInstrument) -> None:
        self._instrument = instrument
        self._first: str | None = None
        self._checked_opening = 0

    def read_checked(self, read: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        # The check comes second, since the port may be opened anew in the middle of a reading.
        reading = read(*args, **keywords)
        opening = self._instrument.link.openings
        if reading is not None and opening != self._checked_opening:
            self._check()
            self._checked_opening = opening
        return reading

    def _check(self) -> None:
        identify = self._instrument.identify
        if self._first is None:
            with suppress(InstrumentError):  # one that will not say is still read
                first = identify()
                if first == identify():  # asked twice: a corrupted answer would shut out the true instrument
                    self._first = first
            return
        present = identify()
        if present != self._first:
            address = self._instrument.link.address
            if present:
                raise Refused(Message("drivers.identity.changed", address=address, present=present, first=self._first))
            raise Refused(Message("drivers.identity.changed-to-unknown", address=address, first=self._first))
