"""A Modbus client over a link, in RTU or TCP framing.

The Modbus libraries each own a port of their own. This one runs over any link, VISA included, and so shares the link's
guard against late replies, which a Modbus check sum cannot catch.
"""

import itertools
import math
import struct
from collections.abc import Sequence
from typing import Literal

from drivers.errors import BadReply, Refused
from drivers.links.link import Link
from drivers.messages import Message

ModbusFraming = Literal["rtu", "tcp"]
NumberType = Literal["int16", "uint16", "int32", "uint32", "float32"]
WordOrder = Literal["high-first", "low-first"]
ReadFunction = Literal[3, 4]  # holding registers, input registers

# RTU frames are told apart by 3.5 characters of silence.
_SILENCE_BITS = 3.5 * 11
_MIN_SILENCE_S = 0.005

_WRITE_ONE = 6
_WRITE_MANY = 16
_EXCEPTION_FLAG = 0x80
_EXCEPTIONS = {
    1: Message("drivers.modbus.unknown-function"),
    2: Message("drivers.modbus.no-such-register"),
    3: Message("drivers.modbus.value-out-of-range"),
    4: Message("drivers.modbus.device-failure"),
    6: Message("drivers.modbus.busy"),
    11: Message("drivers.modbus.gateway-timeout"),
}
_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}


class NoSuchRegister(Refused):
    """Exception 02, which is how an instrument says that it lacks an option."""


def _crc_of_byte(value: int) -> int:
    for _ in range(8):
        value = (value >> 1) ^ 0xA001 if value & 1 else value >> 1
    return value


_CRC_TABLE = [_crc_of_byte(value) for value in range(256)]


def _crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc = (crc >> 8) ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return crc.to_bytes(2, "little")


def to_words(value: float, number_type: NumberType, word_order: WordOrder) -> tuple[int, ...]:
    """Encodes a number as signed 16-bit register values."""
    data = struct.pack(_FORMATS[number_type], value)
    words = struct.unpack(f">{len(data) // 2}h", data)
    return words if word_order == "high-first" else words[::-1]


def from_words(words: Sequence[int], number_type: NumberType, word_order: WordOrder) -> float:
    """Decodes a number from register values, and raises BadReply if it is not finite.

    A float32 comes as its shortest decimal form: 70.3, not 70.30000305.
    """
    data = struct.pack(f">{len(words)}h", *(words if word_order == "high-first" else words[::-1]))
    value: float = struct.unpack(_FORMATS[number_type], data)[0]
    if not math.isfinite(value):
        raise BadReply(Message("drivers.modbus.not-a-number", value=str(value)))
    if number_type == "float32":
        for digits in range(6, 9):
            short = float(f"{value:.{digits}g}")
            if abs(short) < 3.4e38 and struct.pack(">f", short) == data:
                return short
    return value


class Modbus:
    """Reads and writes the registers of one Modbus unit.

    Registers are zero-based wire addresses, and their values signed 16-bit numbers. A `framing` of None is for an
    instrument that has both: TCP on its own Ethernet port, and RTU otherwise. Writes are sent once only: whether one is
    safe to repeat is for the driver to say.
    """

    def __init__(self, link: Link, unit: int, framing: ModbusFraming | None = "rtu") -> None:
        self._link = link
        self._unit = unit
        self.tcp = framing == "tcp" if framing else link.networked
        self._transactions = itertools.count(1)

    def read(self, register: int, count: int = 1, *, function: ReadFunction = 3) -> tuple[int, ...]:
        request = struct.pack(">BHH", function, register, count)
        data = self._transact(request, bytes([function, 2 * count]), 2 * count, tries=2)
        return struct.unpack(f">{count}h", data)

    def read_one(self, register: int) -> int:
        return self.read(register)[0]

    def read_number(
        self,
        register: int,
        number_type: NumberType,
        word_order: WordOrder = "high-first",
        *,
        function: ReadFunction = 3,
    ) -> float:
        count = struct.calcsize(_FORMATS[number_type]) // 2
        return from_words(self.read(register, count, function=function), number_type, word_order)

    def write(self, register: int, value: int) -> None:
        """Writes one register, with function 06."""
        request = struct.pack(">BHh", _WRITE_ONE, register, value)
        self._transact(request, request, 0, tries=1)

    def write_many(self, register: int, words: Sequence[int]) -> None:
        """Writes consecutive registers in one request, with function 16."""
        head = struct.pack(">BHH", _WRITE_MANY, register, len(words))
        self._transact(head + struct.pack(f">B{len(words)}h", 2 * len(words), *words), head, 0, tries=1)

    def write_number(
        self, register: int, value: float, number_type: NumberType, word_order: WordOrder = "high-first"
    ) -> None:
        """Writes a number in one request, so that the instrument never acts on half of a 32-bit one."""
        words = to_words(value if number_type == "float32" else round(value), number_type, word_order)
        if len(words) == 1:
            self.write(register, words[0])
        else:
            self.write_many(register, words)

    def _transact(self, request: bytes, reply_head: bytes, data_length: int, tries: int) -> bytes:
        transaction = next(self._transactions) & 0xFFFF
        refusal = bytes([request[0] | _EXCEPTION_FLAG])
        # The bytes that the framing puts around a message.
        before = 7 if self.tcp else 1
        after = 0 if self.tcp else 2
        shortest = before + 2 + after

        def missing(received: bytes) -> int:
            if len(received) < shortest or received.startswith(refusal, before):
                return shortest - len(received)
            return before + len(reply_head) + data_length + after - len(received)

        def parse(frame: bytes) -> bytes:
            message = frame[before : len(frame) - after]
            if frame != self._framed(message, transaction) or not message.startswith((refusal, reply_head)):
                raise self._garbled(frame)
            return message

        silence_s = 0.0 if self.tcp else max(_SILENCE_BITS / self._link.line.baud, _MIN_SILENCE_S)
        reply = self._link.ask(self._framed(request, transaction), missing, parse, tries=tries, pause_after_s=silence_s)
        if reply.startswith(refusal):
            reason = _EXCEPTIONS.get(reply[1], Message("drivers.modbus.other-exception", number=reply[1]))
            register = int.from_bytes(request[1:3])
            error_type = NoSuchRegister if reply[1] == 2 else Refused
            raise error_type(
                Message("drivers.modbus.refused", address=self._link.address, register=register, reason=reason)
            )
        return reply[len(reply_head) :]

    def _garbled(self, frame: bytes) -> BadReply:
        address = self._link.address
        start = frame[:24].hex(" ")
        if self.tcp:
            return BadReply(Message("drivers.modbus.garbled-tcp", address=address, frame=start))
        return BadReply(Message("drivers.modbus.garbled-rtu", address=address, frame=start))

    def _framed(self, message: bytes, transaction: int) -> bytes:
        addressed = bytes([self._unit]) + message
        if self.tcp:
            return struct.pack(">HHH", transaction, 0, len(addressed)) + addressed
        return addressed + _crc(addressed)
