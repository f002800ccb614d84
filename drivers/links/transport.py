"""What every kind of port offers to a link."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

# Reads wait in short slices, so that one overall deadline holds however the bytes trickle in.
READ_SLICE_S = 0.05
READ_CHUNK_BYTES = 4096


@dataclass(frozen=True)
class Line:
    """Settings of the line to an instrument. Network transports use only the times."""

    baud: int = 9600
    data_bits: Literal[7, 8] = 8
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    dtr: bool = True
    rts: bool = True
    timeout_s: float = 1.0  # for a whole reply
    pause_s: float = 0.0  # between one exchange and the next
    skip_pauses: bool = False  # even those that single commands ask for, and the back-off from a dead port
    latency_s: float = 0.05  # how long bytes may be on their way, as in a USB adapter's buffer

    @property
    def settings(self) -> str:
        return f"{self.baud} baud, {self.data_bits}{self.parity[0].upper()}{self.stop_bits}"


class Transport(Protocol):
    """An open port. A failure is an OSError, or a LinkDown where the transport knows what the operator should do."""

    def write(self, data: bytes) -> None: ...

    def read(self, *, wait: bool) -> bytes:
        """Returns some of what has arrived. With `wait`, it waits one slice at most for the first byte."""

    def set_dtr(self, on: bool) -> None: ...

    def close(self) -> None: ...


Connect = Callable[[str, Line], Transport]
"""Opens the port at an address."""
