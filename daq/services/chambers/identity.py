"""Whether the controller at the end of a cable is the one that a chamber had before."""

from typing import Any

from daq.rules import procedure
from daq.rules.same_message import record_says
from daq.rules.timeline import Timeline
from daq.store.kinds import EventType
from daq.text.message import Message
from drivers.errors import InstrumentError, Refused
from drivers.roles import Chamber


class WrongChamber(Refused):
    """The cable leads, or seems to lead, to another chamber."""

    def __init__(self, why: Message, *, other: str | None = None) -> None:
        super().__init__(why)
        self.why = why
        self.other = other  # the campaign's chamber that it is known to lead to


def describe_fault(error: InstrumentError) -> Message:
    """Gives the message of a driver's error, or of a WrongChamber."""
    return error.why if isinstance(error, WrongChamber) else Message.of(error.message)


def known_identity(timeline: Timeline, name: str) -> str | None:
    """Gives what the chamber's controller called itself, if that is on record."""
    event = timeline.identities.get(name)
    return event.detail if event and event.event_type is EventType.IDENTIFIED else None


def has_unique_serial_number(timeline: Timeline, name: str, chamber: Chamber[Any]) -> bool:
    """Tells whether its identity is a serial number, which no other of the campaign's chambers has."""
    known = known_identity(timeline, name)
    others = [known_identity(timeline, other) for other in timeline.identities if other != name]
    return chamber.tells_serial_number and known is not None and known not in others


def refuse_another_identity(timeline: Timeline, name: str, chamber: Chamber[Any]) -> None:
    """Raises WrongChamber if the controller is not the one on record."""
    known = known_identity(timeline, name)
    if known is None or chamber.identify() == known:
        return
    present = chamber.identify()  # the first answer may have been spoilt on the way
    if present == known:
        return
    for other in _in_use(timeline):
        if known_identity(timeline, other) == present and has_unique_serial_number(timeline, other, chamber):
            raise WrongChamber(_leads_to(other), other=other)
    if not present:
        raise WrongChamber(Message("identity.unnamed-controller", known=known))
    raise WrongChamber(Message("identity.other-controller", found=present, known=known))


def is_known_to_be_another(timeline: Timeline, name: str) -> bool:
    """Tells whether its cable was last found to lead to another chamber of this campaign."""
    fault = timeline.faults.get(name)
    return fault is not None and any(record_says(fault, _leads_to(other)) for other in _in_use(timeline))


def _in_use(timeline: Timeline) -> list[str]:
    return [name for name in timeline.identities if not procedure.is_free(timeline, name)]


def _leads_to(other: str) -> Message:
    return Message("identity.other-chamber", chamber=other)
