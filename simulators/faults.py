"""Ways in which a reply goes wrong on its way. Append one to a wire's `faults` to spoil the next reply."""

import time

from simulators.wire import Fault, Send


def intact(reply: bytes, send: Send) -> None:
    """Lets one reply through, so that a fault can be aimed at a later one."""
    send(reply)


def silence(reply: bytes, send: Send) -> None:
    """Loses the reply, although the instrument has acted on the request."""


def unplug(reply: bytes, send: Send) -> None:
    """Drops the connection in place of the reply."""
    raise ConnectionAbortedError


def cut_short(reply: bytes, send: Send) -> None:
    """Sends only the first two thirds of the reply."""
    send(reply[: len(reply) * 2 // 3])


def split(reply: bytes, send: Send) -> None:
    """Sends the reply three bytes at a time, with pauses between."""
    for start in range(0, len(reply), 3):
        send(reply[start : start + 3])
        time.sleep(0.01)


def noise(reply: bytes, send: Send) -> None:
    """Flips two bits of the reply's middle byte."""
    middle = len(reply) // 2
    send(reply[:middle] + bytes([reply[middle] ^ 0xC0]) + reply[middle + 1 :])


def late(seconds: float) -> Fault:
    """Returns a fault that delays the reply."""

    def delay(reply: bytes, send: Send) -> None:
        time.sleep(seconds)
        send(reply)

    return delay


def replaced_by(frame: bytes) -> Fault:
    """Returns a fault that sends this frame in place of the reply."""
    return lambda reply, send: send(frame)


def preceded_by(frame: bytes) -> Fault:
    """Returns a fault that sends this frame first, like an echo, a power-on greeting or a button's frame."""
    return lambda reply, send: send(frame + reply)
