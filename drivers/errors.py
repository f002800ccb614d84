"""How an instrument can fail. Each message is written for the operator."""


class InstrumentError(Exception):
    """Nothing usable came of an exchange. It is never a reading."""


class LinkDown(InstrumentError):
    """The port could not be opened, or broke while in use."""


class PortInUse(LinkDown):
    """Another program has the port open."""


class NoSuchPort(LinkDown):
    """This computer has no port of that name, or not at the moment."""


class NoReply(InstrumentError):
    """No whole reply came in time."""


class BadReply(InstrumentError):
    """A reply came that the protocol does not allow."""


class Refused(InstrumentError):
    """The instrument answered properly, but with an error or from a state in which it cannot be used."""


class SensorFault(Refused):
    """The controller answers, but has no temperature to give. It can still be shut down."""

    shown_c: float | None = None  # a value that no chamber has, where the controller itself may believe it
