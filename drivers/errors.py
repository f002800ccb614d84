"""How an instrument can fail. Each message is written for the operator."""

from drivers.messages import Message, as_message, detail_of


class InstrumentError(Exception):
    """Nothing usable came of an exchange. It is never a reading.

    Built-in drivers raise it with a Message, and third-party drivers with plain text.
    """

    _message: Message | None = None

    @property
    def message(self) -> Message:
        """What went wrong, always as a Message."""
        return self._message or as_message(detail_of(self))

    @message.setter
    def message(self, text: Message | str) -> None:
        # A third-party subclass may assign `self.message`, as exceptions often do.
        self._message = as_message(text)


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
