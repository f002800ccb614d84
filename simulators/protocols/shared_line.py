"""Several instruments on one RS-485 line."""

from simulators.protocols.emulator import ProtocolEmulator


class SharedLine(ProtocolEmulator):
    """Passes every request to several emulators, as an RS-485 line does.

    They must frame requests alike. Two with one address both answer.
    """

    def __init__(self, *emulators: ProtocolEmulator) -> None:
        self.emulators = emulators

    def request_length(self, received: bytes) -> int:
        return self.emulators[0].request_length(received)

    def answer(self, request: bytes) -> bytes:
        return b"".join(emulator.answer(request) for emulator in self.emulators)
