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
    """From now on it gives no reading of another instrument than its first, as far as `identify` tells them apart."""
    identity = _Identity(instrument)
    for name in ("read", "listen"):  # wrapped here, so that no driver, ours or another package's, can forget it
        if method := getattr(instrument, name, None):
            setattr(instrument, name, partial(identity.vouch_for, method))
    return instrument


class _Identity:
    def __init__(self, instrument: AnyInstrument) -> None:
        self._instrument = instrument
        self._first: str | None = None
        self._checked_opening = 0

    def vouch_for(self, take: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        # The check comes second, since the port may be opened anew in the middle of a reading.
        reading = take(*args, **keywords)
        opening = self._instrument.link.openings
        if reading is not None and opening != self._checked_opening:
            self._check()
            self._checked_opening = opening
        return reading

    def _check(self) -> None:
        identify = self._instrument.identify
        if self._first is None:
            with suppress(InstrumentError):  # one that will not say is still read
                if (first := identify()) == identify():  # a spoilt first answer would shut out the true instrument
                    self._first = first
        elif (present := identify()) != self._first:
            address = self._instrument.link.address
            if present:
                raise Refused(Message("drivers.identity.changed", address=address, present=present, first=self._first))
            raise Refused(Message("drivers.identity.changed-to-unknown", address=address, first=self._first))
