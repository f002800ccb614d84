"""What a server needs of a simulated instrument."""

from abc import ABC, abstractmethod


class ProtocolEmulator(ABC):
    """Answers requests as one instrument would, in that instrument's own protocol."""

    terminator = b"\r"

    def request_length(self, received: bytes) -> int:
        """Returns the length of the first whole request, or 0 while there is none."""
        end = received.find(self.terminator)
        return 0 if end < 0 else end + len(self.terminator)

    @abstractmethod
    def answer(self, request: bytes) -> bytes:
        """Carries out a request and returns the reply, which is empty where the instrument says nothing."""

    def press(self) -> bytes:
        """Returns what the instrument sends unasked when its button or foot switch is pressed."""
        return b""
